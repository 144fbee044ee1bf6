"""Users' own laws, retrofits and record formats: from an installed package, from a script, and when they are faulty."""

import json
import os
import subprocess
import sys
import types

import numpy as np
import pytest
import xarray as xr
from pydantic import ValidationError

import quakesweep
from quakesweep import InputError, extensions, laws, registry, retrofits
from quakesweep.report.audit import AuditReport
from quakesweep.study.series import plan_runs
from quakesweep.workflows.load import load
from support import ROOT, shaking, stick

PACKAGE = ROOT / "docs/examples/quakesweep-friction"
SOURCE = (PACKAGE / "quakesweep_friction.py").read_text("utf-8")
COLUMNS = {"kind": "bilinear", "stiffness": "40 kN/mm", "strength": "400 kN", "hardening": 0.05}
FRICTION = {"kind": "friction", "stiffness": "60 kN/mm", "slip_force": "120 kN"}
FRICTION_BRACES = {"slip_ratio": 0.1, "slip_displacement": "2 mm", "stroke": "10 cm"}
pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")


@pytest.fixture(autouse=True)
def _empty_registry(monkeypatch):
    monkeypatch.setattr(registry, "registered", {})


def registered(*changes):
    """Run the example's source with some text replaced, as a notebook cell would, and register its classes."""
    source, module = SOURCE, types.ModuleType("cell")
    for old, new in changes:
        assert old in source
        source = source.replace(old, new, 1)
    exec(source, vars(module))
    for extension in module.Friction, module.FrictionBraces, module.ShakeTableLog:
        extensions.register(extension)
    return module


def write_study(folder, **blocks):
    (folder / "table.log").write_text("TABLE-LOG 100\n" + "\n".join(map(str, (300 * shaking(1)).tolist())))
    (folder / "building.yaml").write_text(json.dumps(stick(COLUMNS, COLUMNS)))
    built_in = {"kind": "bilinear", "stiffness": "60 kN/mm", "strength": "120 kN"}
    study = {
        "building": "building.yaml",
        "variants": {
            "built-in": [{"braces": {"storeys": [1, 2], "law": built_in}}],
            "law": [{"braces": {"storeys": [1, 2], "law": FRICTION}}],
            "retrofit": [{"friction_braces": FRICTION_BRACES}],
        },
        "motions": {"files": [str(folder / "table.log")]},
        "intensity": {"kind": "pga"},
        "procedure": {"kind": "stripes", "levels": ["0.4 g"]},
        "limit_states": {"collapse": {"peak_drift": 0.08}},
        "solver": {"free_vibration": "3 s"},
    }
    (folder / "study.yaml").write_text(json.dumps(study | blocks))
    return folder / "study.yaml"


def assert_as_the_built_in_law(out):
    drift = (results := quakesweep.read(out))["runs"].peak_drift
    assert drift.sel(variant="law").max() > 0.002 / 3, "it must have slipped"
    np.testing.assert_allclose(drift.sel(variant="law"), drift.sel(variant="built-in"), rtol=1e-5)
    assert drift.sel(variant="retrofit").notnull().all()
    assert results.extensions == ["friction 1.0", "friction_braces 1.0", "shake_table 1.0"]
    return results


@pytest.mark.slow
def test_an_installed_package_reaches_the_command_its_workers_and_the_audit(tmp_path):
    options = "--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", *options, PACKAGE], check=True)
    paths = os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-m", "quakesweep", "run", write_study(tmp_path), "--out", tmp_path / "out"]
    ran = subprocess.run([*command, "--workers", "1"], env=os.environ | {"PYTHONPATH": paths}, capture_output=True)
    assert ran.returncode == 0, ran.stderr
    audit = assert_as_the_built_in_law(tmp_path / "out")["audit"]
    assert audit.run.sel(check="opensees").notnull().any("rerun").all()
    assert AuditReport(quakesweep.read(tmp_path / "out")).warnings == []

    # Here the package is not installed. The results still open, and what needs the extensions names them.
    assert "retrofit" in quakesweep.verdict(quakesweep.read(tmp_path / "out"))
    with pytest.raises(InputError) as caught:
        quakesweep.replay(tmp_path / "out")
    assert "Install or register them: friction 1.0" in caught.value.__notes__[0]


@pytest.mark.slow
def test_classes_of_a_script_with_no_main_guard_reach_the_workers(tmp_path):
    write_study(tmp_path, audit=False)
    ending = (
        "import quakesweep\n"
        "for each in Friction, FrictionBraces, ShakeTableLog: extensions.register(each)\n"
        "quakesweep.run('study.yaml', 'out', workers=1)\n"
        "print(repr(quakesweep.replay('out', variant='retrofit').mismatch))\n"
    )
    (tmp_path / "script.py").write_text(SOURCE + ending)
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True) == "''\n"
    assert_as_the_built_in_law(tmp_path / "out")


def keys(study):
    return [series.key for series in plan_runs(load(study, None))]


@pytest.mark.parametrize(
    ("change", "changed"),
    [
        (("A friction device", "A slider"), [False, False, False]),
        (('"friction"\n    version = "1.0"', '"friction"\n    version = "1.1"'), [False, True, True]),
        (("<= slip_force", "<= 1.001 * slip_force"), [False, True, True]),
        (
            ("return self.stiffness, self.slip_force", "return self.stiffness, 0.9 * self.slip_force"),
            [False, True, True],
        ),
        (("self.stiffness, self.yield_deformation", "self.stiffness, 2 * self.yield_deformation"), [False, True, True]),
        (('"friction_braces"\n    version = "1.0"', '"friction_braces"\n    version = "1.1"'), [False, False, True]),
        (('"shake_table"\n    version = "1.0"', '"shake_table"\n    version = "1.1"'), [True, True, True]),
    ],
)
def test_a_new_version_or_new_code_changes_the_keys_of_the_runs_that_use_it(tmp_path, change, changed):
    registered()
    before = keys(study := write_study(tmp_path))
    registered(change)
    assert [old != new for old, new in zip(before, keys(study), strict=True)] == changed


def test_a_constant_that_the_bytecode_does_not_show_changes_the_keys(tmp_path):
    def keys_with(share):
        constant = f"import numpy as np\nSHARE = np.float32({share})\nfrom quakesweep"
        scaled = [(f"{before} parameters[1]", f"{before} SHARE * parameters[1]") for before in ("[0],", "limit =")]
        registered(("from quakesweep", constant), *scaled)
        return keys(write_study(tmp_path))[1]

    assert keys_with(1) == keys_with(1) != keys_with(1.001)


def test_a_dashpot_of_ones_own_is_a_damper():
    """Its velocity is that of Newmark's method, as in the built-in law."""

    @extensions.register
    class Dashpot(extensions.CustomLaw):
        name, version = "dashpot", "1"
        max_stiffness = property(lambda self: 0.0)

        def parameters(self):
            return (4e5,)

        @staticmethod
        def respond(parameters, state, deformation, dt):
            if dt == 0:
                return 0.0, 0.0
            return parameters[0] * (2 * (deformation - state[0]) / dt - state[1]), 2 * parameters[0] / dt

        @staticmethod
        def commit_state(parameters, state, deformation, dt):
            state[1] = 2 * (deformation - state[0]) / dt - state[1] if dt else 0.0
            state[0] = deformation

    own, built_in = (
        quakesweep.simulate(stick(COLUMNS), shaking(1), 0.01, retrofits=[retrofits.Dampers(storeys=[1], law=law)])
        for law in (Dashpot(), laws.Viscous(force=4e5, velocity=1.0))
    )
    xr.testing.assert_allclose(own.drift, built_in.drift, atol=1e-9)


def test_objects_work_in_every_analysis_and_survive_a_dump():
    cell = registered()
    law, retrofit = cell.Friction(stiffness=6e7, slip_force="120 kN"), cell.FrictionBraces(**FRICTION_BRACES)
    assert quakesweep.hysteresis(law, [0.001, 0.01, 0.009]).force.values == pytest.approx([0, 6e4, 12e4, 6e4])
    braces = retrofits.Braces(storeys=[1], law=law)
    assert retrofits.Braces.model_validate(braces.model_dump()) == braces
    plateau = quakesweep.pushover(stick(COLUMNS | {"hardening": 0}), roof_drift=0.02, retrofits=[retrofit])
    assert float(plateau.base_shear[-1]) == pytest.approx(400e3 + 0.1 * 1e5 * 9.80665)
    both = [
        quakesweep.simulate(stick(COLUMNS), 4 * shaking(1), 0.01, retrofits=[braces], engine=name, free_vibration=0)
        for name in ("native", "opensees")
    ]
    xr.testing.assert_allclose(both[0].drift, both[1].drift, atol=1e-6)


def test_the_keys_of_a_retrofit_can_be_swept_and_its_devices_are_checked(tmp_path):
    registered((", deformation_capacity=self.stroke", ""))
    sweep = {
        "parameters": {"slip": "friction_braces.slip_ratio"},
        "sweeps": {"retrofit": {"grid": {"slip": [0.1, 0.2]}}},
    }
    with pytest.warns(quakesweep.InputWarning, match=r"retrofit\[1\].friction_braces: these devices cannot fail"):
        variants = load(write_study(tmp_path, **sweep), None).variants[2:]
    forces = [variant.structure.mesh.springs[-1].law.slip_force for variant in variants]
    assert forces == pytest.approx([0.1 * 1e5 * 9.80665, 0.2 * 1e5 * 9.80665])


def test_a_retrofit_changes_the_building_before_isolation_is_sized():
    @extensions.register
    class Ballast(extensions.CustomRetrofit):
        name, version = "ballast", "1"
        mass: extensions.Number

        def modify(self, building):
            return building.model_copy(update={"storeys": [building.storeys[0].model_copy(update={"mass": self.mass})]})

    isolation = retrofits.Isolation(slab_mass=5e4, period=2.5, strength_ratio=0.1)
    found = quakesweep.modal_analysis(stick(COLUMNS), retrofits=[isolation, Ballast(mass=3e5)])
    expected = quakesweep.modal_analysis(stick(COLUMNS, mass=3e5), retrofits=[isolation])
    np.testing.assert_allclose(found.period, expected.period)
    with pytest.raises(InputError, match=r"retrofits\[1\].ballast: it makes a part that is not valid. storeys.0.mass"):
        quakesweep.modal_analysis(stick(COLUMNS), retrofits=[Ballast(mass=-1)])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("return force, stiffness", "return force, str(stiffness)"), "Numba cannot compile it"),
        (("state[0] = min", "state[40] = min"), "outside the 40 entries"),
        (("return force, stiffness", "return force, 0.5 * stiffness"), "its first tangent is 3e"),
        (("return force, stiffness", "return force + 1e3, stiffness"), "not zero at zero deformation"),
        (("-slip_force), 0.0", "-slip_force), stiffness"), "not the slope of its force"),
        (("-slip_force), 0.0", "-slip_force), -stiffness"), "its tangent is negative"),
        (("-slip_force), 0.0", "-slip_force) / dt, 0.0"), "not finite"),
        (("self.slip_force / self.stiffness", "self.stiffness / self.slip_force"), "does not yield near its yield_def"),
        (("self.slip_force / self.stiffness", "0.1 * self.slip_force / self.stiffness"), "does not yield near"),
        (("        return 0.0", "        return 3e7"), "its post_yield_stiffness is 3e"),
        (("state[0] = min(", "state[1] = min("), "it unloads along its loading curve"),
        (("state[0] = min(", "state[0] = 2 * min("), "does not store the whole state"),
        (
            ("return force, stiffness", "return retrofits.Moat(force), stiffness"),
            r"compile it \([^\x1b]*\). Any function",
        ),
        (("        force = stiffness *", "        state[1] += 1\n        force = stiffness *"), "changes the state"),
    ],
)
def test_a_faulty_law_is_refused_before_any_run(change, message):
    with pytest.raises(ValidationError, match=message):
        registered(change).Friction(stiffness=6e7, slip_force=12e4)


def test_an_error_that_a_law_raises_during_a_run_is_not_lost():
    guard = "        if abs(deformation) > 0.007:\n            raise ValueError('past the stroke')\n        force = s"
    law = registered(("        force = s", guard)).Friction(stiffness=6e7, slip_force=12e4)
    with pytest.raises(ValueError, match="past the stroke"):
        quakesweep.simulate(stick(COLUMNS), 9 * shaking(1), 0.01, retrofits=[retrofits.Braces(storeys=[1], law=law)])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (('name = "friction"', 'name = "bilinear"'), "is a built-in law"),
        (('name = "friction_braces"', 'name = "braces"'), "is reserved"),
        (('    name = "friction"\n', ""), "needs a name"),
        (('version = "1.0"', "version = 1"), "needs a version"),
        (("    @staticmethod\n    def respond", "    def respond"), "Define respond, with @staticmethod"),
        (
            ("    @property\n    def max_stiffness", "    def max_stiffness"),
            "Friction.max_stiffness must be a property",
        ),
        (("def recognises", "def recognizes"), "Define recognises"),
    ],
)
def test_an_incomplete_class_is_refused_when_it_is_registered(change, message):
    with pytest.raises(TypeError, match=message):
        registered(change)


def test_an_object_is_never_silently_taken_for_another_class():
    class Stiffer(laws.Elastic):
        def parameters(self):
            return (2 * self.stiffness,)

    with pytest.raises(InputError, match="Stiffer changes a built-in class"):
        quakesweep.hysteresis(Stiffer(stiffness=1e6), [0.01])
    stale = registered().Friction(stiffness=6e7, slip_force=12e4)
    registered(("<= slip_force", "< slip_force"))
    with pytest.raises(InputError, match="make the object again"):
        quakesweep.modal_analysis(stick(COLUMNS), retrofits=[retrofits.Braces(storeys=[1], law=stale)])


def test_errors_in_files_name_the_line_and_list_the_extensions(tmp_path):
    registered()
    study = write_study(tmp_path)
    text = study.read_text().replace('"kind": "friction"', '"kind": "frict"').replace('"stroke"', '"stroek"')
    study.write_text(text.replace('"built-in": [{"braces"', '"built-in": [{"friction_brace"'))
    (tmp_path / "table.log").write_text("TABLE-LOG 100\n1\ntwo\n")
    with pytest.raises(InputError) as caught:
        quakesweep.check(study)
    for part in (
        "'maxwell', 'friction'; or install",
        "mean 'stroke'",
        "mean 'friction_braces'",
        "cannot be read as 'shake_table'",
    ):
        assert part in str(caught.value)


def test_an_entry_point_that_cannot_be_loaded_is_named_in_a_warning(tmp_path, monkeypatch):
    (info := tmp_path / "broken-2.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 2.0\n")
    (info / "entry_points.txt").write_text("[quakesweep.extensions]\na = absent_module:Law\nb = versionless:Mine\n")
    (tmp_path / "versionless.py").write_text(
        "from quakesweep import extensions\nclass Mine(extensions.CustomRetrofit):\n    name = 'mine'\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(quakesweep.InputWarning, match="absent_module:Law: this extension is not used"):
        assert registry.installed.__wrapped__()["mine"].label() == "mine 2.0"
