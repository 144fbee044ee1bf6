"""Reading of a manifest: a table that lists a suite's files, with a column for each key of a `RecordFile`."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.columns import format_errors_in
from quakesweep.io.document import explain_errors
from quakesweep.io.numbers import NUMBER, NumberError, has_decimal_comma, to_floats
from quakesweep.io.paths import find_file
from quakesweep.io.rows import SPREADSHEET_ERROR, TableRow, header_and_rows, read_lines
from quakesweep.io.titles import normalise_title
from quakesweep.motions import manifest_titles
from quakesweep.motions.formats.plain.titles import ColumnTitle, read_title
from quakesweep.motions.manifest_titles import KEYS, KEYS_WITH_UNITS, METADATA_KEYS, ManifestColumn, parse_column_title
from quakesweep.motions.motion import Direction, Motion
from quakesweep.motions.record_file import RecordFile

_MAX_NAME_LENGTH = 100  # characters; the operating system may refuse to look for a longer file name
_INTEGER_KEYS = ("column", "part")
_AXES: dict[str, Direction] = {"x": "x", "y": "y"}


class ManifestEntry(RecordFile):
    """A row of a manifest that also describes its file in columns such as 'station' and 'component'."""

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
            by_label = [each for each in motions if each.channel.casefold() == label]
            motions = by_label or [each for each in motions if _has_direction(each, title)]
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
        direction = "z" if vertical else _AXES.get(label)
        return [replace(motion, samples=samples, direction=direction, azimuth=title.azimuth)]


def _has_direction(motion: Motion, title: ColumnTitle) -> bool:
    """Return whether a motion and a title are both vertical, or have the same azimuth to the nearest degree."""
    if title.orientation in ("up", "down") and motion.direction == "z":
        return True
    return motion.azimuth is not None and title.azimuth is not None and round(motion.azimuth - title.azimuth) % 360 == 0


def read_manifest(path: Path) -> dict[int, RecordFile]:
    """Return the files that a manifest lists, by line number. The errors in all its rows are raised together."""
    with format_errors_in(path):
        table = header_and_rows(read_lines(path), _count_known_keys)
    if not table:
        raise InputError(Problem(path, "no header with a 'path' column was found. Start with: path,units,dt,recording"))
    header, *rows = table
    columns = list(map(parse_column_title, header.cells))
    files, problems = {}, [Problem(path, message, header.line) for message in _header_errors(header.cells, columns)]
    for row in _disambiguate_events(_normalise_cells(_data_rows(header, rows, columns, path), columns), columns):
        try:
            files[row.line] = _build_entry(_parse_row(row, header, columns))
        except ValidationError as error:
            for text, keys in explain_errors(error):
                problems.append(Problem(path, ": ".join([*map(str, keys[:1]), text]), row.line))
        except (FieldError, NumberError) as error:
            problems.append(Problem(path, str(error), row.line))
    if problems or not files:
        raise InputError(*problems or [Problem(path, "it lists no records. Add a row for each file")])
    _warn_of_unknown_columns(path, header, columns)
    _warn_of_similar_recordings(path, files)
    return files


def _count_known_keys(cells: list[str]) -> int:
    """Count the cells that name a key, to find the header row. A row with no 'path' column counts as 0."""
    keys = [column.key for column in map(parse_column_title, cells) if column.key in KEYS]
    return len(keys) if "path" in keys else 0


def _header_errors(titles: list[str], columns: list[ManifestColumn]) -> Iterator[str]:
    """Yield a message for each title that seems to be a misspelt key, and for each key that is repeated."""
    keys = [column.key for column in columns]
    for index, (title, column) in enumerate(zip(titles, columns, strict=True)):
        if column.is_unknown and (key := manifest_titles.suggest_key(title)):
            yield f"the column '{title}' is not known. Did you mean '{key}'? To have it ignored, title it '#{title}'"
        elif column.key in KEYS and column.key in keys[:index]:
            yield f"two columns give '{column.key}'. Keep one, or start the other's title with #"


def _warn_of_unknown_columns(path: Path, header: TableRow, columns: list[ManifestColumn]) -> None:
    if unknown := [f"'{title}'" for title, column in zip(header.cells, columns, strict=True) if column.is_unknown]:
        message = f"these columns are not known, and are ignored: {', '.join(unknown)}"
        warn(Problem(path, f"{message}. Start their titles with #, or use: {', '.join(KEYS)}", header.line))


def _warn_of_similar_recordings(path: Path, files: dict[int, RecordFile]) -> None:
    """Warn of recordings whose names differ only in details such as case or spacing."""
    spellings: dict[str, str] = {}
    for line, file in files.items():
        if (name := file.recording) and (first := spellings.setdefault(normalise_title(name), name)) != name:
            message = f"'{name}' and '{first}' count as two recordings. If they are one, use the same spelling"
            warn(Problem(path, message, line))


def _normalise_cells(rows: list[TableRow], columns: list[ManifestColumn]) -> list[TableRow]:
    """Return the rows with one spelling for each event, station and record, and with unambiguous decimal commas.

    The comma of a number like 2,125 is a decimal mark if another cell clearly has a decimal comma.
    """
    keys, spellings = [column.key for column in columns], dict[str, str]()
    quantities = (cell for row in rows for key, cell in zip(keys, row.cells, strict=False) if key in KEYS_WITH_UNITS)
    has_decimal_commas = any(number and has_decimal_comma(number[0]) for number in map(NUMBER.match, quantities))

    def tidy(cell: str, key: str | None) -> str:
        """Return a name as it was first spelt in the manifest, or a number with its decimal comma made clear."""
        if key in ("event", "station", "record"):
            return spellings.setdefault(normalise_title(cell).rstrip("."), cell) if cell else cell
        if key in KEYS_WITH_UNITS and has_decimal_commas:
            return re.sub(r"^(\d+),(\d{3})\b(?![.,])", r"\1,\g<2>0", cell)  # 2,1250 cannot be misread as 2125
        return cell

    return [TableRow(row.line, [*map(tidy, row.cells, keys), *row.cells[len(keys) :]]) for row in rows]


def _disambiguate_events(rows: list[TableRow], columns: list[ManifestColumn]) -> list[TableRow]:
    """Add the year or the date to a name that several earthquakes share, as those of Lima in 1966 and 1974 do."""
    keys = [column.key for column in columns]
    cells = [dict(zip(keys, row.cells, strict=False)) for row in rows]
    events = [(each.get("event"), each.get("date") or each.get("year")) for each in cells]
    date_counts = Counter(name for name, date in set(events) if name and date)
    renamed = []
    for row, (name, date) in zip(rows, events, strict=True):
        if name and date and date_counts[name] > 1:
            column = keys.index("event")
            row = TableRow(row.line, [f"{name} {date}" if i == column else cell for i, cell in enumerate(row.cells)])
        renamed.append(row)
    return renamed


def _build_entry(cells: dict[str, str | int]) -> RecordFile:
    """Return the entry for one row, from its cells by key.

    A row identifies its recording by a 'record', or by a 'station' together with an 'event'. Such rows form one group
    if they agree in event, date, year, station and record.
    """
    keys = {key: cell for key, cell in cells.items() if key in KEYS}
    is_identified = "record" in cells or {"event", "station"} <= cells.keys()
    group = ", ".join(str(cells[key]) for key in ("event", "date", "year", "station", "record") if key in cells)
    if not (is_identified or "component" in cells):
        return RecordFile.model_validate(keys)
    metadata = {"group": group if is_identified else None, "component": cells.get("component")}
    return ManifestEntry.model_validate(keys | metadata)


def _data_rows(header: TableRow, rows: list[TableRow], columns: list[ManifestColumn], path: Path) -> list[TableRow]:
    """Return the rows without comments, rows that hold only a note, and the footer."""
    ignored = [index for index, column in enumerate(columns) if column.key not in KEYS]
    first_index = next(index for index, title in enumerate(header.cells) if title)
    is_numbered = header.cells[first_index].startswith("#")  # then a cell like "#1" is a row number, and not a comment
    entries = []
    for row in rows:
        (index, first), *others = ((index, cell) for index, cell in enumerate(row.cells) if cell)
        is_comment = index <= first_index and first.startswith("#") and not re.match(SPREADSHEET_ERROR, first)
        if not (is_comment and not is_numbered) and (others or index not in ignored):
            entries.append(row)
    while len(entries) > 1 and _is_a_footer(entries[-1], path.parent):
        message = "it names no file, and was skipped as a footer. Start it with # if it is one"
        warn(Problem(path, message, entries.pop().line))
    return entries


def _is_a_footer(row: TableRow, folder: Path) -> bool:
    """Return whether a row is a single cell of text that does not name a file."""
    first, *others = filter(None, row.cells)
    is_prose = " " in first and not re.search(r"\.\w{1,4}$", first)
    return is_prose and not others and (len(first) > _MAX_NAME_LENGTH or not find_file(folder, first).exists())


def _parse_row(row: TableRow, header: TableRow, columns: list[ManifestColumn]) -> dict[str, str | int]:
    """Return the values of a row's non-empty cells by key."""
    keys = {}
    for index, cell in enumerate(row.cells):
        # An untitled column on the left can only hold an index. One on the right holds cells shifted by a stray comma.
        if cell and not any(header.cells[index:]):
            raise FieldError("it has more cells than the header. Quote a cell that holds a comma")
        if cell and not header.cells[index] and any(header.cells[:index]):
            raise FieldError(f"'{cell}' is in a column with no title. Give it one, such as 'notes'")
        if cell and (key := columns[index].key) in KEYS:
            keys[key] = _parse_cell(cell, columns[index])
        elif cell and key in METADATA_KEYS:
            keys[key] = cell
    return keys


def _parse_cell(cell: str, column: ManifestColumn) -> str | int:
    """Return a cell as its key expects it. A number with no unit takes the unit in its column's title."""
    if re.fullmatch(SPREADSHEET_ERROR, cell):
        raise FieldError(f"{column.key}: '{cell}' is a spreadsheet's error. Fix the cell")
    if column.key in _INTEGER_KEYS and (whole := re.fullmatch(r"(\d{1,9})([.,]0)?", cell)):
        return int(whole[1])
    if column.key in KEYS_WITH_UNITS and (number := NUMBER.match(cell)):
        unit = cell[number.end() :].strip() or column.unit
        return f"{to_floats([number[0]])[0]:.15g} {unit}".strip()
    return cell
