"""Pushovers of the timber building of Rubio (2020), until its braces yield and its timber fails in shear."""

from quakesweep.results.analyses import run_analyses
from validation.studies import NO_RECORDS, study
from validation.timber_hybrid import HEIGHT, TONF, target


def _yielding():
    """The thesis reads yield off its curves of base shear. Here it is where half the first storey's braces yield."""
    push = {"kind": "pushover", "roof_drift": 0.005}
    pushes = {"forces": push, "displacements": push | {"by": "displacements"}}
    found = run_analyses(study("timber-hybrid-x", "SMA", analyses=pushes, **NO_RECORDS))
    for by, published in ("forces", 0.33), ("displacements", 0.15):
        curve = found[f"analyses/{by}"].isel(variant=0)
        lowest = [name for name in curve.device.values if "/storey 1/" in name]
        forces = abs(curve.device_force.sel(device=lowest)) / TONF
        step = (forces.median("device") >= 171).values.argmax()  # Tab. 5.2
        drift = 100 * curve.roof_displacement[step] / HEIGHT
        yield target(f"roof drift at yield, pushed by {by} (%)", "§6.1", "model", published, drift, 0.25)
        if by == "forces":
            shear = forces[step].sum() * 315 / 435  # the run over the length, Tab. 4.20
            yield target("braces' base shear at yield (tonf)", "§8.3", "model", 1060, shear, 0.10)


def _failures():
    """Each pushover stops at the first step past the strength. As in the thesis, the shear is that at the base."""
    push = {"push": {"kind": "pushover", "roof_drift": 0.04, "steps": 200}}
    for way, what, part, strength, published in (
        ("y", "the 7.2 m wall", "wall M-9", 205, {"BRB": 1.1, "SMA": 1.3}),
        ("x", "a column in X", "column", 143, {"BRB": 1.9, "SMA": 2.0}),
        ("y", "a column in Y", "column", 187.5, {"BRB": 2.2, "SMA": 2.4}),
    ):
        states = {"limit_states": {"collapse": {"peak_member_shear": {f"{part}/storey 1": f"{strength} tonf"}}}}
        pushed = study(f"timber-hybrid-{way}", *published, analyses=push, **NO_RECORDS | states)
        found = run_analyses(pushed)["analyses/push"]
        for variant, printed in published.items():
            drift = 100 * found.roof_displacement.sel(variant=variant).max() / HEIGHT
            yield target(
                f"{variant}, roof drift at the shear strength of {what} (%)", "§6.1", "model", printed, drift, 0.25
            )


def targets():
    yield from _yielding()
    yield from _failures()
