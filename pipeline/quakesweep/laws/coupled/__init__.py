"""Laws of bearings that act in two horizontal directions at once, and their registry.

Bearings build them; files do not name them. None depends on speed. Each file has two kernels, over a row of
parameters and a row of memory that starts at 0:

    react(parameters, memory, x, y) -> (force_x, force_y, kxx, kxy, kyx, kyy)
        For a bearing that goes there from its remembered state in one step. kxy is the slope of force_x against y.
    remember(parameters, memory, x, y)
        Take the end of that step as the bearing's state. The engine calls it after every step.
"""

from typing import get_args

from quakesweep.laws.coupled.biaxial_bouc_wen import BiaxialBoucWen
from quakesweep.laws.coupled.circular_plasticity import CircularPlasticity

CoupledLaw = CircularPlasticity | BiaxialBoucWen

LAWS = get_args(CoupledLaw)
KERNELS = "react", "commit_state"
