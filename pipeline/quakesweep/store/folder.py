"""A study's output folder, which one process writes at a time."""

import json
import math
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import xarray as xr

from quakesweep.errors import InputError, Problem
from quakesweep.io.paths import safe_file_name
from quakesweep.store.journal import Journal, require_journal
from quakesweep.store.lock import OutputLock, output_lock
from quakesweep.store.retrying import retry
from quakesweep.store.safety import require_safe_store
from quakesweep.store.status import STATUS_FILE, read_raw_status
from quakesweep.store.tables import pack_tables, unpack_tables

FORMAT_VERSION = 2
_FORMAT = "quakesweep-results"
_RECORDS_PER_CHUNK = 64
_STEPS_PER_CHUNK = 2048


class OutputFolder:
    """The paths in an output folder, and the operations that read and write its store."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.results = path / "results.zarr"
        self.report = path / "report.html"
        self.figures = path / "figures"
        self._journal = path / "journal.log"
        self._new_store = path / ".quakesweep-new"
        self._old_store = path / ".quakesweep-old"

    def require_writable(self) -> None:
        """Raise InputError if writing here could overwrite something that quakesweep did not write."""
        self._require_known_format(self.results)
        if self._journal.exists():
            require_journal(self._journal)
            return
        taken = [self.results, self._new_store, self._old_store, self.report, self.figures, self.path / "replays"]
        for path in taken if read_raw_status(self.path) else [*taken, self.path / STATUS_FILE]:
            if path.exists():
                raise InputError(Problem(path, "this would be overwritten. Choose another output folder"))

    @contextmanager
    def lock(self) -> Iterator[OutputLock]:
        """Lock the folder against other writers, creating it if needed. Restore a store that was left half replaced."""
        self.require_writable()
        with ExitStack() as stack:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                lock = stack.enter_context(output_lock(self.path))
            except OSError as error:
                message = f"cannot be written ({error.strerror}). Make room, or choose another folder"
                raise InputError(Problem(self.path, message)) from None
            if self._old_store.exists() and not self.results.exists():
                self._old_store.rename(self.results)
            yield lock

    def open_journal(self) -> Journal:
        """Open the journal, creating it if needed. The caller must hold the folder's lock."""
        return Journal(self._journal)

    def write(self, results: xr.DataTree) -> None:
        """Replace the store. The new store is written completely before the old one is removed."""
        results.attrs |= {"format": _FORMAT, "format_version": FORMAT_VERSION}
        try:
            for leftover in self._new_store, self._old_store:
                shutil.rmtree(leftover, ignore_errors=True)
            encoding = _shard_encodings(results)
            with _ignore_zarr_warning():
                pack_tables(results).to_zarr(self._new_store, mode="w", zarr_format=3, encoding=encoding)
            retry(lambda: self.report.unlink(missing_ok=True))  # the old report must not outlive its store
            if self.results.exists():
                retry(self.results.rename, self._old_store)
            retry(self._new_store.rename, self.results)
            shutil.rmtree(self._old_store, ignore_errors=True)
        finally:
            shutil.rmtree(self._new_store, ignore_errors=True)

    def read(self) -> xr.DataTree:
        """Open the store, after checking that it is safe to decode. Values are read from disk when they are used."""
        # Only the old store exists if the writer was killed between its two renames.
        store = self.results if self.results.exists() else self._old_store
        if not store.is_dir():
            raise InputError(Problem(self.path, "it holds no results.zarr. Give the output folder of a finished study"))
        self._require_known_format(store)
        try:
            require_safe_store(store)
            results = xr.open_datatree(store, engine="zarr", zarr_format=3)
        except (OSError, ValueError, KeyError) as error:
            raise InputError(Problem(self.results, f"cannot be read ({error}). Run the study again")) from None
        if results.attrs.get("format") != _FORMAT:
            raise InputError(Problem(self.results, "quakesweep did not write this. Give a study's output folder"))
        return unpack_tables(results)

    def _require_known_format(self, store: Path) -> None:
        """Raise InputError if a newer release wrote the store. Only its root is read, as the rest may not open."""
        with suppress(OSError, ValueError, KeyError, TypeError):  # these are reported when the store is opened
            version = json.loads((store / "zarr.json").read_bytes())["attributes"]["format_version"]
            if version > FORMAT_VERSION:
                message = f"it has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade quakesweep"
                raise InputError(Problem(self.results, message))

    def write_replay(self, names: Sequence[str], histories: xr.Dataset) -> Path:
        """Write a replay's histories in a subfolder of `replays`, named by joining `names`. Return that subfolder."""
        folder = self.path / "replays" / "_".join(map(safe_file_name, names))
        sizes = {"time": _STEPS_PER_CHUNK}
        encoding = {name: single_shard_encoding(variable, sizes) for name, variable in histories.data_vars.items()}
        histories = histories.assign_attrs({name: _json_safe(value) for name, value in histories.attrs.items()})
        with _ignore_zarr_warning():
            histories.to_zarr(folder / "histories.zarr", mode="w", zarr_format=3, encoding=encoding)
        return folder


def single_shard_encoding(variable: xr.DataArray, sizes: Mapping[str, int]) -> dict[str, object]:
    """Return a Zarr encoding that stores a variable in one file (a shard), which is divided into chunks.

    `sizes` gives the length of a chunk along some dimensions. The other dimensions are not divided.
    """
    chunks = [min(sizes.get(str(dimension), size), size) for dimension, size in variable.sizes.items()]
    # Round each size up to a whole number of chunks.
    shards = [-(-size // chunk) * chunk for size, chunk in zip(variable.shape, chunks, strict=True)]
    return variable.encoding | {"chunks": tuple(chunks), "shards": tuple(shards)}


def _shard_encodings(results: xr.DataTree) -> dict[str, dict[str, dict[str, object]]]:
    """Return the encodings of the groups `runs`: one file for each variable.

    One variant's runs can be read from it without reading those of the others.
    """
    sizes = {"variant": 1, "record": _RECORDS_PER_CHUNK}
    return {
        group.path: {str(name): single_shard_encoding(variable, sizes) for name, variable in group.data_vars.items()}
        for group in results.subtree
        if group.name == "runs" and group.parent is not None and group.parent.name != "analyses"
    }


def _json_safe(value: object) -> object:
    """Return NaN and infinity as strings, spelt as in a Zarr fill value. Other values are unchanged.

    JSON has no NaN or infinity, and only Python reads them without quotes.
    """
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def _ignore_zarr_warning() -> Iterator[None]:
    """Hide Zarr's warning that consolidated metadata is not part of its format 3."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Consolidated metadata is currently not part")
        yield
