"""Reader for volume II of Caltech and the University of Southern California: one corrected component.

A text header and 20 lines of numbers are followed by the accelerations, eight to a line.
"""

from itertools import takewhile

from quakesweep.motions.formats.base import Channel, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import nonblank_rows

NAME = "USC volume II"

_TITLE, _STATION = r"^\s*CORRECTED ACCELEROGRAM\s+II", r"^\s*STATION USC#"
_COUNT = r"INSTRUMENT AND BASELINE CORRECTED DATA"
_NUMERIC_ROWS = 20  # 100 integers at 16 a row, and 100 reals at 8 a row


def recognises(lines: list[str]) -> bool:
    header = Header.from_lines(lines)
    return header.has(_TITLE) and header.has(_STATION)


def read(lines: list[str]) -> list[Channel]:
    header, numbers = split_header(nonblank_rows(lines), [_COUNT])
    data = numbers[_NUMERIC_ROWS:]
    if data and data[0].search("POINTS OF ACC"):  # later files announce each series, and add velocity and displacement
        data = list(takewhile(lambda row: not row.search("POINTS OF VEL"), data[1:]))
    if not data:
        raise LayoutError("the header is followed by no samples", header.rows[-1].line)
    samples = FixedWidth.infer(data).parse(data)
    warnings = checks.check_count(len(samples), header.count(rf"^\s*(\S*)\s*{_COUNT}"))
    warnings += checks.peak_warnings(samples, header.number(r"PEAK ACCELERATION\s*=\s*(\S+)"))
    label, station = header.text(r"^\s*COMP\s+(\S+)"), header.text(rf"{_STATION}\s*(\d+)")
    event = header.text(r"^\s*([A-Z]{3} +\d\d?, *\d{4} *- *\d{4})")
    return [
        Channel(
            label or "1",
            samples,
            header.step(r"INTERVALS OF\s*(\S*?)\s*SEC"),
            header.units(r"PEAK ACCELERATION\s*=\s*\S+\s+(\S+)"),
            *parse_orientation(label),
            event=event,
            station=station and f"USC {station}",
            recording=recording_name(station and f"USC {station}", event),
            corrected=True,
            warnings=warnings,
        )
    ]
