"""The target spectrum of a suite, its band of periods, and the code rule that the suite must meet."""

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
_ROUND_OFF = 1e-6  # so that a suite that is scaled to just pass still passes after it is written to files


def _check_increasing(periods: tuple[float, float]) -> tuple[float, float]:
    if periods[0] >= periods[1]:
        raise ValueError("this is not a band. Give its shortest period, then its longest")
    return periods


def _check_rule_name(code: str) -> str:
    if code not in SUITE_RULES:
        raise ValueError(f"'{code}' is not a built-in rule. {suggest(code, SUITE_RULES)}")
    return code


def _check_elastic(spectrum: Spectrum) -> Spectrum:
    """Return the spectrum. Raise ValueError if it is reduced for design forces, as by a factor R."""
    if spectrum.is_reduced:
        raise ValueError("it is for design forces, and records are compared with an elastic spectrum. Give that")
    return spectrum


def _to_range(period: object) -> object:
    """Return a single period as a range with equal ends, and a range unchanged."""
    return period if isinstance(period, list | tuple) else (period, period)


_RuleName = Annotated[str, AfterValidator(_check_rule_name), EditorHint("rule's name", next(iter(SUITE_RULES)))]
Period = Annotated[Time, Field(ge=1e-3, le=100)]
PeriodBand = Annotated[tuple[Period, Period], AfterValidator(_check_increasing)]
ElasticSpectrum = Annotated[AnySpectrum, AfterValidator(_check_elastic)]


class RuleConfig(Schema):
    """The `rule` block: a code's rule for scaling records, changes to it, or a rule of the user's own."""

    shorthand_key = "code"

    code: _RuleName | None = None
    combination: ComponentCombination | None = None
    factor: Annotated[Number, Field(gt=0, le=10)] | None = None
    min_recordings: PositiveInt | None = None

    def resolve(self, default: SuiteRule | None) -> SuiteRule:
        """Return the rule that `code` names, or else the spectrum's `default` rule, with this block's changes."""
        base = SUITE_RULES[self.code] if self.code else default
        changes = self.model_dump(exclude={"code"}, exclude_none=True)
        if base is None:
            if not (self.combination and self.factor):
                raise FieldError("this spectrum has no rule of its own. Give 'code', or 'combination' and 'factor'")
            return SuiteRule("the study's own rule", self.combination, self.factor, None, self.min_recordings or 1)
        if self.factor:
            changes["matched_factor"] = None
        return replace(base, **changes, source=f"{base.source}, as changed in the study") if changes else base


class TargetConfig(Schema):
    """The `target` block: a spectrum, a band of periods or the building's period, and an optional rule."""

    spectrum: ElasticSpectrum
    periods: PeriodBand | None = None
    # The building's period, or its shortest and longest periods, from which the rule gives the band.
    period: Annotated[tuple[Period, Period], BeforeValidator(_to_range), AlsoAccepts(Period)] | None = None
    # The period of the mode at which the cumulative modal mass reaches the fraction that the rule requires.
    mass_period: Period | None = None
    rule: RuleConfig | None = None

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        self.require_one_of("periods", "period")
        return self

    def resolve(self, folder: Path) -> "SuiteTarget":
        """Return the target with its rule and band determined, and any spectrum file read from `folder`."""
        with FieldError.under("rule"):
            rule = self.rule.resolve(self.spectrum.rule) if self.rule else self.spectrum.rule
        if self.mass_period and not (rule and rule.modal_mass):
            message = "only the rule 'asce7-16' has a condition on the modal mass. Remove this key"
            raise FieldError(message, "mass_period")
        band = self.periods
        if self.period:
            if not rule or not rule.band:
                raise FieldError("no band is built in for this rule. Give 'periods: [shortest, longest]'", "period")
            band = min(rule.band[0] * min(self.period), self.mass_period or np.inf), rule.band[1] * max(self.period)
        assert band
        with FieldError.under("spectrum"):
            spectrum = self.spectrum.load_files(folder)
            spectrum.accelerations(np.array([0, *band] if rule and rule.checks_pga else band))
        if rule and (deviations := "; ".join(self._code_deviations(rule))):
            rule = replace(rule, source=f"{rule.source} ({deviations})")
        return SuiteTarget(spectrum, band, rule, self.mass_period)

    def _code_deviations(self, rule: SuiteRule) -> Iterator[str]:
        """Yield each way in which this check departs from the code, to be printed beside the code's name."""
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
    """One requirement of a rule: a value of the suite, and the minimum that it must reach."""

    subject: str
    value: float
    minimum: float
    is_proportional: bool = True  # whether the value is proportional to the records' scale factor
    remedy: str = "Scale it, as the last step"

    @property
    def passes(self) -> bool:
        return self.value >= self.minimum * (1 - _ROUND_OFF)

    def __str__(self) -> str:
        value = f"{self.value:.3f}" if self.is_proportional else f"{self.value:g}"
        return f"{self.subject}: {value}, {'and' if self.passes else 'but'} {self.minimum:g} is required"


@dataclass(frozen=True)
class SuiteTarget:
    """A target spectrum, the band of periods (in s) over which a suite is compared with it, and the rule, if any."""

    spectrum: Spectrum
    band: tuple[float, float]
    rule: SuiteRule | None
    mass_period: float | None = None  # a period in s that the band must include

    @cached_property
    def periods(self) -> Floats:
        """The logarithmically spaced periods of the band at which spectra are compared, in s."""
        return np.geomspace(*self.band, 2 + round(_PERIODS_PER_DECADE * np.log10(self.band[1] / self.band[0])))

    @property
    def accelerations(self) -> Floats:
        """The target spectrum at `periods`, in m/s2."""
        return self.spectrum.accelerations(self.periods)

    @property
    def combination(self) -> ComponentCombination:
        """How a recording's horizontal spectra are combined. Without a rule it is "component", their mean."""
        return self.rule.combination if self.rule else "component"

    def recording_spectrum(self, components: Sequence[Motion], periods: Floats | None = None) -> Floats:
        """Return a recording's spectrum in m/s2, with its horizontal components combined as the rule requires."""
        periods = self.periods if periods is None else periods
        return combined_spectrum(horizontals(components), periods, self.spectrum.damping, self.combination)

    def mean_spectrum(self, motions: Sequence[Motion], periods: Floats | None = None) -> Floats:
        """Return the mean of the recordings' spectra in m/s2, weighted by their numbers of horizontal components."""
        recordings = group_by_recording(horizontals(motions)).values()
        spectra = [self.recording_spectrum(components, periods) for components in recordings]
        return np.average(spectra, axis=0, weights=[len(components) for components in recordings])

    def band_average(self, spectrum: Floats) -> float:
        """Return the mean of a spectrum that is given at `periods`, with equal weight on equal intervals of period."""
        return float(np.trapezoid(spectrum, self.periods) / np.ptp(self.periods))

    def required_ratio(self, motions: Sequence[Motion]) -> float:
        """Return the minimum ratio of the mean spectrum to the target.

        If any motion is spectrally matched and the rule has a separate ratio for matched records, that one applies.
        """
        assert self.rule
        return (any(motion.matched for motion in motions) and self.rule.matched_factor) or self.rule.factor

    def clauses(self, motions: Sequence[Motion]) -> list[Clause]:
        """Evaluate each requirement of the rule for these motions. There are none without a rule."""
        if not self.rule:
            return []
        ratio = self.mean_spectrum(motions) / self.accelerations
        name = f"Mean {COMBINATION_LABELS[self.combination]} spectrum"
        lowest = f"{name} over the target, at its lowest ({self.periods[ratio.argmin()]:.3g} s)"
        clauses = [Clause(lowest, float(ratio.min()), self.required_ratio(motions))]
        if minimum := self.rule.factor_on_average:
            clauses.append(Clause(f"{name} over the target, on average", self.band_average(ratio), minimum))
        if self.rule.checks_pga:
            mean = np.mean([measures.pga(each) for each in horizontals(motions)])
            clauses.append(Clause("Mean PGA over the target's", mean / self.spectrum.accelerations(np.zeros(1))[0], 1))
        count = len(group_by_recording(horizontals(motions)))
        clauses.append(Clause("Recordings", count, self.rule.min_recordings, False, "Add recordings"))
        if self.rule.modal_mass and self.mass_period:
            subject = f"Period at which the modes reach {100 * self.rule.modal_mass:g} % of the mass, in s"
            clauses.append(Clause(subject, self.mass_period, self.band[0], False, "Start the band at that period"))
        return clauses
