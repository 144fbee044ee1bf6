"""Addresses such as `sections.*.hinge.strength` or `storeys[2].mass`, which select values in the content of a file."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

KeyPath = tuple[str | int, ...]

_SEGMENT = re.compile(r"([^.\[\]]+)((?:\[[1-9]\d*\])*)")


def parse_address(address: str) -> KeyPath:
    """Split an address into keys and list indices. List entries count from 1 in the text, and from 0 in the result."""
    keys: list[str | int] = []
    for part in address.split("."):
        if not (match := _SEGMENT.fullmatch(part.strip())):
            raise ValueError(f"'{address}' is not an address. Write keys with dots between, like 'storeys[2].mass'")
        keys += [match[1], *(int(number) - 1 for number in re.findall(r"\d+", match[2]))]
    return tuple(keys)


def find_key_paths(content: Any, address: Sequence[str | int], prefix: KeyPath = ()) -> Iterator[KeyPath]:
    """Yield the key path of each value that a parsed address selects.

    `*` selects every key. A list for which the address has no index selects all its entries. `prefix` is the key path
    of `content` itself, which the recursive calls pass down.
    """
    if isinstance(content, list):
        has_index = bool(address) and isinstance(address[0], int)
        for index, entry in enumerate(content):
            if not has_index or index == address[0]:
                yield from find_key_paths(entry, address[has_index:], (*prefix, index))
    elif not address:
        yield prefix
    elif isinstance(content, dict):
        for key, value in content.items():
            if address[0] in ("*", str(key)):
                yield from find_key_paths(value, address[1:], (*prefix, key))


def value_at(content: Any, key_path: KeyPath) -> Any:
    """Return the value that a sequence of keys and list indices leads to."""
    for key in key_path:
        content = content[key]
    return content


def copy_without_aliases(content: Any) -> Any:
    """Return a deep copy in which each use of a YAML anchor is a separate object, so that it can be changed alone."""
    if isinstance(content, dict):
        return {key: copy_without_aliases(value) for key, value in content.items()}
    return [copy_without_aliases(entry) for entry in content] if isinstance(content, list) else content
