"""NCh433's bounds on base shear and its drift limits, on a response-spectrum analysis."""

from collections.abc import Iterator, Mapping

import xarray as xr

from quakesweep.analyses.response_spectrum import ResponseSpectrum
from quakesweep.codes.nch433 import NCh433
from quakesweep.config.checks import Nch433Check
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.results.checks.result import (
    CheckResult,
    CheckVerdict,
    Criterion,
    Reason,
    governing_value,
    location_label,
)
from quakesweep.study.study import Study

_MIN_SHEAR, _MAX_SHEAR = Criterion("least_base_shear", "N", at_least=True), Criterion("most_base_shear", "N")
_DRIFT = CheckResult(Criterion("centre_drift", "1"), limit=0.002)
_CORNER_EXCESS = CheckResult(Criterion("corner_drift_excess", "1"), limit=0.001)


def shear_bounds(spectrum: NCh433, upper_factor: float, mass: float) -> tuple[float, float]:
    """Qmin = I S A0 P / (6 g), and Qmax = I Cmax P."""
    reference = spectrum.importance * spectrum.site.s * spectrum.site.a0 * mass
    return reference / 6, upper_factor * reference


def validate(check: Nch433Check, study: Study) -> None:
    spectrum = _spectrum(check, study)
    if not (check.r0 or spectrum.r0):
        raise FieldError("the analysis' spectrum is not reduced, so R* is unknown. Add 'r0' to this check")
    if check.r0 and spectrum.r0 and check.r0 != spectrum.r0:
        raise FieldError(f"the analysis' spectrum has an r0 of {spectrum.r0:g}. Keep one of the two", "r0")
    if all(each.structure.isolated for each in study.variants):
        raise FieldError("it is for a fixed base, and every variant is isolated. Remove this check")


def evaluate(check: Nch433Check, study: Study, groups: Mapping[str, xr.Dataset], variant: int) -> Iterator[CheckResult]:
    structure, spectrum = study.variants[variant].structure, _spectrum(check, study)
    least, most = shear_bounds(spectrum, check.upper_factor, structure.total_mass)
    bounds = CheckResult(_MIN_SHEAR, least), CheckResult(_MAX_SHEAR, most)
    if structure.isolated:
        yield from (each._replace(reason=Reason.ISOLATED) for each in (*bounds, _DRIFT, _CORNER_EXCESS))
        return
    found = groups[f"analyses/{check.analysis}"].isel(variant=variant)
    if "direction" in found.dims:
        found = found.sel(direction=found.attrs["direction"])
    # The analysis has one R* for all variants. It is linear, so each variant's own can take its place.
    t_star = float(found.period[found.mass_ratio.argmax("mode")])
    r_star = spectrum.model_copy(update={"r0": check.r0 or spectrum.r0, "t_star": t_star}).r_star
    reduction = spectrum.r_star / r_star
    shear = reduction * float(found.peak_base_shear)
    for bound in bounds:
        judged = bound.evaluate(shear, location_label(found.peak_base_shear), if_exceeded=CheckVerdict.SCALED)
        yield judged._replace(t_star=t_star, r_star=r_star, design_shear=min(max(shear, least), most))
    # Qmin raises displacements with the forces, but Qmax lowers only forces.
    factor = reduction * max(1.0, least / shear)
    yield _evaluate_worst(_DRIFT, factor * found.peak_drift)
    if "peak_corner_drift" in found:
        yield _evaluate_worst(_CORNER_EXCESS, factor * (found.peak_corner_drift - found.peak_drift))
    else:
        yield _CORNER_EXCESS._replace(reason=Reason.PLANAR)


def _evaluate_worst(finding: CheckResult, values: xr.DataArray) -> CheckResult:
    worst = governing_value(values)
    return finding.evaluate(float(worst), location_label(worst))


def _spectrum(check: Nch433Check, study: Study) -> NCh433:
    if (analysis := study.analyses.get(check.analysis)) is None:
        remedy = suggest(check.analysis, study.analyses) if study.analyses else "Add it there"
        raise FieldError(f"it is not among the study's 'analyses'. {remedy}", "analysis")
    if not (isinstance(analysis, ResponseSpectrum) and isinstance(analysis.spectrum, NCh433)):
        raise FieldError(
            "it is not a response_spectrum with a spectrum of the kind nch433. Name one that is", "analysis"
        )
    return analysis.spectrum
