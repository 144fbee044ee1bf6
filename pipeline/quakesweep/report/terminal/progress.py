"""The progress line of a running study."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.progress import BarColumn, Progress, TimeElapsedColumn

from quakesweep.report.terminal.console import plain_console
from quakesweep.report.terminal.status import AUDIT_PENDING, time_left
from quakesweep.store.status import Status

_STAGE_LABELS = {
    "starting": "Starting the workers and compiling",
    "solving": "Solving",
    "gathering": "Computing statistics and analyses",
    "reporting": "Writing the results and the report",
    "auditing": "Auditing",
}
# The longest time between the lines of a log, in seconds. A tenth of the elapsed time is used if that is longer.
_MAX_LOG_INTERVAL = 60.0


@contextmanager
def progress_line(clock: Callable[[], float] = time.monotonic) -> Iterator[Callable[[Status], None]]:
    """Yield a function that shows a study's status.

    A terminal gets a live bar. A log gets a line at each new stage and each tenth of a stage, and also after a long
    time without a line.
    """
    console = plain_console(stderr=True)
    columns = TimeElapsedColumn(), BarColumn(12), "{task.description}"
    bar = Progress(*columns, console=console, transient=True)
    task = bar.add_task("Reading the study and preparing its records", total=None)
    start = printed = clock()  # `printed` is the time of the last line in the log.
    milestones: set[tuple[str, int]] = set()

    def show(status: Status) -> None:
        nonlocal printed
        done, expected = status.stage_runs
        milestone, now = (status.stage, 10 * done // max(expected, 1)), clock()
        if status.stage == "auditing" and all(stage != "auditing" for stage, _ in milestones):
            console.print(AUDIT_PENDING, soft_wrap=True)
        if console.is_terminal:
            total = expected + 1e-9 if expected else 1  # Rich would stop its clock if the task reached its total.
            bar.update(task, description=_progress_text(status), completed=done, total=total)
        elif milestone not in milestones or now - printed >= max(_MAX_LOG_INTERVAL, (now - start) / 10):
            minutes, seconds = divmod(round(now - start), 60)
            console.print(f"{minutes // 60}:{minutes % 60:02}:{seconds:02} {_progress_text(status)}", soft_wrap=True)
            printed = now
        milestones.add(milestone)

    with bar if console.is_terminal else nullcontext():
        yield show


def _progress_text(status: Status) -> str:
    """Describe the stage, its runs and the time left, like "Solving 40/200 runs, about 3 min left"."""
    done, expected = status.stage_runs
    parts = [f"{_STAGE_LABELS[status.stage]} {done}/{expected} runs" if expected else _STAGE_LABELS[status.stage]]
    if done < expected and not status.workers:
        parts.append("waiting for workers")
    if left := time_left(status, " left"):
        parts.append(left)
    return ", ".join(parts)
