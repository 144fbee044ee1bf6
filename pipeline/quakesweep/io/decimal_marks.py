"""Decimal commas and thousands separators in YAML, where a comma also separates the entries of [...] and {...}."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from ruamel.yaml import YAML, tokens
from ruamel.yaml.error import YAMLError

from quakesweep import units
from quakesweep.errors import InputError, Problem, warn
from quakesweep.io.numbers import DIGITS, has_decimal_comma, unit_allows_thousands

# The lists under these keys hold whole numbers, so [1,2] can only mean two entries.
_INTEGER_LIST_KEYS = ("storeys", "bays", "columns", "modes", "floors")
_MAX_DEPTH = 100  # deeper brackets are slow to scan, and no valid file has them
_BLOCK_START_TOKENS = (tokens.BlockMappingStartToken, tokens.BlockSequenceStartToken)
_START_TOKENS = (*_BLOCK_START_TOKENS, tokens.FlowMappingStartToken, tokens.FlowSequenceStartToken)
_END_TOKENS = (tokens.BlockEndToken, tokens.FlowMappingEndToken, tokens.FlowSequenceEndToken)


@dataclass
class _Collection:
    """A YAML mapping or list that is being scanned."""

    is_flow_list: bool
    key: str  # the nearest key above it
    is_money: bool  # whether it is inside the `costs` block
    last_key: str = ""
    commas: int = 0  # the number of commas between its entries, without those that are between digits


@dataclass
class _Value:
    """A value as a person reads it: YAML scalars, joined again where only a comma separates their digits."""

    scalars: list[str]
    start: int
    end: int
    line: int
    is_quoted: bool
    parent: _Collection

    @cached_property
    def text(self) -> str:
        return ",".join(self.scalars)


def normalise_decimals(text: str, path: Path) -> str:
    """Rewrite a YAML text so that its numbers have decimal points and no thousands separators.

    Each value stays on its line. Raise InputError for each number that can be read in two ways.
    """
    # Only a comma between digits, or a number like 25.000, needs attention.
    if not re.search(r"\d,\d|(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)", text):
        return text
    try:
        values = [value for value in list(_scan_values(text)) if DIGITS.match(value.text)]
    except (YAMLError, ValueError):
        return text  # the parser reports the error
    problems, pieces, copied_to = [], [], 0
    uses_decimal_commas = any(map(_has_decimal_comma, values))
    for value in values:
        try:
            _check_decimal_point(value, uses_decimal_commas, path)
            if (normalised := _normalise_value(value)) != value.text:
                pieces += [text[copied_to : value.start], normalised]
                copied_to = value.end
        except units.UnitError as error:
            problems.append(Problem(path, str(error), value.line))
    if problems:
        raise InputError(*problems)
    return "".join(pieces) + text[copied_to:]


def _scan_values(text: str) -> Iterator[_Value]:
    """Yield the values of a YAML text, without its keys.

    A value may grow after it is yielded, when the 5 of '2,5' is joined to the 2. So collect them all before using any.
    """
    stack, last, is_key = [_Collection(False, "", False)], None, False
    for token in YAML().scan(text):
        if len(stack) > _MAX_DEPTH:
            return
        parent = stack[-1]
        if isinstance(token, _START_TOKENS):
            key = parent.last_key or parent.key
            is_money = parent.is_money or (key == "costs" and len(stack) == 2)
            stack.append(_Collection(isinstance(token, tokens.FlowSequenceStartToken), key, is_money))
        elif isinstance(token, _END_TOKENS) and len(stack) > 1:
            stack.pop()
        elif isinstance(token, tokens.FlowEntryToken):
            parent.commas += 1
        elif isinstance(token, tokens.ScalarToken) and is_key:
            parent.last_key = token.value
        elif isinstance(token, tokens.ScalarToken):
            start, end = token.start_mark.index, token.end_mark.index
            if last and text[last.end : start] == "," and _continues_number(last, text[start : start + 1]):
                last.scalars.append(token.value)
                last.end = end
                parent.commas -= 1
            else:
                yield (last := _Value([token.value], start, end, token.start_mark.line + 1, not token.plain, parent))
        is_key = isinstance(token, tokens.KeyToken)


def _continues_number(value: _Value, following: str) -> bool:
    """Tell whether a comma and the character that follows it may continue the number in `value`."""
    return not value.is_quoted and bool(DIGITS.fullmatch(f"{value.scalars[-1]},{following}")) and following.isdecimal()


def _split_number_and_unit(value: _Value) -> tuple[str, str]:
    """Return the digits of a value, with their points and commas, and its unit."""
    rest = DIGITS.sub("", value.text, count=1)
    return value.text.removesuffix(rest), re.sub(r"^[eE][-+]?\d+", "", rest).strip()


def _has_decimal_comma(value: _Value) -> bool:
    """Tell whether a value has a comma that can only be a decimal mark."""
    digits, unit = _split_number_and_unit(value)
    may_be_a_list = value.parent.is_flow_list and not unit
    return not may_be_a_list and has_decimal_comma(digits)


def _check_decimal_point(value: _Value, uses_decimal_commas: bool, path: Path) -> None:
    """Raise UnitError, or warn, if the point in a value may be a thousands separator.

    25.000 kgf means 25 to some writers and 25000 to others. It is an error if the file uses decimal commas, or if the
    number ends in a zero, because a decimal would not need that zero. Otherwise it is a warning.
    """
    digits, unit = _split_number_and_unit(value)
    if "." not in digits or not units.MAY_BE_THOUSANDS.fullmatch(value.text.removesuffix(unit).strip()):
        return
    if not (unit_allows_thousands(unit) or (value.parent.is_money and unit != "%")):
        return
    ambiguity = f"its point {units.ambiguity_message(digits)}"
    if uses_decimal_commas or digits.endswith("0"):
        raise units.UnitError(f"'{value.text}' is ambiguous: {ambiguity}")
    warn(Problem(path, f"'{value.text}' is read with decimals, but {ambiguity}", value.line))


def _normalise_value(value: _Value) -> str:
    """Return the text of a value with a decimal point. Raise UnitError if a comma in it is ambiguous."""
    digits, unit = _split_number_and_unit(value)
    if value.is_quoted or "," not in digits:
        return value.text
    if value.parent.is_flow_list:
        if not unit and _is_unambiguous_list(digits.split(","), value.parent):
            return value.text
        # A list may mix bare numbers with percentages, and [6,5 m] may be meant as 6 m and 5 m.
        if unit in ("", "%", "‰") or ";" in unit or not value.parent.commas:
            remedy = "Use decimal points, and a comma and a space between entries, like [0.5, 1.5]"
            cause = f"inside [ ], a comma of '{value.text}' may mark decimals or separate two entries"
            raise units.UnitError(f"{cause}. {remedy}")
    elif len(value.scalars) == 1 and (unit or digits.count(",") > 1):
        return value.text  # it may be a name, so the validator of its key decides
    return units.normalise_digits(digits, value.text) + value.text.removeprefix(digits)


def _is_unambiguous_list(entries: list[str], parent: _Collection) -> bool:
    """Tell whether numbers that are separated by commas with no spaces can only be the entries of a list."""
    if any(re.match(r"[-+]?0\d", entry) for entry in entries):  # like [1,05]
        return False
    if parent.key in _INTEGER_LIST_KEYS:
        return True
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3},\d+|,\d{3}\.\d+)", ",".join(entries)):  # like [1.200,5]
        return False
    if all("." in first + second for first, second in pairwise(entries)):  # like [0.5,1,1.5]
        return True
    if parent.commas:  # some commas have a space after them, and others do not
        return False
    if any("." in entry for entry in entries):
        return True
    # Whole numbers are a list only if there are three or more, and they increase, like [1,2,5].
    return len(entries) > 2 and all(0 < first < second for first, second in pairwise(map(float, entries)))
