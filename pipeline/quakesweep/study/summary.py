"""What `check` reports about a study."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class StudySummary:
    periods: Mapping[str, tuple[float, ...]]
    isolation_periods: Mapping[str, float]  # of the rigid building on the bearings' post-yield stiffness
    records: int
    samples: int  # of uncertain parameters
    intensity: str
    engine: str
    runs: int
    runs_are_exact: bool
    core_seconds: float  # of the time histories, including the audit's
    analyses: Mapping[str, str]  # each in words
    audit_seconds: float  # the audit's part of `core_seconds`
    audit_runs: Mapping[str, int]  # by check
    longest_audit_run: float  # s
    analysis_seconds: float
    analyses_take_longer: bool  # whether a trial was stopped before its end
    search_seconds: float  # of the time histories that `optimise` runs in place of the study's own
