"""Code spectra against published examples and values worked from their formulas.

docs/reference/spectra.md lists the publications. Tolerances are half of the last digit that is given.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from quakesweep.codes import SUITE_RULES, AnySpectrum

G = 9.80665
SPECTRA = TypeAdapter(AnySpectrum)
OF_1972 = {"kind": "nch433_1972", "soil": "soft"}
NCH433 = {"kind": "nch433", "zone": 3, "soil": "D"}
NCH2745 = {"kind": "nch2745", "zone": 3, "soil": "III"}
NCH2369 = {"kind": "nch2369", "zone": 3, "soil": "B"}
NCH3411 = {"kind": "nch3411", "zone": 3, "soil": "D", "site": {"a": "0.5 g"}}
E030 = {"kind": "e030", "zone": 4, "soil": "S1"}
E031 = E030 | {"kind": "e031"}
OF_2025 = NCH2369 | {"edition": 2025}
ASCE7 = {"kind": "asce7", "sds": "1 g", "sd1": "0.6 g", "tl": "8 s"}
EUROCODE8 = {"kind": "eurocode8", "type": 1, "agr": "0.2 g", "soil": "C"}
ELASTIC = [NCH433, NCH2745, NCH2369, NCH3411, E030, ASCE7, EUROCODE8]
FILTER_PRESS = NCH2369 | {"importance": 1.2, "r": 3, "damping": "3 %"}
ROJO_PERIODS = [0, 0.1, 0.2, 0.263, 0.328, 0.5, 1, 2]
MAXIMUM = {"level": "maximum"}


def spectrum(keys):
    return SPECTRA.validate_python(keys)


def in_g(keys, *periods):
    return spectrum(keys).accelerations(np.array(periods, dtype=float)) / G


@pytest.mark.parametrize(
    ("keys", "periods", "expected"),
    [
        # Worked from the parameters of Marambio, Muñoz, Rubio, Rojo and Chumpitaz.
        (OF_1972 | {"importance": 1.2, "k2": 0.8}, [0, 0.9, 1.8], [0.096, 0.096, 0.077]),
        (NCH433, [0, 0.37, 0.5, 0.75, 0.99, 2], [0.480, 1.380, 1.481, 1.320, 1.009, 0.313]),
        (NCH433 | {"importance": 1.2}, [1.14], [1.001]),
        (NCH433, [0.71], [1.366]),
        (NCH2745, [3.4], [0.144]),
        (NCH2745 | {"damping": "19 %"}, [3.4], [0.076]),
        (NCH2369, ROJO_PERIODS, [0.560, 0.959, 1.448, 1.554, 1.503, 1.113, 0.470, 0.178]),
        (FILTER_PRESS, ROJO_PERIODS, [0.192, 0.329, 0.497, 0.534, 0.516, 0.382, 0.161, 0.061]),
        (NCH3411, [0, 0.03, (0.03 * 0.375) ** 0.5, 0.375, 0.6], [0.625, 0.625, 1.082, 1.874, 1.874]),
        (E030, [0, 0.04, 0.08, 0.4, 2.839], [1.125, 1.125, 1.125, 1.125, 0.140]),
        (E030 | MAXIMUM, [0.2], [1.6875]),
        # Medina's published spreadsheet.
        (NCH433 | {"r0": 11, "t_star": "0.184949 s"}, [0, 0.1, 0.2, 0.96, 1], [0.159, 0.254, 0.344, 0.348, 0.331]),
        # Worked from the formulas, on every branch.
        (NCH2745 | {"zone": 1, "soil": "II", "r": 2}, [0.02, 0.115, 0.3, 1, 4], [0.154, 0.287, 0.421, 0.226, 0.028]),
        (E030 | {"zone": 2, "soil": "S3", "importance": 1.5, "r": 6}, [0, 1.25, 2], [0.219, 0.175, 0.0875]),
        (E031, [0, 0.04, 0.2, 1, 3], [0.675, 1.181, 1.6875, 0.675, 0.1875]),
        (E031 | {"damping": "15 %"}, [1], [0.5]),
        (NCH2369 | {"soil": "A"}, [0, 0.15, 0.3], [0.504, 1.386, 0.964]),
        (NCH2369 | {"soil": "C"}, [0, 0.4, 0.8], [0.588, 1.617, 0.897]),
        (NCH2369 | {"soil": "D"}, [0, 0.75, 1.5], [0.672, 1.848, 0.747]),
        (OF_2025 | {"soil": "D", "zone": 1}, [0, 0.6, 2.4], [0.28, 0.63, 0.127]),
        (OF_2025 | {"soil": "E", "zone": 2, "r": 1, "importance": 1.2}, [0, 1.2, 2.4], [0.504, 1.008, 0.4705]),
        (ASCE7, [0, 0.06, 0.12, 0.6, 2, 10], [0.4, 0.7, 1, 1, 0.3, 0.048]),
        (ASCE7 | {"r": 8, "importance": 1.5}, [0.3, 2], [0.1875, 0.056]),
        (EUROCODE8, [0, 0.1, 0.2, 0.6, 1.5, 3], [0.23, 0.4025, 0.575, 0.575, 0.23, 0.077]),
        (EUROCODE8 | {"type": 2, "importance": 1.2}, [0.05, 0.2, 0.5, 2], [0.63, 0.9, 0.45, 0.0675]),
        (EUROCODE8 | {"damping": "10 %"}, [0, 0.4], [0.23, 0.469]),
        (EUROCODE8 | {"damping": "40 %"}, [0.4], [0.316]),
        (EUROCODE8 | {"q": 4}, [0, 0.4, 1.5, 3], [0.153, 0.144, 0.0575, 0.04]),
        (EUROCODE8 | {"site": {"td": "2.5 s"}}, [0.4, 3], [0.575, 0.096]),
    ],
)
def test_ordinates(keys, periods, expected):
    np.testing.assert_allclose(in_g(keys, *periods), expected, rtol=0, atol=5e-4)


@pytest.mark.parametrize(("r0", "t_star", "printed"), [(5, 0.64, 4.15), (7, 0.71, 5.03), (11, 0.99, 7.00)])
def test_nch433_reduces_as_munoz_rubio_and_marambio_print(r0, t_star, printed):
    """They print T* rounded, so R* must lie between those at the ends of its last digit."""
    ends = [NCH433 | {"r0": r0, "t_star": f"{t_star + rounding} s"} for rounding in (-0.005, 0.005)]
    low, high = (in_g(NCH433, 0.3) / in_g(reduced, 0.3) for reduced in ends)
    assert low <= printed <= high


def test_nch2745_damping_coefficient_as_munoz_prints():
    assert in_g(NCH2745, 3) / in_g(NCH2745 | {"damping": 0.19}, 3) == pytest.approx(1.89, abs=0.005)


def test_nch2369_gives_the_base_shear_of_rojo():
    """Tables II-3 and II-4, along y, where one mode has 88 % of 300.4 tonf. The misprinted eq. II-2 gives 75 tonf."""
    assert 0.88 * 300.4 * in_g(FILTER_PRESS, 0.328) == pytest.approx(134.3, rel=0.03)


@pytest.mark.parametrize(
    ("soil", "peak", "period"),
    [("A", 1.39, 0.15), ("B", 1.56, 0.27), ("C", 1.65, 0.35), ("D", 1.37, 0.41), ("E", 1.26, 0.79)],
)
def test_nch2369_of_2025_peaks_as_published(soil, peak, period):
    """The peaks are those of source 20 in docs/reference/spectra.md. Each is at the standard's T1."""
    periods = np.linspace(0, 2, 2001)
    found = in_g(OF_2025 | {"soil": soil}, *periods)
    assert (found.max(), periods[found.argmax()]) == pytest.approx((peak, period), abs=0.0075)
    assert spectrum(OF_2025 | {"soil": soil}).site.t1 == period


@pytest.mark.parametrize(
    ("period", "printed"), [(0.05, 0.478), (0.1, 0.475), (0.2, 0.488), (0.28, 0.459), (0.35, 0.476)]
)
def test_nch2369_of_2025_reduces_stiff_structures_less(period, printed):
    """The same source tabulates the design spectrum at T*, on soil C with R = 5 and 2 % damping."""
    keys = OF_2025 | {"soil": "C", "r": 5, "t_star": f"{period} s", "damping": "2 %"}
    assert in_g(keys, period) == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize(
    ("keys", "printed"),
    [
        (NCH2745 | {"soil": "I"}, (0.29, 2.51)),
        (NCH2745 | {"soil": "II"}, (0.54, 2.00)),
        (NCH2745, (0.68, 1.58)),
        (NCH3411, (0.68, 1.58)),
    ],
)
def test_newmark_hall_branches_meet_at_the_printed_corners(keys, printed):
    assert spectrum(keys).site.corner_periods == pytest.approx(printed, abs=0.006)


@pytest.mark.parametrize(("keys", "ratio"), [(NCH2745, 1.2), (NCH3411, 1.2), (NCH2369, 1.4), (E030, 1.5), (ASCE7, 1.5)])
def test_the_maximum_earthquake(keys, ratio):
    np.testing.assert_allclose(in_g(keys | MAXIMUM, 0, 0.5, 3) / in_g(keys, 0, 0.5, 3), ratio)


EVERY_SITE = [
    *(OF_1972 | {"soil": soil} for soil in ("rock", "firm", "soft")),
    *(NCH433 | {"zone": zone, "soil": soil} for zone in (1, 2, 3) for soil in "ABCDE"),
    *(NCH2745 | {"zone": zone, "soil": soil} for zone in (1, 2, 3) for soil in ("I", "II", "III")),
    *(E030 | {"zone": zone, "soil": f"S{soil}"} for zone in (1, 2, 3, 4) for soil in range(4)),
    *(EUROCODE8 | {"type": number, "soil": soil} for number in (1, 2) for soil in "ABCDE"),
    *(NCH2369 | {"soil": soil} for soil in "ABCD"),
    *(OF_2025 | {"soil": soil} for soil in "ABCDE"),
    E031,
    NCH3411,
    ASCE7,
]


def test_every_spectrum_is_continuous_with_one_peak():
    for keys in EVERY_SITE:
        steps = np.diff(np.log(in_g(keys, *np.geomspace(1e-3, 4, 4001))))
        assert abs(steps).max() < 0.005, keys  # a fall as 1/T^2 makes steps of 0.0041
        assert (np.diff(np.sign(steps[abs(steps) > 1e-12])) <= 0).all(), keys
        drawn = spectrum(keys)
        assert (drawn.accelerations(drawn.periods) > 0).all(), keys


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from([NCH2745, EUROCODE8]), st.floats(0.02, 0.4), st.floats(0.001, 0.1), st.floats(0, 4))
def test_more_damping_never_raises_a_spectrum(keys, damping, more, period):
    assert in_g(keys | {"damping": damping + more}, period) <= in_g(keys | {"damping": damping}, period)


def test_only_design_forces_are_reduced():
    reduced = [OF_1972, FILTER_PRESS, NCH433 | {"r0": 7, "t_star": "1 s"}, E030 | {"r": 1}, EUROCODE8 | {"q": 2}]
    assert all(spectrum(keys).is_reduced for keys in reduced)
    assert not any(spectrum(keys).is_reduced for keys in ELASTIC)


def test_each_spectrum_has_the_rule_for_its_edition_and_level():
    names = {rule: name for name, rule in SUITE_RULES.items()}
    others = [ASCE7 | MAXIMUM, ASCE7 | {"edition": 2010}, E030 | MAXIMUM]
    found = [names.get(spectrum(keys).rule) for keys in ELASTIC + others]
    assert found == [None, "nch2745", "nch2369", "nch3411", "e030", None, "eurocode8", "asce7-16", "asce7-10", None]
    assert [names.get(spectrum(keys).rule) for keys in (E031, OF_2025)] == ["e031", None]


def test_labels():
    assert spectrum(NCH2745 | {"soil": "II"}).label == "NCh2745 design, zone 3, soil II"
    assert spectrum(FILTER_PRESS).label == "NCh2369 design, zone 3, soil B, importance 1.2, R 3, 3 % damping"
    assert spectrum(NCH3411).label == "NCh3411 design, zone 3, soil D, own site values"
