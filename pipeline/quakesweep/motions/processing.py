"""Signal processing of one component. A recording's components stay synchronised if they get the same arguments."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import scipy
from numpy.polynomial import legendre

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.motions.measures import displacement, ends_at_rest, velocity
from quakesweep.motions.motion import Motion

_MAX_SAMPLES = 5_000_000
_MIN_SAMPLES = 10  # a trimmed motion needs more samples than this for its final velocity to be corrected
# The pad at each end, in s, is this factor times the order over the corner frequency. That is twice the pad of
# Boore (2005, BSSA 95).
_PAD_FACTOR = 1.5
# The resampling filter starts to fall at this fraction of the lower Nyquist frequency, and reaches zero at that
# frequency.
_PASSBAND = 0.8
_STOPBAND_DB = 80
_MAX_DENOMINATOR = 2000


def remove_baseline(motion: Motion, order: int) -> Motion:
    """Subtract from the accelerations the polynomial whose integral best fits the velocity, by least squares."""
    basis = legendre.legvander(np.linspace(-1, 1, len(motion.samples)), order).T
    velocities = np.transpose([velocity(replace(motion, samples=term)) for term in basis])
    baseline = np.linalg.lstsq(velocities, velocity(motion))[0] @ basis
    return motion.with_samples(motion.samples - baseline, f"baseline of order {order} removed")


def butterworth_filter(motion: Motion, low: float | None, high: float | None, order: int) -> Motion:
    """Apply a Butterworth filter forwards and backwards. `low` and `high` are its corner frequencies in Hz.

    The two passes give no phase shift, and half the amplitude at a corner. A high-pass filter spreads the motion both
    ways in time, and cutting that off would bring the drift back. So one period of the low corner is kept at each end,
    over which the displacement is tapered to zero.
    """
    nyquist, corners = 0.5 / motion.step, {"highpass": low, "lowpass": high}
    if low and low >= nyquist:
        raise FieldError(f"{motion.name} holds nothing above {nyquist:g} Hz. Lower this", "low")
    if high and high >= nyquist:
        corners["lowpass"] = None
    used = {kind: corner for kind, corner in corners.items() if corner}
    if not used:
        return motion.with_samples(motion.samples, f"not filtered, as it holds nothing above {nyquist:g} Hz")
    filters = [scipy.signal.butter(order, hz, kind, fs=2 * nyquist, output="sos") for kind, hz in used.items()]
    sections = np.vstack(filters)
    pad = sample_count(_PAD_FACTOR * order / min(used.values()), motion.step)
    kept = sample_count(1 / low, motion.step) if low else 0
    padded = np.pad(motion.samples - (motion.samples.mean() if low else 0), pad)
    whole = replace(motion, samples=scipy.signal.sosfilt(sections, scipy.signal.sosfilt(sections, padded)[::-1])[::-1])
    end = len(padded) - pad
    samples = _taper_displacement(whole, pad - kept, end + kept, kept) if low else whole.samples[pad:end]
    described = " and ".join(f"{kind.replace('pass', '-pass')} at {corner:g} Hz" for kind, corner in used.items())
    return motion.with_samples(samples, f"filtered {described}, order {order} each way")


def _taper_displacement(motion: Motion, start: int, end: int, length: int) -> Floats:
    """Return the accelerations between two sample indices, after tapering the displacement to zero at both ends.

    Each taper lasts `length` samples. With w the window, the new acceleration is (w d)'' = w a + 2 w' v + w'' d.
    """
    window = _taper_window(end - start, length)
    slope = np.gradient(window, motion.step)
    a, v, d = (series[start:end] for series in (motion.samples, velocity(motion), displacement(motion)))
    return _bring_to_rest(replace(motion, samples=window * a + 2 * slope * v + np.gradient(slope, motion.step) * d))


def trim(motion: Motion, times: tuple[float, float, float, float]) -> Motion:
    """Keep the motion from the first of four times, in s, to the last, or to its end if that comes earlier.

    The taper rises from the first time to the second, and falls from the third to the fourth.
    """
    length = max(len(motion.samples), round(times[1] / motion.step) + 2)  # a short component may end before the start
    start, full, fading, end = (min(round(time / motion.step), length - 1) for time in times)
    whole, kept = replace(motion, samples=np.pad(motion.samples, (0, length - len(motion.samples)))), end + 1 - start
    window = _ramp(kept, full - start) * _ramp(kept, end - fading)[::-1]
    samples = window * whole.samples[start : end + 1]
    # Tapering the velocity, and not only the acceleration, keeps the final velocity at zero.
    if kept > _MIN_SAMPLES and ends_at_rest(motion):
        samples += np.gradient(window, motion.step) * velocity(whole)[start : end + 1]
        samples = _bring_to_rest(replace(motion, samples=samples))
    return motion.with_samples(samples, f"trimmed to {start * motion.step:.4g} to {end * motion.step:.4g} s")


def _bring_to_rest(motion: Motion) -> Floats:
    """Return accelerations whose final velocity and displacement are zero.

    A half sine wave and a whole one, each as long as the motion, are subtracted with the amplitudes that achieve that.
    """
    waves = np.sin(np.outer((1, 2), np.linspace(0, np.pi, len(motion.samples))))
    ends = [(velocity(each)[-1], displacement(each)[-1]) for each in (replace(motion, samples=wave) for wave in waves)]
    amplitudes = np.linalg.lstsq(np.transpose(ends), (velocity(motion)[-1], displacement(motion)[-1]))[0]
    return np.asarray(motion.samples - amplitudes @ waves)


def second_difference(displacement: Floats, fade: float) -> Floats:
    """Return the second difference of a displacement, tapered over `fade` samples at each end to leave no drift."""
    inner = displacement[2:-2]
    tapered = inner * _taper_window(len(inner), min(round(fade), len(inner) // 2))
    return np.diff(np.pad(tapered, 3), 2)[: len(displacement)]


def _taper_window(length: int, fade: int) -> Floats:
    """Return a window that rises from zero over its first `fade` samples, and falls to zero over its last."""
    return _ramp(length, fade) * _ramp(length, fade)[::-1]


def _ramp(length: int, fade: int) -> Floats:
    """Return a window that rises from 0 to 1 in `fade` samples, with no slope or curvature at either end."""
    x = np.arange(length) / fade if fade else np.ones(length)
    return np.asarray(np.where(x < 1, x - np.sin(2 * np.pi * x) / (2 * np.pi), 1))


def resample(motion: Motion, step: float) -> Motion:
    """Resample to a new time step in s. A Kaiser-windowed sinc filter removes what the coarser step cannot hold."""
    ratio = Fraction(motion.step / step).limit_denominator(_MAX_DENOMINATOR)
    if ratio == 1:
        return replace(motion, step=step)
    sample_count(len(motion.samples) * motion.step, step)  # raises an error if the result would be too long
    nyquist = 1 / max(ratio.numerator, ratio.denominator)  # as a fraction of that of the upsampled signal
    length, beta = scipy.signal.kaiserord(_STOPBAND_DB, (1 - _PASSBAND) * nyquist)
    # `| 1` makes the length odd.
    taps = scipy.signal.firwin(length | 1, (1 + _PASSBAND) / 2 * nyquist, window=("kaiser", beta))
    samples = scipy.signal.resample_poly(motion.samples, ratio.numerator, ratio.denominator, window=taps)
    result = replace(motion.with_samples(samples, f"resampled from {motion.step:g} to {step:g} s"), step=step)
    return replace(result, samples=_bring_to_rest(result)) if ends_at_rest(motion) else result


def zero_pad(motion: Motion, before: float, after: float) -> Motion:
    """Add zeros for `before` seconds at the start, and for `after` seconds at the end."""
    samples = np.pad(motion.samples, (sample_count(before, motion.step), sample_count(after, motion.step)))
    return motion.with_samples(samples, f"padded with {before:g} s before and {after:g} s after")


def sample_count(duration: float, step: float) -> int:
    """Return the number of time steps in a duration, or raise FieldError if there are too many."""
    if duration / step > _MAX_SAMPLES:
        raise FieldError(f"it would make a motion of more than {_MAX_SAMPLES:,} samples. Check its numbers and units")
    return round(duration / step)
