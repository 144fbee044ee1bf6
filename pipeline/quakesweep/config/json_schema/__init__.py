"""JSON Schemas of the files that users write, with which an editor completes and checks their keys."""

from quakesweep.config.building import AnyBuilding
from quakesweep.config.devices import DevicesFile
from quakesweep.config.json_schema.blocks import SchemaBuilder
from quakesweep.config.json_schema.values import Json
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.config.study import StudyFile
from quakesweep.registry import Extension, extensions_of

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the draft that most editors fully support
_FILES = {"devices": DevicesFile, "building": AnyBuilding, "study": StudyFile, "profile": SlurmProfile}


def build(with_extensions: bool = True) -> dict[str, Json]:
    """Return the JSON Schema of each kind of file.

    With `with_extensions`, they accept the names of the laws and retrofits that are installed or registered. They do
    not check the keys inside those blocks, whose types may be ones that this package cannot describe.
    """
    builder = SchemaBuilder(_FILES, extensions_of(Extension) if with_extensions else {})
    schemas = {}
    for name, root in builder.roots.items():
        header = {"$schema": _DRAFT, "title": f"quakesweep {name} file"}
        schemas[name] = {**header, "allOf": [root], "definitions": builder.needed_by(root)}
    return schemas
