"""Building codes, with one module for each code's spectrum and its rule for a suite of records."""

from typing import Annotated

from pydantic import Field

from quakesweep.codes import asce7, e030, e031, eurocode8, nch433, nch433_1972, nch2369, nch2745, nch3411
from quakesweep.codes.base import Spectrum, SuiteRule
from quakesweep.codes.table import TableSpectrum

AnySpectrum = Annotated[
    TableSpectrum
    | nch433_1972.NCh433Of72
    | nch433.NCh433
    | nch2745.NCh2745
    | nch2369.NCh2369
    | nch3411.NCh3411
    | e030.E030
    | e031.E031
    | asce7.ASCE7
    | eurocode8.Eurocode8,
    Field(discriminator="kind"),
]

SUITE_RULES: dict[str, SuiteRule] = {
    "nch2745": nch2745.RULE,
    "nch2369": nch2369.RULE,
    "nch3411": nch3411.RULE,
    "e030": e030.RULE,
    "e031": e031.RULE,
    "asce7-10": asce7.RULE_2010,
    "asce7-16": asce7.RULE_2016,
    "asce7-10-isolated": asce7.ISOLATED_RULE_2010,
    "asce7-16-isolated": asce7.ISOLATED_RULE_2016,
    "eurocode8": eurocode8.RULE,
}


def suite_rule_names(spectrum: Spectrum) -> list[str]:
    """Return the names of the suite rules for the spectrum's code and level, for fixed and isolated buildings."""
    if isinstance(spectrum, e030.E030) and spectrum.level == "maximum":
        return ["e031"]
    names = [name for name, rule in SUITE_RULES.items() if rule == spectrum.rule]
    return names + [isolated for name in names if (isolated := SUITE_RULES[name].isolated_rule)]
