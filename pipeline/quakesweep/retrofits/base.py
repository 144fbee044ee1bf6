"""The base class of the built-in retrofits."""

from abc import abstractmethod

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.sizing.sheet import Sheet
from quakesweep.structure.building import BuildingModel


class Retrofit(Schema):
    """The base class of `Jackets`, `Braces`, `Dampers` and `Isolation`, for type annotations and `isinstance`.

    It is abstract and has no keys of its own. Retrofits are immutable. To write your own, subclass
    `quakesweep.extensions.CustomRetrofit` instead.

    Attributes:
        can_fail: A read-only property. It is False for devices that have no capacity, which is unconservative.

    Examples:
        >>> from quakesweep import retrofits
        >>> isolation = retrofits.Isolation(slab_mass="100 t", period="2.5 s", strength_ratio=0.08)
        >>> isinstance(isolation, retrofits.Retrofit), isolation.can_fail
        (True, False)
    """

    @abstractmethod
    def apply(self, building: BuildingModel) -> BuildingModel:
        """Return the building with this retrofit. Raise FieldError if the retrofit does not suit it."""

    def sheet(self, building: BuildingModel) -> Sheet | None:
        """Return the calculation sheet of the retrofit's `design` for this building, or None if it has no design."""
        return None

    @property
    def can_fail(self) -> bool:
        """False if the retrofit adds devices that have no capacity, and so never fail."""
        return True

    def _check_keys(self, kind: str, required: tuple[str, ...], forbidden: tuple[str, ...]) -> None:
        """Raise FieldError if a `forbidden` key is given, or a `required` one is missing.

        `kind` is the kind of building, "stick" or "frame", for the message.
        """
        for key in forbidden:
            if getattr(self, key, None) is not None:
                raise FieldError(f"this key does not apply to a {kind}. Remove it", key)
        for key in required:
            if getattr(self, key) is None:
                raise FieldError(f"'{key}' is missing, and a {kind} needs it. Add it")
