"""Axes that show amounts of money."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from quakesweep.report.figures.style import wrap_text
from quakesweep.report.language import _

# Thousands are separated by spaces, because a comma or a point would be misread in English or in Spanish.
MONEY_FORMATTER = FuncFormatter(lambda value, _: f"{value:,.10g}".replace(",", "\N{NARROW NO-BREAK SPACE}"))


def set_cost_axis(axes: Axes, risk: xr.Dataset) -> None:
    """Set up the vertical axis to show the cost of the retrofit."""
    if risk.attrs.get("illustrative"):
        label = _("Illustrative cost of the retrofit ({currency})", currency=risk.cost.units)
    else:
        label = _("Cost of the retrofit ({currency})", currency=risk.cost.units)
    highest = float(risk.cost.max()) or 1.0
    axes.set(ylabel=wrap_text(label, 32), ylim=(-0.05 * highest, 1.08 * highest))
    axes.yaxis.set_major_formatter(MONEY_FORMATTER)
