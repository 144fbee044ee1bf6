"""Reading of the records among the files of a zip archive."""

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
_MAX_LISTED = 3  # the most file names that a message lists


def is_auxiliary_file(name: str) -> bool:
    """Return whether a file is a list or a target spectrum that EzGM, djura or haselREC writes with its records."""
    return bool(_AUXILIARY_FILES.fullmatch(name))


def read_archive(path: Path) -> _ParsedFile:
    """Return the formats and the channels of all the records in an archive, labelled by file if there are several."""
    records = read_archive_records(path)
    names, channels = distinct_names(list(records)), list[Channel]()
    for member, (_, file_channels) in records.items():
        for channel in file_channels:
            label = names[member] if len(file_channels) == 1 else f"{names[member]}_{channel.label}"
            channels.append(replace(channel, label=label) if len(records) > 1 else channel)
    return ", ".join(dict.fromkeys(name for name, _ in records.values())), channels


def read_archive_records(path: Path) -> dict[Path, _ParsedFile]:
    """Read the records under a path that leads to an archive or into one, and warn of the files that are left out.

    A download from PEER gives only its .AT2 files, as a folder does. A raw record is left out if the archive also has
    its corrected version.
    """
    members = archives.list_members(path)
    if not members:
        raise InputError(Problem(path, "the archive holds no such files. Check the path"))
    if len(members) == 1:
        return {members[0]: read_file(members[0])}
    members = [member for member in members if not is_auxiliary_file(member.name)] or members
    at2_files = [member for member in members if member.suffix.upper() == ".AT2"]
    records = _drop_raw_versions(_read_members(at2_files or members))
    left_out = [member for member in members if member not in records and not (at2_files and _is_peer_extra(member))]
    if not records:
        message = f"none of its files ({_list_names(left_out)}) is an accelerogram in a known format"
        raise InputError(Problem(path, f"{message}. Give one by its path, like {left_out[0]}, to see why"))
    if left_out:
        cause = f"{len(left_out)} of its {len(members)} files are left out ({_list_names(left_out)})"
        reason = "each is not an accelerogram in a known format, or has a corrected version"
        warn(Problem(path, f"{cause}: {reason}. {_PATTERN_HINT}"))
    return records


def warn_of_sensor_arrays(path: Path, records: dict[Path, _ParsedFile]) -> None:
    """Warn of a station with more channels than one instrument has, since some may record a structure's response."""
    channels = (channel for _, in_file in records.values() for channel in in_file if channel.orientation != "other")
    for (station, _), count in Counter((channel.station, channel.event) for channel in channels).items():
        if station and count > COMPONENT_COUNT:
            cause = f"station '{station}' has {count} channels, and some may be on a structure and not on the ground"
            warn(Problem(path, f"{cause}. {_PATTERN_HINT}"))


def distinct_names(members: Sequence[Path]) -> dict[Path, str]:
    """Return a different name for each file, which is normally its name without the extension.

    An ambiguous name gets that of its folder or inner archive before it, and the extension after it if that is needed.
    """
    stems = Counter(path.stem for path in members)
    ambiguous = {path for path in members if stems[path.stem] > 1 or _CHANNEL_NUMBER.fullmatch(path.stem)}
    names = {path: f"{path.parent.stem}_{path.stem}" if path in ambiguous else path.stem for path in members}
    counts = Counter(names.values())  # K-NET's components differ only in their extensions
    return {path: name if counts[name] == 1 else f"{name}_{path.suffix[1:]}" for path, name in names.items()}


def _read_members(members: Sequence[Path]) -> dict[Path, _ParsedFile]:
    """Read the files that hold accelerations, and skip the others. Errors in damaged records are raised together."""
    records, errors = {}, ErrorCollector()
    for member in members:
        if not _DOCUMENTS.fullmatch(member.name):
            with errors.catch(), suppress(NoRecordError, NotTextError):
                name, channels = read_file(member)
                if any(channel.orientation != "other" for channel in channels):
                    records[member] = name, channels
    errors.raise_if_any(f"{_PATTERN_HINT}.")
    return records


def _drop_raw_versions(records: dict[Path, _ParsedFile]) -> dict[Path, _ParsedFile]:
    """Leave out each file whose channels are all uncorrected and all have a corrected version among the records."""
    corrected = {
        (channel.recording, channel.orientation, channel.azimuth)
        for _, channels in records.values()
        for channel in channels
        if channel.corrected and channel.recording
    }

    def superseded(channel: Channel) -> bool:
        return channel.corrected is False and (channel.recording, channel.orientation, channel.azimuth) in corrected

    return {path: (name, channels) for path, (name, channels) in records.items() if not all(map(superseded, channels))}


def _is_peer_extra(member: Path) -> bool:
    """Return whether a file is a velocity, a displacement or a search report that comes with a PEER download."""
    return member.suffix.upper() in (".VT2", ".DT2") or member.name.startswith("_")


def _list_names(members: Sequence[Path]) -> str:
    return ", ".join(member.name for member in members[:_MAX_LISTED]) + ", ..." * (len(members) > _MAX_LISTED)
