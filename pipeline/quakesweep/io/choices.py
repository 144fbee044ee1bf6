"""Choices such as `kind: PGA` or `soil: s1`, accepted in any letter case and given their standard spelling."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

_Normaliser = Callable[[Any], Any]


def normalise_choices(model: type[BaseModel], block: dict[Any, Any]) -> dict[Any, Any]:
    """Give the standard spelling to the choices in a block, and to the `kind` of each block directly inside it.

    The model's annotations say which values are choices, so names, paths and a script's arguments are never changed.
    """
    normalisers = _field_normalisers(model)
    return {key: normalisers[key](value) if key in normalisers else value for key, value in block.items()}


@cache
def _field_normalisers(model: type[BaseModel]) -> dict[str, _Normaliser]:
    """Return a normalising function for each field of a model that can hold a choice."""
    normalisers = {key: _make_normaliser(field.annotation) for key, field in model.model_fields.items()}
    return {key: normaliser for key, normaliser in normalisers.items() if normaliser}


def _make_normaliser(annotation: Any) -> _Normaliser | None:
    """Build the function that normalises the choices in a value of this type. Return None if the type has none."""
    members = list(_union_members(annotation))
    choices = {} if str in members else _choice_lookup(members)
    blocks = [each.model_fields for each in members if isinstance(each, type) and issubclass(each, BaseModel)]
    kinds = _choice_lookup(list(_union_members([fields["kind"].annotation for fields in blocks if "kind" in fields])))
    for_entries = _item_normaliser([entry for each in members if get_origin(each) is tuple for entry in get_args(each)])
    for_values = _item_normaliser([get_args(each)[1] for each in members if get_origin(each) is dict])

    def normalise(value: Any) -> Any:
        """Return the value with the standard spelling of its choices. An unknown choice is left unchanged."""
        if isinstance(value, str):
            return choices.get(choice_key(value), value)
        if isinstance(value, list | tuple) and for_entries:
            return list(map(for_entries, value))
        if isinstance(value, dict) and kinds and isinstance(kind := value.get("kind"), str):
            return {**value, "kind": kinds.get(choice_key(kind), kind)}
        if isinstance(value, dict) and for_values:
            return {name: for_values(each) for name, each in value.items()}
        return value

    return normalise if choices or kinds or for_entries or for_values else None


def _item_normaliser(annotations: list[Any]) -> _Normaliser | None:
    """Build the normaliser for the entries of a tuple or the values of a dict, which have one of these types."""
    return _make_normaliser(annotations) if annotations else None


def _union_members(annotation: Any) -> Iterator[Any]:
    """Flatten a union, or a list of annotations, into plain types."""
    if get_origin(annotation) is Annotated:
        yield from _union_members(get_args(annotation)[0])
    elif isinstance(annotation, list) or get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation) or annotation:
            yield from _union_members(member)
    else:
        yield annotation


def _choice_lookup(members: list[Any]) -> dict[str, str]:
    """Map the `choice_key` of each literal choice to that choice.

    Two choices with the same key are left out, so they must be written exactly.
    """
    literals = (choice for member in members if get_origin(member) is Literal for choice in get_args(member))
    choices = {choice for choice in literals if isinstance(choice, str)}
    spellings = list(map(choice_key, choices))
    return {choice_key(choice): choice for choice in choices if spellings.count(choice_key(choice)) == 1}


def choice_key(word: str) -> str:
    """Remove letter case and inner separators, so that 'ASCE 7' is 'asce7' while '-x' keeps its sign."""
    return re.sub(r"(?<=\w)[-_. ](?=\w)", "", word).casefold()
