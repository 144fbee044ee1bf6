"""Selects the stored run that a user asks to replay."""

import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.config.procedure import parse_intensity_argument
from quakesweep.edp.response import Outcome
from quakesweep.errors import FieldError
from quakesweep.statistics.variables import flag_names


def select_run(
    runs: xr.Dataset,
    variant: str | None,
    sample: int | None,
    record: str | None,
    run: int | None,
    intensity: float | str | None,
) -> xr.Dataset:
    """Return one run of the group `runs`, by its number or as the nearest to an intensity.

    The defaults are the first variant, sample and record, and the last run before collapse.
    """
    if run is not None and intensity is not None:
        raise FieldError("a run and an intensity are both given. Give one of the two")
    if sample is not None and sample not in range(count := runs.sizes.get("sample", 0)):
        raise FieldError(f"there is no sample {sample}. " + (f"Use 0 to {count - 1}" if count else "Leave it out"))
    series = runs.isel(sample=sample or 0, missing_dims="ignore").sel(
        variant=_match_name("variant", variant, runs.variant.values.tolist()),
        record=_match_name("record", record, runs.record.values.tolist()),
    )
    series = series.isel(run=series.intensity.notnull().values)
    intensities, numbers = series.intensity.values, series.run.values.tolist()
    if intensity is not None:
        run = numbers[np.abs(intensities - parse_intensity_argument(intensity, series.intensity.units)).argmin()]
    elif run is None:
        run = numbers[_last_before_collapse(intensities, [stored_outcome(series.sel(run=each)) for each in numbers])]
    elif run not in numbers:
        written = (units.format_quantity(value, series.intensity.units) for value in intensities)
        choices = ", ".join(f"{number} ({value})" for number, value in zip(numbers, written, strict=True))
        message = f"{series.variant.item()} has no run {run} under {series.record.item()}"
        raise FieldError(f"{message}. Use one of: {choices}")
    return series.sel(run=run).load()


def stored_outcome(run: xr.Dataset) -> Outcome:
    """Return how a stored run ended, decoded from its integer flag."""
    return Outcome(str(flag_names(run.outcome)))


def _match_name(kind: str, name: str | None, names: Sequence[str]) -> str:
    """Return the one name that matches `name`, exactly or in part, ignoring case and accents. None gives the first.

    `kind` is "variant" or "record", for the message if no name matches, or several do.
    """
    if name is None or name in names:
        return names[0] if name is None else name
    matches = [each for each in names if _normalise(name) == _normalise(each)]
    matches = matches or [each for each in names if _normalise(name) and _normalise(name) in _normalise(each)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise FieldError(f"'{name}' could be more than one {kind}. Use one of: {', '.join(matches)}")
    guess = "".join(f"Did you mean '{close}'? " for close in get_close_matches(str(name), names, n=1))
    raise FieldError(f"there is no {kind} '{name}'. {guess}Use one of: {', '.join(names)}")


def _normalise(name: str) -> str:
    """Return a name in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", str(name).strip().casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _last_before_collapse(intensities: np.typing.NDArray[np.float64], outcomes: Sequence[Outcome]) -> int:
    """Return the index of the strongest completed run below the first collapse, or else that of the weakest run."""
    ended = np.array(outcomes)
    collapse = intensities[ended == Outcome.COLLAPSED].min(initial=np.inf)
    completed = (ended == Outcome.COMPLETED) & (intensities < collapse)
    return int(np.where(completed, intensities, 0).argmax() if completed.any() else intensities.argmin())
