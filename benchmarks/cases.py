"""The buildings that the benchmarks time, and the runs that an IDA makes of them."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from pydantic import TypeAdapter
from ruamel.yaml import YAML

from quakesweep.config.building import AnyBuilding
from quakesweep.elements.axes import AXES
from quakesweep.engines.base import RunSettings, solver_step
from quakesweep.motions import p695
from quakesweep.motions.intensity import AverageSa
from quakesweep.motions.records import Record, build_records
from quakesweep.procedures.ida import Ida
from quakesweep.retrofits.steps import RetrofitStep
from quakesweep.structure.building import BuildingModel
from quakesweep.study.series import RunSeries

ROOT = Path(__file__).parent.parent
# Those of the demo.
MEASURE, IDA, COLLAPSE = AverageSa(periods=("0.4 s", "3.5 s")), Ida(0.02, 0.1, 5.0), {"peak_drift": 0.06}
LIMIT_STATES = {"peak_drift": 0.025}, {"residual_drift": 0.005}, {"peak_acceleration": 5.884}, COLLAPSE
SETTINGS = RunSettings(0.005, free_vibration=20.0, collapse=COLLAPSE)

BILINEAR = {"kind": "bilinear"}
PINCHING = {"kind": "peak_oriented", "unloading_degradation": 0.3, "pinch_deformation": 0.7, "pinch_force": 0.5}


def assemble(description, *steps, directions=(0,)):
    building = BuildingModel(TypeAdapter(AnyBuilding).validate_python(description))
    for step in steps:
        building = RetrofitStep.model_validate(step).retrofit.apply(building)
    return building.assemble(directions)


def demo_frame(bilinear=False):
    frame = YAML(typ="safe").load(ROOT / "models/rc-frame.yaml")
    for section in frame["sections"].values() if bilinear else ():
        kept = {key: section["hinge"].get(key) for key in ("length", "strength", "interaction", "hardening")}
        section["hinge"] = kept | BILINEAR
    return assemble(frame)


def isolated_stick():
    storeys = [
        {
            "height": "3.5 m",
            "mass": "220 t",
            "law": BILINEAR | {"stiffness": f"{k} MN/m", "strength": f"{k * 9} kN", "hardening": 0.03},
        }
        for k in (260, 240, 210, 160, 110)
    ]
    bearings = {"slab_mass": "230 t", "period": "3.5 s", "strength_ratio": 0.06, "displacement_capacity": "60 cm"}
    stick = {"kind": "stick", "storeys": storeys, "damping": {"kind": "modal", "ratio": 0.05}}
    return assemble(stick, {"isolation": bearings})


def tower(storeys=9, loops=BILINEAR):
    """Three bays each way, with 112 hinges and 8 braces a storey, and 5 % accidental eccentricity."""

    def section(width, depth, strength):
        hinge = loops | {"length": "30 cm", "strength": f"{strength * (storeys / 9) ** 0.5} kN*m", "hardening": 0.02}
        return {"width": width, "depth": depth, "elastic_modulus": "15 GPa", "hinge": hinge}

    plane = {"bays": ["6 m"] * 3, "columns": "column", "beams": "beam", "beam_loads": "15 kN/m"}
    frames = {f"x{n}": plane | {"start": ["0 m", f"{6 * n} m"], "direction": "0 deg"} for n in range(4)}
    frames |= {f"y{n}": plane | {"start": [f"{6 * n} m", "0 m"], "direction": "90 deg"} for n in range(4)}
    corners = [[f"{x} m", f"{y} m"] for x, y in ((0, 0), (18, 0), (18, 18), (0, 18))]
    building = {
        "kind": "frame",
        "plan": {"corners": corners, "accidental_eccentricity": {"x": 0.05, "y": 0.05}},
        "storeys": [{"height": "3.5 m", "mass": "260 t"}] * storeys,
        "sections": {"column": section("65 cm", "65 cm", 700), "beam": section("40 cm", "65 cm", 320)},
        "frames": frames,
        "damping": {"kind": "modal", "ratio": 0.05},
    }
    braces = {
        "storeys": list(range(1, storeys + 1)),
        "frames": ["x0", "x3", "y0", "y3"],
        "bays": [1, 3],
        "layout": "diagonal",
        "law": BILINEAR | {"stiffness": "60 MN/m", "strength": "400 kN", "hardening": 0.02},
        "deformation_capacity": "10 cm",
    }
    return assemble(building, {"braces": braces}, directions=(0, 1))


CASES = {
    "frame-bilinear": lambda: demo_frame(bilinear=True),
    "frame-peak-oriented": demo_frame,
    "isolated-stick": isolated_stick,
    "frame-3d": tower,
}


class Run(NamedTuple):
    samples: np.ndarray
    step: float
    settings: RunSettings


@cache
def far_field():
    return p695.load_set("fema-p695-far-field")


def ida_runs(structure, count, shortest=False, seconds=None):
    """Runs from as many IDAs, each under another record, spread evenly from an IDA's lowest run to its highest.

    The records are a seeded sample of those that run at the one step, or the `shortest`. With `seconds`, each is cut
    to that long around its peak, and the free vibration to half as long.
    """
    suite = build_records(far_field(), [AXES[each] for each in structure.directions], both_ways=False)
    suite = [each for each in suite if solver_step(each.step, SETTINGS) == SETTINGS.time_step]
    durations = [each.samples.size * each.step for each in suite]
    order = np.argsort(durations, kind="stable") if shortest else np.random.default_rng(0).permutation(len(suite))
    settings = replace(SETTINGS, free_vibration=seconds / 2) if seconds else SETTINGS
    for rank, index in enumerate(order[:count]):
        record = strongest(suite[index], seconds) if seconds else suite[index]
        intensity = geometric_mean(map(MEASURE.compute, record.horizontals))
        series = RunSeries(0, 0, "", intensity, IDA, LIMIT_STATES, settings, "native")
        scales = sorted(series.run_all(structure, record))
        yield Run(scales[int((rank + 0.5) / count * len(scales))] * record.samples, record.step, settings)


def strongest(record, seconds):
    count = round(seconds / record.step)
    start = max(int(np.abs(record.samples[0]).argmax()) - count // 3, 0)
    return Record(record.name, tuple(replace(each, samples=each.samples[start:][:count]) for each in record.components))
