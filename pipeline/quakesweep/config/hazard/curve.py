"""A hazard curve as a file states it, and what its titles say about the intensity measure and the rates."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.titles import PERCENT, is_in_percent

_NUMBER = r"\d+(?:[.,]\d+)?"
_MEASURE_PATTERNS = {"average_sa": r"(?:avg|average|mean)[ _]?sa|sa[ _,]?(?:avg|promedio|medi[oa])", "sa": r"p?sa"}
_MEASURE_PATTERNS |= {kind: kind for kind in ("pga", "pgv", "pgd", "cav")}
_IGNORED_WORDS = re.compile(r"s|sec|seg|t|to|a|damping|amortiguamiento|horizontal|geometric|mean|geomean")
_USGS_SA = re.compile(r"\bsa(\d+)p(\d+)\b")  # SA0P75 is Sa at 0.75 s
# Sa_avg2(T) spans 0.2 T to 2 T, and Sa_avg3(T) 0.2 T to 3 T, as djura defines them for Aristeidou and others (2024).
_SA_AVG_NAME = re.compile(rf"sa_?avg([23]) ?\((?:t ?= ?)?({_NUMBER}) ?s?\)")
_SA_AVG_LOWER_FACTOR = 0.2
_PROGRAM_UNITS = {"pgv": "cm/s", "pgd": "cm", "cav": "g*s"}

_PROBABILITY = r"prob|\bpoe|\baep"
_RETURN_PERIOD = r"return|retorno|^t_?r\b"
_RATE = r"rate|freq|tasa|frecuencia|\bmaf|\bafe|lambda|λ"
_PER_YEAR = re.compile(r"\b1 ?/ ?(?:y|a)|(?:y(?:ea)?r|a[ñn]o|\ba)\^?-1")
_OTHER_PERIOD_OR_LOG = r"\b(?:month|mes|mensual|da(?:y|ily)|d[ií]a|log|ln\b)"
_SCALE_FACTOR = re.compile(rf"[\d%‰]|per ?cent|por ?ciento|thousand|million|\bmil|{_OTHER_PERIOD_OR_LOG}")


class MeasureSpec(NamedTuple):
    """What a file states about its intensity measure. A field is empty if the file does not state it."""

    kind: str | None
    periods: tuple[float, ...] = ()
    damping: float | None = None
    combination: str | None = None

    def __str__(self) -> str:
        periods = self.periods and f"at {' to '.join(f'{each:g}' for each in self.periods)} s"
        damping = self.damping and f"with {100 * self.damping:g} % damping"
        return " ".join(each for each in (self.combination, self.kind, periods, damping) if each)


@dataclass(frozen=True)
class RawHazardCurve:
    """A hazard curve as it was read, before its points are checked and its intensities are converted."""

    measure: MeasureSpec
    unit: str | None
    intensities: Floats
    rates: Floats  # annual rates of exceedance
    lines: tuple[int | None, ...]  # the line number of each point, if it has one
    site: str = ""  # its name or coordinates, in a file that may hold several sites
    program: str = ""  # the program that wrote the file, if the layout shows it


class ExceedanceFormat(NamedTuple):
    """The way in which a column says how often an intensity is exceeded."""

    quantity: str  # "rate", "return period" or "probability"
    years: float = 1.0  # the period that a probability refers to
    in_percent: bool = False

    def annual_rates(self, values: Floats) -> Floats:
        """Convert the column to annual rates. Earthquakes are taken to occur as a Poisson process."""
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.quantity == "probability":
                return np.asarray(-np.log1p(-values / (100 if self.in_percent else 1)) / self.years)
            return 1 / values if self.quantity == "return period" else values


def mentions_exceedance(title: str) -> bool:
    """Tell whether a title mentions a probability, a return period or a rate."""
    return bool(re.search(f"{_PROBABILITY}|{_RETURN_PERIOD}|{_RATE}", title.lower()))


def parse_exceedance(title: str) -> ExceedanceFormat | None:
    """Return what a column titled like 'annual rate' or 'probability in 50 years' holds.

    Return None if the title means something else, or has a factor such as 'x 1e-3'.
    """
    title = title.lower()
    years_match = re.search(rf"({_NUMBER})[ _-]*(?:y|a[ñn]o)", title)
    years = _to_float(years_match[1]) if years_match else 1.0
    rest = _PER_YEAR.sub("", title.replace(years_match[0], "") if years_match else title)
    if re.search(_PROBABILITY, title):
        has_period = years_match or re.search(r"ann?ual|\baep", title)
        is_readable = has_period and not _SCALE_FACTOR.search(re.sub(PERCENT, "", rest))
        return ExceedanceFormat("probability", years, is_in_percent(title)) if is_readable and years else None
    if _SCALE_FACTOR.search(rest):
        return None
    if re.search(_RETURN_PERIOD, title):
        return ExceedanceFormat("return period")
    return ExceedanceFormat("rate") if years == 1 and re.search(_RATE, title) else None


def parse_measure(name: str) -> MeasureSpec:
    """Read a name like 'Sa(1 s, 5 %)'. Other words, such as 'RotD100', are taken to say how components combine."""
    name = _USGS_SA.sub(r"sa(\1.\2)", re.sub(r"(rot[di]) (\d)", r"\1\2", name.lower()))
    name = _SA_AVG_NAME.sub(_expand_sa_avg, name)
    for kind, pattern in _MEASURE_PATTERNS.items():
        if match := re.match(rf"\W*(?:{pattern})(?![a-z])", name):
            damping = re.search(rf"({_NUMBER}) ?%", name)
            rest = name[match.end() :].replace(damping[0] if damping else "", "")
            # Words may end in digits, as 'rotd50' does. Those digits are not periods.
            words = re.findall(r"[^\W\d_]{2,}\d*|[^\W\d_]", rest)
            combination = " ".join(word for word in words if not _IGNORED_WORDS.fullmatch(word))
            periods = tuple(map(_to_float, re.findall(_NUMBER, re.sub(r"[^\W\d_]{2,}\d+", "", rest))))
            if (kind, periods) == ("sa", (0.0,)):
                kind, periods = "pga", ()
            return MeasureSpec(kind, periods, _to_float(damping[1]) / 100 if damping else None, combination or None)
    return MeasureSpec(None)


def parse_imt(name: str) -> MeasureSpec:
    """Read an intensity measure type (IMT) as a hazard program names it. An unknown name becomes the `kind`."""
    stated = parse_measure(name)
    return stated._replace(kind=stated.kind or name)


def program_unit(kind: str | None) -> str:
    """Return the unit in which OpenQuake and the USGS programs give a measure."""
    return _PROGRAM_UNITS.get(kind or "", "g")


def _expand_sa_avg(match: re.Match[str]) -> str:
    """Rewrite a name like Sa_avg2(T) as an average Sa with an explicit period band."""
    period = _to_float(match[2])
    return f"avgsa({_SA_AVG_LOWER_FACTOR * period:.9g} to {int(match[1]) * period:.9g})"


def _to_float(written: str) -> float:
    """Read a number that has a decimal point or a decimal comma."""
    return float(written.replace(",", "."))
