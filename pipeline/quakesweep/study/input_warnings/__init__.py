"""What a study may run with, but its author should know. They are given also of a study that has mistakes."""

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


@lru_cache(maxsize=1)  # they are given before the runs, and stored after them
def study_warnings(study: PartialStudy) -> list[Problem]:
    found = [study.document.problem(*each) for each in (*block_warnings(study), *variant_warnings(study))]
    found += [study.document.problem(*each) for each in code_warnings(study)]
    if study.suite:
        found += suite_warnings(study.suite, study.document)
        found += [study.document.problem(*each) for each in motion_warnings(study, study.suite)]
    found += hazard_warnings(study)
    if study.builder:
        document, damping = study.builder.building_document, study.builder.building.damping
        found += script_warnings({each.name: each.structure for each in study.variants}, document)
        found += [document.problem(message, ("damping", "ratio")) for message in damping_warnings(damping)]
    return list(dict.fromkeys(found))


def suite_warnings(suite: PreparedSuite, document: Document) -> list[Problem]:
    return [*suite.problems, *(document.problem(message, ("motions", *keys)) for message, keys in suite.warnings())]
