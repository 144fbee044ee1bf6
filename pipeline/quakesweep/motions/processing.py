"""Signal processing of one component. Components of one recording stay in step if they get the same arguments."""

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
_MIN_SAMPLES = 10  # samples
_PAD_FACTOR = 1.5  # times the order over the corner frequency: twice what Boore (2005, BSSA 95) puts at each end
_PASSBAND = 0.8  # of the lower Nyquist frequency, from which resampling fades to nothing at that frequency
_STOPBAND_DB = 80  # dB
_MAX_DENOMINATOR = 2000


def remove_baseline(motion: Motion, order: int) -> Motion:
    """Less the polynomial whose integral best fits the velocity."""
    basis = legendre.legvander(np.linspace(-1, 1, len(motion.samples)), order).T
    velocities = np.transpose([velocity(replace(motion, samples=each)) for each in basis])
    baseline = np.linalg.lstsq(velocities, velocity(motion))[0] @ basis
    return motion.with_samples(motion.samples - baseline, f"baseline of order {order} removed")


def butterworth_filter(motion: Motion, low: float | None, high: float | None, order: int) -> Motion:
    """Butterworth, forwards and then backwards, so with no shift of phase and half the amplitude at a corner.

    A high-pass filter spreads the motion both ways in time, and cutting that off would bring the drift back. So
    one period of its corner is kept at each end, over which the displacement fades to nothing.
    """
    nyquist, corners = 0.5 / motion.step, {"highpass": low, "lowpass": high}
    if low and low >= nyquist:
        raise FieldError(f"{motion.name} holds nothing above {nyquist:g} Hz. Lower this", "low")
    if high and high >= nyquist:
        corners["lowpass"] = None
    used = {kind: corner for kind, corner in corners.items() if corner}
    if not used:
        return motion.with_samples(motion.samples, f"not filtered, as it holds nothing above {nyquist:g} Hz")
    sections = np.vstack(
        [scipy.signal.butter(order, at, kind, fs=2 * nyquist, output="sos") for kind, at in used.items()]
    )
    pad, kept = (
        sample_count(_PAD_FACTOR * order / min(used.values()), motion.step),
        sample_count(1 / low, motion.step) if low else 0,
    )
    padded = np.pad(motion.samples - (motion.samples.mean() if low else 0), pad)
    whole = replace(motion, samples=scipy.signal.sosfilt(sections, scipy.signal.sosfilt(sections, padded)[::-1])[::-1])
    samples = (
        whole.samples[pad : len(padded) - pad]
        if not low
        else _taper_displacement(whole, pad - kept, len(padded) - pad + kept, kept)
    )
    described = " and ".join(f"{kind.replace('pass', '-pass')} at {corner:g} Hz" for kind, corner in used.items())
    return motion.with_samples(samples, f"filtered {described}, order {order} each way")


def _taper_displacement(motion: Motion, start: int, end: int, length: int) -> Floats:
    """The accelerations of a stretch whose displacement is multiplied by a window: (w d)'' = w a + 2 w' v + w'' d."""
    shape = _taper_window(end - start, length)
    slope = np.gradient(shape, motion.step)
    a, v, d = (each[start:end] for each in (motion.samples, velocity(motion), displacement(motion)))
    return _bring_to_rest(replace(motion, samples=shape * a + 2 * slope * v + np.gradient(slope, motion.step) * d))


def trim(motion: Motion, times: tuple[float, float, float, float]) -> Motion:
    """Faded in from the first time to the second, and out from the third to the fourth, as far as it reaches."""
    length = max(len(motion.samples), round(times[1] / motion.step) + 2)  # a short component may end before the start
    start, full, fading, end = (min(round(time / motion.step), length - 1) for time in times)
    whole, kept = replace(motion, samples=np.pad(motion.samples, (0, length - len(motion.samples)))), end + 1 - start
    shape = _ramp(kept, full - start) * _ramp(kept, end - fading)[::-1]
    samples = shape * whole.samples[start : end + 1]
    if kept > _MIN_SAMPLES and ends_at_rest(motion):  # fading its velocity, and not its acceleration alone, keeps it so
        samples += np.gradient(shape, motion.step) * velocity(whole)[start : end + 1]
        samples = _bring_to_rest(replace(motion, samples=samples))
    return motion.with_samples(samples, f"trimmed to {start * motion.step:.4g} to {end * motion.step:.4g} s")


def _bring_to_rest(motion: Motion) -> Floats:
    """Less the half and the whole sine wave, each as long as the motion, that bring it to rest where it began."""
    waves = np.sin(np.outer((1, 2), np.linspace(0, np.pi, len(motion.samples))))
    ends = [(velocity(each)[-1], displacement(each)[-1]) for each in (replace(motion, samples=wave) for wave in waves)]
    sizes = np.linalg.lstsq(np.transpose(ends), (velocity(motion)[-1], displacement(motion)[-1]))[0]
    return np.asarray(motion.samples - sizes @ waves)


def second_difference(displacement: Floats, fade: float) -> Floats:
    """Of a displacement that is first faded in and out over this many samples, so that it leaves no drift."""
    inner = displacement[2:-2]
    return np.diff(np.pad(inner * _taper_window(len(inner), min(round(fade), len(inner) // 2)), 3), 2)[
        : len(displacement)
    ]


def _taper_window(length: int, fade: int) -> Floats:
    return _ramp(length, fade) * _ramp(length, fade)[::-1]


def _ramp(length: int, fade: int) -> Floats:
    """From zero to one in `fade` samples, with no slope and no curvature at either end."""
    share = np.arange(length) / fade if fade else np.ones(length)
    return np.asarray(np.where(share < 1, share - np.sin(2 * np.pi * share) / (2 * np.pi), 1))


def resample(motion: Motion, step: float) -> Motion:
    """Through a Kaiser-windowed sinc filter that stops all that the coarser of the two steps cannot hold."""
    ratio = Fraction(motion.step / step).limit_denominator(_MAX_DENOMINATOR)
    if ratio == 1:
        return replace(motion, step=step)
    sample_count(len(motion.samples) * motion.step, step)
    nyquist = 1 / max(ratio.numerator, ratio.denominator)  # as a share of that of the rate in between
    length, beta = scipy.signal.kaiserord(_STOPBAND_DB, (1 - _PASSBAND) * nyquist)
    taps = scipy.signal.firwin(length | 1, (1 + _PASSBAND) / 2 * nyquist, window=("kaiser", beta))
    samples = scipy.signal.resample_poly(motion.samples, ratio.numerator, ratio.denominator, window=taps)
    result = replace(motion.with_samples(samples, f"resampled from {motion.step:g} to {step:g} s"), step=step)
    return replace(result, samples=_bring_to_rest(result)) if ends_at_rest(motion) else result


def zero_pad(motion: Motion, before: float, after: float) -> Motion:
    samples = np.pad(motion.samples, (sample_count(before, motion.step), sample_count(after, motion.step)))
    return motion.with_samples(samples, f"padded with {before:g} s before and {after:g} s after")


def sample_count(duration: float, step: float) -> int:
    if duration / step > _MAX_SAMPLES:
        raise FieldError(f"it would make a motion of more than {_MAX_SAMPLES:,} samples. Check its numbers and units")
    return round(duration / step)
