"""A study file, read as far as it is sound."""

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

_BLOCKS_WITH_ENTRIES = (
    "variants",
    "parameters",
    "sweeps",
    "limit_states",
    "analyses",
    "checks",
    "solver",
)  # each stands alone


def parse_study_file(document: Document) -> StudyFile:
    file = parse_partial_study_file(document, errors := ErrorCollector()).file
    errors.raise_if_any()
    return file


def parse_partial_study_file(document: Document, errors: ErrorCollector) -> PartialStudyFile:
    errors.add(*document.duplicate_keys)
    try:
        blocks = PartialStudyFile(StudyFile.model_validate(document.content))
    except ValidationError as error:
        errors.add(*(document.problem(*each) for each in explain_errors(error)))
        broken = {
            tuple(map(str, keys[: 2 if keys[0] in _BLOCKS_WITH_ENTRIES else 1])) for keys in error_key_paths(error)
        }
        blocks = _drop_invalid_blocks(document.content, broken)
    field_errors = list(consistency_errors(blocks))
    errors.add(*(document.problem(str(each), each.keys) for each in field_errors))
    return PartialStudyFile(blocks.file, blocks.invalid | {tuple(map(str, each.keys[:2])) for each in field_errors})


def _drop_invalid_blocks(content: dict[Any, Any], broken: Collection[tuple[str, ...]]) -> PartialStudyFile:
    kept = {key: block for key, block in content.items() if (str(key),) not in broken}
    for key in {keys[0] for keys in broken} & kept.keys():
        kept[key] = {name: entry for name, entry in kept[key].items() if (key, str(name)) not in broken}
        if not kept[key]:
            del kept[key]
    try:
        file = StudyFile.model_validate({"building": ""} | kept)
    except ValidationError as error:  # a block that is too long, or a name that is not text, shows only now
        return _drop_invalid_blocks(content, {*broken, *((str(keys[0]),) for keys in error_key_paths(error))})
    if "variants" not in kept and any(keys[0] == "variants" for keys in broken):
        file = file.model_copy(update={"variants": {}})  # and not the default
    return PartialStudyFile(file, frozenset(broken))


def check_record_sources(document: Document, errors: ErrorCollector) -> None:
    """Each source of a suite that cannot be prepared is read alone, so that the first mistake hides no other."""
    block, folder = document.content.get("motions"), document.path.parent
    if not isinstance(block, dict):
        return
    for index, entry in enumerate(block["files"]) if isinstance(block.get("files"), list) else ():
        with errors.catch(), document.errors_at("motions", "files", index), suppress(ValidationError):
            load_matching_files(RecordFile.model_validate(entry), folder)
    if block.keys() <= Suite.model_fields.keys():  # a misspelt 'folder' would lose a manifest's files
        with errors.catch(), document.errors_at("motions"), suppress(ValidationError):
            Suite.model_validate({key: block.get(key) for key in ("suite", "folder")}).load_files(folder)
