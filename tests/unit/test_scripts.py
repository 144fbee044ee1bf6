"""Users' scripts: their habits, their files, and what is refused."""

import pickle
import shutil
from dataclasses import replace
from itertools import product
from math import pi

import pytest

from quakesweep.edp.response import Outcome
from quakesweep.engines.opensees.process import OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import ScriptCall, ScriptCalls
from quakesweep.engines.opensees.scripted.host.mirror import MAX_BYTES
from quakesweep.errors import InputError
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study
from scripts import LOADS, RUN, STATIC, STICK, in_a_function, model_of, shaken, write_script_study
from support import write_study

SCATTERED = """\
import os, sys
from pathlib import Path
sys.path.append("../common")
def build(factor=1):
    from parts.stick import stick
    import strengths
    import openseespy.opensees as ops
    stick(factor * float(Path(__file__).resolve().with_name("mass.txt").read_text()))
    ops.timeSeries("Path", 1, "-dt", 1.0, "-filePath", "data/series.txt")
    assert not os.path.getsize("results/old.out") or open("results/old.out", "w")
    ops.recorder("Node", "-file", "results/roof.out", "-node", 3, "-dof", 1, "disp")
    with open("mine.txt", "x") as file, open("log.txt", "a") as log:
        print("this folder is mine alone", file=file)
"""
ITS_FILES = {
    "parts/__init__.py": "",
    "parts/stick.py": in_a_function(STICK.replace("100.0", "mass"), "stick(mass)"),
    "../common/strengths.py": "STEEL = 420\n",
    "mass.txt": "100\n",
    "data/series.txt": "0\n1\n",
}
BYSTANDERS = dict.fromkeys(("notes.txt", "unused.py", "log.txt", "results/old.out", "results/roof.out"), "# old\n")


def key_of(study):
    return next(plan_runs(load_study(study))).key


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def scattered(tmp_path):
    return write_script_study(tmp_path / "project/model", SCATTERED, files=ITS_FILES | BYSTANDERS, function="build")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return shaken(model_of(tmp_path_factory.mktemp("plain"))).demands["peak_drift"].tolist()


def test_runs_need_only_the_snapshot_and_leave_the_users_folder_alone(tmp_path, scattered, plain):
    before = contents(tmp_path)
    model = load_study(scattered).variants[0].structure
    assert shaken(model).demands["peak_drift"].tolist() == plain
    assert contents(tmp_path) == before
    shutil.rmtree(tmp_path / "project")
    assert shaken(pickle.loads(pickle.dumps(model))).demands["peak_drift"].tolist() == plain


@pytest.mark.slow
def test_the_key_follows_what_the_script_reads_and_nothing_else(tmp_path, scattered):
    keys = [key_of(scattered)]
    study = (tmp_path / "project").rename(tmp_path / "moved") / "model/study.yaml"
    for name in (*BYSTANDERS, "new.txt"):
        (study.parent / name).write_text("# new\n")
    with (study.parent / "model.py").open("a") as file:
        file.write("\n# Only a comment.\n")
    assert key_of(study) == keys[0]
    for name in "model.py", *ITS_FILES:
        with (study.parent / name).open("a") as file:
            file.write("\nunused = 1\n" if name.endswith(".py") else "\n")
        keys.append(key_of(study))
    with (study.parent / "building.yaml").open("a") as file:
        file.write("arguments: {factor: 1.000000001}")
    assert len({*keys, key_of(study)}) == len(keys) + 1


def test_an_edit_to_a_file_outside_the_snapshot_fails_the_run(tmp_path):
    (library := tmp_path / "library.py").write_text("")
    study = write_script_study(
        tmp_path / "a", f"import sys\nsys.path.append({str(tmp_path)!r})\nimport library\n{STICK}"
    )
    loaded = load_study(study)
    library.write_text("# edited")
    response = shaken(loaded.variants[0].structure)
    assert response.outcome is Outcome.CRASHED
    assert "library.py has changed" in response.reason
    assert key_of(study) != next(plan_runs(loaded)).key
    assert not (tmp_path / "__pycache__").exists()


def test_a_script_with_every_habit_gives_the_plain_results(tmp_path, plain):
    script = f"""\
import matplotlib
matplotlib.use("TkAgg")
import matplotlib.pyplot as plt
if __name__ == "__main__":
    exec({STICK + LOADS + STATIC!r})
    ops.timeSeries("Constant", 2)
    print("done")
    plt.plot([0, 1])
    plt.show()
    input("Press Enter")
    exit()
ops.wipe()
"""
    assert shaken(model_of(tmp_path, script, gravity="script")).demands["peak_drift"] == pytest.approx(plain, rel=1e-9)


def test_arguments_are_swept_as_numbers_unless_a_variant_overrules_them(tmp_path):
    def swept(variant):
        blocks = (
            f"parameters: {{mass: building.arguments.mass}}\nsweeps: {{{variant}: {{grid: {{mass: [25, 400]}}}}}}\n"
        )
        variants, keys = (
            {"a": [], "b": [{"arguments": {"mass": 100}}]},
            {"function": "build", "arguments": {"mass": 1.0}},
        )
        script = in_a_function(STICK.replace("100.0", "mass"), "build(mass)")
        return load_study(
            write_script_study(tmp_path, script, ("motions:", f"{blocks}motions:"), variants=variants, **keys)
        )

    light, heavy, usual = (each.periods[0] for each in swept("a").variants)
    assert (light, heavy) == pytest.approx((usual / 2, 2 * usual))
    with pytest.raises(InputError, match="changes nothing in 'b'"):
        swept("b")


def test_variants_pass_arguments_as_written_and_may_name_other_code(tmp_path):
    script = in_a_function(STICK.replace("100.0", "mass"), "build(mass, extra)")
    script += "    assert repr(extra) == \"['38.7 cm2', 2, 2.5, True, None, {'a': 1}]\"\n"
    script += "if __name__ == '__main__':\n    raise RuntimeError\n"
    other = "import model\ndef light(mass, extra):\n    model.build(mass / 4, extra)\n"
    variants = {"a": [], "b": [{"arguments": {"mass": 400.0}}], "c": [{"script": "other.py", "function": "light"}]}
    keys = {"function": "build", "arguments": {"mass": 100.0, "extra": ["38.7 cm2", 2, 2.5, True, None, {"a": 1}]}}
    study = load_study(write_script_study(tmp_path, script, variants=variants, files={"other.py": other}, **keys))
    first, *others = (each.periods[0] for each in study.variants)
    assert others == pytest.approx([2 * first, first / 2])
    assert study.engine == "opensees"


@pytest.mark.parametrize(
    ("fault", "outcome"), [("os._exit(3)", Outcome.CRASHED), ("time.sleep(600)", Outcome.TIMED_OUT)]
)
def test_a_crash_or_a_hang_is_a_response_with_the_scripts_output(tmp_path, monkeypatch, fault, outcome):
    model = model_of(tmp_path, f"{STICK}import os, time\nprint('so far')\nif 'FAULT' in os.environ:\n    {fault}\n")
    monkeypatch.setenv("FAULT", "1")
    response = shaken(model, settings=replace(RUN, time_limit=2.0))
    assert response.outcome is outcome
    assert "so far" in response.reason
    assert f"element at {tmp_path / 'model.py'}, line 11" in response.reason


QUAKE = 'ops.timeSeries("Constant", 5)\nops.pattern("UniformExcitation", 5, 1, "-accel", 5)\n'
PUSH = LOADS.replace("0.0, -980.665", "1.0, 0.0") + STATIC.replace('"LoadControl"', '"DisplacementControl", 3, 1')
CHAIN = "for n in 8, 9:\n    ops.node(n, 0.0, 6.0)\nops.equalDOF(3, 8, 1, 2)\nops.equalDOF(8, 9, 1)\n"
CHAIN += 'ops.element("zeroLength", 9, 2, 9, "-mat", 2, 12, "-dir", 1, 2)\n'
LOADED = {"gravity": "quakesweep"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "keys", "words"),
    [
        (STICK, {"script": "lost.py"}, r"building.yaml, line 2: script: there is no file .*lost.py"),
        (STICK, {"gravity": None, "damping": None}, r"(?s)'gravity' is missing.*'damping' is missing"),
        (STICK, {"units": {"length": "kN", "force": "kN"}}, "units.length: 'kN' is the wrong kind of unit"),
        (STICK, {"arguments": {"a": 1}}, "only a function takes arguments"),
        (STICK, {"function": "make"}, "defines no function 'make'"),
        (STICK, {"base": "isolated"}, "would also damp the bearings"),
        (STICK, {"variants": {"v": [{"base": "isolated"}]}}, "for 'v', it would also damp the bearings"),
        (STICK, {"script": "a.tcl", "files": {"a.tcl": "wipe"}}, "a.tcl is not a Python script"),
        (STICK + "ops.recorder('Collapse', '-node', 3)", {}, "recorder at .*line 12 removes elements"),
        (STICK, {"variants": {"v": [{"jackets": None}]}}, "exactly one retrofit"),
        (STICK + "print('hello')\n1 / 0", {}, r'(?s)/model.py", line 13.*1 / 0.*ZeroDivisionError.*hello'),
        (STICK + "ops.element('nonsense', 9)", {}, r'(?s)model.py", line 12.*Its output ends.*nonsense'),
        (STICK + "raise SystemExit('no good')", {}, "no good"),
        (STICK + "open('/quakesweep.out', 'w')", {}, "every run would write to /quakesweep.out"),
        (STICK + "import random\nops.mass(3, 100 + random.random(), 0.0)", {}, "not build the same model every time"),
        (STICK + "ops.wipe()", {}, "it leaves no model"),
        (STICK + QUAKE, {}, "its own earthquake or pushover, at .*model.py, line 13"),
        (STICK + PUSH, {"gravity": "script"}, "its own earthquake or pushover"),
        (STICK + "ops.setNodeVel(3, 1, 0.1, '-commit')", {}, "left moving"),
        (STICK + "ops.setNodeDisp(3, 1, 0.1, '-commit')", {}, "left displaced"),
        (STICK + LOADS + "ops.load(3, 100.0, 0.0)", LOADED, "lateral loads are 5.1 % of the weight"),
        (STICK, {"floors": [1, 2, 4]}, "line 4: floors: the model has no node 4"),
        (STICK, {"floors": [1, 3, 2]}, "node 2 is not above node 3"),
        (STICK, {"floors": [2, 3]}, "the first node, 2, is free along x"),
        (STICK.replace("100.0", "0.0"), {}, "no mass"),
        (STICK.replace("100.0", "1e8"), {}, "the first period is 5.. s"),
        (STICK, {"units": {"length": "mm", "force": "kN"}}, "a storey is 0.003 m high"),
        (STICK + LOADS.replace("980.665", "9806.65"), LOADED, "carry 10 times the mass times g"),
        (STICK, {"gravity": "script"}, "the model has no load"),
        (STICK + LOADS, {"gravity": "script"}, "does not analyse them"),
        (STICK + LOADS + STATIC, LOADED, "applies its loads itself"),
        (STICK + LOADS + "ops.test('NormDispIncr', 1e-9, 1)\n" + STATIC, {"gravity": "script"}, "own analysis fails"),
        (STICK, {"damping": "script"}, "defines no damping"),
        (STICK + "ops.rayleigh(0.1, 0, 0, 0)", {}, "also damps the model, at .*line 12"),
        (
            STICK + CHAIN,
            {"solver": {"constraints": "Transformation"}},
            "Transformation may break the constraint at .*line 15",
        ),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_what_cannot_be_run_is_refused(tmp_path, script, keys, words):
    with pytest.raises(InputError, match=words):
        model_of(tmp_path, script, **keys)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("solver: {", "solver: {engine: native, ", "the native engine cannot run it: an OpenSeesPy script needs"),
        ("solver:", "analyses: {modes: {kind: modal}}\nsolver:", "takes only time histories"),
        ("suite: suite.csv", "suite: suite.csv\n  directions: [x, z]", "shaken only horizontally"),
        ('t": []', 't": [{isolation: {slab_mass: 9 t, period: 2 s, strength_ratio: 0.1}}]', "built-in retrofit cannot"),
    ],
)
def test_what_a_study_cannot_ask_of_a_script_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        model_of(tmp_path, STICK, (old, new))


def test_an_argument_that_only_looks_false_is_a_warning(tmp_path):
    script = in_a_function(STICK, "build(braced)")
    study = write_script_study(tmp_path, script, ('"no"', "no"), function="build", arguments={"braced": "no"})
    assert "'braced: no' arrives as text" in str(study_warnings(load_study(study))[-1])


def test_a_built_in_building_takes_no_arguments(tmp_path):
    with pytest.raises(InputError, match="for a building of the kind 'opensees'"):
        load_study(write_study(tmp_path, ("as-built: []", "as-built: [{arguments: {a: 1}}]")))


def test_files_over_the_limit_are_refused_only_if_they_are_read(tmp_path):
    with (tmp_path / "big.bin").open("wb") as file:
        file.truncate(MAX_BYTES)
    assert model_of(tmp_path, STICK + "import os\nassert 'big.bin' in os.listdir()").periods
    with pytest.raises(InputError, match=r"big.bin, the model's files pass 64 MB"):
        model_of(tmp_path, STICK + "open('big.bin')")


def test_likely_errors_are_warnings(tmp_path):
    script = STICK + LOADS + "ops.rayleigh(0.1, 0, 0.01, 0)\nimport subprocess\nsubprocess.run('echo', shell=True)"
    study = write_script_study(tmp_path, script, units={"length": "ft", "force": "kip"}, damping="script", **LOADED)
    said = "\n".join(map(str, study_warnings(load_study(study))))
    for words in "a storey is 0.914 m high", "carry 0.305 times the mass", "no element has '-doRayleigh'":
        assert words in said
    assert f"it starts a program at {tmp_path / 'model.py'}, line 18" in said


def test_damping_at_the_end_of_a_long_command_is_seen(tmp_path):
    script = STICK + "ops.region(1, '-node', *[2, 3] * 300, '-rayleigh', 0.1, 0.0, 0.0, 0.0)"
    with pytest.raises(InputError, match=r"also damps the model, at .*line 12"):
        model_of(tmp_path, script)


def test_which_elements_ignore_rayleigh_damping_is_as_in_opensees():
    """A unit mass on a spring of 100 is set going at 1. Damping of 0.01 times the stiffness slows it at 1."""
    spring, bearing = ("-mat", 1, "-dir", 1), ("-P", 1, "-Mz", 1)
    flagged = [("zeroLength", *spring), ("zeroLengthSection", 1), ("Truss", 1.0, 1), ("corotTruss", 1.0, 1)]
    worded = [
        ("twoNodeLink", *spring),
        ("elastomericBearingPlasticity", 100.0, 1.0, 0.1, 0.0, 2.0, *bearing),
        ("flatSliderBearing", 1, 100.0, *bearing),
        ("singleFPBearing", 1, 2.0, 100.0, *bearing),
    ]
    elements = [
        *((*each, *option) for each in flagged for option in ((), ("-doRayleigh", 0), ("-doRayleigh", 1))),
        *((*each, *option) for each in worded for option in ((), ("-doRayleigh",))),
        *(("CoupledZeroLength", 1, 2, 1, *flag) for flag in ((), (0,), (1,))),
        ("elasticBeamColumn", 1.0, 100.0, 1.0, 1),
    ]
    factors = 0.0, 0.0, 0.01, 0.0
    dampings = [
        ("rayleigh", *factors),
        ("region", 1, "-ele", 1, "-rayleigh", *factors),
        ("setElementRayleighDampingFactors", 1, *factors),
    ]
    process = OpenSeesProcess()
    for (kind, *arguments), damping in product(elements, dampings):
        model = [
            *[("wipe",), ("model", "basic", "-ndm", 2, "-ndf", 3), ("node", 1, 0.0, 0.0), ("fix", 1, 1, 1, 1)],
            *[
                ("node", 2, float("zerolength" not in kind.lower()), 0.0),
                ("fix", 2, 0, 1, 1),
                ("mass", 2, 1.0, 0.0, 0.0),
            ],
            *[("uniaxialMaterial", "Elastic", 1, 100.0), ("section", "Aggregator", 1, 1, "P")],
            *[("frictionModel", "Coulomb", 1, 0.1), ("geomTransf", "Linear", 1)],
            *[("element", kind, 1, 1, 2, *arguments), damping],
        ]
        trial = [("setNodeVel", 2, 1, 1.0, "-commit"), ("analysis", "Transient"), ("analyze", 1, 1e-6)]
        *_, status, acceleration = process.call([*model, *trial, ("nodeAccel", 2, 1)])
        deaf = ScriptCalls([ScriptCall(name, tuple(rest), None, "") for name, *rest in model]).ignores_rayleigh
        assert (status, acceleration) == (0, pytest.approx(0 if deaf else -1, abs=0.01)), (kind, arguments, damping)
    process.close()


def test_a_diaphragm_in_a_plane_ties_the_direction_that_it_names(tmp_path):
    """In space, that is the one direction that it leaves free."""
    portal = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
for base, top, x in (1, 2, 0.0), (3, 4, 6.0):
    ops.node(base, x, 0.0)
    ops.fix(base, 1, 1, 1)
    ops.node(top, x, 3.0, "-mass", 50.0, 50.0, 0.0)
    ops.element("elasticBeamColumn", base, base, top, 0.1 * base, 2e7, 0.009, 1)
ops.rigidDiaphragm(1, 2, 4)
"""
    stiffness = 2 * 3 * 2e7 * 0.009 / 3.0**3  # two cantilevers
    assert model_of(tmp_path, portal, floors=[1, 2]).periods[0] == pytest.approx(2 * pi * (100 / stiffness) ** 0.5)
