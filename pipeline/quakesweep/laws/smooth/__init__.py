"""Laws that curve or depend on speed, and their registry.

Each file has two kernels, over a row of parameters and a row of memory that starts at 0:

    respond(parameters, memory, deformation, step) -> (force, slope)
        For a spring that goes there from its remembered state in one step of this duration, which is 0 under
        static loads. The force is continuous, and never falls as the deformation grows.
    remember(parameters, memory, deformation, step)
        Take the end of that step as the spring's state. The engine calls it after every step.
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
