"""Errors in study and building files, and where they are reported."""

import pytest
from ruamel.yaml import YAML

from quakesweep.errors import InputError
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from support import assemble, portal, write_study

BRACES = "    - braces:\n"
SLIDING = "    - isolation: {slab_mass: 50 t, law: {kind: bilinear, stiffness: 9000 kN/m, strength: 90 kN}}\n"
ISOLATION = "    - isolation: {slab_mass: 50 t, period: 3 s, strength_ratio: 0.05, displacement_capacity: 1 m}\n"
THREADBARE = portal()["sections"]["beam"] | {"shear_area": "1e-20 cm2"}
ELASTIC = {"kind": "elastic", "stiffness": "1000 kN/m"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "file", "line", "cause"),
    [
        ("limit_states:", "limit_state:", "study", 13, "Did you mean 'limit_states'?"),
        ("mass: 100 t", "mass: 100", "building", 4, "storeys[1].mass: 100 has no unit"),
        ("mass: 100 t", "mass: 100 ton", "building", 4, "ambiguous"),
        ("mass: 100 t", "mass: -100 t", "building", 4, "above 0"),
        ("strength: 200 kN", "strength: 200 m", "building", 8, "wrong kind of unit"),
        ("strength: 200 kN, ", "", "building", 8, "'strength' is missing"),
        ("kind: stick", "kind: stik", "building", 1, "Use one of 'stick', 'frame'"),
        ("ratio: 0.05", "ratio: 5", "building", 9, "5 % is written 0.05"),
        ("modal, ratio: 0.05", "rayleigh, ratio: 0.05, modes: [1, 3]", "building", 9, "only 2 modes"),
        ("40000 kN/m", "400 kN/m", "building", 3, "unstable under gravity"),
        ("storeys: [1, 2]", "storeys: [1, 3]", "study", 6, "there is no storey 3"),
        ("storeys: [1, 2]", "storeys: [1, 1]", "study", 6, "repeated"),
        ("deformation_capacity: 12 cm", "layout: chevron", "study", 8, "does not apply to a stick"),
        ("deformation_capacity: 12 cm", "strain_capacity: 2 %", "study", 8, "needs 'core_length'"),
        (BRACES, ISOLATION * 2 + BRACES, "study", 6, "already isolated"),
        ("building.yaml", "nowhere.yaml", "study", 1, "there is no file"),
        pytest.param("building.yaml", "x" * 400, "study", 1, "there is no file", id="long name"),
        ("suite.csv", "fema-p695-farfield", "study", 10, "Did you mean 'fema-p695-far-field'?"),
        ("suite: suite.csv", "files:\n    - motion 0.txt", "study", 11, "does not state its units"),
        ("0.005 s", "1e9 s", "study", 16, "too coarse"),
        ("kind: pga", "kind: pgv", "study", 12, "Use one like 'm/s'"),
        ("{kind: pga}", "pga", "study", 11, "must be a block of keys"),
        ("mass: 100 t", "mass: 1e308 t", "building", 4, "absurdly large"),
        ("  braced:", "  as-built:", "study", 4, "duplicate key"),
        ("  damage:", "\tdamage:", "study", 14, "indent with spaces"),
        ("{peak_drift: 0.01}", "{}", "study", 14, "no threshold"),
        ("{peak_drift: 0.01}", "{peak_drift: 2}", "study", 14, "below 1"),
    ],
)
def test_an_error_names_its_file_line_and_cause(tmp_path, old, new, file, line, cause):
    with pytest.raises(InputError) as error:
        load_study(write_study(tmp_path, (old, new)))
    (problem,) = [problem for problem in error.value.problems if cause in problem.message]
    assert (problem.path.stem, problem.line) == (file, line)


def test_a_building_may_stand_only_by_the_braces_of_its_variants(tmp_path):
    changes = ("40000 kN/m", "400 kN/m"), ("  as-built: []\n", "")
    assert [each.name for each in load_study(write_study(tmp_path, *changes)).variants] == ["braced"]
    with pytest.raises(InputError, match=r"variants\.braced: the building is unstable under gravity"):
        load_study(write_study(tmp_path, *changes, ("storeys: [1, 2]", "storeys: [2]")))


def test_an_empty_file_says_so(tmp_path):
    (tmp_path / "study.yaml").touch()
    with pytest.raises(InputError, match="holds no keys"):
        load_study(tmp_path / "study.yaml")


def test_all_the_errors_in_a_file_come_at_once(tmp_path):
    with pytest.raises(InputError) as error:
        load_study(write_study(tmp_path, ("12 cm", "12"), ("0.005 s", "0.005"), ("kind: pga", "kind: pgx")))
    assert [problem.line for problem in error.value.problems] == [8, 11, 16]


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (portal(columns="colum"), "frames.A.columns: there is no section 'colum'. Did you mean 'column'?"),
        (portal(storeys=2, beams=["beam"]), "frames.A.beams: it has 1 entries. Give 2, one for each storey"),
        (portal(columns=[["column"] * 3]), "frames.A.columns[1]: it has 3 entries. Give 2, one for each column"),
        (portal(beam_loads=["3 kN"]), "frames.A.beam_loads[1]: 'kN' is the wrong kind"),
        (portal(hinge={"length": "50 cm"}), "sections.column.hinge.length: in section 'column', the hinge is too long"),
        (portal(bays=["40 cm"]), "overlap"),
        (portal() | {"sections": dict.fromkeys(("column", "beam"), THREADBARE)}, "too far apart"),
    ],
)
def test_errors_in_a_frame(tmp_path, frame, cause):
    study = write_study(tmp_path)
    YAML().dump(frame, tmp_path / "building.yaml")
    with pytest.raises(InputError) as error:
        load_study(study)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("        deformation_capacity: 12 cm\n", "", "cannot fail"),
        ("  collapse:", "  Collapse:", "no state is called 'collapse'"),
        ("80000 kN/m", "8000000 kN/m", "time step is coarse"),
        ("free_vibration: 4 s", "free_vibration: 1.5 s", "too short for residuals"),
        (BRACES, ISOLATION.replace("}", ", height: 50 cm}") + BRACES, "does not change the response"),
        (BRACES, SLIDING + BRACES, "cannot recentre"),
        ("ratio: 0.05", "ratio: 0.2", "unusual damping"),
    ],
)
def test_doubtful_input_gets_a_warning(tmp_path, old, new, message):
    assert study_warnings(load_study(write_study(tmp_path))) == []
    assert any(message in each.message for each in study_warnings(load_study(write_study(tmp_path, (old, new)))))


def test_the_default_measure_covers_every_variant(tmp_path):
    study = load_study(write_study(tmp_path, ("intensity: {kind: pga}\n", ""), ("  braced:", f"  a:\n{ISOLATION}  b:")))
    assert study.measure.periods == (pytest.approx(study.variants[2].periods[0], rel=0.03), 3.0)


def test_isolation_is_sized_for_the_jackets_mass_in_either_order(tmp_path):
    jackets = "    - jackets: {storeys: [1], added_mass: 50 t, law: {kind: elastic, stiffness: 90000 kN/m}}\n"
    variant = load_study(write_study(tmp_path, (BRACES, ISOLATION + jackets + BRACES))).variants[1]
    assert variant.structure.mass_vector.tolist() == [50e3, 150e3, 100e3]
    assert variant.structure.mesh.springs[0].law.stiffness == 9e7
    assert variant.isolation_period == pytest.approx(3)


def test_a_two_storey_x_meets_at_the_floor_between():
    braces = [{"braces": {"storeys": [n], "bays": [1], "layout": "two_storey_x", "law": ELASTIC}} for n in (2, 3, 4)]
    mesh = assemble(portal(storeys=4), *braces).mesh
    ends = [[(mesh.nodes[n].position[0], mesh.nodes[n].floor) for n in (s.start, s.end)] for s in mesh.springs]
    assert ends[::2] == [[(0, 1), (3, 2)], [(3, 2), (0, 3)], [(0, 3), (3, 4)]]


def test_an_x_has_both_diagonals():
    mesh = assemble(portal(), {"braces": {"storeys": [1], "bays": [1], "layout": "x", "law": ELASTIC}}).mesh
    ends = [[(mesh.nodes[n].position[0], mesh.nodes[n].floor) for n in (s.start, s.end)] for s in mesh.springs]
    assert ends == [[(0, 0), (6, 1)], [(6, 0), (0, 1)]]


def test_jackets_change_only_the_columns_named():
    section = {"width": "1 m", "depth": "1 m", "elastic_modulus": "12 GPa"}
    members = assemble(
        portal(storeys=2), {"jackets": {"storeys": [2], "columns": [1], "section": section}}
    ).mesh.members
    assert [p.name for m in members for p in m.planes if p.flexural_rigidity == 1e9] == ["frame A/storey 2/column 1"]


def test_a_key_with_no_value_is_refused_but_for_a_variant(tmp_path):
    with pytest.raises(InputError, match=r"line \d+: .*braces.deformation_capacity: it has no value"):
        load_study(write_study(tmp_path, ("deformation_capacity: 12 cm", "deformation_capacity:")))
    assert load_study(write_study(tmp_path, ("as-built: []", "as-built:"))).variants[0].name == "as-built"
