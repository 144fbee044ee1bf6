"""Tests of the JSON Schemas against the files that quakesweep reads, and of the reference generated from them."""

import json
import os
import re
from functools import cache
from pathlib import Path

import pytest
from docs import reference
from jsonschema import Draft7Validator
from pydantic import TypeAdapter, ValidationError
from ruamel.yaml import YAML
from typer.testing import CliRunner

import quakesweep
from quakesweep import extensions, registry
from quakesweep.cli import app
from quakesweep.config import json_schema
from quakesweep.config.building import AnyBuilding
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.config.study import StudyFile
from quakesweep.io.yaml_parser import parse_yaml
from support import ROOT

DOCS = ROOT / "docs"
MODELS = {"study": TypeAdapter(StudyFile), "building": TypeAdapter(AnyBuilding), "profile": TypeAdapter(SlurmProfile)}
STUDY = """
building: tower.yaml
motions: {suite: fema-p695-far-field}
procedure: {kind: ida}
limit_states: {collapse: {peak_drift: 0.08}}
"""
FRAME = """
kind: frame
storeys: [{height: 3 m, mass: 50 t}]
damping: {kind: modal, ratio: 5 %}
sections: {1: {depth: 40 cm, width: 40 cm, elastic_modulus: 25 GPa}}
frames: {A: {bays: [6 m], columns: 1, beams: 1}}
"""
BASES = {"study": STUDY, "building": FRAME, "profile": "{mode: elastic, jobs: 2, cores: 4, wall_time: 4 h}"}
DESIGNED = """
sections:
  1:
    hinge: {kind: takeda}
    design:
      {width: 40 cm, depth: 40 cm, concrete: {compressive_strength: 25 MPa, elastic_modulus: 25 GPa},
       steel: {yield_stress: 420 MPa, elastic_modulus: 200 GPa}, bars: {inset: 5 cm, top: {count: 3, diameter: 20 mm}},
       nominal_strains: {concrete: 0.004, steel: 0.015}, ultimate_strains: {concrete: 0.01, steel: 0.05}}
"""
SPECTRUM = "{kind: nch433, zone: 3, soil: B, site: {s: 1.1}}"
BRACES = "variants: {{braced: [braces: {{storeys: [1], law: {}}}]}}"


@pytest.fixture(scope="module")
def files():
    return json_schema.build(with_extensions=False)


def loaded(text):
    """Parse YAML as an editor does, with every key as text."""
    return json.loads(json.dumps(YAML(typ="safe").load(text)))


def validate(file, content):
    """Validate the content as a file, in which a number with no unit is not taken as SI."""
    MODELS[file].validate_python(parse_yaml(json.dumps(content), Path(file))[0])


def errors(files, file, content):
    return [f"{error.json_path}: {error.message}" for error in Draft7Validator(files[file]).iter_errors(content)]


def every_key(files):
    blocks = {name: block for schema in files.values() for name, block in schema["definitions"].items()}
    return [(name, key, schema) for name, block in blocks.items() for key, schema in block["properties"].items()]


def require_valid(files, paths):
    assert paths
    for path in paths:
        content = loaded(path.read_text(encoding="utf-8"))
        marks = {"kind": "building", "devices": "devices", "mode": "profile"}
        file = next((file for key, file in marks.items() if key in content), "study")
        assert not errors(files, file, content), path


def test_the_command_writes_four_valid_schemas(tmp_path):
    assert CliRunner().invoke(app, ["schema", str(tmp_path / "new")]).exit_code == 0
    paths = sorted((tmp_path / "new").iterdir())
    assert [path.name for path in paths] == [f"{n}.schema.json" for n in ("building", "devices", "profile", "study")]
    for path in paths:
        schema = json.loads(text := path.read_text(), parse_constant=pytest.fail)
        Draft7Validator.check_schema(schema)
        assert set(re.findall(r'"#/definitions/(.*)"', text)) == schema["definitions"].keys()


def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(quakesweep.InputError, match="choose another folder"):
        quakesweep.schema(tmp_path / "file")


@pytest.mark.parametrize("folder", ["configs", "models", "slurm", "pipeline"])
def test_the_examples_pass(files, folder):
    require_valid(files, list((ROOT / folder).rglob("*.yaml")))


@pytest.mark.skipif("QUAKESWEEP_SHARED" not in os.environ, reason="QUAKESWEEP_SHARED is not set")
def test_the_contract_passes(files):
    require_valid(files, list(Path(os.environ["QUAKESWEEP_SHARED"], "contract").glob("*.yaml")))


@pytest.mark.parametrize(
    ("file", "change"),
    [
        ("study", "audit: false"),
        ("study", "variants: {as-built: , 2020: []}"),
        ("study", "hazard: curve.csv"),
        ("study", "limit_states: {damage: {peak_drift: 1 %, peak_device_force: {storey 1: 93 tonf}}}"),
        ("study", "motions: {files: [a.AT2, {path: b.txt, channel: 2}], steps: [trim, baseline: , pad: {after: 5 s}]}"),
        ("study", "motions: {suite: a.csv, steps: [chain: {sequences: {both: [960, {recording: b, factor: 0.5}]}}]}"),
        ("study", f"motions: {{suite: a.csv, target: {{spectrum: {SPECTRUM}, period: 1 s, rule: nch3411}}}}"),
        ("study", "{intensity: {kind: factor}, procedure: {kind: stripes, levels: [1.0, {level: 2, records: a*}]}}"),
        ("study", "{parameters: {a: isolation.period, b: [x.y, x.z], c: {scales: x.y}}}"),
        ("study", "costs: {currency: UF, retrofits: {as-built: 0}}"),
        ("study", "p695: {category: Dmax, design_requirements: B, test_data: B, model: B, ductility: 3, period: 1 s}"),
        ("study", "analyses: {push: {kind: cyclic_push, amplitudes: [0.5 %, 5 cm], pattern: [1, 2]}}"),
        ("building", "frames: {1: {bays: [6 m], columns: [[1, 1]], beams: [1], beam_loads: 2 tonf/m}}"),
        ("building", DESIGNED),
        ("profile", "wall_time: 12:00:00"),
    ],
)
def test_a_shorthand_that_quakesweep_reads_passes(files, file, change):
    content = loaded(BASES[file]) | loaded(change)
    validate(file, content)
    assert not errors(files, file, content)


@pytest.mark.parametrize(
    ("file", "change", "expected"),
    [
        ("study", "limit_state: {}", "'limit_state' was unexpected"),
        ("study", "solver: {time_step: 0.005}", "solver.time_step"),
        ("study", "solver: {time_step: '0.005'}", "solver.time_step"),
        ("study", "procedure: {kind: idaa}", "procedure"),
        ("study", "procedure: {kind: ida, levels: [1 g]}", "procedure"),
        ("study", "demolition: {median: 1.5}", "demolition.median"),
        ("study", "demolition: {median: 1 cm}", "demolition.median"),
        ("study", "motions: {suite: a.csv, steps: [resample]}", "motions"),
        ("study", BRACES.format("{kind: bilinear, stifness: 1 kN/m, strength: 1 kN}"), "variants"),
        ("building", "kind: tower", "'tower' is not one of"),
        ("building", "storeys: [{height: 3, mass: 50 t}]", "storeys[0].height"),
        ("building", "storeys: [{height: 3 m}]", "'mass' is a required"),
        ("building", "storeys: []", "storeys"),
        ("building", "damping: {ratio: 0.05}", "'kind' is a required"),
        ("profile", "account: 0042", "account"),
    ],
)
def test_input_that_quakesweep_rejects_fails(files, file, change, expected):
    content = loaded(BASES[file]) | loaded(change)
    with pytest.raises(ValidationError):
        validate(file, content)
    assert expected in "\n".join(errors(files, file, content))


def test_the_kinds_and_steps_of_extensions_pass(files, monkeypatch):
    class Ballast(extensions.CustomRetrofit):
        name, version = "ballast", "1.0"
        masses: list[float]

    class Rubber(extensions.CustomLaw):
        name, version = "rubber", "1.0"

    monkeypatch.setattr(registry, "registered", {"ballast": Ballast, "rubber": Rubber})
    extended = json_schema.build()
    for step in "ballast: {masses: [1]}", "braces: {storeys: [1], law: LAW}", "dampers: {storeys: [1], law: LAW}":
        content = loaded(STUDY) | loaded(f"variants: {{new: [{step}]}}".replace("LAW", "{kind: rubber, size: 2}"))
        assert errors(files, "study", content)
        assert not errors(extended, "study", content)
    assert errors(extended, "study", loaded(STUDY) | loaded(BRACES.format("{kind: ruber}")))
    assert "rubber" not in extended["building"]["definitions"]["hinge"]["properties"]["kind"]["enum"]


def test_defaults_and_ranges_are_as_a_user_writes_them(files):
    keys = {f"{name}.{key}": schema for name, key, schema in every_key(files)}
    assert keys["solver.time_step"]["default"] == "0.005 s"
    assert keys["motions.synthetic.pga"]["default"] == "0.3 g"
    assert keys["solver.memory_limit"]["title"] == "memory ≥ 1 GB"
    assert keys["stick.storeys.height"]["description"] == "a length, like 3.5 m"
    for schema in files.values():
        for name, key, key_schema in every_key({"": schema}):
            if "default" in key_schema:
                whole = {"allOf": [key_schema], "definitions": schema["definitions"]}
                assert Draft7Validator(whole).is_valid(key_schema["default"]), (name, key)


def test_the_reference_is_up_to_date_and_its_links_lead_somewhere(files):
    text = (DOCS / "reference/keys.md").read_text(encoding="utf-8")
    assert text == reference.text(files), "run `make reference`"
    anchors = cache(lambda page: [reference.anchor(heading) for heading in reference.headings(page)])
    for page, anchor in set(re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text)):
        assert not anchor or anchors(page or "keys.md").count(anchor) == 1, (page, anchor)


def test_each_key_is_named_on_the_page_that_explains_its_block(files):
    @cache
    def named_on(page):
        code = re.findall(r"```.*?```|`[^`]+`", (DOCS / "reference" / page).read_text(encoding="utf-8"), re.DOTALL)
        return {"kind", *re.findall(r"\w+", " ".join(code))}

    page_of = cache(lambda name: reference.explained_in(name)[0])
    assert not [f"{name}.{key}" for name, key, _ in every_key(files) if key not in named_on(page_of(name))]
