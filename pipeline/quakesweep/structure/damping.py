"""Viscous damping, as a matrix on the masses (Chopra, Dynamics of Structures, section 11.4)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import PositiveInt, ProperFraction, Schema, Time
from quakesweep.structure.linear import Modes


class ModalDamping(Schema):
    """Viscous damping with the same ratio in every mode of the building on a fixed base.

    Attributes:
        kind: Always "modal", which is the default.
        ratio: The fraction of critical damping, from 0 to below 1. Required.

    Examples:
        >>> from quakesweep.buildings import ModalDamping
        >>> ModalDamping(ratio="5 %").ratio
        0.05
    """

    kind: Literal["modal"] = "modal"
    ratio: ProperFraction

    def ratios(self, frequencies: Floats) -> Floats:
        """Return the damping ratio of each mode, given the circular frequencies (rad/s)."""
        return np.full_like(frequencies, self.ratio)


class RayleighDamping(Schema):
    """Viscous damping C = a M + b K, which has the given ratio at two modes or at two periods.

    K is the initial stiffness, and the modes are those of the building on a fixed base. A three-dimensional building
    needs `modes` or `periods`, because its first two modes may have nearly the same period.

    Attributes:
        kind: Always "rayleigh", which is the default.
        ratio: The fraction of critical damping, from 0 to below 1. Required.
        modes: The numbers of the two modes, counted from 1. By default, modes 1 and 2.
        periods: Two periods (s), in place of `modes`. None by default.

    Examples:
        >>> from quakesweep.buildings import RayleighDamping
        >>> RayleighDamping(ratio=0.03, periods=["1.2 s", "200 ms"]).periods
        (1.2, 0.2)
    """

    kind: Literal["rayleigh"] = "rayleigh"
    ratio: ProperFraction
    modes: tuple[PositiveInt, PositiveInt] | None = None
    periods: tuple[Time, Time] | None = None

    @model_validator(mode="after")
    def _check_modes_or_periods(self) -> Self:
        self.forbid_both("modes", "periods")
        return self

    def ratios(self, frequencies: Floats) -> Floats:
        """Return the damping ratio of each mode, given the circular frequencies (rad/s) in ascending order."""
        modes = self.modes or (1, min(2, len(frequencies)))
        if max(modes) > len(frequencies):
            raise FieldError(f"the building has only {len(frequencies)} modes. Choose among them", "damping", "modes")
        omega1, omega2 = 2 * np.pi / np.array(self.periods) if self.periods else frequencies[np.subtract(modes, 1)]
        return np.asarray(self.ratio * (omega1 * omega2 / frequencies + frequencies) / (omega1 + omega2))


Damping = Annotated[ModalDamping | RayleighDamping, Field(discriminator="kind")]


def damping_matrix(damping: Damping, fixed_base: Modes, masses: Floats) -> Floats:
    """Return C = sum of 2 ratio_n w_n (M phi_n) (M phi_n)^T over the modes, with shape (masses, masses)."""
    momenta = masses[:, None] * fixed_base.shapes
    rates = 2 * damping.ratios(fixed_base.frequencies) * fixed_base.frequencies
    return np.asarray((momenta * rates) @ momenta.T)
