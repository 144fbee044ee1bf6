"""Text and tables about the audit and the energy balance, for the terminal, the page and warnings."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.audit import AuditCheck
from quakesweep.edp.response import Outcome
from quakesweep.report.blocks import Row, Table
from quakesweep.report.definitions import translate_name
from quakesweep.report.language import _
from quakesweep.report.outcomes import last_line, outcome_labels
from quakesweep.report.variant_index import Arrays, VariantIndex, to_arrays
from quakesweep.results.audit.comparison import AuditFinding

_ENERGY_TOLERANCE = 0.01
_MAX_VARIANTS = 4  # With more variants than this, one row summarises them and their own rows are folded.


class AuditReport:
    """The results of the audit, which repeats some runs in OpenSees and at half the time step."""

    def __init__(self, results: xr.DataTree) -> None:
        self.alarms: list[str] = []  # differences that exceed a tolerance
        self.notes: list[str] = []  # information that raises no warning
        self._incomplete: list[str] = []  # checks that are pending, or that gave nothing to compare
        self._skipped: list[str] = []
        self._variants, self._rows, self._folded = VariantIndex(results), list[Row](), list[Row]()
        if "runs" not in results.children:
            return
        if "audit" in results.children:
            for check in AuditCheck:
                self._add_check(_RerunReport(results["audit"].to_dataset().sel(check=check.value), check))
        elif results.attrs.get("audit_status") == "pending":
            self._incomplete.append(
                _(
                    "The audit is pending, so these results have not been checked in OpenSees or at half the time "
                    "step. If the study has stopped, run it again to finish the audit."
                )
            )
        else:
            self._skipped.append(_("Not audited: the study switches the audit off."))
        self._add_energy(results["runs"].energy_error)

    @property
    def table(self) -> Table:
        columns = _("rerun"), _("variant"), _("compared"), _("largest difference"), _("finding")
        return Table(columns, self._rows, self._folded)

    @property
    def gaps(self) -> list[str]:
        """Messages about checks that are incomplete or were skipped."""
        return self._incomplete + self._skipped

    @property
    def warnings(self) -> list[str]:
        """Messages to raise as warnings: the alarms, and the checks that are incomplete."""
        return [*(_("The audit failed. {alarm}", alarm=alarm) for alarm in self.alarms), *self._incomplete]

    def _add_check(self, reruns: "_RerunReport") -> None:
        """Add the rows and the messages of one check."""
        where, names = reruns.where, self._variants.names
        rows = [(where, name, *reruns.cells([index])) for index, name in enumerate(names)]
        if len(names) > _MAX_VARIANTS:
            audited = [index for index, (_where, _name, compared, *_rest) in enumerate(rows) if compared != "0"]
            count = _("{count} of {total}", count=len(audited), total=len(names))
            self._rows.append((where, count, *reruns.cells(audited)))
        (self._folded if len(names) > _MAX_VARIANTS else self._rows).extend(rows)
        findings, left_out = reruns.data["finding"], reruns.data["left_out"]
        differing = np.flatnonzero((findings == AuditFinding.DIFFERS).any(axis=1))
        self.alarms += map(reruns.alarm, differing.tolist())
        for why in filter(None, dict.fromkeys(left_out)):
            skipped = self._variants.join_names(np.flatnonzero(left_out == why))
            self._skipped.append(_("Not audited {where}: {names} ({why}).", where=where, names=skipped, why=why))
        failed, tried = (findings == AuditFinding.FAILED).sum(axis=1), (findings != "").sum(axis=1)

        def details(variants: Any) -> dict[str, str]:
            indices = np.flatnonzero(variants).tolist()
            return {"where": where, "names": self._variants.join_names(indices), "why": reruns.cause(indices[0])}

        if (mask := (failed > 0) & (failed == tried)).any():
            self._incomplete.append(_("Not audited {where}: {names}. The first rerun ended: {why}.", **details(mask)))
        if (mask := (failed > 0) & (failed < tried)).any():
            self.notes.append(_("{names}: some reruns {where} failed. The first ended: {why}.", **details(mask)))
        self.notes += reruns.notes()

    def _add_energy(self, errors: xr.DataArray) -> None:
        """Add a note on the largest energy balance error, and an alarm if any error exceeds the tolerance."""
        if errors.isnull().all():
            self.notes.append(_("No run has an energy balance: only the native engine keeps one."))
            return
        worst = errors[np.unravel_index(np.nanargmax(errors.values), errors.shape)]
        size = _format_percent(float(worst))
        self.notes.append(_("The largest energy balance error of any run is {size} of its input energy.", size=size))
        if count := int((errors > _ENERGY_TOLERANCE).sum()):
            alarm = _(
                "The energy balance error exceeds {tolerance} in {count} of {total} runs. The worst is {name}, {run}, "
                "at {size}. Replay that run on both engines, or try a shorter solver.time_step.",
                tolerance=_format_percent(_ENERGY_TOLERANCE),
                count=count,
                total=int(errors.count()),
                name=worst.variant.item(),
                run=_run_label(worst.record.item(), worst.run.item(), worst.coords.get("sample")),
                size=size,
            )
            self.alarms.append(alarm)


class _RerunReport:
    """The reruns of one check. The arrays in `data` are indexed by variant and rerun."""

    def __init__(self, audit: xr.Dataset, check: AuditCheck) -> None:
        self.data: Arrays = to_arrays(audit)
        self.where = _("in OpenSees") if check is AuditCheck.OPENSEES else _("at half the time step")
        self._audit, self._check, self._tolerance = audit, check, float(audit.tolerance)
        # "judged" is 1 for the demands that must agree within the tolerance.
        self._checked_diffs = np.where(self.data["judged"] == 1, self.data["difference"], np.nan)
        self._demands = audit.demand.values

    def cells(self, variants: list[int]) -> Row:
        """Return three cells for these variants: the number of reruns compared, the largest difference, the finding."""
        findings = self.data["finding"][variants]
        kinds = AuditFinding.AGREES, AuditFinding.SENSITIVE, AuditFinding.DIFFERS
        agree, sensitive, differ = ((findings == kind).sum() for kind in kinds)
        if not (count := agree + sensitive + differ):
            return "0", "-", _("not audited")
        finding = _("within {tolerance}", tolerance=_format_percent(self._tolerance))
        if differ or sensitive:
            finding = _("{count} FAILED", count=differ) if differ else _("{count} sensitive", count=sensitive)
        return str(count), self._max_text(self._checked_diffs[variants]) or _("outcomes only"), finding

    def alarm(self, variant: int) -> str:
        """Return the message for a variant whose reruns disagree with the study, with the worst case and a remedy."""
        data = self.data
        differing = np.flatnonzero(data["finding"][variant] == AuditFinding.DIFFERS)
        largest = np.fmax.reduce(self._checked_diffs[variant, differing], axis=-1, initial=np.nan)
        # A rerun that differs but has no demands to compare had another outcome, which counts as the worst case.
        at = variant, int(differing[np.nan_to_num(largest, nan=np.inf).argmax()])
        remedy = _("The time step is too coarse: shorten solver.time_step, and run again.")
        if self._check is AuditCheck.OPENSEES:
            remedy = _("Replay that run on both engines before relying on this variant.")
            if known := data["known_differences"][variant]:
                remedy = _("A likely cause: {cause}.", cause=known) + " " + remedy
        return _(
            "{name}: {count} of {total} reruns {where} disagree with the study (tolerance {tolerance}). The worst is "
            "{run}: {how}. {remedy}",
            name=self._audit.variant.values[variant],
            count=len(differing),
            total=(data["finding"][variant] != "").sum(),
            where=self.where,
            tolerance=_format_percent(self._tolerance),
            run=_run_label(data["record"][at], data["run"][at], data["sample"][at] if "sample" in data else None),
            how="; ".join(self._disagreements(at)),
            remedy=remedy,
        )

    def cause(self, variant: int) -> str:
        """Return why the first failed rerun of a variant failed.

        After a failure to converge, only the first sentence is kept, because the solver's output would hide the
        verdict.
        """
        rerun = (self.data["finding"][variant] == AuditFinding.FAILED).argmax()
        outcome, reason = (self.data[name][variant, rerun] for name in ("rerun_outcome", "reason"))
        reason = reason.partition(". ")[0] if outcome == Outcome.NOT_CONVERGED else reason
        return f"{outcome_labels()[outcome]} ({last_line(reason)})"

    def notes(self) -> Iterator[str]:
        """Yield notes on sensitive runs, on differences that were not checked, and on shortened records."""
        data = self.data
        if (data["finding"] == AuditFinding.SENSITIVE).any():
            yield _(
                "A run is called sensitive if it changes {where}, but no more than it does when the intensity is "
                "raised or lowered by {tolerance}. This is usual close to a capacity.",
                where=self.where,
                tolerance=_format_percent(self._tolerance),
            )
        unchecked = (data["judged"] == 1).any(axis=-1, keepdims=True) & (data["judged"] == 0)
        if largest := self._max_over_tolerance(np.where(unchecked, data["difference"], np.nan)):
            yield _(
                "Differences {where} reach {largest}, but the tolerance does not apply: no limit state was near.",
                where=self.where,
                largest=largest,
            )
        if (shortened := data["shortened"] == 1).any():
            yield _(
                "To save time, the comparison {where} uses only the strong-motion phase of a record, with at most "
                "{seconds:g} s of free vibration.",
                where=self.where,
                seconds=data["free_vibration"][shortened].max(),
            )

    def _disagreements(self, index: tuple[int, int]) -> Iterator[str]:
        """Yield each way in which a rerun differs from the study's run. `index` is (variant, rerun)."""
        data = self.data
        own, other = (outcome_labels()[data[name][index]] for name in ("outcome", "rerun_outcome"))
        if own != other:
            yield _("the study's run {own}, and the rerun {other}", own=own, other=other)
            return
        if largest := self._max_over_tolerance(self._checked_diffs[index]):
            yield _("a difference of {largest}", largest=largest)
        reached = zip(self._audit.limit_state.values, data["reached"][index], data["rerun_reached"][index], strict=True)
        for state, in_study, in_rerun in reached:
            if in_study > in_rerun:
                yield _("only the study's run reaches '{state}'", state=state)
            elif in_study < in_rerun:
                yield _("only the rerun reaches '{state}'", state=state)

    def _max_over_tolerance(self, differences: Floats) -> str:
        """Describe the largest difference that exceeds the tolerance, or return "" if none does."""
        return self._max_text(np.where(differences > self._tolerance, differences, np.nan))

    def _max_text(self, differences: Floats) -> str:
        """Describe the largest difference, or return "" if all are NaN. The last axis of the array is the demand."""
        if np.isnan(differences).all():
            return ""
        largest = np.unravel_index(np.nanargmax(differences), differences.shape)
        demand = translate_name(self._demands[largest[-1]])
        return _("{size} in {demand}", size=_format_percent(float(differences[largest])), demand=demand)


def _run_label(record: str, run: float, sample: xr.DataArray | float | None) -> str:
    """Identify a run by the values that the `replay` command needs."""
    label = _("record '{record}', run {run}", record=record, run=int(run))
    return label if sample is None else _("sample {sample}, {run}", sample=int(sample), run=label)


def _format_percent(ratio: float) -> str:
    return "<0.001 %" if ratio < 1e-5 else f"{100 * ratio:.{3 if ratio > 0.01 else 2}g} %"
