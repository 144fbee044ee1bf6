"""Reader for the older files of ITACA and the European Strong-Motion Database (.cor.acc).

A file holds one component, as 'Name : value' lines and then five samples a line, whose fields touch. ITACA's newer
files follow the ESM format.
"""

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_series
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import first_rows, has_markers, nonblank_rows, starts_with_times

NAME = "ITACA"

_EVENT, _STATION = r"^\s*Event Date & Time\s*:", r"^\s*Station Code / Name\s*:"
_STEP, _UNITS = r"^\s*Time Increment \(s\)\s*:", r"^\s*\w+ time series in "
_MARKERS = (_EVENT, _STATION, _STEP, r"^\s*Accelaration time series")  # the agency's spelling


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS) and not starts_with_times(first_rows(lines))


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    units, samples = header.units(rf"{_UNITS}\s*(\S+)"), parse_series(data)
    warnings = checks.check_count(len(samples), header.count(r"^\s*Number of Data\s*:(.*)"))
    warnings += checks.peak_warnings(samples, header.number(r"^\s*PGA \(m/s/s\)\s*:(.*)") if units == "m/s2" else None)
    label = header.text(r"^\s*Orientation\s*:(.*)")
    orientation, azimuth = parse_orientation(label)
    station, event = header.text(f"{_STATION}(.*)"), header.text(f"{_EVENT}(.*)")
    return [
        Channel(
            label or "1",
            samples,
            header.step(f"{_STEP}(.*)"),
            units,
            orientation,
            None if label == "WE" else azimuth,  # the file does not say whether east or west is positive
            event=event,
            station=station,
            recording=recording_name(station, event),
            corrected=True if header.has(r"^\s*Filter Cut-off Frequency.*:\s*[\d.]") else None,
            warnings=warnings,
        )
    ]
