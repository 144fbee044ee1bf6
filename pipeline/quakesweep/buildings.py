"""Public classes that describe a building, and `load`, which reads one from its file.

The fields of each class are the keys of the same block in a building file. They take SI floats, pint quantities or
texts such as "3.2 m". Wherever a field takes one of these objects, it also takes a mapping with the same keys.
"""

from pathlib import Path

from quakesweep.config.building import DesignableFrame as Frame
from quakesweep.config.building_reader import read_building
from quakesweep.config.from_python import PathLike
from quakesweep.errors import ErrorCollector
from quakesweep.io.document import Document
from quakesweep.sizing.building.bolts import DesignablePlane as PlaneFrame
from quakesweep.sizing.building.section import DesignableSection as Section
from quakesweep.sizing.building.wall import DesignableWall as Wall
from quakesweep.structure.base import Building
from quakesweep.structure.damping import ModalDamping, RayleighDamping
from quakesweep.structure.frame import FrameStorey
from quakesweep.structure.plan import Plan
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.structure.stick import Stick, StickStorey

__all__ = [
    "Building",
    "Frame",
    "FrameStorey",
    "ModalDamping",
    "Plan",
    "PlaneFrame",
    "RayleighDamping",
    "ScriptBuilding",
    "Section",
    "Stick",
    "StickStorey",
    "Wall",
    "load",
]


def load(file: PathLike) -> Building:
    """Read a building file.

    Args:
        file: The YAML file. If it names a script, that path is made absolute, so that the object can be used anywhere.

    Returns:
        A `Stick`, a `Frame` or a `ScriptBuilding`, with its quantities in SI.

    Raises:
        InputError: If the file is not valid. It lists every error, with its line.

    Examples:
        >>> import quakesweep
        >>> study = quakesweep.init("example")
        >>> building = quakesweep.buildings.load("example/building.yaml")
        >>> building.kind, building.model_copy(update={"p_delta": False}).p_delta
        ('frame', False)
    """
    building = read_building(Document(Path(file)), errors := ErrorCollector())
    errors.raise_if_any()
    assert building
    if isinstance(building, ScriptBuilding):
        return building.model_copy(update={"script": str(Path(file).parent.absolute() / building.script)})
    return building
