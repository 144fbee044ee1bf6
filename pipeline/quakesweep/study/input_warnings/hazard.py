"""Warnings about a study's hazard file."""

from contextlib import suppress

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.study.loading import PartialStudy


def hazard_warnings(study: PartialStudy) -> list[Problem]:
    """Return the warnings about the hazard file. There are none if it has errors, which loading the study reports."""
    if study.file.hazard and study.measure:
        with suppress(InputError, FieldError):
            return study.file.hazard.read(study.document.path.parent, study.measure)[1]
    return []
