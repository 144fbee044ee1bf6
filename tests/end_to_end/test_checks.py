"""Code checks, against closed forms and against runs whose demands are set by the test."""

import csv
from math import pi, sqrt

import numpy as np
import pytest
import xarray as xr
from ruamel.yaml import YAML

import quakesweep
from quakesweep.edp.response import Outcome
from quakesweep.errors import InputError
from quakesweep.report.checks import check_reports, summarise_checks
from quakesweep.report.terminal.study import print_results
from quakesweep.results.analyses import run_analyses
from quakesweep.results.checks.group import checks_group
from quakesweep.results.checks.result import CheckResult, Criterion
from quakesweep.results.checks.stripe import Stripe
from quakesweep.statistics.variables import flag_attrs, flag_names
from quakesweep.workflows.load import load
from quick import no_figures
from support import box, shaking, stick

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.errors.InputWarning")

G, MASS, HEIGHT = 9.80665, 1e5, 3.0
SITE = {"kind": "nch433", "zone": 3, "soil": "D", "importance": 1.2}
NCH433 = {"kind": "nch433", "analysis": "design", "r": 7, "r0": 11}
LIMITS = {"peak_drift": 0.01, "peak_device_force": {"brace": "1 kN"}}
BRACE = {"kind": "bilinear", "stiffness": "4e7 N/m", "strength": "100 MN", "hardening": 0.02}  # it does not yield here
THETA = {"kind": "nch3411", "stripe": "0.4 g", "devices": "braces"}


def braced(*laws):
    return {"bare": [], "braced": [{"braces": {"storeys": [1], "law": law}} for law in laws]}


def elastic(stiffness):
    return {"kind": "elastic", "stiffness": f"{stiffness} N/m"}


def acceptance(stripe="0.2 g", limits=LIMITS):
    return {"kind": "acceptance", "levels": {"design": {"stripe": stripe, "limits": limits}}}


def write(folder, checks, building=None, spectrum=SITE, records=0, **keys):
    """One elastic storey, bare and with a brace four times as stiff."""
    study = {
        "building": "building.yaml",
        "variants": braced(BRACE),
        "analyses": {"design": {"kind": "response_spectrum", "spectrum": spectrum}},
        "checks": checks,
    }
    if records:
        (folder / "suite.csv").write_text("path,units,dt\n" + "".join(f"{n}.txt,m/s2,0.01 s\n" for n in range(records)))
        for seed in range(records):
            np.savetxt(folder / f"{seed}.txt", shaking(seed, 2.0))
        study |= {
            "motions": {"suite": "suite.csv"},
            "intensity": {"kind": "pga"},
            "procedure": {"kind": "stripes", "levels": ["0.4 g", "0.2 g"]},
            "limit_states": {"damage": {"peak_drift": 0.01}},
            "solver": {"time_step": "0.002 s", "free_vibration": "0 s"},
            "audit": False,
        }
    YAML().dump(building or stick(elastic(1e7)), folder / "building.yaml")
    YAML().dump(study | keys, folder / "study.yaml")
    return folder / "study.yaml"


def of_spectrum(path):
    study = load(path, None)
    return checks_group(study, run_analyses(study))


@pytest.mark.parametrize("spectrum", [SITE, SITE | {"r0": 11, "t_star": "0.3 s"}], ids=["elastic", "another t_star"])
@pytest.mark.parametrize(
    ("period", "verdicts"),
    [(0.2, "passes scaled passes"), (0.9, "passes passes fails"), (2.5, "scaled passes fails")],
)
def test_nch433_on_one_storey(tmp_path, spectrum, period, verdicts):
    stiffness = MASS * (2 * pi / period) ** 2
    found = of_spectrum(write(tmp_path, {"code": NCH433}, stick(elastic(stiffness)), spectrum)).sel(variant="bare")
    reference = 1.2 * 1.2 * 0.4 * G * MASS
    alpha = (1 + 4.5 * period / 0.75) / (1 + (period / 0.75) ** 3)
    shear, least, most = reference * alpha / (1 + period / (0.075 + period / 11)), reference / 6, 0.35 * reference
    drift = max(shear, least) / stiffness / HEIGHT
    np.testing.assert_allclose(found.demand, [shear, shear, drift, np.nan])
    np.testing.assert_allclose(found.ratio, [least / shear, shear / most, drift / 0.002, np.nan])
    assert found.design_shear[0] == pytest.approx(np.clip(shear, least, most))
    assert list(flag_names(found.verdict)) == [*verdicts.split(), "not_applicable"]


@pytest.mark.parametrize(("r", "factor"), [(2, 0.9), (3, 0.6), (4, 0.55), (5.5, 0.4), (6, 0.35), (7, 0.35)])
def test_qmax_follows_table_6_4_of_nch433(tmp_path, r, factor):
    found = of_spectrum(write(tmp_path, {"code": NCH433 | {"r": r}}, variants={"bare": []}))
    assert found.limit[0, 1] == pytest.approx(factor * 1.2 * 1.2 * 0.4 * G * MASS)


@pytest.mark.parametrize("eccentricity", [0, 0.2])
def test_a_corner_drifts_further_only_where_the_building_twists(tmp_path, eccentricity):
    path = write(tmp_path, {"code": NCH433}, box(eccentricity=eccentricity), variants={"bare": []})
    excess = of_spectrum(path).isel(variant=0, criterion=3)
    assert (excess.demand > 1e-5) == bool(eccentricity)
    assert excess.limit == 0.001
    assert excess.place.item().startswith("x, storey")


def test_an_isolated_variant_is_not_passed_by_nch433(tmp_path):
    isolation = {"isolation": {"slab_mass": "50 t", "law": elastic(1e6), "displacement_capacity": "1 m"}}
    found = of_spectrum(write(tmp_path, {"code": NCH433}, variants={"bare": [], "isolated": [isolation]}))
    assert set(flag_names(found.verdict.sel(variant="isolated"))) == {"not_applicable"}


def judged(drifts, outcomes=(), recordings=None, at_least=False):
    """Two storeys' drifts for each record, against a limit of 4."""
    names, words = [f"r{index}" for index in range(len(drifts))], [each.value for each in Outcome]
    codes = [words.index(each) for each in outcomes] + [0] * (len(drifts) - len(outcomes))
    runs = xr.Dataset(
        {"outcome": ("record", codes, flag_attrs("", words)), "drift": (("record", "storey"), drifts)},
        {"record": names, "storey": [1, 2]},
    )
    stripe = Stripe(0, recordings or {name: [name] for name in names})
    return stripe.evaluate(CheckResult(Criterion("drift", "1", at_least=at_least), 4), runs, runs.drift)


def test_six_records_give_their_worst_and_seven_their_mean_at_each_place():
    drifts = [[1, 9], [8, 2], *[[1, 2]] * 5]
    six, seven = judged(drifts[:6]), judged(drifts)
    assert (six.demand, six.place, six.governing_record, six.verdict) == (9, "storey 2", "r0", "fails")
    assert (seven.demand, seven.place, seven.rule, seven.verdict) == (3, "storey 2", "mean", "passes")
    assert [judged(drifts[:count], at_least=True).demand for count in (6, 7)] == [1, 2]


def test_the_components_of_a_recording_count_once():
    drifts = [[0, 1], [0, 3]] * 7
    pairs = {str(n): [f"r{2 * n}", f"r{2 * n + 1}"] for n in range(7)}
    assert judged(drifts, recordings=pairs).demand == 3
    assert judged(drifts[:8], recordings=dict(list(pairs.items())[:4])).rule == "worst"


@pytest.mark.parametrize("count", [3, 7])
@pytest.mark.parametrize(
    ("outcomes", "first", "verdict"),
    [
        (["collapsed"], 1, "fails"),
        (["crashed", "collapsed"], np.nan, "fails"),
        (["not_converged"], np.nan, "undecided"),
        ([], np.nan, "undecided"),
    ],
)
def test_nothing_passes_on_the_runs_that_are_left(count, outcomes, first, verdict):
    found = judged([[first, 1], *[[1, 1]] * (count - 1)], outcomes)
    assert found.verdict == verdict
    assert np.isnan(found.demand)


def peak_sway(samples, stiffness):
    """Duhamel's integral, at 5 % damping."""
    frequency, times = sqrt(stiffness / MASS), np.arange(0, 1.99, 0.001)
    damped = frequency * sqrt(1 - 0.05**2)
    impulse = np.exp(-0.05 * frequency * times) * np.sin(damped * times) / damped
    ground = np.interp(times, 0.01 * np.arange(len(samples)), samples)
    return np.abs(np.convolve(ground, impulse)[: len(times)]).max() * 0.001


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checks")
    path = write(folder, {"code": NCH433, "limits": acceptance(), "theta": THETA}, records=3, report={"language": "es"})
    with no_figures():
        return path, quakesweep.run(path, folder / "out", scheduler="serial")


def test_a_study_is_checked_stored_reported_and_exported(finished, capsys):
    results, out = finished[1], finished[0].parent / "out"
    assert (out / "report.html").read_text("utf-8").count("limits: no se cumple en") == 2  # verdict and section
    found = results["checks"].to_dataset().sel(variant="braced")
    sway = max(peak_sway(0.2 * G * shaking(seed, 2.0), 5e7) for seed in range(3))
    np.testing.assert_allclose(found.demand[4:], [sway / HEIGHT, 4e7 * sway, 0.8], rtol=0.01)
    assert list(flag_names(found.verdict[4:])) == ["passes", "fails", "passes"]
    assert found.place[5] == "storey 1/brace 1"
    assert "theta: met by braced; not applicable to bare." in quakesweep.verdict(results, language="en")
    print_results(results, "en")
    assert "design: The demand is the worst of 3 records." in capsys.readouterr().out
    quakesweep.export(out, formats=["csv"])
    *_, last = csv.DictReader((out / "export/csv/checks.csv").read_text("utf-8").splitlines())
    assert (last["variant"], last["check"], last["verdict"], last["limit"]) == ("braced", "theta", "passes", "0.75")


@pytest.mark.parametrize(
    ("outcome", "sentence", "cell"),
    [
        (Outcome.COLLAPSED, "theta: not met by braced", "NOT MET: a run collapsed"),
        (Outcome.CRASHED, "theta: undecided for braced", "UNDECIDED: a run failed"),
    ],
)
def test_collapses_and_crashes_reach_the_verdict(finished, outcome, sentence, cell):
    path, results = finished[0], finished[1].copy(deep=True)
    groups = {name: results[name].to_dataset() for name in ("runs", "analyses/design")}
    groups["runs"].outcome[1, 2, 0] = list(Outcome).index(outcome)
    results["checks"] = xr.DataTree(checks_group(load(path, None), groups))
    assert sentence in summarise_checks(results)
    assert list(check_reports(results))[-1].table.rows[-1][-2:] == ["2", cell]


@pytest.mark.parametrize(
    ("check", "keys", "message"),
    [
        (NCH433 | {"analysis": "desing"}, {}, "not among the study's 'analyses'"),
        (NCH433, {"analyses": {"design": {"kind": "modal"}}}, "not a response_spectrum"),
        (NCH433 | {"r": 5}, {}, "c_max_factor"),
        ({"kind": "nch433", "analysis": "design", "r": 7}, {}, "Add 'r0'"),
        (NCH433, {"spectrum": SITE | {"r0": 5, "t_star": "1 s"}}, "an r0 of 5"),
        (acceptance(), {}, "'procedure' of stripes"),
        (acceptance(), {"records": 2}, "needs 3 recordings"),
        (acceptance("0.3 g"), {"records": 3}, "no stripe is at this level"),
        (acceptance(limits={"peak_device_force": {"bolt": "1 kN"}}), {"records": 3}, "selects no device"),
        (acceptance(limits={"residual_drift": 0.01}), {"records": 3}, "needs free vibration"),
        ({"kind": "nch3411", "stripe": "0.2 g"}, {"records": 3}, "no variant on a fixed base has dampers"),
        (THETA, {"records": 3, "variants": braced(elastic(4e7))}, "has braces that dissipate"),
        (THETA, {"records": 3, "variants": braced(BRACE, elastic(4e7))}, "of 'braced' dissipate nothing"),
    ],
)
def test_errors_are_found_before_any_run(tmp_path, check, keys, message):
    with pytest.raises(InputError, match=message) as raised:
        quakesweep.check(write(tmp_path, {"code": check}, **keys))
    assert raised.value.problems[0].line
