"""Reader for the Centro Sismológico Nacional (Chile): one component, as '#' lines and then one sample a line."""

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_table
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import has_markers, nonblank_rows

NAME = "CSN"

_START, _RATE, _COUNT = r"#\s*Tiempo de Origen:", r"#\s*Tasa de muestreo:", r"#\s*N[uú]mero total de muestras:"
_MARKERS = (_START, _RATE, _COUNT, r"#\s*Estaci[oó]n:.*Componente:")


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    units, samples = header.units(r"#\s*Unidades:(.*)"), parse_table(data, 1)[:, 0]
    label, station = header.text(r"Componente:\s*(\w+)"), header.text(r"Estaci[oó]n:\s*(\w+)\s+Componente")
    # Despite its name, this is the time of the first sample. It differs among stations, so it cannot name the event.
    start = header.text(rf"{_START}\s*([\d-]+[T ][\d:]+)")
    # A label such as HNE, without its last letter, identifies the sensor.
    recording = recording_name(station, start and start.replace("T", " "), (label or "")[:-1])
    step = 1 / header.rate(rf"{_RATE}\s*(\S*)")
    axis = parse_orientation(label)
    warnings = checks.check_count(len(samples), header.count(f"{_COUNT}(.*)"))
    return [Channel(label or "1", samples, step, units, *axis, station=station, recording=recording, warnings=warnings)]
