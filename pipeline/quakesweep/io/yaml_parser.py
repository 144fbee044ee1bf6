"""A YAML parser that keeps line numbers. It builds only mappings, lists and scalars, and limits their size."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import ScalarNode

from quakesweep.errors import InputError, Problem
from quakesweep.io.python_values import as_file_value

MAX_YAML_BYTES = 1_000_000
_MAX_VALUES = 100_000  # keys count as values, and an alias counts as all the values that it repeats
_MAX_DEPTH = 30
_MAX_VALUE_LENGTH = 1000  # characters
_MAX_INTEGER = 10**20
_TAG_PREFIX = "tag:yaml.org,2002:"
_CONVERTED_TYPES = "int", "float", "bool", "null"  # a date stays text
_ALLOWED_TAGS = {None, "!", *(_TAG_PREFIX + name for name in (*_CONVERTED_TYPES, "str", "map", "seq"))}


class YamlMapping(dict[Any, Any]):
    """A dict that records the line number of each key."""

    def __init__(self) -> None:
        self.key_lines: dict[str, tuple[Any, int]] = {}  # by the text of each key: the key, and its line

    def put(self, key: Any, line: int, value: Any) -> None:
        self[key], self.key_lines[str(key)] = value, (key, line)


class YamlList(list[Any]):
    """A list that records the line number of each entry."""

    def __init__(self) -> None:
        self.lines: list[int] = []


def parse_yaml(text: str, path: Path) -> tuple[Any, list[Problem]]:
    """Return the content of a YAML text, and a problem for each duplicate key. Such a key keeps its first value."""
    if len(text) > MAX_YAML_BYTES:
        raise InputError(Problem(path, f"is larger than {MAX_YAML_BYTES // 10**6} MB. Check the path"))
    parser = _YamlParser(text, path)
    try:
        return parser.content(), parser.duplicate_keys
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:  # bad escapes and directives too
        mark, cause = getattr(error, "problem_mark", None), str(getattr(error, "problem", error)).partition("\n")[0]
        line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
        message = f"this is not valid YAML ({cause}). Check brackets and quotes, and indent with spaces"
        raise InputError(*parser.duplicate_keys, Problem(path, message, line)) from None


class _Anchor(NamedTuple):
    """The value of a YAML anchor, with the number of values in it (`size`) and its depth of nesting (`height`)."""

    value: Any
    size: int
    height: int


class _YamlParser:
    """A parser that counts values as it reads them, so that a file that is too large is rejected before it expands."""

    def __init__(self, text: str, path: Path) -> None:
        self._yaml, self._path = YAML(typ="safe", pure=True), path
        self._events: Iterator[Any] = self._yaml.parse(text)
        self._anchors: dict[str, _Anchor] = {}
        self._count = self._deepest_level = 0  # the values read so far, and the deepest level in the current one
        self.duplicate_keys: list[Problem] = []

    def content(self) -> Any:
        """Parse the text, which may hold only one YAML document. Return None if it is empty."""
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, events.DocumentStartEvent):
                if documents:
                    raise self._error(event, "a second document starts here. Remove the '---'")
                documents.append(self._read_value(next(self._events), 1))
        return documents[0] if documents else None

    def _read_value(self, event: Any, depth: int, key: Any = None) -> Any:
        """Read the value that starts at this event.

        `depth` is its level of nesting, which is 1 for the whole document. `key` is the key that it belongs to, if any.
        """
        if isinstance(event, events.AliasEvent):
            if not (anchor := self._anchors.get(event.anchor)):
                message = f"'*{event.anchor}' is inside its own anchor, or has none above. Define it first, or quote it"
                raise self._error(event, message)
            self._count_values(event, anchor.size, depth + anchor.height)
            return anchor.value
        if event.tag not in _ALLOWED_TAGS:
            raise self._error(event, f"the tag '{event.tag.replace(_TAG_PREFIX, '!!')}' is not read. Remove it")
        count_before, outer_level, self._deepest_level = self._count, self._deepest_level, 0
        self._count_values(event, 1, depth)
        self._anchors.pop(event.anchor, None)
        if isinstance(event, events.ScalarEvent):
            value = self._read_scalar(event)
        elif isinstance(event, events.MappingStartEvent):
            value = self._read_mapping(depth, key)
        else:
            value = self._read_list(depth)
        if event.anchor:
            self._anchors[event.anchor] = _Anchor(value, self._count - count_before, self._deepest_level - depth)
        self._deepest_level = max(outer_level, self._deepest_level)
        return value

    def _count_values(self, event: Any, size: int, depth: int) -> None:
        """Add `size` values to the count. Raise InputError if the count, or the nesting `depth`, exceeds its limit."""
        self._count, self._deepest_level = self._count + size, max(self._deepest_level, depth)
        if self._count > _MAX_VALUES:
            raise self._error(event, f"the file has over {_MAX_VALUES:,} values, with its aliases. Write fewer")
        if depth > _MAX_DEPTH:
            raise self._error(event, f"it is nested over {_MAX_DEPTH} deep. Check brackets and aliases")

    def _child_events(self) -> Iterator[Any]:
        """Yield the first event of each item in the current mapping or list."""
        while not isinstance(event := next(self._events), events.CollectionEndEvent):
            yield event

    def _read_list(self, depth: int) -> YamlList:
        entries = YamlList()
        for event in self._child_events():
            entries.lines.append(_line(event))
            entries.append(self._read_value(event, depth + 1))
        return entries

    def _read_mapping(self, depth: int, parent_key: Any) -> YamlMapping:
        """Read a mapping. Its own keys take precedence over those that are merged with '<<'."""
        block, merged = YamlMapping(), list[YamlMapping]()
        for event in self._child_events():
            key = self._read_value(event, depth + 1)
            value = self._read_value(value_event := next(self._events), depth + 1, key)
            # An empty value becomes "", which its key rejects. As None, a forgotten capacity would mean no capacity.
            # Under `variants` it stays None, which means no retrofit.
            if getattr(value_event, "value", None) == "" and parent_key != "variants":
                value = ""
            if isinstance(key, dict | list):
                raise self._error(event, "a key must be a name. Check brackets, colons and indentation")
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(source, YamlMapping) for source in merged):
                    raise self._error(event, "only blocks of keys can be merged. Write it like '<<: *name'")
            elif key in block or str(key) in block.key_lines:
                message = f"duplicate key '{key}'. Keep one of the two"
                self.duplicate_keys.append(Problem(self._path, message, _line(event)))
            else:
                block.put(key, _line(event), value)
        for other in merged:
            for name, (key, line) in other.key_lines.items():
                if name not in block.key_lines and key not in block:
                    block.put(key, line, other[key])
        return block

    def _read_scalar(self, event: Any) -> Any:
        """Return a scalar as a number, a bool, None or text."""
        if len(event.value) > _MAX_VALUE_LENGTH:
            raise self._error(event, f"a value has over {_MAX_VALUE_LENGTH:,} characters. Check its quotes")
        if re.search("[\0\ud800-\udfff]", event.value):
            raise self._error(event, "a backslash here gives no character. In paths write '/', or use single quotes")
        tag = event.tag or str(self._yaml.resolver.resolve(ScalarNode, event.value, event.implicit))
        value = event.value
        if tag.removeprefix(_TAG_PREFIX) in _CONVERTED_TYPES:
            with suppress(ValueError, LookupError):  # the value stays text, and its key then rejects it
                value = self._yaml.constructor.construct_object(ScalarNode(tag, value))
        if isinstance(value, int) and abs(value) >= _MAX_INTEGER:
            raise self._error(event, "a whole number has over 20 digits. Check it")
        return as_file_value(value)

    def _error(self, event: Any, message: str) -> InputError:
        return InputError(*self.duplicate_keys, Problem(self._path, message, _line(event)))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
