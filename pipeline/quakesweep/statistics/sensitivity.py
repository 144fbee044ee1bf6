"""The split of the variance of capacity between the records and the model, and the effect of each parameter."""

import numpy as np
import xarray as xr
from scipy import stats

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.variables import BY_STATE, attrs, with_interval


def sensitivities(data: CapacityData, scores: Floats) -> xr.Dataset:
    """Return the record-to-record and modelling dispersions, and each parameter's effect on the median capacity.

    A curve is fitted to each sample of the parameters. The variance of log capacity is then the mean of the samples'
    variances plus the variance of their log medians. The log medians are regressed on `scores`, the normal scores of
    the parameters, with shape (sample, parameter). The results are NaN unless every sample has a curve.
    """
    count, parameters = scores.shape
    median, dispersion = data.fit_curves(np.repeat(np.eye(count), data.bootstrap.records, axis=1))
    logs = np.log(median)
    record_var, model_var = (dispersion**2).mean(axis=-1), logs.var(axis=-1)
    regressors = np.column_stack([scores, np.ones(count)])
    coefficients = logs @ np.linalg.pinv(regressors).T
    residual, dof = ((logs - coefficients @ regressors.T) ** 2).sum(axis=-1), count - parameters - 1
    errors = np.sqrt(residual[..., None] / dof * np.diag(np.linalg.inv(regressors.T @ regressors)))
    effect, margin = coefficients[..., :-1], stats.t.ppf((1 + CONFIDENCE) / 2, dof) * errors[..., :-1]
    with np.errstate(invalid="ignore", divide="ignore"):
        explained = np.where(model_var > 1e-20, 1 - residual / (count * model_var), np.nan)
    meaning = "change in the logarithm of the median capacity, for one standard deviation of the parameter"
    variables = {
        "record_dispersion": (BY_STATE, np.sqrt(record_var), attrs("dispersion from record to record")),
        "model_dispersion": (BY_STATE, np.sqrt(model_var), attrs("dispersion of the median from sample to sample")),
        "model_share": (BY_STATE, model_var / (model_var + record_var), attrs("the model's share of the variance")),
        "explained": (BY_STATE, explained, attrs("share of the model's variance that the effects explain")),
        **with_interval("effect", (*BY_STATE, "parameter"), effect, (effect - margin, effect + margin), meaning),
    }
    return xr.Dataset(variables, attrs={"confidence": CONFIDENCE})
