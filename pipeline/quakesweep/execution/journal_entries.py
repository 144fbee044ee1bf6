"""Converts runs to journal entries, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from quakesweep.edp.packed import PackedDemands
from quakesweep.edp.response import Outcome, Response


def to_entry(key: str, scale: float, response: Response) -> dict[str, Any]:
    """A run as the journal keeps it."""
    demands = {
        name: np.where(np.isnan(values), np.array(None), values).tolist() for name, values in response.demands.items()
    }
    return {
        "key": key,
        "scale": scale,
        "outcome": response.outcome,
        "reason": response.reason,
        "energy_error": response.energy_error,
        "demands": demands,
    }


def from_entry(entry: Mapping[str, Any]) -> tuple[str, float, Response]:
    response = Response(
        Outcome(entry["outcome"]), PackedDemands(entry["demands"]), entry["reason"], entry["energy_error"]
    )
    return entry["key"], entry["scale"], response
