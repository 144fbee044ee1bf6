"""What a study may run with, but its author should know. They are given also of a study that has mistakes."""

from functools import lru_cache

from quakesweep.config.plausibility import damping_doubts
from quakesweep.errors import Problem
from quakesweep.io.document import Document
from quakesweep.motions.suite import Prepared
from quakesweep.study.input_warnings.blocks import about_the_blocks
from quakesweep.study.input_warnings.codes import about_the_codes
from quakesweep.study.input_warnings.hazard import about_the_hazard
from quakesweep.study.input_warnings.motions import about_the_suite
from quakesweep.study.input_warnings.variants import about_the_variants
from quakesweep.study.loading import Parts
from quakesweep.study.scripted import script_cautions


@lru_cache(maxsize=1)  # they are given before the runs, and stored after them
def cautions(study: Parts) -> list[Problem]:
    found = [study.document.problem(*each) for each in (*about_the_blocks(study), *about_the_variants(study))]
    found += [study.document.problem(*each) for each in about_the_codes(study)]
    if study.suite:
        found += suite_cautions(study.suite, study.document)
        found += [study.document.problem(*each) for each in about_the_suite(study, study.suite)]
    found += about_the_hazard(study)
    if study.builder:
        document, damping = study.builder.building_document, study.builder.building.damping
        found += script_cautions({each.name: each.structure for each in study.variants}, document)
        found += [document.problem(message, ("damping", "ratio")) for message in damping_doubts(damping)]
    return list(dict.fromkeys(found))


def suite_cautions(suite: Prepared, document: Document) -> list[Problem]:
    return [*suite.problems, *(document.problem(message, ("motions", *keys)) for message, keys in suite.doubts())]
