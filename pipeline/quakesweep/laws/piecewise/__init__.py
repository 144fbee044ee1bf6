"""Piecewise-linear laws, and their registry.

Each file has two kernels, over a row of parameters and a row of memory that starts at 0:

    branch(parameters, memory, deformation, direction) -> Branch
        The straight piece just beyond `deformation`, going in `direction` (+1 or -1), for a spring that gets
        there from its remembered state without turning back. Pieces meet with no jump in force, and none is
        steeper than the law's `steepest_slope`.
    remember(parameters, memory, deformation, force)
        Take this point as the spring's state. The engine calls it only at the start of a step in which the
        spring leaves its branch. Since the last call, the spring has gone one way through any corners, and then
        stayed on one branch.

A law that can be a hinge also has a `Hinge`, which scales it to a member, in `PiecewiseHinge`.
"""

from typing import get_args

from quakesweep.laws.piecewise.bilinear import Bilinear, BilinearHinge
from quakesweep.laws.piecewise.elastic import Elastic
from quakesweep.laws.piecewise.flag import Flag, FlagHinge
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.laws.piecewise.imk_bilinear import ImkBilinear, ImkBilinearHinge
from quakesweep.laws.piecewise.imk_peak_oriented import ImkPeakOriented, ImkPeakOrientedHinge
from quakesweep.laws.piecewise.multilinear_elastic import MultilinearElastic, MultilinearElasticHinge
from quakesweep.laws.piecewise.peak_oriented import PeakOriented, PeakOrientedHinge
from quakesweep.laws.piecewise.pivot import Pivot
from quakesweep.laws.piecewise.slack import Slack
from quakesweep.laws.piecewise.takeda import Takeda, TakedaHinge

PiecewiseLaw = (
    Elastic
    | Bilinear
    | PeakOriented
    | Flag
    | MultilinearElastic
    | Gap
    | Slack
    | Takeda
    | Pivot
    | ImkBilinear
    | ImkPeakOriented
)
PiecewiseHinge = (
    BilinearHinge
    | PeakOrientedHinge
    | FlagHinge
    | MultilinearElasticHinge
    | TakedaHinge
    | ImkBilinearHinge
    | ImkPeakOrientedHinge
)

LAWS = get_args(PiecewiseLaw)
KERNELS = "branch", "commit_state"
