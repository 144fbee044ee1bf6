"""YAML text as plain blocks, lists and values that know their lines. It builds no other object, and no huge one."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import ScalarNode

from quakesweep.errors import InputError, Problem

LARGEST_YAML = 1_000_000  # bytes
_MAX_VALUES = 100_000  # keys included, and an alias as all that it stands for
_DEEPEST = 30
_LONGEST_VALUE = 1000  # characters
_LARGEST_INTEGER = 10**20
_STANDARD = "tag:yaml.org,2002:"
_CONVERTED = "int", "float", "bool", "null"  # a date stays text
_TAGS = {None, "!", *(_STANDARD + name for name in (*_CONVERTED, "str", "map", "seq"))}


class Block(dict[Any, Any]):
    def __init__(self) -> None:
        self.places: dict[str, tuple[Any, int]] = {}  # by the text of each key: the key, and its line

    def put(self, key: Any, line: int, value: Any) -> None:
        self[key], self.places[str(key)] = value, (key, line)


class Entries(list[Any]):
    def __init__(self) -> None:
        self.lines: list[int] = []


def read_tree(text: str, path: Path) -> tuple[Any, list[Problem]]:
    """The content, and the keys that are repeated in it. Of those, it has the first."""
    if len(text) > LARGEST_YAML:
        raise InputError(Problem(path, f"is larger than {LARGEST_YAML // 10**6} MB. Check the path"))
    reader = _Reader(text, path)
    try:
        return reader.content(), reader.repeats
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:  # the last three: escapes and directives
        mark, cause = getattr(error, "problem_mark", None), str(getattr(error, "problem", error)).partition("\n")[0]
        line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
        message = f"this is not valid YAML ({cause}). Check brackets and quotes, and indent with spaces"
        raise InputError(*reader.repeats, Problem(path, message, line)) from None


class _Anchored(NamedTuple):
    value: Any
    size: int
    height: int


class _Reader:
    """It counts as it goes, so that nothing is expanded before it is refused."""

    def __init__(self, text: str, path: Path) -> None:
        self._yaml, self._path = YAML(typ="safe", pure=True), path
        self._events: Iterator[Any] = self._yaml.parse(text)
        self._anchors: dict[str, _Anchored] = {}
        self._count = self._reached = 0  # values so far, and the depth that the open value has reached
        self.repeats: list[Problem] = []

    def content(self) -> Any:
        found: list[Any] = []
        for event in self._events:
            if isinstance(event, events.DocumentStartEvent):
                if found:
                    raise self._refusal(event, "a second document starts here. Remove the '---'")
                found.append(self._value(next(self._events), 1))
        return found[0] if found else None

    def _value(self, event: Any, depth: int, key: Any = None) -> Any:
        if isinstance(event, events.AliasEvent):
            if not (anchored := self._anchors.get(event.anchor)):
                message = f"'*{event.anchor}' is inside its own anchor, or has none above. Define it first, or quote it"
                raise self._refusal(event, message)
            self._take(event, anchored.size, depth + anchored.height)
            return anchored.value
        if event.tag not in _TAGS:
            raise self._refusal(event, f"the tag '{event.tag.replace(_STANDARD, '!!')}' is not read. Remove it")
        before, reached, self._reached = self._count, self._reached, 0
        self._take(event, 1, depth)
        self._anchors.pop(event.anchor, None)
        if isinstance(event, events.ScalarEvent):
            value = self._scalar(event)
        else:
            value = self._block(depth, key) if isinstance(event, events.MappingStartEvent) else self._entries(depth)
        if event.anchor:
            self._anchors[event.anchor] = _Anchored(value, self._count - before, self._reached - depth)
        self._reached = max(reached, self._reached)
        return value

    def _take(self, event: Any, size: int, depth: int) -> None:
        self._count, self._reached = self._count + size, max(self._reached, depth)
        if self._count > _MAX_VALUES:
            raise self._refusal(event, f"the file has over {_MAX_VALUES:,} values, with its aliases. Write fewer")
        if depth > _DEEPEST:
            raise self._refusal(event, f"it is nested over {_DEEPEST} deep. Check brackets and aliases")

    def _inside(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), events.CollectionEndEvent):
            yield event

    def _entries(self, depth: int) -> Entries:
        entries = Entries()
        for event in self._inside():
            entries.lines.append(_line(event))
            entries.append(self._value(event, depth + 1))
        return entries

    def _block(self, depth: int, under: Any) -> Block:
        block, merged = Block(), list[Block]()
        for event in self._inside():
            key = self._value(event, depth + 1)
            value = self._value(written := next(self._events), depth + 1, key)
            if getattr(written, "value", None) == "" and under != "variants":  # where it means no retrofit
                value = ""  # which its key refuses. As None, a forgotten capacity would pass for none
            if isinstance(key, dict | list):
                raise self._refusal(event, "a key must be a name. Check brackets, colons and indentation")
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(each, Block) for each in merged):
                    raise self._refusal(event, "only blocks of keys can be merged. Write it like '<<: *name'")
            elif key in block or str(key) in block.places:
                self.repeats.append(Problem(self._path, f"duplicate key '{key}'. Keep one of the two", _line(event)))
            else:
                block.put(key, _line(event), value)
        for other in merged:
            for name, (key, line) in other.places.items():
                if name not in block.places and key not in block:
                    block.put(key, line, other[key])
        return block

    def _scalar(self, event: Any) -> Any:
        if len(event.value) > _LONGEST_VALUE:
            raise self._refusal(event, f"a value has over {_LONGEST_VALUE:,} characters. Check its quotes")
        if re.search("[\0\ud800-\udfff]", event.value):
            raise self._refusal(event, "an escape here is no letter. In paths write '/', or use single quotes")
        tag = event.tag or str(self._yaml.resolver.resolve(ScalarNode, event.value, event.implicit))
        value = event.value
        if tag.removeprefix(_STANDARD) in _CONVERTED:
            with suppress(ValueError, LookupError):  # it stays text, which its key then refuses
                value = self._yaml.constructor.construct_object(ScalarNode(tag, value))
        if isinstance(value, int) and abs(value) >= _LARGEST_INTEGER:
            raise self._refusal(event, "a whole number has over 20 digits. Check it")
        return value

    def _refusal(self, event: Any, message: str) -> InputError:
        return InputError(*self.repeats, Problem(self._path, message, _line(event)))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
