"""Column jackets, which replace the section of a frame's columns or the law of a stick's storeys."""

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
    """Jackets on the columns of some storeys.

    Attributes:
        storeys: The storeys that are jacketed, counted from 1. Required.
        section: Only in a frame, which requires it. The whole jacketed `Section`, which replaces that of the columns.
        law: Only in a stick, which requires it. The storey's new law of shear (N) against displacement (m).
        frames: Only in a frame. The names of the plane frames that are jacketed, all by default. Jacket a shared column
            in both of its frames.
        columns: Only in a frame. The column lines that are jacketed, counted from 1. All by default.
        added_mass: The mass (kg) added to the floor above each of the storeys. Its weight counts for P-Delta, but puts
            no load on the columns. None by default.

    Examples:
        >>> from quakesweep import buildings, retrofits
        >>> section = buildings.Section(depth="65 cm", width="65 cm", elastic_modulus="25 GPa")
        >>> retrofits.Jackets(storeys=[1, 2], section=section, added_mass="4 t").added_mass
        4000.0
    """

    storeys: PositiveInts
    section: DesignableSection | None = None
    law: AnyLaw | None = None
    frames: Annotated[tuple[str, ...], NotEmpty] | None = None
    columns: PositiveInts | None = None
    added_mass: Mass | None = None

    def apply(self, building: BuildingModel) -> BuildingModel:
        """Replace the columns' section in a frame, or the storeys' law in a stick, and add any `added_mass`."""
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
        """Return the building's new `frames` and `sections`, in which the chosen columns have the jacket's section."""
        section_name = f"jacket in storeys {list(self.storeys)}"
        while section_name in frame.sections:
            section_name += " again"
        planes = dict(frame.frames)
        for name in frame.select_frames(self.frames):
            grid = planes[name].grid("columns", len(frame.storeys))
            lines = len(grid[0])
            for line in self.columns or range(1, lines + 1):
                if line > lines:
                    raise FieldError(f"frame {name} has no column {line}. Its columns are 1 to {lines}", "columns")
                for storey in self.storeys:
                    grid[storey - 1][line - 1] = section_name
            planes[name] = planes[name].model_copy(update={"columns": tuple(map(tuple, grid))})
        return {"frames": planes, "sections": {**frame.sections, section_name: self.section}}
