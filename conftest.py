"""The setting in which the examples of docstrings run."""

import shutil
import warnings
from pathlib import Path

import pytest

from quakesweep import InputWarning, registry

RELEASED = Path(__file__).parent / "tests/released/format-2"


@pytest.fixture(autouse=True)
def _doctest_folder(request):
    """Give each docstring a folder of its own, with the files that it names, and forget the extensions it registers."""
    if not isinstance(request.node, pytest.DoctestItem):
        return
    patch, folder = request.getfixturevalue("monkeypatch"), request.getfixturevalue("tmp_path")
    patch.chdir(folder)
    patch.setattr(registry, "registered", {})
    warnings.simplefilter("ignore", InputWarning)
    if 'The folder "out"' in request.node.dtest.docstring:
        shutil.unpack_archive(RELEASED / "stripes.tar.xz", folder / "out")
    if "search.yaml" in request.node.dtest.docstring:
        for name in "search.yaml", "stick.yaml", "hazard.csv":
            shutil.copy(RELEASED / name, folder)
