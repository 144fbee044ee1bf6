"""The properties of all the bearings together, under a rigid superstructure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from quakesweep.codes.base import HazardLevel
from quakesweep.codes.isolation import IsolationProvisions
from quakesweep.sizing.isolation.demand import SYMBOLS, DisplacementDemand, LevelAssumptions
from quakesweep.sizing.isolation.display import kn, kn_per_m, knm, mm, munoz, percent, seconds, unitless
from quakesweep.sizing.isolation.loops import BilinearLoop
from quakesweep.sizing.isolation.spectrum import IsolationSpectrum, code_provisions, spectral_displacement
from quakesweep.sizing.sheet import Sheet
from quakesweep.units import GRAVITY

PERIOD_TOLERANCE = 0.05  # the relative difference allowed from the assumed period; it is not from any code


class BearingGroup(NamedTuple):
    """A group of equal bearings, as an analysis needs them. The properties are those of one bearing, in SI units."""

    kind: str
    number: int
    loop: BilinearLoop
    displacement_capacity: float | None  # a slider may have none


@dataclass(frozen=True)
class IsolationSystem:
    """All the bearings of a layer, and the seismic weight that they carry, in N."""

    groups: tuple[BearingGroup, ...]
    weight: float

    def force(self, displacement: float) -> float:
        """Return the layer's shear, in N, at a displacement in m."""
        return sum(group.number * group.loop.force(displacement) for group in self.groups)

    def add_effective_properties(
        self, sheet: Sheet, spectrum: IsolationSpectrum, level: HazardLevel, assumed: LevelAssumptions, amplitude: float
    ) -> None:
        """Add the layer's effective stiffness, period and damping at a displacement `amplitude`, in m.

        The period and the damping are checked against those that were `assumed`.
        """
        symbol, add = SYMBOLS[level][0], sheet.add
        shear = add(f"{level} shear", f"V = sum of F({symbol})", kn(self.force(amplitude)), D=mm(amplitude))
        stiffness = add(f"{level} stiffness", f"k = V / {symbol}", kn_per_m(shear / amplitude))
        add(
            f"{level} period reached",
            f"within {100 * PERIOD_TOLERANCE:g} % of the assumed: 2 pi sqrt(W / (g k))",
            seconds(math.tau * math.sqrt(self.weight / (GRAVITY * stiffness))),
            at_least=(1 - PERIOD_TOLERANCE) * assumed.period,
            at_most=(1 + PERIOD_TOLERANCE) * assumed.period,
            W=kn(self.weight),
        )
        energy = sum(group.number * group.loop.energy(amplitude) for group in self.groups)
        formula, damping = f"WD / (2 pi k {symbol}^2)", energy / (math.tau * stiffness * amplitude**2)
        source = munoz("6.16")
        add(f"{level} damping reached", formula, percent(damping), source, at_least=assumed.damping, WD=knm(energy))
        code = code_provisions(spectrum)
        if min(code.damping_table) <= damping < assumed.damping:
            b, elastic = code.damping_coefficient(damping), spectral_displacement(spectrum, level, assumed.period)
            add(f"{level} displacement at that damping", "Sd / B", mm(elastic / b), Sd=mm(elastic), B=unitless(b))

    def add_strengths(
        self, sheet: Sheet, code: IsolationProvisions, demand: DisplacementDemand, wind: float | None
    ) -> None:
        """Add the layer's strength and activation force, and the checks against the `wind` shear and for recentring.

        The activation force is the sum of the bearings' yield forces. `wind` is in N, or None if it is not checked.
        """
        add = sheet.add
        strength = sum(group.number * group.loop.characteristic_strength for group in self.groups)
        add("strength ratio", "sum of Q / W", percent(strength / self.weight), Q=kn(strength), W=kn(self.weight))
        activation = sum(group.number * group.loop.force(group.loop.yield_displacement) for group in self.groups)
        add("activation force", "against the wind: sum of Fy" if wind else "sum of Fy", kn(activation), at_least=wind)
        if wind:
            source = "Chumpitaz 2017, annex 4"
            add("design shear against the wind", "V", kn(sheet["design shear"]), source, at_least=wind)
        add("a floor on the superstructure's shear", "1.5 sum of Fy", kn(1.5 * activation), code.activation_source)
        symbol, displacement = ("DM", demand.maximum.centre) if code.maximum_only else ("DTD", demand.design.total)
        full, half = self.force(displacement), self.force(displacement / 2)
        add(
            "recentring",
            f"against 0.025 W: F({symbol}) - F({symbol} / 2)",
            kn(full - half),
            code.recentring_source,
            at_least=0.025 * self.weight,
            F=kn(full),
            F_half=kn(half),
            D=mm(displacement),
        )
