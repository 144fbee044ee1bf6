"""The public functions for record files and suites. The module `quakesweep.records` exports them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, get_args

import numpy as np
import xarray as xr
from pydantic import Field, TypeAdapter, ValidationError

from quakesweep.codes.base import ComponentCombination
from quakesweep.config.from_python import PathLike
from quakesweep.config.study import MotionsFile
from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.document import Document, explain_errors
from quakesweep.io.schema import NotEmpty, Number, ProperFraction, Schema
from quakesweep.motions import formats, measures
from quakesweep.motions.accelerogram import Accelerogram
from quakesweep.motions.formats.base import Channel
from quakesweep.motions.motion import Motion, horizontals
from quakesweep.motions.record_file import RecordFile, acceleration_channels
from quakesweep.motions.sources import assemble_motions, load_matching_files
from quakesweep.motions.spectra import combined_spectrum
from quakesweep.report.figures.record import plot_record
from quakesweep.report.figures.style import DPI
from quakesweep.report.prepared_suite import previous_suite_files, write_prepared_suite
from quakesweep.results.coordinates import strings
from quakesweep.results.suite import DAMPING, PERIODS, components_group, suite_group
from quakesweep.statistics.variables import attrs
from quakesweep.store.writing import writing_to
from quakesweep.study.input_warnings import suite_warnings
from quakesweep.units import GRAVITY


class _Oscillators(Schema):
    periods: Annotated[tuple[Annotated[Number, Field(ge=1e-3, le=100)], ...], NotEmpty]
    damping: ProperFraction


def load(
    file: PathLike, *, units: str | None = None, dt: float | str | None = None, column: int | None = None
) -> list[Accelerogram]:
    """Read the components of ground motion in a record file of any known format.

    Args:
        file: The record file, or a zip archive of them.
        units: The unit of the samples, such as "g" or "cm/s2", if the file does not state it.
        dt: The time step in s, if the file does not state it.
        column: The column to read, from 1, if the file is a table that does not say what its columns hold.

    Returns:
        An `Accelerogram` in m/s2 for each component.

    Raises:
        InputError: If the file cannot be read, or if its unit or time step is not known.

    Examples:
        >>> import numpy as np
        >>> import quakesweep
        >>> np.savetxt("pulse.txt", [0.0, 0.1, -0.2, 0.1, 0.0])
        >>> (record,) = quakesweep.records.load("pulse.txt", units="g", dt=0.01)
        >>> record.name, record.dt, round(float(record.acceleration.min()), 3)
        ('pulse', 0.01, -1.961)
    """
    with _argument_errors(path := Path(file)):
        entry = RecordFile.model_validate({"path": path.name, "units": units, "dt": dt, "column": column})
        motions = assemble_motions(load_matching_files(entry, path.parent))
    return list(map(Accelerogram.from_motion, motions))


def show(
    file: PathLike,
    *,
    units: str | None = None,
    dt: float | str | None = None,
    periods: Sequence[float | str] | None = None,
    damping: float | str = DAMPING,
) -> xr.Dataset:
    """Compute the histories, intensity measures and response spectra of each channel of a record file.

    Args:
        file: A record file in any known format.
        units: The unit of the samples, such as "g" or "cm/s2", if the file does not state it.
        dt: The time step in s, if the file does not state it.
        periods: The periods of the spectra, in s. By default they cover the usual range.
        damping: The damping ratio of the spectra.

    Returns:
        Variables such as `pga`, `sa` and `acceleration`, along the dimension `component`. Accelerations are in g.

    Raises:
        InputError: If the file cannot be read, or if its unit or time step is not known.

    Examples:
        >>> import numpy as np
        >>> import quakesweep
        >>> np.savetxt("sine.txt", 0.3 * np.cos(2 * np.pi * np.arange(400) / 100))
        >>> quakesweep.records.show("sine.txt", units="g", dt=0.01).pga.values.round(3)
        array([0.3])
    """
    path = Path(file)
    name, channels = formats.read(path)
    kept = acceleration_channels(channels)
    with _argument_errors(path):
        step = f"{dt} s" if dt is not None and str(dt)[-1:].isdigit() else dt
        stated = RecordFile.model_validate({"path": path.name, "units": units, "dt": step})
        periods = list(PERIODS if periods is None else periods)
        asked = _Oscillators.model_validate({"periods": periods, "damping": damping})
        if not kept:
            raise FieldError("it holds no ground acceleration. Use the acceleration file")
        motions = [stated.to_motion(each, each.label, path) for each in kept]
    record = components_group(motions, np.array(asked.periods), asked.damping)
    record = record.assign(_header_variables(kept, units) | _histories(motions))
    if drifting := ", ".join(each.channel for each in motions if measures.has_baseline_drift(each)):
        message = f"{drifting}: the baseline is off, so PGV and PGD are not the ground's. Filter it before use"
        warn(Problem(path, message))
    if sum(each.orientation == "horizontal" for each in kept) == 2 == len(level := horizontals(motions)):
        record = _with_combinations(record, level)
    return record.assign_attrs(format=name, left_out=[each.label for each in channels if each.orientation == "other"])


def _header_variables(channels: Sequence[Channel], units: str | None) -> dict[str, xr.DataArray]:
    """Return what the file states about each channel. What it does not state is an empty text."""
    orientations = {"horizontal": "horizontal", "up": "vertical", "down": "vertical"}
    stated = {
        "station": [each.station or "" for each in channels],
        "orientation": [orientations.get(each.orientation, "") for each in channels],
        "processing": [{True: "corrected", False: "uncorrected", None: ""}[each.corrected] for each in channels],
        "file_units": [each.units or units or "" for each in channels],
        "column": [str(each.column or "") for each in channels],
    }
    return {
        name: xr.DataArray(strings(each), dims="component", attrs=attrs(f"{name}, as stated"))
        for name, each in stated.items()
    }


def _histories(motions: Sequence[Motion]) -> dict[str, xr.DataArray]:
    """Return the acceleration, velocity and displacement of each motion. Shorter ones are padded with NaN."""
    longest, found = max(len(each.samples) for each in motions), {}
    for name, unit, histories in (
        ("acceleration", "g", [each.samples / GRAVITY for each in motions]),
        ("velocity", "m/s", map(measures.velocity, motions)),
        ("displacement", "m", map(measures.displacement, motions)),
    ):
        rows = [np.pad(each, (0, longest - len(each)), constant_values=np.nan) for each in histories]
        found[name] = xr.DataArray(rows, dims=("component", "point"), attrs=attrs(f"ground {name}", unit))
    return found


def _with_combinations(record: xr.Dataset, pair: Sequence[Motion]) -> xr.Dataset:
    """Add the combined spectra of two horizontal components, such as RotD50, if they belong together."""
    are_unrelated = len({each.recording for each in pair}) > 1  # as two records of one archive may be
    if are_unrelated or pair[0].step != pair[1].step or not all(each.samples.any() for each in pair):
        return record
    names = [name for name in get_args(ComponentCombination) if name != "component"]
    spectra = np.array([combined_spectrum(pair, record.period.values, record.damping, name) for name in names])
    spectra /= GRAVITY
    record = record.assign(combined_sa=(("combination", "period"), spectra, attrs("spectrum of the pair", "g")))
    return record.assign_coords(combination=strings(names))


@contextmanager
def _argument_errors(path: Path) -> Iterator[None]:
    """Report errors in the arguments as problems with the record file. They have no line."""
    try:
        yield
    except ValidationError as error:
        raise InputError(*(Problem(path, f"{keys[0]}: {message}") for message, keys in explain_errors(error))) from None
    except FieldError as error:
        raise InputError(Problem(path, f"{error.keys[0]}: {error}" if error.keys else str(error))) from None


def plot(
    file: PathLike,
    out: PathLike,
    *,
    units: str | None = None,
    dt: float | str | None = None,
    damping: float | str = DAMPING,
) -> None:
    """Draw the histories and the response spectra of a record file, and save the figure.

    Args:
        file: A record file in any known format.
        out: The figure's file, which must end with .png, .pdf or .svg.
        units: The unit of the samples, such as "g" or "cm/s2", if the file does not state it.
        dt: The time step in s, if the file does not state it.
        damping: The damping ratio of the spectra.

    Raises:
        InputError: As for `show`.

    Examples:
        >>> import numpy as np
        >>> import quakesweep
        >>> np.savetxt("sine.txt", 0.3 * np.cos(2 * np.pi * np.arange(400) / 100))
        >>> quakesweep.records.plot("sine.txt", "sine.png", units="g", dt=0.01)
    """
    if Path(out).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(Problem(Path(out), "this is not the name of an image file. End it with .png, .pdf or .svg"))
    figure = plot_record(show(file, units=units, dt=dt, damping=damping))
    with writing_to(Path(out).parent):
        figure.savefig(out, dpi=DPI)


def prepare(study: PathLike, out: PathLike) -> xr.Dataset:
    """Process, select and scale a suite as a study would, and write it as AT2 files with a manifest.

    Args:
        study: A study file. Only its `motions` block is needed.
        out: The folder for the records, their manifest, their measures and a figure of their spectra.

    Returns:
        The store's group `suite`: each component's measures and spectrum, and whether the code's rule is met.

    Raises:
        InputError: If the block or a record is not valid.

    Examples:
        >>> from pathlib import Path
        >>> import quakesweep
        >>> _ = Path("suite.yaml").write_text("motions: {synthetic: {count: 2, seed: 1, duration: 5 s}}")
        >>> quakesweep.records.prepare("suite.yaml", "suite").sizes["component"]  # two pairs
        4
    """
    document, folder = Document(Path(study)), Path(out)
    motions = document.parse(TypeAdapter(MotionsFile)).motions
    earlier = previous_suite_files(folder)
    with document.errors_at("motions"):
        suite = motions.prepare(document.path.parent)
    if any(path.parent.resolve() == folder.resolve() for path in suite.files):
        message = "the suite is read from here, and would be overwritten. Choose another folder"
        raise InputError(Problem(folder, message))
    problems, group = suite_warnings(suite, document), suite_group(suite)
    for problem in problems:
        warn(problem)
    with writing_to(folder):
        for path in earlier:
            path.unlink()
        write_prepared_suite(suite.motions, group, problems, folder)
    return group
