"""Response-spectrum analysis (Chopra, Dynamics of Structures, sections 13.7 and 13.8).

Every mode is used, and each demand is combined from its own modal values. The effects of gravity loads are left out.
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
_SIGNIFICANT_MASS_RATIO = 0.01  # of the total mass
# These demands need a yielded state or the gravity forces, so they are left out.
_OMITTED = "peak_hinge_plastic_rotation", "peak_hinge_utilisation", "peak_axial_utilisation", "peak_uplift_utilisation"
_DEFINITIONS = {
    "peak_storey_shear": Edp(("direction", "storey"), "N", "peak sum of the inertia forces above a storey's base"),
    "modal_base_shear": Edp(("mode", "direction"), "N", "base shear of one mode, signed"),
    "spectral_acceleration": Edp(("mode",), "g", "pseudo-acceleration at the mode's period"),
    "spectrum_period": Edp(("point",), "s", "period of a point of the spectrum"),
    "spectrum_acceleration": Edp(("point",), "g", "pseudo-acceleration of a point of the spectrum"),
}


class ResponseSpectrum(Analysis):
    """The peak elastic response to a spectrum along one axis, with the modes combined by CQC or SRSS."""

    kind: Literal["response_spectrum"]
    spectrum: AnySpectrum
    direction: Literal["x", "y"] = "x"
    damping: Annotated[Number, Field(gt=0, lt=1)] | None = None  # it only correlates the modes
    combination: Literal["cqc", "srss"] = "cqc"

    @model_validator(mode="after")
    def _check_cqc_damping(self) -> Self:
        if self.combination == "cqc" and not self.modal_damping:
            raise FieldError("the spectrum has no damping, which CQC needs. Give the analysis a 'damping', or use srss")
        return self

    @property
    def modal_damping(self) -> float:
        """The damping ratio that correlates the modes in CQC. By default it is that of the spectrum."""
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
        """Apply each mode's equivalent static forces, and combine the modal responses. No engine is needed."""
        modal, masses = aligned_modes(structure), structure.mass_vector
        direction = horizontal_axis(self.direction, structure)
        accelerations = self.spectrum.accelerations(modal.periods)
        factors = (masses * structure.influence(direction)) @ modal.shapes  # modal participation factors
        forces = masses[:, None] * modal.shapes * factors * accelerations
        correlated = self.combination == "cqc"
        correlation = cqc_correlation(modal.frequencies, self.modal_damping) if correlated else np.eye(len(masses))

        def peaks(channels: EdpChannels) -> dict[str, Floats]:
            return _peaks(channels, _modal_signals(structure, channels.layout, forces), correlation)

        demands = peaks(edp_channels(structure, settings.details))
        others = {
            "peak_storey_shear": _combine_modes(storey_shears(structure, forces), correlation),
            "modal_base_shear": np.transpose([structure.influence(axis) @ forces for axis in structure.horizontals]),
            "spectral_acceleration": accelerations / GRAVITY,
            "spectrum_period": self.spectrum.periods,
            "spectrum_acceleration": self.spectrum.accelerations(self.spectrum.periods) / GRAVITY,
        }
        variables = periods_and_mass_ratios(structure, modal)
        variables |= {name: ResultVariable(DEMANDS[name], values) for name, values in demands.items()}
        variables |= {name: ResultVariable(_DEFINITIONS[name], values) for name, values in others.items()}
        with_hinges = edp_channels(structure, ("hinges",))
        notes = [*linear_analysis_notes(structure), *_yielding_notes(with_hinges, peaks(with_hinges))]
        notes += self._spectrum_notes(float(modal.periods[np.argmax(factors**2)]))
        if not correlated:
            notes += _close_mode_notes(modal.periods, factors**2 / structure.total_mass)
        return AnalysisResult(variables, notes)

    def _spectrum_notes(self, main_period: float) -> Iterator[str]:
        """Yield the spectrum's own notes, and another if its damping differs from that of the analysis.

        `main_period` (s) is the period of the mode with most mass along the direction of the analysis.
        """
        yield from self.spectrum.notes(main_period)
        if not math.isclose(self.modal_damping, self.spectrum.damping):
            modal = f"The analysis' {100 * self.modal_damping:g} % only correlates modes in CQC, and does not scale it."
            yield f"The spectrum is for {100 * self.spectrum.damping:g} % damping. {modal}"


def cqc_correlation(frequencies: Floats, damping: float) -> Floats:
    """Return the CQC correlation coefficients, with shape (modes, modes).

    The formula is for equal damping in all modes (Der Kiureghian 1981, Earthquake Eng. Struct. Dyn. 9).
    """
    ratio = frequencies[:, None] / frequencies
    denominator = (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    return np.asarray(8 * damping**2 * (1 + ratio) * ratio**1.5 / denominator)


def _combine_modes(modal: Floats, correlation: Floats) -> Floats:
    """Return sqrt(r^T rho r), where r holds the modal values on the last axis and rho is their correlation."""
    return np.asarray(np.sqrt(np.maximum(((modal @ correlation) * modal).sum(axis=-1), 0.0)))


def _resultant(modal: Floats, correlation: Floats) -> float:
    """Return the combined value of a vector, along the direction in which it is largest.

    `modal` has shape (components, modes).
    """
    return float(np.sqrt(max(np.linalg.eigvalsh(modal @ correlation @ modal.T)[-1], 0.0)))


def _modal_signals(structure: Structure, layout: HistoryLayout, forces: Floats) -> Floats:
    """Return a column of signals for each mode, under its equivalent static forces. The accelerations are absolute."""
    system, masses = matrices(structure), len(structure.masses)
    motion = splu(system.initial_stiffness).solve(np.pad(forces, ((0, len(system.gravity) - masses), (0, 0))))
    signals = linear_signals(structure, layout, motion)
    signals[layout.acceleration] = -forces / structure.mass_vector[:, None]
    return signals


def _peaks(channels: EdpChannels, signals: Floats, correlation: Floats) -> dict[str, Floats]:
    """Return the combined peak of each demand that has one.

    The modes give neither the ground's own acceleration nor a damper's force, so those entries stay NaN.
    """
    peaks = {name: np.full(channels.shape(name), np.nan) for name in DEMANDS if name in channels.demands}
    for name in peaks.keys() - _OMITTED:
        for channel, modal in channel_values(channels, name, signals):
            # Skip an acceleration whose only term is the ground's.
            if "acceleration" not in name or channel.terms.keys() - channels.layout.ground:
                combined = _combine_modes(modal, correlation)
                peaks[name][channel.location] = np.fmax(peaks[name][channel.location], combined)
    for (deformation, force, ductility, *_), location, deformations, forces, law in channels.loops:
        peaks[deformation][location] = _resultant(signals[deformations], correlation)
        if law.max_stiffness:
            peaks[force][location] = _resultant(signals[forces], correlation)
        if law.yield_deformation:
            peaks[ductility][location] = peaks[deformation][location] / law.yield_deformation
    return {name: values for name, values in peaks.items() if not np.isnan(values).all()}


def _yielding_notes(channels: EdpChannels, peaks: dict[str, Floats]) -> Iterator[str]:
    """Yield a note if the elastic response takes any device or hinge beyond yield."""
    ductilities = {
        part: ductility
        for name in ("peak_device_ductility", "peak_hinge_ductility")
        for part, ductility in zip(channels.parts(name), peaks.get(name, ()), strict=False)
        if ductility > 1
    }
    if ductilities:
        names = sorted(ductilities, key=ductilities.__getitem__, reverse=True)
        finding = f"The spectrum alone takes parts up to {ductilities[names[0]]:.3g} times their yield deformation"
        yield f"{finding}, and their forces beyond their strength: {abbreviate_names(names)}."


def _close_mode_notes(periods: Floats, mass_ratios: Floats) -> Iterator[str]:
    """Yield a note on the first two significant modes whose periods are too close for SRSS to be reliable.

    SRSS can then overestimate or underestimate the response.
    """
    significant = np.flatnonzero(mass_ratios > _SIGNIFICANT_MASS_RATIO)
    for first, second in pairwise(significant):
        if periods[second] > _CLOSE_PERIOD_RATIO * periods[first]:
            yield f"Modes {first + 1} and {second + 1} have periods within 10 %, where SRSS is unreliable. Use CQC."
            return
