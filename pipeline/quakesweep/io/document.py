"""A YAML file that remembers its lines, so that each mistake is reported where it stands."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from quakesweep.errors import ErrorCollector, FieldError, InputError, Problem
from quakesweep.io.decimal_marks import normalise_decimals
from quakesweep.io.paths import require_file
from quakesweep.io.schema import UnknownKey
from quakesweep.io.text import read_text
from quakesweep.io.yaml_parser import MAX_YAML_BYTES, YamlList, YamlMapping, parse_yaml

Keys = Sequence[str | int]
_Parsed = TypeVar("_Parsed")

_MAX_ERRORS_SHOWN = 200  # mistakes in one file
_EXPECTED_MAPPING = "this must be a block of keys. Write it like {{key: value}}, or indent its keys under it"
_EXPECTED_LIST = "this must be a list. Write it like [a, b], or start each entry with '- '"
_MESSAGES = {
    "model_type": _EXPECTED_MAPPING,
    "model_attributes_type": _EXPECTED_MAPPING,
    "dict_type": _EXPECTED_MAPPING,
    "tuple_type": _EXPECTED_LIST,
    "too_short": "it has too few entries. Give at least {min_length}",
    "too_long": "it has too many entries. Give at most {max_length}",
    "union_tag_not_found": "'kind' is missing. Add it",
    "union_tag_invalid": "'{tag}' is not a known kind. Use one of {expected_tags}",
    "literal_error": "'{input}' is not a choice. Use {expected}",
    "greater_than": "it is out of range. Give a value above {gt}",
    "greater_than_equal": "it is out of range. Give a value of {ge} or more",
    "less_than": "it is out of range. Give a value below {lt}",
    "less_than_equal": "it is out of range. Give a value of {le} or less",
    "int_type": "'{input}' is not a whole number. Write one, like 2, without quotes",
    "string_type": "this must be a word or a name. Write one, in quotes if it is like 'true' or holds a colon",
    "bool_type": "this must be true or false. Write one of the two",
    "bool_parsing": "'{input}' is neither true nor false. Write one of the two",
}


class Document:
    def __init__(self, path: Path, text: str | None = None) -> None:
        """Given its `text`, the file is not read, and `path` only names it in messages."""
        self.path, self.text = path, read_text(path, MAX_YAML_BYTES) if text is None else text
        self.content, self.duplicate_keys = parse_yaml(
            self.text, path
        )  # first as it is, since this keeps to the limits
        if (plain := normalise_decimals(self.text, path)) != self.text:
            self.content, self.duplicate_keys = parse_yaml(plain, path)
        if not isinstance(self.content, dict):
            raise InputError(Problem(path, "it holds no keys. See `quakesweep init` for an example", 1))
        if isinstance(kind := self.content.get("kind"), str):  # a building's, which no enclosing block respells
            self.content["kind"] = kind.lower()

    def linked(self, path: str) -> "Document":
        """Read the file that this one names, by a path that is relative to it."""
        return Document(require_file(self.path.parent / path))

    def parse(self, schema: TypeAdapter[_Parsed], changed: Any = None, under: Keys = ()) -> _Parsed:
        """The whole file, or a changed copy of what it has under some keys."""
        errors = ErrorCollector()
        errors.add(*self.duplicate_keys if changed is None else ())
        try:
            parsed = schema.validate_python(self.content if changed is None else changed)
        except ValidationError as error:
            errors.add(*(self.problem(message, (*under, *keys)) for message, keys in explain_errors(error)))
        errors.raise_if_any()
        return parsed

    def problem(self, message: str, keys: Keys) -> Problem:
        """A problem at the deepest of `keys` that the file holds."""
        node, line, place = self.content, 1, ""
        for key in keys:
            if isinstance(node, YamlMapping) and str(key) in node.key_lines:
                name, line = node.key_lines[str(key)]
                node, place = node[name], f"{place}.{key}"
            elif isinstance(node, YamlList) and isinstance(key, int) and key < len(node):
                node, line, place = node[key], node.lines[key], f"{place}[{key + 1}]"
        return Problem(self.path, f"{place[1:]}: {message}" if place else message, line)

    @contextmanager
    def errors_at(self, *keys: str | int) -> Iterator[None]:
        """Report a `Misfit` raised inside as problems under these keys."""
        try:
            yield
        except FieldError as field_error:
            raise InputError(*(self.problem(str(each), (*keys, *each.keys)) for each in field_error)) from None


def explain_errors(error: ValidationError) -> Iterator[tuple[str, Keys]]:
    """Each mistake in plain words, with the keys that lead to it."""
    errors = error.errors()[:_MAX_ERRORS_SHOWN]
    misspelt = set(map(_intended_key_path, errors))
    for mistake in errors:
        keys = mistake["loc"]
        # pydantic also calls a list too short when its entries are at fault.
        if mistake["type"] == "too_short" and any(
            other is not mistake and other["loc"][: len(keys)] == keys for other in errors
        ):
            continue
        if isinstance(cause := mistake.get("ctx", {}).get("error"), FieldError):
            yield from ((str(each), (*keys, *each.keys)) for each in cause)
        elif not (mistake["type"] == "missing" and keys in misspelt):
            yield _explain_error(mistake)


def error_key_paths(error: ValidationError) -> set[tuple[str | int, ...]]:
    """The keys that lead to each mistake, and to what each misspelt key was meant to be."""
    errors = error.errors()
    return {each["loc"] for each in errors} | set(filter(None, map(_intended_key_path, errors[:_MAX_ERRORS_SHOWN])))


def _intended_key_path(mistake: ErrorDetails) -> tuple[str | int, ...] | None:
    keys, value = mistake["loc"], mistake["input"]
    close = isinstance(value, UnknownKey) and _closest_match(str(keys[-1]), value.known)
    return (*keys[:-1], close) if close else None


def _explain_error(mistake: ErrorDetails) -> tuple[str, Keys]:
    keys, value = mistake["loc"], mistake["input"]
    context: dict[str, Any] = mistake.get("ctx", {})
    if isinstance(value, UnknownKey):
        return f"this key is not known. {suggest(str(keys[-1]), value.known)}", keys
    if isinstance(value, str) and not value:
        return "it has no value. Give one, or remove the key", keys
    if mistake["type"] == "missing":
        what = f"entry {keys[-1] + 1}" if isinstance(keys[-1], int) else f"'{keys[-1]}'"
        return f"{what} is missing. Add it", keys
    if mistake["type"] == "value_error":
        return str(context["error"]), keys
    if mistake["type"] == "union_tag_invalid":
        keys = (*keys, "kind")
    if template := _MESSAGES.get(mistake["type"]):
        if context.get("lt", context.get("le")) == 1:
            template += " (5 % is written 0.05, or 5 %)"
        return template.format(input=value, **context), keys
    return f"{mistake['msg']}. Change it", keys


def suggest(name: str, known: Iterable[str]) -> str:
    choices = list(known)
    return (
        f"Did you mean '{close}'?" if (close := _closest_match(name, choices)) else f"Use one of: {', '.join(choices)}"
    )


def _closest_match(name: str, known: Sequence[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name.lower(), known, n=1)), None)
