"""The base class of a user's own retrofit."""

from collections.abc import Sequence

from quakesweep.io.schema import Schema
from quakesweep.registry import Extension
from quakesweep.retrofits.base import Retrofit
from quakesweep.structure.base import Building

_RESERVED_NAMES = "jackets", "braces", "dampers", "isolation", "arguments", "function", "script", "base"


class CustomRetrofit(Schema, Extension):
    """Base class for your own retrofit, which a variant then names as a step.

    A subclass sets `name` and `version`, declares its keys as fields, and defines `modify`, `devices` or both. They
    work with the public classes of `quakesweep.buildings` and `quakesweep.retrofits`, so the retrofit runs in both
    engines, and its keys can be swept like any others. A ValueError that they raise is reported at the step.

    Examples:
        >>> from quakesweep import extensions, laws, retrofits
        >>> @extensions.register
        ... class FrictionBraces(extensions.CustomRetrofit):
        ...     name, version = "friction_braces", "1.0"
        ...     slip_force: extensions.Force
        ...
        ...     def devices(self, building):
        ...         law = laws.Bilinear(stiffness=self.slip_force / 0.002, strength=self.slip_force)
        ...         storeys = range(1, len(building.storeys) + 1)
        ...         return [retrofits.Braces(storeys=list(storeys), law=law, deformation_capacity=0.08)]
        >>> FrictionBraces(slip_force="300 kN").slip_force
        300000.0
    """

    @classmethod
    def check_definition(cls) -> None:
        super().check_definition()
        if cls.name in (*_RESERVED_NAMES, "name", "order", "retrofit", "custom") or hasattr(Schema, cls.name):
            raise TypeError(f"'{cls.name}' is reserved. Give {cls.__name__} another name")

    def modify(self, building: Building) -> Building:
        """Return the building with changed masses, sections or other keys. By default it is unchanged."""
        return building

    def devices(self, building: Building) -> Sequence[Retrofit]:
        """Return the jackets, braces, dampers or isolation to add to the modified building. By default, none."""
        return ()
