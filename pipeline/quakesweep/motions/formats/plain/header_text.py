"""The time step, number of samples and component that the free text above plain columns states.

A quantity that is stated twice, with different values, is treated as not stated.
"""

import re

from quakesweep.io.titles import MILLISECONDS, SECONDS
from quakesweep.units import MAY_BE_THOUSANDS

_SEPARATOR = r"[ =:;,]{1,6}"
_SAMPLES_PER_SECOND = r"sps|(?:samples|muestras) ?(?:/|per|por) ?s\w*"
_RATE_UNIT = f"hz|{_SAMPLES_PER_SECOND}"
_STEP_KEY = (
    r"dt|[δ∆]t|delta[ _]?t|time[ _]?step|sampl\w+[ _](?:interval|period)|(?:paso|intervalo) de (?:tiempo|muestreo)"
)
_RATE_KEY = r"fs|sampl\w+[ _](?:rate|freq\w*)|(?:tasa|frecuencia) de muestreo"
_STEP_OR_RATE = re.compile(
    rf"\b(?:(?P<step>{_STEP_KEY})|{_RATE_KEY})(?:_| ?[\[(])?(?P<before>(?<=[_\[(])[a-zµμ/]+)?[\])]?{_SEPARATOR}"
    rf"(?P<number>(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?)(?![\d/]|\.\d)[ ;,]?[\[(]?"
    rf"(?P<after>(?:{_RATE_UNIT}|{MILLISECONDS}|{SECONDS}|[uµμ]s|min|khz)\b)?"
)
_BARE_RATE = re.compile(rf"(?<![\d.,])([1-9]\d{{0,5}}) ?(?:{_SAMPLES_PER_SECOND})\b")
_COUNT = re.compile(
    r"\b(?:npts|ndata|(?:number|no\.?) of (?:data points|samples|points|data|values)"
    rf"|n[uú]mero (?:total )?de (?:muestras|puntos|datos)){_SEPARATOR}(\d{{1,3}}(?:[.,]\d{{3}})+|\d{{1,12}})(?!\d)"
)
_COMPONENT = re.compile(rf"\b(?:componente?|channel|canal|direction|direcci[oó]n|orientation){_SEPARATOR}([\w-]+)")


def stated_step(header: str) -> float | None:
    """Return the time step in s, from a stated step or sampling rate."""
    steps = [step for match in _STEP_OR_RATE.finditer(_normalise(header)) if (step := _parse_step(match))]
    steps += [1 / int(rate) for rate in _BARE_RATE.findall(_normalise(header))]
    return steps[0] if steps and max(steps) < 1.001 * min(steps) else None


def stated_count(header: str) -> int | None:
    counts = {int(re.sub(r"\D", "", count)) for count in _COUNT.findall(_normalise(header))}
    return counts.pop() if len(counts) == 1 else None


def stated_component(header: str) -> str:
    components = set(_COMPONENT.findall(_normalise(header)))
    return components.pop() if len(components) == 1 else ""


def _parse_step(match: re.Match[str]) -> float | None:
    """Return the time step in s that one match of `_STEP_OR_RATE` gives, or None if it is ambiguous."""
    number, unit = float(match["number"].replace(",", ".")), match["after"] or match["before"]
    if MAY_BE_THOUSANDS.fullmatch(match["number"]) or not number:
        return None
    # A step with no unit is in s. A "rate" with no unit is ambiguous, since people also use that word for steps.
    if unit is None:
        return number if match["step"] else None
    for pattern, step in (SECONDS, number), (MILLISECONDS, number / 1000), (_RATE_UNIT, 1 / number):
        if re.fullmatch(pattern, unit):
            return step
    return None


def _normalise(header: str) -> str:
    """Return the header in lower case, without the lines that contain 'original'.

    Those lines describe the record as it was before it was resampled or cut.
    """
    lines = header.lower().replace('"', " ").split("\n")
    return "\n".join(" ".join(line.split()) for line in lines if "original" not in line)
