"""A YAML file with its line numbers, so that each error is reported at its line and in plain words."""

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

_MAX_ERRORS_SHOWN = 200  # for one file
_EXPECTED_MAPPING = "this must be a block of keys. Write it like {{key: value}}, or indent its keys under it"
_EXPECTED_LIST = "this must be a list. Write it like [a, b], or start each entry with '- '"
_MESSAGES = {
    **dict.fromkeys(("model_type", "model_attributes_type", "dict_type"), _EXPECTED_MAPPING),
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
    """A parsed YAML file: its `path`, its `text`, and its `content` as mappings and lists with line numbers."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        """Read and parse the file. If `text` is given, the file is not read, and `path` only names it in messages."""
        self.path, self.text = path, read_text(path, MAX_YAML_BYTES) if text is None else text
        # Parse the unchanged text first, because the parser enforces the limits on size and depth.
        self.content, self.duplicate_keys = parse_yaml(self.text, path)
        if (normalised := normalise_decimals(self.text, path)) != self.text:
            self.content, self.duplicate_keys = parse_yaml(normalised, path)
        if not isinstance(self.content, dict):
            raise InputError(Problem(path, "it holds no keys. See `quakesweep init` for an example", 1))
        if isinstance(kind := self.content.get("kind"), str):  # a building's kind has no outer block to normalise it
            self.content["kind"] = kind.lower()

    def linked(self, path: str) -> "Document":
        """Read the file that this one names, by a path that is relative to it."""
        return Document(require_file(self.path.parent / path))

    def parse(self, schema: TypeAdapter[_Parsed], changed: Any = None, under: Keys = ()) -> _Parsed:
        """Validate the content against a schema. Raise InputError with every error that is found.

        If `changed` is given, it is validated instead. It is a modified copy of a part of the content, and `under` is
        the key path of that part, which locates its errors in the file.
        """
        errors = ErrorCollector()
        errors.add(*self.duplicate_keys if changed is None else ())
        try:
            parsed = schema.validate_python(self.content if changed is None else changed)
        except ValidationError as error:
            errors.add(*(self.problem(message, (*under, *keys)) for message, keys in explain_errors(error)))
        errors.raise_if_any()
        return parsed

    def problem(self, message: str, keys: Keys) -> Problem:
        """Return a problem with the line and the address of a key path, such as ('storeys', 1, 'mass').

        Keys that are not in the file are skipped, so a missing key is reported at the block that should hold it.
        """
        node, line, address = self.content, 1, ""
        for key in keys:
            if isinstance(node, YamlMapping) and str(key) in node.key_lines:
                name, line = node.key_lines[str(key)]
                node, address = node[name], f"{address}.{key}"
            elif isinstance(node, YamlList) and isinstance(key, int) and key < len(node):
                node, line, address = node[key], node.lines[key], f"{address}[{key + 1}]"
        return Problem(self.path, f"{address[1:]}: {message}" if address else message, line)

    @contextmanager
    def errors_at(self, *keys: str | int) -> Iterator[None]:
        """Convert a FieldError raised inside the block into an InputError, located under these keys."""
        try:
            yield
        except FieldError as error:
            raise InputError(*(self.problem(str(each), (*keys, *each.keys)) for each in error)) from None


def explain_errors(error: ValidationError) -> Iterator[tuple[str, Keys]]:
    """Yield each of pydantic's errors as a message in plain words, with the keys that lead to it."""
    errors = error.errors()[:_MAX_ERRORS_SHOWN]
    misspelt = set(map(_intended_key_path, errors))
    for detail in errors:
        keys = detail["loc"]
        # pydantic also reports a list as too short when its entries have errors.
        inner = (other for other in errors if other is not detail and other["loc"][: len(keys)] == keys)
        if detail["type"] == "too_short" and any(inner):
            continue
        if isinstance(cause := detail.get("ctx", {}).get("error"), FieldError):
            yield from ((str(each), (*keys, *each.keys)) for each in cause)
        elif not (detail["type"] == "missing" and keys in misspelt):
            yield _explain_error(detail)


def error_key_paths(error: ValidationError) -> set[tuple[str | int, ...]]:
    """Return the key path of each error. For a misspelt key, also return the path with its likely correct spelling."""
    errors = error.errors()
    return {detail["loc"] for detail in errors} | set(filter(None, map(_intended_key_path, errors[:_MAX_ERRORS_SHOWN])))


def _intended_key_path(detail: ErrorDetails) -> tuple[str | int, ...] | None:
    """Return the key path that an unknown key was probably meant to have, or None."""
    keys, value = detail["loc"], detail["input"]
    closest = isinstance(value, UnknownKey) and _closest_match(str(keys[-1]), value.known)
    return (*keys[:-1], closest) if closest else None


def _explain_error(detail: ErrorDetails) -> tuple[str, Keys]:
    """Return the message and the key path for one of pydantic's errors."""
    keys, value = detail["loc"], detail["input"]
    context: dict[str, Any] = detail.get("ctx", {})
    if isinstance(value, UnknownKey):
        return f"this key is not known. {suggest(str(keys[-1]), value.known)}", keys
    if isinstance(value, str) and not value:
        return "it has no value. Give one, or remove the key", keys
    if detail["type"] == "missing":
        what = f"entry {keys[-1] + 1}" if isinstance(keys[-1], int) else f"'{keys[-1]}'"
        return f"{what} is missing. Add it", keys
    if detail["type"] == "value_error":
        return str(context["error"]), keys
    if detail["type"] == "union_tag_invalid":
        keys = (*keys, "kind")
    if template := _MESSAGES.get(detail["type"]):
        if context.get("lt", context.get("le")) == 1:
            template += " (5 % is written 0.05, or 5 %)"
        return template.format(input=value, **context), keys
    return f"{detail['msg']}. Change it", keys


def suggest(name: str, known: Iterable[str]) -> str:
    """Return the remedy for an unknown name: the closest known name, or else the list of all of them."""
    choices = list(known)
    closest = _closest_match(name, choices)
    return f"Did you mean '{closest}'?" if closest else f"Use one of: {', '.join(choices)}"


def _closest_match(name: str, known: Sequence[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name.lower(), known, n=1)), None)
