"""`design`: calculation sheets for the devices in a file, or in a study's variants."""

import os
from collections.abc import Iterator
from pathlib import Path

from pydantic import TypeAdapter

from quakesweep.config.devices import DevicesFile
from quakesweep.elements.axes import X
from quakesweep.errors import InputError
from quakesweep.io.document import Document
from quakesweep.sizing.building import designed_parts
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.study.designs import build_designs
from quakesweep.study.study import load_builder


def design(file: str | os.PathLike[str]) -> dict[str, Sheet]:
    """Size and check devices, and return their calculation sheets.

    Args:
        file: A file with `devices`, or a study in which a retrofit or a part of the building has a `design`.

    Returns:
        The sheets by name. `sheet[line]` is a result in SI, and `sheet.failures` names the checks that fail.

    Raises:
        InputError: If the file is not valid, or has nothing to design.

    Examples:
        >>> import quakesweep
        >>> file = quakesweep.init("sizing", example="devices/timber-walls")
        >>> all(not sheet.failures for sheet in quakesweep.design(file).values())
        True
    """
    document = Document(Path(file))
    is_study = "building" in document.content or "variants" in document.content
    if not (sheets := dict(_study_sheets(document.path) if is_study else _device_sheets(document))):
        message = "none has a 'design', so there is no sheet. Give one to a retrofit, or to a part of the building"
        raise InputError(document.problem(message, ("variants",)))
    return sheets


def _device_sheets(document: Document) -> Iterator[tuple[str, Sheet]]:
    for name, procedure in document.parse(TypeAdapter(DevicesFile)).devices.items():
        with document.errors_at("devices", name):
            yield name, procedure.sheet()


def _study_sheets(path: Path) -> Iterator[tuple[str, Sheet]]:
    """Yield the sheet of each designed part once, and that of each designed retrofit in each variant."""
    builder, seen = load_builder(path), set[Calculation]()
    for design in build_designs(builder):
        variant = builder.variants(design, (X,))[0]
        for part, procedure in designed_parts(variant.structure).items():
            if procedure not in seen:
                seen.add(procedure)
                yield f"{design.name}: {part}", procedure.sheet()
        for index, sheet in variant.sheets.items():
            yield f"{design.name}[{index + 1}].{builder.file.variants[design.family][index].name}", sheet
