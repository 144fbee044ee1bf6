"""Addresses like `sections.*.hinge.strength` or `storeys[2].mass`, which name values in a file's content."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

KeyPath = tuple[str | int, ...]

_SEGMENT = re.compile(r"([^.\[\]]+)((?:\[[1-9]\d*\])*)")


def parse_address(address: str) -> KeyPath:
    """Entries count from 1 as written, and from 0 here."""
    steps: list[str | int] = []
    for part in address.split("."):
        if not (match := _SEGMENT.fullmatch(part.strip())):
            raise ValueError(f"'{address}' is not an address. Write keys with dots between, like 'storeys[2].mass'")
        steps += [match[1], *(int(number) - 1 for number in re.findall(r"\d+", match[2]))]
    return tuple(steps)


def find_key_paths(content: Any, steps: Sequence[str | int], so_far: KeyPath = ()) -> Iterator[KeyPath]:
    """`*` stands for every key, and a list with no number for all its entries."""
    if isinstance(content, list):
        numbered = bool(steps) and isinstance(steps[0], int)
        for index, entry in enumerate(content):
            if not numbered or index == steps[0]:
                yield from find_key_paths(entry, steps[numbered:], (*so_far, index))
    elif not steps:
        yield so_far
    elif isinstance(content, dict):
        for key, value in content.items():
            if steps[0] in ("*", str(key)):
                yield from find_key_paths(value, steps[1:], (*so_far, key))


def value_at(content: Any, place: KeyPath) -> Any:
    for key in place:
        content = content[key]
    return content


def copy_without_aliases(content: Any) -> Any:
    """A copy in which what a YAML anchor shares can be changed in one place alone."""
    if isinstance(content, dict):
        return {key: copy_without_aliases(value) for key, value in content.items()}
    return [copy_without_aliases(each) for each in content] if isinstance(content, list) else content
