"""A study's output folder, which one process writes at a time."""

import json
import math
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from quakesweep.errors import InputError, Problem
from quakesweep.io.paths import safe_file_name
from quakesweep.store import status
from quakesweep.store.journal import Journal, require_journal
from quakesweep.store.lock import OutputLock, output_lock
from quakesweep.store.retrying import retry
from quakesweep.store.safety import require_safe_store
from quakesweep.store.status import read_raw_status
from quakesweep.store.tables import pack_tables, unpack_tables

FORMAT_VERSION = 2
_FORMAT = "quakesweep-results"
_RECORDS_PER_CHUNK = 64
_STEPS_PER_CHUNK = 2048


@dataclass(frozen=True)
class OutputFolder:
    path: Path

    @property
    def results(self) -> Path:
        return self.path / "results.zarr"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def figures(self) -> Path:
        return self.path / "figures"

    @property
    def _journal(self) -> Path:
        return self.path / "journal.log"

    @property
    def _new_store(self) -> Path:
        return self.path / ".quakesweep-new"

    @property
    def _old_store(self) -> Path:
        return self.path / ".quakesweep-old"

    def require_writable(self) -> None:
        """Refuse a folder in which something that quakesweep did not write could be overwritten."""
        self._require_known_format(self.results)
        if self._journal.exists():
            require_journal(self._journal)
            return
        taken = [self.results, self._new_store, self._old_store, self.report, self.figures, self.path / "replays"]
        for path in taken if read_raw_status(self.path) else [*taken, self.path / status.STATUS_FILE]:
            if path.exists():
                raise InputError(Problem(path, "this would be overwritten. Choose another output folder"))

    @contextmanager
    def lock(self) -> Iterator[OutputLock]:
        """No one else may write here meanwhile."""
        self.require_writable()
        with ExitStack() as stack:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                claim = stack.enter_context(output_lock(self.path))
            except OSError as error:
                message = f"cannot be written ({error.strerror}). Make room, or choose another folder"
                raise InputError(Problem(self.path, message)) from None
            if self._old_store.exists() and not self.results.exists():
                self._old_store.rename(self.results)
            yield claim

    def open_journal(self) -> Journal:
        """For whoever has claimed the folder."""
        return Journal(self._journal)

    def write(self, results: xr.DataTree) -> None:
        """Replace the store. The new one is whole before the old one goes."""
        results.attrs |= {"format": _FORMAT, "format_version": FORMAT_VERSION}
        try:
            for leftover in self._new_store, self._old_store:
                shutil.rmtree(leftover, ignore_errors=True)
            with _ignore_zarr_warning():
                pack_tables(results).to_zarr(
                    self._new_store, mode="w", zarr_format=3, encoding=_shard_encodings(results)
                )
            retry(lambda: self.report.unlink(missing_ok=True))  # its verdict must not outlive its store
            if self.results.exists():
                retry(self.results.rename, self._old_store)
            retry(self._new_store.rename, self.results)
            shutil.rmtree(self._old_store, ignore_errors=True)
        finally:
            shutil.rmtree(self._new_store, ignore_errors=True)

    def read(self) -> xr.DataTree:
        """The store. Its values are read when they are used."""
        store = self.results if self.results.exists() else self._old_store  # a kill came between the two renames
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
        """Asked of the root alone, since the rest of a newer store may not open."""
        with suppress(OSError, ValueError, KeyError, TypeError):  # opening it will say what is wrong
            version = json.loads((store / "zarr.json").read_bytes())["attributes"]["format_version"]
            if version > FORMAT_VERSION:
                message = f"it has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade quakesweep"
                raise InputError(Problem(self.results, message))

    def write_replay(self, names: Sequence[str], histories: xr.Dataset) -> Path:
        """Returns the replay's own folder, which these names identify."""
        folder = self.path / "replays" / "_".join(map(safe_file_name, names))
        encoding = {
            name: single_shard_encoding(each, {"time": _STEPS_PER_CHUNK}) for name, each in histories.data_vars.items()
        }
        histories = histories.assign_attrs({name: _json_safe(value) for name, value in histories.attrs.items()})
        with _ignore_zarr_warning():
            histories.to_zarr(folder / "histories.zarr", mode="w", zarr_format=3, encoding=encoding)
        return folder


def single_shard_encoding(variable: xr.DataArray, sizes: Mapping[str, int]) -> dict[str, object]:
    """The encoding of one shard, in chunks of these sizes. Other dimensions are not split."""
    chunks = [min(sizes.get(str(dimension), size), size) for dimension, size in variable.sizes.items()]
    shards = [-(-size // chunk) * chunk for size, chunk in zip(variable.shape, chunks, strict=True)]
    return variable.encoding | {"chunks": tuple(chunks), "shards": tuple(shards)}


def _shard_encodings(results: xr.DataTree) -> dict[str, dict[str, dict[str, object]]]:
    """One file for each variable, in which a variant's runs can be read without the others'."""
    sizes = {"variant": 1, "record": _RECORDS_PER_CHUNK}
    return {
        group.path: {str(name): single_shard_encoding(variable, sizes) for name, variable in group.data_vars.items()}
        for group in results.subtree
        if group.name == "runs" and group.parent is not None and group.parent.name != "analyses"
    }


def _json_safe(value: object) -> object:
    """JSON has no NaN or infinity, and only Python reads them bare. They are spelt as Zarr spells a fill value."""
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def _ignore_zarr_warning() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Consolidated metadata is currently not part")
        yield
