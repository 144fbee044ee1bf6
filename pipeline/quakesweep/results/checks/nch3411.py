"""NCh3411's damper shear ratio (Rubio 2020, section 8.3): the dampers' peak base shear over the building's."""

from collections.abc import Iterator, Mapping

import xarray as xr

from quakesweep.config.checks import Nch3411Check
from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import AXES
from quakesweep.errors import FieldError
from quakesweep.results.checks.result import CheckResult, Criterion, Reason
from quakesweep.results.checks.stripe import Stripe
from quakesweep.structure.model import Structure
from quakesweep.study.study import Study

CATEGORY_1 = CheckResult(Criterion("damper_shear_ratio", "1", at_least=True), limit=0.75)


def validate(check: Nch3411Check, study: Study) -> None:
    Stripe.of(study, check.stripe).require_min_recordings()
    if all(_exemption_reason(check, each.structure) is not Reason.NONE for each in study.variants):
        message = f"no variant on a fixed base has {check.devices} that dissipate"
        raise FieldError(f"{message}. Add some, or set 'devices' to dampers or braces", "devices")
    for variant in study.variants:
        if not variant.structure.isolated and _dissipation_flags(check, variant.structure) == {True, False}:
            message = f"some {check.devices} of '{variant.name}' dissipate nothing, and their shear would count"
            raise FieldError(f"{message}. Make those part of the building's frame or storeys", "devices")


def evaluate(
    check: Nch3411Check, study: Study, groups: Mapping[str, xr.Dataset], variant: int
) -> Iterator[CheckResult]:
    structure, stripe = study.variants[variant].structure, Stripe.of(study, check.stripe)
    runs, reason = stripe.runs(groups["runs"], variant), _exemption_reason(check, structure)
    ratios = None
    if reason is Reason.NONE:
        shears = xr.zeros_like(runs.peak_base_shear)  # of devices that stop short of the base
        if check.devices in edp_channels(structure, study.file.recorded_details).labels["subsystem"]:
            shears = runs.peak_subsystem_shear.sel(subsystem=check.devices, drop=True)
        ratios = shears / runs.peak_base_shear
        if "direction" in ratios.dims:
            ratios = ratios.sel(direction=[AXES[at] for at in structure.horizontals if at in structure.directions])
    yield stripe.evaluate(CATEGORY_1._replace(reason=reason), runs, ratios)


def _exemption_reason(check: Nch3411Check, structure: Structure) -> Reason:
    if structure.isolated:
        return Reason.ISOLATED
    return Reason.NONE if True in _dissipation_flags(check, structure) else Reason.ABSENT


def _dissipation_flags(check: Nch3411Check, structure: Structure) -> set[bool]:
    return {each.law.dissipates for each in structure.mesh.springs if each.subsystem == check.devices}
