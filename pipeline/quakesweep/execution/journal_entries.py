"""Converts runs to journal entries, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from quakesweep.edp.packed import PackedDemands
from quakesweep.edp.response import Outcome, Response


def to_entry(key: str, scale: float, response: Response) -> dict[str, Any]:
    """Return a run as a journal entry. NaN becomes None, because JSON has no NaN."""
    demands = {name: np.where(np.isnan(x), np.array(None), x).tolist() for name, x in response.demands.items()}
    return {
        "key": key,
        "scale": scale,
        "outcome": response.outcome,
        "reason": response.reason,
        "energy_error": response.energy_error,
        "demands": demands,
    }


def from_entry(entry: Mapping[str, Any]) -> tuple[str, float, Response]:
    """Return the key, the scale factor and the response of a journal entry."""
    outcome, demands = Outcome(entry["outcome"]), PackedDemands(entry["demands"])
    return entry["key"], entry["scale"], Response(outcome, demands, entry["reason"], entry["energy_error"])
