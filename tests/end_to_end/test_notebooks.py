"""The manual's notebooks run, and the outputs that they show are fit to publish."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from support import ROOT

pytestmark = pytest.mark.parametrize("path", sorted(ROOT.glob("docs/tutorials/*.ipynb")), ids=lambda path: path.stem)

NUMBER = re.compile(r"\d+(?:\.\d+)?")


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def figure_count(notebook):
    return sum("image/png" in output.get("data", ()) for output in outputs(notebook))


def printed(notebook, stream):
    return "".join(output.text for output in outputs(notebook) if output.get("name") == stream)


@pytest.mark.slow
def test_a_notebook_runs_and_gives_the_outputs_that_it_shows(path, tmp_path):
    saved, notebook = (nbformat.read(path, as_version=4) for _ in range(2))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert not re.search(r"(Input|Result)Warning", printed(notebook, "stderr"))
    assert figure_count(notebook) == figure_count(saved) > 0
    found, shown = ([float(text) for text in NUMBER.findall(printed(each, "stdout"))] for each in (notebook, saved))
    assert found == pytest.approx(shown, rel=0.05), "renew the outputs, as CONTRIBUTING.md describes"


def test_a_saved_notebook_is_small_and_shows_no_warning_or_local_path(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert path.stat().st_size < 300_000
    assert printed(notebook, "stderr") == ""
    assert not re.search(r"(^|\s)/\w+/", printed(notebook, "stdout"))
