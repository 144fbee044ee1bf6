"""The output of the `status` command."""

import time
from collections.abc import Iterator

from quakesweep.store.status import Status

_ADVICE = {
    "stopped": "The same command resumes it.",
    "interrupted": "It was killed, or its machine is gone. The same command resumes it.",
}
AUDIT_PENDING = "The results and report.html are ready to read. The audit is pending, and is added when it ends."


def format_duration(seconds: float) -> str:
    """Format a time in whole hours, minutes or seconds. Hours and minutes are used only from 2 upwards: "90 min"."""
    size, unit = next((each for each in ((3600, "h"), (60, "min")) if seconds >= 2 * each[0]), (1, "s"))
    return f"{max(round(seconds / size), 1)} {unit}"


def time_left(status: Status, suffix: str = "") -> str:
    """Describe the time left in the current stage, and that of an audit that is still to come."""
    parts = []
    done, expected = status.stage_runs
    if status.seconds_left is not None and done < expected:
        parts.append(f"about {format_duration(status.seconds_left)}{suffix}")
    if status.audit_seconds_left and status.stage != "auditing":
        parts.append(f"then {format_duration(status.audit_seconds_left)} of audit")
    return ", ".join(parts)


def status_lines(status: Status) -> Iterator[str]:
    if status.state == "running":
        yield f"State:     running on {status.host}: {status.stage}"
        if status.message:
            yield f"Waiting:   {status.message}"
    elif status.state == "queued":
        yield "State:     queued or starting, in Slurm"
    else:
        ago = format_duration(time.time() - status.updated)
        yield f"State:     {status.state} {ago} ago. {_ADVICE.get(status.state, status.message)}".rstrip()
    if expected := status.expected - status.audit_expected:
        yield f"Progress:  {_format_progress(status.done - status.audit_done, expected)}"
    if status.audit_expected:
        yield f"Audit:     {_format_progress(status.audit_done, status.audit_expected)}"
    if status.stage == "auditing":
        yield f"Report:    {AUDIT_PENDING}"
    if status.outcomes:
        yield "Outcomes:  " + ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in status.outcomes.items())
    if status.state == "running" and status.stage in ("solving", "auditing"):
        share = f", solving {100 * status.solving_share:.0f} % of the time" if status.solving_share else ""
        yield f"Workers:   {status.workers}{share}"
    if status.rate and status.state == "running" and status.stage == "solving":
        intervals = (1, "a second"), (60, "a minute")
        size, unit = next((each for each in intervals if status.rate * each[0] >= 1), (3600, "an hour"))
        yield f"Rate:      {status.rate * size:.{0 if status.rate * size >= 10 else 1}f} runs {unit}"
    if status.state == "running" and (left := time_left(status)):
        yield f"Time left: {left if left.startswith('about') else f'this stage, {left}'}"
    for job in status.jobs:
        yield f"Job:       {job.id} {job.role} {job.state} {job.reason}"


def _format_progress(done: int, expected: int) -> str:
    return f"{done} of {'about ' * (done < expected)}{expected} runs ({100 * done // expected} %)"
