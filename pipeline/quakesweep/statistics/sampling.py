"""Reproducible Latin hypercube and Sobol samples of correlated parameters."""

from typing import Literal

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from quakesweep.arrays import Floats

SamplingMethod = Literal["latin_hypercube", "sobol"]


def normal_scores(count: int, correlation: Floats, method: SamplingMethod, seed: int) -> Floats:
    """Return `count` samples of correlated standard normal variables, with shape (sample, parameter).

    A Latin hypercube gets its correlation by reordering, which keeps one sample in each stratum of each parameter (Iman
    and Conover 1982, Commun. Stat. B 11).
    """
    root, rng = np.linalg.cholesky(correlation), np.random.default_rng(seed)
    if method == "sobol":
        return np.asarray(ndtri(qmc.Sobol(len(root), seed=rng).random(count)) @ root.T)
    scores = ndtri(qmc.LatinHypercube(len(root), seed=rng).random(count))
    # Replace the sample's own correlation by the wanted one. Only the ranks of the result are used.
    sample_root = np.linalg.cholesky(np.atleast_2d(np.cov(scores.T)))
    correlated = np.linalg.solve(sample_root, scores.T).T @ root.T
    return np.take_along_axis(np.sort(scores, axis=0), correlated.argsort(axis=0).argsort(axis=0), axis=0)
