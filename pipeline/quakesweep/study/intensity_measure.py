"""The one intensity measure that all of a study's variants share."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from quakesweep.errors import FieldError
from quakesweep.motions.intensity import IntensityMeasure, PeriodBandMeasure, SpectrumRatio, TargetScaleFactor
from quakesweep.motions.suite import PreparedSuite
from quakesweep.study.variants import Variant

_PERIOD_LENGTHENING = 1.5  # due to yielding, as in the scaling range of ASCE 7-10, section 16.1.3


def common_measure(
    measure: IntensityMeasure, suite: PreparedSuite | None, variants: Sequence[Variant], folder: Path
) -> IntensityMeasure:
    """Return the intensity measure, with its default spectrum and period band filled in from the suite and variants.

    A spectrum ratio with no spectrum of its own takes the suite's target. If the suite is already fitted to that
    target, the measure becomes the scale factor on the suite.
    """
    if isinstance(measure, SpectrumRatio) and not measure.spectrum:
        if not suite or not suite.target:
            raise FieldError("it has no spectrum. Give it 'spectrum', or give 'motions' a 'target'")
        if suite.fitted_to_target:
            for key in sorted(measure.model_fields_set - {"kind"}):
                raise FieldError("the steps of 'motions' have already set what 1.0 is. Remove this key", key)
            return TargetScaleFactor(target=suite.target.spectrum.label)
        periods = measure.periods or suite.target.band
        return _update_and_check(measure, {"spectrum": suite.target.spectrum, "periods": periods})
    if isinstance(measure, PeriodBandMeasure) and not measure.periods:
        measure = measure.model_copy(update={"periods": _default_period_band(variants)})
    if isinstance(measure, SpectrumRatio) and measure.spectrum:
        with FieldError.under("spectrum"):
            return _update_and_check(measure, {"spectrum": measure.spectrum.load_files(folder)})
    return measure


def _update_and_check(measure: SpectrumRatio, changes: dict[str, object]) -> IntensityMeasure:
    """Return the measure with these changes. Raise an error if its spectrum does not cover its periods."""
    measure = measure.model_copy(update=changes)
    assert measure.spectrum
    measure.spectrum.accelerations(np.array(measure.periods))
    return measure


def _default_period_band(variants: Sequence[Variant]) -> tuple[float, float]:
    """Return a band, in s, from the shortest fundamental period of any variant to the longest one after yielding."""
    # In 3D, the first two modes are the fundamental modes of the two directions, unless a torsional mode comes earlier.
    shortest = min(each.periods[len(each.structure.horizontals) - 1] for each in variants)
    longest = max(max(_PERIOD_LENGTHENING * each.periods[0], each.isolation_period or 0.0) for each in variants)
    return float(f"{shortest:.2g}"), float(f"{longest:.2g}")
