"""Column jackets."""

from dataclasses import replace
from typing import Annotated, Any

from quakesweep.errors import FieldError
from quakesweep.io.schema import Mass, NotEmpty, PositiveInts
from quakesweep.laws import AnyLaw
from quakesweep.retrofits.base import Retrofit
from quakesweep.sizing.building.section import DesignableSection
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.frame import Frame


class Jackets(Retrofit):
    """In a frame, `section` replaces the columns'. In a stick, `law` replaces the storey's."""

    storeys: PositiveInts
    section: DesignableSection | None = None
    law: AnyLaw | None = None
    frames: Annotated[tuple[str, ...], NotEmpty] | None = None
    columns: PositiveInts | None = None
    added_mass: Mass | None = None

    def apply(self, building: BuildingModel) -> BuildingModel:
        superstructure = building.superstructure
        superstructure.require_storeys(self.storeys)
        if isinstance(superstructure, Frame):
            self._check_keys("frame", required=("section",), forbidden=("law",))
            changes, storey_changes = self._jacketed_columns(superstructure), {}
        else:
            self._check_keys("stick", required=("law",), forbidden=("section", "frames", "columns"))
            changes, storey_changes = {}, {"law": self.law}
        storeys = list(superstructure.storeys)
        for number in self.storeys:
            mass = storeys[number - 1].mass + (self.added_mass or 0.0)
            storeys[number - 1] = storeys[number - 1].model_copy(update={"mass": mass, **storey_changes})
        changed = superstructure.model_copy(update={"storeys": tuple(storeys), **changes})
        return replace(building, superstructure=changed)

    def _jacketed_columns(self, frame: Frame) -> dict[str, Any]:
        section = f"jacket in storeys {list(self.storeys)}"
        while section in frame.sections:
            section += " again"
        planes = dict(frame.frames)
        for name in frame.select_frames(self.frames):
            grid = planes[name].grid("columns", len(frame.storeys))
            lines = len(grid[0])
            for line in self.columns or range(1, lines + 1):
                if line > lines:
                    raise FieldError(f"frame {name} has no column {line}. Its columns are 1 to {lines}", "columns")
                for storey in self.storeys:
                    grid[storey - 1][line - 1] = section
            planes[name] = planes[name].model_copy(update={"columns": tuple(map(tuple, grid))})
        return {"frames": planes, "sections": {**frame.sections, section: self.section}}
