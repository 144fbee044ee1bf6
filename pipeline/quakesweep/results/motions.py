"""The store's group `motions`. It holds the records' samples, so a run can be replayed without the study's files."""

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.elements.axes import AXES
from quakesweep.statistics.variables import attrs
from quakesweep.store.folder import single_shard_encoding
from quakesweep.study.study import Study

_POINTS_PER_CHUNK = 2**16


def motions_group(study: Study) -> xr.Dataset:
    """Return the samples of all records, joined end to end.

    Their names, lengths and time steps are attributes, because attributes need no files of their own.
    """
    samples = [record.samples for record in study.records]
    layout = {
        "directions": [AXES[each] for each in study.variants[0].structure.directions],
        "records": [record.name for record in study.records],
        "points": [each.shape[1] for each in samples],
        "time_steps": [record.step for record in study.records],
    }
    acceleration = ("component", "point"), np.hstack(samples), attrs("ground motion as prepared", "m s-2")
    group = xr.Dataset({"acceleration": acceleration}, attrs=layout)
    group.acceleration.encoding = single_shard_encoding(group.acceleration, {"point": _POINTS_PER_CHUNK})
    return group


def stored_motion(group: xr.Dataset, record: str) -> tuple[Floats, float, tuple[int, ...]]:
    """Return a record's samples (m/s2), its time step (s), and the direction of each row."""
    index = group.records.index(record)
    start, end = np.cumsum([0, *group.points])[index : index + 2]
    return group.acceleration[:, start:end].values, group.time_steps[index], tuple(map(AXES.index, group.directions))
