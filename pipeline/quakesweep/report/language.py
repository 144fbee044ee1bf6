"""Translation of the report with gettext. The English text is the key to its translation in `locale/`.

Write each message as a literal in `_()`, outside any f-string, where `pybabel extract` cannot see it on Python 3.11.
Then run `make translations`, and fill in the new entries of the catalogue.
"""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import get_args

from quakesweep.config.study import Language

active_language = ContextVar("active_language", default="en")


@contextmanager
def in_language(language: str) -> Iterator[None]:
    """Translate messages into this language within the block. Outside any such block, they are in English.

    A message is translated when `_` is called, so generators and properties that give text must be read in the block.
    """
    if language not in get_args(Language):  # It becomes part of a path, and may come from an untrusted store.
        raise ValueError(f"language must be one of {', '.join(get_args(Language))}, not {language!r}")
    token = active_language.set(language)
    try:
        yield
    finally:
        active_language.reset(token)


def _(message: str, /, **values: object) -> str:
    """Translate a message and fill in its placeholders. The values, such as users' names, are never translated."""
    # For an empty message, gettext would return the catalogue's header.
    translated = message and _translations(active_language.get()).gettext(message)
    return translated.format(**values) if values else translated


def N_(message: str) -> str:
    """Mark a message for extraction, and return it unchanged. It is translated later, by `_`."""
    return message


@cache
def _translations(language: str) -> gettext.NullTranslations:
    """Compile a language's catalogue in memory, so that there is no binary file to keep up to date."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    with files("quakesweep.report").joinpath(f"locale/{language}/LC_MESSAGES/quakesweep.po").open("rb") as source:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
