"""Conversion of the models' type annotations to JSON Schema.

pydantic's own generator describes a mix of written and parsed values: a length would be text, with a default of 0.001.
It also names definitions after classes, where the manual names them after keys. Overriding all this takes as much code
as reading the annotations. Docstrings are for maintainers, and are left out.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from quakesweep.codes import AnySpectrum
from quakesweep.codes.code_spectrum import CodeSpectrum
from quakesweep.config.json_schema import values
from quakesweep.config.json_schema.values import Json
from quakesweep.config.study import StudyFile
from quakesweep.io.schema import AlsoAccepts, EditorHint, Schema, UnitConverter
from quakesweep.laws import AnyHinge, AnyLaw, OrCustom
from quakesweep.laws.base import Hinge
from quakesweep.laws.custom import CustomLaw
from quakesweep.motions.steps import SuiteStep
from quakesweep.retrofits.custom import CustomRetrofit
from quakesweep.retrofits.steps import RetrofitStep
from quakesweep.sizing.building.section import DesignableSection
from quakesweep.sizing.concrete_section import ConcreteSection
from quakesweep.structure.damping import Damping

_POINTER = "#/definitions/"
# These blocks are used under many keys, so they have names of their own.
_SHARED = {"law": AnyLaw, "hinge": AnyHinge, "spectrum": AnySpectrum, "damping": Damping}
_LENGTHS = {"array": ("minItems", "maxItems"), "object": ("minProperties", "maxProperties")}
# Keys that a model requires but that a file may leave out, with the note that the manual shows for them.
_FILLED_IN: tuple[tuple[type[Schema], tuple[str, ...], str], ...] = (
    (DesignableSection, ("depth", "elastic_modulus"), "required without a design"),
    (Hinge, ("length",), "required without a design"),
    (ConcreteSection, ("compression",), "required under devices"),
    (StudyFile, ("building",), "required, except by records prepare"),
)


class SchemaBuilder:
    """A builder of the schemas of several files, which defines each block once.

    A definition is named after the keys that lead to it, such as `motions.steps`. Blocks are visited breadth first, so
    each gets the shortest such name. In the methods, `place` is the name that a new definition would get, and `notes`
    are the metadata of `Annotated`: bounds, validators and editor hints.
    """

    def __init__(self, files: Mapping[str, Any], extensions: Mapping[str, type]) -> None:
        self._custom_laws = [name for name, cls in extensions.items() if issubclass(cls, CustomLaw)]
        self._custom_steps = [name for name, cls in extensions.items() if issubclass(cls, CustomRetrofit)]
        self._names: dict[object, str] = {}
        self._definitions: dict[str, Json] = {}
        self._pending: list[tuple[str, Callable[[], Json]]] = []
        self.roots = {name: self._schema_of(annotation, f"{name}-file") for name, annotation in files.items()}
        for name, annotation in _SHARED.items():
            self._schema_of(annotation, name)
        for name, define in self._pending:  # `define` may append to this list
            self._definitions[name] = {"type": "object", **define()}

    def needed_by(self, schema: Json) -> dict[str, Json]:
        """Return the definitions that a schema refers to, directly or through other definitions."""
        needed, pending = set[str](), [schema]
        while pending:
            names = set(re.findall(rf"{_POINTER}([\w.-]+)", str(pending.pop()))) - needed
            needed |= names
            pending += [self._definitions[name] for name in names]
        return {name: block for name, block in self._definitions.items() if name in needed}

    def _schema_of(self, annotation: Any, place: str, notes: Sequence[Any] = ()) -> Json:
        """Return the schema of any type annotation."""
        annotation, notes = _unwrap(annotation, notes)
        origin, arguments = get_origin(annotation), get_args(annotation)
        if shorthands := [note.annotation for note in notes if isinstance(note, AlsoAccepts)]:
            own = self._schema_of(annotation, place, [note for note in notes if not isinstance(note, AlsoAccepts)])
            return _any_of([*(self._schema_of(each, place) for each in shorthands), own])
        if origin in (Union, UnionType):
            if len(members := list(_members(annotation))) > 1 and all(map(_kinds_of, members)):
                return self._reference(tuple(members), place, lambda: self._union_by_kind(members, place, notes))
            return _any_of([self._schema_of(each, place, notes) for each in arguments])
        if scalar := _scalar_schema(annotation, notes):
            return scalar
        if origin is dict:
            return _limit_length(
                {"type": "object", "additionalProperties": self._schema_of(arguments[1], place)}, notes
            )
        if origin is tuple and arguments[-1] is ...:
            return _limit_length({"type": "array", "items": self._schema_of(arguments[0], place)}, notes)
        if origin is tuple:
            items = [self._schema_of(each, place) for each in arguments]
            return {"type": "array", "items": items, "minItems": len(items), "maxItems": len(items)}
        return {} if annotation is Any else self._block(annotation, place)

    def _union_by_kind(self, models: Sequence[type[Schema]], place: str, notes: Sequence[Any]) -> Json:
        """Return a schema that branches on `kind`, so that an editor marks the wrong key and not the whole block."""
        kinds, cases = list[str](), []
        for model in models:
            names = _kinds_of(model)
            kinds += names
            cases.append({"if": _has_kind(names), "then": self._block(model, _child_name(place, names[0]))})
        return {**_has_kind(kinds + self._custom_laws if OrCustom in notes else kinds), "allOf": cases}

    def _block(self, model: type[Schema], place: str, tabulated: bool = False) -> Json:
        """Return the schema of a model and its shorthands. `tabulated` means that a code's tables supply its keys."""
        shorthands = [self._key(model, model.shorthand_key, place, alone=True)] if model.shorthand_key else []
        if model is SuiteStep:
            shorthands.append({"enum": [key for key, field in model.model_fields.items() if _needs_no_keys(field)]})
        return _any_of([*shorthands, self._reference(model, place, lambda: self._keys(model, place, tabulated))])

    def _keys(self, model: type[Schema], place: str, tabulated: bool) -> Json:
        """Return the definition of a model: the schema of each key, and the list of required keys."""
        keys, required = dict[str, Json](), []
        for key, field in model.model_fields.items():
            keys[key] = self._key(model, key, _child_name(place, key))
            if note := "the code's, where built in" if tabulated else _filled_in(model, key):
                keys[key] = {**keys[key], "$comment": note}
            elif field.is_required():
                required.append(key)
        if model is RetrofitStep:
            keys |= {name: {"type": "object"} for name in self._custom_steps}
        return {"properties": keys, "required": required, "additionalProperties": False}

    def _key(self, model: type[Schema], key: str, place: str, alone: bool = False) -> Json:
        """Return the schema of one key, with its default value.

        With `alone`, the default is left out. That is for a shorthand, in which the key's value replaces the whole
        block.
        """
        field = model.model_fields[key]
        if key == "site" and issubclass(model, CodeSpectrum):
            return self._block(next(_members(field.annotation)), place, tabulated=True)
        schema = self._schema_of(field.annotation, place, field.metadata)
        if alone or field.is_required():
            return schema
        default = _as_written(field.get_default(call_default_factory=True), field)
        if default in (None, [], {}):
            return schema
        return {**({"allOf": [schema]} if "$ref" in schema else schema), "default": default}  # $ref hides its siblings

    def _reference(self, owner: object, place: str, define: Callable[[], Json]) -> Json:
        """Return a reference to the definition of `owner`. On first use, name it and queue `define` to build it."""
        if owner not in self._names:
            if place in self._names.values():
                raise TypeError(f"two blocks would be called {place}")
            self._names[owner] = place
            self._pending.append((place, define))
        return {"$ref": _POINTER + self._names[owner]}


def _has_kind(kinds: list[str]) -> Json:
    """Return the schema of a block whose `kind` is one of these."""
    return {"properties": {"kind": {"enum": kinds}}, "required": ["kind"]}


def _child_name(place: str, key: str) -> str:
    """Return the name of the definition under a key. The name of a file is not used as a prefix."""
    return key if place.endswith("-file") else f"{place}.{key}"


def _scalar_schema(annotation: Any, notes: Sequence[Any]) -> Json | None:
    """Return the schema of a single value, or None if the annotation is that of a block or a collection."""
    if hints := [note for note in notes if isinstance(note, EditorHint)]:
        return values.text(hints[-1])
    if annotation is float:
        return values.quantity(unit, notes) if (unit := _unit(notes)) else values.number(notes)
    if annotation is int:
        return values.whole_number(notes)
    if annotation is str:
        return values.text(EditorHint("text", ""))
    if annotation is bool:
        return {"type": "boolean", "title": "true or false"}
    if annotation in (None, NoneType):
        return {"type": "null"}
    return {"enum": list(get_args(annotation))} if get_origin(annotation) is Literal else None


def _unwrap(annotation: Any, outer: Sequence[Any] = ()) -> tuple[Any, list[Any]]:
    """Split an `Annotated` type into its base type and its metadata, followed by the metadata in `outer`."""
    annotation, *inner = get_args(annotation) if get_origin(annotation) is Annotated else [annotation]
    notes = [each for note in (*inner, *outer) for each in (note.metadata if isinstance(note, FieldInfo) else [note])]
    return annotation, notes


def _members(annotation: Any) -> Iterator[Any]:
    """Yield the members of a union, without their metadata."""
    annotation, _ = _unwrap(annotation)
    if get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from _members(each)
    else:
        yield annotation


def _kinds_of(annotation: Any) -> list[str]:
    """Return the values that a model's `kind` may have. The list is empty for a type with no `kind`."""
    field = getattr(annotation, "model_fields", {}).get("kind")
    return list(get_args(field.annotation)) if field else []


def _any_of(choices: Sequence[Json]) -> Json:
    """Return a schema that accepts any of the choices. Nested and repeated choices are merged."""
    flat = [each for choice in choices for each in choice.get("anyOf", [choice])]
    flat = [each for index, each in enumerate(flat) if each not in flat[:index]]
    # An optional value is written as one schema with "null" among its types.
    if len(flat) == 2 and flat[1] == {"type": "null"} and (types := flat[0].get("type")):
        return {**flat[0], "type": [*([types] if isinstance(types, str) else types), "null"]}
    return flat[0] if len(flat) == 1 else {"anyOf": flat}


def _limit_length(schema: Json, notes: Sequence[Any]) -> Json:
    """Return the schema of a list or a mapping, with the minimum and maximum lengths that the metadata give."""
    limits = zip(_LENGTHS[schema["type"]], ("min_length", "max_length"), strict=True)
    return schema | {keyword: getattr(note, name) for keyword, name in limits for note in notes if hasattr(note, name)}


def _unit(notes: Sequence[Any]) -> str | None:
    """Return the unit in which a quantity is stored, or None if it has no unit."""
    return next((note.func.unit for note in notes if isinstance(getattr(note, "func", None), UnitConverter)), None)


def _filled_in(model: type[Schema], key: str) -> str | None:
    """Return the note from `_FILLED_IN` for a key, or None if it is not listed there."""
    return next((when for owner, keys, when in _FILLED_IN if issubclass(model, owner) and key in keys), None)


def _needs_no_keys(field: FieldInfo) -> bool:
    """Tell whether the block in a field has no required key, so that its name alone is a valid step."""
    return not any(each.is_required() for each in next(_members(field.annotation)).model_fields.values())


def _as_written(value: Any, field: FieldInfo) -> Any:
    """Return a default value as a user would write it, with its unit."""
    if isinstance(value, Schema):
        fields = type(value).model_fields
        keys = (key for key in fields if key == "kind" or key in value.model_fields_set)
        return {key: _as_written(getattr(value, key), fields[key]) for key in keys}
    if isinstance(value, dict):
        return {key: _as_written(item, field) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_as_written(item, field) for item in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if not math.isfinite(value):
        return None
    unit = _unit([*field.metadata, *_nested_notes(field.annotation)])
    return values.written(value, unit) if unit else value


def _nested_notes(annotation: Any) -> Iterator[Any]:
    """Yield the metadata of an annotation and of all the types inside it."""
    annotation, notes = _unwrap(annotation)
    yield from notes
    for each in get_args(annotation):
        yield from _nested_notes(each)
