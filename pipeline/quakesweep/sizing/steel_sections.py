"""Properties of steel sections welded from plates, with square corners and no allowance for welds or corrosion."""

import math
from typing import Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Schema


class BoxSection(Schema):
    """A rectangular hollow section with walls of one thickness."""

    depth: Length
    width: Length
    thickness: Length

    @model_validator(mode="after")
    def _check_thickness(self) -> Self:
        if 2 * self.thickness >= min(self.depth, self.width):
            raise FieldError("the walls fill the box. Give less than half of its shorter side", "thickness")
        return self

    @property
    def area(self) -> float:
        return 2 * self.thickness * (self.depth + self.width - 2 * self.thickness)

    @property
    def min_inertia(self) -> float:
        """The second moment of area about the weak axis, in m4."""
        (short, long), walls = sorted((self.depth, self.width)), 2 * self.thickness
        return (long * short**3 - (long - walls) * (short - walls) ** 3) / 12

    @property
    def min_radius(self) -> float:
        """The radius of gyration about the weak axis, in m."""
        return math.sqrt(self.min_inertia / self.area)

    @property
    def max_flat_width(self) -> float:
        """The clear width of the wider wall, between the two walls that it meets, in m."""
        return max(self.depth, self.width) - 2 * self.thickness


class ISection(Schema):
    """An I section with equal flanges. Its x axis is perpendicular to the web."""

    depth: Length
    width: Length
    flange_thickness: Length
    web_thickness: Length

    @model_validator(mode="after")
    def _check_dimensions(self) -> Self:
        if self.web_depth <= 0:
            raise FieldError("the flanges leave no web. Give less than half of 'depth'", "flange_thickness")
        if self.web_thickness >= self.width:
            raise FieldError("the web is as wide as the flanges. Give less than 'width'", "web_thickness")
        return self

    @property
    def web_depth(self) -> float:
        return self.depth - 2 * self.flange_thickness

    @property
    def area(self) -> float:
        return 2 * self.width * self.flange_thickness + self.web_depth * self.web_thickness

    @property
    def inertia_x(self) -> float:
        return (self.width * self.depth**3 - (self.width - self.web_thickness) * self.web_depth**3) / 12

    @property
    def inertia_y(self) -> float:
        return (2 * self.flange_thickness * self.width**3 + self.web_depth * self.web_thickness**3) / 12

    @property
    def torsion_constant(self) -> float:
        return (2 * self.width * self.flange_thickness**3 + self.web_depth * self.web_thickness**3) / 3

    @property
    def warping_constant(self) -> float:
        return self.inertia_y * (self.depth - self.flange_thickness) ** 2 / 4
