"""The base class of the spectra that codes define, with their common keys, limits and descending branches."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import (
    AfterValidator,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from quakesweep.arrays import Floats
from quakesweep.codes.base import REFERENCE_DAMPING, HazardLevel, Spectrum
from quakesweep.errors import FieldError
from quakesweep.io.schema import GivenKeysSchema, Number, Positive


def _check_importance(importance: float) -> float:
    """Reject an importance factor of 2 or more, which is probably the number of the building's category."""
    if importance >= 2:
        raise ValueError(f"{importance:g} looks like the building's category. Give its factor, like 1.2")
    return importance


Factor = Annotated[Number, Positive]
Importance = Annotated[Factor, AfterValidator(_check_importance)]
Reduction = Annotated[Number, Field(ge=1)]
InputValues = Mapping[str, Any]

# The default of `site`, which is completed from the code's tables. Declare `site` after the keys that the tables need.
FROM_TABLES: Any = Field(default={}, validate_default=True)

_REDUCTION_KEYS = ("r", "r0", "q")
_FACTOR_LABELS = {"importance": "importance", "k2": "K2", "r": "R", "r0": "R0", "q": "q"}


class CodeSpectrum(Spectrum, GivenKeysSchema):
    """A code's spectrum. It is elastic, at 5 % damping and for the design earthquake, unless its keys say otherwise."""

    damping_range: ClassVar[tuple[float, float] | None] = None  # the ratios for which the code has a damping factor
    max_period: ClassVar[float] = math.inf

    @property
    @abstractmethod
    def title(self) -> str:
        """The name of the code, the earthquake level and the site."""

    @abstractmethod
    def ordinates(self, periods: Floats) -> Floats:
        """Return the pseudo-accelerations, in m/s2, at periods that the code covers."""

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        """Return the site parameters that are built in for these keys, as a user would write them.

        `keys` holds the spectrum's keys that are already validated, such as `zone` and `soil`.
        """
        return {}

    @field_validator("site", mode="wrap", check_fields=False)
    @classmethod
    def _complete_site(cls, value: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        """Fill in the site parameters that the user left out, from the code's tables."""
        if not isinstance(value, dict):
            return validate(value)
        if any(field.is_required() and key not in info.data for key, field in cls.model_fields.items()):
            return None  # the zone or the soil is invalid, and has its own error
        site = {**cls.tabulated_site(info.data), **value}
        schema: Any = cls.model_fields["site"].annotation
        if missing := [key for key, field in schema.model_fields.items() if field.is_required() and key not in site]:
            raise FieldError(
                f"no checked value of {', '.join(map(repr, missing))} is built in for this zone and soil. "
                "Take each from the standard, and give it under 'site'"
            )
        return validate(site)

    @model_validator(mode="after")
    def _check_damping(self) -> Self:
        if self.has_other_damping and self.damping_range is None:
            raise FieldError("this spectrum has no damping factor, and is for 5 % alone. Remove the key", "damping")
        if self.damping_range and not self.damping_range[0] <= self.damping <= self.damping_range[1]:
            low, high = (100 * ratio for ratio in self.damping_range)
            message = f"the damping factor runs from {low:g} to {high:g} %. Give a value in that range"
            raise FieldError(message, "damping")
        return self

    @model_validator(mode="after")
    def _check_reduced_level(self) -> Self:
        if self.is_reduced and self.hazard_level == "maximum":
            raise FieldError("only the design earthquake is reduced. Remove this key, or the reduction", "level")
        return self

    @property
    def hazard_level(self) -> HazardLevel:
        return super().hazard_level or "design"

    @property
    def mce_spectrum(self) -> Self | None:
        """The same spectrum at the maximum level and 5 % damping, or None if it is defined only at the design level."""
        if "level" in type(self).model_fields:
            return self.model_copy(update={"level": "maximum", "damping": REFERENCE_DAMPING})
        return self.model_copy(update={"damping": REFERENCE_DAMPING}) if self.hazard_level == "maximum" else None

    @property
    def is_reduced(self) -> bool:
        """Whether a response modification factor (`r`, `r0` or `q`) is given. A damping factor does not count."""
        return any(getattr(self, key, None) for key in _REDUCTION_KEYS)

    @property
    def label(self) -> str:
        factors = self.model_dump(include=set(_FACTOR_LABELS), exclude_defaults=True)
        parts = [self.title, *(f"{_FACTOR_LABELS[key]} {value:g}" for key, value in factors.items())]
        if "site" in self.model_fields_set:
            parts.append("own site values")
        if self.has_other_damping:
            parts.append(f"{100 * self.damping:g} % damping")
        return ", ".join(parts)

    @property
    def periods(self) -> Floats:
        return np.unique(np.minimum(super().periods, self.max_period))

    def accelerations(self, periods: Floats) -> Floats:
        """Return the pseudo-accelerations, in m/s2. Raise FieldError for a period beyond the code's `max_period`."""
        if (periods > self.max_period).any():
            raise FieldError(
                f"{self.title} stops at {self.max_period:g} s, and {periods.max():.3g} s is needed. "
                "Give a spectrum that covers that period, with 'kind: table'"
            )
        return self.ordinates(periods)

    def notes(self, main_period: float) -> Iterator[str]:
        if self.is_reduced:
            yield (
                "The spectrum is reduced for design forces. Displacements and drifts are reduced too, and the code's "
                "limits on base shear are not applied."
            )
        if self.damping > REFERENCE_DAMPING:
            yield "The damping factor lowers every mode, also those that bearings or dampers do not damp."


def descending_branch(periods: Floats, velocity_corner: float, displacement_corner: float) -> Floats:
    """Return a factor that is 1 up to the first corner period, falls as 1/T up to the second, and as 1/T^2 beyond."""
    return np.asarray(1 / (np.maximum(periods / velocity_corner, 1) * np.maximum(periods / displacement_corner, 1)))


def require_increasing(**corners: float) -> None:
    """Raise FieldError unless the named corner periods increase in the order given."""
    if any(later <= earlier for earlier, later in pairwise(corners.values())):
        listed = ", ".join(f"{name} = {period:.3g} s" for name, period in corners.items())
        raise FieldError(f"the corner periods must rise, but {listed}. Check the values and their units")
