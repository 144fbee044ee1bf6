"""Reader for ASA 2.0, Mexico's standard acceleration file: 'NAME : value' lines, then a column for each channel."""

import re

from quakesweep.motions.formats.base import Channel, FormatError, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, parse_number, recording_name
from quakesweep.motions.formats.fields.numbers import parse_table
from quakesweep.motions.formats.fields.orientation import SensorAxis, parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, find_row, has_markers, nonblank_rows, strip_footer

NAME = "ASA 2.0"

_DATA = r"^\s*DATOS DE ACELERACI.{1,2}N\s*:"
_MARKERS = (r"ARCHIVO EST.{1,2}NDAR DE ACELERACI", r"^\s*CLAVE DE LA ESTACI", r"^\s*ORIENTACI.{1,2}N,? C1-C6", _DATA)
_RULER = r"^\s*-{5,}\+"
_MONTHS = ("ENE", "FEB", "MAR", "ABR", "MAY", "JUN", "JUL", "AGO", "SEP", "OCT", "NOV", "DIC")
_FIRST_YEAR = 60  # Two-digit years from this one on are in the 1900s: Mexico's first accelerograms date from the 1960s.


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    header, titles, data = _split(nonblank_rows(lines))
    labels = _channel_values(header, "ORIENTACI")
    if not labels:
        raise LayoutError("the header that starts here does not state the channels' orientations", header.rows[0].line)
    _check_titles(labels, titles)
    table = parse_table(data, len(labels))
    steps = _required_values(header, "INTERVALO DE MUESTREO", "the time step", len(labels))
    counts = _required_values(header, r"NUM\. TOTAL DE MUESTRAS", "the number of samples", len(labels))
    # The columns are equally long, so one channel's count that differs from the others' is a typing error.
    count = min(counts, key=lambda stated: abs(stated.value - len(table)))
    peaks = _optional_values(header, r"ACEL\.? *MAX[\s.,]*\(Gal\)", len(labels))
    durations = _optional_values(header, "DURACI.{1,2}N DEL REGISTRO", len(labels))
    units = header.units(r"^\s*UNIDADES DE LOS DATOS\s*:([^(]*)")
    station, event = header.text(r"^\s*CLAVE DE LA ESTACI[^:]*:(.*)"), _event(header)
    serial = header.text(r"^\s*NUMERO DE SERIE[^:]*:(.*)")
    columns = zip(labels, table.T, steps, peaks, durations, strict=True)
    return [
        Channel(
            label.text.strip(";+"),
            samples,
            step.value,
            units,
            *_orientation(label.text),
            event=event,
            station=station,
            recording=recording_name(station, event, serial and f"s/n {serial}"),
            column=column,
            truncated=checks.is_truncated(len(samples), count),
            warnings=checks.check_count(len(samples), count, may_be_truncated=True)
            + checks.peak_warnings(samples, peak if units == "cm/s2" else None)
            + checks.duration_warnings(samples, step.value, duration),
        )
        for column, (label, samples, step, peak, duration) in enumerate(columns, 1)
    ]


def _split(rows: list[TextRow]) -> tuple[Header, list[TextRow], list[TextRow]]:
    """Return the header, the rows that title the columns, and the rows of samples."""
    end = find_row(rows, _DATA)
    if end is None:
        raise LayoutError("no line announces the samples with 'DATOS DE ACELERACION:'", rows[-1].line)
    start = end
    # Skip the titles. A row of orientations such as 'N90E V N00E' may not count as text, so it is matched separately.
    while start < len(rows) and (rows[start].is_text or rows[start].search(r"^\s*[+-]?[NSV]\w*\b[^.]*$")):
        start += 1
    if not (data := strip_footer(rows[start:])):
        raise LayoutError("the header is followed by no samples", rows[-1].line)
    return Header(rows[:end]), [row for row in rows[end + 1 : start] if not row.search(f"{_RULER}|CANAL")], data


def _channel_values(header: Header, key: str) -> list[TextRow]:
    """Return a header key's value for each channel.

    The header lists channels 1 to 6 on one line and 7 to 12 on another, with slashes between the values.
    """
    fields = (header.field(rf"^\s*{key}[^:]*{channels}[^:]*:(.*)") for channels in ("C1-C6", "C7-C12"))
    values = (TextRow(field.line, value.strip()) for field in fields if field for value in field.text.split("/"))
    return [value for value in values if value.text]


def _required_values(header: Header, key: str, what: str, channels: int) -> list[HeaderNumber]:
    """Return a positive number for each channel, or raise LayoutError if the header does not state them all.

    `channels` is the number of channels, and `what` describes the value in an error.
    """
    values = _channel_values(header, key)
    if len(values) != channels:
        line = (values or header.rows)[0].line
        raise LayoutError(f"the header does not state {what} for each of its {channels} channels", line)
    return [Header([value]).require_positive("(.*)", what) for value in values]


def _optional_values(header: Header, key: str, channels: int) -> list[HeaderNumber | None]:
    """Return a key's number for each channel. All are None unless the header has exactly `channels` values."""
    numbers = [parse_number(value) for value in _channel_values(header, key)]
    return numbers if len(numbers) == channels else [None] * channels


def _orientation(label: str) -> SensorAxis:
    """Interpret a bearing such as N90E, or a vertical with its sign, such as +V or V;-."""
    axis = parse_orientation(re.sub(r"[;+]", "", label))
    return SensorAxis("down") if axis.orientation == "up" and re.search(r"^-|-$", label) else axis


def _check_titles(labels: list[TextRow], titles: list[TextRow]) -> None:
    """Raise FormatError if the column titles contradict the orientations in the header.

    Otherwise a vertical component might be applied as a horizontal one.
    """
    for row in titles:
        titled = [_orientation(word) for word in row.text.split()]
        stated = [_orientation(label.text) for label in labels]
        if len(titled) == len(stated) and titled != stated and SensorAxis() not in titled + stated:
            message = f"the columns' titles contradict the orientations in line {labels[0].line}. Correct one of them"
            raise FormatError(message, row.line)


def _event(header: Header) -> str | None:
    """Return the origin time to the minute as the earthquake's name, since institutions differ in the seconds."""
    date = (header.text(r"^\s*FECHA DEL SISMO[^:]*:(.*)") or "").upper()
    time = re.match(r"(\d\d?):(\d\d?)", header.text(r"^\s*HORA EPICENTRO[^:]*:(.*)") or "")
    if not date or not time:
        return None
    if spelled := re.fullmatch(rf"(\d\d?)\D+?({'|'.join(_MONTHS)})\D+(\d{{4}}|\d\d)", date):
        day, month, year = int(spelled[1]), _MONTHS.index(spelled[2]) + 1, int(spelled[3])
        century = 0 if year > 99 else 1900 if year >= _FIRST_YEAR else 2000
        date = f"{century + year}-{month:02}-{day:02}"
    return f"{date.replace('/', '-')} {time[1]:0>2}:{time[2]:0>2}"
