"""Braces that a design procedure sizes, and the check of their geometry against the building."""

import math
from typing import Annotated

from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.sizing.brb import Brb
from quakesweep.sizing.buckling_brace import BucklingBrace
from quakesweep.sizing.sheet import MATCH_TOLERANCE
from quakesweep.sizing.sma import SmaBrace
from quakesweep.structure.frame import Frame
from quakesweep.structure.storeys import Bracing

BraceDesign = Annotated[Brb | SmaBrace | BucklingBrace, Field(discriminator="kind")]


def require_matching_geometry(design: BraceDesign, frame: Frame, bracing: Bracing) -> None:
    """Raise FieldError if a design's length, or its rise and run, differ from those of the brace in the building.

    Stiffness and capacity follow from the length, so a brace designed for another position has the wrong ones.
    """
    location, rise, run = _brace_geometry(frame, bracing)
    actual = {"length": math.hypot(rise, run)} if isinstance(design, BucklingBrace) else {"rise": rise, "run": run}
    for key, size in actual.items():
        if not math.isclose(getattr(design, key), size, rel_tol=MATCH_TOLERANCE):
            cause = f"it is {getattr(design, key):.4g} m, and the brace {location} has a {key} of {size:.4g} m"
            keys = ("equal_to", key) if isinstance(design, SmaBrace) else (key,)
            raise FieldError(f"{cause}. Give that, and give braces of another size their own entry", *keys)


def _brace_geometry(frame: Frame, bracing: Bracing) -> tuple[str, float, float]:
    """Return the location of one brace in words, its rise (vertical projection, m) and its run (horizontal, m)."""
    if bay := bracing.bay:
        width = frame.frames[bay.frame].bays[bay.number - 1]
        location = f"in frame {bay.frame}, storey {bracing.storey}, bay {bay.number}"
        run = width if bay.layout in ("diagonal", "x") else width / 2
        return location, frame.storeys[bracing.storey - 1].height, run
    assert bracing.between
    start, end = (frame.nodes[name].at for name in bracing.between)
    return f"from {' to '.join(bracing.between)}", abs(end[-1] - start[-1]), math.dist(start[:-1], end[:-1])
