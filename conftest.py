"""Runs each docstring's examples in an empty folder, and forgets the extensions that they register."""

import warnings

import pytest

from quakesweep import InputWarning, registry


@pytest.fixture(autouse=True)
def _isolated_doctest(request):
    if isinstance(request.node, pytest.DoctestItem):
        patch = request.getfixturevalue("monkeypatch")
        patch.chdir(request.getfixturevalue("tmp_path"))
        patch.setattr(registry, "registered", {})
        warnings.simplefilter("ignore", InputWarning)
