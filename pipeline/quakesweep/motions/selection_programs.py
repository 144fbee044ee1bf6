"""Reading of the suites that the record selection programs EzGM, djura and haselREC write.

Their records are plain columns of scaled accelerations in g. EzGM and djura list the files of each direction in
GMR_H1_names.txt and GMR_H2_names.txt, or in GMR_names.txt, and the time steps in GMR_dts.txt. haselREC numbers its
files by recording and component, and names their earthquakes in a summary.
"""

import math
import re
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.archives import files_matching, is_archive_path
from quakesweep.io.columns import format_errors_in
from quakesweep.io.numbers import NumberError, to_floats
from quakesweep.io.paths import find_file
from quakesweep.io.rows import FormatError, read_lines
from quakesweep.motions.component_names import parse_peer_name
from quakesweep.motions.formats.archive import is_auxiliary_file
from quakesweep.motions.motion import Direction
from quakesweep.motions.record_file import RecordFile

_TIME_STEPS_FILE = "GMR_dts.txt"
_NAME_LISTS: tuple[dict[str, Direction | None], ...] = (  # the first set that a folder has is taken
    {"GMR_H1_names.txt": "x", "GMR_H2_names.txt": "y"},
    {"GMR_names1.txt": "x", "GMR_names2.txt": "y"},
    {"GMR_H1_names.txt": None},
    {"GMR_names.txt": None},
)
_VERTICAL_LIST = "GMR_V_names.txt"
_SUMMARY = "*summary_selection.txt"
_HASELREC = re.compile(r"GMR_(?:time_)?scaled_(?P<vertical>vertical_)?acc_(?P<number>\d+)(?:_(?P<axis>[12]))?\.txt")
_NOT_ACCELERATION = re.compile(r"_(VEL|DISP)\.txt$")
_AXES: dict[str | None, Direction] = {"1": "x", "2": "y"}


class SelectionReader:
    """A reader of the record selections in the folders of a suite's files. It reads each folder only once."""

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, RecordFile]] = {}

    def files_in(self, folder: Path) -> list[str]:
        """List the record files of a folder's selection, in its order. The list is empty if it has no selection."""
        listed = self._selection(folder)
        others = (path.name for path in sorted(folder.glob("*.txt")) if not path.name.startswith(("GMR_", ".")))
        if listed and (left_out := [name for name in others if name not in listed and not is_auxiliary_file(name)]):
            message = f"these files are not part of its selection, and are left out: {', '.join(left_out)}"
            warn(Problem(folder, f"{message}. To use them, list them under 'files'"))
        return list(listed)

    def fill_metadata(self, file: RecordFile, path: Path) -> RecordFile:
        """Return the entry with the keys that the user left out taken from the selection.

        The user's keys take priority, but a time step that differs from the selection's is an error.
        """
        if not (stated := self._selection(path.parent).get(path.name)):
            return file
        if _NOT_ACCELERATION.search(path.name):
            raise FieldError(f"by its name, {path.name} holds velocities or displacements. Export accelerations")
        if file.dt and stated.dt and not math.isclose(file.dt, stated.dt, rel_tol=1e-3):
            raise FieldError(f"{_TIME_STEPS_FILE} gives {file.path} a step of {stated.dt:g} s. Remove this key", "dt")
        if not parse_peer_name(path.name):  # numbers such as GMR_1 start again in each folder
            recording = (Path(file.path).parent / str(stated.recording)).as_posix()
            stated = stated.model_copy(update={"recording": recording})
        keys = ["units", "dt", "recording", "event"] + ["direction"] * (not file.recording or stated.direction == "z")
        return file.model_copy(update={key: getattr(file, key) or getattr(stated, key) for key in keys})

    def _selection(self, folder: Path) -> dict[str, RecordFile]:
        """Return the entries of a folder's selection by file name."""
        if folder not in self._folders:
            exists = folder.is_dir() or is_archive_path(folder)
            present = {path.name for path in files_matching(folder, "GMR_*")} if exists else set()
            self._folders[folder] = _read_ezgm(folder, present) or _read_haselrec(folder, present)
        return self._folders[folder]


def _read_ezgm(folder: Path, present: set[str]) -> dict[str, RecordFile]:
    """Read EzGM's lists of files, which have a line for each recording. `present` names the folder's GMR files."""
    lists = next((each for each in _NAME_LISTS if each.keys() <= present), None)
    if not lists or _TIME_STEPS_FILE not in present:
        return {}
    directions = lists | ({_VERTICAL_LIST: "z"} if _VERTICAL_LIST in present else {})
    columns = [list(_nonblank_lines(folder / name).values()) for name in directions]
    if len(set(map(len, columns))) > 1:
        counts = ", ".join(f"{name} has {len(each)}" for name, each in zip(directions, columns, strict=True))
        raise InputError(Problem(folder, f"its lists differ in length: {counts}. Give each a line for each recording"))
    files, events = {}, _read_events(folder)
    for step, *names in zip(_read_time_steps(folder / _TIME_STEPS_FILE, len(columns[0])), *columns, strict=True):
        recording, event = _recording_and_event(names[0], events)
        for name, direction in zip(names, directions.values(), strict=True):
            if (name := find_file(folder, name).name) in files:
                raise InputError(Problem(folder, f"its lists name {name} twice. List each file once"))
            keys = {"dt": f"{step} s", "recording": recording, "event": event, "direction": direction}
            files[name] = RecordFile.model_validate({"path": name, "units": "g", **keys})
    return files


def _read_haselrec(folder: Path, present: set[str]) -> dict[str, RecordFile]:
    """Find haselREC's files, which have their own column of times.

    `present` names the folder's GMR files. The result has an entry for each record, by file name.
    """
    matches = [match for name in present if name.startswith("GMR_time_") and (match := _HASELREC.fullmatch(name))]
    files, events = {}, _read_events(folder) if matches else {}
    for match in sorted(matches, key=lambda each: (int(each["number"]), each[0])):
        recording, event = _recording_and_event(match[0], events)
        direction = "z" if match["vertical"] else _AXES.get(match["axis"])
        files[match[0]] = RecordFile(path=match[0], units="g", recording=recording, event=event, direction=direction)
    return files


def _recording_and_event(name: str, events: dict[str, str]) -> tuple[str, str | None]:
    """Return the recording and the earthquake of a file.

    `events` gives the earthquake of each haselREC recording by its number. For other files, PEER's name gives both.
    Failing that, the recording is the file's stem and the earthquake is None.
    """
    if match := _HASELREC.fullmatch(name):
        return f"GMR_{match['number']}", events.get(match["number"])
    return parse_peer_name(name) or (Path(name).stem, None)


def _nonblank_lines(path: Path) -> dict[int, str]:
    """Return the stripped lines of a file that are not blank, by line number."""
    lines = enumerate(read_lines(path, warn_on_encoding=False), 1)
    return {number: line.strip() for number, line in lines if line.strip()}


def _read_time_steps(path: Path, count: int) -> list[float]:
    """Read the time steps of `count` recordings, in s. A single repeated value applies to all of them."""
    entries = _nonblank_lines(path)
    with format_errors_in(path):
        try:
            steps: list[float] = to_floats(list(entries.values())).tolist()
        except NumberError as error:
            raise FormatError(str(error), list(entries)[error.index]) from None
        for line, step in zip(entries, steps, strict=True):
            if not 0 < step < 1:
                raise FormatError(f"{step:g} is not a plausible time step. Give it in seconds", line)
        if len(steps) != count and len(set(steps)) != 1:
            raise FormatError(f"it has {len(steps)} time steps for {count} recordings. Give one for each, in order")
    return steps if len(steps) == count else steps[:1] * count


def _read_events(folder: Path) -> dict[str, str]:
    """Read the earthquake of each recording's number from haselREC's summary, where it names one."""
    summaries = files_matching(folder, _SUMMARY)
    rows = [line.split() for line in _nonblank_lines(summaries[0]).values()] if len(summaries) == 1 else []
    if not any(row[:2] == ["num", "source"] and row[2:3] in (["event_id"], ["event_id_ESM"]) for row in rows):
        return {}
    return {row[0]: row[2] for row in rows if row[0].isdecimal() and row[2:] and row[2] not in ("-", "nan")}
