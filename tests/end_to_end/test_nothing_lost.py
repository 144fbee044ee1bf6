"""Kills, crashes, full disks and changed studies."""

import errno
import os
import random
import sys
import time
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest
import xarray as xr

import quakesweep
from mishaps import Allergic, Cursed
from quakesweep.api.status import full_status
from quakesweep.execution.dask import executor
from quakesweep.report.terminal.status import status_lines
from quakesweep.statistics.variables import flag_names
from quakesweep.store.folder import OutputFolder
from quakesweep.store.journal import decode
from quakesweep.study.series import RunSeries
from quakesweep.workflows import run as running
from quick import no_figures
from support import write_study

pytestmark = pytest.mark.slow

NO_AUDIT = "solver:", "audit: false\nsolver:"
# Short slices, so that a kill finds runs at every stage. With a pause for each, so that the study outlasts the kills.
VICTIM = """
import sys, time, quakesweep
from quakesweep.execution import coordinator
coordinator.TASK_SECONDS = 0.01
quakesweep.run(*sys.argv[1:3], workers=2, progress=lambda done, expected: time.sleep(float(sys.argv[3])))
"""


def lines(out):
    """The whole ones, after the header."""
    with suppress(FileNotFoundError):
        return (out / "journal.log").read_bytes().split(b"\n")[1:-1]
    return []


def runs_of(journal):
    return [(entry["key"], entry["scale"]) for entry in map(decode, journal)]


def wait_for(condition, process=None):
    give_up = time.monotonic() + 300
    while not condition():
        assert not process or process.poll() is None
        assert time.monotonic() < give_up
        time.sleep(0.002)


def serially(study, out):
    with no_figures():
        return quakesweep.run(study, out, scheduler="serial")


def assert_same_store(first, second):
    xr.testing.assert_identical(*(xr.open_datatree(each / "results.zarr") for each in (first, second)))


def test_two_dozen_kills_lose_and_repeat_nothing(tmp_path):
    study, out, chance = write_study(tmp_path, NO_AUDIT, records=60), tmp_path / "out", random.Random(2010)
    serially(study, tmp_path / "whole")
    saved, kills = [], 0
    for life in range(5):
        last = life == 4
        with psutil.Popen([sys.executable, "-c", VICTIM, study, out, "0" if last else "0.05"]) as victim:
            family = set()
            for _ in range(0 if last else 5):
                count = len(lines(out))
                wait_for(lambda: len(lines(out)) > count, victim)  # noqa: B023
                time.sleep(chance.uniform(0, 0.1))
                assert quakesweep.status(out).state == "running"
                alive = [each for each in victim.children(recursive=True) if is_a_worker_or_solver(each)]
                family.update(alive)
                with suppress(psutil.NoSuchProcess):
                    chance.choice(alive).kill()
                kills += 1
            wait_for((out / ".quakesweep-new" / "runs").exists if last else lambda: True, victim)
            time.sleep(chance.uniform(0, 0.05))
            family.update(victim.children(recursive=True))
            victim.kill()
        kills += 1
        assert quakesweep.status(out).state == "interrupted"
        assert lines(out)[: len(saved)] == saved
        saved = lines(out)
        wait_for(lambda: not any(map(lives, family)))  # noqa: B023
    serially(study, out)
    assert kills == 25
    assert lines(out) == saved
    assert len(set(runs_of(saved))) == len(saved)
    assert set(saved) >= set(lines(tmp_path / "whole"))
    assert_same_store(out, tmp_path / "whole")


def lives(process):
    with suppress(psutil.Error):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def is_a_worker_or_solver(process):
    with suppress(psutil.Error):
        return any(word in " ".join(process.cmdline()) for word in ("spawn_main", "execution.solver"))
    return False


def test_a_bad_run_is_tried_twice_and_recorded_and_the_study_goes_on(tmp_path, monkeypatch):
    stripes = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.2 g]}"
    alone = "  as-built: []\n", ""
    study = write_study(tmp_path, NO_AUDIT, stripes, alone, ("4 s}", "4 s, time_limit: 3 s, memory_limit: 2 GB}"))
    loaded, mishaps = running.load(study, None), [("fault", 9), ("hang", 9), ("greed", 9), ("kill", 1)]
    cursed = [
        Cursed(each.name, each.components, mishap, tmp_path / mishap, times)
        for each, (mishap, times) in zip(loaded.records, mishaps, strict=False)
    ]
    monkeypatch.setattr(running, "load", lambda *_: replace(loaded, records=(*cursed, *loaded.records[4:])))
    monkeypatch.setattr(executor, "KILL_DELAYS", (9.0, 0.0))
    results = quakesweep.run(study, tmp_path / "out", workers=2)
    outcomes, reasons = flag_names(results["runs"].outcome).ravel(), results["failures"].reason.values.ravel()
    assert outcomes.tolist() == ["crashed", "timed_out", "crashed", "completed", "completed", "completed"]
    assert [(tmp_path / mishap).read_text() for mishap, _ in mishaps] == ["xx"] * 4
    assert all(words in reasons[0] for words in ("Segmentation fault", "last words", "mishaps.py"))
    assert all(words in reasons[1] for words in ("hung", "mishaps.py"))
    assert "MemoryError" in reasons[2]
    shown = "\n".join(status_lines(full_status(tmp_path / "out")))
    assert all(words in shown for words in ("finished", "6 of 6 runs", "2 crashed", "1 timed out", "3 completed"))


def test_a_sick_worker_fails_no_run(tmp_path, monkeypatch):
    study = write_study(tmp_path, NO_AUDIT)
    loaded = running.load(study, None)
    cursed = tuple(Allergic(each.name, each.components, tmp_path / "sick") for each in loaded.records)
    serially(study, tmp_path / "whole")
    monkeypatch.setattr(running, "load", lambda *_: replace(loaded, records=cursed))
    quakesweep.run(study, tmp_path / "out", workers=2)
    assert (tmp_path / "sick").is_symlink()
    assert_same_store(tmp_path / "out", tmp_path / "whole")


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
def test_a_full_scratch_folder_stops_the_study_and_is_named(tmp_path, monkeypatch):
    study = write_study(tmp_path, NO_AUDIT, records=1)
    loaded = running.load(study, None)
    cursed = Cursed(loaded.records[0].name, loaded.records[0].components, "full", tmp_path / "tally")
    monkeypatch.setattr(running, "load", lambda *_: replace(loaded, records=(cursed,)))
    with pytest.raises(RuntimeError, match=r"is full\. Make room, or set TMPDIR"):
        quakesweep.run(study, tmp_path / "out", workers=1)
    assert not lines(tmp_path / "out")


def test_what_users_keep_beside_the_results_stays(tmp_path):
    study, out = write_study(tmp_path, NO_AUDIT, records=1), tmp_path / "out"
    serially(study, out)
    (out / "results.old").mkdir()
    kept = [out / "results.old" / "mine.txt", out / "figures" / "analysis-mine.png"]
    for path in kept:
        path.write_text("mine")
    serially(study, out)
    assert [path.read_text() for path in kept] == ["mine"] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
def test_a_full_disk_keeps_what_was_saved(tmp_path):
    import resource

    study, out = write_study(tmp_path, NO_AUDIT), tmp_path / "out"
    serially(study, tmp_path / "whole")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, usual[1]))
    try:
        with pytest.raises(OSError, match="runs saved so far are kept"):
            serially(study, out)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    saved = lines(out)
    assert (len(saved) > 10, quakesweep.status(out).state) == (True, "failed")
    serially(study, out)
    assert lines(out)[: len(saved)] == saved
    assert sorted(lines(out)) == sorted(lines(tmp_path / "whole"))
    assert_same_store(out, tmp_path / "whole")


def test_a_store_that_cannot_be_replaced_stays_readable(tmp_path, monkeypatch):
    study, folder = write_study(tmp_path, NO_AUDIT, records=2), OutputFolder(tmp_path / "out")
    expected = serially(study, folder.path)["runs"].dataset

    def fill_the_disk(tree, path, **_):
        (path / "runs").mkdir(parents=True)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(xr.DataTree, "to_zarr", fill_the_disk)
    folder.results.rename(folder.path / ".quakesweep-old")  # as a kill between the two renames leaves it
    xr.testing.assert_equal(folder.read()["runs"].dataset, expected)
    with pytest.raises(OSError, match="Make room"):
        serially(study, folder.path)
    xr.testing.assert_equal(xr.open_datatree(folder.results)["runs"].dataset, expected)
    assert not (folder.path / ".quakesweep-new").exists()


@pytest.mark.parametrize(
    ("change", "records", "reused"),
    [
        (
            (
                "  braced:",
                "  light:\n    - braces: {storeys: [1], law: {kind: elastic, stiffness: 9000 kN/m}}\n  braced:",
            ),
            3,
            1,
        ),
        (("solver:", "solver:"), 4, 1),
        (("  damage:", "  first: {peak_drift: 0.004}\n  damage:"), 3, 0.85),
        (("tolerance: 0.02", "tolerance: 0.005"), 3, 0.95),
        (("ratio: 0.05", "ratio: 0.04"), 3, 0),
        (("0.005 s", "0.0025 s"), 3, 0),
    ],
)
@pytest.mark.filterwarnings("ignore:.*cannot fail")
def test_a_changed_study_computes_only_what_is_new(tmp_path, change, records, reused):
    serially(write_study(tmp_path, NO_AUDIT, records=3), tmp_path / "out")
    before = set(lines(tmp_path / "out"))
    study = write_study(tmp_path, NO_AUDIT, change, records=records)
    serially(study, tmp_path / "fresh")
    needed, solve, solved = set(lines(tmp_path / "fresh")), RunSeries.run, []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RunSeries, "run", lambda *given: solved.append(given) or solve(*given))
        serially(study, tmp_path / "out")
    assert len(solved) == len(needed - before) > 0
    assert len(needed & before) >= reused * len(before) if reused else not needed & before
    assert_same_store(tmp_path / "out", tmp_path / "fresh")


def test_a_changed_record_or_engine_reuses_nothing(tmp_path, monkeypatch):
    study, out = write_study(tmp_path, NO_AUDIT, records=2), tmp_path / "out"
    serially(study, out)
    with (tmp_path / "motion 0.txt").open("a") as record:
        record.write("0.001\n")
    before, runs = len(lines(out)), serially(study, out)["runs"]
    assert len(lines(out)) == before + runs.intensity.sel(record="motion 0").count()
    monkeypatch.setattr("quakesweep.engines.native.engine.NUMERICS_VERSION", 99)
    with pytest.warns(
        quakesweep.InputWarning, match=f"{len(lines(out))} of its {len(lines(out))} runs must be repeated"
    ):
        before, runs = len(lines(out)), serially(study, out)["runs"]
    assert len(lines(out)) == before + runs.intensity.count()
    with pytest.raises(RuntimeError, match="a worker cannot be used: its engine is 'native"):
        quakesweep.run(study, tmp_path / "other", workers=1)


@pytest.mark.filterwarnings("ignore:.*cannot fail")
def test_a_band_that_moves_with_the_variants_says_what_that_costs(tmp_path):
    changes = NO_AUDIT, ("{kind: pga}", "{kind: average_sa}")
    serially(write_study(tmp_path, *changes, records=1), tmp_path / "out")
    with pytest.warns(quakesweep.InputWarning, match="To keep them, give it 'periods'"):
        serially(write_study(tmp_path, *changes, ("80000 kN/m", "200000 kN/m"), records=1), tmp_path / "out")
