"""Limit states as a file gives them, and as thresholds on the parts of one variant."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, create_model, model_validator

from quakesweep.edp.channels import EdpChannels
from quakesweep.edp.definitions import DEMANDS, display_unit
from quakesweep.edp.response import Thresholds
from quakesweep.errors import FieldError
from quakesweep.io.schema import NotEmpty, Number, Positive, Schema, in_unit

ThresholdSpec = Mapping[str, float | Mapping[str, float]]  # for a demand on parts, perhaps a value for each selector

COLLAPSE = "collapse"  # the limit state that ends a run
_SECTION_DEMANDS = "peak_axial_utilisation", "peak_shear_utilisation"
_UNITS = {"m s-2": "m/s2", "N m": "N*m"}
_scalar_or_mapping = Discriminator(lambda value: "<some>" if isinstance(value, dict) else "<one>")


def _threshold_type(name: str) -> Any:
    units = DEMANDS[name].units
    one: Any = Annotated[float, Positive, in_unit(_UNITS.get(units, units))]
    if units == "1":
        one = Annotated[Number, Field(gt=0, lt=1 if "drift" in name else None)]
    if not DEMANDS[name].part:
        return one | None
    some: Any = Annotated[dict[str, one], NotEmpty, Tag("<some>")]
    return Annotated[Annotated[one, Tag("<one>")] | some, _scalar_or_mapping] | None


_fields: dict[str, Any] = {name: (_threshold_type(name), None) for name in DEMANDS}
_Demands: Any = create_model("_Demands", __base__=Schema, **_fields)


class LimitState(_Demands):
    """Reached when any of its thresholds is, anywhere in the building or in the parts that it selects."""

    @model_validator(mode="after")
    def _check_has_threshold(self) -> Self:
        if not self.thresholds:
            raise FieldError("it has no threshold. Give one, like {peak_drift: 0.02}")
        return self

    @property
    def thresholds(self) -> ThresholdSpec:
        return {name: threshold for name, threshold in self if threshold is not None}


def selector_matches(selector: str, name: str) -> bool:
    """Each field of the selector is a field of the name, or the first word of one: 'storey 1/column'."""
    fields = name.split("/")
    known = {*fields, *(field.partition(" ")[0] for field in fields)}
    return all(field.strip() and field.strip() in known for field in selector.split("/"))


def thresholds_by_part(threshold: float | Mapping[str, float], names: Sequence[str]) -> tuple[float, ...]:
    """Where selectors overlap, the lowest threshold holds."""
    if not isinstance(threshold, Mapping):
        return (threshold,) * len(names)
    return tuple(
        min((v for key, v in threshold.items() if selector_matches(key, name)), default=np.inf) for name in names
    )


def resolve_thresholds(written: ThresholdSpec, channels: EdpChannels) -> Thresholds:
    return {
        name: thresholds_by_part(threshold, channels.parts(name)) if isinstance(threshold, Mapping) else threshold
        for name, threshold in written.items()
    }


def require_demands(written: ThresholdSpec, variants: Sequence[EdpChannels]) -> None:
    """A threshold on what no variant has would pass for a state that is never reached."""
    for name, threshold in written.items():
        having = [channels for channels in variants if name.replace("residual", "peak") in channels.demands]
        if not having:
            remedy = "Give the parts a capacity, or remove" if name in _SECTION_DEMANDS else "Remove"
            raise FieldError(f"no variant has a {DEMANDS[name].long_name}. {remedy} this threshold", name)
        names = [part for channels in having for part in channels.parts_with(name)]
        for selector in threshold if isinstance(threshold, Mapping) else ():
            if not any(selector_matches(selector, part) for part in names):
                examples = " and ".join(map(repr, dict.fromkeys((names[0], names[-1]))))
                message = (
                    f"it selects no {DEMANDS[name].part} that has this demand. Use fields of names like {examples}"
                )
                raise FieldError(message, name, selector)


def describe_thresholds(written: ThresholdSpec) -> str:
    def in_words(name: str, value: float, selector: str = "") -> str:
        factor, unit = display_unit(name)
        return f"{name.replace('_', ' ')} {value * factor:.4g} {unit}".strip() + (f" in {selector}" if selector else "")

    return " or ".join(
        in_words(name, value, selector)
        for name, threshold in written.items()
        for selector, value in (threshold if isinstance(threshold, Mapping) else {"": threshold}).items()
    )
