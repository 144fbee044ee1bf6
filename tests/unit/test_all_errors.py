"""Errors that do not depend on each other come in one pass, and none follows from another."""

import copy
import json
import random

import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from quakesweep.cli import app
from quakesweep.errors import InputError, InputWarning
from quakesweep.io.addresses import copy_without_aliases
from quakesweep.io.document import Document
from quakesweep.workflows.load import load
from studies import RISK, SWEEPS, write_parametric_study
from support import portal, write_study

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")

LAW = "law: {kind: elastic, stiffness: 9000 kN/m}"
FILES = """files:
    - {path: motion 0.txt, dt: 0.01 s}
    - {path: motion 1.txt, units: m/s2, dt: 0.01}
    - nowhere.AT2"""


def assert_found(study, *expected):
    """Exactly these, each as a file's stem, a line and words of its cause."""
    with pytest.raises(InputError) as error:
        load(study, None)
    found = error.value.problems
    assert [(each.path.stem, each.line) for each in found] == [each[:2] for each in expected], str(error.value)
    for problem, (*_, words) in zip(found, expected, strict=True):
        assert words in problem.message


def test_a_study_its_building_and_its_records_are_all_heard(tmp_path):
    changes = (
        ("storeys: [1, 2]", "storeys: [1, 3]"),
        ("12 cm", "12 kN"),
        ("suite: suite.csv", FILES),
        ("intensity: {kind: pga}", "intensity: {kind: pga}\nintensity: {kind: pgv}"),
        ("max_intensity: 8 g", "max_intensity: 8"),
        ("solver:", "report: {intensity: 1 m}\nsolvr:"),
        ("mass: 100 t", "mass: 100"),
        ("strength: 200", "strenght: 200"),
        ("ratio: 0.05", "ratio: 0.5, kind: modal"),
    )
    assert_found(
        write_study(tmp_path, *changes),
        ("study", 6, "there is no storey 3"),
        ("study", 8, "wrong kind of unit"),
        ("study", 11, "does not state its units"),
        ("study", 12, "has no unit"),
        ("study", 13, "there is no file"),
        ("study", 15, "duplicate key 'intensity'"),
        ("study", 16, "has no unit"),
        ("study", 20, "wrong kind of unit"),
        ("study", 21, "Did you mean 'solver'?"),
        ("building", 4, "has no unit"),
        ("building", 8, "Did you mean 'strength'?"),
        ("building", 9, "duplicate key 'kind'"),
        ("building", 9, "far more damping"),
    )


def test_one_variant_hides_no_other_and_a_bad_damping_ratio_hides_no_period(tmp_path):
    variants = f"""\
  misspelt: [brace: {{}}]
  twice: [braces: {{storeys: [1], layout: x, {LAW}}}, jackets: {{storeys: [4], {LAW}}}]
  rigid: [braces: {{storeys: [1, 2], {LAW.replace("9000", "9e10")}}}]
  braced:"""
    assert_found(
        write_study(tmp_path, ("  braced:", variants), ("ratio: 0.05", "ratio: 5"), ("0.005 s", "0.1 s")),
        ("study", 4, "Did you mean 'braces'?"),
        ("study", 5, "there is no storey 4"),
        ("study", 5, "does not apply to a stick"),
        ("study", 6, "implausible"),
        ("study", 19, "too coarse"),
        ("building", 9, "5 % is written 0.05"),
    )


def test_what_names_a_broken_block_is_not_blamed_for_it(tmp_path):
    changes = ("period: 2.5 s", "period: 2.5"), ("damage: {peak_drift: 0.01}", "damage: {peak_drift: 0}")
    others = ("{size: [0.25, 1]}", "{sise: [0.25, 1]}"), ("collapse: 100 %", "colapse: 100 %")
    assert_found(
        write_parametric_study(tmp_path, SWEEPS, RISK, changes=(*changes, *others), records=1),
        ("study", 10, "has no unit"),
        ("study", 18, "Did you mean 'size'?"),
        ("study", 27, "Did you mean 'collapse'?"),
        ("study", 35, "above 0"),
    )


def frame_study(folder, *lines):
    study = write_study(folder, ("    - braces:\n", "    - braces:\n        bays: [1]\n"), records=1)
    (folder / "building.yaml").write_text("\n".join(["kind: frame", "damping: {kind: modal, ratio: 5 %}", *lines]))
    return study


STOREYS = "storeys: [{height: 3 m, mass: 40 t}, {height: 3 m, mass: 40 t}]"
SECTIONS = "sections: {any: {width: 40 cm, depth: 50 cm, elastic_modulus: 25 GPa}}"


def test_a_frames_names_are_checked_beside_its_units(tmp_path):
    frames = "frames:", "  A: {bays: [6 m], columns: an, beams: [any]}", "  B: {bays: [6 m], columns: any, beams: b}"
    assert_found(
        frame_study(tmp_path, STOREYS.replace("40 t", "40", 1), SECTIONS.replace("GPa", "kN"), *frames),
        ("building", 3, "has no unit"),
        ("building", 4, "wrong kind of unit"),
        ("building", 6, "no section 'an'"),
        ("building", 6, "Give 2, one for each storey"),
        ("building", 7, "no section 'b'"),
    )


def test_a_mechanism_points_to_its_node(tmp_path):
    lines = (
        "frames: {A: {bays: [6 m], columns: any, beams: any}}",
        "nodes:",
        "  joint: {at: [0 m, 6 m], frame: A}",
        "  loose: {at: [1 m, 7 m]}",
        "  other: {at: [3 m, 8 m]}",
        "members: {adrift: {nodes: [loose, other], section: any}}",
    )
    with pytest.raises(InputError) as error:
        load(frame_study(tmp_path, STOREYS, SECTIONS, *lines), None)
    (problem,) = error.value.problems
    assert "it is a mechanism" in problem.message
    assert (problem.line, problem.message.split(":")[0]) in [(8, "nodes.loose"), (9, "nodes.other")]


@pytest.mark.parametrize(("stiffness", "line", "storey"), [("40000", 3, 1), ("30000", 6, 2)])
def test_instability_points_to_the_storey_that_gives_way(tmp_path, stiffness, line, storey):
    study = write_study(tmp_path, (f"{stiffness} kN/m", f"{stiffness} N/m"), records=1)
    assert_found(study, ("building", line, f"unstable under gravity: storey {storey} has no stiffness"))


@pytest.mark.parametrize(
    "changes",
    [
        [("100 t", "100 kg")] * 2,
        [("0 kN/m, strength: 3", "0 MN/m, strength: 3"), ("0 kN/m, strength: 2", "0 MN/m, strength: 2")],
        [("40000 kN/m", "40000 N/m"), ("damping:", "p_delta: false\ndamping:")],
    ],
)
def test_a_slip_of_a_thousand_is_laid_once_on_the_building(tmp_path, changes):
    assert_found(write_study(tmp_path, *changes, records=1), ("building", 2, "implausible"))


def test_a_step_is_refused_below_five_to_a_cycle(tmp_path):
    period = load(write_study(tmp_path, records=1), None).variants[1].periods[0]
    load(write_study(tmp_path, ("0.005 s", f"{period / 5.1} s"), records=1), None)
    assert_found(write_study(tmp_path, ("0.005 s", f"{period / 4.9} s"), records=1), ("study", 16, "too coarse"))


def test_the_command_gives_the_warnings_too_and_says_that_more_may_follow(tmp_path):
    study = write_study(tmp_path, ("        deformation_capacity: 12 cm\n", ""), ("mass: 100 t", "mass: 100"))
    with pytest.warns(InputWarning, match="cannot fail"), pytest.raises(InputError):
        load(study, None)
    shown = CliRunner().invoke(app, ["check", str(study)])
    assert shown.exit_code == 2
    assert f"error: {tmp_path / 'building.yaml'}, line 4: " in shown.stderr
    assert "more may follow" in shown.stderr


def test_yaml_is_read_as_its_own_library_reads_it(tmp_path):
    text = "a: &a {x: 1e3, y: [0x10, -.5, ~, true, no, '7', !!str 8]}\nb: {x: 2, <<: [*a, {y: 0, z: 010}]}\n3: *a\n"
    assert Document(tmp_path, text).content == YAML(typ="safe", pure=True).load(text)


def _spots(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _spots(node[key])


@pytest.mark.slow
def test_files_changed_at_random_give_no_traceback(tmp_path):
    study, chance, refused = write_parametric_study(tmp_path, RISK, records=1), random.Random(0), {}
    whole = {study: YAML(typ="safe").load(study), tmp_path / "building.yaml": portal(storeys=2, hinge={})}
    whole[study]["variants"]["braced"][0]["braces"] |= {"bays": [1], "layout": "x"}
    del whole[study]["parameters"]["strength"]
    for turn in range(40):
        files = copy_without_aliases(whole)
        spots = [spot for content in files.values() for spot in _spots(content)]
        (node, key), (other, its_key) = chance.sample(spots, 2)
        if turn % 4 == 1:
            del node[key]
        elif turn:
            node[key] = chance.choice([copy.deepcopy(other[its_key]), None, [], {}, -1, True, "x"])
        for path, content in files.items():
            path.write_text(json.dumps(content, indent=1))
        try:
            load(study, None)
        except InputError as error:
            refused[turn] = error.problems
    assert 0 not in refused  # the files are sound as they are
    assert len(refused) > 25
    assert all(each.line for problems in refused.values() for each in problems)
