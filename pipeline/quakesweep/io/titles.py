"""The units that headers and the titles of columns state."""

import re
import unicodedata

SECONDS = r"s|secs?|segs?|seconds|segundos"
MILLISECONDS = r"ms|msec|mseg|milliseconds|milisegundos"
NOTES = r"not[ea]s?|comments?|comentarios?|remarks?|observaci[oó]n(?:es)?"
ROW_NUMBER = r"|#|id|n[°o]?\.?|n(?:ro|um)\.?|number|numero|item|index"  # a folded title, which may be empty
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
# Like "g/100", "0.1 gal", "gal x 10" or "% g": a unit with a factor, which is the user's to state.
_SCALED_UNIT = re.compile(
    r"\b(?!g/10(?![.,]?\d))(g|gals?|s(ec|eg)?\^?[2²]) ?[/*x] ?\d|% ?g\b|(?:\bx|[*\u00d7]) ?10+\b"
    r"|(?:[\[(]|\bunits?\W{1,9}(?:of )?|\bunidades\W{1,9}|\b10\^?-?) ?\d[-\d.,e^]{0,9} ?[*x]? ?(g\b|gal|[cm]?m/)",
    re.IGNORECASE,
)
# A line that gives a peak or a setting may use other units than the samples do.
_PEAK_OR_SETTING = re.compile(r"\b(pg[avd]|peak|pico|m[aá]x\w*|range|rango|trigger)\b", re.IGNORECASE)

_UNIT = (
    rf"{SECONDS}|{MILLISECONDS}|(?:% ?|m)?g|g/10|gals?|[cm]?m"
    rf"|(?:{LENGTH})[/_]s(?:ec|eg)?(?:\^?2|²|/s(?:ec|eg)?)?"
)
_BRACKETED_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_UNIT_SUFFIX = re.compile(rf"(?:^|[ _,]|(?<=time)/|(?<=sa)/)({_UNIT})$", re.IGNORECASE)


def split_title(title: str) -> tuple[str, str]:
    """The name and the unit of a title like 'Time (s)' or 'acc_g'. Whatever ends it in brackets counts as a unit."""
    if found := _BRACKETED_UNIT.search(title) or _UNIT_SUFFIX.search(title):
        return title[: found.start()].strip(" _,"), found[1].strip().replace("_", "/")
    return title, ""


def normalise_title(title: str) -> str:
    """Remove letter case, accents, spaces and underscores from a title, for comparison."""
    return re.sub(r"[\s_\u0300-\u036f]", "", unicodedata.normalize("NFKD", title)).casefold()


def is_in_percent(title: str) -> bool:
    return bool(re.search(PERCENT, title, re.IGNORECASE))


def strip_peaks_and_settings(header: str) -> str:
    """A header without its lines about peaks and settings, and without quotes and runs of spaces."""
    lines = (line for line in header.split("\n") if not _PEAK_OR_SETTING.search(line))
    return "\n".join(" ".join(line.replace('"', " ").split()) for line in lines)


def find_acceleration_unit(header: str) -> str | None:
    """The unit of acceleration that a header names, if it names exactly one."""
    header = strip_peaks_and_settings(header)
    found = {
        f"{match['length'].lower()}/s2"
        if match["length"]
        else "cm/s2"
        if match["gal"]
        else "g"
        if match["g"]
        else "g/10"
        for match in _ACCELERATION_UNIT.finditer(header)
    }
    return found.pop() if len(found) == 1 and not _SCALED_UNIT.search(header) else None
