"""The small study of `support` with sweeps, uncertainty, risk and searches, and evidence with a known truth."""

import numpy as np

from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.capacity_data import CapacityData
from support import write_study

IDA = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}"
K0, K = 2e-4, 2.5  # of the hazard curve k0 s^-k

ISOLATED = """\
  isolated:
    - isolation: {slab_mass: 100 t, period: 2.5 s, strength_ratio: 0.06, displacement_capacity: 30 cm}
"""
PARAMETERS = """\
parameters:
  size: {scales: [braces.law.strength, braces.law.stiffness]}
  period: isolation.period
  travel: isolation.displacement_capacity
  strength: {scales: building.storeys.law.strength}
  damping: building.damping.ratio
"""
SWEEPS = """\
sweeps:
  braced: {grid: {size: [0.25, 1]}}
  isolated: {grid: {period: [2 s, 3 s], travel: [20 cm, 55 cm]}}
"""
UNCERTAINTY = """\
uncertainty:
  samples: 6
  parameters:
    strength: {kind: lognormal, median: 1, dispersion: 0.3}
    damping: {kind: uniform, between: [4.9 %, 5.1 %]}
"""
RISK = """\
hazard: hazard.csv
costs:
  currency: USD
  retrofits:
    braced: {fixed: 10000, size: 40000}
    isolated: {fixed: 30000, travel: 500 per cm}
  replacement: 1000000
  losses: {damage: 20 %, collapse: 100 %}
  discount_rate: 4 %
"""
OPTIMISE = """\
optimise:
  ranges:
    braced: {size: {between: [0.1, 2], step: 0.1}}
    isolated: {travel: {between: [10 cm, 60 cm], step: 5 cm}, period: [2 s, 3 s]}
  targets:
    collapse: {probability: 2 %}
  designs: 12
  held_out: 50 %
"""


def write_parametric_study(folder, *blocks, changes=(), records=6, audit=False):
    intensities = np.geomspace(0.005, 50, 25)
    rows = "".join(f"{at:.10g},{K0 * at**-K:.10g}\n" for at in intensities)
    (folder / "hazard.csv").write_text(f"PGA (g),annual rate\n{rows}")
    added = "".join([PARAMETERS, *blocks, "" if audit else "audit: false\n"])
    return write_study(folder, ("motions:", f"{ISOLATED}{added}motions:"), *changes, records=records)


def _evidence(procedure, intensity, capacities, recordings=None, samples=1):
    names = recordings or list(map(str, range(capacities.shape[2] // samples)))
    return CapacityData(procedure, intensity, 1.0 * (intensity >= capacities), Bootstrap(names, samples))


def _by_state(capacities):
    """From capacities by variant, perhaps limit state, and case."""
    capacities = np.array(capacities, dtype=float)
    return capacities.reshape(len(capacities), -1, capacities.shape[-1], 1)


def of_capacities(capacities, recordings=None, samples=1):
    capacities = _by_state(capacities)
    runs = np.concatenate(np.moveaxis(capacities * [1 - 1e-9, 1], 1, 0), axis=-1)[:, None]
    return _evidence("ida", runs, capacities, recordings, samples)


def of_stripes(levels, capacities):
    capacities = _by_state(capacities)
    return _evidence("stripes", np.array(levels) + 0 * capacities[:, :1], capacities)
