"""JSON Schemas of the files that users write, with which an editor completes and checks their keys."""

from quakesweep.config.building import AnyBuilding
from quakesweep.config.devices import DevicesFile
from quakesweep.config.json_schema.blocks import SchemaBuilder
from quakesweep.config.json_schema.values import Json
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.config.study import StudyFile

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the draft that most editors fully support
_FILES = {"devices": DevicesFile, "building": AnyBuilding, "study": StudyFile, "profile": SlurmProfile}


def build() -> dict[str, Json]:
    """Return the JSON Schema of each kind of file."""
    builder = SchemaBuilder(_FILES)
    schemas = {}
    for name, root in builder.roots.items():
        header = {"$schema": _DRAFT, "title": f"quakesweep {name} file"}
        schemas[name] = {**header, "allOf": [root], "definitions": builder.needed_by(root)}
    return schemas
