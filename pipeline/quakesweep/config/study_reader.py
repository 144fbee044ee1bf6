"""The reader of a study file. If the file has errors, it keeps the valid blocks, so that they can still be checked."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from quakesweep.config.consistency import PartialStudyFile, consistency_errors
from quakesweep.config.study import StudyFile
from quakesweep.errors import ErrorCollector
from quakesweep.io.document import Document, error_key_paths, explain_errors
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.sources import load_matching_files
from quakesweep.motions.suite import Suite

# In these blocks, an error in one entry leaves the other entries usable.
_BLOCKS_WITH_ENTRIES = "variants", "parameters", "sweeps", "limit_states", "analyses", "checks", "solver"


def parse_study_file(document: Document) -> StudyFile:
    """Return the validated study file. Raise InputError with all its errors if it has any."""
    file = parse_partial_study_file(document, errors := ErrorCollector()).file
    errors.raise_if_any()
    return file


def parse_partial_study_file(document: Document, errors: ErrorCollector) -> PartialStudyFile:
    """Return the valid part of a study file, and add the errors of the rest to `errors`."""
    errors.add(*document.duplicate_keys)
    try:
        blocks = PartialStudyFile(StudyFile.model_validate(document.content))
    except ValidationError as error:
        errors.add(*(document.problem(*each) for each in explain_errors(error)))
        key_paths = error_key_paths(error)
        broken = {tuple(map(str, keys[: 2 if keys[0] in _BLOCKS_WITH_ENTRIES else 1])) for keys in key_paths}
        blocks = _drop_invalid_blocks(document.content, broken)
    conflicts = list(consistency_errors(blocks))
    errors.add(*(document.problem(str(each), each.keys) for each in conflicts))
    return PartialStudyFile(blocks.file, blocks.invalid | {tuple(map(str, each.keys[:2])) for each in conflicts})


def _drop_invalid_blocks(content: dict[Any, Any], broken: Collection[tuple[str, ...]]) -> PartialStudyFile:
    """Validate the content without the blocks and entries that `broken` lists.

    Each item of `broken` is (block,) or (block, entry).
    """
    kept = {key: block for key, block in content.items() if (str(key),) not in broken}
    for key in {keys[0] for keys in broken} & kept.keys():
        kept[key] = {name: entry for name, entry in kept[key].items() if (key, str(name)) not in broken}
        if not kept[key]:
            del kept[key]
    try:
        file = StudyFile.model_validate({"building": ""} | kept)  # `building` is required, but may have been dropped
    except ValidationError as error:  # a block that is too long, or a name that is not text, is found only now
        return _drop_invalid_blocks(content, {*broken, *((str(keys[0]),) for keys in error_key_paths(error))})
    if "variants" not in kept and any(keys[0] == "variants" for keys in broken):
        file = file.model_copy(update={"variants": {}})  # instead of the default variant
    return PartialStudyFile(file, frozenset(broken))


def check_record_sources(document: Document, errors: ErrorCollector) -> None:
    """Read each source of records separately, so that an error in one does not hide errors in the others.

    This is for a suite that could not be prepared.
    """
    block, folder = document.content.get("motions"), document.path.parent
    if not isinstance(block, dict):
        return
    for index, entry in enumerate(block["files"]) if isinstance(block.get("files"), list) else ():
        with errors.catch(), document.errors_at("motions", "files", index), suppress(ValidationError):
            load_matching_files(RecordFile.model_validate(entry), folder)
    if block.keys() <= Suite.model_fields.keys():  # with a misspelt 'folder', a manifest's files would seem missing
        with errors.catch(), document.errors_at("motions"), suppress(ValidationError):
            Suite.model_validate({key: block.get(key) for key in ("suite", "folder")}).load_files(folder)
