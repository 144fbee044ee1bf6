"""Spectral matching: first in the frequency domain, then by adding wavelets at the times of the oscillators' peaks.

A wavelet is its oscillator's impulse response reversed in time, as in Lilhanand and Tseng (1988, 9WCEE). Every
correction is the second difference of a displacement that is zero at both ends, so it adds no baseline drift.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy
from scipy import fft

from quakesweep.arrays import Floats
from quakesweep.codes.base import Spectrum
from quakesweep.motions import oscillators
from quakesweep.motions.motion import Motion
from quakesweep.motions.processing import second_difference
from quakesweep.motions.spectra import spectral_acceleration

_PERIODS_PER_DECADE = 450
_WAVELET_STRIDE = 3  # wavelets are added at one in this many of the periods that are checked
_FREQUENCY_ITERATIONS = 6
_MAX_WAVELET_ITERATIONS = 25
_TOLERANCE_FRACTION = 0.75  # the iterations stop when the misfit is this fraction of the tolerance
_TAPER_RATIO = 1.5  # the ratio of periods, outside the band, over which the gain returns to one
_MAX_PEAKS = 4  # the most peaks of one oscillator that one iteration adjusts
_DECAY_CYCLES = 0.7  # divided by the damping ratio, the cycles in which an impulse response decays to 1 %
_CYCLES_AFTER = 3  # the cycles that a wavelet lasts after its peak
_REGULARISATION = (0.02, 0.1, 0.5, 2.5)  # penalties on the wavelets' amplitudes; each iteration keeps the best


class _Peak(NamedTuple):
    """A peak in the displacement history of one oscillator, in s and m."""

    period: float
    time: float
    displacement: float
    target: float  # the magnitude of the displacement that the target spectrum requires


def match_spectrum(
    motion: Motion, target: Spectrum, band: tuple[float, float], tolerance: float
) -> tuple[Floats, float]:
    """Return the matched samples in m/s2, and their largest relative misfit to the target over `band` (in s).

    The motion must already be scaled to about the level of the target. The misfit may exceed `tolerance`.
    """
    steps = max(1, round(_PERIODS_PER_DECADE / _WAVELET_STRIDE * np.log10(band[1] / band[0])))
    checked = np.geomspace(*band, _WAVELET_STRIDE * steps + 1)
    periods, target_sa, damping = checked[::_WAVELET_STRIDE], target.accelerations(checked), target.damping

    def misfits(trial: Motion) -> Floats:
        return np.abs(spectral_acceleration(trial, checked, damping) / target_sa - 1)

    for _ in range(_FREQUENCY_ITERATIONS):
        gains = target_sa[::_WAVELET_STRIDE] / spectral_acceleration(motion, periods, damping)
        motion = _apply_gains(motion, periods, gains)
    best = motion.samples, float(misfits(motion).max())  # the best samples so far, and their largest misfit
    for _ in range(_MAX_WAVELET_ITERATIONS):
        if best[1] <= _TOLERANCE_FRACTION * tolerance:
            break
        target_sd = target_sa[::_WAVELET_STRIDE] * (periods / (2 * np.pi)) ** 2
        peaks = [peak for pair in zip(periods, target_sd, strict=True) for peak in _find_peaks(motion, *pair, damping)]
        trials = ((trial, misfits(trial)) for trial in _add_wavelets(motion, peaks, damping))
        motion, errors = min(trials, key=lambda result: np.linalg.norm(result[1], 4))
        best = min(best, (motion.samples, float(errors.max())), key=lambda result: result[1])
    return best


def _apply_gains(motion: Motion, periods: Floats, gains: Floats) -> Motion:
    """Multiply the motion's Fourier amplitudes by gains that are interpolated between the periods."""
    length = len(motion.samples)
    size = fft.next_fast_len(2 * length)
    frequencies = fft.rfftfreq(size, motion.step)[1:]
    log_periods = np.log([periods[0] / _TAPER_RATIO, *periods, periods[-1] * _TAPER_RATIO])
    extra_gain = np.interp(-np.log(frequencies), log_periods, np.pad(gains - 1, 1))
    # Dividing by -(2 sin(pi f dt))^2 inverts a second difference, so `added` is the correction summed twice.
    summed_twice = np.append(0, -extra_gain / (2 * np.sin(np.pi * frequencies * motion.step)) ** 2)
    added = fft.irfft(summed_twice * fft.rfft(motion.samples, size), size)[:length]
    return replace(motion, samples=motion.samples + second_difference(added, periods[-1] / motion.step))


def _find_peaks(motion: Motion, period: float, target: float, damping: float) -> list[_Peak]:
    """Return an oscillator's highest peak, and the next highest that also exceed the `target` displacement."""
    history, step = oscillators.displacement_history(motion.samples, motion.step, period, damping)
    magnitude = np.abs(np.append(history, 0))
    indices, _ = scipy.signal.find_peaks(magnitude, height=min(target, magnitude.max()))
    highest = indices[np.argsort(-magnitude[indices])][:_MAX_PEAKS]
    return [_Peak(period, index * step, history[index], target) for index in highest]


def _add_wavelets(motion: Motion, peaks: Sequence[_Peak], damping: float) -> Iterator[Motion]:
    """Yield the motion with a wavelet added to bring each peak to its target, once for each regularisation."""
    times, root = motion.step * np.arange(len(motion.samples)), np.sqrt(1 - damping**2)
    responses, wavelets = np.zeros((2, len(peaks), len(times)), dtype=np.float32)
    for response, wavelet, (period, time, _, target) in zip(responses, wavelets, peaks, strict=True):
        near = slice(*np.searchsorted(times, (time - period * _DECAY_CYCLES / damping, time + period * _CYCLES_AFTER)))
        # `before` is the time that remains until the peak, in s. It is negative after the peak.
        omega, before = 2 * np.pi / period, time - times[near]
        shape = np.exp(-damping * omega * np.abs(before)) * np.sin(omega * root * before)
        response[near] = np.where(before > 0, -motion.step * shape / (omega * root * target), 0)
        wavelet[near] = second_difference(shape * np.exp(-(np.minimum(before / period, 0) ** 2)), period / motion.step)
    effects = (responses @ wavelets.T).astype(float)  # the effect of each wavelet (column) on each peak (row)
    diagonal = np.diag(np.diag(effects))
    # How far each peak is beyond its target, as a signed fraction of that target.
    excess = [peak.displacement / peak.target - np.sign(peak.displacement) for peak in peaks]
    for penalty in _REGULARISATION:
        amplitudes = np.linalg.solve(effects + penalty * diagonal, excess)
        yield replace(motion, samples=motion.samples - amplitudes.astype(np.float32) @ wavelets)
