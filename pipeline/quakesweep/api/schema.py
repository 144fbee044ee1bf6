"""`schema`: writes the JSON Schemas that editors use."""

import json
import os
from pathlib import Path

from quakesweep.config.json_schema import build
from quakesweep.store.writing import writing_to


def schema(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the JSON Schemas of study, building, devices and profile files, with which an editor completes their keys.

    Args:
        folder: Where to write them. Earlier ones are replaced.

    Returns:
        The four files.

    Examples:
        >>> import quakesweep
        >>> "study.schema.json" in [path.name for path in quakesweep.schema("schemas")]
        True
    """
    files = {Path(folder, f"{name}.schema.json"): content for name, content in build().items()}
    with writing_to(Path(folder)):
        for path, content in files.items():
            path.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")
    return list(files)
