"""A suite as a table, whose columns are the keys of a record file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.document import explain_errors
from quakesweep.io.numbers import NUMBER, NumberError, has_decimal_comma, to_floats
from quakesweep.io.paths import find_file
from quakesweep.io.rows import SPREADSHEET_ERROR, FormatError, TableRow, header_and_rows, read_lines
from quakesweep.io.titles import normalise_title
from quakesweep.motions.formats.plain.titles import read_title
from quakesweep.motions.manifest_titles import (
    KEYS,
    KEYS_WITH_UNITS,
    METADATA_KEYS,
    ManifestColumn,
    parse_column_title,
    suggest_key,
)
from quakesweep.motions.motion import Direction, Motion
from quakesweep.motions.record_file import RecordFile

_MAX_NAME_LENGTH = 100  # characters; the system may refuse to look for a longer one
_INTEGER_KEYS = ("column", "part")
_AXES: dict[str, Direction] = {"x": "x", "y": "y"}


class ManifestEntry(RecordFile):
    """A row that also describes its file in columns such as 'station' and 'component'."""

    group: str | None = None  # the same for the rows of one recording
    component: str | None = None  # a label such as EW, L or V

    def load(self, folder: Path) -> list[Motion]:
        """Load the channel that `component` names, with the direction that the label implies."""
        motions = super().load(folder)
        if not self.component:
            return motions
        label, title = self.component.casefold(), read_title(self.component)
        vertical = title.orientation in ("up", "down")
        if len(motions) > 1:
            labels = ", ".join(f"'{each.channel}'" for each in motions)
            motions = [each for each in motions if each.channel.casefold() == label] or [
                each
                for each in motions
                if (vertical and each.direction == "z") or _same_azimuth(each.azimuth, title.azimuth)
            ]
            if len(motions) != 1:
                raise FieldError(f"{self.path} has no single component '{self.component}'. Choose among {labels}")
        (motion,) = motions
        is_known = motion.direction is not None or motion.azimuth is not None
        if title.names_a_component and is_known and vertical != (motion.direction == "z"):
            stated = "horizontal" if vertical else "vertical"
            raise FieldError(f"{self.path} is {stated}, and the component '{self.component}' is not. Correct the row")
        if is_known:
            return motions
        samples = -motion.samples if title.orientation == "down" else motion.samples
        return [
            replace(motion, samples=samples, direction="z" if vertical else _AXES.get(label), azimuth=title.azimuth)
        ]


def _same_azimuth(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and round(first - second) % 360 == 0


def read_manifest(path: Path) -> dict[int, RecordFile]:
    """The files that a manifest lists, by line."""
    try:
        table = header_and_rows(read_lines(path), _count_known_keys)
    except FormatError as error:
        raise InputError(Problem(path, str(error), error.line)) from None
    if not table:
        raise InputError(Problem(path, "no header with a 'path' column was found. Start with: path,units,dt,recording"))
    header, *rows = table
    columns = list(map(parse_column_title, header.cells))
    files, problems = {}, [Problem(path, message, header.line) for message in _header_errors(header.cells, columns)]
    for row in _disambiguate_events(_normalise_cells(_data_rows(header, rows, columns, path), columns), columns):
        try:
            files[row.line] = _build_entry(_parse_row(row, header, columns))
        except ValidationError as error:
            problems += [
                Problem(path, ": ".join([*map(str, keys[:1]), text]), row.line) for text, keys in explain_errors(error)
            ]
        except (FieldError, NumberError) as error:
            problems.append(Problem(path, str(error), row.line))
    if problems or not files:
        raise InputError(*problems or [Problem(path, "it lists no records. Add a row for each file")])
    _warn_of_unknown_columns(path, header, columns)
    _warn_of_similar_recordings(path, files)
    return files


def _count_known_keys(cells: list[str]) -> int:
    keys = [column.key for column in map(parse_column_title, cells) if column.key in KEYS]
    return len(keys) if "path" in keys else 0


def _header_errors(titles: list[str], columns: list[ManifestColumn]) -> Iterator[str]:
    keys = [column.key for column in columns]
    for place, (title, column) in enumerate(zip(titles, columns, strict=True)):
        if column.is_unknown and (meant := suggest_key(title)):
            yield f"the column '{title}' is not known. Did you mean '{meant}'? To have it ignored, title it '#{title}'"
        elif column.key in KEYS and column.key in keys[:place]:
            yield f"two columns give '{column.key}'. Keep one, or start the other's title with #"


def _warn_of_unknown_columns(path: Path, header: TableRow, columns: list[ManifestColumn]) -> None:
    if unknown := [f"'{title}'" for title, column in zip(header.cells, columns, strict=True) if column.is_unknown]:
        message = f"these columns are not known, and are ignored: {', '.join(unknown)}"
        warn(Problem(path, f"{message}. Start their titles with #, or use: {', '.join(KEYS)}", header.line))


def _warn_of_similar_recordings(path: Path, files: dict[int, RecordFile]) -> None:
    spellings: dict[str, str] = {}
    for line, file in files.items():
        if (name := file.recording) and (first := spellings.setdefault(normalise_title(name), name)) != name:
            warn(
                Problem(path, f"'{name}' and '{first}' count as two recordings. If they are one, spell it alike", line)
            )


def _normalise_cells(rows: list[TableRow], columns: list[ManifestColumn]) -> list[TableRow]:
    """Let the other cells settle the spelling of a name, and whether the comma of 2,125 marks decimals."""
    keys, spellings = [column.key for column in columns], dict[str, str]()
    numbers = (
        NUMBER.match(cell) for row in rows for key, cell in zip(keys, row.cells, strict=False) if key in KEYS_WITH_UNITS
    )
    has_decimal_commas = any(number and has_decimal_comma(number[0]) for number in numbers)

    def tidy(cell: str, key: str | None) -> str:
        if key in ("event", "station", "record"):
            return spellings.setdefault(normalise_title(cell).rstrip("."), cell) if cell else cell
        if key in KEYS_WITH_UNITS and has_decimal_commas:
            return re.sub(r"^(\d+),(\d{3})\b(?![.,])", r"\1,\g<2>0", cell)  # 2,1250 cannot be 2125
        return cell

    return [TableRow(row.line, [*map(tidy, row.cells, keys), *row.cells[len(keys) :]]) for row in rows]


def _disambiguate_events(rows: list[TableRow], columns: list[ManifestColumn]) -> list[TableRow]:
    """Add the year or the date to a name that several earthquakes share, as those of Lima in 1966 and 1974 do."""
    keys = [column.key for column in columns]
    cells = [dict(zip(keys, row.cells, strict=False)) for row in rows]
    events = [(each.get("event"), each.get("date") or each.get("year")) for each in cells]
    dates = Counter(name for name, date in set(events) if name and date)
    return [
        TableRow(
            row.line, [f"{name} {date}" if at == keys.index("event") else cell for at, cell in enumerate(row.cells)]
        )
        if name and date and dates[name] > 1
        else row
        for row, (name, date) in zip(rows, events, strict=True)
    ]


def _build_entry(cells: dict[str, str | int]) -> RecordFile:
    """A station identifies a recording only together with its earthquake."""
    keys = {key: cell for key, cell in cells.items() if key in KEYS}
    is_identified = "record" in cells or {"event", "station"} <= cells.keys()
    group = ", ".join(str(cells[key]) for key in ("event", "date", "year", "station", "record") if key in cells)
    if not (is_identified or "component" in cells):
        return RecordFile.model_validate(keys)
    described = {"group": group if is_identified else None, "component": cells.get("component")}
    return ManifestEntry.model_validate(keys | described)


def _data_rows(header: TableRow, rows: list[TableRow], columns: list[ManifestColumn], path: Path) -> list[TableRow]:
    """The rows but for comments, lone notes and the footer."""
    ignored = [place for place, column in enumerate(columns) if column.key not in KEYS]
    first_place = next(place for place, title in enumerate(header.cells) if title)
    is_numbered = header.cells[first_place].startswith("#")  # then "#1" is a cell like any other
    entries = []
    for row in rows:
        (place, first), *others = ((place, cell) for place, cell in enumerate(row.cells) if cell)
        is_comment = place <= first_place and first.startswith("#") and not re.match(SPREADSHEET_ERROR, first)
        if not (is_comment and not is_numbered) and (others or place not in ignored):
            entries.append(row)
    while len(entries) > 1 and _is_a_footer(entries[-1], path.parent):
        message = "it names no file, and was passed over as a footer. Start it with # if it is one"
        warn(Problem(path, message, entries.pop().line))
    return entries


def _is_a_footer(row: TableRow, folder: Path) -> bool:
    first, *others = filter(None, row.cells)
    is_prose = " " in first and not re.search(r"\.\w{1,4}$", first)
    return is_prose and not others and (len(first) > _MAX_NAME_LENGTH or not find_file(folder, first).exists())


def _parse_row(row: TableRow, header: TableRow, columns: list[ManifestColumn]) -> dict[str, str | int]:
    keys = {}
    for place, cell in enumerate(row.cells):
        # Untitled columns on the left hold an index at most. On the right, they hold what a comma pushed there.
        if cell and not any(header.cells[place:]):
            raise FieldError("it has more cells than the header. Quote a cell that holds a comma")
        if cell and not header.cells[place] and any(header.cells[:place]):
            raise FieldError(f"'{cell}' is in a column with no title. Give it one, such as 'notes'")
        if cell and (key := columns[place].key) in KEYS:
            keys[key] = _parse_cell(cell, columns[place])
        elif cell and key in METADATA_KEYS:
            keys[key] = cell
    return keys


def _parse_cell(cell: str, column: ManifestColumn) -> str | int:
    if re.fullmatch(SPREADSHEET_ERROR, cell):
        raise FieldError(f"{column.key}: '{cell}' is a spreadsheet's error. Fix the cell")
    if column.key in _INTEGER_KEYS and (whole := re.fullmatch(r"(\d{1,9})([.,]0)?", cell)):
        return int(whole[1])
    if column.key in KEYS_WITH_UNITS and (number := NUMBER.match(cell)):
        unit = cell[number.end() :].strip() or column.unit
        return f"{to_floats([number[0]])[0]:.15g} {unit}".strip()
    return cell
