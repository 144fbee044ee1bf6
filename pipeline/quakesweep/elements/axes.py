"""The global axes, and the degrees of freedom of a node. x and y are horizontal, and z is up."""

from quakesweep.arrays import Floats

X, Y, Z, ABOUT_X, ABOUT_Y, ABOUT_Z = range(6)  # the freedoms of a node
AXES = "xyz"
Point = tuple[float, float]  # in plan
Vector = tuple[float, float, float]
UNIT: tuple[Vector, ...] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z
