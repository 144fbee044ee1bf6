"""Draws the hysteresis loops of each example in reference/laws.md, and saves them in images/."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from ruamel.yaml import YAML

import quakesweep
from quakesweep.arrays import Floats

DOCS = Path(__file__).parent
AMPLITUDES = 0.02, 0.02, 0.04, 0.04, 0.06, 0.06  # m; each cycle lasts one second
STEPS = 500  # in half a cycle


def deformations() -> Floats:
    """Return the cycles. Each half cycle is half a cosine, because a jump in velocity would make a damper oscillate."""
    peaks = np.append(0, np.outer(AMPLITUDES, (1, -1)))
    fractions = (1 - np.cos(np.linspace(0, np.pi, STEPS, endpoint=False))) / 2
    return (peaks[:-1, None] + np.outer(np.diff(peaks), fractions)).ravel()


def draw(law: dict[str, Any]) -> None:
    """Save the figure of one law, which is given by its keys."""
    loops = quakesweep.hysteresis(law, deformations(), dt=0.5 / STEPS)
    figure = Figure(figsize=(3.4, 2.3), layout="constrained")
    axes = figure.subplots()
    axes.axhline(color="#cccccc", linewidth=0.6)
    axes.axvline(color="#cccccc", linewidth=0.6)
    axes.plot(100 * loops.deformation, loops.force / 1000, color="#0072B2", linewidth=0.9)
    axes.set_xlabel("Deformation (cm)", fontsize=8)
    axes.set_ylabel("Force (kN)", fontsize=8)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "images" / f"{law['kind']}.png", dpi=100)


if __name__ == "__main__":
    page = (DOCS / "reference/laws.md").read_text(encoding="utf-8")
    for example in re.findall(r"```yaml\n(.*?)```", page, re.DOTALL):
        draw(YAML(typ="safe").load(example))
