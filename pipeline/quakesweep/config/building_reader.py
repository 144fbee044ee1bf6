"""The reader of a building file. If the file has errors, it still checks as much of the rest as it can."""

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

# These replace parts that have errors, so that the keys that only name or count those parts are still checked.
_PLACEHOLDER_DAMPING = {"kind": "modal", "ratio": 0.05}
_PLACEHOLDER_STOREY = {"height": "3 m", "mass": "100 t"}
_PLACEHOLDER_SECTION = {"width": "1 m", "depth": "1 m", "elastic_modulus": "25 GPa"}


@cache
def building_schema() -> TypeAdapter[AnyBuilding]:
    return TypeAdapter(AnyBuilding)


def read_building(document: Document, errors: ErrorCollector) -> AnyBuilding | None:
    """Validate a building file, add its errors to `errors`, and return the building.

    Return None if the file has an error that affects the building's periods.
    """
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
            # pydantic starts each path with the building's kind, so the file's own keys start at index 1.
            return _parse_with_placeholders(document, {keys[1:3] for keys in error_key_paths(error) if keys[1:]})
    return None


def _parse_with_placeholders(document: Document, broken: set[tuple[Any, ...]]) -> AnyBuilding | None:
    """Validate the file again with placeholders for its invalid parts, to find further errors.

    `broken` holds the first two keys of each error. A building is returned only if the damping alone is invalid,
    because damping does not change the periods.
    """
    content, blocks = dict(document.content), {keys[0] for keys in broken}
    if blocks == {"damping"} and content["kind"] != "opensees":
        return document.parse(building_schema(), content | {"damping": _PLACEHOLDER_DAMPING})
    if blocks and blocks <= {"damping", "storeys", "sections"} and content["kind"] == "frame":
        if ("storeys",) not in broken:
            storeys = enumerate(content["storeys"])
            content["storeys"] = [_PLACEHOLDER_STOREY if ("storeys", i) in broken else storey for i, storey in storeys]
        if ("sections",) not in broken:
            sections = content.get("sections", {})
            placeholders = {name: _PLACEHOLDER_SECTION for name in sections if ("sections", name) in broken}
            content["sections"] = {**sections, **placeholders}
        document.parse(building_schema(), content | {"damping": _PLACEHOLDER_DAMPING})
    return None


def check_storey_numbers(study: Document, building: Document, errors: ErrorCollector) -> None:
    """Check that the retrofits name only storeys that the building has.

    It uses the unvalidated content of both files, because other errors may prevent a variant from being built.
    """
    if not (isinstance(storeys := building.content.get("storeys"), list) and storeys):
        return
    for retrofit in "jackets", "braces", "dampers":
        key_paths = find_key_paths(study.content, parse_address(f"variants.*.{retrofit}.storeys"))
        for keys in dict.fromkeys(path[:5] for path in key_paths):  # the list itself, not its entries
            numbers = value_at(study.content, keys)
            if isinstance(numbers, list) and all(isinstance(number, int) for number in numbers):
                with errors.catch(), study.errors_at(*keys[:-1]):
                    require_storey_numbers(numbers, len(storeys))
