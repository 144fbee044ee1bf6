import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from quakesweep.errors import FieldError, InputError
from quakesweep.motions.intensity import AverageSa, Sa, TimeDomainMeasure
from quakesweep.motions.p695 import load_set
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.spectra import spectral_displacement
from support import motion, shaking

G = 9.80665
SAMPLES = [0.1, -0.25, 0.3, -0.05]
AT2 = """PEER NGA STRONG MOTION DATABASE RECORD
Synthetic, 01/01/2000, Test bench, 90
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=    4, DT=   .0200 SEC
   .1000000E+00  -.2500000E+00   .3000000E+00
  -.5000000E-01
"""


def load(tmp_path, text, encoding="utf-8", **keys):
    (tmp_path / "a record.txt").write_bytes(text.encode(encoding))
    return RecordFile(path="a record.txt", **keys).load(tmp_path)[0]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (AT2, {}),
        (AT2.replace("\n", "\r\n"), {"encoding": "utf-16"}),
        (AT2.replace("NPTS=    4, DT=   .0200 SEC", "   4   0.0200   NPTS, DT"), {}),
        (AT2.replace("00  -", "00-") + "*** End Data ***\n", {}),
    ],
)
def test_every_way_of_writing_a_record_gives_the_same_motion(tmp_path, text, keys):
    found = load(tmp_path, text, **keys)
    np.testing.assert_allclose(found.samples / G, SAMPLES)
    assert (found.name, found.step) == ("a record", 0.02)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (AT2, {"units": "cm/s2"}, "says that it is in g"),
        (AT2, {"dt": "0.01 s"}, "has a step of 0.02 s"),
        (AT2.replace("4,", "9,"), {}, "line 4: the header promises 9 samples"),
        (AT2.replace("ACCELERATION", "VELOCITY"), {}, "velocity history"),
        (AT2.replace(".3000000E+00", "NaN"), {}, "line 5: 'NaN' is not a finite"),
        (AT2.removesuffix("E-01\n"), {}, "line 6: the last number"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, keys, cause):
    with pytest.raises((InputError, FieldError), match=cause):
        load(tmp_path, text, **keys)


def test_peer_components_of_one_station_are_one_recording(tmp_path):
    first, second = load(tmp_path, AT2), load(tmp_path, AT2.replace(", 90", ", 180"))
    assert first.recording == second.recording != load(tmp_path, AT2.replace("bench", "pit")).recording


@pytest.mark.parametrize(("name", "pairs"), [("far-field", 22), ("near-field", 28), ("near-field-pulse", 14)])
def test_the_p695_sets_come_in_pairs(name, pairs):
    motions = load_set(f"fema-p695-{name}")
    assert len({each.name for each in motions}) == 2 * pairs
    assert len({each.recording for each in motions}) == pairs


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_sudden_load_overshoots_by_the_closed_form(damping):
    overshoot = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    found = Sa(period="1 s", damping=damping).compute(motion([G] * 2000))
    assert found == pytest.approx(overshoot, rel=1e-3)


def test_the_peak_may_come_after_the_record_ends():
    impulse = motion([0, 1, 0])
    assert spectral_displacement(impulse, np.array([4.0]), 0.0) == pytest.approx(0.01 * 4 / (2 * np.pi), rel=1e-3)


@settings(max_examples=8)
@given(st.integers(0, 100), st.sampled_from([0.05, 0.3, 2.0]))
def test_spectra_match_scipy(seed, period):
    samples, omega = np.append(shaking(seed, 2, 0.02), np.zeros(100)), 2 * np.pi / period
    times = np.arange(0, 3.98, 0.0005)
    ground = np.interp(times, 0.02 * np.arange(len(samples)), samples)
    expected = np.abs(signal.lsim(([1], [1, 0.1 * omega, omega**2]), ground, times)[1]).max()
    assert spectral_displacement(motion(samples, 0.02), np.array([period]), 0.05) == pytest.approx(expected, rel=1e-3)


def test_pgv_of_a_sine_cycle():
    cycle = motion(3 * np.sin(np.linspace(0, 2 * np.pi, 1001)), 0.001)
    assert TimeDomainMeasure(kind="pgv").compute(cycle) == pytest.approx(3 / np.pi, rel=1e-4)


def test_average_sa_of_an_impulse_is_its_sa_at_the_middle_of_the_band():
    """Undamped, Sa is the impulse times the circular frequency."""
    found = AverageSa(periods=("1 s", "4 s"), damping=0).compute(motion([0, G, 0]))
    assert found == pytest.approx(0.01 * 2 * np.pi / 2, rel=1e-3)
