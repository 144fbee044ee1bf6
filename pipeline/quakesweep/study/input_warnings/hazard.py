"""Warnings about a study's hazard file."""

from contextlib import suppress

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.study.loading import PartialStudy


def hazard_warnings(study: PartialStudy) -> list[Problem]:
    """Return none for a file that has errors, since loading the study reports those."""
    if study.file.hazard and study.measure:
        with suppress(InputError, FieldError):
            return study.file.hazard.read(study.document.path.parent, study.measure)[1]
    return []
