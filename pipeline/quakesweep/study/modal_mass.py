"""The shortest period that a suite's band must cover to include a given fraction of each variant's modal mass."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from quakesweep.analyses.modal import aligned_modes, mass_ratios
from quakesweep.errors import FieldError
from quakesweep.motions.suite import PreparedSuite, Suite
from quakesweep.structure.model import Structure
from quakesweep.study.variants import Variant


def mass_period(structure: Structure, share: float) -> float:
    """Return the period, in s, of the last mode needed to reach the fraction `share` of the mass along both x and y.

    Modes are counted from the longest period down. A planar structure has only x.
    """
    modes = aligned_modes(structure)
    totals = [mass_ratios(structure, modes, structure.influence(axis)).cumsum() for axis in structure.horizontals]
    return float(modes.periods[np.argmax(np.min(totals, axis=0) >= share)])


def apply_mass_period(motions: Suite, suite: PreparedSuite, variants: Sequence[Variant], folder: Path) -> PreparedSuite:
    """Return the suite with a target band that includes the modes that hold most of the mass, if its rule needs that.

    This is the condition of ASCE 7-16, 16.2.3.1. The target's `mass_period` becomes the shortest of any variant, unless
    the user gave a shorter one. For a script's model, whose modal masses are not known, nothing changes. The suite is
    prepared again if the band changes.
    """
    old, target = suite.target, motions.target
    if not (old and old.rule and old.rule.modal_mass and target and variants) or variants[0].structure.is_scripted:
        return suite
    shortest = min(mass_period(variant.structure, old.rule.modal_mass) for variant in variants)
    digit = 10.0 ** (math.floor(math.log10(shortest)) - 2)  # the unit of the third significant digit
    period = float(f"{math.floor(shortest / digit) * digit:.3g}")  # rounded down, so that the band includes the mode
    target = target.model_copy(update={"mass_period": min(period, target.mass_period or math.inf)})
    with FieldError.under("target"):
        new = target.resolve(folder)
    if new.band == old.band:
        return replace(suite, target=new)
    return motions.model_copy(update={"target": target}).prepare(folder)
