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
        remedy = "Save the response of a hazard service, or give a table of intensities and annual rates"
        raise FormatError(f"it is JSON, but holds no total hazard curve in a layout of the USGS web services. {remedy}")
    return curves


def _find_curves(node: Any, inherited: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield each JSON object that holds rates, merged with the keys and metadata of the objects that contain it.

    `inherited` holds the keys of the objects around `node`. All keys are put in lower case.
    """
    if isinstance(node, list):
        for child in node:
            yield from _find_curves(child, inherited)
    elif isinstance(node, dict):
        metadata = node["metadata"] if isinstance(node.get("metadata"), dict) else {}
        fields = inherited | {key.lower(): value for key, value in (metadata | node).items()}
        if any(key in fields for key in _Y_KEYS):
            yield fields
        else:
            for child in node.values():
                yield from _find_curves(child, fields)


def _is_total(fields: dict[str, Any]) -> bool:
    """Tell whether a curve is the total hazard, rather than that of one type of source."""
    return _text(fields.get("component", "total")).lower() == "total"


def _build_curve(fields: dict[str, Any]) -> RawHazardCurve:
    """Create a curve from the merged fields that `_find_curves` yields."""
    intensities, values = _read_array(fields, _X_KEYS), _read_array(fields, _Y_KEYS)
    if len(intensities) != len(values) or "imt" not in fields:
        raise FormatError("a curve lacks its 'imt', or a rate for each intensity. Save the whole response again")
    label = _text(fields.get("ylabel", "annual rate"))
    if not (frequency := parse_exceedance(label)):
        raise FormatError(f"its curves are of '{label}'. Give annual frequencies of exceedance")
    measure = parse_imt(_text(fields["imt"]))
    coordinates = " ".join(_text(fields[key]) for key in ("longitude", "latitude") if key in fields)
    site = _text(fields.get("siteclass", coordinates))
    rates = frequency.annual_rates(values)
    # The label of the intensities is a constant, "Ground Motion (g)", so it cannot give the unit of PGV.
    unit = program_unit(measure.kind)
    return RawHazardCurve(measure, unit, intensities, rates, (None,) * len(rates), site)


def _read_array(fields: dict[str, Any], keys: tuple[str, ...]) -> Floats:
    """Return the list of finite numbers under the first of these keys that is present."""
    values = next((fields[key] for key in keys if key in fields), None)
    if isinstance(values, list):
        series = np.array([value if type(value) in (int, float) else np.nan for value in values], dtype=float)
        if np.isfinite(series).all():
            return series
    raise FormatError("a curve has missing values. Check that the site is inside the model's region")


def _text(value: Any) -> str:
    """Read a plain value, or one that is written like {"value": "PGA", "display": "Peak Ground Acceleration"}."""
    return str(value.get("value") if isinstance(value, dict) else value)
