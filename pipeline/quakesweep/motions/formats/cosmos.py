"""Reader for COSMOS 1.20, volumes 1 and 2.

Each series has a text header, an integer header, a real header, comments, the samples and an end line.
"""

from quakesweep.motions.formats.base import Channel, FormatError, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, acceleration_unit, recording_name
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import SEED_CODE, SensorAxis, from_azimuth, parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, find_rows, has_markers, nonblank_rows, split_sections

NAME = "COSMOS"

_MARKERS = (r"\(Format v\d", r"^\s*Statn No", "Integer.header values follow", "Real.header values follow")
_SAMPLES = r"^[^|]*\bpts\b.*units\s*="
_FORMAT = r"Format\s*=\s*(\(.*\))"
_CHANNEL = r"^\s*Sta Chan?\s*:?\s*"
_TIME = r"\s*(\d+/\s?\d+/\s?\d+,?\s+\d+:\s?\d+(?::\s?\d+)?)"
_STAGE, _UNIT_CODE, _DIRECTION = 1, 3, 54  # positions in the integer header, from 1
_STEP_IN_MS, _PEAK = 62, 64  # positions in the real header, from 1
# By the format's unit code: a unit, and the factor that converts the samples to it.
_UNITS = {2: ("g", 1.0), 4: ("cm/s2", 1.0), 7: ("in/s2", 1.0), 10: ("cm/s2", 1.0), 11: ("g", 1e-3), 12: ("g", 1e-6)}
_DIRECTIONS = {400: "UP", 401: "DOWN", 402: "V", 500: "RADL", 501: "T", 600: "L", 601: "TANG", 700: "H1", 701: "H2"}


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    """Return a channel for each series of accelerations. Velocities and displacements are skipped."""
    rows = nonblank_rows(lines)
    series = [_split(section) for section in split_sections(rows, r"^\s*(?:/&\W*)?End.of.data", _MARKERS)]
    accelerations = [(header, data) for header, data in series if not header.rows[-1].search(r"veloc|displ")]
    if not accelerations:
        raise NoAccelerogramError("it holds no acceleration. Use the acceleration file", series[0][0].rows[-1].line)
    channels = [_channel(header, data) for header, data in accelerations]
    channel_numbers = [header.text(rf"{_CHANNEL}(\d+)") for header, _ in accelerations]
    if promised := checks.unmet_channel_count(series[0][0], channel_numbers):
        raise LayoutError(checks.missing_channels_message(len(channels), promised), rows[-1].line)
    return channels


def _split(rows: list[TextRow]) -> tuple[Header, list[TextRow]]:
    """Return the header of one series, which ends with the line that describes the samples, and the rows below it."""
    starts = find_rows(rows, _SAMPLES)
    if len(starts) != 1:
        raise LayoutError(f"the series that starts here has {len(starts)} lines that announce samples", rows[0].line)
    return Header(rows[: starts[0] + 1]), rows[starts[0] + 1 :]


def _channel(header: Header, rows: list[TextRow]) -> Channel:
    """Read one series of accelerations from its header and its rows of samples."""
    integers, reals = _read_numeric_header(header, "Integer"), _read_numeric_header(header, "Real")
    last_line = Header(header.rows[-1:])
    unit, factor = _units(last_line, integers.get(_UNIT_CODE))
    samples = FixedWidth.from_fortran(last_line.require_field(_FORMAT, "the samples' format")).parse(rows)
    warnings = checks.check_count(len(samples), last_line.count(r"^\s*(\S+)"))
    warnings += checks.peak_warnings(samples, reals.get(_PEAK))
    step = None
    if interval := reals.get(_STEP_IN_MS):
        if interval.value <= 0:
            raise LayoutError(f"{interval.value:g} ms cannot be the time step", interval.line)
        step = interval.value / 1000
        warnings += checks.duration_warnings(samples, step, last_line.number(r"approx\s*(\S+)\s*sec"))
    label = header.text(rf"{_CHANNEL}[\d?]*\s*:(.*?)(?:\(|Location|$)")
    code = header.text(r"Code:\s*(\w*-?\w+)")
    event = header.text(f"^\\s*Origin:{_TIME}")
    sensor = header.text(rf"<SCNL>\w+\.({SEED_CODE})"), header.text(r"<SCNL>\w+\.\w+\.\w+\.(\w+)")
    location = header.text(f"{_CHANNEL}.*Location:(.*)")
    return Channel(
        label or "1",
        factor * samples,
        step,
        unit,
        *_orientation(label, integers.get(_DIRECTION), header.text(r"<SCNL>\w+\.(\w+)")),
        event=event,
        station=header.text(r"Code:\s*\S+\s+\S+\s+(.*)") or code,
        recording=recording_name(code, event or header.text(f"start time:{_TIME}"), *sensor, location),
        corrected=integers[_STAGE].value >= 2 if _STAGE in integers else None,  # the stage is the volume number
        warnings=warnings,
    )


def _read_numeric_header(header: Header, kind: str) -> dict[int, HeaderNumber]:
    """Return the values of the "Integer" or "Real" header by position, from 1. Null values are left out.

    A null is the value that the text header gives for 'unknown', or else -999.
    """
    intro = header.require_field(rf"^(.*{kind}.header values follow.*)", f"its {kind.lower()} values")
    stated = Header([intro])
    count = stated.require_positive(r"^(\d*)", "a count")
    length = stated.require_positive(r"follow on\s*(\S*)", "a count of lines")
    layout = FixedWidth.from_fortran(stated.require_field(_FORMAT, "its format"))
    *rows, following = [row for row in header.rows if row.line > intro.line][: round(length.value) + 1] or [intro]
    values = layout.parse(rows)
    if len(values) != count.value or not following.is_text:
        raise LayoutError(f"this is not followed by {count.value:g} values", intro.line)
    null = header.number(r"unknown/unspecified:\s*(-?\d+)")
    return {
        index + 1: HeaderNumber(float(value), rows[index // layout.per_row].line, 1e-6)
        for index, value in enumerate(values)
        if value != (null.value if null else -999)
    }


def _units(last_line: Header, in_header: HeaderNumber | None) -> tuple[str, float]:
    """Return the unit, and the factor that converts the samples to it.

    The unit is stated three times: in words, by a code beside them, and by the code `in_header`, from the integer
    header. `last_line` is the last line of the header, which has the first two.
    """
    written = last_line.require_field(r"units\s*=([^(,]*)", "its units")
    code = last_line.number(r"units\s*=[^(,]*\(\s*(\d+)\s*\)") or in_header
    named = acceleration_unit(written.text)
    if not code and named:
        return named, 1.0
    if not code or code.value not in _UNITS:
        message = f"its samples, in '{written.text[:30]}', are not evenly spaced accelerations. Use the V2 file"
        raise FormatError(message, written.line)
    unit = _UNITS[int(code.value)]
    if (named and unit != (named, 1.0)) or (in_header and _UNITS.get(int(in_header.value)) != unit):
        raise LayoutError("its units and their codes disagree", written.line)
    return unit


def _orientation(label: str | None, code: HeaderNumber | None, seed_code: str | None) -> SensorAxis:
    """Return the axis from the label, or else from the header's direction code, or else from the SEED channel code.

    Some programs write the direction 0 for every sensor. The format does not define it, so it is ignored.
    """
    direction = code.value if code else 0
    coded = from_azimuth(direction) if 0 < direction <= 360 else parse_orientation(_DIRECTIONS.get(int(direction)))
    known = (axis for axis in (parse_orientation(label), coded) if axis.orientation != "unknown")
    return next(known, parse_orientation(seed_code))
