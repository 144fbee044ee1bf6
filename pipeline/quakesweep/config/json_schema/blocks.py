"""From the models' annotations to JSON Schema.

pydantic's own schema mixes what is written with what is parsed: a length would be text, with a default of 0.001.
Docstrings are for maintainers, and are left out.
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
from quakesweep.laws import AnyHinge, AnyLaw
from quakesweep.laws.base import Hinge
from quakesweep.motions.steps import SuiteStep
from quakesweep.sizing.building.section import DesignableSection
from quakesweep.sizing.concrete_section import ConcreteSection
from quakesweep.structure.damping import Damping

_POINTER = "#/definitions/"
_SHARED = {"law": AnyLaw, "hinge": AnyHinge, "spectrum": AnySpectrum, "damping": Damping}  # named for no one place
_LENGTHS = {"array": ("minItems", "maxItems"), "object": ("minProperties", "maxProperties")}
_FILLED_IN: tuple[tuple[type[Schema], tuple[str, ...], str], ...] = (  # required once parsed, and not as written
    (DesignableSection, ("depth", "elastic_modulus"), "required without a design"),
    (Hinge, ("length",), "required without a design"),
    (ConcreteSection, ("compression",), "required under devices"),
    (StudyFile, ("building",), "required, except by records prepare"),
)


class Blocks:
    """Defines each block once. It goes breadth first, so that a block is named for the fewest keys that lead to it."""

    def __init__(self, files: Mapping[str, Any]) -> None:
        self._names: dict[object, str] = {}
        self._definitions: dict[str, Json] = {}
        self._waiting: list[tuple[str, Callable[[], Json]]] = []
        self.roots = {name: self._value(annotation, f"{name}-file") for name, annotation in files.items()}
        for name, annotation in _SHARED.items():
            self._value(annotation, name)
        for name, define in self._waiting:  # which adds to the list
            self._definitions[name] = {"type": "object", **define()}

    def needed_by(self, schema: Json) -> dict[str, Json]:
        needed, waiting = set[str](), [schema]
        while waiting:
            found = set(re.findall(rf"{_POINTER}([\w.-]+)", str(waiting.pop()))) - needed
            needed |= found
            waiting += [self._definitions[name] for name in found]
        return {name: block for name, block in self._definitions.items() if name in needed}

    def _value(self, annotation: Any, place: str, notes: Sequence[Any] = ()) -> Json:
        """`notes` are what `Annotated` says of it: bounds, validators and hints."""
        annotation, notes = _unwrapped(annotation, notes)
        origin, arguments = get_origin(annotation), get_args(annotation)
        if shorthands := [note.annotation for note in notes if isinstance(note, AlsoAccepts)]:
            own = self._value(annotation, place, [note for note in notes if not isinstance(note, AlsoAccepts)])
            return _either([*(self._value(each, place) for each in shorthands), own])
        if origin in (Union, UnionType):
            if len(members := list(_members(annotation))) > 1 and all(map(_kinds_of, members)):
                return self._reference(tuple(members), place, lambda: self._kinds(members, place))
            return _either([self._value(each, place, notes) for each in arguments])
        if single := _single(annotation, notes):
            return single
        if origin is dict:
            return _sized({"type": "object", "additionalProperties": self._value(arguments[1], place)}, notes)
        if origin is tuple and arguments[-1] is ...:
            return _sized({"type": "array", "items": self._value(arguments[0], place)}, notes)
        if origin is tuple:
            items = [self._value(each, place) for each in arguments]
            return {"type": "array", "items": items, "minItems": len(items), "maxItems": len(items)}
        return {} if annotation is Any else self._block(annotation, place)

    def _kinds(self, models: Sequence[type[Schema]], place: str) -> Json:
        """Branches on `kind`, so that an editor marks the key at fault and not the whole block."""
        cases = [
            {
                "if": {"properties": {"kind": {"enum": _kinds_of(model)}}, "required": ["kind"]},
                "then": self._block(model, _under(place, _kinds_of(model)[0])),
            }
            for model in models
        ]
        kind = {"enum": [kind for model in models for kind in _kinds_of(model)]}
        return {"properties": {"kind": kind}, "required": ["kind"], "allOf": cases}

    def _block(self, model: type[Schema], place: str, tabulated: bool = False) -> Json:
        shorthands = [self._key(model, model.shorthand_key, place, alone=True)] if model.shorthand_key else []
        if model is SuiteStep:
            shorthands.append({"enum": [key for key, field in model.model_fields.items() if _needs_no_keys(field)]})
        return _either([*shorthands, self._reference(model, place, lambda: self._keys(model, place, tabulated))])

    def _keys(self, model: type[Schema], place: str, tabulated: bool) -> Json:
        keys, required = dict[str, Json](), []
        for key, field in model.model_fields.items():
            keys[key] = self._key(model, key, _under(place, key))
            if when := "the code's, where built in" if tabulated else _filled_in(model, key):
                keys[key] = {**keys[key], "$comment": when}
            elif field.is_required():
                required.append(key)
        return {"properties": keys, "required": required, "additionalProperties": False}

    def _key(self, model: type[Schema], key: str, place: str, alone: bool = False) -> Json:
        field = model.model_fields[key]
        if key == "site" and issubclass(model, CodeSpectrum):
            return self._block(next(_members(field.annotation)), place, tabulated=True)
        schema = self._value(field.annotation, place, field.metadata)
        if alone or field.is_required():
            return schema
        default = _as_written(field.get_default(call_default_factory=True), field)
        if default in (None, [], {}):
            return schema
        return {**({"allOf": [schema]} if "$ref" in schema else schema), "default": default}  # $ref hides its siblings

    def _reference(self, owner: object, place: str, define: Callable[[], Json]) -> Json:
        if owner not in self._names:
            if place in self._names.values():
                raise TypeError(f"two blocks would be called {place}")
            self._names[owner] = place
            self._waiting.append((place, define))
        return {"$ref": _POINTER + self._names[owner]}


def _under(place: str, key: str) -> str:
    return key if place.endswith("-file") else f"{place}.{key}"


def _single(annotation: Any, notes: Sequence[Any]) -> Json | None:
    if texts := [note for note in notes if isinstance(note, EditorHint)]:
        return values.text(texts[-1])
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


def _unwrapped(annotation: Any, outer: Sequence[Any] = ()) -> tuple[Any, list[Any]]:
    annotation, *inner = get_args(annotation) if get_origin(annotation) is Annotated else [annotation]
    notes = [each for note in (*inner, *outer) for each in (note.metadata if isinstance(note, FieldInfo) else [note])]
    return annotation, notes


def _members(annotation: Any) -> Iterator[Any]:
    annotation, _ = _unwrapped(annotation)
    if get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from _members(each)
    else:
        yield annotation


def _kinds_of(annotation: Any) -> list[str]:
    field = getattr(annotation, "model_fields", {}).get("kind")
    return list(get_args(field.annotation)) if field else []


def _either(choices: Sequence[Json]) -> Json:
    flat = [each for choice in choices for each in choice.get("anyOf", [choice])]
    flat = [each for index, each in enumerate(flat) if each not in flat[:index]]
    if len(flat) == 2 and flat[1] == {"type": "null"} and (types := flat[0].get("type")):
        return {**flat[0], "type": [*([types] if isinstance(types, str) else types), "null"]}
    return flat[0] if len(flat) == 1 else {"anyOf": flat}


def _sized(schema: Json, notes: Sequence[Any]) -> Json:
    limits = zip(_LENGTHS[schema["type"]], ("min_length", "max_length"), strict=True)
    return schema | {word: getattr(note, name) for word, name in limits for note in notes if hasattr(note, name)}


def _unit(notes: Sequence[Any]) -> str | None:
    return next((note.func.unit for note in notes if isinstance(getattr(note, "func", None), UnitConverter)), None)


def _filled_in(model: type[Schema], key: str) -> str | None:
    return next((when for owner, keys, when in _FILLED_IN if issubclass(model, owner) and key in keys), None)


def _needs_no_keys(field: FieldInfo) -> bool:
    return not any(each.is_required() for each in next(_members(field.annotation)).model_fields.values())


def _as_written(value: Any, field: FieldInfo) -> Any:
    """A default, with its unit."""
    if isinstance(value, Schema):
        fields = type(value).model_fields
        given = (key for key in fields if key == "kind" or key in value.model_fields_set)
        return {key: _as_written(getattr(value, key), fields[key]) for key in given}
    if isinstance(value, dict):
        return {key: _as_written(each, field) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_as_written(each, field) for each in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if not math.isfinite(value):
        return None
    unit = _unit([*field.metadata, *_notes_within(field.annotation)])
    return values.written(value, unit) if unit else value


def _notes_within(annotation: Any) -> Iterator[Any]:
    annotation, notes = _unwrapped(annotation)
    yield from notes
    for each in get_args(annotation):
        yield from _notes_within(each)
