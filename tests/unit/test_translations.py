"""Every text of the report has its Spanish."""

import ast
import tomllib
from pathlib import Path
from string import Formatter

import jinja2
import pytest

from quakesweep import report
from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.language import translations

FOLDER = Path(report.__file__).parent
DEVICES = "anchor", "brace", "damper", "isolator", "spring"
TERMS = *DEMANDS, *(f"{device}_{how}" for device in DEVICES for how in ("deformation", "cumulative_ductility"))


def in_python(source):
    """None for a text that is worked out, which this test could not follow."""
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1] in ("say", "_say"):
            yield call.args[0].value if isinstance(call.args[0], ast.Constant) else None


def in_template(source):
    for call in jinja2.Environment().parse(source).find_all(jinja2.nodes.Call):
        if getattr(call.node, "name", "") == "say":
            yield getattr(call.args[0], "value", None)


def said():
    for pattern, texts in ("*.py", in_python), ("*.jinja", in_template):
        yield from (
            (path.name, text) for path in sorted(FOLDER.rglob(pattern)) for text in texts(path.read_text("utf-8"))
        )
    yield from (("", name.replace("_", " ")) for name in TERMS)


def placeholders(text):
    return {(name, style) for _, name, style, _ in Formatter().parse(text) if name is not None}


def test_texts_are_found_however_they_are_said():
    assert list(in_python("say('a'), view.say('b' 'c', n=1), self._say(table[key])")) == ["a", "bc", None]
    assert list(in_template("{% macro m() %}{{ say('a') if x else say(y) }}{% endmacro %}")) in (
        ["a", None],
        [None, "a"],
    )


def test_only_the_terms_are_worked_out():
    assert [name for name, text in said() if text is None] == ["definitions.py"]


def test_every_text_is_translated_and_no_translation_is_left_over():
    assert {text for _, text in said() if text} == set(translations("es"))


@pytest.mark.parametrize("path", sorted((FOLDER / "es").iterdir()), ids=lambda path: path.name)
def test_translations_keep_their_placeholders_and_agree(path):
    for text, translated in tomllib.loads(path.read_text("utf-8")).items():
        assert placeholders(translated) == placeholders(text), text
        assert translated == translations("es")[text]
