"""Choices are accepted in any letter case, and nothing else is respelt."""

from typing import Literal

import pytest
from pydantic import ValidationError

from quakesweep.io.schema import Schema
from quakesweep.motions.suite import Suite
from quakesweep.study.study import load_study
from support import write_study


def test_a_study_and_its_building_in_capitals(tmp_path):
    usual = load_study(path := write_study(tmp_path))
    for file in path, tmp_path / "building.yaml":
        first, *rest = file.read_text().split("kind: ")
        file.write_text("kind: ".join([first, *(each[:3].upper() + each[3:] for each in rest)]))
    assert "kind: PGA" in path.read_text()
    study = load_study(path)
    assert (study.file, study.builder.building) == (usual.file, usual.builder.building)


def test_codes_soils_directions_and_steps():
    spectrum = {"kind": "E.030", "zone": 4, "soil": "s1"}
    suite = Suite(
        files=[{"path": "A.TXT", "direction": "Z", "name": "X"}],
        directions=["X", "Y"],
        target={"spectrum": spectrum, "periods": ["1 s", "2 s"], "rule": {"combination": "RotD100"}},
        steps=[{"scale": {"kind": "Two factors"}}],
    )
    assert (suite.files[0].path, suite.files[0].direction, suite.files[0].name) == ("A.TXT", "z", "X")
    assert (suite.target.spectrum.kind, suite.target.spectrum.soil) == ("e030", "S1")
    assert (suite.directions, suite.target.rule.combination) == (("x", "y"), "rotd100")
    assert suite.steps[0].scale.kind == "two_factors"


class Sample(Schema):
    sign: Literal["x", "-x"] = "x"
    unit: Literal["mN", "MN"] = "MN"
    free: dict[str, str] | None = None


def test_what_keeps_its_spelling():
    assert Sample(sign="-X", unit="mN", free={"kind": "RC"}).model_dump() == {
        "sign": "-x",
        "unit": "mN",
        "free": {"kind": "RC"},
    }
    with pytest.raises(ValidationError):
        Sample(unit="mn")
