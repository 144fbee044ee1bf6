"""A pair of horizontal components, along other axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.motions.motion import Direction, Motion, horizontal_pair, stack_samples
from quakesweep.motions.record_file import Degrees
from quakesweep.motions.steps.base import RecordingAction

_MAX_SKEW = 2.0  # degrees from a right angle, which rounded azimuths explain


class Rotate(RecordingAction):
    angle: Degrees | None = None  # by which the axes turn, from x towards y
    azimuth: Degrees | None = None  # of the new x. The new y is to its left.

    @model_validator(mode="after")
    def _check_angle_or_azimuth(self) -> Self:
        self.require_one_of("angle", "azimuth")
        return self

    @property
    def summary(self) -> str:
        if self.azimuth is None:
            return f"Turned each pair's axes by {self.angle:g} degrees, from x towards y."
        return f"Turned each pair so that x points to azimuth {self.azimuth:g} degrees, and y to its left."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        x, y = horizontal_pair(components)
        angle, mirrored, azimuths = self._rotation(x, y)
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        rows = np.array([[cos, sin], [-sin * mirrored, cos * mirrored]]) @ stack_samples((x, y))
        axes: tuple[Direction, Direction] = "x", "y"
        turned = [
            replace(
                old.with_samples(row, f"made from {x.name} and {y.name}, their axes turned by {angle:g} degrees"),
                name=f"{x.recording}_{axis}",
                source=", ".join(dict.fromkeys((x.source, y.source))),
                scale_factor=max(x.scale_factor, y.scale_factor),
                direction=axis,
                channel=axis,
                azimuth=None if azimuth is None else azimuth % 360,
            )
            for old, row, axis, azimuth in zip((x, y), rows, axes, azimuths, strict=True)
        ]
        return [*turned, *(each for each in components if each.direction == "z")]

    def _rotation(self, x: Motion, y: Motion) -> tuple[float, int, tuple[float | None, float | None]]:
        """The angle from x towards y, -1 if the new y must then be reversed, and the new azimuths."""
        if x.azimuth is None or y.azimuth is None:
            if self.angle is None:
                raise FieldError(
                    f"the azimuths of '{x.recording}' are not known. Give each file's 'azimuth'", "azimuth"
                )
            return self.angle, 1, (None, None)
        if abs((y.azimuth - x.azimuth) % 180 - 90) > _MAX_SKEW:
            raise FieldError(f"the components of '{x.recording}' are not at right angles. Check their azimuths")
        clockwise = 1 if (y.azimuth - x.azimuth) % 360 < 180 else -1
        if self.azimuth is not None:
            return clockwise * (self.azimuth - x.azimuth), -clockwise, (self.azimuth, self.azimuth - 90)
        assert self.angle is not None
        return self.angle, 1, (x.azimuth + clockwise * self.angle, y.azimuth + clockwise * self.angle)
