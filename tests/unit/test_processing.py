import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakesweep.errors import FieldError
from quakesweep.motions import measures
from quakesweep.motions.p695 import load_set
from quakesweep.motions.steps import SuiteStep
from quakesweep.motions.synthetic import SyntheticMotions
from support import motion, shaking

G = 9.80665
TIMES = np.arange(0, 200, 0.01)
MIDDLE = slice(8000, 12000)


def after(step, *motions):
    return SuiteStep.model_validate(step).action.apply(motions, None).motions


def sine(frequency, times=TIMES):
    return np.sin(2 * np.pi * frequency * times)


def at_rest(seed):
    return SyntheticMotions(count=1, seed=seed, duration="20 s").motions()


def test_the_measures_of_whole_sine_cycles():
    """Ten cycles of 2 m/s2 at 1 Hz."""
    found = motion(2 * sine(1, np.linspace(0, 10, 10001)), 0.001)
    assert measures.pga(found) == pytest.approx(2)
    assert measures.pgv(found) == pytest.approx(2 / np.pi, rel=1e-5)
    assert measures.pgd(found) == pytest.approx(10 / np.pi, rel=1e-5)
    assert measures.arias_intensity(found) == pytest.approx(np.pi / (2 * G) * 20)
    assert measures.cav(found) == pytest.approx(40 / np.pi, rel=1e-5)
    assert measures.significant_duration(found) == pytest.approx(9, abs=0.01)


def test_displacement_is_exact_for_a_ramp():
    times = np.arange(6.0) / 10
    np.testing.assert_allclose(measures.displacement(motion(1 + times, 0.1)), times**2 / 2 + times**3 / 6, atol=1e-15)


@pytest.mark.parametrize("order", [0, 1, 3])
def test_a_polynomial_error_is_taken_out_whole(order):
    true = at_rest(0)[0].samples
    error = np.polyval([0.02, -0.01, 0.03, 0.01][-order - 1 :], np.linspace(0, 1, len(true)))
    (found,) = after({"baseline": {"order": order}}, motion(true + error))
    assert measures.has_baseline_drift(motion(true + error))
    assert not measures.has_baseline_drift(found)
    times, velocity = 0.01 * np.arange(len(true)), measures.velocity(motion(true))
    fit = np.polynomial.polynomial.polyfit(times, velocity, list(range(1, order + 2)))
    np.testing.assert_allclose(measures.velocity(found), velocity - np.polyval(fit[::-1], times), atol=1e-6)


@pytest.mark.parametrize("frequency", [0.2, 0.5, 2, 8, 10, 15])
def test_the_filter_has_butterworth_s_gain_squared_and_no_phase(frequency):
    (found,) = after({"filter": {"low": "0.5 Hz", "high": "10 Hz", "order": 3}}, motion(sine(frequency)))
    warped = np.tan(np.pi * 0.01 * np.array([0.5, frequency, 10]))
    gain = 1 / (1 + (warped[0] / warped[1]) ** 6) / (1 + (warped[1] / warped[2]) ** 6)
    np.testing.assert_allclose(found.samples[200:][MIDDLE], gain * sine(frequency)[MIDDLE], atol=1e-3)


def test_a_corner_that_the_record_does_not_reach():
    (found,) = after({"filter": {"high": "25 Hz"}}, motion(shaking(0), 0.02))
    assert found.processing_log == ("not filtered, as it holds nothing above 25 Hz",)
    with pytest.raises(FieldError, match="holds nothing above 25 Hz"):
        after({"filter": {"low": "30 Hz"}}, motion(shaking(0), 0.02))


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_a_drifting_record_comes_to_rest_and_stays_so(seed):
    true = at_rest(seed)[0]
    found = motion(true.samples + np.where(np.arange(len(true.samples)) > 700, 0.02, 0.005))
    assert not measures.ends_at_rest(found)
    for step in {"filter": {"low": "0.1 Hz"}}, {"trim": {}}, {"resample": {"dt": "0.004 s"}}, {"pad": {"after": "9 s"}}:
        (found,) = after(step, found)
        assert abs(measures.velocity(found)[-1]) < 1e-3 * measures.pgv(true)
        assert abs(measures.displacement(found)[-1]) < 0.01 * measures.pgd(true)
        assert measures.pgv(found) == pytest.approx(measures.pgv(true), rel=0.1)


def test_trimming_keeps_the_span_of_both_horizontals_in_step():
    def burst(start, end):
        return np.where((start <= TIMES) & (end > TIMES), sine(5), 0.0)

    originals = burst(50, 60), burst(55, 75), sine(3)
    found = after(
        {"trim": {"arias": ["10 %", "90 %"], "fade": "1 s"}},
        *(motion(each, name=way, recording="a", direction=way) for each, way in zip(originals, "xyz", strict=True)),
    )
    for each, original in zip(found, originals, strict=True):
        assert (len(each.samples) - 1) * 0.01 == pytest.approx(74 - 50, abs=0.05)
        start = round(float(each.processing_log[0].split()[2]) / 0.01)
        np.testing.assert_allclose(each.samples[105:-105], original[start:][105 : len(each.samples) - 105], atol=1e-9)
        assert each.samples[0] == each.samples[-1] == 0


@pytest.mark.parametrize("step", [0.025, 0.02, 0.004, 0.0123])
def test_resampling_keeps_what_fits_and_folds_nothing_back(step):
    too_fast = sine(42) if step > 0.012 else 0
    (found,) = after({"resample": {"dt": f"{step} s"}}, motion(sine(7) + too_fast))
    expected = sine(7, step * np.arange(len(found.samples)))
    assert found.step == step
    np.testing.assert_allclose(found.samples[500:-500], expected[500:-500], atol=1e-3)


def test_padding():
    (found,) = after({"pad": {"before": "20 ms", "after": "0.03 s"}}, motion([1, 2]))
    assert found.samples.tolist() == [0, 0, 1, 2, 0, 0, 0]
    with pytest.raises(FieldError, match="more than 5,000,000 samples"):
        after({"pad": {"after": "1000 h"}}, motion([1, 2]))


@given(st.integers(0, 359), st.sampled_from([90, -90]), st.integers(0, 359), st.integers(0, 359))
@settings(max_examples=25)
def test_rotation_to_an_azimuth_projects_the_ground_s_own_motion(first, apart, wanted, shaken):
    def along(azimuth):
        return np.cos(np.radians(azimuth - shaken)) * np.array([1.0, -2.0])

    pair = [motion(along(each), name=str(each), recording="a", azimuth=each % 360) for each in (first, first + apart)]
    x, y = after({"rotate": {"azimuth": f"{wanted} deg"}}, *pair)
    np.testing.assert_allclose([x.samples, y.samples], [along(wanted), along(wanted - 90)], atol=1e-12)
    for each in (x, y, *after({"rotate": {"angle": f"{wanted} deg"}}, *pair)):
        np.testing.assert_allclose(each.samples, along(each.azimuth), atol=1e-12)


def test_sylmar_turned_back_to_north_has_its_published_peak():
    pair = [each for each in load_set("fema-p695-near-field-pulse") if each.recording == "RSN1086"]
    north, _ = after({"rotate": {"azimuth": "0 deg"}}, *pair)
    assert measures.pga(north) / G == pytest.approx(0.84, abs=0.01)


@pytest.mark.parametrize(("azimuths", "cause"), [((None, None), "are not known"), ((0, 45), "not at right angles")])
def test_a_pair_that_cannot_be_turned(azimuths, cause):
    pair = [motion([1, 2], name=name, recording="a", azimuth=each) for name, each in zip("12", azimuths, strict=True)]
    with pytest.raises(FieldError, match=cause):
        after({"rotate": {"azimuth": "0 deg"}}, *pair)


def shock(name, north, east, **keys):
    ways = {"N": (north, 0), "E": (east, 90)}
    return [motion(ways[way][0], name=name + way, recording=name, azimuth=ways[way][1], **keys) for way in ways]


def test_a_chain_lines_up_the_components_and_leaves_other_recordings():
    chain = {"sequences": {"both": ["main", {"recording": "later", "factor": 2}]}, "gap": "0.02 s"}
    found = after({"chain": chain}, *shock("main", [1, 2, 3], [4, 5]), *shock("later", [6], [7])[::-1], motion([8]))
    assert [(each.recording, each.samples.tolist()) for each in found] == [
        ("both", [1, 2, 3, 0, 0, 12]),
        ("both", [4, 5, 0, 0, 0, 14]),
        ("test", [8]),
    ]


@pytest.mark.parametrize(
    ("later", "cause"),
    [
        (shock("latter", [1], [2]), "Did you mean 'latter'"),
        (shock("later", [1], [2])[:1], "do not have the same components"),
        (shock("later", [1], [2], step=0.02), "differ in their time steps"),
        ([motion([1], name=str(each), recording="later", azimuth=each) for each in (30, 120)], "point different ways"),
    ],
)
def test_shocks_that_make_no_chain(later, cause):
    with pytest.raises(FieldError, match=cause):
        after({"chain": {"sequences": {"both": ["main", "later"]}}}, *shock("main", [1], [2]), *later)
