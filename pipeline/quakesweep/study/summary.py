"""What `check` reports about a study."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class StudySummary:
    """The periods, the size and the estimated cost of a valid study, as `check` returns them.

    Costs are in seconds on one core, and are estimated from short trials on this machine. They do not include reading
    the study, compiling, the statistics or the report.

    Attributes:
        periods: The elastic periods of each variant in s, longest first, by the name of the variant.
        isolation_periods: For each isolated variant that has one, the period in s of the rigid building on the
            post-yield stiffness of its bearings.
        records: The number of records. It is 0 if the study has no time histories.
        samples: The number of samples of the uncertain parameters. It is 0 if the study has no `uncertainty`.
        intensity: The name of the intensity measure.
        engine: The engine that will run the study, "native" or "opensees".
        runs: The number of time histories, without those of the audit.
        runs_are_exact: False for an IDA, whose number of runs depends on the results and is only estimated.
        core_seconds: The cost of the time histories, including those of the audit.
        analyses: A description of each entry of the study's `analyses`, by name.
        audit_seconds: The part of `core_seconds` that the audit takes.
        audit_runs: The number of runs that the audit repeats, by check: "opensees" and "half_step".
        longest_audit_run: The cost of the audit's longest run, which more cores cannot shorten.
        analysis_seconds: The cost of the `analyses` for all variants. It is not part of `core_seconds`.
        analyses_take_longer: True if a trial was stopped before its end, so that `analysis_seconds` is a lower bound.
        search_seconds: The cost of the time histories that `optimise` runs instead of those of the study. It is 0 if
            the study has no `optimise` block.

    Examples:
        >>> import quakesweep
        >>> storey = {"height": "3 m", "mass": "100 t", "law": {"kind": "elastic", "stiffness": "40 kN/mm"}}
        >>> building = {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": 0.05}}
        >>> summary = quakesweep.check({"building": building, "analyses": {"modes": {"kind": "modal"}}})
        >>> round(summary.periods["as-built"][0], 2), summary.runs
        (0.32, 0)
    """

    periods: Mapping[str, tuple[float, ...]]
    isolation_periods: Mapping[str, float]
    records: int
    samples: int
    intensity: str
    engine: str
    runs: int
    runs_are_exact: bool
    core_seconds: float
    analyses: Mapping[str, str]
    audit_seconds: float
    audit_runs: Mapping[str, int]
    longest_audit_run: float
    analysis_seconds: float
    analyses_take_longer: bool
    search_seconds: float
