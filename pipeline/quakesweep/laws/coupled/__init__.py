"""Laws of bearings that act in two horizontal directions at once, and their registry.

Bearings build these laws, so files do not name them. None depends on velocity. Each module has two compiled functions
(kernels), which take an array of parameters and a state array that starts as zeros:

    react(parameters, state, x, y) -> (force_x, force_y, kxx, kxy, kyx, kyy)
        Return the forces and tangents of a bearing that moves from its committed state to (x, y) in one step.
        kxy is the derivative of force_x with respect to y.
    commit_state(parameters, state, x, y)
        Store the end of that step as the bearing's state. The engine calls it after every step.
"""

from typing import get_args

from quakesweep.laws.coupled.biaxial_bouc_wen import BiaxialBoucWen
from quakesweep.laws.coupled.circular_plasticity import CircularPlasticity

CoupledLaw = CircularPlasticity | BiaxialBoucWen

LAWS = get_args(CoupledLaw)
KERNELS = "react", "commit_state"
