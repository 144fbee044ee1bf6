"""Panels with a row for each featured variant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from quakesweep.report.featured import featured_variants, main_limit_state, variant_colours, variant_families
from quakesweep.report.figures.estimates import Estimates, bounds_note, draw_estimates
from quakesweep.report.figures.style import SMALL_FONT, Style, wrap_text
from quakesweep.report.formatting import Formatter
from quakesweep.report.language import _

_ROW_HEIGHT = 0.56  # inches
_TEXT_STYLE: Style = {"bbox": {"facecolor": "white", "linewidth": 0, "pad": 0.5}, "in_layout": False}


class VariantRows:
    """The layout of a panel with a row for each featured variant. `indices` are their indices in the store."""

    def __init__(self, results: xr.DataTree) -> None:
        family = variant_families(results)
        names, self._main_state = list(family), main_limit_state(results)
        self._has_bounds = bool(results["fragility"]["median"].isnull().any())
        self.names = featured_variants(results)
        self.indices = [names.index(name) for name in self.names]
        self.positions = np.arange(len(self.names), dtype=float)
        self._colours = np.array(list(variant_colours(results).values()))
        self.colours: list[str] = self._colours[self.indices].tolist()
        last_row = {family[name]: row for row, name in enumerate(self.names)}
        # The row under which each variant is drawn as a tick. It is NaN if it has its own row, or its family has none.
        rows = [np.nan if name in self.names else last_row.get(family[name], np.nan) for name in names]
        self._family_row = np.array(rows)

    @property
    def height(self) -> float:
        """The height of the panel, in inches."""
        return _ROW_HEIGHT * len(self.names) + 0.8

    def label_rows(self, axes: Axes) -> None:
        """Label the vertical axis with the names of the variants, with the first at the top."""
        axes.set_yticks(self.positions, [wrap_text(name, 27, 3) for name in self.names])
        axes.set_ylim(len(self.names) - 0.45, -0.65)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="y", visible=False)

    def draw(self, axes: Axes, values: Estimates, hollow: Any, formatter: Formatter, notes: Sequence[str] = ()) -> None:
        """Draw and label the estimates of the featured variants on a logarithmic axis.

        `values` covers all the variants. Those that are not featured are drawn as ticks under their family's last row.
        `hollow` and `notes` have an entry for each row: whether its dot is hollow, and a remark to add to its label.
        """
        self.label_rows(axes)
        shown = values.at(self.indices)
        draw_estimates(axes, self.positions, shown, self.colours, hollow=hollow)
        if (rest := np.isfinite(self._family_row + values.value)).any():
            heights = self._family_row[rest] + 0.2
            axes.scatter(values.value[rest], heights, 30, self._colours[rest], marker="|", linewidths=0.8, gid="rest")
        low, high = np.log(axes.get_xlim())
        for row, estimate in enumerate(zip(*shown, strict=True)):
            position, text = self._format_estimate(estimate, formatter)
            if notes and notes[row]:
                text += f" ({notes[row]})"
            elif np.isfinite(estimate[0]) and np.isnan(estimate[1:]).all():
                text += " (" + _("no interval") + ")"
            x = 0.5 if np.isnan(position) else (np.log(position) - low) / (high - low)
            room = min(0.012 * len(text) + 0.03, 0.5)  # about half the text's width in the narrowest panel
            x = float(np.clip(x, room, 1 - room))
            transform = axes.get_yaxis_transform()
            axes.text(x, row - 0.17, text, transform=transform, ha="center", size=SMALL_FONT, **_TEXT_STYLE)

    def annotate(self, axes: Axes, texts: Sequence[str], width: int) -> None:
        """Write a line of small text under each row."""
        style: Style = {"size": SMALL_FONT - 1, "va": "center", "style": "italic", **_TEXT_STYLE}
        for row, (text, colour) in enumerate(zip(texts, self.colours, strict=True)):
            where = axes.get_yaxis_transform()
            axes.text(0.02, row + 0.36, wrap_text(text, width, 1), transform=where, color=colour, **style)

    def _format_estimate(self, estimate: Sequence[float], formatter: Formatter) -> tuple[float, str]:
        """Return the position and the text of the label for an estimate, or for its bounds if it has no value."""
        value, lower, upper = (each if 0 < each < np.inf else np.nan for each in estimate)
        if not np.isnan(value):
            return value, formatter(value)
        if not np.isnan(lower + upper):
            return (lower * upper) ** 0.5, _("{lower} to {upper}", lower=formatter(lower), upper=formatter(upper))
        if np.isnan(bound := np.fmin(lower, upper)):
            return np.nan, _("no estimate")
        return bound, f"{'<' if np.isnan(lower) else '>'} {formatter(bound)}"

    def caption_note(self) -> str:
        """Return the sentences of a caption that explain the bounds and the choice of rows, where they apply."""
        notes = [bounds_note()] if self._has_bounds else []
        if len(self.names) < len(self._family_row):
            notes.append(
                _(
                    "The study has {count} variants. The rows show the first, any winner of a search, and the design "
                    "with the highest capacity for {state} in each leading family. Ticks mark the other variants of a "
                    "family, if they have a fragility curve.",
                    count=len(self._family_row),
                    state=self._main_state,
                )
            )
        return " ".join(notes)
