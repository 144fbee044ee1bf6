"""Results made from chosen capacities, with the real statistics and no structure."""

import numpy as np
import xarray as xr
from scipy.special import ndtri

from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.clusters import Clusters
from quakesweep.statistics.comparison import compare_variants
from quakesweep.statistics.fragility import fragilities
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.statistics.risk import risks
from quakesweep.statistics.variables import attrs

STATES = ["damage", "collapse"]


def capacities(*medians, dispersion=0.3, records=20, order=None):
    """By record and limit state. Those with the same `order` rise and fall together."""
    scores = ndtri((np.arange(records) + 0.5) / records)
    scores = scores if order is None else np.random.default_rng(order).permutation(scores)
    return np.array(medians) * np.exp(scores[:, None] * dispersion)


def hazard(start=0.001, end=100):
    intensities = np.geomspace(start, end, 8)
    return HazardCurve(intensities, 1e-4 * intensities**-2.5)


def results(variants, levels=(0.02, 8), failed=None, hazard=None, factor=1.0, events=None):
    """An IDA on a fine grid. 'a (1)' is of the family 'a'. `failed` maps a variant to its records that give nothing.

    `events` names each record's earthquake. By default, each has its own.
    """
    names, known = list(variants), np.array(list(variants.values()))
    intensity = np.broadcast_to(np.geomspace(*levels, 320), (*known.shape[:2], 320))
    reached = (intensity[..., None] >= known[:, :, None]).astype(float)
    for name, records in (failed or {}).items():
        reached[names.index(name), records] = np.nan
    each, records = ("variant", "record", "run"), [f"record {at}" for at in range(known.shape[1])]
    labels = {"variant": names, "limit_state": STATES[: known.shape[2]]}
    runs = xr.Dataset(
        {
            "intensity": (each, intensity, attrs("PGA", "g")),
            "scale": (each, intensity),
            "energy_error": (each, np.zeros(intensity.shape)),
            "reached": ((*each, "limit_state"), reached),
        }
    )
    clusters = Clusters(records, events or records)
    capacity_data = CapacityData.of(runs, "ida", clusters.labels)
    inputs = {
        "recording": ("record", records),
        "event": ("record", clusters.events),
        "factor": ("record", np.full(len(records), factor)),
        "definition": ("limit_state", ["peak drift 1 %", "peak drift 6 %"][: known.shape[2]]),
    }
    groups = {"runs": runs, "fragility": fragilities(capacity_data, "g"), "comparison": compare_variants(capacity_data)}
    groups["inputs"] = xr.Dataset(inputs, attrs={"resampling_unit": clusters.unit})
    groups |= {"risk": risks(capacity_data, hazard, 50, "g")} if hazard else {}
    designs = {name: {"name": name.removesuffix(" (lower bound)").removesuffix(" (upper bound)")} for name in names}
    designs = {name: design | {"family": name.split(" (")[0]} for name, design in designs.items()}
    root = xr.Dataset(attrs={"designs": designs, "language": "en", "procedure": "ida"})
    return xr.DataTree.from_dict({"/": root} | {name: group.assign_coords(labels) for name, group in groups.items()})
