"""Viscous damping, as a matrix on the masses (Chopra, Dynamics of Structures, section 11.4)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import PositiveInt, ProperFraction, Schema, Time
from quakesweep.structure.linear import Modes


class ModalDamping(Schema):
    """The same ratio in every mode."""

    kind: Literal["modal"] = "modal"
    ratio: ProperFraction

    def ratios(self, frequencies: Floats) -> Floats:
        return np.full_like(frequencies, self.ratio)


class RayleighDamping(Schema):
    """C = a M + b K, with the ratio met at two modes (the first two by default) or at two periods."""

    kind: Literal["rayleigh"] = "rayleigh"
    ratio: ProperFraction
    modes: tuple[PositiveInt, PositiveInt] | None = None
    periods: tuple[Time, Time] | None = None

    @model_validator(mode="after")
    def _check_modes_or_periods(self) -> Self:
        self.forbid_both("modes", "periods")
        return self

    def ratios(self, frequencies: Floats) -> Floats:
        modes = self.modes or (1, min(2, len(frequencies)))
        if max(modes) > len(frequencies):
            raise FieldError(f"the building has only {len(frequencies)} modes. Choose among them", "damping", "modes")
        first, second = 2 * np.pi / np.array(self.periods) if self.periods else frequencies[np.subtract(modes, 1)]
        return np.asarray(self.ratio * (first * second / frequencies + frequencies) / (first + second))


Damping = Annotated[ModalDamping | RayleighDamping, Field(discriminator="kind")]


def damping_matrix(damping: Damping, fixed_base: Modes, masses: Floats) -> Floats:
    momenta = masses[:, None] * fixed_base.shapes
    rates = 2 * damping.ratios(fixed_base.frequencies) * fixed_base.frequencies
    return np.asarray((momenta * rates) @ momenta.T)
