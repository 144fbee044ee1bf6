"""The `rotate` step, which resolves each pair of horizontal components along other axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.motions.motion import Direction, Motion, horizontal_pair, stack_samples
from quakesweep.motions.record_file import Degrees
from quakesweep.motions.steps.base import RecordingAction

_MAX_SKEW = 2.0  # degrees; rounded azimuths may differ from a right angle by this much


class Rotate(RecordingAction):
    """A step that rotates the horizontal axes by an angle, or to an azimuth. Vertical components are unchanged."""

    angle: Degrees | None = None  # the rotation of the axes, from x towards y
    azimuth: Degrees | None = None  # the azimuth of the new x; the new y is 90 degrees to its left

    @model_validator(mode="after")
    def _check_angle_or_azimuth(self) -> Self:
        self.require_one_of("angle", "azimuth")
        return self

    @property
    def summary(self) -> str:
        if self.azimuth is None:
            return f"Rotated each pair's axes by {self.angle:g} degrees, from x towards y."
        return f"Rotated each pair so that x points to azimuth {self.azimuth:g} degrees, and y to its left."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        """Return the horizontal components along the new x and y axes, followed by any vertical one."""
        x, y = horizontal_pair(components)
        angle, y_sign, azimuths = self._rotation(x, y)
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        rows = np.array([[cos, sin], [-sin * y_sign, cos * y_sign]]) @ stack_samples((x, y))
        axes: tuple[Direction, Direction] = "x", "y"
        rotated = [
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
        return [*rotated, *(each for each in components if each.direction == "z")]

    def _rotation(self, x: Motion, y: Motion) -> tuple[float, int, tuple[float | None, float | None]]:
        """Return the rotation in degrees from x towards y, the sign of the new y, and the new azimuths of x and y.

        The sign is -1 only if `azimuth` is given and y must be reversed to lie to the left of x. The new azimuths are
        None if the old ones are unknown.
        """
        if x.azimuth is None or y.azimuth is None:
            if self.angle is None:
                message = f"the azimuths of '{x.recording}' are not known. Give each file's 'azimuth'"
                raise FieldError(message, "azimuth")
            return self.angle, 1, (None, None)
        if abs((y.azimuth - x.azimuth) % 180 - 90) > _MAX_SKEW:
            raise FieldError(f"the components of '{x.recording}' are not at right angles. Check their azimuths")
        clockwise = 1 if (y.azimuth - x.azimuth) % 360 < 180 else -1  # 1 if y is clockwise from x
        if self.azimuth is not None:
            return clockwise * (self.azimuth - x.azimuth), -clockwise, (self.azimuth, self.azimuth - 90)
        assert self.angle is not None
        return self.angle, 1, (x.azimuth + clockwise * self.angle, y.azimuth + clockwise * self.angle)
