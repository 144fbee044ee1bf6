"""The manual's YAML and tables. Each piece is put into the example study or its building, which must then load."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pydantic import TypeAdapter
from ruamel.yaml import YAML

import quakesweep
from manual import PAGES, blocks
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.config.study import StudyFile
from quakesweep.workflows.load import load
from support import ROOT, law, shaking

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")

parsed = YAML(typ="safe").load
SA = "intensity: {kind: sa, period: 1 s}\n"
COSTS = "costs: {currency: USD, retrofits: {braced: 1, isolated: 2}}\n"
MANY = "motions: {synthetic: {count: 20, seed: 1, duration: 4 s}}\n"
PARAMETERS = """
parameters:
  period: isolation.period
  travel: isolation.displacement_capacity
  core_length: braces.deformation_capacity
  brace_size: {scales: [braces.law.strength, braces.law.stiffness]}
  hinges: {scales: building.sections.*.hinge.strength}
  columns: {scales: building.sections.column.hinge.strength}
  damping: building.damping.ratio
"""
# What a piece needs around it, by its page and its first key.
AROUND = {
    ("checks", "analyses"): """
motions: {synthetic: {count: 7, seed: 1}, target: {spectrum: {kind: nch433, zone: 3, soil: D}, periods: [1 s, 2 s]}}""",
    ("optimise", "optimise"): SA + PARAMETERS + COSTS + MANY + "hazard: hazard.csv",
    ("risk", "costs"): SA + PARAMETERS + "hazard: hazard.csv",
    ("risk", "hazard"): SA,
    ("study", "limit_states"): f"building: {ROOT / 'models/office-3d.yaml'}\nvariants: {{as-built: []}}\n"
    "motions: {synthetic: {count: 1, seed: 1}}",
    ("sweeps", "sweeps"): PARAMETERS,
    ("sweeps", "uncertainty"): PARAMETERS,
}
# These name files that only their reader has, so their keys alone are checked.
OF_OTHER_FILES = {("formats", "motions"), ("motions", "motions"), ("opensees", "variants"), ("study", "procedure")}
# These pages have tests of their own, here and in end_to_end/test_manual.py.
TESTED_APART = "extend", "first-study", "laws"
PIECES = [
    (name, piece)
    for page in PAGES
    if (name := Path(page).stem) not in TESTED_APART
    for piece in map(parsed, blocks(page, "yaml"))
]


@pytest.mark.parametrize("block", blocks("docs/reference/laws.md", "yaml"))
def test_laws(block):
    assert law(**parsed(block)).parameter_row().any()


@pytest.mark.slow
@pytest.mark.parametrize(("page", "piece"), PIECES)
def test_pieces_of_files(tmp_path, page, piece):
    path = quakesweep.init(tmp_path)
    study, building = parsed(path), parsed(tmp_path / "building.yaml")
    study |= {"motions": {"synthetic": {"count": 2, "seed": 1}}, "procedure": {"kind": "ida"}, "solver": {}}
    building["storeys"] += building["storeys"][-1:] * 2
    building["frames"]["A"]["beam_loads"] = "20 kN/m"
    (tmp_path / "hazard.csv").write_text(blocks("docs/how-to/risk.md", "text")[0])
    (tmp_path / "braces.csv").write_text("brace_size\n1\n2\n")
    key = "steps" if isinstance(piece, list) else next(iter(piece))
    match key:
        case "devices":
            path.write_text(json.dumps(piece))
            assert not any(sheet.failures for sheet in quakesweep.design(path).values())
            return
        case "mode":
            assert TypeAdapter(SlurmProfile).validate_python(piece).cores
            return
        case "steps":
            names = "Curicó", "Curicó aftershock"
            files = [{"path": f"{name}.txt", "recording": name, "units": "g", "dt": "0.01 s"} for name in names]
            for seed, file in enumerate(files):
                np.savetxt(tmp_path / file["path"], 0.3 * shaking(seed))
            study["motions"] = {"files": files, "steps": piece}
        case "bounds":
            study["variants"]["isolated"][0]["isolation"] |= piece
        case "spectrum":
            study["analyses"] = {"design": {"kind": "response_spectrum", **piece}}
        case "sections":
            building["sections"] |= piece["sections"]
        case "kind":
            shutil.copytree(ROOT / "models/fibre-frame", tmp_path, dirs_exist_ok=True)
            building, study["variants"] = piece, {"as-built": []}
        case _:
            study |= (parsed(AROUND.get((page, key), "{}"))) | piece
    if (page, key) in OF_OTHER_FILES:
        assert getattr(TypeAdapter(StudyFile).validate_python(study), key)
        return
    if (page, key) == ("design", "variants"):  # its bearings carry this much
        building["storeys"] = building["storeys"][:4]
    path.write_text(json.dumps(study))
    (tmp_path / "building.yaml").write_text(json.dumps(building))
    assert load(path, None).variants


def test_a_plain_record_and_its_manifest(tmp_path):
    record, manifest = blocks("docs/reference/tables.md", "text")
    (tmp_path / "record.csv").write_text(record, encoding="utf-8")
    found = quakesweep.records.show(tmp_path / "record.csv")
    assert found["acceleration"].units == "g"
    assert 9.80665 * found["acceleration"].values[:, 1] == pytest.approx([0.0031, -0.0022, 0.0008])

    (tmp_path / "Viña").mkdir()
    np.savetxt(tmp_path / "Viña/centro_EW.txt", 0.3 * shaking(1))
    (tmp_path / "suite.csv").write_text(manifest, encoding="utf-8")
    (tmp_path / "study.yaml").write_text("motions: {suite: suite.csv}")
    suite = quakesweep.records.prepare(tmp_path / "study.yaml", tmp_path / "out")
    assert suite["recording"].values.tolist() == ["Viña centro"]


def test_the_citation_agrees_with_the_package_and_the_licence():
    citation = parsed(ROOT / "CITATION.cff")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    assert citation["authors"][0]["name"] in (ROOT / "LICENSE").read_text(encoding="utf-8")
