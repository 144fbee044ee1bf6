"""Reader for RENAC (Instituto Geofísico, Ecuador): one component, as 'Name: value' lines and several samples a line."""

import re

from quakesweep.motions.formats.base import Channel, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_series
from quakesweep.motions.formats.fields.orientation import parse_orientation, sensor_code
from quakesweep.motions.formats.fields.rows import TextRow, first_rows, has_markers, nonblank_rows, starts_with_times

NAME = "RENAC"

_NETWORK = r"\(RENAC\)"
_RATE, _UNITS, _COMPONENT = r"^\W*Frecuencia de muestreo[^:]*:", r"^\W*Unidades\s*:", r"^\W*Componente\s*:"
_MARKERS = (_RATE, _UNITS, _COMPONENT)


def recognises(lines: list[str]) -> bool:
    rows = first_rows(lines)
    return Header(rows).has(_NETWORK) and has_markers(lines, _MARKERS) and not starts_with_times(rows)


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    if other := header.field("(Archivo de (?:velocidad|desplazamiento))"):  # their header may still say cm/s^2
        raise NoAccelerogramError(f"its title is '{other.text}'. Use the acceleration file", other.line)
    # The files that have '#' before their header fill the last line with NaN.
    last = TextRow(data[-1].line, re.sub(r"(?: +NaN){1,4}$", "", data[-1].text))
    units = header.units(f"{_UNITS}(.*)")
    samples, count = parse_series([*data[:-1], last]), header.number(r"^\W*N.{1,2}mero total de muestras\s*:(.*)")
    label = header.text(f"{_COMPONENT}(.*)")
    station = header.text(r"^\W*(?:Nombre de la )?Estaci.{1,2}n\s*:\s*(\w+)")
    event = header.text(r"^\W*(?:C.{1,2}digo )?Evento\s*:(.*)")
    return [
        Channel(
            label or "1",
            samples,
            1 / header.rate(rf"{_RATE}\s*(\S*)"),
            units,
            *parse_orientation(label),
            event=event,
            station=station,
            recording=recording_name(station, event, sensor_code(label)),
            corrected=True if header.has(r"^\W*Tipo de filtro") else None,
            warnings=checks.check_count(len(samples), count) if count else (),
        )
    ]
