"""How the scatter of capacity splits between the records and the model, and which parameters matter."""

import numpy as np
import xarray as xr
from scipy import stats

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.variables import BY_STATE, attrs, with_interval


def sensitivities(capacity_data: CapacityData, scores: Floats) -> xr.Dataset:
    """Each sample gets a curve of its own. The variance of log capacity is then the mean of their variances, plus the
    variance of their log medians. Those are regressed on the parameters' normal scores. NaN unless all have a curve."""
    count, parameters = scores.shape
    median, dispersion = capacity_data.fit_curves(np.repeat(np.eye(count), capacity_data.bootstrap.records, axis=1))
    logs = np.log(median)
    of_records, of_model = (dispersion**2).mean(axis=-1), logs.var(axis=-1)
    design = np.column_stack([scores, np.ones(count)])
    coefficients = logs @ np.linalg.pinv(design).T
    left, dof = ((logs - coefficients @ design.T) ** 2).sum(axis=-1), count - parameters - 1
    errors = np.sqrt(left[..., None] / dof * np.diag(np.linalg.inv(design.T @ design)))
    effect, margin = coefficients[..., :-1], stats.t.ppf((1 + CONFIDENCE) / 2, dof) * errors[..., :-1]
    with np.errstate(invalid="ignore", divide="ignore"):
        explained = np.where(of_model > 1e-20, 1 - left / (count * of_model), np.nan)
    meaning = "change in the logarithm of the median capacity, for one standard deviation of the parameter"
    variables = {
        "record_dispersion": (BY_STATE, np.sqrt(of_records), attrs("dispersion from record to record")),
        "model_dispersion": (BY_STATE, np.sqrt(of_model), attrs("dispersion of the median from sample to sample")),
        "model_share": (BY_STATE, of_model / (of_model + of_records), attrs("the model's share of the variance")),
        "explained": (BY_STATE, explained, attrs("share of the model's variance that the effects explain")),
        **with_interval("effect", (*BY_STATE, "parameter"), effect, (effect - margin, effect + margin), meaning),
    }
    return xr.Dataset(variables, attrs={"confidence": CONFIDENCE})
