"""Reader for K-NET and KiK-net (NIED, Japan): one component, as 17 named lines and then raw counts, eight a line."""

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, has_markers, nonblank_rows

NAME = "K-NET or KiK-net"

_RATE, _DURATION, _SCALE = r"^\s*Sampling Freq\(Hz\)", r"^\s*Duration Time\(s\)", r"^\s*Scale Factor"
_PEAK = r"^\s*Max\.? Acc\. \(gal\)"  # NIED's description has no point after "Max", and its files have one
_MARKERS = (_RATE, _DURATION, r"^\s*Station Height\(m\)", _PEAK)
_COUNTS = FixedWidth(8, 9, is_integer=True)
_KIK_NET = {"1": "NS", "2": "EW", "3": "UD", "4": "NS", "5": "EW", "6": "UD"}
_BOREHOLE_CHANNELS = ("1", "2", "3")


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    """Return the file's one channel, with its raw counts centred on zero and converted by the scale factor."""
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    rate = header.rate(rf"{_RATE}\s*(\S*?)\s*(?:Hz)?$")
    counts = _COUNTS.parse([TextRow(row.line, f" {row.text}") for row in data])  # each field ends with its space
    warnings = checks.check_count(len(counts), _count(header, rate))
    full_scale = header.require_positive(rf"{_SCALE}\s*([^(/\s]*)", "the scale factor").value
    scale = full_scale / header.require_positive(rf"{_SCALE}.*/\s*(\S*)$", "the scale factor's divisor").value
    samples = scale * (counts - counts.mean())  # counts have an arbitrary zero
    warnings += checks.peak_warnings(samples, header.number(rf"{_PEAK}\s*(\S+)"))
    label, station = header.text(r"^\s*Dir\.(.*)") or "", header.text(r"^\s*Station Code(.*)")
    sensor = "borehole" if label in _BOREHOLE_CHANNELS else None
    return [
        Channel(
            label or "1",
            samples,
            1 / rate,
            header.units(rf"{_SCALE}.*\((.*)\)"),
            *parse_orientation(_KIK_NET.get(label, label)),
            event=header.text(r"^\s*Origin Time(.*)"),
            station=station,
            recording=recording_name(station, header.text(r"^\s*Record Time(.*)"), sensor),
            corrected=False,
            warnings=warnings,
        )
    ]


def _count(header: Header, rate: float) -> HeaderNumber:
    """Return the number of samples that the header's duration implies."""
    duration = header.require_positive(rf"{_DURATION}\s*(\S*)", "the duration")
    return HeaderNumber(max(round(duration.value * rate), 1), duration.line)
