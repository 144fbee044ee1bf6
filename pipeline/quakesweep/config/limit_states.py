"""Limit states as a study file gives them, and their conversion to thresholds on the parts of one variant."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, create_model, model_validator

from quakesweep.edp.channels import EdpChannels
from quakesweep.edp.definitions import DEMANDS, display_unit
from quakesweep.edp.response import Thresholds
from quakesweep.errors import FieldError
from quakesweep.io.schema import NotEmpty, Number, Positive, Schema, in_unit

ThresholdSpec = Mapping[str, float | Mapping[str, float]]  # by demand: one value, or one for each selector of parts

COLLAPSE = "collapse"  # the limit state that ends a run
_SECTION_DEMANDS = "peak_axial_utilisation", "peak_shear_utilisation"
_UNITS = {"m s-2": "m/s2", "N m": "N*m"}
# A threshold is one value for all parts (tag "<one>"), or a mapping from selectors of parts to values (tag "<some>").
# The tags only label these two forms for pydantic, and do not appear in files or messages.
_scalar_or_mapping = Discriminator(lambda value: "<some>" if isinstance(value, dict) else "<one>")


def _threshold_type(name: str) -> Any:
    """Return the type annotation with which pydantic validates a threshold on the named demand.

    A threshold is one positive value. For a demand on parts, such as storeys, it may also be a mapping from selectors
    of parts to values.
    """
    units = DEMANDS[name].units
    scalar: Any = Annotated[float, Positive, in_unit(_UNITS.get(units, units))]
    if units == "1":
        scalar = Annotated[Number, Field(gt=0, lt=1 if "drift" in name else None)]
    if not DEMANDS[name].part:
        return scalar | None
    mapping: Any = Annotated[dict[str, scalar], NotEmpty, Tag("<some>")]
    return Annotated[Annotated[scalar, Tag("<one>")] | mapping, _scalar_or_mapping] | None


_fields: dict[str, Any] = {name: (_threshold_type(name), None) for name in DEMANDS}
_Demands: Any = create_model("_Demands", __base__=Schema, **_fields)


class LimitState(_Demands):
    """A set of thresholds on demands. The state is reached when any threshold is, in any part that it applies to."""

    @model_validator(mode="after")
    def _check_has_threshold(self) -> Self:
        if not self.thresholds:
            raise FieldError("it has no threshold. Give one, like {peak_drift: 0.02}")
        return self

    @property
    def thresholds(self) -> ThresholdSpec:
        """The thresholds that are given, by demand, in SI."""
        return {name: threshold for name, threshold in self if threshold is not None}


def selector_matches(selector: str, name: str) -> bool:
    """Tell whether a selector such as 'storey 1/column' selects the part with this name.

    Slashes separate the fields of both. Each field of the selector must be a field of the name, or the first word of
    one.

    For example, 'storey 1/column' selects 'frame A/storey 1/column 2', but not 'frame A/storey 10/column 2'.
    """
    fields = name.split("/")
    known = {*fields, *(field.partition(" ")[0] for field in fields)}
    return all(field.strip() and field.strip() in known for field in selector.split("/"))


def thresholds_by_part(threshold: float | Mapping[str, float], names: Sequence[str]) -> tuple[float, ...]:
    """Return the threshold of each named part: the lowest of those that select it, or infinity if none does."""
    if not isinstance(threshold, Mapping):
        return (threshold,) * len(names)
    matching = ([value for key, value in threshold.items() if selector_matches(key, name)] for name in names)
    return tuple(min(values, default=np.inf) for values in matching)


def resolve_thresholds(thresholds: ThresholdSpec, channels: EdpChannels) -> Thresholds:
    """Replace the selectors in a limit state with one threshold for each part of a variant."""
    return {
        name: thresholds_by_part(threshold, channels.parts(name)) if isinstance(threshold, Mapping) else threshold
        for name, threshold in thresholds.items()
    }


def require_demands(thresholds: ThresholdSpec, variants: Sequence[EdpChannels]) -> None:
    """Raise FieldError for a threshold on a demand or a part that no variant has.

    Such a limit state would otherwise appear never to be reached.
    """
    for name, threshold in thresholds.items():
        # A variant has a residual demand wherever it has the corresponding peak demand.
        with_demand = [channels for channels in variants if name.replace("residual", "peak") in channels.demands]
        if not with_demand:
            remedy = "Give the parts a capacity, or remove" if name in _SECTION_DEMANDS else "Remove"
            raise FieldError(f"no variant has a {DEMANDS[name].long_name}. {remedy} this threshold", name)
        names = [part for channels in with_demand for part in channels.parts_with(name)]
        for selector in threshold if isinstance(threshold, Mapping) else ():
            if not any(selector_matches(selector, part) for part in names):
                examples = " and ".join(map(repr, dict.fromkeys((names[0], names[-1]))))
                cause = f"it selects no {DEMANDS[name].part} that has this demand"
                raise FieldError(f"{cause}. Use fields of names like {examples}", name, selector)


def describe_thresholds(thresholds: ThresholdSpec) -> str:
    """Describe the thresholds of a limit state in words, in display units."""

    def in_words(name: str, value: float, selector: str = "") -> str:
        factor, unit = display_unit(name)
        return f"{name.replace('_', ' ')} {value * factor:.4g} {unit}".strip() + (f" in {selector}" if selector else "")

    return " or ".join(
        in_words(name, value, selector)
        for name, threshold in thresholds.items()
        for selector, value in (threshold if isinstance(threshold, Mapping) else {"": threshold}).items()
    )
