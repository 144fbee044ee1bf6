"""Checks NCh3411's damper shear ratio (Rubio 2020, section 8.3).

The ratio is the dampers' peak base shear divided by the building's.
"""

from collections.abc import Iterator

import xarray as xr

from quakesweep.config.checks import Nch3411Check
from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import AXES
from quakesweep.errors import FieldError
from quakesweep.results.checks.result import CheckResult, Criterion, Groups, Reason
from quakesweep.results.checks.stripe import Stripe
from quakesweep.structure.model import Structure
from quakesweep.study.study import Study

CATEGORY_1 = CheckResult(Criterion("damper_shear_ratio", "1", at_least=True), limit=0.75)


def validate(check: Nch3411Check, study: Study) -> None:
    """Raise FieldError unless the stripe has enough recordings and the check's devices exist and all dissipate."""
    Stripe.of(study, check.stripe).require_min_recordings()
    if all(_exemption_reason(check, each.structure) is not Reason.NONE for each in study.variants):
        message = f"no variant on a fixed base has {check.devices} that dissipate"
        raise FieldError(f"{message}. Add some, or set 'devices' to dampers or braces", "devices")
    for variant in study.variants:
        if not variant.structure.isolated and _dissipation_flags(check, variant.structure) == {True, False}:
            message = f"some {check.devices} of '{variant.name}' dissipate nothing, and their shear would count"
            raise FieldError(f"{message}. Make those part of the building's frame or storeys", "devices")


def evaluate(check: Nch3411Check, study: Study, groups: Groups, variant: int) -> Iterator[CheckResult]:
    """Yield one variant's result for the damper shear ratio."""
    structure, stripe = study.variants[variant].structure, Stripe.of(study, check.stripe)
    runs, reason = stripe.runs(groups["runs"], variant), _exemption_reason(check, structure)
    ratios = None
    if reason is Reason.NONE:
        shears = xr.zeros_like(runs.peak_base_shear)  # devices that do not reach the base carry no base shear
        if check.devices in edp_channels(structure, study.file.recorded_details).labels["subsystem"]:
            shears = runs.peak_subsystem_shear.sel(subsystem=check.devices, drop=True)
        ratios = shears / runs.peak_base_shear
        if "direction" in ratios.dims:
            ratios = ratios.sel(direction=[AXES[dof] for dof in structure.horizontals if dof in structure.directions])
    yield stripe.evaluate(CATEGORY_1._replace(reason=reason), runs, ratios)


def _exemption_reason(check: Nch3411Check, structure: Structure) -> Reason:
    """Return why the check does not apply to a structure, or `Reason.NONE` if it applies."""
    if structure.isolated:
        return Reason.ISOLATED
    return Reason.NONE if True in _dissipation_flags(check, structure) else Reason.ABSENT


def _dissipation_flags(check: Nch3411Check, structure: Structure) -> set[bool]:
    """Return {True} if all the check's devices dissipate energy, {False} if none does, and both values for a mixture.

    The set is empty if the structure has no such devices.
    """
    return {spring.law.dissipates for spring in structure.mesh.springs if spring.subsystem == check.devices}
