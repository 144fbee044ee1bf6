"""What a release promises: its studies run, its stores open whole, and its public names stay."""

import inspect
import json
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import quakesweep
from manual import PAGES
from quakesweep.execution.journal_entries import from_entry
from quakesweep.store.folder import FORMAT_VERSION
from quakesweep.store.journal import Journal
from quakesweep.workflows.load import load
from quick import no_figures
from released.stores import STUDIES, contents

HERE = Path(__file__).parent
ARCHIVES = sorted(HERE.glob("format-*/*.tar.xz"))
pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning", "error::quakesweep.AuditWarning")


def unpacked(archive, folder):
    with tarfile.open(archive) as file:
        file.extraction_filter = getattr(tarfile, "data_filter", None)  # Python has it from 3.11.4
        file.extractall(folder)
    return folder


@pytest.fixture(params=ARCHIVES, ids=lambda path: f"{path.parent.name}-{path.name}")
def archive(request):
    return request.param


def test_every_format_has_its_stores():
    assert {path.parent.name for path in ARCHIVES} == {f"format-{each + 1}" for each in range(FORMAT_VERSION)}


@pytest.mark.slow
def test_a_released_store_opens_whole_and_serves_every_command(archive, tmp_path):
    out = unpacked(archive, tmp_path)
    results = quakesweep.read(out)
    assert contents(results).items() >= json.loads((out / "contents.json").read_text()).items()
    plain = xr.open_datatree(out / "results.zarr").load()
    assert plain["fragility"].dataset.equals(results["fragility"].dataset)

    stored = results["runs"]["peak_base_shear"].values
    journaled = [from_entry(entry)[2].demands["peak_base_shear"] for entry in Journal(out / "journal.log")]
    assert np.isin(stored[np.isfinite(stored)], journaled).all()

    with no_figures():
        assert "as-built" in quakesweep.write_report(out).read_text(encoding="utf-8")
    assert quakesweep.export(out, formats=["csv"])
    assert quakesweep.replay(out, run=0)["drift"].notnull().all()  # it warns unless it gives what is stored


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_released_study_is_reproduced_to_round_off_and_its_journal_is_reused(name, tmp_path):
    """Format 2 has the present numerics. The study is run from nothing, and again on the released journal."""
    old, study = unpacked(HERE / f"format-2/{name}.tar.xz", tmp_path / "old"), HERE / f"format-2/{name}.yaml"
    stored, journal = quakesweep.read(old), (old / "journal.log").read_bytes()
    with no_figures():
        fresh = STUDIES[name](study, tmp_path / "new", scheduler="serial")
        STUDIES[name](study, old, scheduler="serial")
    saved, added = (
        [entry["key"] for entry in Journal(path)] for path in (tmp_path / "new/journal.log", old / "journal.log")
    )
    assert (old / "journal.log").read_bytes().startswith(journal)
    # Only OpenSees' runs may be repeated, if its version is not the one that wrote the store.
    assert all(key.startswith("opensees") for key in added[len(journal.splitlines()) - 1 :])
    assert {key for key in saved if key.startswith("native")} == {key for key in added if key.startswith("native")}
    for group in (group for group in stored.subtree if group.name != "audit"):
        for key, expected in group.to_dataset().items():
            if expected.dtype.kind in "fiub":
                size = np.abs(np.nan_to_num(expected.values * 1.0, posinf=0, neginf=0)).max(initial=1e-3)
                np.testing.assert_allclose(fresh[group.path][key], expected, atol=1e-6 * size, err_msg=key)


def test_a_journal_of_older_numerics_is_kept_and_its_runs_are_counted(tmp_path):
    out = unpacked(HERE / "format-1/sampled.tar.xz", tmp_path)
    before, stored = (out / "journal.log").read_bytes(), quakesweep.read(out)["runs"]["peak_drift"].load()
    count = len(before.splitlines()) - 1
    with no_figures(), pytest.warns(quakesweep.InputWarning, match=f"{count} of its {count} runs must be"):
        results = quakesweep.run(HERE / "format-1/sampled.yaml", out, scheduler="serial")
    assert (out / "journal.log").read_bytes().startswith(before)
    np.testing.assert_allclose(results["runs"]["peak_drift"], stored, rtol=1e-9)


def test_the_verdict_on_a_first_store_says_what_it_got_wrong_or_left_out(tmp_path):
    results = quakesweep.read(unpacked(HERE / "format-1/stripes.tar.xz", tmp_path))
    assert "did not check axial forces" in (verdict := quakesweep.verdict(results))
    assert "What governs isolated: isolator deformation capacity" in verdict
    assert "height" not in verdict
    results.attrs["study_file"] = results.study_file.replace("period: 2 s", "period: 2 s, height: 40 cm")
    assert quakesweep.verdict(results).startswith("The results for isolation with a 'height' are wrong")


def test_a_released_study_still_loads(archive):
    assert load(archive.with_name(archive.name.replace(".tar.xz", ".yaml")), None).records


@pytest.mark.parametrize("command", ["read", "write_report", "export", "replay", "run"])
def test_a_newer_store_is_refused_and_left_as_it_is(tmp_path, command):
    out = unpacked(HERE / "format-1/sampled.tar.xz", tmp_path)
    root = out / "results.zarr/zarr.json"
    metadata = json.loads(root.read_text())
    metadata["attributes"]["format_version"] = FORMAT_VERSION + 1
    metadata["consolidated_metadata"] = "of a kind that is not known yet"
    root.write_text(newer := json.dumps(metadata))
    shutil.rmtree(out / "results.zarr/runs")
    arguments = (HERE / "format-1/sampled.yaml", out) if command == "run" else (out,)
    with pytest.raises(quakesweep.InputError, match=rf"format {FORMAT_VERSION + 1}.*Upgrade quakesweep"):
        getattr(quakesweep, command)(*arguments)
    assert root.read_text() == newer


def public():
    for name in quakesweep.__all__:
        if inspect.ismodule(value := getattr(quakesweep, name)):
            yield from ((f"{name}.{each}", getattr(value, each)) for each in value.__all__)
        else:
            yield name, value


def test_the_public_api_is_what_the_manual_lists():
    listed = dict(
        re.findall(r"^\| `quakesweep\.([\w.]+)(?:\((.*?)\))?` \|", PAGES["docs/reference/python.md"], re.MULTILINE)
    )
    assert listed.keys() == dict(public()).keys()
    for name, value in public():
        if inspect.isfunction(value):
            written = re.findall(r"(?:^|, )(\w+)(?==|,|$)", listed[name])
            assert written == list(inspect.signature(value).parameters), name
    pages = "".join(text for page, text in PAGES.items() if page.startswith("docs/reference/api/"))
    documented = set(re.findall(r"^::: quakesweep\.(\S+)", pages, re.MULTILINE))
    assert documented == listed.keys() - {"Building"}  # which is `buildings.Building`
