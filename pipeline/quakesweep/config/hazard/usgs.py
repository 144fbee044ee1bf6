"""Hazard curves in the JSON of the USGS web services.

The services nest their curves differently, and name the same things in several ways:

    Unified Hazard Tool, static    response[].metadata.xvals        response[].data[].yvals
    Unified Hazard Tool, dynamic   response[].metadata.xvalues      response[].data[].yvalues
    NSHM hazard tool, dynamic      response.hazardCurves[].data[].values.xs and .ys
    NSHM hazard tool, static       response[].data.xs and .ys

So the reader searches the whole response, and gives each curve the description of the objects around it.
"""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.hazard.curve import RawHazardCurve, parse_exceedance, parse_imt, program_unit
from quakesweep.io.rows import FormatError

_X_KEYS, _Y_KEYS = ("xs", "xvalues", "xvals"), ("ys", "yvalues", "yvals")


def read_usgs_json(text: str) -> list[RawHazardCurve]:
    """Read the total hazard for each measure and site. The curves of single types of source are left out."""
    try:
        curves = [_build_curve(each) for each in _find_curves(json.loads(text), {}) if _is_total(each)]
    except json.JSONDecodeError as error:
        raise FormatError(f"it is not valid JSON ({error.msg}). Save the whole response again", error.lineno) from None
    except RecursionError:
        curves = []
    if not curves:
        raise FormatError(
            "it is JSON, but holds no total hazard curve in a layout of the USGS web services. "
            "Save the response of a hazard service, or give a table of intensities and annual rates"
        )
    return curves


def _find_curves(node: Any, around: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield each object that holds rates, merged with the keys and the metadata of those that contain it."""
    if isinstance(node, list):
        for each in node:
            yield from _find_curves(each, around)
    elif isinstance(node, dict):
        metadata = node["metadata"] if isinstance(node.get("metadata"), dict) else {}
        described = around | {key.lower(): value for key, value in (metadata | node).items()}
        if any(key in described for key in _Y_KEYS):
            yield described
        else:
            for each in node.values():
                yield from _find_curves(each, described)


def _is_total(described: dict[str, Any]) -> bool:
    return _text(described.get("component", "total")).lower() == "total"


def _build_curve(described: dict[str, Any]) -> RawHazardCurve:
    intensities, values = _read_array(described, _X_KEYS), _read_array(described, _Y_KEYS)
    if len(intensities) != len(values) or "imt" not in described:
        raise FormatError("a curve lacks its 'imt', or a rate for each intensity. Save the whole response again")
    label = _text(described.get("ylabel", "annual rate"))
    if not (frequency := parse_exceedance(label)):
        raise FormatError(f"its curves are of '{label}'. Give annual frequencies of exceedance")
    measure = parse_imt(_text(described["imt"]))
    site = " ".join(_text(described[key]) for key in ("longitude", "latitude") if key in described)
    rates = frequency.annual_rates(values)
    # The label of the intensities is a constant, "Ground Motion (g)", so it cannot give the unit of PGV.
    unit = program_unit(measure.kind)
    return RawHazardCurve(
        measure, unit, intensities, rates, (None,) * len(rates), _text(described.get("siteclass", site))
    )


def _read_array(described: dict[str, Any], keys: tuple[str, ...]) -> Floats:
    values = next((described[key] for key in keys if key in described), None)
    if isinstance(values, list):
        series = np.array([each if type(each) in (int, float) else np.nan for each in values], dtype=float)
        if np.isfinite(series).all():
            return series
    raise FormatError("a curve has missing values. Check that the site is inside the model's region")


def _text(value: Any) -> str:
    """Read a plain value, or one that is written like {"value": "PGA", "display": "Peak Ground Acceleration"}."""
    return str(value.get("value") if isinstance(value, dict) else value)
