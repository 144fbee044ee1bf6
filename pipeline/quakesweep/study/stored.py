"""A study's variants, rebuilt from the texts in its store."""

from pathlib import Path

import xarray as xr

from quakesweep.config.building_reader import read_building
from quakesweep.config.parameters import ParameterValues
from quakesweep.config.study_reader import parse_study_file
from quakesweep.config.sweeps import Design
from quakesweep.errors import ErrorCollector, FieldError
from quakesweep.io.document import Document
from quakesweep.study.variants import Axes, Variant, VariantBuilder


def builder_from_store(results: xr.DataTree) -> VariantBuilder:
    """Return a builder for the study and the building whose texts are in the store.

    This runs no script, but building a variant of a script would. A store may come from anyone, so do not ask this
    builder for a variant if its building is a script.
    """
    labels = results.attrs.get("extensions", ())
    study, errors = Document(Path("the stored study"), results.study_file), ErrorCollector()
    document = Document(Path("the stored building"), results.building_file)
    with errors.catch():
        file, building = parse_study_file(study), read_building(document, errors)
    errors.raise_if_any(f"It used these extensions. Install or register them: {', '.join(labels)}" if labels else None)
    assert building
    return VariantBuilder(study, file, document, building)


def variant_from_store(
    results: xr.DataTree, builder: VariantBuilder, name: str, directions: Axes, sample: ParameterValues | None = None
) -> Variant:
    """Rebuild the stored variant with this name, with the parameter values of a sample if one is given."""
    stored = results.designs[name]
    design, values = Design(stored["name"], stored["family"], stored["values"]), sample or {}
    if design.family in builder.file.variants and {*design.values, *values} <= builder.file.parameters.keys():
        for variant in builder.variants(design, directions, values):
            if variant.name == name:
                return variant
    raise FieldError(f"{builder.study.path} has no variant '{name}'. Name the study that was run")
