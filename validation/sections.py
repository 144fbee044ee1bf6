"""Rocking walls (Rubio 2020) and concrete sections (Marambio 2021)."""

import quakesweep
from quakesweep.units import si_factor
from validation.targets import ROOT, Target

DEVICES = ROOT / "configs/devices"


def targets():
    walls = quakesweep.design(DEVICES / "timber-walls.yaml")
    yield Target(
        "timber hybrid",
        "ultimate rotation of the 7.2 m wall (rad)",
        "§4.4.3.1",
        "model",
        0.019,
        walls["wall of 7.2 m"]["ultimate rotation"],
        0.15,
        erratum="The value stands, but not its formulas as printed. Eq. 4.35 has Mcon for Mdec, and the text names the "
        "transverse modulus, which gives 0.012 rad. The vertical one is used.",
    )
    sections = quakesweep.design(DEVICES / "concrete-frame-sections.yaml")
    for size, published in (("70x70", 67.2), ("60x60", 56.8)):
        yield Target(
            "concrete frame",
            f"shear capacity of the jacketed {size} column (tonf)",
            "Table 5.14",
            "formula",
            published,
            sections[f"jacketed {size}"]["shear capacity"] / si_factor("tonf"),
            0.01,
            cause="The thesis gives the old hoops the jacket's effective depth, which they do not span. Here each set "
            "has its own depth. With the jacket's for both, the published value is recovered within 0.1 %.",
        )
