"""Fibre sections of reinforced concrete, in kN and m. The values are illustrative."""

from math import pi

import openseespy.opensees as ops

COVER, CORE, CONFINED, STEEL = range(1, 5)
TO_THE_BARS = 0.04


def materials():
    ops.uniaxialMaterial("Concrete02", COVER, -25e3, -0.002, -5e3, -0.006, 0.1, 2e3, 1e6)
    ops.uniaxialMaterial("Concrete02", CORE, -27e3, -0.0022, -5e3, -0.012, 0.1, 2e3, 1e6)  # poorly confined
    ops.uniaxialMaterial("Concrete02", CONFINED, -35e3, -0.003, -14e3, -0.03, 0.1, 2e3, 1e6)
    ops.uniaxialMaterial("Steel02", STEEL, 420e3, 200e6, 0.01, 18.0, 0.925, 0.15)


def rectangle(tag, depth, width, bars, diameter, jacket=0.0):
    """Define a rectangular section with `bars` bars on each of two faces.

    A jacket of thickness `jacket` adds the same number of bars, and confines all the concrete inside them.
    """
    ops.section("Fiber", tag)
    outer, side = depth / 2 + jacket, width / 2 + jacket
    inner, inside = outer - TO_THE_BARS, side - TO_THE_BARS
    ops.patch("rect", CONFINED if jacket else CORE, 8, 1, -inner, -inside, inner, inside)
    ops.patch("rect", COVER, 8, 1, -inner, inside, inner, inside + 2 * TO_THE_BARS)  # both side covers as one patch
    ops.patch("rect", COVER, 1, 1, inner, -side, outer, side)
    ops.patch("rect", COVER, 1, 1, -outer, -side, -inner, side)
    for level in sorted({depth / 2 - TO_THE_BARS, inner}):
        for face in -level, level:
            ops.fiber(face, 0.0, bars * pi * diameter**2 / 4, STEEL)
