"""Builders that the tests share."""

from pathlib import Path

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from quakesweep import laws
from quakesweep.config.building import AnyBuilding
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.signals import history_layout
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.motions.motion import Motion
from quakesweep.retrofits.steps import RetrofitStep
from quakesweep.structure.building import BuildingModel

ROOT = Path(__file__).parent.parent
_LAW, _BUILDING = TypeAdapter(laws.AnyLaw), TypeAdapter(AnyBuilding)


def law(kind, **keys):
    return _LAW.validate_python({"kind": kind, **keys})


def assemble(description, *steps, directions=(0,)):
    building = BuildingModel(_BUILDING.validate_python(description))
    for step in steps:
        building = RetrofitStep.model_validate(step).retrofit.apply(building)
    return building.assemble(directions)


def stick(*storey_laws, mass="100 t", height="3 m", damping=0.05, p_delta=False):
    return {
        "kind": "stick",
        "storeys": [{"height": height, "mass": mass, "law": each} for each in storey_laws],
        "damping": damping if isinstance(damping, dict) else {"kind": "modal", "ratio": damping},
        "p_delta": p_delta,
    }


def shaking(seed, seconds=6.0, step=0.01):
    """Synthetic: a few sines under a window, with a peak of 1 m/s2."""
    random, times = np.random.default_rng(seed), np.arange(0, seconds, step)
    waves = np.sin(np.outer(times, random.uniform(2, 25, 12)) + random.uniform(0, 7, 12)).sum(axis=1)
    windowed = waves * np.sin(np.pi * times / seconds) ** 2
    return windowed / np.abs(windowed).max()


def motion(samples, step=0.01, name="test", recording=None, **keys):
    return Motion(name, np.asarray(samples, float), step, recording or name, "test", **keys)


def history(engine, structure, samples, record_step, settings):
    """A whole run's signals, and their layout."""
    stretches = []
    run_time_history(
        engine, structure, samples, record_step, settings, lambda h: stretches.append(h.signals[:, : h.steps].copy())
    )
    return np.hstack(stretches), history_layout(structure, settings.details)


def assert_agree(engines, structure, samples, step, rtol, time_step=0.005):
    """On every demand, details included, relative to the largest of its kind."""
    run = RunSettings(time_step, free_vibration=1.5, collapse={"peak_drift": 0.1}, details=("hinges", "members"))
    native, opensees = (
        run_time_history(engines[name], structure, samples, step, run) for name in ("native", "opensees")
    )
    assert not native.failed
    assert (native.outcome, native.reason) == (opensees.outcome, opensees.reason)
    assert native.demands.keys() == opensees.demands.keys()
    for name, expected in opensees.demands.items():
        size = np.nanmax(opensees.demands[name.replace("residual", "peak")])
        round_off = 1e-3 if DEMANDS[name].units in ("J", "N") else 1e-9
        np.testing.assert_allclose(native.demands[name], expected, atol=rtol * size + round_off, err_msg=name)
    return native


def between(low, high):
    return st.integers(0, 100).map(lambda share: low + (high - low) * share / 100)


def accepted(keys):
    """Inside a strategy, it discards the keys of a law that is refused."""
    try:
        law(**keys)
    except ValidationError:
        assume(False)
    return keys


def built(keys):
    """A strategy for laws, from one for their keys."""
    return keys.map(lambda drawn: law(**drawn))


@st.composite
def any_law_keys(draw, stiffness=1e8):
    """A law as a file gives it. It yields near 1 cm."""
    kind = draw(st.sampled_from(["peak_oriented", "peak_oriented", "peak_oriented", "bilinear", "elastic"]))
    keys = {"kind": kind, "stiffness": f"{stiffness} N/m"}
    if kind != "elastic":
        keys |= {"strength": f"{stiffness * draw(between(0.005, 0.015))} N", "hardening": draw(between(0, 0.2))}
    if kind == "peak_oriented":
        keys |= {
            "negative_strength": f"{stiffness * draw(between(0.005, 0.015))} N",
            "pinch_deformation": draw(between(1, 0.05)),
            "pinch_force": draw(between(1, 0.05)),
            "unloading_degradation": draw(between(0, 0.6)),
        }
        if draw(st.booleans()):
            keys |= {
                "plastic_deformation": f"{draw(between(0.005, 0.06))} m",
                "post_cap_deformation": f"{draw(between(0.03, 0.3))} m",
                "residual_strength": draw(between(0.05, 0.9)),
            }
    return accepted(keys)


def any_law():
    return built(any_law_keys())


def portal(storeys=1, bays=("6 m",), hinge=None, **plane):
    """A concrete frame with 3 m storeys of 40 t, and 40 x 50 cm members."""
    section = {"width": "40 cm", "depth": "50 cm", "elastic_modulus": "25 GPa"}
    if hinge is not None:
        section["hinge"] = {"kind": "bilinear", "length": "25 cm", "strength": "150 kN*m", **hinge}
    return {
        "kind": "frame",
        "storeys": [{"height": "3 m", "mass": "40 t"}] * storeys,
        "sections": {"column": dict(section), "beam": dict(section)},
        "frames": {"A": {"bays": list(bays), "columns": "column", "beams": "beam", **plane}},
        "damping": {"kind": "modal", "ratio": 0.05},
    }


def box(storeys=2, hinge=None, eccentricity=0.0, turned=0.0, **plane):
    """Four frames around a 10 m by 6 m plan, which share its corner columns. It may be `turned` by some degrees."""
    cos, sin = np.cos(np.radians(turned)), np.sin(np.radians(turned))
    corners = [[f"{x * cos - y * sin} m", f"{x * sin + y * cos} m"] for x, y in ((0, 0), (10, 0), (10, 6), (0, 6))]
    sides = {"A": (0, 0, ["4 m", "6 m"]), "B": (3, 0, ["4 m", "6 m"]), "1": (0, 90, ["6 m"]), "2": (1, 90, ["6 m"])}
    building = portal(storeys, hinge=hinge, **plane)
    frame, sections = building["frames"]["A"], building["sections"]
    sections["turned"] = sections["column"] | {"width": "50 cm", "depth": "40 cm"}
    building["frames"] = {
        name: frame
        | {"start": corners[corner], "direction": f"{heading + turned} deg", "bays": bays}
        | ({"columns": "turned"} if heading else {})
        for name, (corner, heading, bays) in sides.items()
    }
    return building | {"plan": {"corners": corners, "accidental_eccentricity": {"y": eccentricity}}}


def shaking_in(directions, seed, seconds=4.0):
    return np.array([shaking(seed + 100 * direction, seconds) for direction in directions])


BUILDING = """\
kind: stick
storeys:
  - height: 3 m
    mass: 100 t
    law: {kind: bilinear, stiffness: 40000 kN/m, strength: 300 kN, hardening: 0.02}
  - height: 3 m
    mass: 100 t
    law: {kind: bilinear, stiffness: 30000 kN/m, strength: 200 kN, hardening: 0.02}
damping: {kind: modal, ratio: 0.05}
"""
STUDY = """\
building: building.yaml
variants:
  as-built: []
  braced:
    - braces:
        storeys: [1, 2]
        law: {kind: bilinear, stiffness: 80000 kN/m, strength: 600 kN, hardening: 0.02}
        deformation_capacity: 12 cm
motions:
  suite: suite.csv
intensity: {kind: pga}
procedure: {kind: ida, tolerance: 0.02, max_intensity: 8 g}
limit_states:
  damage: {peak_drift: 0.01}
  collapse: {peak_drift: 0.06}
solver: {time_step: 0.005 s, free_vibration: 4 s}
"""


def write_study(folder, *replacements, records=6):
    """A small study on synthetic motions. Each replacement is (old, new), in the study or its building."""
    files = {"study.yaml": STUDY, "building.yaml": BUILDING}
    for old, new in replacements:
        name = next(name for name, text in files.items() if old in text)
        files[name] = files[name].replace(old, new, 1)
    files["suite.csv"] = "path,units,dt\n" + "".join(f"motion {seed}.txt,m/s2,0.01 s\n" for seed in range(records))
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    for seed in range(records):
        np.savetxt(folder / f"motion {seed}.txt", shaking(seed))
    return folder / "study.yaml"
