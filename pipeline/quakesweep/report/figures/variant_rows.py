"""Panels with a row for each featured variant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from quakesweep.report.featured import featured_variants, main_limit_state, variant_colours, variant_families
from quakesweep.report.figures.estimates import Estimates, bounds_note, draw_estimates
from quakesweep.report.figures.style import SMALL_FONT, wrap_text
from quakesweep.report.formatting import Formatter
from quakesweep.report.language import _

_ROW_HEIGHT = 0.56  # inches


class VariantRows:
    def __init__(self, results: xr.DataTree) -> None:
        family = variant_families(results)
        every, self._main_state = list(family), main_limit_state(results)
        self._has_bounds = bool(results["fragility"]["median"].isnull().any())
        self.names = featured_variants(results)
        self.indices = [every.index(name) for name in self.names]
        self.positions = np.arange(len(self.names), dtype=float)
        self._colours = np.array(list(variant_colours(results).values()))
        self.colours: list[str] = self._colours[self.indices].tolist()
        last_row = {family[name]: row for row, name in enumerate(self.names)}
        self._family_row = np.array([np.nan if it in self.names else last_row.get(family[it], np.nan) for it in every])

    @property
    def height(self) -> float:
        return _ROW_HEIGHT * len(self.names) + 0.8

    def label_rows(self, axes: Axes) -> None:
        axes.set_yticks(self.positions, [wrap_text(name, 27, 3) for name in self.names])
        axes.set_ylim(len(self.names) - 0.45, -0.65)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="y", visible=False)

    def draw(self, axes: Axes, every: Estimates, hollow: Any, written: Formatter, notes: Sequence[str] = ()) -> None:
        """Given those of all variants. The rest of a family are ticks under its last row."""
        self.label_rows(axes)
        shown = every.at(self.indices)
        draw_estimates(axes, self.positions, shown, self.colours, hollow=hollow)
        if (rest := np.isfinite(self._family_row + every.value)).any():
            places = self._family_row[rest] + 0.2
            axes.scatter(every.value[rest], places, 30, self._colours[rest], marker="|", linewidths=0.8, gid="rest")
        low, high = np.log(axes.get_xlim())
        for row, estimate in enumerate(zip(*shown, strict=True)):
            at, text = self._format_estimate(estimate, written)
            if notes and notes[row]:
                text += f" ({notes[row]})"
            elif np.isfinite(estimate[0]) and np.isnan(estimate[1:]).all():
                text += " (" + _("no interval") + ")"
            across = 0.5 if np.isnan(at) else (np.log(at) - low) / (high - low)
            room = min(0.012 * len(text) + 0.03, 0.5)  # about half its width, in the narrowest panel
            across = float(np.clip(across, room, 1 - room))
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            where = axes.get_yaxis_transform()
            axes.text(
                across, row - 0.17, text, transform=where, ha="center", size=SMALL_FONT, bbox=backing, in_layout=False
            )

    def annotate(self, axes: Axes, texts: Sequence[str], width: int) -> None:
        """Write a line of small text under each row."""
        style: dict[str, Any] = {"size": SMALL_FONT - 1, "va": "center", "style": "italic", "in_layout": False}
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        for row, (text, colour) in enumerate(zip(texts, self.colours, strict=True)):
            where = axes.get_yaxis_transform()
            axes.text(0.02, row + 0.36, wrap_text(text, width, 1), transform=where, color=colour, bbox=backing, **style)

    def _format_estimate(self, estimate: Sequence[float], written: Formatter) -> tuple[float, str]:
        value, lower, upper = (each if 0 < each < np.inf else np.nan for each in estimate)
        if not np.isnan(value):
            return value, written(value)
        if not np.isnan(lower + upper):
            return (lower * upper) ** 0.5, _("{lower} to {upper}", lower=written(lower), upper=written(upper))
        if np.isnan(bound := np.fmin(lower, upper)):
            return np.nan, _("no estimate")
        return bound, f"{'<' if np.isnan(lower) else '>'} {written(bound)}"

    def caption_note(self) -> str:
        """For a caption."""
        notes = [bounds_note()] if self._has_bounds else []
        if len(self.names) < len(self._family_row):
            notes.append(
                _(
                    "Of {count} variants, the rows are the first, any winner of a search, and the strongest of the "
                    "leading families in {state}. Ticks are the rest of a family, where they have a curve.",
                    count=len(self._family_row),
                    state=self._main_state,
                )
            )
        return " ".join(notes)
