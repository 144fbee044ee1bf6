"""Studies and buildings that are given as mappings or objects, turned into the documents that files would give.

A store keeps the text of its study and building, from which runs are replayed. So a mapping is written as YAML, with a
unit added to each SI float. From there on it takes the same path as a file, and gets the same checks and messages.
"""

import io
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML

from quakesweep import units
from quakesweep.config.building_reader import building_schema
from quakesweep.config.study import StudyFile
from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.io.document import Document, Keys
from quakesweep.io.python_values import FileFloat, FileInt, MissingUnitError, as_file_value
from quakesweep.io.schema import Schema
from quakesweep.motions.accelerogram import Accelerogram, RecordInMemory
from quakesweep.registry import Extension, extensions_of
from quakesweep.retrofits import Retrofit
from quakesweep.retrofits.custom import CustomRetrofit
from quakesweep.structure.base import Building

PathLike = str | os.PathLike[str]
StudyLike = PathLike | Mapping[str, Any]
BuildingLike = PathLike | Mapping[str, Any] | Building

_MAX_DEPTH = 30
_TEXT_TAG = "tag:yaml.org,2002:str"


class _Quoted(str):
    """A text that is written in quotes, so that a comma in it is not read as a decimal mark."""


class PythonDocument(Document):
    """A document made from Python values. Its problems have no line, and its paths start at the working directory.

    `hidden` are the beginnings of key paths that messages leave out, because the caller never wrote them.
    """

    def __init__(self, name: str, given: Any, validate: Callable[[Any], object], hidden: tuple[str, ...] = ()) -> None:
        self._hidden = hidden
        self.building: Document | None = None
        try:
            content = _add_units(_to_plain(given, ()), validate)
        except FieldError as error:
            place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in error.keys)
            raise InputError(self._without_hidden(Problem(Path(name), f"{place[1:]}: {error}"))) from None
        super().__init__(Path(name), _to_yaml(content))

    def problem(self, message: str, keys: Keys) -> Problem:
        return self._without_hidden(super().problem(message, keys))

    def _without_hidden(self, problem: Problem) -> Problem:
        """Return the problem without its line number, and without a `hidden` prefix at the start of its message."""
        prefix = next((prefix for prefix in self._hidden if problem.message.startswith(prefix)), "")
        return replace(problem, message=problem.message.removeprefix(prefix).lstrip(".: "), line=None)

    def linked(self, path: str) -> Document:
        """Return the building that was given in Python, if there is one, or else read the file at `path`."""
        return self.building or super().linked(path)


def study_document(study: StudyLike, name: str = "study", hidden: tuple[str, ...] = ()) -> Document:
    """Return the document of a study file, or of a mapping in which `building` and `motions.files` may be objects.

    `name` and `hidden` shape the messages about a mapping: see `PythonDocument`.
    """
    if isinstance(study, str | os.PathLike):
        return Document(Path(study))
    if not isinstance(study, Mapping):
        raise TypeError(f"a study is a path or a mapping, not a {type(study).__name__}")
    inline = study["building"] if isinstance(study.get("building"), Mapping | Building) else None
    content = study if inline is None else {**study, "building": "building"}
    document = PythonDocument(name, content, StudyFile.model_validate, hidden)
    if inline is not None:
        document.building = PythonDocument("building", inline, building_schema().validate_python)
    files = motions.get("files") if isinstance(motions := study.get("motions"), Mapping) else None
    for index, entry in enumerate(files if isinstance(files, list | tuple) else ()):
        if isinstance(entry, Accelerogram):
            document.content["motions"]["files"][index] = RecordInMemory.of(entry)
    return document


def _to_plain(value: Any, keys: tuple[str | int, ...]) -> Any:
    """Copy a value, using only dicts, lists, strings and numbers. `keys` is its key path, for error messages."""
    if len(keys) > _MAX_DEPTH:
        raise FieldError("it is nested too deeply. Check that it does not contain itself", *keys[:3])
    if isinstance(value, BaseModel):
        value = _dump(value, keys)
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    elif hasattr(value, "to_root_units"):  # a pint quantity
        try:
            value = list(value) if np.ndim(value.magnitude) else _written(*units.split_quantity(value))
        except units.UnitError as error:
            raise FieldError(str(error), *keys) from None
    if isinstance(value, Mapping):
        return {_to_plain(key, keys): _to_plain(item, (*keys, str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_to_plain(item, (*keys, index)) for index, item in enumerate(value)]
    if isinstance(value, str | os.PathLike):
        return (_Quoted if "," in (text := str(os.fspath(value))) else str)(text)
    if value is None or isinstance(value, int | float):
        return as_file_value(value)
    raise FieldError(f"a {type(value).__name__} cannot stand here. Give a number, a text, a list or a mapping", *keys)


def _dump(model: BaseModel, keys: tuple[str | int, ...]) -> Any:
    """Convert a public object to what a file would hold in its place.

    A record becomes its name. A retrofit in a list of steps is put under the name of its step, as in {"braces": ...}.
    """
    if isinstance(model, Accelerogram):
        return model.name
    _require_known_classes(model, keys)
    dumped = model.model_dump(exclude_unset=True)
    is_step = isinstance(model, Retrofit | CustomRetrofit) and keys and isinstance(keys[-1], int)
    return {getattr(model, "name", type(model).__name__.lower()): dumped} if is_step else dumped


def _require_known_classes(value: Any, keys: tuple[str | int, ...]) -> None:
    """Raise FieldError if the value holds an object of a user's class that is not a registered extension.

    The object is written as YAML and read back as a known class, so the user's own methods would be lost.
    """
    if isinstance(value, Schema) and not (found := type(value)).__module__.startswith("quakesweep."):
        if not isinstance(value, Extension):
            raise FieldError(f"{found.__name__} changes a built-in class. Use CustomLaw or CustomRetrofit", *keys)
        if extensions_of(Extension).get(value.name) is not type(value):
            message = f"this {found.__name__} is not of the registered class. Register it, then make the object again"
            raise FieldError(message, *keys)
    inside = vars(value) if isinstance(value, BaseModel) else value
    for item in inside.values() if isinstance(inside, dict) else inside if isinstance(inside, tuple) else ():
        _require_known_classes(item, keys)


def _add_units(content: Any, validate: Callable[[Any], object]) -> Any:
    """Return the content with an SI unit after each bare number that needs one.

    Each validation error about a missing unit names the number and its unit. Validation is repeated until no more units
    are added.
    """
    while True:
        missing: dict[int, str] = {}
        try:
            with suppress(InputError):  # it is raised again when the document is read
                validate(content)
        except ValidationError as error:
            causes = (detail.get("ctx", {}).get("error") for detail in error.errors())
            missing = {id(cause.number): cause.unit for cause in causes if isinstance(cause, MissingUnitError)}
        if (completed := _with_units(content, missing)) == content:
            return content
        content = completed


def _written(number: float, unit: str) -> object:
    """Return a quantity as a file would give it, in full precision, or the bare number if it has no unit.

    A zero is appended to digits such as 1.234, whose point could be read as a thousands separator.
    """
    if not unit:
        return as_file_value(number)
    digits = repr(float(number))
    return f"{digits}{'0' * bool(units.MAY_BE_THOUSANDS.fullmatch(digits))} {unit}"


def _with_units(content: Any, missing: Mapping[int, str]) -> Any:
    """Copy the content, with a unit after each number whose `id` is in `missing`."""
    if isinstance(content, dict):
        return {key: _with_units(item, missing) for key, item in content.items()}
    if isinstance(content, list):
        return [_with_units(item, missing) for item in content]
    return _written(content, missing[id(content)]) if id(content) in missing else content


def _to_yaml(content: Any) -> str:
    """Write the content as block-style YAML, with its keys in their order and without wrapping long lines."""
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.default_flow_style, yaml.sort_base_mapping_type_on_output, yaml.width = False, False, 10_000  # type: ignore[assignment]
    yaml.representer.add_representer(FileInt, lambda writer, number: writer.represent_int(int(number)))
    yaml.representer.add_representer(FileFloat, lambda writer, number: writer.represent_float(float(number)))
    yaml.representer.add_representer(_Quoted, lambda writer, text: writer.represent_scalar(_TEXT_TAG, text, style="'"))
    yaml.dump(content, text)
    return text.getvalue()
