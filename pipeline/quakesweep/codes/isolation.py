"""The provisions for an isolation layer that differ between codes. Each code's own module holds its values."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class IsolationProvisions:
    """One code's limits on an isolation layer, with the sources that a calculation sheet prints beside them."""

    name: str
    damping_table: Mapping[float, float]  # the damping coefficient B, by effective damping ratio
    damping_source: str
    min_torsion: float  # the lower limit on the total displacement over that of the centre of mass
    torsion_source: str
    min_dynamic_source: str  # of the share of the static displacements that a dynamic analysis must reach
    recentring_source: str
    activation_source: str
    maximum_only: bool = False  # whether the code designs the layer for the maximum earthquake alone
    reduces_static_total: bool = False  # whether a flexible superstructure lowers it, or only the dynamic floor

    def damping_coefficient(self, damping: float) -> float:
        """Return B, which divides the 5 % spectrum. The table is interpolated linearly, and constant beyond it."""
        return float(np.interp(damping, list(self.damping_table), list(self.damping_table.values())))
