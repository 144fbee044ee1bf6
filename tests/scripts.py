"""Users' scripts for the tests, and the studies that run them."""

import json
import textwrap

from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.opensees.engine import OpenSeesEngine
from quakesweep.study.study import load_study
from support import BUILDING, STUDY, shaking, write_study

RUN = RunSettings(0.01, free_vibration=1.5)
# The stick of `support.BUILDING` with no P-Delta, in kN and m.
STICK = """\
import openseespy.opensees as ops
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 2)
ops.node(1, 0.0, 0.0)
ops.fix(1, 1, 1)
for node, (stiffness, strength) in enumerate([(40000.0, 300.0), (30000.0, 200.0)], 2):
    ops.node(node, 0.0, 3.0 * (node - 1))
    ops.mass(node, 100.0, 0.0)
    ops.uniaxialMaterial("Steel01", node, strength, stiffness, 0.02)
    ops.uniaxialMaterial("Elastic", 10 + node, 1e7)
    ops.element("zeroLength", node, node - 1, node, "-mat", node, 10 + node, "-dir", 1, 2)
"""
LOADS = """\
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(2, 0.0, -980.665)
ops.load(3, 0.0, -980.665)
"""
STATIC = """\
ops.integrator("LoadControl", 0.5)
ops.analysis("Static")
ops.analyze(2)
"""
KEYS = {
    "kind": "opensees",
    "script": "model.py",
    "units": {"length": "m", "force": "kN"},
    "floors": [1, 2, 3],
    "gravity": "none",
    "damping": {"kind": "modal", "ratio": 0.05},
}


def in_a_function(script, signature="build()"):
    return f"def {signature}:\n{textwrap.indent(script, '    ')}"


def write_script_study(folder, script=STICK, /, *replacements, variants=None, files=None, **keys):
    """`keys` are the building's, and `files` lie beside the script."""
    for name, text in {"model.py": script, **(files or {})}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    building = "".join(f"{key}: {json.dumps(value)}\n" for key, value in (KEYS | keys).items() if value is not None)
    retrofits = STUDY[STUDY.index("variants:") : STUDY.index("motions:")]
    changes = (BUILDING, building), (retrofits, f"variants: {json.dumps(variants or {'as-built': []})}\n")
    return write_study(folder, *changes, *replacements, records=2)


def model_of(*arguments, **keys):
    return load_study(write_script_study(*arguments, **keys)).variants[0].structure


def shaken(model, samples=None, settings=RUN):
    return run_time_history(
        OpenSeesEngine(), model, 5 * shaking(1, 3.0) if samples is None else samples, 0.01, settings
    )
