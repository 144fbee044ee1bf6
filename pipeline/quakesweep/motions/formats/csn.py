"""The Centro Sismológico Nacional of Chile: one component, as '#' lines and then a sample a line."""

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name
from quakesweep.motions.formats.fields.numbers import parse_table
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import first_rows, has_markers, nonblank_rows, split_header

NAME = "CSN"

_START, _RATE, _COUNT = r"#\s*Tiempo de Origen:", r"#\s*Tasa de muestreo:", r"#\s*N[uú]mero total de muestras:"
_MARKERS = (_START, _RATE, _COUNT, r"#\s*Estaci[oó]n:.*Componente:")


def recognises(lines: list[str]) -> bool:
    return has_markers(first_rows(lines), _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    text, data = split_header(list(nonblank_rows(lines)), _MARKERS)
    header = Header(text)
    units, samples = header.units(r"#\s*Unidades:(.*)"), parse_table(data, 1)[:, 0]
    label, station = header.text(r"Componente:\s*(\w+)"), header.text(r"Estaci[oó]n:\s*(\w+)\s+Componente")
    # Despite its name this is the time of the first sample, which differs among stations. So there is no event.
    start = header.text(rf"{_START}\s*([\d-]+[T ][\d:]+)")
    return [
        Channel(
            label or "1",
            samples,
            1 / header.rate(rf"{_RATE}\s*(\S*)"),
            units,
            *parse_orientation(label),
            station=station,
            recording=recording_name(station, start and start.replace("T", " "), (label or "")[:-1]),
            warnings=checks.check_count(len(samples), header.count(f"{_COUNT}(.*)")),
        )
    ]
