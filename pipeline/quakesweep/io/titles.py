"""The names and units in file headers and column titles, in English and Spanish."""

import re
import unicodedata

SECONDS = r"s|secs?|segs?|seconds|segundos"
MILLISECONDS = r"ms|msec|mseg|milliseconds|milisegundos"
NOTES = r"not[ea]s?|comments?|comentarios?|remarks?|observaci[oó]n(?:es)?"
ROW_NUMBER = r"|#|id|n[°o]?\.?|n(?:ro|um)\.?|number|numero|item|index"  # a normalised title, which may be empty
LENGTH = r"[cm]?m|in|ft"
PERCENT = r"(?<!\d)(?<!\d )%|per ?cent(?:age)?\b|por ?ciento|porcentaje"  # as a unit, unlike the 5 % of damping

_PER_SECOND = r"/ ?s(?:ec|eg)?"
_ACCELERATION_UNIT = re.compile(
    rf"(?<![\w/])(?P<length>{LENGTH}) ?{_PER_SECOND} ?(?:\^?2|\*\*2|²|{_PER_SECOND})"
    r"|(?:[\[(] ?|\b(?:units?|unidad(?:es)?)\b\W{0,9}(?:of|are|in)?\W{0,9}|\b(?:in|en) |^\W{0,9})"
    r"(?P<g>g) ?(?:$|[\]);,]|\. )"
    r"|(?<![\w/])(?P<tenths>g/10)(?![.,]?\d|[*^e])"
    r"|\b(?P<gal>gal)s?\b",
    re.IGNORECASE | re.MULTILINE,
)
_UNIT_BY_GROUP = {"gal": "cm/s2", "g": "g", "tenths": "g/10"}  # for the named groups above, except "length"
# Like "g/100", "0.1 gal", "gal x 10" or "% g": a unit with a factor, which the user must state.
_SCALED_UNIT = re.compile(
    r"\b(?!g/10(?![.,]?\d))(g|gals?|s(ec|eg)?\^?[2²]) ?[/*x] ?\d|% ?g\b|(?:\bx|[*\u00d7]) ?10+\b"
    r"|(?:[\[(]|\bunits?\W{1,9}(?:of )?|\bunidades\W{1,9}|\b10\^?-?) ?\d[-\d.,e^]{0,9} ?[*x]? ?(g\b|gal|[cm]?m/)",
    re.IGNORECASE,
)
# A line that gives a peak or a setting may use other units than the samples do.
_PEAK_OR_SETTING = re.compile(r"\b(pg[avd]|peak|pico|m[aá]x\w*|range|rango|trigger)\b", re.IGNORECASE)

_MOTION_UNIT = rf"(?:{LENGTH})[/_]s(?:ec|eg)?(?:\^?2|²|/s(?:ec|eg)?)?"  # a velocity or an acceleration
_UNIT = rf"{SECONDS}|{MILLISECONDS}|(?:% ?|m)?g|g/10|gals?|[cm]?m|{_MOTION_UNIT}"
_BRACKETED_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_UNIT_SUFFIX = re.compile(rf"(?:^|[ _,]|(?<=time)/|(?<=sa)/)({_UNIT})$", re.IGNORECASE)


def split_title(title: str) -> tuple[str, str]:
    """Split a title like 'Time (s)' or 'acc_g' into its name and unit. Any final text in brackets counts as a unit."""
    if match := _BRACKETED_UNIT.search(title) or _UNIT_SUFFIX.search(title):
        return title[: match.start()].strip(" _,"), match[1].strip().replace("_", "/")
    return title, ""


def normalise_title(title: str) -> str:
    """Remove letter case, accents, spaces and underscores from a title, for comparison."""
    return re.sub(r"[\s_\u0300-\u036f]", "", unicodedata.normalize("NFKD", title)).casefold()


def is_in_percent(title: str) -> bool:
    return bool(re.search(PERCENT, title, re.IGNORECASE))


def strip_peaks_and_settings(header: str) -> str:
    """Remove a header's lines about peaks and settings, and its quotes and repeated spaces."""
    lines = (line for line in header.split("\n") if not _PEAK_OR_SETTING.search(line))
    return "\n".join(" ".join(line.replace('"', " ").split()) for line in lines)


def find_acceleration_unit(header: str) -> str | None:
    """Return the unit of acceleration that a header states.

    Return None if it states none, several different ones, or one with a scale factor, such as 'gal x 10'.
    """
    header = strip_peaks_and_settings(header)
    matches = _ACCELERATION_UNIT.finditer(header)
    units = {_UNIT_BY_GROUP.get(match.lastgroup or "") or f"{match['length'].lower()}/s2" for match in matches}
    return units.pop() if len(units) == 1 and not _SCALED_UNIT.search(header) else None
