"""How often the intervals cover a known truth, and how often equal designs are called different.

python benchmarks/intervals.py [STUDIES [WORD]]

It makes 500 studies of each kind by default. WORD keeps only the kinds that have it in their name.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.clusters import Clusters
from quakesweep.statistics.comparison import compare_variants
from quakesweep.statistics.fragility import fragilities
from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.statistics.risk import risks
from quakesweep.statistics.sampling import normal_scores
from quakesweep.statistics.variables import flag_names

DISPERSION, RATIO = 0.4, 1.25  # the first designs have a median of 1, and the last this one
OF_PAIRS, OF_DESIGNS = 0.5, 0.6  # correlations: of a recording's two components, and of two designs under one record
K0, K = 1e-3, 2.5  # of the hazard curve k0 s^-k
HAZARD = HazardCurve(np.array([1e-3, 1e3]), K0 * np.array([1e-3, 1e3]) ** -K)
RUNS = "intensity", "reached"
LOW = 0.6  # an intensity at which the band is tried


class Kind(NamedTuple):
    procedure: str = "ida"
    pairs: int = 22
    highest: float = np.inf  # at which an IDA stops
    tolerance: float = 0.0
    equal: int = 2  # designs
    samples: int = 1
    sizes: tuple[int, ...] = ()  # the recordings of each earthquake; by default, each recording has its own
    of_events: float = 0.0  # the correlation of two recordings of one earthquake
    named: bool = True  # whether the statistics are told the earthquakes


def suite(sizes, of_events=0.3, **options):
    return Kind(pairs=sum(sizes), sizes=sizes, of_events=of_events, **options)


KINDS = {
    "IDA": Kind(),
    "IDA, a third censored": Kind(highest=1.2),
    "IDA at 5 %": Kind(tolerance=0.05),
    "IDA, 11 pairs": Kind(pairs=11),
    "IDA, 12 equal designs": Kind(equal=12),
    "IDA, 8 samples": Kind(samples=8),
    "Six stripes": Kind("stripes"),
    "Cloud, 60 pairs": Kind("cloud", pairs=60),
}
FAR_FIELD = (2,) * 8 + (1,) * 6  # FEMA P695
SUITES = {
    "Far-field": suite(FAR_FIELD),
    "Far-field, correlation 0.6": suite(FAR_FIELD, 0.6),
    "Five earthquakes": suite((8, 5, 4, 3, 2)),
    "One large earthquake": suite((9, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1)),
}
for title, each_suite in SUITES.items():
    KINDS |= {f"{title}, by recording": each_suite._replace(named=False), f"{title}, by earthquake": each_suite}
KINDS |= {
    "Far-field, no correlation, by earthquake": suite(FAR_FIELD, 0.0),
    "Far-field, six stripes, by earthquake": suite(FAR_FIELD, procedure="stripes"),
    "Three earthquakes, by recording": suite((8, 7, 7)),
}


def synthetic(kind, seed):
    random, designs = np.random.default_rng(seed), kind.equal + 1
    sizes = kind.sizes or (1,) * kind.pairs
    event = np.repeat(np.arange(len(sizes)), 2 * np.array(sizes))  # of each record

    def of_records(count):
        shared = np.repeat(random.normal(size=(count, kind.pairs)), 2, axis=1)
        within = OF_PAIRS**0.5 * shared + (1 - OF_PAIRS) ** 0.5 * random.normal(size=shared.shape)
        between = random.normal(size=(count, len(sizes)))[:, event] if kind.sizes else 0
        return kind.of_events**0.5 * between + (1 - kind.of_events) ** 0.5 * within

    scores = OF_DESIGNS**0.5 * of_records(1) + (1 - OF_DESIGNS) ** 0.5 * of_records(designs)
    if kind.samples > 1:  # which have a quarter of the variance
        of_model = normal_scores(kind.samples, np.eye(1), "latin_hypercube", seed)
        scores = (0.75**0.5 * scores[:, None] + 0.5 * of_model).reshape(designs, -1)
    capacity = (np.array([1.0] * kind.equal + [RATIO])[:, None] * np.exp(DISPERSION * scores))[:, None, :, None]
    if kind.procedure == "ida":
        step = np.log1p(kind.tolerance or 1e-6)
        ends = np.exp(step * (np.floor(np.log(capacity) / step) + np.array([0, 1])))
        intensity = np.minimum(ends, kind.highest)
    elif kind.procedure == "stripes":
        intensity = np.array([0.5, 0.7, 0.9, 1.1, 1.4, 1.8]) + 0 * capacity
    else:
        intensity = np.exp(0.7 * of_records(1))[:, None, :, None] + 0 * capacity
    recordings = [str(record // 2) for record in range(2 * kind.pairs)]
    clusters = Clusters(recordings, [str(each) if kind.named else "" for each in event])
    bootstrap = Bootstrap(clusters.labels, kind.samples)
    return CapacityData(kind.procedure, intensity, (intensity >= capacity).astype(float), bootstrap)


def trial(kind, seed):
    """The share of intervals that cover their truth, and of alarms that sound. An end not given excludes nothing."""
    capacity_data, medians = synthetic(kind, seed), np.array([1.0] * kind.equal + [RATIO])[:, None]
    fit, equals = (
        fragilities(capacity_data, "g"),
        replace(capacity_data, **{name: getattr(capacity_data, name)[:-1] for name in RUNS}),
    )
    band = fit.probability.sel(intensity=LOW).to_dataset("estimate").rename(lower="band_lower", upper="band_upper")

    def covers(group, name, truth):
        return 1 - np.mean((group[f"{name}_lower"].values > truth) | (group[f"{name}_upper"].values < truth))

    pairs = compare_variants(equals)
    better = flag_names(pairs.finding) == "better"
    rates = K0 * medians**-K * np.exp((K * DISPERSION) ** 2 / 2)
    return {
        "median": covers(fit, "median", medians),
        "dispersion": covers(fit, "dispersion", DISPERSION),
        "ratio": covers(compare_variants(capacity_data).isel(variant=-1, baseline=slice(-1)), "median_ratio", RATIO),
        "band": covers(band, "band", ndtr(np.log(LOW / medians) / DISPERSION)),
        "rate": covers(risks(capacity_data, HAZARD, 50, "g"), "annual_rate", rates),
        "called different": better.any(),
        "and not marginal": (better & ~pairs.finding_is_marginal.values).any(),
        "fit doubted": np.mean(fit.goodness_of_fit.values < POOR_FIT_P_VALUE),
    }


def shares(kind, studies, each=map):
    with threadpool_limits(1):
        found = list(each(partial(trial, kind), range(studies)))
    return {name: np.mean([each[name] for each in found]) for name in found[0]}


if __name__ == "__main__":
    with threadpool_limits(1), ProcessPoolExecutor() as pool:
        for name, kind in KINDS.items():
            if sys.argv[2:] and sys.argv[2] not in name:
                continue
            found = shares(kind, int(sys.argv[1]) if sys.argv[1:] else 500, partial(pool.map, chunksize=10))
            print(name, *(f"{what} {100 * share:.1f}" for what, share in found.items()), sep=" | ", flush=True)
