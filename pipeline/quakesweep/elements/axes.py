"""The global axes, and the degrees of freedom of a node. x and y are horizontal, and z is up."""

from quakesweep.arrays import Floats

X, Y, Z, ROT_X, ROT_Y, ROT_Z = range(6)  # the degrees of freedom of a node
AXES = "xyz"
Point = tuple[float, float]  # in plan
Vector = tuple[float, float, float]
UNIT_AXES: tuple[Vector, ...] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def as_vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z
