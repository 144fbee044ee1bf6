"""Detection of headers that say that their record is synthetic or spectrally matched."""

import re

_NOT_NEGATED = r"(?<!\bnot )(?<!\bnon[- ])(?<!\bun-)(?<!\bno )(?<!\bbe )"
_SYNTHETIC = r"synthetic|sint[eé]tic[oa]"
_MATCHED = r"matched|ajustad[oa] (?:al espectro|espectralmente)"


def mentions_synthetic(header: str) -> bool:
    return _mentions(_SYNTHETIC, header)


def mentions_matched(header: str) -> bool:
    return _mentions(_MATCHED, header)


def _mentions(words: str, header: str) -> bool:
    """Return whether the header matches the pattern `words`, with no negation such as 'not' or 'non-' before it."""
    text = re.sub(r"(?i)\bspectrally ", "", header.replace("_", " "))
    return bool(re.search(rf"{_NOT_NEGATED}\b(?:{words})\b", text, re.IGNORECASE))
