"""The two distributions behind one row."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import marks, style, theme
from vvwidgets.plots.chart import Chart, Limits
from vvwidgets.plots.scorecard import behind
from vvwidgets.plots.scorecard.behind import SIDES, shows_runs, sides_of

_STEPS = 300


def _is_level(row: Row) -> bool:
    """Tell whether the row's two values are places on the axis."""
    return row.statistic.is_level or shows_runs(row)


def _band(row: Row) -> list[float]:
    if not (_is_level(row) and row.range and row.cell.gap):
        return []
    return [row.cell.values[1] + end for end in (row.limits.low, row.limits.high)]


def _thresholds(row: Row) -> list[float]:
    given = (row.check.above, row.check.below) if row.is_difference else ()
    return [value for value in given if value is not None]


@dataclass(frozen=True)
class DistributionChart(Chart[Row]):
    """Cumulative curves need no bins, and a share or a percentile can be read off them."""

    window: Limits
    x_label: str
    noun: str
    upright: str
    has_band: bool
    size: tuple[float, float] = (8.0, 3.5)

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(0, 102))
        style.label_axes(ax, self.x_label, f"% of {self.noun} up to here")
        keys = behind.range_keys(self.upright, has_band=self.has_band)
        style.legend(ax, style.source_keys(SIDES) + keys, columns=4)

    def marks(self, ax: Axes, shown: Row) -> None:
        if band := _band(shown):
            marks.span(ax, band[0], band[1], facecolor=theme.RANGE)
            for edge in filter(math.isfinite, band):
                marks.vertical(ax, edge, color=theme.RANGE_EDGE, linewidth=0.8)
        for threshold in _thresholds(shown):
            marks.vertical(ax, threshold, color=theme.MUTED, linewidth=1)
        x = np.linspace(*self.window, _STEPS)
        sides = zip(sides_of(shown), shown.cell.values, style.looks(SIDES), strict=True)
        for side, value, look in sides:
            if len(side.ordered):
                shares = 100 * np.searchsorted(side.ordered, x, "right") / len(side.ordered)
                marks.line(ax, x, shares, **look.line)
            if _is_level(shown) and math.isfinite(value):
                marks.vertical(ax, value, **look.line | {"linewidth": 1})


def distribution_chart(row: Row, inches: tuple[float, float] = (8.0, 3.5)) -> DistributionChart:
    # A far tail would squeeze the rest. A curve that ends below 100% shows that there is one.
    ends = [
        side.ordered[round(level * (len(side.ordered) - 1))]
        for side in sides_of(row)
        for level in (0.002, 0.998)
        if len(side.ordered)
    ]
    ends += [*_band(row), *_thresholds(row), *row.cell.values * _is_level(row)]
    finite = [float(end) for end in ends if math.isfinite(end)] or [0.0]
    is_total = shows_runs(row)
    upright = "Mean" if is_total else behind.statistic_label(row) if row.statistic.is_level else ""
    return DistributionChart(
        style.padded(min(finite), max(finite)),
        behind.measure_in_words(row),
        "runs" if is_total else "rows",
        "Threshold" if _thresholds(row) else upright,
        bool(_band(row)),
        inches,
    )
