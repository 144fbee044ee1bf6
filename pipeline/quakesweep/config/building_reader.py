"""A building file, and what can be checked of it while it has mistakes."""

from contextlib import suppress
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from quakesweep.config.building import AnyBuilding
from quakesweep.config.plausibility import require_plausible_damping
from quakesweep.config.size_limits import check_building_size
from quakesweep.errors import ErrorCollector
from quakesweep.io.addresses import find_key_paths, parse_address, value_at
from quakesweep.io.document import Document, error_key_paths, explain_errors
from quakesweep.structure.damping import Damping
from quakesweep.structure.storeys import require_storey_numbers

# Stand-ins for parts with mistakes, so that what only names or counts them is still checked.
_PLACEHOLDER_DAMPING = {"kind": "modal", "ratio": 0.05}
_PLACEHOLDER_STOREY = {"height": "3 m", "mass": "100 t"}
_PLACEHOLDER_SECTION = {"width": "1 m", "depth": "1 m", "elastic_modulus": "25 GPa"}


@cache
def building_schema() -> TypeAdapter[AnyBuilding]:
    return TypeAdapter(AnyBuilding)


def read_building(document: Document, errors: ErrorCollector) -> AnyBuilding | None:
    """None if its mistakes bear on its periods."""
    errors.add(*document.duplicate_keys)
    with errors.catch():
        with document.errors_at():
            check_building_size(document.content)
        with errors.catch(), document.errors_at("damping"), suppress(ValidationError):
            require_plausible_damping(TypeAdapter[Damping](Damping).validate_python(document.content.get("damping")))
        try:
            return building_schema().validate_python(document.content)
        except ValidationError as error:
            errors.add(*(document.problem(*each) for each in explain_errors(error)))
            return _parse_with_placeholders(document, {keys[1:3] for keys in error_key_paths(error) if keys[1:]})
    return None


def _parse_with_placeholders(document: Document, broken: set[tuple[Any, ...]]) -> AnyBuilding | None:
    content, blocks = dict(document.content), {keys[0] for keys in broken}
    if blocks == {"damping"} and content["kind"] != "opensees":
        return document.parse(building_schema(), content | {"damping": _PLACEHOLDER_DAMPING})
    if blocks and blocks <= {"damping", "storeys", "sections"} and content["kind"] == "frame":
        if ("storeys",) not in broken:
            storeys = enumerate(content["storeys"])
            content["storeys"] = [_PLACEHOLDER_STOREY if ("storeys", at) in broken else each for at, each in storeys]
        if ("sections",) not in broken:
            sections = content.get("sections", {}).items()
            content["sections"] = {
                name: _PLACEHOLDER_SECTION if ("sections", name) in broken else each for name, each in sections
            }
        document.parse(building_schema(), content | {"damping": _PLACEHOLDER_DAMPING})
    return None


def check_storey_numbers(study: Document, building: Document, errors: ErrorCollector) -> None:
    """In the files as they are written, since other mistakes in either may keep a variant from being built."""
    if not (isinstance(storeys := building.content.get("storeys"), list) and storeys):
        return
    for retrofit in "jackets", "braces", "dampers":
        for place in dict.fromkeys(
            at[:5] for at in find_key_paths(study.content, parse_address(f"variants.*.{retrofit}.storeys"))
        ):
            numbers = value_at(study.content, place)
            if isinstance(numbers, list) and all(isinstance(each, int) for each in numbers):
                with errors.catch(), study.errors_at(*place[:-1]):
                    require_storey_numbers(numbers, len(storeys))
