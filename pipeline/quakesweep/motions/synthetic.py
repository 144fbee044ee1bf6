"""Artificial ground motions from a random seed. They are marked as synthetic in all results."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, StrictInt, model_validator
from scipy import fft

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Acceleration, PositiveFraction, Schema, Time, in_unit
from quakesweep.motions.motion import Direction, Motion
from quakesweep.motions.processing import second_difference
from quakesweep.units import GRAVITY

_LOW_CUT = 0.1  # the frequency of the high-pass filter, as a fraction of the ground's frequency
# The envelope of Boore (2003, PAGEOPH 160): the time of its peak over the duration, and its final value over its peak.
_ENVELOPE_PEAK, _ENVELOPE_END = 0.2, 0.05
_MAX_SAMPLES = 50_000_000
_DIRECTIONS: tuple[Direction, ...] = ("x", "y")


class SyntheticMotions(Schema):
    """Pairs of independent components: white noise through the Clough-Penzien filters, times an envelope."""

    count: Annotated[StrictInt, Field(ge=1, le=1000)]
    seed: Annotated[StrictInt, Field(ge=0)]
    duration: Annotated[Time, Field(ge=2, le=600)] = 30.0
    dt: Annotated[Time, Field(ge=0.001, le=0.02)] = 0.01
    pga: Acceleration = 0.3 * GRAVITY
    ground_frequency: Annotated[float, Field(ge=0.2, le=20), in_unit("Hz")] = 2.5
    ground_damping: PositiveFraction = 0.6

    @model_validator(mode="after")
    def _check_total_samples(self) -> Self:
        if (samples := round(len(_DIRECTIONS) * self.count * self.duration / self.dt)) > _MAX_SAMPLES:
            raise FieldError(f"it makes {samples:,} samples in all. Make at most {_MAX_SAMPLES:,}", "count")
        return self

    def motions(self) -> list[Motion]:
        """Generate the x and y components of `count` recordings."""
        return [
            Motion(
                name=f"synthetic-{self.seed}-{number}_{direction}",
                samples=self._generate_samples(np.random.default_rng([self.seed, number, index])),
                step=self.dt,
                recording=f"synthetic-{self.seed}-{number}",
                source=f"synthetic, seed {self.seed}",
                direction=direction,
                channel=direction,
                event=f"synthetic-{self.seed}-{number}",
                synthetic=True,
            )
            for number in range(1, self.count + 1)
            for index, direction in enumerate(_DIRECTIONS)
        ]

    def _generate_samples(self, rng: np.random.Generator) -> Floats:
        """Return one component's accelerations in m/s2, scaled to `pga`.

        The envelope multiplies the displacement, so that the ground ends where it began.
        """
        length = round(self.duration / self.dt) + 1
        ratio = fft.rfftfreq(length, self.dt) / self.ground_frequency
        # The transfer function of the Kanai-Tajimi filter, which models the ground.
        ground = (1 + 2j * self.ground_damping * ratio) / (1 - ratio**2 + 2j * self.ground_damping * ratio)
        low = ratio / _LOW_CUT
        # The high-pass filter without its factor low**2, which leaves a displacement instead of an acceleration.
        to_displacement = ground / (1 - low**2 + 2j * self.ground_damping * low)
        stationary = fft.irfft(to_displacement * fft.rfft(rng.standard_normal(length)), length)
        times = np.linspace(0, 1 / _ENVELOPE_PEAK, length)  # in multiples of the time of the envelope's peak
        power = -_ENVELOPE_PEAK * np.log(_ENVELOPE_END) / (1 + _ENVELOPE_PEAK * (np.log(_ENVELOPE_PEAK) - 1))
        samples = second_difference(stationary * (times * np.exp(1 - times)) ** power, length / 20)
        return np.asarray(self.pga * samples / np.abs(samples).max())
