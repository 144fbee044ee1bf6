"""NCh433's reduction factor and its bounds on base shear, in the theses that print them."""

from quakesweep.codes.nch433 import NCh433
from quakesweep.config.checks import Nch433Check
from quakesweep.results.checks.nch433 import shear_bounds
from quakesweep.units import si_factor
from validation.targets import Target

SITE = {"kind": "nch433", "zone": 3, "soil": "D"}


def bounds(r, weight):
    """Return the limits on base shear, in tonf."""
    factor = Nch433Check(kind="nch433", analysis="design", r=r).upper_factor
    return [each / si_factor("tonf") for each in shear_bounds(NCh433(**SITE), factor, weight * si_factor("t"))]


def targets():
    least, most = bounds(5.5, 2651)
    r_star = NCh433(**SITE, r0=7, t_star="0.71 s").r_star
    for quantity, published, computed in (
        ("NCh433 R*, X", 5.03, r_star),
        ("NCh433 Qmin (tonf)", 212, least),
        ("NCh433 Qmax (tonf)", 509, most),
    ):
        yield Target("timber hybrid", quantity, "T3.10", "formula", published, computed, 0.005)
    yield Target(
        "concrete frame", "NCh433 Qmax, retrofit (tonf)", "Tab. 5.2", "formula", 399, bounds(7, 2375)[1], 0.005
    )
    r_star = NCh433(**SITE, r0=5, t_star="0.64 s").r_star
    yield Target("Hucke", "NCh433 R* at 0.64 s", "T2.7", "formula", 4.15, r_star, 0.005)
