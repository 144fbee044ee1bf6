"""The figure of one record's time histories and response spectra."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from quakesweep.report.featured import COLOURS
from quakesweep.report.figures.spectra import set_spectrum_axes
from quakesweep.report.figures.style import escape_math, style_axes

_HISTORIES = {
    "acceleration": ("Acceleration (g)", 1),
    "velocity": ("Velocity (cm/s)", 100),
    "displacement": ("Displacement (cm)", 100),
}


def plot_record(record: xr.Dataset) -> Figure:
    """Draw a column of time histories for each channel, with the spectra of all the channels below."""
    count = record.sizes["component"]
    figure = Figure(figsize=(max(7, 4 * count), 9), layout="constrained")
    upper, lower = figure.subfigures(2, height_ratios=(2, 1), squeeze=False).flat
    grid, spectra = upper.subplots(3, count, sharex=True, sharey="row", squeeze=False), lower.subplots()
    for index in range(count):
        each, colour = record.isel(component=index), COLOURS[(index + 1) % len(COLOURS)]
        times = float(each.time_step) * np.arange(record.sizes["point"])
        for axes, (name, (label, factor)) in zip(grid[:, index], _HISTORIES.items(), strict=True):
            axes.plot(times, factor * each[name], color=colour, linewidth=0.5)
            axes.set(ylabel="" if index else label, xmargin=0)
            style_axes(axes)
        label = escape_math(f"{each.channel.item()}{' (vertical)' if each.vertical else ''}")
        grid[0, index].set_title(f"{label}: PGA {float(each.pga):.3g} g", fontsize=10)
        grid[-1, index].set_xlabel("Time (s)")
        spectra.plot(record.period, each.sa, color=colour, label=label)
    set_spectrum_axes(spectra, record)
    spectra.legend(frameon=False)
    synthetic = ", SYNTHETIC" if record.synthetic.any() else ""
    figure.suptitle(escape_math(f"{record.source[0].item()}, as the file has it{synthetic}"))
    return figure
