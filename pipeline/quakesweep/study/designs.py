"""A study's designs, and the values that its parameters have in each."""

from collections.abc import Sequence

import numpy as np

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.config.size_limits import check_model_count
from quakesweep.config.sweeps import Design
from quakesweep.errors import ErrorCollector, FieldError, FieldErrorCollector
from quakesweep.study.variants import VariantBuilder


def build_designs(builder: VariantBuilder, all_variants_valid: bool = True) -> list[Design]:
    """Where a variant was left out for its mistakes, a parameter may have its place in that one."""
    file, designs, errors = builder.file, list[Design](), ErrorCollector()
    with builder.study.errors_at():
        check_model_count(file, builder.study.path.parent)
        if all_variants_valid:
            _require_addresses_exist(builder)
        _require_common_value(builder)
    for family in file.variants:
        with errors.catch(), builder.study.errors_at():
            designs += _expand_sweep(builder, family) if family in file.sweeps else [Design(family, family)]
    errors.raise_if_any()
    return designs


def _expand_sweep(builder: VariantBuilder, family: str) -> list[Design]:
    with FieldError.under("sweeps", family):
        designs = builder.file.sweeps[family].designs(family, builder.file.parameters, builder.study.path.parent)
    require_parameters_used(builder, family, list(designs[0].values), "sweeps", family)
    return designs


def require_parameters_used(builder: VariantBuilder, family: str, names: Sequence[str], *keys: str) -> None:
    content, uncertainty = builder.content(family), builder.file.uncertainty
    for name in names:
        if not content.key_paths(name):
            raise FieldError(f"'{name}' changes nothing in '{family}' or in the building. Check its address", *keys)
        if uncertainty and name in uncertainty.parameters:
            raise FieldError(f"'{name}' is also uncertain. Give the uncertainty a parameter that scales it", *keys)


def _require_addresses_exist(builder: VariantBuilder) -> None:
    if not builder.file.parameters:
        return
    contents = [builder.content(family) for family in builder.file.variants]
    with FieldErrorCollector() as field_errors:
        for name, parameter in builder.file.parameters.items():
            for address in parameter.sets or parameter.scales:
                with field_errors.under():
                    if not any(content.key_paths(name, address) for content in contents):
                        raise FieldError(
                            f"'{address}' is in no variant, nor in the building. Start with 'building' or a retrofit, "
                            "like 'isolation.period', and write the number in its file even if it has a default",
                            *("parameters", name),
                        )


def _require_common_value(builder: VariantBuilder) -> None:
    """Samples that set a number would wipe out what the variants differ in."""
    if not builder.file.uncertainty:
        return
    contents = [builder.content(family) for family in builder.file.variants]
    for name in builder.file.uncertainty.parameters:
        usual = {each.default_value(name) for each in contents if each.key_paths(name)}
        if None in usual or len({units.to_si(each) for each in usual}) > 1:
            message = "it would give one value to numbers that differ in the files. Let the parameter scale them"
            raise FieldError(message, "uncertainty", "parameters", name)


def parameter_values(builder: VariantBuilder, name: str, designs: Sequence[Design]) -> tuple[Floats, str]:
    """In SI, and their unit. A design that does not vary the parameter has its files' value, or NaN."""
    usual = {family: builder.content(family).default_value(name) for family in {each.family for each in designs}}
    found = [units.to_si(value) if (value := each.values.get(name, usual[each.family])) else None for each in designs]
    if len(kinds := {each[1] for each in found if each}) > 1:
        raise FieldError(f"it has values in {' and in '.join(sorted(kinds))}. Split it in two", "parameters", name)
    return np.array([each[0] if each else np.nan for each in found]), kinds.pop() if kinds else "1"
