"""Spectral matching: first in frequency, then by wavelets at the times of the oscillators' peaks.

A wavelet is its oscillator's impulse response run backwards, as in Lilhanand and Tseng (1988, 9WCEE). Whatever is
added is the second difference of a displacement that is zero at both ends, so it adds no drift.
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
_WAVELET_STRIDE = 3  # one in this many of the periods that are checked gets wavelets
_FREQUENCY_ITERATIONS = 6
_MAX_WAVELET_ITERATIONS = 25
_TOLERANCE_FRACTION = 0.75  # of the tolerance
_TAPER_RATIO = 1.5  # in period, over which the gain returns to one
_MAX_PEAKS = 4  # of one oscillator, in one round
_DECAY_CYCLES = 0.7  # periods, over the damping ratio: by then an impulse response has died to 1 %
_CYCLES_AFTER = 3  # that a wavelet lasts beyond its crest
_REGULARISATION = (0.02, 0.1, 0.5, 2.5)  # on the wavelets' sizes. Each round keeps the one that does best.


class _Peak(NamedTuple):
    period: float
    time: float
    displacement: float
    target: float  # its size


def match_spectrum(
    motion: Motion, target: Spectrum, band: tuple[float, float], tolerance: float
) -> tuple[Floats, float]:
    """The new samples of a motion that is already about the target's size, and their largest relative misfit."""
    steps = max(1, round(_PERIODS_PER_DECADE / _WAVELET_STRIDE * np.log10(band[1] / band[0])))
    checked = np.geomspace(*band, _WAVELET_STRIDE * steps + 1)
    periods, wanted, damping = checked[::_WAVELET_STRIDE], target.accelerations(checked), target.damping

    def misfits(trial: Motion) -> Floats:
        return np.abs(spectral_acceleration(trial, checked, damping) / wanted - 1)

    for _ in range(_FREQUENCY_ITERATIONS):
        motion = _apply_gains(
            motion, periods, wanted[::_WAVELET_STRIDE] / spectral_acceleration(motion, periods, damping)
        )
    best = motion.samples, float(misfits(motion).max())
    for _ in range(_MAX_WAVELET_ITERATIONS):
        if best[1] <= _TOLERANCE_FRACTION * tolerance:
            break
        sizes = wanted[::_WAVELET_STRIDE] * (periods / (2 * np.pi)) ** 2
        crests = [crest for each in zip(periods, sizes, strict=True) for crest in _find_peaks(motion, *each, damping)]
        trials = ((trial, misfits(trial)) for trial in _add_wavelets(motion, crests, damping))
        motion, left = min(trials, key=lambda each: np.linalg.norm(each[1], 4))
        best = min(best, (motion.samples, float(left.max())), key=lambda each: each[1])
    return best


def _apply_gains(motion: Motion, periods: Floats, gains: Floats) -> Motion:
    length = len(motion.samples)
    size = fft.next_fast_len(2 * length)
    frequencies = fft.rfftfreq(size, motion.step)[1:]
    known = np.log([periods[0] / _TAPER_RATIO, *periods, periods[-1] * _TAPER_RATIO])
    more = np.interp(-np.log(frequencies), known, np.pad(gains - 1, 1))
    summed_twice = np.append(0, -more / (2 * np.sin(np.pi * frequencies * motion.step)) ** 2)
    added = fft.irfft(summed_twice * fft.rfft(motion.samples, size), size)[:length]
    return replace(motion, samples=motion.samples + second_difference(added, periods[-1] / motion.step))


def _find_peaks(motion: Motion, period: float, wanted: float, damping: float) -> list[_Peak]:
    """The highest, and those that must come down with it."""
    history, step = oscillators.displacement_history(motion.samples, motion.step, period, damping)
    size = np.abs(np.append(history, 0))
    places, _ = scipy.signal.find_peaks(size, height=min(wanted, size.max()))
    return [
        _Peak(period, each * step, history[each], wanted) for each in places[np.argsort(-size[places])][:_MAX_PEAKS]
    ]


def _add_wavelets(motion: Motion, crests: Sequence[_Peak], damping: float) -> Iterator[Motion]:
    times, root = motion.step * np.arange(len(motion.samples)), np.sqrt(1 - damping**2)
    responses, wavelets = np.zeros((2, len(crests), len(times)), dtype=np.float32)
    for response, wavelet, (period, time, _, wanted) in zip(responses, wavelets, crests, strict=True):
        near = slice(*np.searchsorted(times, (time - period * _DECAY_CYCLES / damping, time + period * _CYCLES_AFTER)))
        omega, before = 2 * np.pi / period, time - times[near]
        shape = np.exp(-damping * omega * np.abs(before)) * np.sin(omega * root * before)
        response[near] = np.where(before > 0, -motion.step * shape / (omega * root * wanted), 0)
        wavelet[near] = second_difference(shape * np.exp(-(np.minimum(before / period, 0) ** 2)), period / motion.step)
    effects = (responses @ wavelets.T).astype(float)  # of each wavelet, a column, on each crest
    own = np.diag(np.diag(effects))
    excess = [crest.displacement / crest.target - np.sign(crest.displacement) for crest in crests]
    for restraint in _REGULARISATION:
        sizes = np.linalg.solve(effects + restraint * own, excess)
        yield replace(motion, samples=motion.samples - sizes.astype(np.float32) @ wavelets)
