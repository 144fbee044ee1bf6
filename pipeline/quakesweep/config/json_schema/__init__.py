"""`schema`: JSON Schemas of the files that users write, with which an editor completes and checks their keys."""

from quakesweep.config.building import AnyBuilding
from quakesweep.config.devices import DevicesFile
from quakesweep.config.json_schema.blocks import Blocks
from quakesweep.config.json_schema.values import Json
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.config.study import StudyFile

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the one that most editors know in full
_FILES = {"devices": DevicesFile, "building": AnyBuilding, "study": StudyFile, "profile": SlurmProfile}


def build() -> dict[str, Json]:
    """By the kind of file."""
    blocks = Blocks(_FILES)
    return {
        name: {
            "$schema": _DRAFT,
            "title": f"quakesweep {name} file",
            "allOf": [root],
            "definitions": blocks.needed_by(root),
        }
        for name, root in blocks.roots.items()
    }
