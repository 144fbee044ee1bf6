"""Validation targets: each is one published value, with the computed value that is compared with it."""

import os
import pkgutil
from importlib import import_module
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from quakesweep.units import label_with_unit, si_factor

ROOT = Path(__file__).parent.parent
NOT_SHARED = "QUAKESWEEP_SHARED does not name the folder of reference material, which holds the theses' accelerograms"


class Target(NamedTuple):
    case: Literal["Hucke", "Lima", "industrial frame", "concrete frame", "timber hybrid"]
    quantity: str  # with its unit, which is the publication's
    source: str  # its table or equation
    kind: Literal["formula", "model", "calibrated", "record", "substitute"]
    published: float  # the value to reproduce, which is not the printed one if there is a misprint
    computed: float
    tolerance: float  # relative
    erratum: str = ""  # what is wrong in the thesis
    cause: str = ""  # of a miss
    misprint: float | None = None  # the printed value that `published` corrects
    is_printed: bool = True  # false if the thesis gives only the inputs, and `published` was worked out from them
    module: str = ""  # the one that computes it, which `targets_of` fills in

    @property
    def origin(self):
        """Where the value to reproduce comes from. Only a `printed` one is independent of this project."""
        if not self.is_printed:
            return "not printed"
        return "printed" if self.misprint is None else "corrected"

    @property
    def printed(self):
        """The value in the thesis, or None if it has none."""
        return {"printed": self.published, "corrected": self.misprint}.get(self.origin)

    @property
    def holds(self):
        return abs(self.computed - self.published) <= self.tolerance * abs(self.published)


def corrects(misprint, erratum):
    """Return the fields of a target that corrects a printed value, for the reason that `erratum` gives."""
    return {"misprint": misprint, "erratum": erratum}


def from_si(case):
    """Return a function that makes a case's targets from a published value in `unit` and a computed one in SI."""

    def target(quantity, unit, source, kind, published, computed, tolerance, **notes):
        value = np.asarray(computed).item() / si_factor(unit)
        return Target(case, label_with_unit(quantity, unit), source, kind, published, value, tolerance, **notes)

    return target


def in_own_units(case, causes):
    """Return a function that makes a case's targets from two values in one unit. `causes` are keyed by quantity."""

    def target(quantity, source, kind, published, computed, tolerance, cause=""):
        cause = cause or causes.get(quantity, "")
        return Target(case, quantity, source, kind, published, float(computed), tolerance, cause=cause)

    return target


def modules():
    return [
        each.name
        for each in pkgutil.iter_modules([str(Path(__file__).parent)])
        if not each.ispkg and each.name not in ("studies", "targets", "__main__")
    ]


def shared():
    """Return the folder of reference material, or None."""
    folder = os.environ.get("QUAKESWEEP_SHARED")
    return Path(folder).resolve() if folder else None


def lacks_shared(module):
    return getattr(import_module(f"validation.{module}"), "NEEDS_SHARED", False) and not shared()


def targets_of(module):
    return [each._replace(module=module) for each in import_module(f"validation.{module}").targets()]
