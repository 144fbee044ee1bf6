"""The schema of a building file."""

from typing import Annotated

from pydantic import Field

from quakesweep.sizing.building.bolts import DesignablePlane, DesignableSpring
from quakesweep.sizing.building.section import DesignableSection
from quakesweep.sizing.building.wall import DesignableWall
from quakesweep.structure.base import Building
from quakesweep.structure.frame import Frame
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.structure.stick import Stick


class DesignableFrame(Frame):
    sections: dict[str, DesignableSection] = Field(default_factory=dict)  # type: ignore[assignment]
    frames: dict[str, DesignablePlane] = Field(default_factory=dict)  # type: ignore[assignment]
    walls: dict[str, DesignableWall] = Field(default_factory=dict)  # type: ignore[assignment]
    springs: dict[str, DesignableSpring] = Field(default_factory=dict)  # type: ignore[assignment]


AnyBuilding = Annotated[Stick | DesignableFrame | ScriptBuilding, Field(discriminator="kind")]
Building.kinds = {"stick": Stick, "frame": DesignableFrame, "opensees": ScriptBuilding}
