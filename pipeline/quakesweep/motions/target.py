"""The spectrum that a suite is held against, over which periods, and by which rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.codes import SUITE_RULES, AnySpectrum, suite_rule_names
from quakesweep.codes.base import ComponentCombination, Spectrum, SuiteRule
from quakesweep.codes.code_spectrum import CodeSpectrum
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.io.schema import AlsoAccepts, EditorHint, Number, PositiveInt, Schema, Time
from quakesweep.motions import measures
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.motions.spectra import COMBINATION_LABELS, combined_spectrum

_PERIODS_PER_DECADE = 300
_ROUND_OFF = 1e-6  # a suite scaled to just pass, and then written to files, still passes


def _check_increasing(periods: tuple[float, float]) -> tuple[float, float]:
    if periods[0] >= periods[1]:
        raise ValueError("this is not a band. Give its shortest period, then its longest")
    return periods


def _check_rule_name(code: str) -> str:
    if code not in SUITE_RULES:
        raise ValueError(f"'{code}' is not a built-in rule. {suggest(code, SUITE_RULES)}")
    return code


def _check_elastic(spectrum: Spectrum) -> Spectrum:
    if spectrum.is_reduced:
        raise ValueError("it is for design forces, and records are held against an elastic spectrum. Give that")
    return spectrum


Period = Annotated[Time, Field(ge=1e-3, le=100)]
PeriodBand = Annotated[tuple[Period, Period], AfterValidator(_check_increasing)]
ElasticSpectrum = Annotated[AnySpectrum, AfterValidator(_check_elastic)]


class RuleConfig(Schema):
    """A code's rule, changes to it, or a rule of the user's own."""

    shorthand_key = "code"

    code: (
        Annotated[str, AfterValidator(_check_rule_name), EditorHint("rule's name", next(iter(SUITE_RULES)))] | None
    ) = None
    combination: ComponentCombination | None = None
    factor: Annotated[Number, Field(gt=0, le=10)] | None = None
    min_recordings: PositiveInt | None = None

    def resolve(self, usual: SuiteRule | None) -> SuiteRule:
        base = SUITE_RULES[self.code] if self.code else usual
        changes = self.model_dump(exclude={"code"}, exclude_none=True)
        if base is None:
            if not (self.combination and self.factor):
                raise FieldError("this spectrum has no rule of its own. Give 'code', or 'combination' and 'factor'")
            return SuiteRule("the study's own rule", self.combination, self.factor, None, self.min_recordings or 1)
        if self.factor:
            changes["matched_factor"] = None
        return replace(base, **changes, source=f"{base.source}, as changed in the study") if changes else base


class TargetConfig(Schema):
    spectrum: ElasticSpectrum
    periods: PeriodBand | None = None
    period: (
        Annotated[  # the building's, or its shortest and longest, from which the rule gives the band
            tuple[Period, Period],
            BeforeValidator(lambda each: each if isinstance(each, list | tuple) else (each, each)),
            AlsoAccepts(Period),
        ]
        | None
    ) = None
    mass_period: Period | None = None  # of the mode at which the modal mass reaches the share that the rule requires
    rule: RuleConfig | None = None

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        self.require_one_of("periods", "period")
        return self

    def resolve(self, folder: Path) -> "SuiteTarget":
        with FieldError.under("rule"):
            rule = self.rule.resolve(self.spectrum.rule) if self.rule else self.spectrum.rule
        if self.mass_period and not (rule and rule.modal_mass):
            raise FieldError(
                "only the rule 'asce7-16' has a condition on the modal mass. Remove this key", "mass_period"
            )
        band = self.periods
        if self.period:
            if not rule or not rule.band:
                raise FieldError("no band is built in for this rule. Give 'periods: [shortest, longest]'", "period")
            band = min(rule.band[0] * min(self.period), self.mass_period or np.inf), rule.band[1] * max(self.period)
        assert band
        with FieldError.under("spectrum"):
            spectrum = self.spectrum.load_files(folder)
            spectrum.accelerations(np.array([0, *band] if rule and rule.checks_pga else band))
        if rule and (departures := "; ".join(self._code_deviations(rule))):
            rule = replace(rule, source=f"{rule.source} ({departures})")
        return SuiteTarget(spectrum, band, rule, self.mass_period)

    def _code_deviations(self, rule: SuiteRule) -> Iterator[str]:
        """Name what keeps a verdict from being the code's own, so that it is printed beside the code's name."""
        spectrum, code = self.spectrum, self.rule.code if self.rule else None
        if not (code or spectrum.rule):
            return
        if rule.level and spectrum.hazard_level not in (None, rule.level):
            yield f"applied to {spectrum.label}, although it is for the {rule.level} earthquake"
        elif code and isinstance(spectrum, CodeSpectrum) and code not in suite_rule_names(spectrum):
            yield f"applied to {spectrum.label}"
        if spectrum.has_other_damping:
            yield f"applied at {100 * spectrum.damping:g} % damping, although it is for 5 %"
        if rule.modal_mass and not self.mass_period:
            yield f"its condition on {100 * rule.modal_mass:g} % of the mass is not checked"


@dataclass(frozen=True)
class Clause:
    """One demand of a rule."""

    subject: str
    value: float
    minimum: float
    is_proportional: bool = True  # in proportion to the records
    remedy: str = "Scale it, as the last step"

    @property
    def passes(self) -> bool:
        return self.value >= self.minimum * (1 - _ROUND_OFF)

    def __str__(self) -> str:
        size = f"{self.value:.3f}" if self.is_proportional else f"{self.value:g}"
        return f"{self.subject}: {size}, {'and' if self.passes else 'but'} {self.minimum:g} is required"


@dataclass(frozen=True)
class SuiteTarget:
    spectrum: Spectrum
    band: tuple[float, float]
    rule: SuiteRule | None
    mass_period: float | None = None  # which the band must include

    @cached_property
    def periods(self) -> Floats:
        return np.geomspace(*self.band, 2 + round(_PERIODS_PER_DECADE * np.log10(self.band[1] / self.band[0])))

    @property
    def accelerations(self) -> Floats:
        return self.spectrum.accelerations(self.periods)

    @property
    def combination(self) -> ComponentCombination:
        return self.rule.combination if self.rule else "component"

    def recording_spectrum(self, components: Sequence[Motion], periods: Floats | None = None) -> Floats:
        """A recording's spectrum, as the rule combines it."""
        at = self.periods if periods is None else periods
        return combined_spectrum(horizontals(components), at, self.spectrum.damping, self.combination)

    def mean_spectrum(self, motions: Sequence[Motion], periods: Floats | None = None) -> Floats:
        recordings = group_by_recording(horizontals(motions)).values()
        return np.average(
            [self.recording_spectrum(each, periods) for each in recordings], 0, [len(each) for each in recordings]
        )

    def band_average(self, spectrum: Floats) -> float:
        """Its mean, with equal weight on equal stretches of period."""
        return float(np.trapezoid(spectrum, self.periods) / np.ptp(self.periods))

    def required_ratio(self, motions: Sequence[Motion]) -> float:
        assert self.rule
        return (any(each.matched for each in motions) and self.rule.matched_factor) or self.rule.factor

    def clauses(self, motions: Sequence[Motion]) -> list[Clause]:
        if not self.rule:
            return []
        ratio, name = (
            self.mean_spectrum(motions) / self.accelerations,
            f"Mean {COMBINATION_LABELS[self.combination]} spectrum",
        )
        lowest = f"{name} over the target, at its lowest ({self.periods[ratio.argmin()]:.3g} s)"
        clauses = [Clause(lowest, float(ratio.min()), self.required_ratio(motions))]
        if least := self.rule.factor_on_average:
            clauses.append(Clause(f"{name} over the target, on average", self.band_average(ratio), least))
        if self.rule.checks_pga:
            mean = np.mean([measures.pga(each) for each in horizontals(motions)])
            clauses.append(Clause("Mean PGA over the target's", mean / self.spectrum.accelerations(np.zeros(1))[0], 1))
        count = len(group_by_recording(horizontals(motions)))
        clauses.append(Clause("Recordings", count, self.rule.min_recordings, False, "Add recordings"))
        if self.rule.modal_mass and self.mass_period:
            subject = f"Period at which the modes reach {100 * self.rule.modal_mass:g} % of the mass, in s"
            clauses.append(Clause(subject, self.mass_period, self.band[0], False, "Start the band at that period"))
        return clauses
