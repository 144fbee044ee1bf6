"""Draws the loop of each example in laws.md into images/."""

import re
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from ruamel.yaml import YAML

from quakesweep.arrays import Floats
from quakesweep.laws import smooth
from quakesweep.laws.base import Law

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))

import driving  # noqa: E402
import smooth_driving  # noqa: E402
import support  # noqa: E402

AMPLITUDES = 0.02, 0.02, 0.04, 0.04, 0.06, 0.06  # m, of cycles that each last a second
STEPS = 500  # in half a cycle


def loops(law: Law) -> tuple[Floats, Floats]:
    """Each leg is half a cosine, since a jump in velocity would make a damper ring."""
    turns = np.append(0, np.outer(AMPLITUDES, (1, -1)))
    shares = (1 - np.cos(np.linspace(0, np.pi, STEPS, endpoint=False))) / 2
    deformations = (turns[:-1, None] + np.outer(np.diff(turns), shares)).ravel()
    if type(law) not in smooth.LAWS:
        return deformations, driving.forces(law, deformations)
    return deformations, smooth_driving.forces(law, deformations, 0.5 / STEPS)


def draw(law: Law) -> None:
    deformations, forces = loops(law)
    figure = Figure(figsize=(3.4, 2.3), layout="constrained")
    axes = figure.subplots()
    axes.axhline(color="#cccccc", linewidth=0.6)
    axes.axvline(color="#cccccc", linewidth=0.6)
    axes.plot(100 * deformations, forces / 1000, color="#0072B2", linewidth=0.9)
    axes.set_xlabel("Deformation (cm)", fontsize=8)
    axes.set_ylabel("Force (kN)", fontsize=8)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "images" / f"{law.kind}.png", dpi=100)


if __name__ == "__main__":
    for example in re.findall(
        r"```yaml\n(.*?)```", (DOCS / "reference/laws.md").read_text(encoding="utf-8"), re.DOTALL
    ):
        draw(support.law(**YAML(typ="safe").load(example)))
