"""The report's words in its reader's language. The English text is the key to its translation."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, get_args

import xarray as xr

from quakesweep.config.study import Language


@dataclass(frozen=True)
class Words:
    language: Language = "en"

    def __call__(self, text: str, /, **values: object) -> str:
        """Users' names and numbers go in as `values`, and are never translated."""
        translated = translations(self.language).get(text, text)
        return translated.format(**values) if values else translated


ENGLISH = Words()


def words_for(results: xr.DataTree, language: Any = None) -> Words:
    """By default, in the language that the study asks for."""
    language = language or results.attrs["language"]  # it names a folder, and a store may come from anyone
    if language not in get_args(Language):
        raise ValueError(f"language must be one of {', '.join(get_args(Language))}, not {language!r}")
    return Words(language)


@cache
def translations(language: Language) -> dict[str, str]:
    folder = files("quakesweep.report") / language
    tables = (tomllib.loads(each.read_text("utf-8")) for each in folder.iterdir()) if folder.is_dir() else ()
    return {text: translated for table in tables for text, translated in table.items()}
