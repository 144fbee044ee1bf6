"""The `hazard` block of a study."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Discriminator, Field, Tag

from quakesweep import units
from quakesweep.config.hazard.curve import MeasureSpec, RawHazardCurve, program_unit
from quakesweep.config.hazard.point_table import CHOOSE_COLUMNS_HINT
from quakesweep.config.hazard.reader import read_hazard
from quakesweep.config.hazard.site_table import NSHMP, OPENQUAKE
from quakesweep.errors import FieldError, Problem, collect_warnings, warn
from quakesweep.io.columns import format_errors_in
from quakesweep.io.paths import find_file, require_file
from quakesweep.io.rows import FormatError
from quakesweep.io.schema import FilePath, Number, PositiveInt, Schema
from quakesweep.motions.intensity import AnyIntensityMeasure, AverageSa, IntensityMeasure, Sa
from quakesweep.statistics.hazard import HazardCurve

_MIN_POINTS = 2
_IMPLIED_VALUES = (None, (), 0.05, "geometric_mean")  # values of a measure that a file need not state
_NSHMP_MEASURES = ("pga", "pgv", "sa")
_MEASURE_HINT = "Get a curve in that measure, or give the study the curve's"
# A site is given by its name or by its position in the file. The tags only label these two forms for pydantic.
_NameOrPosition = Discriminator(lambda value: "<name>" if isinstance(value, str) else "<position>")
_Site = Annotated[Annotated[PositiveInt, Tag("<position>")] | Annotated[str, Tag("<name>")], _NameOrPosition]


class HazardBlock(Schema):
    """The file of a site's hazard curve, and the period of exposure in `years` for probabilities."""

    shorthand_key = "path"

    path: FilePath
    intensity: AnyIntensityMeasure | None = None  # needed if the file does not fully state its measure
    units: str | None = None  # needed if the file does not state the unit of its intensities
    site: _Site | None = None
    columns: tuple[str, str] | None = None  # the titles of the intensity and its rate, where a table has several
    years: Annotated[Number, Field(gt=0, le=10_000)] = 50.0

    def curve(self, folder: Path, measure: IntensityMeasure) -> HazardCurve:
        """Read the file's curve for this measure, in the measure's unit."""
        return self.read(folder, measure)[0]

    def read(self, folder: Path, measure: IntensityMeasure) -> tuple[HazardCurve, list[Problem]]:
        """Return the curve, and the warnings about its file."""
        path = require_file(find_file(folder, self.path), "path")
        with collect_warnings() as warnings, format_errors_in(path):
            curve = _select_curve(measure, read_hazard(path, self.site, self.columns))
            for message in self._assumption_warnings(curve, measure):
                warn(Problem(path, message))
            spec = _measure_spec(measure)
            if curve.program == NSHMP and not curve.measure.kind and spec.kind in _NSHMP_MEASURES:
                unit = self.units or program_unit(spec.kind)
                curve = replace(curve, measure=MeasureSpec(spec.kind, spec.periods), unit=unit)
            self._require_full_measure(curve.measure, measure)
            hazard = _build_hazard(curve, self._unit_factor(curve, measure))
        return hazard, warnings

    def _assumption_warnings(self, curve: RawHazardCurve, measure: IntensityMeasure) -> Iterator[str]:
        """Yield a warning for each assumption that is made about the curve's intensity measure."""
        if curve.program == NSHMP and not curve.measure.kind and not self.intensity:
            cause = f"it does not name its measure, and is taken to hold annual rates of the study's, {measure.label}"
            yield f"{cause}. If that is right, repeat the study's 'intensity' under 'hazard'"
        if curve.program == OPENQUAKE and isinstance(measure, AverageSa) and "spacing" not in measure.model_fields_set:
            cause = f"the study averages Sa at {measure.count} periods that are evenly spaced in their logarithm"
            risk = "If the curve's periods are evenly spaced, as OpenQuake's usually are, the risk is underestimated"
            remedy = "Give 'intensity' the curve's 'spacing' and 'count', like 'spacing: linear, count: 10' for Sa_avg2"
            yield f"{cause}. {risk}. {remedy}"

    def _require_full_measure(self, stated: MeasureSpec, measure: IntensityMeasure) -> None:
        """Raise FieldError unless the curve is known to be for exactly the study's intensity measure.

        Either the block's `intensity` repeats that measure, or `stated`, which is what the file says, gives every field
        of it whose value is not in `_IMPLIED_VALUES`.
        """
        if self.intensity and self.intensity.model_dump() != measure.model_dump():
            raise FieldError(f"it is not the study's measure, {measure.label}. {_MEASURE_HINT}", "intensity")
        if _is_single_period_average(stated):
            stated = stated._replace(periods=())
        pairs = zip(stated, _measure_spec(measure), strict=True)
        if not self.intensity and any(not given and needed not in _IMPLIED_VALUES for given, needed in pairs):
            remedy = f"If that is {measure.label}, repeat the study's 'intensity' here, with its periods"
            raise FieldError(f"the curve does not say all of its measure. {remedy}")

    def _unit_factor(self, curve: RawHazardCurve, measure: IntensityMeasure) -> float:
        """Return the factor that converts the curve's intensities to the unit of the measure."""
        if measure.units == "1" and not (curve.unit or self.units):
            return 1.0
        try:
            factors = {units.conversion_factor(unit, measure.units) for unit in (curve.unit, self.units) if unit}
        except units.UnitError as error:
            raise FieldError(str(error), "units") from None
        if not factors:
            remedy = f"Add it, like 'units: {measure.units}'"
            raise FieldError(f"the curve does not say the unit of its intensities. {remedy}")
        if len(factors) > 1:
            raise FieldError(f"the curve says {curve.unit}. Correct one of the two", "units")
        return factors.pop()


def _measure_spec(measure: IntensityMeasure) -> MeasureSpec:
    """Describe the study's intensity measure in the same form as that of a file."""
    periods = (measure.period,) if isinstance(measure, Sa) else getattr(measure, "periods", None) or ()
    kind, damping, combination = (getattr(measure, key, None) for key in ("kind", "damping", "combination"))
    return MeasureSpec(kind, tuple(periods), damping, combination)


def _is_single_period_average(stated: MeasureSpec) -> bool:
    """Tell whether a measure is like OpenQuake's AvgSA(1.0), which names one period of its band, not the band."""
    return stated.kind == "average_sa" and len(stated.periods) == 1


def _measures_match(stated: MeasureSpec, study: MeasureSpec) -> bool:
    """Tell whether everything that a file states about its measure agrees with the study's measure."""
    if _is_single_period_average(stated) and study.periods:
        same_periods = study.periods[0] <= stated.periods[0] <= study.periods[-1]
    else:
        same_periods = len(stated.periods) == len(study.periods) and all(
            map(math.isclose, stated.periods, study.periods)
        )
    others = zip(stated._replace(periods=()), study, strict=True)
    return (same_periods or not stated.periods) and all(not given or given == needed for given, needed in others)


def _select_curve(measure: IntensityMeasure, curves: list[RawHazardCurve]) -> RawHazardCurve:
    """Return the curve for the study's measure. Raise FieldError unless exactly one matches."""
    matching = [curve for curve in curves if _measures_match(curve.measure, _measure_spec(measure))]
    if not matching:
        subject = "the curve is" if len(curves) == 1 else "the curves are"
        stated = ", ".join(str(curve.measure) for curve in curves)
        raise FieldError(f"{subject} for {stated}, and the study for {measure.label}. {_MEASURE_HINT}", "path")
    if len(matching) > 1:
        raise FieldError(f"{len(matching)} columns may hold {measure.label}. {CHOOSE_COLUMNS_HINT}")
    return matching[0]


def _build_hazard(curve: RawHazardCurve, factor: float) -> HazardCurve:
    """Sort and check the points of a curve, and multiply its intensities by `factor`.

    Points with a zero intensity, or with a zero or infinite rate, are left out.
    """
    order = np.argsort(curve.intensities, kind="stable")
    intensities, rates, lines = curve.intensities[order], curve.rates[order], [curve.lines[row] for row in order]
    for index, (intensity, rate) in enumerate(zip(intensities, rates, strict=True)):
        if intensity < 0 or not rate >= 0:
            raise FormatError("a value is out of range. Give no negative one, and no probability above 1", lines[index])
        if index and (intensity == intensities[index - 1] or rate > rates[index - 1]):
            message = f"the rate at {intensity:g} is repeated, or above that of weaker shaking. Give rates of exceeding"
            raise FormatError(message, lines[index])
    usable = (intensities > 0) & (rates > 0) & np.isfinite(rates)
    if usable.sum() < _MIN_POINTS or rates[usable][-1] == rates[usable][-2]:
        cause = "it needs at least two points, and a rate that falls between the last two"
        raise FormatError(f"{cause}. Give more of the curve")
    return HazardCurve(factor * intensities[usable], rates[usable])
