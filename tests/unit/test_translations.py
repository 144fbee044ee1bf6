"""Every message of the report has its Spanish. After changing one, run `make translations`."""

import ast
import re
import subprocess
import sys
import tarfile
from pathlib import Path
from string import Formatter

import jinja2
import pytest
from babel.messages.pofile import read_po

import quakesweep
from quakesweep import report
from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.language import _, in_language
from quakesweep.report.page import write_page
from quakesweep.store.folder import OutputFolder
from support import ROOT

FOLDER = Path(report.__file__).parent
DEVICES = "anchor", "brace", "damper", "isolator", "spring"
TERMS = *DEMANDS, *(f"{device}_{how}" for device in DEVICES for how in ("deformation", "cumulative_ductility"))


def read(path):
    with path.open("rb") as source:
        return read_po(source, abort_invalid=True)


@pytest.fixture(scope="module")
def catalogue():
    return read(FOLDER / "locale/es/LC_MESSAGES/quakesweep.po")


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    """The messages that `make translations` finds."""
    template = tmp_path_factory.mktemp("messages") / "quakesweep.pot"
    command = sys.executable, "-m", "babel.messages.frontend", "extract", "--mapping-file", ROOT / "pyproject.toml"
    subprocess.run([*command, "--output-file", template, FOLDER], check=True)
    return {message.id for message in read(template) if message.id}


def written():
    """The file and the message of each call to `_`. The message is None where it is not a literal."""
    for path in FOLDER.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and ast.unparse(call.func) == "_":
                yield path.name, call.args[0].value if isinstance(call.args[0], ast.Constant) else None
    for path in FOLDER.rglob("*.jinja"):
        for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", "") == "_":
                yield path.name, getattr(call.args[0], "value", None)


def placeholders(text):
    return {(name, style) for _text, name, style, _conversion in Formatter().parse(text) if name is not None}


def test_babel_finds_every_message_and_every_stored_term(extracted):
    """It can miss a call in an f-string, or one that is nested in another's arguments."""
    assert extracted == {text for _file, text in written() if text} | {name.replace("_", " ") for name in TERMS}


def test_only_the_stored_terms_are_not_literals():
    assert [name for name, text in written() if text is None] == ["definitions.py"]


def test_every_message_is_translated_and_none_is_obsolete_or_fuzzy(catalogue, extracted):
    assert {message.id for message in catalogue if message.id} == extracted
    assert [message.id for message in catalogue if message.fuzzy or not message.string] == []
    assert not catalogue.obsolete


def test_translations_keep_their_placeholders_and_are_the_ones_used(catalogue, extracted):
    with in_language("es"):
        for text in extracted:
            assert placeholders(catalogue[text].string) == placeholders(text), text
            assert _(text) == catalogue[text].string


def test_values_and_unknown_messages_are_left_as_they_are():
    with in_language("es"):
        assert _("{count} of {total}", count="{total}", total="variant") == "{total} de variant"
        assert [_(text) for text in ("", "a user's {name}")] == ["", "a user's {name}"]


def test_a_language_holds_only_in_its_block_even_after_an_error():
    with in_language("es"):
        with pytest.raises(KeyError), in_language("en"):
            raise KeyError
        assert _("variant") == "variante"
    assert _("variant") == "variant"


def test_english_loads_no_catalogue():
    """Pint imports Babel's core wherever it is installed, but not the part that reads catalogues."""
    code = "import sys; from quakesweep.report.language import _; _('mode'); sys.exit('babel.messages' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("study", ["sampled", "search", "stripes"])
def test_a_spanish_page_has_no_english_left(study, tmp_path):
    with tarfile.open(ROOT / f"tests/released/format-2/{study}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    results = quakesweep.read(tmp_path)
    results.attrs |= {"warnings": [], "study_file": "", "building_file": ""}  # These are shown as they were stored.
    for group in results.subtree:
        group.attrs["notes"] = []  # So are the analyses' notes.
    with in_language("es"):
        write_page(results, OutputFolder(tmp_path), {})
    page = (tmp_path / "report.html").read_text("utf-8")
    assert '<html lang="es">' in page
    assert re.findall(r".{,40}\b(?:the|of|and|is|for)\b.{,40}", page.partition("<body>")[2]) == []
