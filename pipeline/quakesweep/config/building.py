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
    """A building of plane frames, walls and single members, connected by floors that are rigid in their plane.

    Its public name is `Frame`. It needs at least one frame, wall, member or spring, and they can be mixed. The manual's
    reference page on buildings gives every key of a node, a member and a spring.

    Attributes:
        kind: Always "frame", which is the default.
        storeys: A `FrameStorey` for each storey, from the ground up. Required.
        damping: A `ModalDamping` or a `RayleighDamping`. Required.
        p_delta: Whether gravity lowers the lateral stiffness. True by default.
        plan: A `Plan`, which makes the building three-dimensional. By default there is none, and the frames and walls
            stand side by side in one plane.
        sections: Each `Section`, by name. Empty by default, like the next five.
        frames: Each `PlaneFrame`, by name.
        walls: Each `Wall`, by name.
        nodes: Single nodes by name, each a mapping with at least its position `at` (m).
        members: Single members by name, each a mapping with at least its two `nodes` and its `section`.
        springs: Single springs by name, each a mapping with at least its two `nodes`, and a `law` or a `design`.
        rigid_joints: The fraction of each joint of a plane frame that is rigid, from 0 to 1. 1 by default.

    Examples:
        >>> from quakesweep import buildings
        >>> frame = buildings.Frame(
        ...     storeys=[buildings.FrameStorey(height="3 m", mass="40 t")] * 2,
        ...     damping=buildings.ModalDamping(ratio=0.05),
        ...     sections={"S50": buildings.Section(depth="50 cm", width="30 cm", elastic_modulus="25 GPa")},
        ...     frames={"A": buildings.PlaneFrame(bays=["5 m", "5 m"], columns="S50", beams="S50")},
        ... )
        >>> frame.levels, frame.mass
        ([0.0, 3.0, 6.0], 80000.0)
    """

    sections: dict[str, DesignableSection] = Field(default_factory=dict)  # type: ignore[assignment]
    frames: dict[str, DesignablePlane] = Field(default_factory=dict)  # type: ignore[assignment]
    walls: dict[str, DesignableWall] = Field(default_factory=dict)  # type: ignore[assignment]
    springs: dict[str, DesignableSpring] = Field(default_factory=dict)  # type: ignore[assignment]


AnyBuilding = Annotated[Stick | DesignableFrame | ScriptBuilding, Field(discriminator="kind")]
Building.kinds = {"stick": Stick, "frame": DesignableFrame, "opensees": ScriptBuilding}
