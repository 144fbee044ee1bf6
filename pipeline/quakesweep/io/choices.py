"""Choices such as `kind: PGA` or `soil: s1`, accepted in any letter case and given their standard spelling."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

_Normaliser = Callable[[Any], Any]


def normalise_choices(model: type[BaseModel], block: dict[Any, Any]) -> dict[Any, Any]:
    """Respell the choices among a block's values, and the `kind` of the blocks directly inside it.

    The model's annotations say which values are choices, so names, paths and a script's arguments are never changed.
    """
    spellers = _field_normalisers(model)
    return {key: spellers[key](value) if key in spellers else value for key, value in block.items()}


@cache
def _field_normalisers(model: type[BaseModel]) -> dict[str, _Normaliser]:
    return {
        key: speller for key, field in model.model_fields.items() if (speller := _make_normaliser(field.annotation))
    }


def _make_normaliser(annotation: Any) -> _Normaliser | None:
    """Build the function that respells a value of this type, or return None if the type holds no choices."""
    members = list(_union_members(annotation))
    words = {} if str in members else _choice_lookup(members)
    blocks = [each.model_fields for each in members if isinstance(each, type) and issubclass(each, BaseModel)]
    kinds = _choice_lookup(
        [member for fields in blocks if "kind" in fields for member in _union_members(fields["kind"].annotation)]
    )
    of_entries = _item_normaliser([entry for each in members if get_origin(each) is tuple for entry in get_args(each)])
    of_values = _item_normaliser([get_args(each)[1] for each in members if get_origin(each) is dict])

    def respelt(value: Any) -> Any:
        if isinstance(value, str):
            return words.get(choice_key(value), value)
        if isinstance(value, list | tuple) and of_entries:
            return list(map(of_entries, value))
        if isinstance(value, dict) and kinds and isinstance(kind := value.get("kind"), str):
            return {**value, "kind": kinds.get(choice_key(kind), kind)}
        if isinstance(value, dict) and of_values:
            return {name: of_values(each) for name, each in value.items()}
        return value

    return respelt if words or kinds or of_entries or of_values else None


def _item_normaliser(annotations: list[Any]) -> _Normaliser | None:
    return _make_normaliser(annotations) if annotations else None


def _union_members(annotation: Any) -> Iterator[Any]:
    """Flatten a union, or a list of annotations, into plain types."""
    if get_origin(annotation) is Annotated:
        yield from _union_members(get_args(annotation)[0])
    elif isinstance(annotation, list) or get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation) or annotation:
            yield from _union_members(each)
    else:
        yield annotation


def _choice_lookup(members: list[Any]) -> dict[str, str]:
    """Map folded spellings to choices. Two choices that fold alike must be written exactly."""
    literals = (choice for each in members if get_origin(each) is Literal for choice in get_args(each))
    choices = {choice for choice in literals if isinstance(choice, str)}
    spellings = list(map(choice_key, choices))
    return {choice_key(choice): choice for choice in choices if spellings.count(choice_key(choice)) == 1}


def choice_key(word: str) -> str:
    """Remove letter case and inner separators, so that 'ASCE 7' is 'asce7' while '-x' keeps its sign."""
    return re.sub(r"(?<=\w)[-_. ](?=\w)", "", word).casefold()
