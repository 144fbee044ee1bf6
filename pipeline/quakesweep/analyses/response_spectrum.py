"""Response-spectrum analysis (Chopra, Dynamics of Structures, sections 13.7 and 13.8).

Every mode is used, and each demand is combined from its own modal values. Gravity's share is left out.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.sparse.linalg import splu

from quakesweep.analyses.base import Analysis, AnalysisResult, ResultVariable, horizontal_axis
from quakesweep.analyses.modal import abbreviate_names, aligned_modes, linear_analysis_notes, periods_and_mass_ratios
from quakesweep.analyses.responses import channel_values, linear_signals, storey_shears
from quakesweep.arrays import Floats
from quakesweep.codes import AnySpectrum
from quakesweep.edp.channels import EdpChannels, edp_channels
from quakesweep.edp.definitions import DEMANDS, Edp
from quakesweep.edp.signals import HistoryLayout
from quakesweep.engines.base import Engine, RunSettings
from quakesweep.errors import FieldError
from quakesweep.io.schema import Number
from quakesweep.structure.linear import modes
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure
from quakesweep.units import GRAVITY

_CLOSE_PERIOD_RATIO = 0.9  # modes with a higher ratio of periods are not independent: EN 1998-1, 4.3.3.3.2
_SIGNIFICANT_MASS_RATIO = 0.01  # a share of the mass
# These need a yielded state, or the forces of gravity.
_NONLINEAR_DEMANDS = (
    "peak_hinge_plastic_rotation",
    "peak_hinge_utilisation",
    "peak_axial_utilisation",
    "peak_uplift_utilisation",
)
_DEFINITIONS = {
    "peak_storey_shear": Edp(("direction", "storey"), "N", "peak sum of the inertia forces above a storey's foot"),
    "modal_base_shear": Edp(("mode", "direction"), "N", "base shear of one mode, signed"),
    "spectral_acceleration": Edp(("mode",), "g", "pseudo-acceleration at the mode's period"),
    "spectrum_period": Edp(("point",), "s", "period of a point of the spectrum"),
    "spectrum_acceleration": Edp(("point",), "g", "pseudo-acceleration of a point of the spectrum"),
}


class ResponseSpectrum(Analysis):
    kind: Literal["response_spectrum"]
    spectrum: AnySpectrum
    direction: Literal["x", "y"] = "x"
    damping: Annotated[Number, Field(gt=0, lt=1)] | None = None  # it only correlates the modes
    combination: Literal["cqc", "srss"] = "cqc"

    @model_validator(mode="after")
    def _check_cqc_damping(self) -> Self:
        if self.combination == "cqc" and not self.modal_damping:
            raise FieldError(
                "the spectrum has no damping, and CQC needs some. Give the analysis a 'damping', or use srss"
            )
        return self

    @property
    def modal_damping(self) -> float:
        return self.damping or self.spectrum.damping

    @property
    def description(self) -> str:
        rule = f"CQC at {100 * self.modal_damping:g} % damping" if self.combination == "cqc" else "SRSS"
        return f"response spectrum along {self.direction}, by {rule}, without gravity's share ({self.spectrum.label})"

    def load_files(self, folder: Path) -> Self:
        with FieldError.under("spectrum"):
            return self.model_copy(update={"spectrum": self.spectrum.load_files(folder)})

    def check(self, structure: Structure) -> None:
        horizontal_axis(self.direction, structure)
        with FieldError.under("spectrum"):
            self.spectrum.accelerations(modes(structure).periods)

    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult:
        found, sizes, direction = (
            aligned_modes(structure),
            structure.mass_vector,
            horizontal_axis(self.direction, structure),
        )
        accelerations = self.spectrum.accelerations(found.periods)
        factors = (sizes * structure.influence(direction)) @ found.shapes
        forces = sizes[:, None] * found.shapes * factors * accelerations
        correlated = self.combination == "cqc"
        weights = cqc_correlation(found.frequencies, self.modal_damping) if correlated else np.eye(len(sizes))

        def peaks(followed: EdpChannels) -> dict[str, Floats]:
            return _peaks(followed, _modal_signals(structure, followed.layout, forces), weights)

        demands = peaks(edp_channels(structure, settings.details))
        others = {
            "peak_storey_shear": _combine_modes(storey_shears(structure, forces), weights),
            "modal_base_shear": np.transpose([structure.influence(each) @ forces for each in structure.horizontals]),
            "spectral_acceleration": accelerations / GRAVITY,
            "spectrum_period": self.spectrum.periods,
            "spectrum_acceleration": self.spectrum.accelerations(self.spectrum.periods) / GRAVITY,
        }
        variables = periods_and_mass_ratios(structure, found)
        variables |= {name: ResultVariable(DEMANDS[name], values) for name, values in demands.items()}
        variables |= {name: ResultVariable(_DEFINITIONS[name], values) for name, values in others.items()}
        with_hinges = edp_channels(structure, ("hinges",))
        notes = [*linear_analysis_notes(structure), *_yielding_notes(with_hinges, peaks(with_hinges))]
        notes += self._spectrum_notes(float(found.periods[np.argmax(factors**2)]))
        if not correlated:
            notes += _close_mode_notes(found.periods, factors**2 / structure.total_mass)
        return AnalysisResult(variables, notes)

    def _spectrum_notes(self, main_period: float) -> Iterator[str]:
        yield from self.spectrum.notes(main_period)
        if not math.isclose(self.modal_damping, self.spectrum.damping):
            yield (
                f"The spectrum is for {100 * self.spectrum.damping:g} % damping. The analysis' "
                f"{100 * self.modal_damping:g} % only correlates modes in CQC, and does not scale it."
            )


def cqc_correlation(frequencies: Floats, damping: float) -> Floats:
    """For equal damping in all modes (Der Kiureghian 1981, Earthquake Eng. Struct. Dyn. 9)."""
    ratio = frequencies[:, None] / frequencies
    apart = (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    return np.asarray(8 * damping**2 * (1 + ratio) * ratio**1.5 / apart)


def _combine_modes(modal: Floats, weights: Floats) -> Floats:
    """Over the last axis."""
    return np.asarray(np.sqrt(np.maximum(((modal @ weights) * modal).sum(axis=-1), 0.0)))


def _resultant(modal: Floats, weights: Floats) -> float:
    """The combined value of a vector, along the direction in which that is largest. Its components are rows."""
    return float(np.sqrt(max(np.linalg.eigvalsh(modal @ weights @ modal.T)[-1], 0.0)))


def _modal_signals(structure: Structure, rows: HistoryLayout, forces: Floats) -> Floats:
    """A column for each mode, under its equivalent static forces. Accelerations are absolute already."""
    system, masses = matrices(structure), len(structure.masses)
    motion = splu(system.initial_stiffness).solve(np.pad(forces, ((0, len(system.gravity) - masses), (0, 0))))
    signals = linear_signals(structure, rows, motion)
    signals[rows.acceleration] = -forces / structure.mass_vector[:, None]
    return signals


def _peaks(followed: EdpChannels, signals: Floats, weights: Floats) -> dict[str, Floats]:
    """The modes say nothing of the ground's own acceleration, or of a damper's force. Those stay NaN."""
    peaks = {name: np.full(followed.shape(name), np.nan) for name in DEMANDS if name in followed.demands}
    for name in peaks.keys() - _NONLINEAR_DEMANDS:
        for channel, modal in channel_values(followed, name, signals):
            if "acceleration" not in name or channel.terms.keys() - followed.layout.ground:
                peaks[name][channel.location] = np.fmax(peaks[name][channel.location], _combine_modes(modal, weights))
    for (deformation, force, ductility, *_), place, deformations, forces, law in followed.loops:
        peaks[deformation][place] = _resultant(signals[deformations], weights)
        if law.max_stiffness:
            peaks[force][place] = _resultant(signals[forces], weights)
        if law.yield_deformation:
            peaks[ductility][place] = peaks[deformation][place] / law.yield_deformation
    return {name: values for name, values in peaks.items() if not np.isnan(values).all()}


def _yielding_notes(followed: EdpChannels, peaks: dict[str, Floats]) -> Iterator[str]:
    ductilities = {
        part: ductility
        for name in ("peak_device_ductility", "peak_hinge_ductility")
        for part, ductility in zip(followed.parts(name), peaks.get(name, ()), strict=False)
        if ductility > 1
    }
    if ductilities:
        names = sorted(ductilities, key=ductilities.__getitem__, reverse=True)
        yield (
            f"The spectrum alone takes parts up to {ductilities[names[0]]:.3g} times their yield deformation, "
            f"and their forces beyond their strength: {abbreviate_names(names)}."
        )


def _close_mode_notes(periods: Floats, shares: Floats) -> Iterator[str]:
    moving = np.flatnonzero(shares > _SIGNIFICANT_MASS_RATIO)
    for first, second in pairwise(moving):
        if periods[second] > _CLOSE_PERIOD_RATIO * periods[first]:
            yield f"Modes {first + 1} and {second + 1} have periods within 10 %, where SRSS errs either way. Use CQC."
            return
