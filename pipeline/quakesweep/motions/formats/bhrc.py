"""Reader for volume 1 of Iran's Road, Housing and Urban Development Research Center (BHRC).

Each of the three components has a text header, 14 lines of numbers, evenly spaced samples and an end line.
"""

from quakesweep.motions.formats.base import Channel, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_series
from quakesweep.motions.formats.fields.orientation import from_azimuth, parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, has_markers, nonblank_rows, split_sections

NAME = "BHRC V1"

_FILE, _COUNT = r"\bVOL1DS FILE\s*:", r"NO\. OF POINTS\s*="
_MARKERS = (_FILE, r"^\s*Inst Type\s*=", r"\bStation\b.*\bAzimuth L\b", r"UNITS ARE SECONDS AND")
_NUMERIC_ROWS, _RATE_ROW = 14, 8  # the sampling rate starts the second line of reals


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    sections = split_sections(nonblank_rows(lines), r"^\s*/&", _MARKERS)
    warnings = checks.component_count_warnings(len(sections))
    return [_channel(section, warnings) for section in sections]


def _channel(rows: list[TextRow], warnings: checks.Warnings) -> Channel:
    """Read the rows of one component. `warnings` are those about the whole file."""
    count = Header(rows).count(rf"{_COUNT}\s*(\S*)")
    header, numbers = split_header(rows, [_COUNT])
    if len(numbers) <= _NUMERIC_ROWS:
        raise LayoutError("the header is followed by no samples", rows[-1].line)
    samples = parse_series(numbers[_NUMERIC_ROWS:])
    step = 1 / Header([numbers[_RATE_ROW]]).rate(r"(\S+)")
    warnings += checks.check_count(len(samples), count)
    duration = header.require_positive(r"DURATION\s*=\s*(\S*)", "the duration")
    warnings += checks.duration_warnings(samples, step, duration)
    label = header.require_field(r"^\s*COMP\s+([LVT])\d?\b", "its component").text.upper()
    azimuth = header.number(rf"\bAzimuth\b.*\b{label}\s+(\S+)")
    station = header.text(r"^(.*?)\s*\bStation\s+[-\d]")
    origin = header.text(r"Origin Time\s*:\s*(\d+/\d+/\d+\s+[\d:]+)")
    event = origin and origin.replace("/", "-")
    return Channel(
        label,
        samples,
        step,
        header.units(r"UNITS ARE SECONDS AND\s+(\S+)"),
        *(from_azimuth(azimuth.value) if azimuth else parse_orientation(label)),
        event=event,
        station=station,
        recording=recording_name(station, event or header.text(f"{_FILE}(.*)")),
        corrected=False,
        warnings=warnings,
    )
