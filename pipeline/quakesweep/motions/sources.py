"""Loading of a suite's motions from a manifest, a folder, a zip archive, a pattern or single files."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.io import archives
from quakesweep.io.document import suggest
from quakesweep.io.globbing import glob_files, is_glob
from quakesweep.io.paths import find_file
from quakesweep.motions import component_names, p695
from quakesweep.motions.accelerogram import RecordInMemory
from quakesweep.motions.export import MANIFEST, is_exported
from quakesweep.motions.formats.archive import is_auxiliary_file
from quakesweep.motions.formats.miniseed import is_station_xml
from quakesweep.motions.manifest import ManifestEntry, read_manifest
from quakesweep.motions.motion import Motion
from quakesweep.motions.peer_search import peer_scale_factors
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.selection_programs import SelectionReader
from quakesweep.motions.split_files import LoadedFile, join_split_files
from quakesweep.motions.start_times import group_by_start_time


def load_suite_files(suite: str, folder: Path, records: Path | None) -> list[LoadedFile]:
    """Load the files of a manifest, a folder, a zip archive or a pattern, whose path is relative to `folder`.

    A manifest's files are in the folder `records`, or else beside the manifest.
    """
    path = find_file(folder, suite)
    is_zipped_table = archives.is_inside_archive(path) and path.suffix.lower() in (".csv", ".xlsx")
    if (is_zipped_table and not is_glob(suite)) or (path.is_file() and not archives.is_archive(path)):
        return _load_manifest(path, records or path.parent)
    if records:
        raise FieldError("it says where a manifest's files are, but 'suite' is not a manifest. Remove it", "folder")
    with FieldError.under("suite"):
        if path.is_dir():
            files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
            files = [file for file in files if not is_station_xml(file)]  # it describes the miniSEED files beside it
            # A download from PEER also has velocities, displacements and a table of the search.
            at2 = [file for file in files if file.suffix.upper() == ".AT2"]
            files = at2 or [path / name for name in SelectionReader().files_in(path)] or files
            if files and (path / MANIFEST).is_file() and all(map(is_exported, files)):
                return _load_manifest(path / MANIFEST, path)
            if not files:
                raise FieldError(f"the folder {path} holds no files. Check the path")
            return _load_files([RecordFile(path=f"{suite.rstrip('/')}/{file.name}") for file in files], folder)
        if not is_glob(suite) and not _exists(path):
            raise FieldError(f"'{suite}' is not a file, folder, pattern or built-in set. {suggest(suite, p695.SETS)}")
        return load_matching_files(RecordFile(path=suite), folder)


def load_matching_files(file: RecordFile, folder: Path) -> list[LoadedFile]:
    """Load one file, or all the files that its pattern matches."""
    if isinstance(file, RecordInMemory):
        return [LoadedFile(file, Path(file.path), file.load(folder))]
    if not is_glob(file.path) or _exists(find_file(folder, file.path)):
        return _load_entry(file, folder, SelectionReader())
    paths = [path for path in glob_files(file.path, folder) if not is_auxiliary_file(Path(path).name)]
    if not paths:
        message = f"no file matches {folder / file.path}. Paths are relative to the file that names them"
        raise FieldError(message, "path")
    return _load_files([file.model_copy(update={"path": path}) for path in paths], folder)


def _load_files(files: Sequence[RecordFile], folder: Path) -> list[LoadedFile]:
    return _load_entries([(file, folder / file.path, None) for file in files], folder)


def _load_manifest(path: Path, folder: Path) -> list[LoadedFile]:
    """Load the files that a manifest lists, whose paths are relative to `folder`."""
    rows = read_manifest(path)
    if len(rows) > 1 and not any(_exists(find_file(folder, file.path)) for file in rows.values()):
        message = f"none of its files is in {folder}. Put them there, or say where they are with 'folder' in 'motions'"
        raise InputError(Problem(path, message))
    return _load_entries([(file, path, line) for line, file in rows.items()], folder)


def _load_entries(entries: Sequence[tuple[RecordFile, Path, int | None]], folder: Path) -> list[LoadedFile]:
    """Load the entries, and raise all their errors together.

    Each entry is a record file, then the path and the line (or None) at which its errors are reported.
    """
    loaded, problems, selections = [], [], SelectionReader()
    for file, path, line in entries:
        try:
            loaded += _load_entry(file, folder, selections)
        except FieldError as error:
            problems.append(Problem(path, str(error), line))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return loaded


def _exists(path: Path) -> bool:
    """Return whether a path is a file, or leads into a zip archive, whose names and patterns are resolved later."""
    return path.is_file() or archives.is_inside_archive(path)


def _load_entry(file: RecordFile, folder: Path, selections: SelectionReader) -> list[LoadedFile]:
    """Load a file, or each record in a zip archive."""
    loaded = []
    for entry in file.expand_archive(folder):
        path = find_file(folder, entry.path)
        completed = selections.fill_metadata(entry, path)
        loaded.append(LoadedFile(completed, path, completed.load(folder)))
    return loaded


def assemble_motions(files: Sequence[LoadedFile], apply_scale_factors: bool | None = None) -> list[Motion]:
    """Scale the files by their factors, group them into recordings, and join the parts of split ones."""
    factors = peer_scale_factors(files, apply_scale_factors)
    files = [_scale_file(file, file.file.factor or factors.get(file, 1.0)) for file in files]
    files = component_names.group_by_suffix(list(map(component_names.mark_vertical_by_name, files)))
    files = component_names.group_by_label(component_names.group_by_peer_name(_group_by_metadata(files)))
    files = group_by_start_time(files)
    motions = join_split_files(files)
    component_names.warn_of_possible_verticals(files)
    component_names.warn_of_possible_pairs(files, motions)
    return motions


def _scale_file(file: LoadedFile, factor: float) -> LoadedFile:
    return file if factor == 1 else replace(file, motions=[motion.scaled(factor) for motion in file.motions])


def _group_by_metadata(files: Sequence[LoadedFile]) -> list[LoadedFile]:
    """Make one recording of a manifest's rows that share a `group`, unless their files already name a recording."""
    groups = {
        each: each.file.group
        for each in filter(component_names.has_no_recording, files)
        if isinstance(each.file, ManifestEntry) and each.file.group
    }
    sizes = Counter(groups.values())
    return component_names.assign_recordings(files, {each: group for each, group in groups.items() if sizes[group] > 1})
