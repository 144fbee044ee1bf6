"""The spectrum of an isolation layer, and the code provisions that follow from it."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from quakesweep.codes import asce7, e031, nch2745
from quakesweep.codes.asce7 import ASCE7
from quakesweep.codes.base import HazardLevel
from quakesweep.codes.e030 import E030, MAXIMUM_OVER_DESIGN
from quakesweep.codes.e031 import E031
from quakesweep.codes.isolation import IsolationProvisions
from quakesweep.codes.nch2745 import NCh2745
from quakesweep.errors import FieldError

IsolationSpectrum = Annotated[NCh2745 | E030 | E031 | ASCE7, Field(discriminator="kind")]


def code_provisions(spectrum: IsolationSpectrum) -> IsolationProvisions:
    """Return the provisions of the spectrum's code. An isolated building on a site of E.030 falls under E.031."""
    if isinstance(spectrum, ASCE7):
        return asce7.ISOLATION[spectrum.edition]
    return nch2745.ISOLATION if isinstance(spectrum, NCh2745) else e031.ISOLATION


def site_label(spectrum: IsolationSpectrum) -> str:
    """Return the name of the code for isolation, followed by the site."""
    return f"{code_provisions(spectrum).name}, {spectrum.label.partition(', ')[2]}"


def require_elastic(spectrum: IsolationSpectrum) -> None:
    """Raise FieldError unless the spectrum is elastic, at 5 % damping, and has a known maximum earthquake.

    The keys that are refused would be applied twice, or would reduce the displacements.
    """
    for key in ("r", "level", "damping", "importance"):
        if key in spectrum.model_fields_set:
            raise FieldError("the layer takes both earthquakes from the plain 5 % spectrum. Remove the key", key)
    if spectrum.mce_spectrum is None:
        message = "a checked MM is built in only for zone 3. Take it from the standard, and give 'mm' under 'site'"
        raise FieldError(message)


def spectral_displacement(spectrum: IsolationSpectrum, level: HazardLevel, period: float) -> float:
    """Return the displacement at 5 % damping, in m, by the static procedure of the spectrum's code.

    In NCh2745 it is the coefficient CD or CM, which is the spectrum's constant displacement, whatever the period. In
    ASCE 7 it is g SM1 T / (4 pi^2), with SD1 at the design level, even beyond TL. In E.031 it is read from the spectrum
    at the period, and the design earthquake is that of E.030 with U = 1.
    """
    if isinstance(spectrum, NCh2745):
        site = spectrum.site
        return site.sd * site.z * (site.mm if site.mm and level == "maximum" else 1)
    if isinstance(spectrum, ASCE7):
        return spectrum.one_second_acceleration(level) * period / math.tau**2
    assert spectrum.mce_spectrum
    at_maximum = float(spectrum.mce_spectrum.accelerations(np.array([period]))[0]) * (period / math.tau) ** 2
    return at_maximum if level == "maximum" else at_maximum / MAXIMUM_OVER_DESIGN


def code_notes(spectrum: IsolationSpectrum, period: float, damping: float, fixed_base: float | None) -> Iterator[str]:
    """Yield notes on what the code requires beyond the sheet, given the maximum earthquake's period and damping.

    `fixed_base` is the superstructure's fixed-base period, in s, if it is known.
    """
    code = code_provisions(spectrum)
    if code.maximum_only:
        yield (
            f"{code.name} designs the layer for the maximum earthquake alone. The design earthquake, 2/3 of it, "
            f"serves to fit the loops. Its lines, such as the moments P DTD, are not checks of {code.name}."
        )
        yield f"{code.name} requires upper and lower bound properties. Repeat the sheet with each."
    if not isinstance(spectrum, E030 | E031):
        return
    soils = e031.STATIC_PROCEDURE_SOILS[spectrum.zone]
    obstacles = {
        f"the soil is {spectrum.soil} in zone {spectrum.zone}": spectrum.soil not in soils,
        "TM is over 5 s": period > 5,
        "TM is not over 3 times the fixed-base period": fixed_base and period <= 3 * fixed_base,
        "the damping is over 30 %": damping > 0.3,
    }
    if reasons := [reason for reason, applies in obstacles.items() if applies]:
        yield f"E.031, article 17, requires a dynamic analysis, because {' and '.join(reasons)}."
    else:
        yield (
            "E.031, article 17, has further conditions for the static procedure, which are not checked. Among them "
            "are at most 4 storeys and 20 m, and a TM over 3 times the fixed-base period."
        )
