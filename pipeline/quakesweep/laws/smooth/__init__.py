"""Laws that are curved or depend on velocity, and their registry.

Each law's module has two compiled functions (kernels), which take an array of parameters and a state array that starts
as zeros:

    respond(parameters, state, deformation, dt) -> (force, slope)
        Return the force and tangent of a spring that moves from its committed state to `deformation` in `dt`
        seconds. `dt` is 0 under static loads. The force is continuous, and never falls as the deformation grows.
    commit_state(parameters, state, deformation, dt)
        Store the end of that step as the spring's state. The engine calls it after every step.
"""

from typing import get_args

from quakesweep.laws.smooth.bouc_wen import BoucWen
from quakesweep.laws.smooth.maxwell import Maxwell
from quakesweep.laws.smooth.menegotto_pinto import MenegottoPinto
from quakesweep.laws.smooth.ramberg_osgood import RambergOsgood
from quakesweep.laws.smooth.viscous import Viscous

SmoothLaw = BoucWen | MenegottoPinto | RambergOsgood | Viscous | Maxwell

LAWS = get_args(SmoothLaw)
KERNELS = "respond", "commit_state"
