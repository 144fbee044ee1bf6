"""Buildings, laws, retrofits and records as Python objects: their units, and their round trip through model_dump."""

import copy
import pickle

import numpy as np
import pint
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

import quakesweep
from quakesweep import buildings, laws, retrofits, units
from quakesweep.config.building_reader import building_schema
from quakesweep.config.from_python import study_document
from quakesweep.config.study import StudyFile
from quakesweep.io.document import Document
from quakesweep.records import Accelerogram
from released.numerics import LAWS
from support import ROOT, law, stick, write_study
from unit.test_designed_buildings import SECTION

UNITS = pint.UnitRegistry()
BUILDINGS = sorted(ROOT.glob("models/**/*.yaml"))
STUDIES = [path for path in sorted(ROOT.glob("configs/*.yaml")) if "variants:" in path.read_text("utf-8")]
pytestmark = pytest.mark.filterwarnings("error::UserWarning:pydantic")


def assert_round_trip(thing):
    assert type(thing).model_validate(thing.model_dump()) == thing
    assert type(thing).model_validate_json(thing.model_dump_json()) == thing
    assert pickle.loads(pickle.dumps(thing)) == copy.deepcopy(thing) == thing


@pytest.mark.parametrize("path", BUILDINGS, ids=lambda path: path.stem)
def test_every_example_building_survives_a_dump_and_a_study_mapping(path):
    assert_round_trip(building := buildings.load(path))
    assert quakesweep.Building(**building.model_dump()) == building
    for written in building, building.model_dump():
        assert study_document({"building": written}).linked("").parse(building_schema()) == building


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_every_example_retrofit_survives_a_dump_and_a_study_mapping(path):
    schema = TypeAdapter(StudyFile)
    for steps in Document(path).parse(schema).variants.values():
        if objects := [step.retrofit for step in steps if not step.changes_script]:
            for retrofit in objects:
                assert_round_trip(retrofit)
            assert study_document({"building": "-", "variants": {"a": objects}}).parse(schema).variants["a"] == steps


@pytest.mark.parametrize("kind", LAWS)
def test_every_law_is_public_and_survives_a_dump(kind):
    assert_round_trip(made := law(kind, **LAWS[kind]))
    assert type(made).__name__ in laws.__all__


def test_a_designed_section_dumps_what_was_given_and_not_what_it_derived():
    section = buildings.Section(design=SECTION)
    assert_round_trip(section)
    assert "depth" not in section.model_dump()


@given(st.floats(1e-3, 1e6), st.sampled_from([("kN/mm", 1e6), ("kip/inch", 175126.835246), ("N/m", 1.0)]))
def test_floats_quantities_and_texts_agree(size, unit):
    name, in_si = unit
    made = [laws.Elastic(stiffness=each) for each in (size * in_si, size * UNITS(name), f"{size:.12e} {name}")]
    assert [each.stiffness for each in made] == pytest.approx([size * in_si] * 3, rel=1e-11)


@given(st.floats(1e-6, 1e12) | st.sampled_from([1.125, 1.5, 25.0, 3, 1e-5]))
def test_a_mapping_keeps_every_digit(value):
    building = stick({"kind": "elastic", "stiffness": value}, mass=value)
    (storey,) = study_document({"building": building}).linked("").parse(building_schema()).storeys
    assert (storey.mass, storey.law.stiffness) == (value, value)


def test_quantities_of_any_registry_and_of_every_dimension():
    imperial = pint.UnitRegistry(system="imperial")
    hinge = laws.BilinearHinge(
        length=1 * imperial.foot, strength=2 * UNITS("kN*m"), fracture_rotation=1 * UNITS.deg, hardening=2 * UNITS("%")
    )
    assert (hinge.length, hinge.strength, hinge.hardening) == (0.3048, 2000, 0.02)
    assert hinge.fracture_rotation == pytest.approx(np.pi / 180)
    assert retrofits.Isolation(slab_mass=70 * UNITS.tonne, period=np.float32(2), strength_ratio=0.1).slab_mass == 7e4


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (3 * UNITS.m, "wrong kind of unit"),
        (3 * UNITS.kelvin, "not one finite quantity"),
        (np.ones(2) * UNITS("N/m"), "not one finite quantity"),
        ("3000", "has no unit"),
        (float("nan"), "finite number"),
        (float("inf"), "finite number"),
        (True, "finite number"),
        (-1.0, "greater than 0"),
    ],
)
def test_a_wrong_quantity_is_refused(value, message):
    with pytest.raises(ValidationError, match=message):
        laws.Elastic(stiffness=value)


@pytest.mark.parametrize(
    "change",
    [
        ("time_step: 0.005 s", "time_step: 0.005"),
        ("free_vibration: 4 s", "free_vibration: 4"),
        ("solver:", "parameters: {m: 'building.storeys[1].mass'}\nsweeps: {braced: {grid: {m: [9e4, 1e5]}}}\nsolver:"),
    ],
)
def test_a_number_in_a_file_still_needs_its_unit(tmp_path, change):
    with pytest.raises(quakesweep.InputError, match="has no unit"):
        quakesweep.check(write_study(tmp_path, change))


@pytest.mark.parametrize("storeys", [[1, 1], (1, 1)])
def test_a_repeated_storey_is_refused_in_a_list_or_a_tuple(storeys):
    with pytest.raises(ValidationError, match="repeated"):
        retrofits.Braces(storeys=storeys, law=laws.Elastic(stiffness=1e6))


def test_a_building_needs_a_known_kind():
    with pytest.raises(ValueError, match="stick, frame, opensees"):
        quakesweep.Building(storeys=[])


def test_an_accelerogram_owns_its_samples():
    samples = np.array([0.0, 1.0, -2.0])
    assert_round_trip(record := Accelerogram(acceleration=samples, dt=0.01))
    samples[1] = 9
    assert record.acceleration.tolist() == [0, 1, -2]
    with pytest.raises(ValueError, match="read-only"):
        record.acceleration[0] = 1
    in_g = Accelerogram(acceleration=[0.0, 0.5] * UNITS.standard_gravity, dt=10 * UNITS.ms)
    assert (in_g.acceleration[1], in_g.dt) == (pytest.approx(0.5 * 9.80665), 0.01)


def test_a_unit_that_comes_with_an_array_or_an_angle_is_never_dropped():
    in_g = np.array([0.0, 1.0])
    for samples in (
        xr.DataArray(in_g * UNITS.standard_gravity),
        xr.DataArray(in_g, attrs={"units": "g"}),
        xr.DataArray(9.80665 * in_g, attrs={"units": "m s-2"}),
        [0 * UNITS.Gal, 980.665 * UNITS.Gal],
    ):
        record = Accelerogram(acceleration=samples, dt=0.01, azimuth=np.pi / 2 * UNITS.rad)
        assert (record.acceleration[1], record.azimuth) == pytest.approx((9.80665, 90))
    assert units.convert(2 * UNITS.Hz, "Hz") == 2


def test_the_arguments_of_a_script_pass_through_a_mapping_unchanged():
    arguments = {"a": "1,2", "b": "true", "c": "007", "d": 3, "e": 1.500, "f": [None, True], "g": "1,5 m"}
    building = buildings.load(ROOT / "models/fibre-frame/building.yaml").model_dump()
    building["arguments"] = arguments | {"h": 5 * UNITS.percent}
    found = study_document({"building": building}).linked("").parse(building_schema()).arguments
    assert repr(found) == repr(arguments | {"h": 0.05})


@pytest.mark.parametrize(
    "samples",
    [np.ma.masked_equal([0, 999, 1], 999), [1.0], [[1, 2], [3, 4]], [0, np.nan], ["a", "b"], [0.1, 0.2] * UNITS.gram],
)
def test_bad_samples_are_refused(samples):
    with pytest.raises(ValidationError):
        Accelerogram(acceleration=samples, dt=0.01)
