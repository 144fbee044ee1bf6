"""What every retrofit provides."""

from abc import abstractmethod

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.sizing.sheet import Sheet
from quakesweep.structure.building import BuildingModel


class Retrofit(Schema):
    @abstractmethod
    def apply(self, building: BuildingModel) -> BuildingModel: ...

    def sheet(self, building: BuildingModel) -> Sheet | None:
        """Of its `design`, if it has one, for the building that it is applied to."""
        return None

    @property
    def can_fail(self) -> bool:
        return True

    def _check_keys(self, kind: str, required: tuple[str, ...], forbidden: tuple[str, ...]) -> None:
        """Hold the keys that were given against what this kind of building can use."""
        for key in forbidden:
            if getattr(self, key, None) is not None:
                raise FieldError(f"this key does not apply to a {kind}. Remove it", key)
        for key in required:
            if getattr(self, key) is None:
                raise FieldError(f"'{key}' is missing, and a {kind} needs it. Add it")
