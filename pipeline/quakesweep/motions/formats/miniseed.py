"""Reader for miniSEED, through the optional package ObsPy.

The format states no units. Raw counts are converted to accelerations with the sensitivity in a StationXML file, which
must be in the same folder.
"""

import io
import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from quakesweep.io.archives import files_matching
from quakesweep.io.text import read_bytes
from quakesweep.motions.formats.base import MAX_START_LAG, Channel, FormatError, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import UNSET_DATE, acceleration_unit
from quakesweep.motions.formats.fields.orientation import SensorAxis, from_azimuth, parse_orientation

NAME = "miniSEED"

# The start of a data record's header, up to the year.
_RECORD_START = re.compile(rb"[\d \0]{6}[DRQM][ \0][\w \0-]{12}(?:[\x07\x08].|.[\x07\x08])", re.DOTALL)
_VERSION_3 = b"MS\x03"
_GAIN_TOLERANCE = 0.05  # relative difference between the overall sensitivity and the product of the stages' gains


def recognises(content: bytes) -> bool:
    return bool(_RECORD_START.match(content)) or content.startswith(_VERSION_3)


def is_station_xml(path: Path) -> bool:
    return path.suffix.lower() == ".xml" and b"FDSNStationXML" in read_bytes(path)[:2000]


def read(content: bytes, path: Path) -> list[Channel]:
    """Read the channels of a file. Its folder is searched for their StationXML and for the other components."""
    if content.startswith(_VERSION_3):
        raise FormatError("it is miniSEED 3, which is not supported. Convert it to miniSEED 2 or SAC")
    try:
        import obspy
    except ImportError:
        message = "it is miniSEED, which is read through ObsPy. Install that with: pip install 'quakesweep[miniseed]'"
        raise FormatError(message) from None
    traces = _traces(obspy, content)
    stations = {station for trace in traces if (station := trace.stats.station)}
    inventories = list(_inventories(obspy, path.parent, stations))
    others = [*traces, *_sibling_traces(obspy, path, stations)]
    starts = [_common_start(trace, others) for trace in traces]
    return [
        _channel(trace.slice(start), start, _metadata(trace, inventories), len(stations) > 1)
        for trace, start in zip(traces, starts, strict=True)
    ]


def _traces(obspy: Any, content: bytes) -> list[Any]:
    """Return one trace for each channel. Raise FormatError if the file is damaged or a channel has gaps."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            stream = obspy.read(io.BytesIO(content), format="MSEED").merge(-1)  # joins only what is contiguous
        except Exception as error:  # ObsPy raises errors of any kind
            raise LayoutError(f"ObsPy cannot read it ({str(error).strip()[:100]})") from None
    for warning in caught:
        if re.search(r"end of file|not enough|will not be read|skip|integrity", str(warning.message), re.IGNORECASE):
            raise LayoutError(f"ObsPy cannot read all of it ({str(warning.message).strip()[:100]})")
    if len(content) % min((trace.stats.mseed.record_length for trace in stream), default=1):
        raise LayoutError("it ends inside a data record")
    traces = [trace for trace in stream if trace.stats.sampling_rate > 0 and trace.data.dtype.kind in "if"]
    if not traces:
        raise NoAccelerogramError("it holds no time series. Use the file of the accelerometer's channels")
    name, pieces = Counter(trace.id for trace in traces).most_common(1)[0]
    if pieces > 1:
        raise FormatError(f"channel {name} has gaps or overlaps, which leave {pieces} pieces. Keep one piece")
    return traces


def _sibling_traces(obspy: Any, path: Path, stations: set[str]) -> Iterator[Any]:
    """Read the headers of the folder's other miniSEED files that are named after one of these stations."""
    for other in {file for station in stations for file in files_matching(path.parent, f"*{station}*")} - {path}:
        # Errors in another file are reported only if that file is used.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if recognises(content := read_bytes(other)):
                yield from obspy.read(io.BytesIO(content), format="MSEED", headonly=True)


def _common_start(trace: Any, others: list[Any]) -> Any:
    """Return the time from which all the components of a trace's recording have samples.

    Data centres cut each channel at a different time, so the components may start seconds apart. `others` are the
    traces to compare with. Two traces belong to one sensor if their ids differ only in the last letter, which is the
    direction.
    """
    start, latest = trace.stats.starttime, min(trace.stats.starttime + MAX_START_LAG, trace.stats.endtime)
    starts = [other.stats.starttime for other in others if other.id[:-1] == trace.id[:-1] and other.id != trace.id]
    return max([start, *(time for time in starts if time < latest)])


def _inventories(obspy: Any, folder: Path, stations: set[str]) -> Iterator[Any]:
    """Parse the folder's StationXML files that mention one of these stations."""
    for path in filter(is_station_xml, files_matching(folder, "*.xml")):
        content = read_bytes(path)
        if any(station.encode() in content for station in stations):
            try:
                with warnings.catch_warnings(action="ignore"):
                    yield obspy.read_inventory(io.BytesIO(content), format="STATIONXML")
            except Exception as error:
                cause = f"ObsPy cannot read {path.name}, which is beside it ({str(error).strip()[:100]})"
                raise FormatError(f"{cause}. Replace that file, or move it away") from None


def _metadata(trace: Any, inventories: list[Any]) -> Any | None:
    """Return the StationXML channel that states a trace's sensitivity at the time of the record."""
    stats = trace.stats
    matches = [
        channel
        for inventory in inventories
        for network in inventory.select(stats.network, stats.station, channel=stats.channel, time=stats.starttime)
        for station in network
        for channel in station
        if channel.location_code.strip("- ") == stats.location.strip("- ")
        if channel.response and channel.response.instrument_sensitivity
        if channel.response.instrument_sensitivity.value
    ]
    if len({(each.response.instrument_sensitivity.value, each.azimuth, each.dip) for each in matches}) > 1:
        raise FormatError(f"the StationXML beside it describes {trace.id} in more than one way. Keep one description")
    return matches[0] if matches else None


def _channel(trace: Any, start: Any, metadata: Any | None, several_stations: bool) -> Channel:
    """Convert a trace to a channel. Raw counts are divided by the sensitivity, and processed values are kept.

    `start` is the common start of its recording, and `metadata` is its StationXML channel, if there is one. If the file
    has `several_stations`, the label includes the station.
    """
    stats, samples, units = trace.stats, np.asarray(trace.data, float), None
    orientation, azimuth = _orientation(stats.channel, metadata)
    is_processed = trace.data.dtype.kind == "f" and not checks.are_whole_numbers(samples)
    is_identified = stats.station and (start.year, start.julday) != UNSET_DATE
    if is_processed:
        messages = checks.seismometer_warnings(stats.channel)
    elif not metadata:
        raise FormatError(
            f"channel {trace.id} holds counts, which are not accelerations, and no StationXML file in its folder gives "
            "its sensitivity. Download the station's StationXML, with its response, into the same folder"
        )
    else:
        sensitivity = metadata.response.instrument_sensitivity
        units, messages = acceleration_unit(sensitivity.input_units or ""), _gain_warnings(metadata.response)
        samples = (samples - samples.mean()) / sensitivity.value  # counts have an arbitrary zero
        if not units:
            orientation, azimuth = "other", None
    return Channel(
        trace.id if several_stations else ".".join(filter(None, (stats.location.strip("- "), stats.channel))),
        samples,
        float(f"{stats.delta:.9g}"),
        units,
        orientation,
        azimuth,
        station=stats.station or None,
        recording=f"{trace.id[:-1]} {start.strftime('%Y-%m-%d %H:%M:%S')}" if is_identified else None,
        corrected=False if units else None,
        warnings=messages,
    )


def _gain_warnings(response: Any) -> checks.Warnings:
    """Return a warning if the overall sensitivity differs from the product of the stages' gains."""
    gains, stated = [stage.stage_gain for stage in response.response_stages], response.instrument_sensitivity.value
    if not gains or None in gains or math.isclose(abs(math.prod(gains)), abs(stated), rel_tol=_GAIN_TOLERANCE):
        return ()
    cause = f"its StationXML gives a sensitivity of {stated:.5g}, but its gains multiply to {math.prod(gains):.5g}"
    return (f"{cause}. The first was used; check it with the network",)


def _orientation(code: str, metadata: Any | None) -> SensorAxis:
    """Take the direction from the StationXML, where a dip of -90 degrees is up, or else from the channel's code."""
    dip = metadata.dip if metadata else None
    if metadata and dip == 0 and metadata.azimuth is not None and not code.endswith("Z"):
        return from_azimuth(float(metadata.azimuth))
    if dip in (-90, 90):
        return SensorAxis("up" if dip == -90 else "down")
    return parse_orientation(f"HN{code[-1:]}")  # only the last letter gives the direction
