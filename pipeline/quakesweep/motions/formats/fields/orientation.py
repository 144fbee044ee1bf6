"""The direction of a component, read from its label."""

import re
from typing import NamedTuple

from quakesweep.motions.formats.base import Orientation

SEED_CODE = "[BCDEFHS][GHLN]"  # the band and instrument letters, which come before the direction, as in HNE

_COMPASS = {"N|NS|NORTH": 0.0, "E|EW|EO|EAST": 90.0, "S|SN|SOUTH": 180.0, "W|WE|WEST": 270.0}
_ORIENTATIONS: dict[str, Orientation] = {
    f"UP?|UD|V|Z|VRT|VER(T|TICAL)?|{SEED_CODE}Z": "up",
    "DO?WN|DN": "down",
    # The SEED directions 1 and 3 are left out, because some networks use them for the vertical.
    f"[LTXY]|H[12]|LN|TR|F[NP]|LON(G|GITUDINAL)?|TRA(N|NS|NSVERSE|NSVERSAL)?|RADL|TANG|{SEED_CODE}2": "horizontal",
    "INTC": "other",
}


class SensorAxis(NamedTuple):
    """The orientation of a sensor, and its azimuth in degrees clockwise from north if that is known."""

    orientation: Orientation = "unknown"
    azimuth: float | None = None


def sensor_code(label: str | None) -> str | None:
    """Return the part of a SEED channel code that a sensor's components share, such as HN. Other labels have none."""
    code = re.fullmatch(f"({SEED_CODE})[A-Z0-9]", (label or "").upper())
    return code[1] if code else None


def from_azimuth(azimuth: float) -> SensorAxis:
    """Return a horizontal axis. An azimuth outside 0 to 360 degrees is taken as unknown."""
    return SensorAxis("horizontal", azimuth % 360 if 0 <= azimuth <= 360 else None)


def parse_orientation(label: str | None) -> SensorAxis:
    """Return the axis that a label names: an azimuth (090), a bearing (N45E), a compass point (EW) or a code (UP)."""
    text = re.sub(r"[-\s]", "", (label or "").upper())
    if (degrees := re.fullmatch(r"(\d{1,3}(?:\.\d*)?)(?:DEG\w*)?", text)) and float(degrees[1]) <= 360:
        return SensorAxis("horizontal") if "-" in (label or "") else from_azimuth(float(degrees[1]))
    if bearing := re.fullmatch(r"([NS])([0-8]?\d|90)([EWO])", text):  # O is west in Spanish
        clockwise = (bearing[1] == "N") == (bearing[3] == "E")
        return from_azimuth((180 * (bearing[1] == "S") + float(bearing[2]) * (1 if clockwise else -1)) % 360)
    for pattern, azimuth in _COMPASS.items():
        if re.fullmatch(pattern, re.sub(f"^{SEED_CODE}(?=[NE]$)", "", text)):
            return from_azimuth(azimuth)
    return SensorAxis(next((kind for pattern, kind in _ORIENTATIONS.items() if re.fullmatch(pattern, text)), "unknown"))
