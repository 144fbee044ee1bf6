"""The `uncertainty` block of a study: seeded samples of its parameters, which all variants share."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StrictInt, model_validator
from scipy.special import ndtr

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.config.parameters import MAX_PARAMETERS, ParameterValues, Quantity, require_same_dimension
from quakesweep.config.sweeps import MAX_MODELS, ValueRange
from quakesweep.errors import FieldError
from quakesweep.io.schema import NotEmpty, Number, Schema
from quakesweep.statistics.clusters import MIN_CLUSTERS
from quakesweep.statistics.sampling import SamplingMethod, normal_scores


def _format_like(example: str, magnitude: float) -> str:
    """Write a magnitude with the unit of `example`.

    It is rounded to six digits, so that differences in round-off between processors do not change the keys of runs.
    """
    return f"{magnitude:.6g} {units.split_quantity(example)[1]}".strip()


class LognormalBlock(Schema):
    """A lognormal distribution. `dispersion` is the standard deviation of the natural logarithm."""

    kind: Literal["lognormal"]
    median: Quantity
    dispersion: Annotated[Number, Field(gt=0, le=2)]

    def value_at(self, score: float) -> str:
        """Return the value, with its unit, at a standard normal score."""
        return _format_like(self.median, units.split_quantity(self.median)[0] * np.exp(self.dispersion * score))


class NormalBlock(Schema):
    """A normal distribution, given by its mean and its standard deviation."""

    kind: Literal["normal"]
    mean: Quantity
    deviation: Quantity

    @model_validator(mode="after")
    def _check_deviation(self) -> Self:
        require_same_dimension({"mean": self.mean, "deviation": self.deviation})
        if units.to_si(self.deviation)[0] <= 0:
            raise FieldError("it is out of range. Give a value above 0", "deviation")
        return self

    def value_at(self, score: float) -> str:
        """Return the value, with its unit, at a standard normal score."""
        deviation = units.to_si(self.deviation)[0] / units.to_si(_format_like(self.mean, 1))[0]
        return _format_like(self.mean, units.split_quantity(self.mean)[0] + deviation * score)


class UniformBlock(ValueRange):
    """A uniform distribution between two values."""

    kind: Literal["uniform"]

    def value_at(self, score: float) -> str:
        """Return the value, with its unit, that has the same cumulative probability as a standard normal score."""
        return self.format_value(float(np.interp(ndtr(score), (0, 1), self.bounds)))


_Distribution = Annotated[LognormalBlock | NormalBlock | UniformBlock, Field(discriminator="kind")]


class Correlation(Schema):
    """One correlation coefficient, which applies to every pair of the parameters in `between`."""

    between: Annotated[tuple[str, ...], Field(min_length=2)]
    coefficient: Annotated[Number, Field(gt=-1, lt=1)]  # the correlation of their standard normal scores


@dataclass(frozen=True)
class ParameterSamples:
    """The values of the uncertain parameters in each sample, and the scores that they were computed from."""

    values: tuple[ParameterValues, ...]
    scores: Floats  # standard normal, of shape (samples, parameters)


class Uncertainty(Schema):
    """The distributions of the uncertain parameters, and how to sample them."""

    samples: Annotated[StrictInt, Field(ge=MIN_CLUSTERS, le=MAX_MODELS)]
    method: SamplingMethod = "latin_hypercube"
    seed: Annotated[StrictInt, Field(ge=0)] = 0
    parameters: Annotated[dict[str, _Distribution], NotEmpty, Field(max_length=MAX_PARAMETERS)]
    correlations: tuple[Correlation, ...] = ()

    @model_validator(mode="after")
    def _check_sampling(self) -> Self:
        """Check that there are enough samples, a power of 2 for Sobol, and that the correlations are consistent."""
        if self.method == "sobol" and self.samples.bit_count() > 1:
            message = f"Sobol points are even only in powers of 2. Use {2 ** self.samples.bit_length()}"
            raise FieldError(message, "samples")
        count = len(self.parameters)
        if self.samples < count + 2:
            raise FieldError(f"they cannot tell {count} parameters apart. Use {count + 2} or more", "samples")
        if np.linalg.eigvalsh(self._correlation_matrix()).min() < 1e-9:  # it must be positive definite
            raise FieldError("they contradict each other. Weaken them, or add those that they imply", "correlations")
        return self

    def draw_samples(self) -> ParameterSamples:
        """Draw correlated standard normal scores from the seed, and convert them to values of the parameters."""
        scores = normal_scores(self.samples, self._correlation_matrix(), self.method, self.seed)
        named = [zip(self.parameters.items(), row, strict=True) for row in scores]
        values = tuple({name: distribution.value_at(score) for (name, distribution), score in row} for row in named)
        return ParameterSamples(values, scores)

    def _correlation_matrix(self) -> Floats:
        """Return the correlation matrix of the parameters. Pairs that have no coefficient are uncorrelated."""
        # NaN marks a pair that has no coefficient yet.
        names, matrix = list(self.parameters), np.full((len(self.parameters),) * 2, np.nan)
        for index, group in enumerate(self.correlations):
            if len(set(group.between) & set(names)) < len(group.between):
                raise FieldError(f"name each once, from: {', '.join(names)}", "correlations", index, "between")
            block = np.ix_(*[[names.index(name) for name in group.between]] * 2)
            if np.isfinite(matrix[block]).any():
                raise FieldError("two of these have a coefficient already. Give each pair one", "correlations", index)
            matrix[block] = group.coefficient
            np.fill_diagonal(matrix, np.nan)
        return np.where(np.isnan(matrix), np.eye(len(names)), matrix)
