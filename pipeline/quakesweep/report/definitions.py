"""Limit states, demands and the intensity measure, which the store has in English, in the reader's language."""

import re

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.language import Words

_DEMANDS = "|".join(name.replace("_", " ") for name in DEMANDS)
_THRESHOLD = re.compile(rf"(?P<demand>{_DEMANDS}) (?P<limit>.*?)(?: in (?P<part>.*))?", re.DOTALL)


def definition(results: xr.DataTree, state: str, say: Words) -> str:
    stored = str(results["inputs"].definition.sel(limit_state=state).item())
    first, *others = (_threshold(each, say) for each in re.split(rf" or (?=(?:{_DEMANDS}) \d)", stored))
    return " ".join([first, *(say("or {threshold}", threshold=each) for each in others)])


def _threshold(stored: str, say: Words) -> str:
    if not (found := _THRESHOLD.fullmatch(stored)):
        return stored
    words = f"{term(found['demand'].replace(' ', '_'), say)} {found['limit']}"
    return say("{threshold} in {part}", threshold=words, part=found["part"]) if found["part"] else words


def term(name: str, say: Words) -> str:
    """A demand, or the way in which a device fails."""
    return say(name.replace("_", " "))


def intensity_name(results: xr.DataTree, say: Words) -> str:
    """Without its unit. Symbols, such as PGA, are the same in every language."""
    label: str = results["runs"].intensity.long_name
    if found := re.fullmatch(r"multiples of the suite for (?P<target>.*)", label):
        return say("multiples of the suite for {target}", **found.groupdict())
    average = r"average (?P<symbol>.*?)\((?P<start>\S+) to (?P<end>.*?)\)"
    if found := re.fullmatch(rf"{average} over that of (?P<spectrum>.*)", label):
        return say("average {symbol}({start} to {end}) over that of {spectrum}", **found.groupdict())
    if found := re.fullmatch(average, label):
        return say("average {symbol}({start} to {end})", **found.groupdict())
    return say("multiples of the records") if label == "multiples of the records" else label
