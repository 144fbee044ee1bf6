"""The base class of every description of a building."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

from quakesweep.io.schema import Schema


class Building(Schema):
    """A building as its file describes it: a `Stick`, a `Frame` or a `ScriptBuilding`.

    `Building(...)` and `Building.model_validate(...)` return the subclass that the key `kind` names. The objects are
    immutable. Their quantities are SI floats, and can be given as such, as pint quantities, or as texts like "3.2 m".

    Examples:
        >>> from quakesweep import Building
        >>> storey = {"height": "320 cm", "mass": 150e3, "law": {"kind": "elastic", "stiffness": "90 kN/mm"}}
        >>> building = Building(kind="stick", storeys=[storey], damping={"kind": "modal", "ratio": 0.05})
        >>> type(building).__name__, building.storeys[0].height
        ('Stick', 3.2)
        >>> Building.model_validate(building.model_dump()) == building
        True
    """

    kinds: ClassVar[Mapping[str, type["Building"]]] = {}  # filled in by config.building, which has the full schemas

    def __new__(cls, /, **keys: Any) -> Self:
        return super().__new__(cls._subclass_for(keys))

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        """Make a building from a mapping with the keys of a building file."""
        subclass = cls._subclass_for(obj)
        return super().model_validate(obj, **options) if subclass is cls else subclass.model_validate(obj, **options)

    @classmethod
    def _subclass_for(cls, keys: Any) -> type[Self]:
        """Return the class to create: the one that `kind` names if `cls` is `Building`, and otherwise `cls`."""
        if cls is not Building or not isinstance(keys, Mapping):
            return cls
        if subclass := cls.kinds.get(str(keys.get("kind")).lower()):
            return subclass  # type: ignore[return-value]
        raise ValueError(f"'kind' is missing or not known. Use one of: {', '.join(cls.kinds)}")
