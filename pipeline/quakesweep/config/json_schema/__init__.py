"""`schema`: JSON Schemas of the files that users write, with which an editor completes and checks their keys."""

import json
import os
from pathlib import Path

from quakesweep.api.design import DevicesFile
from quakesweep.config.json_schema.blocks import Blocks
from quakesweep.config.json_schema.values import Json
from quakesweep.config.slurm_profile import Profile
from quakesweep.config.study import StudyFile
from quakesweep.sizing.building import AnyBuilding
from quakesweep.store.writing import writing

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the one that most editors know in full
_FILES = {"devices": DevicesFile, "building": AnyBuilding, "study": StudyFile, "profile": Profile}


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


def write(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the JSON Schemas of study, building, devices and profile files into a folder. Returns their paths."""
    files = {Path(folder, f"{name}.schema.json"): schema for name, schema in build().items()}
    with writing(Path(folder)):
        for path, schema in files.items():
            path.write_text(json.dumps(schema, indent=1) + "\n", encoding="utf-8")
    return list(files)
