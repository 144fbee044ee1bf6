"""Reader for SAC (Seismic Analysis Code): one component, in binary of either byte order or as text.

The header has 70 reals, 40 integers and 24 fields of 8 characters. An undefined value is -12345.
"""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import Channel, FormatError, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import UNSET_DATE, HeaderNumber, recording_name
from quakesweep.motions.formats.fields.numbers import parse_series, parse_tokens, split_tokens
from quakesweep.motions.formats.fields.orientation import SensorAxis, from_azimuth, parse_orientation, sensor_code
from quakesweep.motions.formats.fields.rows import first_rows, nonblank_rows
from quakesweep.units import GRAVITY

NAME = "SAC"

_UNDEFINED = -12345
_REALS, _INTEGERS, _HEADER_BYTES = 70, 40, 632
_REAL_ROWS, _NUMERIC_ROWS, _HEADER_ROWS = 14, 22, 30  # in the text form
# Positions in the header, with the names that SAC gives them.
_DELTA, _B, _O, _EVLA, _CMPAZ, _CMPINC = 0, 5, 7, 35, 57, 58
_NVHDR, _NPTS, _IFTYPE, _IDEP, _LEVEN = 6, 9, 15, 16, 35
_KSTNM, _KEVNM, _KHOLE, _KCMPNM, _KNETWK = slice(0, 8), slice(8, 24), slice(24, 32), slice(160, 168), slice(168, 176)
_FOOTER_BYTES = {6: 0, 7: 176}  # by header version; the footer holds values in double precision
_ITIME, _IACC = 1, 8
_OTHER_QUANTITIES = {6: "displacements", 7: "velocities", 50: "volts"}
# SAC defines accelerations in nm/s2, but most programs write m/s2, cm/s2, g or counts under the same code. Only a peak
# above 0.001 g in nm/s2 rules those out, since it also exceeds any count of a 24-bit recorder.
_MIN_PEAK_IN_NM = 1e-3 * GRAVITY * 1e9


class _Header(NamedTuple):
    """The three parts of a SAC header. Its methods return None for an undefined value."""

    reals: Floats
    integers: Floats
    characters: str

    def real(self, position: int) -> float | None:
        value = float(f"{self.reals[position]:.7g}")  # removes the round-off of single precision
        return value if value != _UNDEFINED and np.isfinite(value) else None

    def text(self, field: slice) -> str | None:
        return self.characters[field].partition("\0")[0].replace(str(_UNDEFINED), "").strip() or None

    def time(self, position: int) -> str | None:
        """Return a date and time, to the second. The real at `position` gives it in s after the reference time."""
        year, day, hour, minute, second, millisecond = self.integers[:6].tolist()
        offset = self.real(position)
        if offset is None or _UNDEFINED in self.integers[:6] or (year, day) == UNSET_DATE:
            return None
        seconds = round(second + millisecond / 1000 + offset, 2)
        try:
            moment = datetime(int(year), 1, 1) + timedelta(day - 1, seconds, hours=hour, minutes=minute)
        except (ValueError, OverflowError):
            return None
        return f"{moment:%Y-%m-%d %H:%M:%S}"


def recognises_binary(content: bytes) -> bool:
    return _byte_order(content) is not None


def read_binary(content: bytes) -> list[Channel]:
    """Return the one channel of a binary file, whose size must agree with its header. Each number takes 4 bytes."""
    order, text_start = _byte_order(content), 4 * (_REALS + _INTEGERS)
    with np.errstate(invalid="ignore"):
        reals = np.frombuffer(content, f"{order}f4", _REALS).astype(float)
        integers = np.frombuffer(content, f"{order}i4", _INTEGERS, 4 * _REALS).astype(float)
        header = _Header(reals, integers, content[text_start:_HEADER_BYTES].decode("latin-1"))
        _check_is_an_accelerogram(header)
        count = int(integers[_NPTS])
        size = _HEADER_BYTES + 4 * count + _FOOTER_BYTES[int(integers[_NVHDR])]
        if len(content) != size:
            raise LayoutError(f"its {count} samples should make {size} bytes, but the file has {len(content)}")
        return [_channel(header, np.frombuffer(content, f"{order}f4", count, _HEADER_BYTES).astype(float))]


def recognises(lines: list[str]) -> bool:
    """Return whether this is SAC's text form, judging by the integers of its header."""
    rows = first_rows(lines)[:_NUMERIC_ROWS]
    integers = " ".join(row.text for row in rows[_REAL_ROWS:]).split()
    return (
        len(integers) == _INTEGERS
        and all(re.fullmatch(r"-?\d+", token) for token in integers)
        and integers[_NVHDR] in map(str, _FOOTER_BYTES)
        and str(_UNDEFINED) in integers
    )


def read(lines: list[str]) -> list[Channel]:
    """Return the one channel of a file in SAC's text form."""
    rows = nonblank_rows(lines)
    if len(rows) <= _HEADER_ROWS:
        raise LayoutError("the header is followed by no samples", rows[-1].line)
    reals, integers = parse_series(rows[:_REAL_ROWS]), parse_series(rows[_REAL_ROWS:_NUMERIC_ROWS])
    if len(reals) != _REALS:
        raise LayoutError(f"the header has {len(reals)} reals instead of {_REALS}", rows[0].line)
    header = _Header(reals, integers, "".join(f"{row.text:24.24}" for row in rows[_NUMERIC_ROWS:_HEADER_ROWS]))
    _check_is_an_accelerogram(header)
    count = HeaderNumber(float(integers[_NPTS]), rows[_REAL_ROWS + 1].line)
    samples = parse_tokens(split_tokens(rows[_HEADER_ROWS:]))  # ObsPy writes the last few one to a line
    # Drop the footer of header version 7, whose values take 8 bytes each in the binary form.
    if len(samples) == count.value + _FOOTER_BYTES[int(integers[_NVHDR])] // 8:
        samples = samples[: int(count.value)]
    return [_channel(header, samples, checks.check_count(len(samples), count))]


def _byte_order(content: bytes) -> str | None:
    """Return the byte order, '<' or '>', in which the header's version is a known one, or None if there is none."""
    if len(content) < _HEADER_BYTES:
        return None
    offset = 4 * (_REALS + _NVHDR)
    return next((order for order in "<>" if np.frombuffer(content, f"{order}i4", 1, offset)[0] in _FOOTER_BYTES), None)


def _check_is_an_accelerogram(header: _Header) -> None:
    """Raise FormatError unless the header describes an evenly spaced time series that may be an acceleration."""
    if header.integers[_IFTYPE] not in (_ITIME, _UNDEFINED):
        raise NoAccelerogramError("it is a SAC file of a spectrum or of x-y data. Use a time series of accelerations")
    if quantity := _OTHER_QUANTITIES.get(int(header.integers[_IDEP])):
        raise NoAccelerogramError(f"its header (IDEP) says that it holds {quantity}. Use the acceleration file")
    if not header.integers[_LEVEN]:
        raise FormatError("its samples are not evenly spaced. Resample the record")
    if header.integers[_NPTS] < 1 or (header.real(_DELTA) or 0) <= 0:
        raise LayoutError("its header states no number of samples, or no time step")


def _channel(header: _Header, samples: Floats, warnings: checks.Warnings = ()) -> Channel:
    """Build the channel. Its units are left unstated unless the peak shows that they are nm/s2."""
    label, station = header.text(_KCMPNM), header.text(_KSTNM)
    is_acceleration = header.integers[_IDEP] == _IACC
    in_nanometres = is_acceleration and np.abs(samples).max() > _MIN_PEAK_IN_NM
    if not in_nanometres:
        warnings += checks.raw_count_warnings(samples)
    if not is_acceleration:
        warnings += checks.seismometer_warnings(label)
    # Many files set the origin time to zero without any earthquake, so it is used only if there is an epicentre.
    origin = header.time(_O) if header.real(_EVLA) is not None else None
    instrument = ".".join(filter(None, (header.text(_KNETWK), station, header.text(_KHOLE), sensor_code(label))))
    return Channel(
        label or "1",
        samples,
        header.real(_DELTA),
        "nm/s2" if in_nanometres else None,
        *_orientation(header, label),
        event=origin or header.text(_KEVNM),
        station=station,
        recording=recording_name(station and instrument, origin or header.time(_B)),
        warnings=warnings,
    )


def _orientation(header: _Header, label: str | None) -> SensorAxis:
    """Take the direction from the angles, where CMPINC is measured from the upward vertical, or else from the label.

    A label that names a direction overrules CMPINC, which some programs fill with the dip instead.
    """
    labelled, azimuth = parse_orientation(label), header.real(_CMPAZ)
    angled = parse_orientation({0.0: "UP", 90.0: "H1", 180.0: "DOWN"}.get(header.reals[_CMPINC]))
    agree = (labelled.orientation == "horizontal") == (angled.orientation == "horizontal")
    if labelled.orientation != "unknown" and not agree:
        return labelled
    if angled.orientation == "horizontal" and azimuth is not None:
        return from_azimuth(azimuth % 360)
    return angled if angled.orientation in ("up", "down") or labelled.orientation == "unknown" else labelled
