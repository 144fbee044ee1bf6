"""Where a suite's motions come from: a built-in set, a manifest, a folder, a pattern, or single files."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.io import archives
from quakesweep.io.document import suggest
from quakesweep.io.paths import find_file
from quakesweep.io.patterns import is_a_pattern, matching_files
from quakesweep.motions import component_names, p695
from quakesweep.motions.export import MANIFEST, is_exported
from quakesweep.motions.files import RecordFile
from quakesweep.motions.formats.archive import is_bookkeeping
from quakesweep.motions.formats.miniseed import is_station_xml
from quakesweep.motions.manifest import DescribedFile, read_manifest
from quakesweep.motions.motion import Motion
from quakesweep.motions.parts import Loaded, joined
from quakesweep.motions.peer_search import peer_factors
from quakesweep.motions.selections import Selections
from quakesweep.motions.start_times import grouped_by_start_time


def listed_in(suite: str, folder: Path, records: Path | None) -> list[Loaded]:
    """The files of a manifest, a folder, a zip archive or a pattern. A manifest's are in `records`, or beside it."""
    path = find_file(folder, suite)
    is_a_packed_table = (
        archives.is_inside(path) and path.suffix.lower() in (".csv", ".xlsx") and not is_a_pattern(suite)
    )
    if is_a_packed_table or (path.is_file() and not archives.is_archive(path)):
        return _of_manifest(path, records or path.parent)
    if records:
        raise FieldError("it says where a manifest's files are, and 'suite' is no manifest. Remove it", "folder")
    with FieldError.under("suite"):
        if path.is_dir():
            files = sorted(each for each in path.iterdir() if each.is_file() and not each.name.startswith("."))
            files = [each for each in files if not is_station_xml(each)]  # it describes the miniSEED files beside it
            # A download from PEER also has velocities, displacements and a table of the search.
            at2 = [each for each in files if each.suffix.upper() == ".AT2"]
            files = at2 or [path / name for name in Selections().files_in(path)] or files
            if files and (path / MANIFEST).is_file() and all(map(is_exported, files)):
                return _of_manifest(path / MANIFEST, path)
            if not files:
                raise FieldError(f"the folder {path} holds no files. Check the path")
            return _each([RecordFile(path=f"{suite.rstrip('/')}/{each.name}") for each in files], folder)
        if not is_a_pattern(suite) and not _exists(path):
            raise FieldError(f"'{suite}' is no file, folder, pattern or built-in set. {suggest(suite, p695.SETS)}")
        return named_by(RecordFile(path=suite), folder)


def named_by(file: RecordFile, folder: Path) -> list[Loaded]:
    """One file, or all that its pattern matches."""
    if not is_a_pattern(file.path) or _exists(find_file(folder, file.path)):
        return _loaded(file, folder, Selections())
    paths = [each for each in matching_files(file.path, folder) if not is_bookkeeping(Path(each).name)]
    if not paths:
        raise FieldError(
            f"no file matches {folder / file.path}. Paths are relative to the file that names them", "path"
        )
    return _each([file.model_copy(update={"path": each}) for each in paths], folder)


def _each(files: Sequence[RecordFile], folder: Path) -> list[Loaded]:
    return _all([(file, folder / file.path, None) for file in files], folder)


def _of_manifest(path: Path, folder: Path) -> list[Loaded]:
    rows = read_manifest(path)
    if len(rows) > 1 and not any(_exists(find_file(folder, file.path)) for file in rows.values()):
        message = f"none of its files is in {folder}. Put them there, or say where they are with 'folder' in 'motions'"
        raise InputError(Problem(path, message))
    return _all([(file, path, line) for line, file in rows.items()], folder)


def _all(entries: Sequence[tuple[RecordFile, Path, int | None]], folder: Path) -> list[Loaded]:
    """Each entry comes with the place to which its mistakes belong, so that all are reported at once."""
    loaded, problems, selections = [], [], Selections()
    for file, path, line in entries:
        try:
            loaded += _loaded(file, folder, selections)
        except FieldError as field_error:
            problems.append(Problem(path, str(field_error), line))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return loaded


def _exists(path: Path) -> bool:
    """Whether a path is a file's, or leads into a zip archive, which resolves its own patterns."""
    return path.is_file() or archives.is_inside(path)


def _loaded(file: RecordFile, folder: Path, selections: Selections) -> list[Loaded]:
    """Load a file, or each record in a zip archive."""
    loaded = []
    for entry in file.unpacked(folder):
        path = find_file(folder, entry.path)
        completed = selections.completed(entry, path)
        loaded.append(Loaded(completed, path, completed.load(folder)))
    return loaded


def motions_of(files: Sequence[Loaded], apply_scale_factors: bool | None = None) -> list[Motion]:
    """Scale the files by their factors, group them into recordings, and join the parts of split ones."""
    factors = peer_factors(files, apply_scale_factors)
    files = [_scaled(each, each.file.factor or factors.get(each, 1.0)) for each in files]
    files = component_names.grouped_by_suffix(list(map(component_names.with_verticals_by_name, files)))
    files = component_names.grouped_by_label(component_names.grouped_by_peer_name(_grouped_by_description(files)))
    files = grouped_by_start_time(files)
    motions = joined(files)
    component_names.warn_of_possible_verticals(files)
    component_names.warn_of_possible_pairs(files, motions)
    return motions


def _scaled(file: Loaded, factor: float) -> Loaded:
    return file if factor == 1 else replace(file, motions=[each.scaled(factor) for each in file.motions])


def _grouped_by_description(files: Sequence[Loaded]) -> list[Loaded]:
    """Make one recording of a manifest's rows with the same earthquake and station, where their files name none."""
    groups = {
        each: each.file.group
        for each in filter(component_names.lacks_a_recording, files)
        if isinstance(each.file, DescribedFile) and each.file.group
    }
    sizes = Counter(groups.values())
    return component_names.with_recordings(files, {each: group for each, group in groups.items() if sizes[group] > 1})
