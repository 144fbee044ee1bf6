"""A surrogate-based optimiser, which chooses the designs to analyse next.

Each design costs hundreds of runs. SciPy's differential evolution therefore searches a radial-basis surface fitted to
the designs analysed so far. New designs keep a minimum distance from those, and that distance cycles through several
values (Regis 2014, Eng. Optim. 46).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from quakesweep.arrays import Floats

GridPoint = tuple[int, ...]  # a design, as a step number in the range of each design variable

# For each design of a batch: its minimum distance from the others, as a fraction of the ranges, and its margin on the
# logarithm of a target. A batch has four designs for any number of workers, so the search is the same on any cluster.
_BATCH_SETTINGS = ((0.0, 0.0), (0.0, 0.03), (0.05, 0.0), (0.15, 0.0))
_PARETO_SPACING = 0.1  # the minimum distance between designs while tracing the Pareto front
_MAX_LOG_RATIO = 6.0  # logarithms of ratios are clipped to this, because an outlier would distort the whole surface
_SMOOTHING = 1e-4
_PENALTY = 1e3  # for missing a target, in multiples of the range of the costs


def on_pareto_front(costs: Floats, risks: Floats) -> np.typing.NDArray[np.bool_]:
    """Return whether each design has a finite risk and is not dominated by another design in cost and risk."""
    no_worse = (costs <= costs[:, None]) & (risks <= risks[:, None])
    return np.asarray(~(no_worse & ~no_worse.T).any(axis=1) & np.isfinite(risks))


class Optimiser:
    """A search on a grid for the cheapest design that meets every target.

    A quarter of the budget of designs fills the ranges evenly, and a quarter traces the Pareto front of cost against
    the risk of the first target. The rest looks for the cheapest design. `steps` is the number of steps in each range.
    """

    def __init__(self, steps: Sequence[int], designs: int, seed: int) -> None:
        self._steps, self._random = np.array(steps), np.random.default_rng(seed)
        self.budget = min(designs, math.prod(count + 1 for count in steps))
        self._evaluated: dict[GridPoint, tuple[float, Floats]] = {}

    @property
    def cheapest(self) -> GridPoint | None:
        """The cheapest design so far that meets every target, or None."""
        feasible = {at: (cost, ratios.max()) for at, (cost, ratios) in self._evaluated.items() if ratios.max() <= 1}
        return min(feasible, key=lambda point: feasible[point], default=None)

    def tell(self, point: GridPoint, cost: float, ratios: Floats) -> None:
        """Record a design's cost, and its ratio to each target. A ratio of 1 or less meets the target."""
        self._evaluated[point] = cost, ratios

    def ask(self) -> list[GridPoint]:
        """Return the next batch of designs, which is empty once the budget is spent.

        Call `tell` for each of them before asking again.
        """
        if not self._evaluated:
            return self._initial_points()
        costs, ratios = (np.array(column) for column in zip(*self._evaluated.values(), strict=True))
        log_ratios = np.log(np.clip(ratios, math.exp(-_MAX_LOG_RATIO), math.exp(_MAX_LOG_RATIO)))
        values = np.column_stack([costs / (np.ptp(costs) or 1.0), log_ratios])
        surface = RBFInterpolator(list(self._evaluated) / self._steps, values, smoothing=_SMOOTHING, kernel="cubic")
        points: list[GridPoint] = []
        for index, (distance, margin) in enumerate(_BATCH_SETTINGS[: self.budget - len(self._evaluated)]):
            limits = np.full(log_ratios.shape[1], -margin)
            # In the first half of the budget, trace the Pareto front: each design gets a different limit on the first
            # target, and no limit on the others.
            if 2 * len(self._evaluated) < self.budget:
                limits[:], distance = np.inf, _PARETO_SPACING
                offset = np.ptp(log_ratios[:, 0]) * (index + self._random.random() - 0.5) / len(_BATCH_SETTINGS)
                limits[0] = log_ratios[:, 0].min() + offset
            points.append(self._best_point(surface, limits, distance, [*self._evaluated, *points]))
        return points

    def _initial_points(self) -> list[GridPoint]:
        """Return a Latin hypercube of designs, and enough corners of the grid to define a plane."""
        size = len(self._steps)
        corners = [np.zeros(size, dtype=int), *(self._steps - np.diag(self._steps))] if size > 1 else [0 * self._steps]
        count = max(self.budget // 4 - len(corners) - 1, 1)
        hypercube = qmc.LatinHypercube(size, seed=self._random).random(count) * (self._steps + 1)
        return list(dict.fromkeys(tuple(map(int, point)) for point in (*corners, self._steps, *hypercube)))

    def _best_point(
        self, surface: RBFInterpolator, limits: Floats, distance: float, taken: Sequence[GridPoint]
    ) -> GridPoint:
        """Return the new design of lowest predicted cost.

        Designs are penalised if the predicted logarithms of their ratios exceed `limits`, or if they are closer than
        `distance` to one in `taken`.
        """
        others, distance = np.array(taken) / self._steps, max(distance, 0.5 / self._steps.max())

        def merit(points: Floats) -> Floats:
            """Return the predicted cost plus the penalties, for each column of `points`. Lower is better."""
            scaled = points.T / self._steps
            predicted, crowding = surface(scaled), np.maximum(1 - cdist(scaled, others).min(axis=1) / distance, 0)
            excess = np.maximum((predicted[:, 1:] - limits).max(axis=1), 0)
            return np.asarray(predicted[:, 0] + _PENALTY * excess + _PENALTY**2 * crowding)

        result = differential_evolution(
            merit,
            [(0, count) for count in self._steps],
            integrality=True,
            vectorized=True,
            updating="deferred",
            polish=False,
            maxiter=40,
            tol=0,
            seed=self._random,
        )
        point = tuple(map(round, result.x))
        while point in taken:  # the search can miss the free points when few are left
            point = tuple(self._random.integers(self._steps + 1).tolist())
        return point
