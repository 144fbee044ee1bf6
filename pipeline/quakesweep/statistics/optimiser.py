"""Which designs to try next.

A design costs hundreds of runs. So SciPy's differential evolution works on a radial-basis surface through the designs
tried so far, and keeps a distance from them that goes in cycles (Regis 2014, Eng. Optim. 46).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from quakesweep.arrays import Floats

GridPoint = tuple[int, ...]  # a step in each range

# For each design of a round: how far it keeps from the others, in ranges; and its margin on the logarithm of a target.
# A round has four whatever the number of workers, so that the search is the same on any cluster.
_BATCH_SETTINGS = ((0.0, 0.0), (0.0, 0.03), (0.05, 0.0), (0.15, 0.0))
_PARETO_SPACING = 0.1  # the distance kept while tracing it
_MAX_LOG_RATIO = 6.0  # in the logarithm; a wilder one would bend the whole surface
_SMOOTHING = 1e-4
_PENALTY = 1e3  # times the spread of costs


def on_pareto_front(costs: Floats, risks: Floats) -> np.typing.NDArray[np.bool_]:
    no_worse = (costs <= costs[:, None]) & (risks <= risks[:, None])
    return np.asarray(~(no_worse & ~no_worse.T).any(axis=1) & np.isfinite(risks))


class Optimiser:
    """A quarter of the designs fill the ranges evenly, and a quarter trace the front of cost against the first target's
    risk. The rest seek the cheapest that meets every target."""

    def __init__(self, steps: Sequence[int], designs: int, seed: int) -> None:
        self._steps, self._random = np.array(steps), np.random.default_rng(seed)
        self.budget = min(designs, math.prod(each + 1 for each in steps))
        self._evaluated: dict[GridPoint, tuple[float, Floats]] = {}

    @property
    def cheapest(self) -> GridPoint | None:
        """Of those that meet every target."""
        meeting = {
            point: (cost, ratios.max()) for point, (cost, ratios) in self._evaluated.items() if ratios.max() <= 1
        }
        return min(meeting, key=lambda point: meeting[point], default=None)

    def tell(self, point: GridPoint, cost: float, ratios: Floats) -> None:
        """A ratio of 1 or less meets its target."""
        self._evaluated[point] = cost, ratios

    def ask(self) -> list[GridPoint]:
        """New points, until the budget is spent. Each must be told before the next are asked for."""
        if not self._evaluated:
            return self._initial_points()
        costs, ratios = (np.array(each) for each in zip(*self._evaluated.values(), strict=True))
        misses = np.log(np.clip(ratios, math.exp(-_MAX_LOG_RATIO), math.exp(_MAX_LOG_RATIO)))
        values = np.column_stack([costs / (np.ptp(costs) or 1.0), misses])
        surface = RBFInterpolator(list(self._evaluated) / self._steps, values, smoothing=_SMOOTHING, kernel="cubic")
        points: list[GridPoint] = []
        for place, (distance, margin) in enumerate(_BATCH_SETTINGS[: self.budget - len(self._evaluated)]):
            limits = np.full(misses.shape[1], -margin)
            if 2 * len(self._evaluated) < self.budget:
                limits[:], distance = np.inf, _PARETO_SPACING
                along = np.ptp(misses[:, 0]) * (place + self._random.random() - 0.5) / len(_BATCH_SETTINGS)
                limits[0] = misses[:, 0].min() + along
            points.append(self._best_point(surface, limits, distance, [*self._evaluated, *points]))
        return points

    def _initial_points(self) -> list[GridPoint]:
        """With enough corners for a plane through them."""
        size = len(self._steps)
        corners = [np.zeros(size, dtype=int), *(self._steps - np.diag(self._steps))] if size > 1 else [0 * self._steps]
        count = max(self.budget // 4 - len(corners) - 1, 1)
        spread = qmc.LatinHypercube(size, seed=self._random).random(count) * (self._steps + 1)
        return list(dict.fromkeys(tuple(map(int, each)) for each in (*corners, self._steps, *spread)))

    def _best_point(
        self, surface: RBFInterpolator, limits: Floats, distance: float, taken: Sequence[GridPoint]
    ) -> GridPoint:
        others, distance = np.array(taken) / self._steps, max(distance, 0.5 / self._steps.max())

        def merit(points: Floats) -> Floats:
            places = points.T / self._steps
            predicted, crowding = surface(places), np.maximum(1 - cdist(places, others).min(axis=1) / distance, 0)
            miss = np.maximum((predicted[:, 1:] - limits).max(axis=1), 0)
            return np.asarray(predicted[:, 0] + _PENALTY * miss + _PENALTY**2 * crowding)

        found = differential_evolution(
            merit,
            [(0, each) for each in self._steps],
            integrality=True,
            vectorized=True,
            updating="deferred",
            polish=False,
            maxiter=40,
            tol=0,
            seed=self._random,
        )
        point = tuple(map(round, found.x))
        while point in taken:  # where few are left, and it has not found one
            point = tuple(self._random.integers(self._steps + 1).tolist())
        return point
