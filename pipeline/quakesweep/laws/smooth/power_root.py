"""The solution of x + c x^n = t, an equation to which several laws reduce."""

import math

from quakesweep._numba.jit import jit_inline

_TOLERANCE = 1e-5  # Halley's method cubes the error, so after a step this small only round-off is left
_MAX_ITERATIONS = 20


@jit_inline
def power_root(coefficient: float, exponent: float, total: float) -> tuple[float, float]:
    """Solve x + c x^n = t by Halley's method, and return x and x^(n - 1).

    The arguments are c >= 0, n >= 1 and t >= 0, in that order.
    """
    if exponent == 1:
        return total / (1 + coefficient), 1.0
    if exponent == 2 or total == 0:
        root = 2 * total / (1 + math.sqrt(1 + 4 * coefficient * total))
        return root, root
    root, power = total, total ** (exponent - 1)
    if coefficient * power > 1:  # the power term dominates, so start from the root of c x^n = t
        root = (total / coefficient) ** (1 / exponent)
        power = total / (coefficient * root)
    for _ in range(_MAX_ITERATIONS):
        power_slope = coefficient * exponent * power
        newton = (1 + coefficient * power - total / root) / (1 + power_slope)  # Newton's step, divided by the root
        relative_step = newton / (1 - newton * (exponent - 1) * power_slope / (2 + 2 * power_slope))
        root *= 1 - relative_step
        if exponent * abs(relative_step) < _TOLERANCE:
            break
        power = root ** (exponent - 1)
    return root, power * (1 - (exponent - 1) * relative_step)
