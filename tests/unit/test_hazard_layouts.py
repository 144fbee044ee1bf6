"""Hazard tables with extra columns, the USGS layouts, and OpenQuake's named averages."""

import json

import numpy as np
import pytest
from pydantic import TypeAdapter

from quakesweep.config.hazard.block import HazardBlock
from quakesweep.errors import FieldError, InputError
from quakesweep.motions.intensity import AnyIntensityMeasure
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from support import motion, write_study

G = 9.80665
LEVELS, RATES = np.array([0.1, 0.2, 0.4, 0.8]), np.array([1 / 43, 1 / 475, 1 / 975, 1 / 2475])
X, Y, OTHER = LEVELS.tolist(), RATES.tolist(), (RATES / 3).tolist()
PGA, SA = {"kind": "pga"}, {"kind": "sa", "period": "1 s"}


def read(folder, text, measure=PGA, name="hazard", **keys):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text if isinstance(text, str) else json.dumps(text), encoding="utf-8")
    hazard, warnings = HazardBlock(path=name, **keys).read(
        folder, TypeAdapter(AnyIntensityMeasure).validate_python(measure)
    )
    return hazard, " ".join(map(str, warnings))


def warnings_of_the_right_curve(*arguments, **keys):
    hazard, warnings = read(*arguments, **keys)
    np.testing.assert_allclose([hazard.intensities, hazard.rates], [LEVELS, RATES], rtol=1e-7)
    return warnings


def table(columns):
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize(
    ("columns", "measure", "keys"),
    [
        ({"PGA (g)": X, "annual rate": Y, "return period": 1 / RATES}, PGA, {}),
        ({"N°": [1, 2, 3, 4], "PGA (g)": X, "annual rate": RATES.round(4), "Tr (años)": [43, 475, 975, 2475]}, PGA, {}),
        ({"Nivel": "ABCD", "PoE in 50 years": ["69%", "10%", "5%", "2%"], "Tr": 1 / RATES, "PGA (g)": X}, PGA, {}),
        ({"return period": 1 / RATES, "PGA (g)": LEVELS / 2, "Sa(0.2 s) (g)": 2 * LEVELS, "SA1P0 (g)": X}, SA, {}),
        ({"PGA (g)": X, "median rate": OTHER, "mean rate": Y}, PGA, {"columns": ["pga (g)", "Mean rate"]}),
        ({"": range(4), "IM (g)": X, "rate": Y, "notes": ["", "design", "", 2]}, SA, {"intensity": SA}),
    ],
)
def test_extra_columns(tmp_path, columns, measure, keys):
    assert not warnings_of_the_right_curve(tmp_path, table(columns), measure, **keys)


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        ({"epsilon": [0.1, 0.5, 1, 2]}, "not used: 'epsilon'"),
        ({"return period": [43, 47.5, 975, 2475]}, "line 3: the columns 'rate' and 'return period' give different"),
    ],
)
def test_extra_columns_that_get_a_warning(tmp_path, extra, warning):
    assert warning in warnings_of_the_right_curve(tmp_path, table({"PGA (g)": X, "rate": Y, **extra}))


@pytest.mark.parametrize(
    ("extra", "keys", "cause"),
    [
        ({"return period": 2 / RATES}, {}, "give different rates"),
        ({"probability in 50 years (%)": -np.expm1(-50 * RATES)}, {}, "give different rates"),
        ({"median rate": OTHER}, {}, "several curves"),
        ({"rate for SA(1.0)": OTHER}, {}, "may hold other rates"),
        ({"PGA (cm/s2)": 500 * LEVELS}, {}, "2 columns may hold PGA"),
        ({}, {"columns": ["PGA (g)", "rat"]}, "Did you mean 'rate'"),
    ],
)
def test_columns_that_leave_the_curve_open(tmp_path, extra, keys, cause):
    with pytest.raises((InputError, FieldError), match=cause):
        read(tmp_path, table({"PGA (g)": X, "rate": Y, **extra}), **keys)


def usgs(layout, curves=(("PGA", OTHER), ("SA1P0", Y), ("SA10P0", OTHER))):
    def entry(name, rates):
        imt, parts = {"imt": {"value": name}}, [("Fault", OTHER), ("Total", rates), ("Grid", OTHER)]
        labels = {"xlabel": "Ground Motion (g)", "ylabel": "Annual Frequency of Exceedence"}
        return {
            "xvals": {"metadata": imt | labels | {"xvals": X}, "data": [{"latitude": 34, "yvals": rates}]},
            "xvalues": {"metadata": imt | {"xvalues": X}, "data": [{"component": c, "yvalues": y} for c, y in parts]},
            "hazardCurves": imt | {"data": [{"component": c, "values": {"xs": X, "ys": y}} for c, y in parts]},
            "static": {"metadata": imt | {"siteClass": "BC"}, "data": {"xs": X, "ys": rates}},
        }[layout]

    entries = [entry(*each) for each in curves]
    return {"status": "success", "response": {layout: entries} if layout == "hazardCurves" else entries}


@pytest.mark.parametrize("layout", ["xvals", "xvalues", "hazardCurves", "static"])
def test_usgs_json_gives_the_total_for_the_study_s_measure(tmp_path, layout):
    assert not warnings_of_the_right_curve(tmp_path, usgs(layout) | {"url": "x" * 20_000}, SA)
    with pytest.raises(FieldError, match="the curves are for pga, sa at 1 s, sa at 10 s"):
        read(tmp_path, usgs(layout), {"kind": "sa", "period": "2 s"})


def test_usgs_pgv_is_in_centimetres(tmp_path):
    hazard, _ = read(tmp_path, usgs("xvals", [("PGV", Y)]), {"kind": "pgv"})
    assert hazard.intensities == pytest.approx(LEVELS / 100)


def test_a_usgs_site_class_is_chosen_by_name(tmp_path):
    response = usgs("static", [("PGA", OTHER), ("PGA", Y)])
    response["response"][1]["metadata"]["siteClass"] = "D"
    assert not warnings_of_the_right_curve(tmp_path, response, site="d")
    with pytest.raises(InputError, match=r"2 sites \(1: BC; 2: D\)"):
        read(tmp_path, response)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ({"status": "error", "message": "no such region"}, "holds no total hazard curve"),
        (usgs("xvals", [("PGA", [None] * 4)]), "missing values"),
        (usgs("xvals", [("PGA", Y[:3])]), "a rate for each intensity"),
        (json.dumps(usgs("xvals"))[:-40], "not valid JSON"),
    ],
)
def test_json_with_no_usable_curve(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def nshmp(values=Y):
    rows = [["name", "lon", "lat", *X], ["Town A", -120, 35, *OTHER], ["Town B", -121, 36, *values]]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("site", [2, "town b"])
def test_nshmp_s_folder_names_the_measure(tmp_path, site):
    assert not warnings_of_the_right_curve(tmp_path, nshmp(), SA, "SA1P0/curves.csv", site=site)
    assert "part of the hazard" in warnings_of_the_right_curve(tmp_path, nshmp(), SA, "SA1P0/gmm/A.csv", site=site)
    with pytest.raises(FieldError, match="the curve is for pga"):
        read(tmp_path, nshmp(), SA, "PGA/curves.csv", site=site)


def test_nshmp_s_configuration_may_ask_for_probabilities(tmp_path):
    (tmp_path / "config.json").write_text('{"hazard": {"valueFormat": "POISSON_PROBABILITY"}}')
    assert not warnings_of_the_right_curve(tmp_path, nshmp(1 - np.exp(-RATES)), PGA, "PGA/curves.csv", site=2)


def test_a_lone_nshmp_table_is_read_with_a_warning_that_the_study_keeps(tmp_path):
    assert not warnings_of_the_right_curve(tmp_path, nshmp(), SA, site=2, intensity=SA)
    with pytest.raises(InputError, match=r"2 sites \(1: Town A; 2: Town B\)"):
        read(tmp_path, nshmp(), SA)
    study = load_study(write_study(tmp_path, ("{kind: pga}", "{kind: pga}\nhazard: {path: hazard, site: 2}")))
    assert study.hazard.rates == pytest.approx(RATES)
    assert ["does not name its measure" in each.message for each in study_warnings(study)] == [True]


def openquake(measure):
    titles, values = ",".join(f"poe-{each}" for each in X), ",".join(map(str, 1 - np.exp(-50 * RATES)))
    return f"#,\"kind='mean', investigation_time=50.0, imt='{measure}'\"\nlon,lat,depth,{titles}\n10,40,0,{values}\n"


def average(shortest, longest, **keys):
    return {"kind": "average_sa", "periods": [f"{shortest} s", f"{longest} s"], **keys}


@pytest.mark.parametrize(("name", "band"), [("Sa_avg2(1.0)", (0.2, 2)), ("Sa_avg3(1.5)", (0.3, 4.5))])
def test_openquake_s_named_averages(tmp_path, name, band):
    assert "'spacing: linear, count: 10'" in warnings_of_the_right_curve(tmp_path, openquake(name), average(*band))
    assert not warnings_of_the_right_curve(tmp_path, openquake(name), average(*band, spacing="linear", count=10))
    with pytest.raises(FieldError, match=f"for average_sa at {band[0]} to {band[1]} s"):
        read(tmp_path, openquake(name), average(0.2, 3))


def test_an_average_about_one_period_needs_its_band(tmp_path):
    measure = average(0.2, 1.5, spacing="linear")
    assert not warnings_of_the_right_curve(tmp_path, openquake("AvgSA(1.0)"), measure, intensity=measure)
    with pytest.raises(FieldError, match="does not say all of its measure"):
        read(tmp_path, openquake("AvgSA(1.0)"), measure)
    with pytest.raises(FieldError, match="for average_sa at 2 s"):
        read(tmp_path, openquake("AvgSA(2.0)"), measure, intensity=measure)


def test_average_sa_at_evenly_spaced_periods():
    """Undamped, Sa after an impulse is the impulse times the circular frequency."""
    measure = TypeAdapter(AnyIntensityMeasure).validate_python(average(1, 4, damping=0, spacing="linear", count=4))
    assert measure.compute(motion([0, G, 0])) == pytest.approx(0.01 * 2 * np.pi / (1 * 2 * 3 * 4) ** 0.25, rel=1e-3)
