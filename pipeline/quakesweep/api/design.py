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
    """A sheet for each of a file's `devices`, or each `design` in a study. `sheet[name]` is a line's result in SI."""
    document = Document(Path(file))
    is_a_study = "building" in document.content or "variants" in document.content
    if not (sheets := dict(_of_a_study(document.path) if is_a_study else _of_devices(document))):
        message = "none has a 'design', so there is no sheet. Give one to a retrofit, or to a part of the building"
        raise InputError(document.problem(message, ("variants",)))
    return sheets


def _of_devices(document: Document) -> Iterator[tuple[str, Sheet]]:
    for name, procedure in document.parse(TypeAdapter(DevicesFile)).devices.items():
        with document.errors_at("devices", name):
            yield name, procedure.sheet()


def _of_a_study(path: Path) -> Iterator[tuple[str, Sheet]]:
    builder, seen = load_builder(path), set[Calculation]()
    for each in build_designs(builder):
        variant = builder.variants(each, (X,))[0]
        for part, procedure in designed_parts(variant.structure).items():
            if procedure not in seen:
                seen.add(procedure)
                yield f"{each.name}: {part}", procedure.sheet()
        for index, sheet in variant.sheets.items():
            yield f"{each.name}[{index + 1}].{builder.file.variants[each.family][index].name}", sheet
