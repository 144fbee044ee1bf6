"""Decimal commas and thousands separators in YAML, where a comma also parts the entries of [...] and {...}."""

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

# Their lists hold whole numbers, so that [1,2] has one reading.
_INTEGER_LIST_KEYS = ("storeys", "bays", "columns", "modes", "floors")
_MAX_DEPTH = 100  # deeper brackets are slow to scan, and no file of ours has them
_START_TOKENS = (
    tokens.BlockMappingStartToken,
    tokens.BlockSequenceStartToken,
    tokens.FlowMappingStartToken,
    tokens.FlowSequenceStartToken,
)
_END_TOKENS = (tokens.BlockEndToken, tokens.FlowMappingEndToken, tokens.FlowSequenceEndToken)


@dataclass
class _Collection:
    is_flow_list: bool
    key: str  # that it stands under
    is_money: bool
    last_key: str = ""
    commas: int = 0  # but for those between digits


@dataclass
class _Value:
    """As a person sees it: YAML's scalars, joined again where only a comma stands between digits."""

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
    """The text as YAML must be given it, on the same lines. What has two readings is refused."""
    if not re.search(r"\d,\d|(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)", text):
        return text
    try:
        values = [value for value in list(_scan_values(text)) if DIGITS.match(value.text)]
    except (YAMLError, ValueError):
        return text  # loading it will say what is wrong
    problems, pieces, done = [], [], 0
    uses_decimal_commas = any(map(_has_decimal_comma, values))
    for value in values:
        try:
            _check_decimal_point(value, uses_decimal_commas, path)
            if (plain := _normalise_value(value)) != value.text:
                pieces += [text[done : value.start], plain]
                done = value.end
        except units.UnitError as error:
            problems.append(Problem(path, str(error), value.line))
    if problems:
        raise InputError(*problems)
    return "".join(pieces) + text[done:]


def _scan_values(text: str) -> Iterator[_Value]:
    """A value is whole only once the scan has ended."""
    nest, last, is_a_key = [_Collection(False, "", False)], None, False
    for token in YAML().scan(text):
        if len(nest) > _MAX_DEPTH:
            return
        within = nest[-1]
        if isinstance(token, _START_TOKENS):
            key = within.last_key or within.key
            is_money = within.is_money or (key == "costs" and len(nest) == 2)
            nest.append(_Collection(isinstance(token, tokens.FlowSequenceStartToken), key, is_money))
        elif isinstance(token, _END_TOKENS) and len(nest) > 1:
            nest.pop()
        elif isinstance(token, tokens.FlowEntryToken):
            within.commas += 1
        elif isinstance(token, tokens.ScalarToken) and is_a_key:
            within.last_key = token.value
        elif isinstance(token, tokens.ScalarToken):
            start, end = token.start_mark.index, token.end_mark.index
            if last and text[last.end : start] == "," and _continues_number(last, text[start : start + 1]):
                last.scalars.append(token.value)
                last.end = end
                within.commas -= 1
            else:
                yield (last := _Value([token.value], start, end, token.start_mark.line + 1, not token.plain, within))
        is_a_key = isinstance(token, tokens.KeyToken)


def _continues_number(value: _Value, following: str) -> bool:
    return not value.is_quoted and bool(DIGITS.fullmatch(f"{value.scalars[-1]},{following}")) and following.isdecimal()


def _split_number_and_unit(value: _Value) -> tuple[str, str]:
    """The digits with their marks, and the unit."""
    rest = DIGITS.sub("", value.text, count=1)
    return value.text.removesuffix(rest), re.sub(r"^[eE][-+]?\d+", "", rest).strip()


def _has_decimal_comma(value: _Value) -> bool:
    digits, unit = _split_number_and_unit(value)
    may_be_a_list = value.parent.is_flow_list and not unit
    return not may_be_a_list and has_decimal_comma(digits)


def _check_decimal_point(value: _Value, uses_decimal_commas: bool, path: Path) -> None:
    """25.000 kgf is 25 to some and 25000 to others. Only a writer of thousands needs its last zero."""
    digits, unit = _split_number_and_unit(value)
    if "." not in digits or not units.MAY_BE_THOUSANDS.fullmatch(value.text.removesuffix(unit).strip()):
        return
    if not (unit_allows_thousands(unit) or (value.parent.is_money and unit != "%")):
        return
    doubt = f"its point {units.ambiguity_message(digits)}"
    if uses_decimal_commas or digits.endswith("0"):
        raise units.UnitError(f"'{value.text}' is ambiguous: {doubt}")
    warn(Problem(path, f"'{value.text}' is read with decimals, but {doubt}", value.line))


def _normalise_value(value: _Value) -> str:
    digits, unit = _split_number_and_unit(value)
    if value.is_quoted or "," not in digits:
        return value.text
    if value.parent.is_flow_list:
        if not unit and _is_unambiguous_list(digits.split(","), value.parent):
            return value.text
        # Bare numbers may stand among percentages, and [6,5 m] may be meant as 6 m and 5 m.
        if unit in ("", "%", "‰") or ";" in unit or not value.parent.commas:
            raise units.UnitError(
                f"inside [ ], a comma of '{value.text}' may mark decimals or part two entries. "
                "Use decimal points, and a comma and a space between entries, like [0.5, 1.5]"
            )
    elif len(value.scalars) == 1 and (unit or digits.count(",") > 1):
        return value.text  # it may be a name, and its key will know
    return units.normalise_digits(digits, value.text) + value.text.removeprefix(digits)


def _is_unambiguous_list(entries: list[str], within: _Collection) -> bool:
    """Whether numbers with bare commas between them are a list beyond doubt."""
    if any(re.match(r"[-+]?0\d", entry) for entry in entries):
        return False
    if within.key in _INTEGER_LIST_KEYS:
        return True
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3},\d+|,\d{3}\.\d+)", ",".join(entries)):
        return False
    if all("." in first + second for first, second in pairwise(entries)):
        return True
    if within.commas:  # spaced in some places and not in others
        return False
    if any("." in entry for entry in entries):
        return True
    return len(entries) > 2 and all(0 < first < second for first, second in pairwise(map(float, entries)))
