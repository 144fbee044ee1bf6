"""Piecewise-linear laws, and their registry.

Each law's module has two compiled functions (kernels), which take an array of parameters and a state array that starts
as zeros:

    branch(parameters, state, deformation, direction) -> Branch
        Return the linear branch just beyond `deformation`, going in `direction` (+1 or -1), for a spring that gets
        there from its committed state without reversing. Branches meet with no jump in force, and none is steeper
        than the law's `max_stiffness`.
    commit_state(parameters, state, deformation, force)
        Store this point as the spring's state. The engine calls it only at the start of a step in which the spring
        leaves its branch. Since the last call, the spring has moved in one direction through any breakpoints, and
        has then stayed on one branch.

In the kernels, `side` is +1 for the positive side of a law and -1 for the negative side. A local deformation or force
is the actual one times `side`, so that the same code serves both sides. `outwards` is the direction times `side`.

A law that can be a hinge also has a `Hinge` class, which scales it to a member. `PiecewiseHinge` lists those classes.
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

_ImkLaw = ImkBilinear | ImkPeakOriented
PiecewiseLaw = Elastic | Bilinear | PeakOriented | Flag | MultilinearElastic | Gap | Slack | Takeda | Pivot | _ImkLaw
_ImkHinge = ImkBilinearHinge | ImkPeakOrientedHinge
PiecewiseHinge = BilinearHinge | PeakOrientedHinge | FlagHinge | MultilinearElasticHinge | TakedaHinge | _ImkHinge

LAWS = get_args(PiecewiseLaw)
KERNELS = "branch", "commit_state"
