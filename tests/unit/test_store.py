import json
import os
import socket
import time
import uuid
import zlib

import filelock
import numpy as np
import pytest
import xarray as xr

from quakesweep.errors import InputError, InputWarning
from quakesweep.report.terminal.status import status_lines
from quakesweep.store import lock
from quakesweep.store.folder import OutputFolder
from quakesweep.store.journal import Journal, encode
from quakesweep.store.status import Status, read_status, write_status


def test_a_journal_cut_anywhere_keeps_its_whole_entries_and_takes_more(tmp_path):
    path = tmp_path / "journal"
    Journal(path).append(map(encode, [{"run": 0.1}]))
    saved = path.stat().st_size
    Journal(path).append(map(encode, [{"run": 0.2}]))
    content = path.read_bytes()
    for size in range(saved, len(content) - 1):
        path.write_bytes(content[:size])
        Journal(path).append(map(encode, [{"run": 0.3}]))
        assert list(Journal(path)) == [{"run": 0.1}, {"run": 0.3}]


def test_a_changed_digit_is_caught(tmp_path):
    path = tmp_path / "journal"
    Journal(path).append(map(encode, [{"run": 0.125}, {"run": 0.5}]))
    path.write_bytes(path.read_bytes().replace(b"0.125", b"0.725"))
    with pytest.warns(InputWarning, match="1 damaged"):
        assert list(Journal(path)) == [{"run": 0.5}]


def test_a_newer_journal_is_refused(tmp_path):
    header = json.dumps({"format": "quakesweep-journal", "format_version": 99}).encode()
    (tmp_path / "journal").write_bytes(b"%08x %b\n" % (zlib.crc32(header), header))
    with pytest.raises(InputError, match="Upgrade"):
        Journal(tmp_path / "journal")


def test_a_second_writer_is_refused(tmp_path):
    with OutputFolder(tmp_path).lock(), pytest.raises(InputError, match="another study"), OutputFolder(tmp_path).lock():
        pass


@pytest.fixture
def without_locks(monkeypatch):
    """As on a file system whose locks hold only within a node."""
    monkeypatch.setattr(filelock, "FileLock", lambda path, **_: filelock.SoftFileLock(f"{path}{uuid.uuid4()}"))
    monkeypatch.setattr(lock, "_HEARTBEAT_INTERVAL", 0.02)


def as_another_node(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "another node")


def test_a_writer_on_another_node_is_refused_while_the_first_lives(tmp_path, monkeypatch, without_locks):
    with OutputFolder(tmp_path).lock():
        as_another_node(monkeypatch)
        with pytest.raises(InputError, match="another study"), OutputFolder(tmp_path).lock():
            pass


@pytest.mark.parametrize("silent_for", [59.8, 3600])
def test_the_claim_of_a_dead_job_clears_itself(tmp_path, without_locks, silent_for):
    write_status(tmp_path, Status(host="another node", token="theirs", updated=time.time() - silent_for))
    with OutputFolder(tmp_path).lock():
        assert read_status(tmp_path).pid == os.getpid()
    assert read_status(tmp_path).state == "stopped"


def test_a_writer_that_was_taken_for_dead_writes_no_more(tmp_path):
    with OutputFolder(tmp_path).lock() as first:
        write_status(tmp_path, Status(host="another node", token="theirs", updated=time.time()))
        with pytest.raises(InputError, match="on another node has taken it over"):
            first.require_owner()
    assert read_status(tmp_path).token == "theirs"


def test_the_status_of_a_running_study():
    status = Status("running", "solving", 30, 120, {"completed": 28, "not_converged": 2}, 0.05, 4, 0.97, host="n7")
    assert list(status_lines(status)) == [
        "State:     running on n7: solving",
        "Progress:  30 of about 120 runs (25 %)",
        "Outcomes:  28 completed, 2 not converged",
        "Workers:   4, solving 97 % of the time",
        "Rate:      3.0 runs a minute",
        "Time left: about 30 min",
    ]


@pytest.mark.parametrize("name", ["report.html", "results.zarr", ".quakesweep-new", "status.json", "journal.log"])
def test_someone_elses_files_are_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="another output folder"), OutputFolder(tmp_path).lock():
        pass
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(("value", "stored"), [(np.nan, "NaN"), (np.float64("inf"), "Infinity"), (0.5, 0.5)])
def test_a_replays_metadata_is_json(tmp_path, value, stored):
    histories = xr.Dataset({"drift": ("time", [0.0, np.nan])}, attrs={"difference_from_stored": value})
    store = OutputFolder(tmp_path).write_replay(["a"], histories) / "histories.zarr"
    metadata = json.loads((store / "zarr.json").read_text(), parse_constant=pytest.fail)
    assert metadata["attributes"] == {"difference_from_stored": stored}
