"""The `quakesweep` command. Exit status: 0 done, 2 bad input, 1 anything else.

Commands import what they need when they run, so that `--help` is quick.
"""

import io
import json
import logging
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal, TextIO

import typer

import quakesweep
from quakesweep.api.examples import STARTER
from quakesweep.errors import AuditWarning, ClusterError, EngineError, InputError, InputWarning

app = typer.Typer(
    help="Compare seismic retrofits by thousands of nonlinear time histories.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

records_app = typer.Typer(help="Look at record files, and prepare suites.", no_args_is_help=True)
app.add_typer(records_app, name="records")

_Record = Annotated[Path, typer.Argument(help="A record file, in any supported format.")]
_Units = Annotated[str | None, typer.Option(help="The unit, like g or cm/s2, if the file does not state it.")]
_Step = Annotated[str | None, typer.Option(help="The time step in seconds, if the file does not state it.")]
_Damping = Annotated[str, typer.Option(help="The damping ratio of the spectra.")]
_Study = Annotated[Path, typer.Argument(help="The study file.")]
_Out = Annotated[Path, typer.Option(help="The folder for results.zarr and report.html.")]
_Folder = Annotated[Path, typer.Argument(help="A study's output folder.")]
_Workers = Annotated[int | None, typer.Option(min=1, help="Worker processes. By default, one for each core.")]
_Scheduler = Annotated[str | None, typer.Option(help="A Dask cluster to join, like tls://HOST:8786; or 'serial'.")]
_Engine = Annotated[Literal["native", "opensees"] | None, typer.Option(help="Overrides the study's engine.")]


class _Format(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"
    NETCDF = "netcdf"
    PELICUN = "pelicun"


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"quakesweep {version('quakesweep')}")
        raise typer.Exit


def _log_to(stream: TextIO) -> None:
    """Show the package's log messages, and leave those of other libraries as they are."""
    handler, logger = logging.StreamHandler(stream), logging.getLogger("quakesweep")
    handler.setFormatter(logging.Formatter("%(asctime)s  %(message)s", "%Y-%m-%d %H:%M:%S"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)


@app.callback()
def _before_any_command(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version and exit.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Log each stage, and each run that fails.")] = False,
) -> None:
    if verbose:
        _log_to(sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack the letters of a user's names


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="Where to write it.")],
    example: Annotated[str, typer.Option(help="One of those that `quakesweep examples` lists.")] = STARTER,
) -> None:
    """Write a working example, with the files that it needs."""
    with _plain_messages():
        file = quakesweep.init(folder, example=example)
    print(f"Wrote {file}. Next:", *_next_steps(example, file, folder), sep="\n  ")


def _next_steps(example: str, file: Path, folder: Path) -> list[str]:
    """Return the commands that a user would type after `init` has written this example."""
    path, study, out = (_quoted(each) for each in (file, folder / "study.yaml", folder / "out"))
    if example.startswith("devices/"):
        return [f"quakesweep design {path}"]
    if example.startswith("slurm/"):
        return ["Edit it to suit your cluster.", f"quakesweep submit {study} --out {out} --profile {path} --dry-run"]
    if example == "maule-suite":
        records = folder / "records"
        fetch = f"Put the records in {records / 'maule-2010'}. {records / 'README.md'} says where to obtain them."
        return [fetch, f"quakesweep records prepare {path} --out {out}"]
    return [
        f"quakesweep check {path}",
        f"quakesweep {'optimise' if example == 'optimise' else 'run'} {path} --out {out}",
    ]


def _quoted(path: Path) -> str:
    """Quote a path for the user's shell. The Windows shell accepts only double quotes."""
    return f'"{path}"' if sys.platform == "win32" else shlex.quote(str(path))


@app.command()
def examples() -> None:
    """List what `init --example` can write."""
    lines = quakesweep.examples()
    width = max(map(len, lines))
    print(*(f"{name:{width}}  {line}" for name, line in lines.items()), sep="\n")


@app.command()
def check(study: _Study, engine: _Engine = None) -> None:
    """Validate a study, and print its periods, its number of runs and the cost of each stage."""
    from quakesweep.report.terminal.study import print_summary

    with _plain_messages():
        print_summary(quakesweep.check(study, engine=engine))


@app.command()
def run(
    study: _Study, out: _Out, workers: _Workers = None, scheduler: _Scheduler = None, engine: _Engine = None
) -> None:
    """Run a study, or resume it."""
    _run_study(study, out, workers, scheduler, engine, optimise=False)


@app.command()
def optimise(
    study: _Study, out: _Out, workers: _Workers = None, scheduler: _Scheduler = None, engine: _Engine = None
) -> None:
    """Search for the cheapest retrofit that meets the study's targets, or resume the search."""
    _run_study(study, out, workers, scheduler, engine, optimise=True)


def _run_study(
    study: Path, out: Path, workers: _Workers, scheduler: _Scheduler, engine: _Engine, optimise: bool
) -> None:
    from quakesweep.api.run import executor_for
    from quakesweep.report.terminal.progress import progress_line
    from quakesweep.report.terminal.study import print_results
    from quakesweep.store.folder import OutputFolder
    from quakesweep.workflows.run import run_study

    with _plain_messages(), progress_line() as watch:
        results = run_study(study, out, engine, executor_for(workers, scheduler), optimise=optimise, watch=watch)
    print_results(results)
    print(f"\nReport:  {OutputFolder(out).report}\nResults: {OutputFolder(out).results}")


@app.command()
def submit(
    study: _Study,
    out: _Out,
    profile: Annotated[Path, typer.Option(help="What to ask of Slurm, as in the example slurm/elastic.")],
    engine: _Engine = None,
    optimise: Annotated[bool, typer.Option("--optimise", help="Search, as `optimise` does.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the scripts, and do nothing.")] = False,
) -> None:
    """Run a study through Slurm, or resume it."""

    with _plain_messages():
        submitted = quakesweep.submit(study, out, profile, engine=engine, optimise=optimise, dry_run=dry_run)
    if dry_run:
        print(*(f"==> {path} <==\n{text}" for path, text in submitted.scripts.items()), sep="\n", end="")
    else:
        print(f"Submitted job {submitted.job}. Next:\n  quakesweep status {_quoted(out)}")


@app.command()
def cancel(folder: _Folder) -> None:
    """Cancel a study's Slurm jobs. Finished runs are kept."""

    with _plain_messages():
        jobs = quakesweep.cancel(folder)
    print(f"Cancelled {', '.join(jobs)}. Submitting again resumes the study." if jobs else "It has no jobs to cancel.")


@app.command(hidden=True)
def job(task: str, folder: Path) -> None:
    """Run one task of a Slurm job. The batch scripts call this."""
    from quakesweep.workflows.slurm.tasks import run_task

    _log_to(sys.stdout)
    with _plain_messages():
        raise typer.Exit(run_task(task, folder))


@app.command()
def status(folder: _Folder) -> None:
    """Show a study's progress, outcomes, rate and time left."""
    from quakesweep.api.status import full_status
    from quakesweep.report.terminal.status import status_lines

    with _plain_messages():
        print(*status_lines(full_status(folder)), sep="\n")


@app.command()
def report(
    folder: _Folder,
    language: Annotated[Literal["en", "es"] | None, typer.Option(help="Overrides the study's language.")] = None,
) -> None:
    """Write a finished study's report and figures again, from its results alone."""
    from quakesweep.api.results import rewrite_report
    from quakesweep.report.terminal.study import print_results

    with _plain_messages():
        results, page = rewrite_report(folder, language)
    print_results(results, language)
    print(f"\nReport: {page}")


@app.command()
def replay(
    folder: _Folder,
    variant: Annotated[str | None, typer.Option(help="The variant's name. By default, the first.")] = None,
    sample: Annotated[int | None, typer.Option(help="The sample of uncertain parameters, from 0.")] = None,
    record: Annotated[str | None, typer.Option(help="The record's name. By default, the first.")] = None,
    run: Annotated[int | None, typer.Option(help="Its number, from 0. By default, the last before collapse.")] = None,
    intensity: Annotated[str | None, typer.Option(help="Choose the run nearest to this, like '0.5 g'.")] = None,
    engine: _Engine = None,
    study: Annotated[Path | None, typer.Option(help="The study's file, if its model is an OpenSeesPy script.")] = None,
) -> None:
    """Rerun a stored run with full histories, and plot them with the hysteresis loops."""
    from quakesweep.report.figures.replay import describe_replay

    choice: Any = {"variant": variant, "sample": sample, "record": record, "run": run, "intensity": intensity}
    with _plain_messages():
        histories = quakesweep.replay(folder, **choice, engine=engine, study=study)
    print(*describe_replay(histories), f"\nHistories and figures: {histories.folder}", sep="\n")


@app.command()
def export(
    folder: _Folder,
    to: Annotated[Path | None, typer.Option(help="By default FOLDER/export.")] = None,
    formats: Annotated[list[_Format] | None, typer.Option("--format", help="All by default. May be repeated.")] = None,
    intensity: Annotated[list[str] | None, typer.Option(help="For demands, like '0.5 g'. May be repeated.")] = None,
) -> None:
    """Write a study's results as tidy tables, as NetCDF, and as demands for pelicun."""

    with _plain_messages():
        chosen: Any = [each.value for each in formats or _Format]
        files = quakesweep.export(folder, to=to, formats=chosen, intensities=intensity)
    print(f"Wrote {len(files)} files in {to or folder / 'export'}")


@app.command()
def fit(
    file: Annotated[Path, typer.Argument(help="A table with the columns im, runs and exceedances; or capacity.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Fit a fragility curve to a table of results from another program."""
    from quakesweep.report.terminal.fit import fit_lines, fit_to_json

    with _plain_messages():
        curve = quakesweep.fit(file)
    print(json.dumps(fit_to_json(curve), indent=2) if as_json else "\n".join(fit_lines(curve)))


@app.command()
def design(file: Annotated[Path, typer.Argument(help="A file with 'devices', or a study.")]) -> None:
    """Size and check devices, and print their calculation sheets."""
    from quakesweep.report.terminal.sheets import sheet_lines

    with _plain_messages():
        sheets = quakesweep.design(file)
    print(*("\n".join(sheet_lines(name, sheet)) for name, sheet in sheets.items()), sep="\n\n\n")


@app.command()
def schema(folder: Annotated[Path, typer.Argument(help="Where to write them.")]) -> None:
    """Write JSON Schemas, with which an editor completes and checks your files."""

    with _plain_messages():
        files = quakesweep.schema(folder)
    print(f"Wrote {', '.join(file.name for file in files)} in {folder}. Start a study with the line:")
    print(f"  # yaml-language-server: $schema={(folder / 'study.schema.json').resolve().as_uri()}")


@records_app.command()
def show(
    file: _Record,
    units: _Units = None,
    dt: _Step = None,
    period: Annotated[list[float] | None, typer.Option(help="Also give Sa here, in seconds. May be repeated.")] = None,
    damping: _Damping = "5 %",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with an object for each channel.")] = False,
) -> None:
    """Print a record file's channels and their intensity measures."""
    from quakesweep.report.terminal.records import print_record, record_to_json

    with _plain_messages():
        record = quakesweep.records.show(file, units=units, dt=dt, periods=period or [1.0], damping=damping)
    if as_json:
        print(json.dumps(record_to_json(record, bool(period)), indent=2))
    else:
        print_record(record, bool(period))


@records_app.command()
def plot(
    file: _Record,
    out: Annotated[Path | None, typer.Option(help="A .png, .pdf or .svg. By default the file's name and .png.")] = None,
    units: _Units = None,
    dt: _Step = None,
    damping: _Damping = "5 %",
) -> None:
    """Draw a record file's histories and spectra."""

    out = out or Path(f"{file.name}.png")
    with _plain_messages():
        quakesweep.records.plot(file, out, units=units, dt=dt, damping=damping)
    print(f"Wrote {out}")


@records_app.command()
def prepare(
    study: Annotated[Path, typer.Argument(help="A study file. Only its 'motions' block is needed.")],
    out: Annotated[Path, typer.Option(help="The folder for the AT2 files, their manifest and the figure.")],
) -> None:
    """Process, select and scale a suite, write it as AT2, and check it against the code's rule."""
    from quakesweep.report.terminal.records import print_suite

    with _plain_messages():
        suite = quakesweep.records.prepare(study, out)
    print_suite(suite)
    print(f"\nRecords, manifest, measures and spectra: {out}")


@contextmanager
def _plain_messages() -> Iterator[None]:
    """Print warnings and expected errors without a traceback, and exit with the matching status."""
    default_show = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning | AuditWarning):
            print(f"warning: {message}", file=sys.stderr)
        else:
            default_show(message, category, *where, **more)

    with warnings.catch_warnings():
        warnings.showwarning = show
        try:
            yield
        except InputError as error:
            print(*(f"error: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
            for note in getattr(error, "__notes__", ()):
                print(note, file=sys.stderr)
            raise typer.Exit(2) from None
        except (ClusterError, EngineError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            raise typer.Exit(1) from None
        except KeyboardInterrupt:
            print("Stopped. Finished runs are kept: the same command resumes.", file=sys.stderr)
            raise typer.Exit(1) from None
