"""Interpretation of a column's title, in English or Spanish: its quantity, unit and direction."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from quakesweep.io.titles import LENGTH, MILLISECONDS, SECONDS, find_acceleration_unit, split_title
from quakesweep.motions.formats.base import Orientation

Quantity = Literal["time", "acceleration", "other", "spectrum"]
_Axis = tuple[Orientation, float | None]

ACCELERATION = r"ac+el\w*|acc?"
VELOCITY_OR_DISPLACEMENT = r"vel|veloc\w*|disp?|displ\w*|desp|despl\w*"
_QUANTITIES: dict[Quantity, str] = {
    "spectrum": r"p?sa|per[ií]odo?s?|freq\w*|frec\w*",
    "acceleration": ACCELERATION,
    "other": VELOCITY_OR_DISPLACEMENT,
}
_TIME = r"(?:elapsed |relative )?(?:time|tiempo)"
_FILLER = rf"{ACCELERATION}|a|ag|comp|componente?|dir|direction|direcci[oó]n|channel|canal|eje|axis|en|in"
# The first pattern of each pair counts anywhere in a title. The second counts only if the title has no other word,
# apart from those of `_FILLER`.
_COMPONENTS: dict[_Axis, tuple[str, str]] = {
    ("horizontal", 0): (r"ns|[hbe][nlh]n", r"n|north|norte"),
    ("horizontal", 90): (r"ew|eo|[hbe][nlh]e", r"e|east|este"),
    ("horizontal", None): (
        r"horizontal|longitudinal|transvers(?:e|al)|[hbe][nlh][12]",
        r"a?[xy]|l|t|h[12]|long?|trans?|sn|we|oe",
    ),
    ("up", None): (r"ud|vertical|[hbe][nlh]z", r"a?z|v|u|up|vert?|vrt"),
    ("down", None): (r"dwn", r"down"),
}
_PAIRS = {
    "ns": r"(?:n|north|norte)[-_/ ](?:s|south|sur)",
    "ew": r"(?:e|east|este)[-_/ ](?:w|o|west|oeste)",
    "ud": r"(?:u|up)[-_/ ](?:d|down)",
}
_AMBIGUOUS = ("t", "u", "v")  # these may also mean time, displacement and velocity


@dataclass(frozen=True)
class ColumnTitle:
    """What a column's title says about the column. The azimuth is in degrees clockwise from north."""

    name: str
    unit: str  # as written, whether understood or not
    quantity: Quantity | None
    orientation: Orientation
    azimuth: float | None

    @property
    def names_a_component(self) -> bool:
        return self.orientation not in ("unknown", "other")


def read_titles(texts: list[str]) -> list[ColumnTitle]:
    """Interpret a table's titles.

    A title that is only T, U or V may mean time, displacement or velocity. It is taken as a component only if another
    title clearly names a horizontal one.
    """
    titles = [read_title(text) for text in texts]
    is_clear = any(
        title.orientation == "horizontal" and title.name.lower() not in (*_AMBIGUOUS, "x") for title in titles
    )
    for index, title in enumerate(titles):
        if title.name.lower() in _AMBIGUOUS and not is_clear and title.quantity is None:
            titles[index] = replace(title, orientation="unknown")
    return titles


def read_title(text: str) -> ColumnTitle:
    """Interpret one title, such as 'Acc EW (g)'."""
    name, unit = split_title(text)
    if _parse_axis(_words(unit))[0] != "unknown" or _words(text)[-1:] == ["ns"]:  # like "Acc (EW)" or "N_S"
        name, unit = text, ""
    if not unit and (inner := re.search(r"[(\[]([^()\[\]]*)[)\]]", name)) and find_acceleration_unit(inner[0]):
        name, unit = " ".join(name.replace(inner[0], " ").split()), inner[1]  # like "Acc (g) EW"
    words = _words(name)
    quantity = _quantity(words, unit.lower())
    orientation, azimuth = ("other", None) if quantity == "other" else _parse_axis(words)
    return ColumnTitle(name, unit, quantity, orientation, azimuth)


def _words(name: str) -> list[str]:
    """Split a title into lower-case words, with pairs such as 'north-south' shortened to 'ns'."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower().replace("_", " ")
    name = re.sub(r"\b(ac+el|acc|vel|disp)([xyz])\b", r"\1 \2", name)
    for short, pair in _PAIRS.items():
        name = re.sub(rf"\b{pair}\b", short, name)
    return re.findall(r"\w+", name)


def _quantity(words: list[str], unit: str) -> Quantity | None:
    """Return the quantity that a title's words name, or else the one that its unit implies, or None."""
    name = " ".join(words)
    if re.fullmatch(_TIME, name) or (name in ("", "t") and re.fullmatch(f"{SECONDS}|{MILLISECONDS}|min|h", unit)):
        return "time"
    for quantity, pattern in _QUANTITIES.items():
        if any(re.fullmatch(pattern, word) for word in (words[:1] if quantity == "spectrum" else words)):
            return quantity
    if re.fullmatch(rf"(?:{LENGTH})(?: ?/ ?(?:{SECONDS}))?", unit):
        return "other"
    return "acceleration" if find_acceleration_unit(f"({unit})") else None


def _parse_axis(words: list[str]) -> _Axis:
    """Return the orientation and azimuth that the words name. They are unknown if the words name none or several."""
    keywords = [word for word in words if not re.fullmatch(_FILLER, word)]
    axes = {
        axis
        for axis, (clear, weak) in _COMPONENTS.items()
        for word in keywords
        if re.fullmatch(clear, word) or (len(keywords) == 1 and re.fullmatch(weak, word))
    }
    for word in keywords:
        if quadrant := re.fullmatch(r"([ns])([0-8]?\d|90)([ewo])", word):
            angle = int(quadrant[2]) * (1 if quadrant[3] == "e" else -1)
            axes.add(("horizontal", (angle if quadrant[1] == "n" else 180 - angle) % 360))
    if len(axes) > 1 and all(orientation == "horizontal" for orientation, _ in axes):  # like "Horizontal EW"
        axes.discard(("horizontal", None))
    return axes.pop() if len(axes) == 1 else ("unknown", None)
