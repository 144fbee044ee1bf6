"""Checks NCh433's bounds on base shear and its drift limits, on the results of a response-spectrum analysis."""

from collections.abc import Iterator

from quakesweep.analyses.response_spectrum import ResponseSpectrum
from quakesweep.codes.nch433 import NCh433
from quakesweep.config.checks import Nch433Check
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.results.checks.result import CheckResult, CheckVerdict, Criterion, Groups, Reason
from quakesweep.study.study import Study

_MIN_SHEAR, _MAX_SHEAR = Criterion("least_base_shear", "N", at_least=True), Criterion("most_base_shear", "N")
_DRIFT = CheckResult(Criterion("centre_drift", "1"), limit=0.002)
_CORNER_EXCESS = CheckResult(Criterion("corner_drift_excess", "1"), limit=0.001)


def shear_bounds(spectrum: NCh433, upper_factor: float, mass: float) -> tuple[float, float]:
    """Return the bounds on base shear, in N: Qmin = I S A0 P / (6 g), and Qmax = I Cmax P.

    I is the importance factor, S the soil factor, A0 the effective ground acceleration and P the weight. `upper_factor`
    is Cmax divided by S A0 / g, and `mass` is in kg.
    """
    reference = spectrum.importance * spectrum.site.s * spectrum.site.a0 * mass
    return reference / 6, upper_factor * reference


def validate(check: Nch433Check, study: Study) -> None:
    """Raise FieldError unless the check has an NCh433 spectrum, one value of R0, and a variant on a fixed base."""
    spectrum = _spectrum(check, study)
    if not (check.r0 or spectrum.r0):
        raise FieldError("the analysis' spectrum is not reduced, so R* is unknown. Add 'r0' to this check")
    if check.r0 and spectrum.r0 and check.r0 != spectrum.r0:
        raise FieldError(f"the analysis' spectrum has an r0 of {spectrum.r0:g}. Keep one of the two", "r0")
    if all(each.structure.isolated for each in study.variants):
        raise FieldError("it is for a fixed base, and every variant is isolated. Remove this check")


def evaluate(check: Nch433Check, study: Study, groups: Groups, variant: int) -> Iterator[CheckResult]:
    """Yield one variant's results for the minimum and maximum base shear, the drift, and the excess at the corners."""
    structure, spectrum = study.variants[variant].structure, _spectrum(check, study)
    q_min, q_max = shear_bounds(spectrum, check.upper_factor, structure.total_mass)
    bounds = CheckResult(_MIN_SHEAR, q_min), CheckResult(_MAX_SHEAR, q_max)
    if structure.isolated:
        yield from (each._replace(reason=Reason.ISOLATED) for each in (*bounds, _DRIFT, _CORNER_EXCESS))
        return
    results = groups[f"analyses/{check.analysis}"].isel(variant=variant)
    if "direction" in results.dims:
        results = results.sel(direction=results.attrs["direction"])
    # The analysis used one R* for all variants. It is linear, so its results can be rescaled to each variant's own R*.
    t_star = float(results.period[results.mass_ratio.argmax("mode")])
    r_star = spectrum.model_copy(update={"r0": check.r0 or spectrum.r0, "t_star": t_star}).r_star
    reduction = spectrum.r_star / r_star
    shear = reduction * float(results.peak_base_shear)
    for bound in bounds:
        result = bound.evaluate(shear, results.peak_base_shear, if_exceeded=CheckVerdict.SCALED)
        yield result._replace(t_star=t_star, r_star=r_star, design_shear=min(max(shear, q_min), q_max))
    # Qmin raises displacements with the forces, but Qmax lowers only forces.
    factor = reduction * max(1.0, q_min / shear)
    yield _DRIFT.evaluate_worst(factor * results.peak_drift)
    if "peak_corner_drift" in results:
        yield _CORNER_EXCESS.evaluate_worst(factor * (results.peak_corner_drift - results.peak_drift))
    else:
        yield _CORNER_EXCESS._replace(reason=Reason.PLANAR)


def _spectrum(check: Nch433Check, study: Study) -> NCh433:
    """Return the spectrum of the analysis that the check names. Raise FieldError if it is not NCh433's."""
    if (analysis := study.analyses.get(check.analysis)) is None:
        remedy = suggest(check.analysis, study.analyses) if study.analyses else "Add it there"
        raise FieldError(f"it is not among the study's 'analyses'. {remedy}", "analysis")
    if not (isinstance(analysis, ResponseSpectrum) and isinstance(analysis.spectrum, NCh433)):
        message = "it is not a response_spectrum with a spectrum of the kind nch433. Name one that is"
        raise FieldError(message, "analysis")
    return analysis.spectrum
