"""Warnings about input that a study can run with, but that its author should check.

They are also given for a study that has errors.
"""

from functools import lru_cache

from quakesweep.config.plausibility import damping_warnings
from quakesweep.errors import Problem
from quakesweep.io.document import Document
from quakesweep.motions.suite import PreparedSuite
from quakesweep.study.input_warnings.blocks import block_warnings
from quakesweep.study.input_warnings.codes import code_warnings
from quakesweep.study.input_warnings.hazard import hazard_warnings
from quakesweep.study.input_warnings.motions import motion_warnings
from quakesweep.study.input_warnings.variants import variant_warnings
from quakesweep.study.loading import PartialStudy
from quakesweep.study.scripted import script_warnings


@lru_cache(maxsize=1)  # the warnings are shown before the runs, and stored after them
def study_warnings(study: PartialStudy) -> list[Problem]:
    """Return all the warnings about a study, each once."""
    keyed = (*block_warnings(study), *variant_warnings(study), *code_warnings(study))
    problems = [study.document.problem(*warning) for warning in keyed]
    if study.suite:
        problems += suite_warnings(study.suite, study.document)
        problems += [study.document.problem(*warning) for warning in motion_warnings(study, study.suite)]
    problems += hazard_warnings(study)
    if study.builder:
        document, damping = study.builder.building_document, study.builder.building.damping
        problems += script_warnings({variant.name: variant.structure for variant in study.variants}, document)
        problems += [document.problem(message, ("damping", "ratio")) for message in damping_warnings(damping)]
    return list(dict.fromkeys(problems))


def suite_warnings(suite: PreparedSuite, document: Document) -> list[Problem]:
    """Return the warnings about the files and the steps of a suite."""
    return [*suite.problems, *(document.problem(message, ("motions", *keys)) for message, keys in suite.warnings())]
