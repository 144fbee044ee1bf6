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
    min_dynamic_source: str  # the source of the lower limit on the displacements from a dynamic analysis
    recentring_source: str
    activation_source: str
    maximum_only: bool = False  # whether the code designs the layer for the maximum earthquake alone
    # Whether a flexible superstructure reduces the static total displacement, and not only the limit on a dynamic one.
    reduces_static_total: bool = False

    def damping_coefficient(self, damping: float) -> float:
        """Return B, which divides the 5 % spectrum. The table is interpolated linearly, and constant beyond it."""
        return float(np.interp(damping, list(self.damping_table), list(self.damping_table.values())))
