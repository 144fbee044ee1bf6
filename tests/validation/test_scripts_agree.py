"""Users' scripts against the native engine, which shares no mechanics with them, plain OpenSeesPy and closed forms."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.opensees import server, stepper
from quakesweep.errors import InputError
from quakesweep.structure.linear import modes
from quakesweep.study.study import load_study
from scripts import KEYS, LOADS, RUN, STICK, model_of, shaken, write_script_study
from support import ROOT, assemble, box, portal, shaking, shaking_in, stick

pytestmark = pytest.mark.slow

KIP, INCH = 4448.2216152605, 0.0254
STOREYS = [
    {"kind": "bilinear", "stiffness": f"{stiffness} kN/m", "strength": f"{strength} kN", "hardening": 0.02}
    for stiffness, strength in ((40000, 300), (30000, 200))
]
RAYLEIGH = {"kind": "rayleigh", "ratio": 0.03, "periods": ["1 s", "0.2 s"]}
PULSE = 5 * shaking(1, 3.0)

LINE = f"""\
from openseespy.opensees import *
kN, m = 1000 / {KIP}, 1 / {INCH}
model("basic", "-ndm", 1, "-ndf", 1)
for tag in range(len(storeys) + 1):
    node(tag, 0.0)
fix(0, 1)
for tag, (stiffness, strength, hardening) in enumerate(storeys, 1):
    mass(tag, 100 * kN / m)
    uniaxialMaterial("Steel01", tag, strength * kN, stiffness * kN / m, hardening)
    element("zeroLength", tag, tag - 1, tag, "-mat", tag, "-dir", 1)
"""
# `support.portal`, in kN and mm. Its columns end on nodes that are tied to the supports and the joints.
PORTAL = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
section = 25.0, 25 / 2.4, 400 * 500.0, 400 * 500**3 / 12, 400 * 500 / 1.2, 1
ops.timeSeries("Linear", 7)
ops.pattern("Plain", 2, 7)
for floor in range(3):
    for joint, x in (10 * floor + 1, 0.0), (10 * floor + 2, 6000.0):
        ops.node(joint, x, 3000.0 * floor)
        ops.node(100 + joint, x, 3000.0 * floor)
        ops.equalDOF(joint, 100 + joint, 1, 2, 3)
        if floor:
            ops.mass(joint, 0.02, 0.0, 0.0)
            ops.load(joint, 0.0, -196.133, 0.0)
            ops.element("ElasticTimoshenkoBeam", joint, 90 + joint, 100 + joint, *section)
        else:
            ops.fix(joint, 1, 1, 1)
    if floor:
        ops.element("ElasticTimoshenkoBeam", 200 + floor, joint - 1, joint, *section)
        ops.equalDOF(joint - 1, joint, 1)
ops.constraints("Plain")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
"""
# `support.box`, in kip and inch. Its frames have stiffness in their own planes alone.
BOX = f"""\
import openseespy.opensees as ops
m, kN = 1 / {INCH}, 1000 / {KIP}
ops.model("basic", "-ndm", 3, "-ndf", 6)
def placed(x, y, z):
    return (x, y, z) if up == 3 else (x, z, y)
E, area, inertia = 25e6 * kN / m**2, 0.2 * m**2, 0.4 * 0.5**3 / 12 * m**4
def member(start, end, normal, across=1e-8):
    tag = len(ops.getEleTags()) + 1
    ops.geomTransf("Linear", tag, *placed(*normal))
    rigidities = E, E / 2.4, area, 1e-9 * inertia, across * inertia, inertia, area / 1.2, area / 1.2
    ops.element("ElasticTimoshenkoBeam", tag, start, end, *rigidities, tag)
points = (0, 0), (4, 0), (10, 0), (0, 6), (4, 6), (10, 6)
for floor in range(3):
    joints = range(10 * floor + 1, 10 * floor + 7)
    for joint, (x, y) in zip(joints, points):
        ops.node(joint, *placed(x * m, y * m, 3 * floor * m))
        if floor:
            member(joint - 10, joint, (0, 1, 0), 1e-8 if x == 4 else 0.64)
        else:
            ops.fix(joint, *[1] * 6)
    if floor:
        for start, end in (0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (2, 5):
            member(joints[start], joints[end], (0, 1, 0) if end - start == 1 else (1, 0, 0))
        ops.node(centre := 10 * floor, *placed(5 * m, (3.6 if floor == 1 else 2.0) * m, 3 * floor * m))
        ops.fix(centre, *placed(0, 0, 1), *placed(1, 1, 0))
        mass = 40 * kN / m
        ops.mass(centre, *placed(mass, mass, 0.0), *placed(0.0, 0.0, mass * (3 * m) ** 2))
        ops.rigidDiaphragm(up, centre, *joints)
"""
FIBRES = """\
import openseespy.opensees as ops
import frame
frame.build()
ops.rayleigh(0.5, 0.0, 0.0, 0.002)
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-10, 50)
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
"""
# What its owner would write to shake it: the peak drift of each storey, and the peak base shear in kN.
BY_HAND = """\
ops.loadConst("-time", 0.0)
ops.timeSeries("Path", 2, "-dt", 0.01, "-values", 0.0, *samples, 0.0)
ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
ops.wipeAnalysis()
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-10, 50)
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
peaks = [0.0] * 4
for _ in samples:
    assert ops.analyze(1, 0.01) == 0
    ops.reactions()
    drifts = [(ops.nodeDisp(n + 10, 1) - ops.nodeDisp(n, 1)) / h for n, h in ((2, 3.6), (12, 3.0), (22, 3.0))]
    now = [*drifts, sum(ops.nodeReaction(n, 1) for n in (1, 2, 3))]
    peaks = [max(peak, abs(each)) for peak, each in zip(peaks, now)]
print(*peaks)
"""
OF_THE_PORTAL = {"units": {"length": "mm", "force": "kN"}, "floors": [1, 11, 22], "gravity": "script"}
PAIRED = "suite: suite.csv", "synthetic: {count: 1, seed: 1}"
IN_KIPS = {"length": "in", "force": "kip"}


def assert_as_native(engines, model, structure, samples=PULSE, rtol=1e-6):
    found, native = shaken(model, samples), run_time_history(engines["native"], structure, samples, 0.01, RUN)
    assert found.outcome is native.outcome is Outcome.COMPLETED
    assert {"peak_drift", "residual_drift", "peak_acceleration", "peak_base_shear"} <= found.demands.keys()
    np.testing.assert_allclose(model.periods, modes(structure).periods, rtol=rtol)
    for name, values in found.demands.items():
        size = native.demands[name.replace("residual", "peak")].max()
        np.testing.assert_allclose(values, native.demands[name], rtol=0, atol=rtol * size, err_msg=name, strict=True)
    return found


def test_a_yielding_stick_in_kips_and_inches(tmp_path, engines):
    script = "storeys = [(40000, 300, 0.02), (30000, 200, 0.02)]\n" + LINE
    model = model_of(tmp_path, script, units=IN_KIPS, floors=[0, 1, 2], heights=["3 m", "3 m"], damping=RAYLEIGH)
    found = assert_as_native(engines, model, assemble(stick(*STOREYS, damping=RAYLEIGH)))
    assert found.demands["peak_drift"][0] > 3 * 300 / 40000 / 3


def test_a_stick_on_a_fixed_base_and_on_bearings(tmp_path, engines):
    """When fixed, the slab's mass is on the support, and is no part of the base shear."""
    script = "storeys = [(20000, 200, 0.1), (40000, 300, 0.02)]\n" + LINE
    script += 'uniaxialMaterial("Elastic", 9, 0.0, 200 * kN / m)\nelement("zeroLength", 9, 1, 2, "-mat", 9, "-dir", 1)'
    script += "\ndef build(bearings=False):\n    if not bearings:\n        fix(1, 1)"
    variants = {"fixed": [], "isolated": [{"arguments": {"bearings": True}, "base": "isolated"}]}
    keys = {"function": "build", "units": IN_KIPS, "floors": [1, 2], "heights": ["3 m"], "damping": "script"}
    fixed, model = (
        each.structure for each in load_study(write_script_study(tmp_path, script, variants=variants, **keys)).variants
    )
    # The dashpot is 5 % of critical. Its force is in a reaction, and not in the native engine's base shear.
    found, native = (
        shaken(fixed).demands,
        run_time_history(engines["native"], assemble(stick(STOREYS[0])), PULSE, 0.01, RUN),
    )
    assert found["peak_drift"] == pytest.approx(native.demands["peak_drift"], rel=1e-6)
    assert found["peak_base_shear"] == pytest.approx(1e5 * native.demands["peak_acceleration"][1], rel=1e-6)
    law = {"kind": "bilinear", "stiffness": "20000 kN/m", "strength": "200 kN", "hardening": 0.1}
    structure = assemble(stick(STOREYS[0]), {"isolation": {"slab_mass": "100 t", "law": law}})
    assert "peak_isolator_displacement" in assert_as_native(engines, model, structure).demands


@pytest.mark.parametrize(("constraints", "rtol"), [(None, 1e-6), (["Penalty", 1e12, 1e12], 1e-3)])  # a penalty gives
def test_a_frame_in_millimetres_with_chains_of_ties(tmp_path, engines, constraints, rtol):
    model = model_of(tmp_path, PORTAL, solver={"constraints": constraints}, **OF_THE_PORTAL)
    assert not model.warnings
    assert_as_native(engines, model, assemble(portal(2) | {"rigid_joints": 0, "p_delta": False}), rtol=rtol)


def test_the_fibre_example_is_as_in_plain_opensees(tmp_path):
    files = {path.name: path.read_text() for path in (ROOT / "models/fibre-frame").glob("*.py")}
    model = model_of(tmp_path, FIBRES, files=files, floors=[2, 12, 22, 32], gravity="script", damping="script")
    samples = 2.5 * np.sin(np.linspace(0, 3 * np.pi, 120))
    found = shaken(model, samples, replace(RUN, free_vibration=0)).demands

    start = f"import runpy\nit = runpy.run_path({server.__file__!r})\nit['import_opensees']()\nit['stop_listening']()\n"
    program = f"{start}samples = {samples.tolist()}\n{FIBRES}{BY_HAND}"
    printed = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, check=True).stdout
    *drifts, shear = map(float, printed.split()[:4])
    assert drifts[0] > 0.01  # well past cracking and yield
    assert found["peak_drift"] == pytest.approx(drifts, rel=1e-5)
    assert found["peak_base_shear"] == pytest.approx(1000 * shear, rel=1e-5)


def test_a_penalty_that_is_too_soft_is_refused(tmp_path):
    with pytest.raises(InputError, match="the Penalty handler does not hold the support at node 1"):
        model_of(tmp_path, PORTAL, solver={"constraints": ["Penalty", 1e9, 1e12]}, **OF_THE_PORTAL)


@pytest.mark.parametrize(
    ("vertical", "own"), [("z", ""), ("y", 'ops.eigen("-fullGenLapack", 6)\nops.modalDamping(0.05)')]
)
def test_a_twisting_building_with_rigid_diaphragms(tmp_path, engines, vertical, own):
    script = f"up = {'xyz'.index(vertical) + 1}\n{BOX}ops.constraints('Transformation')\n{own}"
    damping = "script" if own else KEYS["damping"]
    model = model_of(
        tmp_path,
        script,
        PAIRED,
        units=IN_KIPS,
        floors=[1, 10, 20],
        vertical=vertical,
        damping=damping,
    )
    building = box() | {"rigid_joints": 0, "p_delta": False}
    building["storeys"] = [
        building["storeys"][0] | {"mass_centre": ["5 m", y], "radius_of_gyration": "3 m"} for y in ("3.6 m", "2 m")
    ]
    assert_as_native(engines, model, assemble(building, directions=(0, 1)), shaking_in((0, 1), 2, 2.0))


def test_rayleigh_damping_in_space_needs_its_modes(tmp_path):
    damping = {"kind": "rayleigh", "ratio": 0.05}
    with pytest.raises(InputError, match="Give two 'modes' or two 'periods'"):
        model_of(tmp_path, f"up = 3\n{BOX}", PAIRED, units=IN_KIPS, floors=[1, 10, 20], damping=damping)


def test_damping_that_opensees_loses_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr("quakesweep.engines.opensees.scripted.damping.dummy_node_commands", lambda domain: ())
    with pytest.raises(InputError, match=r"OpenSees gives mode 1 a damping of .* %, and not 5 %"):
        model_of(tmp_path, f"up = 3\n{BOX}", PAIRED, units=IN_KIPS, floors=[1, 10, 20])


@pytest.mark.parametrize("damping", ["ops.rayleigh(0.1 * 2 * pi, 0, 0, 0)", "ops.modalDamping(0.05)"])
def test_an_oscillator_under_a_step_overshoots_as_in_chopra(tmp_path, damping):
    """Dynamics of Structures, section 4.3: the peak is 1 + exp(-pi z / sqrt(1 - z2)) times the static value."""
    script = f"storeys = [(100 * 4 * {np.pi}**2, 1e9, 0.02)]\n{LINE}"
    script += f'from math import pi\nimport openseespy.opensees as ops\neigen("-fullGenLapack", 1)\n{damping}'
    model = model_of(tmp_path, script, units=IN_KIPS, floors=[0, 1], heights=["3 m"], damping="script")
    found = shaken(model, np.ones(80), RunSettings(0.002, free_vibration=0)).demands
    peak = 1 + np.exp(-np.pi * 0.05 / np.sqrt(1 - 0.05**2))
    assert model.periods == pytest.approx([1.0])
    assert found["peak_displacement"][1] == pytest.approx(peak / (2 * np.pi) ** 2, rel=1e-4)
    assert found["peak_base_shear"] == pytest.approx(peak * 1e5, rel=1e-4)


def test_gravity_is_applied_before_the_periods_are_found(tmp_path, engines):
    leaning = 'ops.element("corotTruss", 10 + node, node - 1, node, 1e4, 10 + node)'
    script = STICK.replace('node, 10 + node, "-dir", 1, 2)', f'node, "-dir", 1)\n    {leaning}') + LOADS
    model = model_of(tmp_path, script, gravity="quakesweep")
    np.testing.assert_allclose(model.periods, modes(assemble(stick(*STOREYS, p_delta=True))).periods, rtol=1e-6)


def test_the_ladder_rescues_steps_that_newton_fails(tmp_path, engines, monkeypatch):
    """Newton's method jumps to and fro across the narrow elastic range of a stiff spring, as of friction."""
    for check in "is_plausible_period", "require_fine_step":  # it is stiffer than any building
        monkeypatch.setattr(f"quakesweep.study.models.{check}", lambda *_: True)
    script = "storeys = [(4e7, 100, 0.0)]\n" + LINE
    undamped = {"kind": "modal", "ratio": 0}
    model = model_of(tmp_path, script, units=IN_KIPS, floors=[0, 1], heights=["3 m"], damping=undamped)
    settings = replace(RUN, free_vibration=0)
    law = {"kind": "bilinear", "stiffness": "4e7 kN/m", "strength": "100 kN", "hardening": 0}
    native = run_time_history(engines["native"], assemble(stick(law, damping=0)), PULSE, 0.01, settings)
    assert shaken(model, PULSE, settings).demands["peak_drift"] == pytest.approx(native.demands["peak_drift"], rel=1e-3)

    monkeypatch.setattr(stepper, "_RETRIES", ())
    assert shaken(model, PULSE, settings).outcome is Outcome.COMPLETED  # by shorter steps alone
    monkeypatch.setattr(stepper.Stepper, "_subdivide", lambda *_: False)
    stuck = shaken(model, PULSE, settings)
    assert stuck.outcome is Outcome.NOT_CONVERGED
    assert "no equilibrium found at " in stuck.reason
    assert "analyze failed" in stuck.reason
