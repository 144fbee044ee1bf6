"""Seeded samples that fill their space evenly."""

from typing import Literal

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from quakesweep.arrays import Floats

SamplingMethod = Literal["latin_hypercube", "sobol"]


def normal_scores(count: int, correlation: Floats, method: SamplingMethod, seed: int) -> Floats:
    """By sample and parameter. A Latin hypercube is reordered to its correlation, which keeps one sample in each of a
    parameter's strata (Iman and Conover 1982, Commun. Stat. B 11)."""
    root, random = np.linalg.cholesky(correlation), np.random.default_rng(seed)
    if method == "sobol":
        return np.asarray(ndtri(qmc.Sobol(len(root), seed=random).random(count)) @ root.T)
    scores = ndtri(qmc.LatinHypercube(len(root), seed=random).random(count))
    own = np.linalg.cholesky(np.atleast_2d(np.cov(scores.T)))
    wanted = np.linalg.solve(own, scores.T).T @ root.T
    return np.take_along_axis(np.sort(scores, axis=0), wanted.argsort(axis=0).argsort(axis=0), axis=0)
