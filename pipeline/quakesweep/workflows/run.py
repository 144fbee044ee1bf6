"""Runs a study on a given executor, from its input file to its store and report."""

import logging
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import xarray as xr
from threadpoolctl import threadpool_limits

from quakesweep.config.from_python import StudyLike
from quakesweep.engines import EngineName
from quakesweep.errors import DISK_FULL_ERRNOS, AuditWarning, EngineError, warn
from quakesweep.execution.coordinator import Coordinator, Progress
from quakesweep.execution.executor import Executor
from quakesweep.report.audit import AuditReport
from quakesweep.report.language import in_language
from quakesweep.report.page import EncodedImages, write_figures, write_page
from quakesweep.report.verdict.flag_messages import flag_message
from quakesweep.report.verdict.flags import hazard_flags
from quakesweep.report.view import ResultsView
from quakesweep.results.audit.group import AuditResult, audit_group
from quakesweep.results.motions import motions_group
from quakesweep.results.search import SearchResult
from quakesweep.results.tree import build_results
from quakesweep.store.folder import OutputFolder
from quakesweep.store.lock import OutputLock
from quakesweep.store.status import Status
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study
from quakesweep.workflows.audit.forecast import AuditForecast
from quakesweep.workflows.audit.run import run_audit
from quakesweep.workflows.load import load
from quakesweep.workflows.optimise import DesignSearch

logger = logging.getLogger(__name__)

_SHORT_AUDIT = 5.0  # s of nominal cost, below which a timing trial is not worth its delay


def run_study(
    source: StudyLike,
    out: Path,
    engine: EngineName | None,
    executor: Executor,
    progress: Progress | None = None,
    optimise: bool = False,
    watch: Callable[[Status], None] | None = None,
) -> xr.DataTree:
    """Run or resume a study. `watch` is called with its status whenever that changes."""
    folder = OutputFolder(out)
    folder.require_writable()
    # The last digits of a sum depend on how many threads share it, and a run's key depends on them.
    with threadpool_limits(1):
        study = load(source, engine)
        logger.info("Loaded %s: %d models and %d records.", study.document.path, len(study.models), len(study.records))
        search = DesignSearch(study) if optimise else None
        try:
            with folder.lock() as lock:
                lock.on_change = watch
                results = _solve_and_write(study, search, folder, lock, executor, progress)
        except OSError as error:
            if error.errno not in DISK_FULL_ERRNOS:
                raise
            message = f"{error.strerror}. The runs saved so far are kept in {out}. Make room, and run again"
            raise OSError(error.errno, message) from None
    for kind, cases in hazard_flags(results).items():
        warn(study.document.problem(flag_message(ResultsView(results), kind, cases), ("hazard",)))
    for message in AuditReport(results).warnings:
        warnings.warn(message, AuditWarning, stacklevel=3)
    return results


def _solve_and_write(
    study: Study,
    search: DesignSearch | None,
    folder: OutputFolder,
    lock: OutputLock,
    executor: Executor,
    progress: Progress | None,
) -> xr.DataTree:
    """Compute the runs or the search, audit them, and write the store and the report."""
    finished: FinishedSeries = []
    searched = audit = None
    with Coordinator(folder.open_journal(), lock, executor, progress) as coordinator:
        if study.records:
            _record_intensity_measure(study, lock)
            coordinator.forecast = AuditForecast(study, _SHORT_AUDIT) if study.file.audit else None
            searched = search.run(coordinator.solve) if search else None
            study, finished = (searched.study, searched.finished) if searched else (study, coordinator.solve(study))
        output = _OutputWriter(study, finished, searched, folder, lock)
        if study.records and study.file.audit:
            rerun = partial(coordinator.solve_for_audit, study, before_computing=output.write_before_audit)
            audit = run_audit(study, study.file.audit, finished, rerun, searched.shortlist if searched else None)
    lock.update(workers=0, audit_seconds_left=None)
    results = output.write(audit)
    responses = [each.response for _, runs in finished for each in runs]
    if responses and all(response.failed for response in responses):
        raise EngineError(f"every run failed. The first ended {responses[0].outcome}: {responses[0].reason}")
    lock.update(state="finished")
    return results


@dataclass
class _OutputWriter:
    """Writes a study's store and report before its audit and after it, from one set of statistics and figures."""

    study: Study
    finished: FinishedSeries
    search_result: SearchResult | None
    folder: OutputFolder
    lock: OutputLock
    pictures: EncodedImages | None = None

    def write_before_audit(self) -> None:
        """Write the results with the audit marked as pending."""
        results = self._unaudited_results.copy()
        results.attrs["audit_status"] = "pending"
        self._save(results)

    def write(self, audit: AuditResult | None) -> xr.DataTree:
        """Write the final results, with the audit if there was one, and return them."""
        results = self._unaudited_results
        if audit:
            results["audit"] = xr.DataTree(audit_group(self.study, audit, results["runs"].intensity))
        self._save(results)
        return results

    @cached_property
    def _unaudited_results(self) -> xr.DataTree:
        """The results without the audit. They are built once, and shared by both writes."""
        self.lock.update(stage="gathering", rate=None)
        results = build_results(self.study, self.finished)
        if self.study.records:
            results["motions"] = xr.DataTree(motions_group(self.study))
        if self.search_result:
            results.update(self.search_result.groups())
        return results

    def _save(self, results: xr.DataTree) -> None:
        """Write the store and the report. The figures are drawn only the first time."""
        self.lock.update(stage="reporting", rate=None)
        self.lock.require_owner()
        logger.info("Writing the results and the report in %s.", self.folder.path)
        self.folder.write(results)
        with in_language(results.attrs["language"]):
            if self.pictures is None:
                self.pictures = write_figures(results, self.folder)
            write_page(results, self.folder, self.pictures)


def _record_intensity_measure(study: Study, lock: OutputLock) -> None:
    """Save the intensity measure in the status, and warn if its default band of periods has changed.

    The default band follows the variants' periods. When it moves, the scale factor of every run changes.
    """
    before, now = lock.previous.measure if lock.previous else "", study.measure.label
    if before and before != now and getattr(study.file.intensity, "periods", ()) is None:
        message = f"it was {before}, and is now {now}, so earlier runs are of no use. To keep them, give it 'periods'"
        warn(study.document.problem(message, ("intensity",)))
    lock.update(measure=now)
