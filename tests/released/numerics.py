"""Writes the reference results of a new version of the numerics: PYTHONPATH=tests python tests/released/numerics.py

They show that results have not moved, and say nothing on whether they are right. Results of the same version are never
replaced. A new case is added to them.
"""

import json
import sys
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from quakesweep.elements.axes import X, Y, Z
from quakesweep.engines import ENGINES
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.numerics import NUMERICS_VERSION
from quakesweep.study.run_keys import digest, model_digest
from scripts import LOADS, STICK, model_of
from support import assemble, box, portal, shaking_in, stick

FILE = Path(__file__).with_suffix(".json")
SETTINGS = RunSettings(0.004, 1.0, {"peak_drift": 0.05}, details=("hinges", "members"))

_SPRING = {"stiffness": "40000 kN/m"}
_YIELDING = _SPRING | {"strength": "200 kN", "hardening": 0.03}
_CAPPED = _YIELDING | {"plastic_deformation": "1 cm", "post_cap_deformation": "10 cm", "residual_strength": 0.3}
_DAMPER = {"force": "200 kN", "velocity": "25 cm/s", "exponent": 0.6}
_SIDE = {"strength": "200 kN", "points": [{"deformation": "8 cm", "force": "240 kN"}], "unloading_pivot": 10}
_SECTION = {
    "kind": "concrete_section",
    "width": "30 cm",
    "depth": "30 cm",
    "concrete": {"compressive_strength": "25 MPa", "elastic_modulus": "25 GPa"},
    "steel": {"yield_stress": "400 MPa", "elastic_modulus": "200 GPa"},
    "bars": {"inset": "5 cm", "top": {"count": 2, "diameter": "16 mm"}},
    "nominal_strains": {"concrete": 0.003, "steel": 0.015},
    "ultimate_strains": {"concrete": 0.004, "steel": 0.05},
}
LAWS = {
    "elastic": _SPRING,
    "bilinear": _YIELDING,
    "peak_oriented": _CAPPED | {"unloading_degradation": 0.3, "pinch_force": 0.3, "pinch_deformation": 0.6},
    "takeda": _YIELDING | {"unloading_degradation": 0.3, "reloading_stiffening": 0.5},
    "imk_peak_oriented": _CAPPED | {"cyclic_capacity": "1 m"},
    "imk_bilinear": _CAPPED | {"cyclic_capacity": "1 m"},
    "pivot": _SPRING | {"tension": _SIDE | {"pinching_pivot": 0.2}, "compression": _SIDE},
    "flag": _YIELDING | {"flag_height": 0.5},
    "multilinear_elastic": _SPRING | {"strength": "200 kN", "points": [{"deformation": "2 cm", "force": "300 kN"}]},
    "gap": _YIELDING | {"gap": "5 mm"},
    "slack": _YIELDING,
    "bouc_wen": _YIELDING,
    "menegotto_pinto": _YIELDING | {"isotropic_hardening": 0.04},
    "ramberg_osgood": _SPRING | {"strength": "200 kN", "exponent": 10},
    "viscous": _DAMPER,
    "maxwell": _DAMPER | _SPRING,
}


def _with_law(kind):
    step = "dampers" if "velocity" in LAWS[kind] else "braces"
    frame = stick({"kind": "elastic", "stiffness": "10000 kN/m"}, p_delta=True)
    return assemble(frame, {step: {"storeys": [1], "law": {"kind": kind, **LAWS[kind]}}})


def _braced_frame(**keys):
    frame = portal(2, hinge={"hardening": 0.03}, beam_loads="20 kN/m")
    frame["sections"]["column"] |= {"tension_capacity": "300 kN", "shear_capacity": "200 kN"}
    law = {"kind": "bilinear", **_YIELDING}
    return assemble(frame, {"braces": {"storeys": [1, 2], "layout": "chevron", "bays": [1], "law": law, **keys}})


def _isolated_box(kind):
    bearings = {"characteristic_strength": "15 kN", "post_yield_stiffness": "200 kN/m", "yield_displacement": "1 cm"}
    building = box(1, {"hardening": 0.03}, eccentricity=0.05, joint_loads="30 kN")
    building["damping"] = {"kind": "rayleigh", "ratio": 0.05, "periods": ["0.3 s", "0.05 s"]}
    layer = {"slab_mass": "40 t", "bearings": [{"kind": kind, "at": building["plan"]["corners"], **bearings}]}
    moat = {"gap": "4 cm", "stiffness": "20000 kN/m"}
    return assemble(building, {"isolation": layer | {"moat": moat}}, directions=(X, Y, Z))


def _mixed_frame():
    """Designed columns on anchors, a wall with an interaction diagram, and a pinned prop."""
    frame = portal(
        joint_loads="600 kN", anchors=[{"pedestal_stiffness": "1e6 kN/m", "bolts": {"kind": "slack", **_YIELDING}}]
    )
    frame["sections"]["column"] = {"design": _SECTION}
    frame["sections"]["beam"] |= {"compression_capacity": "900 kN"}
    diagram = [{"compression": f"{force} kN", "moment": f"{moment} kN*m"} for force, moment in ((0, 60), (900, 20))]
    hinge = {"kind": "bilinear", "length": "20 cm", "hardening": 0.03, "interaction": diagram}
    nodes = {"foot": {"at": ["0 m", "0 m"], "support": "fixed"}, "head": {"at": ["0.5 m", "3 m"], "load": "20 kN"}}
    return assemble(
        frame
        | {"walls": {"W": {"sections": "beam", "loads": "200 kN", "base_hinge": hinge}}, "nodes": nodes}
        | {"members": {"prop": {"nodes": ["foot", "head"], "section": "beam", "pinned": ["start"]}}}
    )


def _script():
    with TemporaryDirectory() as folder:
        return model_of(Path(folder), STICK + LOADS, gravity="quakesweep")


def _case(build, *arguments, settings=SETTINGS, **keys):
    return cache(lambda: (build(*arguments, **keys), settings))


CASES = {kind: _case(_with_law, kind) for kind in LAWS} | {
    "frame": _case(_braced_frame),
    "frame without details": _case(_braced_frame, settings=replace(SETTINGS, details=())),
    "frame in the strong phase": _case(_braced_frame, settings=replace(SETTINGS, strong_phase_only=True)),
    "frame to collapse": _case(_braced_frame, deformation_capacity="6 mm"),
    "frame with fracture": _case(_braced_frame, cumulative_ductility_capacity=3, at_capacity="fracture"),
    "mixed frame": _case(_mixed_frame),
    "lead rubber": _case(_isolated_box, "lead_rubber"),
    "high-damping rubber": _case(_isolated_box, "high_damping_rubber"),
    "script": _case(_script),
}


def results(engine, structure, settings):
    """The outcome, and for each demand a sum in which every place has another weight."""
    response = run_time_history(engine, structure, 8 * shaking_in(structure.directions, 1, seconds=2), 0.01, settings)
    sums = {
        name: float(f"{np.nansum(np.abs(values).ravel() * np.linspace(1, 2, values.size)):.10g}")
        for name, values in response.demands.items()
    }
    return f"{response.outcome} {response.reason}".strip(), sums


def key(structure, settings):
    return digest(model_digest(structure), settings)


def write():
    stored = json.loads(FILE.read_text()) if FILE.exists() else {"version": None}
    cases = stored["cases"] if stored["version"] == NUMERICS_VERSION else {}
    if not (new := {name: case() for name, case in CASES.items() if name not in cases}):
        sys.exit(
            f"The results of version {NUMERICS_VERSION} are written already. Raise the version in engines/numerics.py."
        )
    for name, (structure, settings) in new.items():
        cases[name] = {"key": key(structure, settings)}
        for engine_name, start in ENGINES.items():
            with closing(start()) as engine:
                if not engine.unsupported_reason(structure):
                    cases[name][engine_name] = results(engine, structure, settings)
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(case)}" for name, case in cases.items())
    FILE.write_text(f'{{"version": {NUMERICS_VERSION}, "cases": {{\n{lines}\n}}}}\n')


if __name__ == "__main__":
    write()
