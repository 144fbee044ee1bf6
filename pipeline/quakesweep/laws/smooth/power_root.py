"""The equation x + c x^n = t, which several laws come down to."""

import math

from quakesweep._numba.jit import jit_inline

_TOLERANCE = 1e-5  # Halley's method cubes the error, so after a step this small only round-off is left
_MAX_ITERATIONS = 20


@jit_inline
def power_root(coefficient: float, exponent: float, total: float) -> tuple[float, float]:
    """x and x^(n - 1), for c >= 0, n >= 1 and t >= 0."""
    if exponent == 1:
        return total / (1 + coefficient), 1.0
    if exponent == 2 or total == 0:
        root = 2 * total / (1 + math.sqrt(1 + 4 * coefficient * total))
        return root, root
    root, power = total, total ** (exponent - 1)
    if coefficient * power > 1:  # the power is the larger term, so start from where it alone makes the total
        root = (total / coefficient) ** (1 / exponent)
        power = total / (coefficient * root)
    for _ in range(_MAX_ITERATIONS):
        bend = coefficient * exponent * power
        newton = (1 + coefficient * power - total / root) / (1 + bend)
        shrinkage = newton / (1 - newton * (exponent - 1) * bend / (2 + 2 * bend))
        root *= 1 - shrinkage
        if exponent * abs(shrinkage) < _TOLERANCE:
            break
        power = root ** (exponent - 1)
    return root, power * (1 - (exponent - 1) * shrinkage)
