"""A study's designs, and the values that its parameters have in each."""

from collections.abc import Sequence

import numpy as np

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.config.size_limits import check_model_count
from quakesweep.config.sweeps import Design
from quakesweep.errors import ErrorCollector, FieldError, FieldErrorCollector
from quakesweep.study.variants import VariantBuilder

_ADDRESS_HINT = "Start with 'building' or a retrofit, like 'isolation.period'"


def build_designs(builder: VariantBuilder, all_variants_valid: bool = True) -> list[Design]:
    """Return the designs of all variants, with their sweeps expanded.

    Addresses are checked only if `all_variants_valid`, because an address may refer to a variant that was left out
    for its errors.
    """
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
    """Return the designs of a variant's sweep. Raise FieldError if a swept parameter is unused or also uncertain."""
    with FieldError.under("sweeps", family):
        designs = builder.file.sweeps[family].designs(family, builder.file.parameters, builder.study.path.parent)
    require_parameters_used(builder, family, list(designs[0].values), "sweeps", family)
    return designs


def require_parameters_used(builder: VariantBuilder, family: str, names: Sequence[str], *keys: str) -> None:
    """Raise FieldError at `keys` if a parameter that is to be varied has no effect on a variant, or is uncertain."""
    content, uncertainty = builder.content(family), builder.file.uncertainty
    for name in names:
        if not content.key_paths(name):
            raise FieldError(f"'{name}' changes nothing in '{family}' or in the building. Check its address", *keys)
        if uncertainty and name in uncertainty.parameters:
            raise FieldError(f"'{name}' is also uncertain. Give the uncertainty a parameter that scales it", *keys)


def _require_addresses_exist(builder: VariantBuilder) -> None:
    """Raise FieldError for each address that selects nothing in the building or in any variant."""
    if not builder.file.parameters:
        return
    contents = [builder.content(family) for family in builder.file.variants]
    with FieldErrorCollector() as errors:
        for name, parameter in builder.file.parameters.items():
            for address in parameter.sets or parameter.scales:
                with errors.under():
                    if not any(content.key_paths(name, address) for content in contents):
                        remedy = f"{_ADDRESS_HINT}, and write the number in its file even if it has a default"
                        message = f"'{address}' is in no variant, nor in the building. {remedy}"
                        raise FieldError(message, "parameters", name)


def _require_common_value(builder: VariantBuilder) -> None:
    """Raise FieldError if an uncertain parameter replaces several numbers whose values in the files are not equal.

    Each sample would give them all one value, which would remove the differences between the variants.
    """
    if not builder.file.uncertainty:
        return
    contents = [builder.content(family) for family in builder.file.variants]
    for name in builder.file.uncertainty.parameters:
        defaults = {content.default_value(name) for content in contents if content.key_paths(name)}
        if None in defaults or len({units.to_si(value) for value in defaults}) > 1:
            message = "it would give one value to numbers that differ in the files. Let the parameter scale them"
            raise FieldError(message, "uncertainty", "parameters", name)


def parameter_values(builder: VariantBuilder, name: str, designs: Sequence[Design]) -> tuple[Floats, str]:
    """Return the value of a parameter in each design, in SI, and its unit.

    A design that does not vary the parameter has the value in its files, or NaN if they have no single value.
    """
    defaults = {family: builder.content(family).default_value(name) for family in {design.family for design in designs}}
    written = (design.values.get(name, defaults[design.family]) for design in designs)
    values = [units.to_si(value) if value else None for value in written]
    if len(si_units := {value[1] for value in values if value}) > 1:
        raise FieldError(f"it has values in {' and in '.join(sorted(si_units))}. Split it in two", "parameters", name)
    return np.array([value[0] if value else np.nan for value in values]), si_units.pop() if si_units else "1"
