"""The Hucke building of Muñoz (2016): its modes and spectrum analyses. Its bearings' design is in isolation.py."""

from quakesweep.results.analyses import run_analyses
from validation.studies import NO_RECORDS, study
from validation.targets import corrects, from_si

SWAPPED = corrects(680, "The table uses about the R* of the other direction.")
TWIST = (
    "Probably the coupling of X with Y and torsion, which this model lacks. In the thesis, shaking along X also causes "
    "a shear of over 1100 tonf along Y."
)
UNBRACED = (
    "The cause is not known. The printed shear is 99 % of the weight times Sa, against 71 % for the braced building, "
    "although the ground floor does not move."
)

target = from_si("Hucke")


def targets():
    plan = run_analyses(study("hucke-plan"))
    stick = run_analyses(study("hucke", **NO_RECORDS))
    yield from fixed(stick, plan)
    yield from isolated(plan)


def main_mode(modes, direction):
    """Return the period and mass ratio of the mode with the most mass, along a direction or in torsion."""
    shares = modes["twisting_mass_ratio"] if direction == "twist" else modes["mass_ratio"].sel(direction=direction)
    return modes["period"].sel(mode=shares.idxmax()), shares.max()


def fixed(stick, plan):
    for variant, source, periods in (("with infill", "table 2.5", (0.64, 0.71)), ("braced", "table 2.8", (1.11, 1.14))):
        for direction, published in zip("xy", periods, strict=True):
            period, _ = main_mode(plan["analyses/modes"].sel(variant=variant), direction)
            yield target(f"{variant}: period, {direction.upper()}", "s", source, "calibrated", published, period, 0.02)
    period = stick["analyses/modes"]["period"].max("mode").sel(variant="unbraced")
    yield target("unbraced: period of the stick, Y", "s", "table 2.11", "calibrated", 1.67, period, 0.02)

    elastic = stick["analyses/NCh433 elastic"]
    shear = elastic["peak_base_shear"].sel(variant="braced")
    yield target("braced: elastic base shear, Y", "tonf", "table 2.9", "model", 3217, shear, 0.1)
    shear = elastic["peak_base_shear"].sel(variant="unbraced")
    yield target("unbraced: elastic base shear, Y", "tonf", "table 2.11", "model", 2367, shear, 0.1, cause=UNBRACED)
    for variant, direction, source, published, cause in (
        ("braced", "x", "table 2.9", 2790, TWIST),
        ("with infill", "x", "table 2.6", 4068, TWIST),
        ("with infill", "y", "table 2.6", 5180, ""),
    ):
        shear = plan[f"analyses/NCh433 {direction}"]["peak_base_shear"].sel(variant=variant, direction=direction)
        name = f"{variant}: elastic base shear, {direction.upper()}"
        yield target(name, "tonf", source, "model", published, shear, 0.1, cause=cause)
    shear = stick["analyses/NCh433 reduced"]["peak_base_shear"].sel(variant="braced")
    yield target("braced: reduced base shear, Y", "tonf", "table 2.10", "model", 676, shear, 0.1, **SWAPPED)
    for variant, published in (("braced", 39), ("unbraced", 50)):
        top = elastic["peak_displacement"].sel(variant=variant, floor=4)
        yield target(f"{variant}: elastic top displacement, Y", "cm", "2.4.3", "model", published, top, 0.15)


def isolated(plan):
    found = {name.removeprefix("analyses/"): group.sel(variant="isolated") for name, group in plan.items()}
    for direction, name, published, tolerance, share in (
        ("x", "X", 3.4, 0.03, 95),
        ("y", "Y", 3.4, 0.03, 99),
        ("twist", "torsion", 3.0, 0.1, 95),
    ):
        period, mass = main_mode(found["modes"], direction)
        yield target(f"isolated: period, {name}", "s", "table 5.2", "model", published, period, tolerance)
        yield target(f"isolated: modal mass, {name}", "%", "table 5.2", "model", share, mass, 5 / share)
    for direction, published, tolerance in (("x", 307, 0.15), ("y", 324, 0.1)):
        shear = found[f"NCh2745 design {direction}"]["peak_base_shear"].sel(direction=direction)
        name = f"isolated: design base shear, {direction.upper()}"
        yield target(name, "tonf", "table 5.1", "model", published, shear, tolerance)

    # The thesis' displacements include torsion: they are those of the bearing that moves most.
    bearings = [f"isolation/low_damping_rubber/bearing {number}" for number in range(1, 25)]
    for level, figures in (("design", (230, 190)), ("maximum", (280, 240))):
        for direction, published in zip("xy", figures, strict=True):
            most = found[f"NCh2745 {level} {direction}"]["peak_device_deformation"].sel(device=bearings).max()
            name = f"isolated: {level} bearing displacement, {direction.upper()}"
            yield target(name, "mm", "table 5.6", "model", published, most, 0.15)
    for name, group, published in (("LRB", bearings[:20], 14), ("LDR", bearings[20:], 13)):
        most = max(found[f"NCh2745 design {each}"]["peak_device_force"].sel(device=group).max() for each in "xy")
        yield target(f"isolated: shear in an {name}", "tonf", "table 5.7", "model", published, most, 0.15)
