"""The records among the files of a zip archive."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import ErrorCollector, InputError, Problem, warn
from quakesweep.io import archives
from quakesweep.io.text import NotTextError
from quakesweep.motions.formats.base import COMPONENT_COUNT, Channel
from quakesweep.motions.formats.detection import NoRecordError, read_file

_ParsedFile = tuple[str, list[Channel]]  # the name of a file's format, and its channels
_DOCUMENTS = re.compile(r"(?:read_?me|leeme|licen[cs]e).*|.*\.(?:xml|html?|json|kml|pdf|docx?|md)", re.IGNORECASE)
_AUXILIARY_FILES = re.compile(
    r"GMR_(dts|durs|sf_used|(H[12]_|V_)?names[12]?)(\.txt)?|.*(summary_selection|-poe-\d+_CS)\.txt"
)
_CHANNEL_NUMBER = re.compile(r"chan\d+", re.IGNORECASE)  # CESMD gives these names to every station's files
_PATTERN_HINT = "To choose among an archive's files, add a pattern to its path, like 'download.zip/*.V2'"
_MAX_LISTED = 3  # names in a message


def is_auxiliary_file(name: str) -> bool:
    """Tell whether a file is a list or a target spectrum that EzGM, djura or haselREC writes beside its records."""
    return bool(_AUXILIARY_FILES.fullmatch(name))


def read_archive(path: Path) -> _ParsedFile:
    """Return the formats and the channels of all the records in an archive, labelled by file if there are several."""
    records = read_archive_records(path)
    names, channels = distinct_names(list(records)), list[Channel]()
    for member, (_, its_channels) in records.items():
        for channel in its_channels:
            label = names[member] if len(its_channels) == 1 else f"{names[member]}_{channel.label}"
            channels.append(replace(channel, label=label) if len(records) > 1 else channel)
    return ", ".join(dict.fromkeys(name for name, _ in records.values())), channels


def read_archive_records(path: Path) -> dict[Path, _ParsedFile]:
    """Read the records under a path that leads to an archive or into one. The files that are left out get a warning.

    A download from PEER gives only its .AT2 files, as a folder does. A raw record gives way to its corrected version.
    """
    members = archives.list_members(path)
    if not members:
        raise InputError(Problem(path, "the archive holds no such files. Check the path"))
    if len(members) == 1:
        return {members[0]: read_file(members[0])}
    members = [each for each in members if not is_auxiliary_file(each.name)] or members
    wanted = [each for each in members if each.suffix.upper() == ".AT2"]
    records = _drop_raw_versions(_read_members(wanted or members))
    left_out = [each for each in members if each not in records and not (wanted and _is_peer_extra(each))]
    if not records:
        message = (
            f"none of its files ({_list_names(left_out)}) is an accelerogram in a known format. Give one by its path"
        )
        raise InputError(Problem(path, f"{message}, like {left_out[0]}, to see why"))
    if left_out:
        cause = f"{len(left_out)} of its {len(members)} files are left out ({_list_names(left_out)})"
        reason = "each is not an accelerogram in a known format, or has a corrected version"
        warn(Problem(path, f"{cause}: {reason}. {_PATTERN_HINT}"))
    return records


def warn_of_sensor_arrays(path: Path, records: dict[Path, _ParsedFile]) -> None:
    """Warn of a station with more channels than one instrument has, since some may record a structure's response."""
    channels = (each for _, its_channels in records.values() for each in its_channels if each.orientation != "other")
    for (station, _), count in Counter((each.station, each.event) for each in channels).items():
        if station and count > COMPONENT_COUNT:
            cause = f"station '{station}' has {count} channels, and some may be on a structure and not on the ground"
            warn(Problem(path, f"{cause}. {_PATTERN_HINT}"))


def distinct_names(members: Sequence[Path]) -> dict[Path, str]:
    """Name each file by its stem, preceded by that of its folder or inner archive if the stem is not enough."""
    stems = Counter(each.stem for each in members)
    names = {
        each: f"{each.parent.stem}_{each.stem}"
        if stems[each.stem] > 1 or _CHANNEL_NUMBER.fullmatch(each.stem)
        else each.stem
        for each in members
    }
    counts = Counter(names.values())  # K-NET's components differ only in their extensions
    return {each: name if counts[name] == 1 else f"{name}_{each.suffix[1:]}" for each, name in names.items()}


def _read_members(members: Sequence[Path]) -> dict[Path, _ParsedFile]:
    records, errors = {}, ErrorCollector()
    for member in members:
        if not _DOCUMENTS.fullmatch(member.name):
            with errors.catch(), suppress(NoRecordError, NotTextError):
                name, channels = read_file(member)
                if any(each.orientation != "other" for each in channels):
                    records[member] = name, channels
    errors.raise_if_any(f"{_PATTERN_HINT}.")
    return records


def _drop_raw_versions(records: dict[Path, _ParsedFile]) -> dict[Path, _ParsedFile]:
    corrected = {
        (each.recording, each.orientation, each.azimuth)
        for _, channels in records.values()
        for each in channels
        if each.corrected and each.recording
    }
    return {
        member: (name, channels)
        for member, (name, channels) in records.items()
        if not all(
            each.corrected is False and (each.recording, each.orientation, each.azimuth) in corrected
            for each in channels
        )
    }


def _is_peer_extra(member: Path) -> bool:
    return member.suffix.upper() in (".VT2", ".DT2") or member.name.startswith("_")


def _list_names(members: Sequence[Path]) -> str:
    return ", ".join(each.name for each in members[:_MAX_LISTED]) + ", ..." * (len(members) > _MAX_LISTED)
