"""Simultaneous intervals against their ranges, and the trade-off with the cost of data."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import answers, text
from vvwidgets.core.accuracy.range_of_accuracy import (
    RangeOfAccuracy,
    deciding_intervals,
    outcomes_by_output,
    split_budget,
)
from vvwidgets.core.accuracy.simultaneous import Simultaneous
from vvwidgets.core.errors import require_result
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Outcome, workings
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart

_EDGE = 2.1
_BOLD: dict[str, Any] = {"linewidth": 6, "solid_capstyle": "butt"}
_PLAIN: dict[str, Any] = {"color": theme.INK, "linewidth": 1.2}
_PLANNED: dict[str, Any] = {"color": theme.MODEL, "linewidth": 2, "linestyle": style.DASHES[1]}
_NUMBER: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 9}
_CONFIDENCES = (0.8, 0.9, 0.95, 0.99)


@dataclass(frozen=True)
class AccuracyChart(Chart[tuple[RangeOfAccuracy, Floats | None]]):
    """A row for each output, each on its own scale. The marks may include projected intervals."""

    intervals: Simultaneous
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    outcomes: tuple[Outcome, ...]
    """With none, only Balci's intervals are drawn, as a test of no difference."""
    with_plan: bool = False
    scaled_for: tuple[tuple[float, ...], tuple[float, ...]] | None = None
    """Earlier limits, whose scales are kept so that a dragged limit stays where it is put."""

    @property
    def size(self) -> tuple[float, float]:
        width, usual = theme.CHART_INCHES
        k = self.intervals.k
        return width, max(min(1.2 + 0.9 * k, usual), 0.8 + 0.6 * k)

    @property
    def _ideal(self) -> float:
        return float(self.intervals.quantity == "variance")

    @cached_property
    def _scales(self) -> tuple[Floats, Floats]:
        """Return each row's centre and unit, which put a finite range at -1 and 1."""
        limits = self.scaled_for or (self.lower, self.upper)
        ideals = np.full(self.intervals.k, self._ideal)
        ends = np.array([*limits, *self.intervals.usual_ends, ideals])
        ends[np.isinf(ends)] = np.nan
        is_closed = np.isfinite(ends[:2]).all(axis=0)
        left = np.where(is_closed, ends[0], np.nanmin(ends, axis=0))
        right = np.where(is_closed, ends[1], np.nanmax(ends, axis=0))
        return (left + right) / 2, (right - left) / np.where(is_closed, 2, 3)

    @property
    def is_cramped(self) -> bool:
        """Whether a limit is so near the edge that it could be dragged no further."""
        centre, unit = self._scales
        places = np.abs((np.array([self.lower, self.upper]) - centre) / unit)
        return bool((places[np.isfinite(places)] > _EDGE - 0.2).any())

    def _limit_at(self, end: str, row: int, x: float) -> float:
        """Return a round limit for a place in a row. It stops short of the other limit."""
        centre, unit = (float(scale[row]) for scale in self._scales)
        digits = -math.floor(math.log10(unit / 20))
        limit, gap = centre + x * unit, 10.0**-digits
        least = 0 if self._ideal else -math.inf  # No ratio of variances is negative.
        if end == "upper":
            return round(max(limit, self.lower[row] + gap, least + gap), digits)
        return round(min(max(limit, least), self.upper[row] - gap), digits)

    def _label(self, row: int) -> str:
        if math.isinf(self.lower[row]) and math.isinf(self.upper[row]):
            return "No range"
        return answers.LABELS[self.outcomes[row]]

    def frame(self, ax: Axes) -> None:
        k, (centre, unit) = self.intervals.k, self._scales
        ax.set(xlim=(-_EDGE - 0.1, _EDGE + 0.1), ylim=(k - 0.4, -0.5), xticks=[])
        style.name_ticks(ax.yaxis, range(k), self.intervals.data.names)
        what = "Model over reference variance" if self._ideal else "Model minus reference"
        style.label_axes(ax, f"{what}, each output on its own scale")
        ax.spines[["left", "bottom"]].set_visible(False)
        ax.tick_params(left=False)
        rows = np.column_stack([self.lower, self.upper, [self._ideal] * k, self.intervals.estimate])
        for row, values in enumerate(rows):
            low, high, ideal, estimate = np.clip((values - centre[row]) / unit[row], -_EDGE, _EDGE)
            if np.isfinite(values[:2]).any():
                ax.barh(row, high - low, 0.6, low, color=theme.RANGE)
            for end, x, limit in (("lower", low, values[0]), ("upper", high, values[1])):
                if np.isfinite(limit):
                    ax.vlines(x, row - 0.3, row + 0.3, theme.RANGE_EDGE, linewidth=1.2)
                    what = f"the {end} limit of {self.intervals.data.names[row]}"
                    to_limit = partial(self._limit_at, end, row)
                    touch.handle(ax, grip_name(end, row), what, x, row - 0.3, to_value=to_limit)
            ax.vlines(ideal, row - 0.06, row + 0.3, theme.RANGE_EDGE, linewidth=0.8)
            is_ideal_clear = min(abs(ideal - low), abs(ideal - high)) > 0.3
            for x, value in zip((low, high, ideal), values, strict=False):
                if np.isfinite(value) and (is_ideal_clear or value in values[:2]):
                    ax.text(x, row + 0.33, text.short(value), ha="center", va="top", fontsize=9)
            ax.annotate(text.rounded(values[3]), (estimate, row), (0, 6), **_NUMBER)
        if self.outcomes:
            for row, outcome in enumerate(self.outcomes):
                style.write(ax, _EDGE + 0.2, row, self._label(row), theme.OUTCOMES[outcome])
            # Room for the longest label, so that the axes hold still when an outcome changes.
            style.write(ax, _EDGE + 0.2, 0, answers.LABELS["inconclusive"], alpha=0)
            keys = [
                style.area_key("Your range", facecolor=theme.RANGE, edgecolor=theme.RANGE_EDGE),
                style.line_key("Deciding interval", color=theme.MUTED, **_BOLD),
                style.line_key("Balci’s", **_PLAIN),
            ]
            planned = [style.line_key("Planned", **_PLANNED)] if self.with_plan else []
            style.legend(ax, keys + planned, columns=4)

    def marks(self, ax: Axes, shown: tuple[RangeOfAccuracy, Floats | None]) -> None:
        result, planned = shown
        centre, unit = self._scales
        every = np.ones(len(centre), bool)

        def draw(ends: Floats, chosen: Any, shift: float, look: dict[str, Any]) -> None:
            places = ((ends - centre) / unit)[:, chosen]
            (low, high), rows = np.clip(places, -_EDGE, _EDGE), np.flatnonzero(chosen) + shift
            visible = np.minimum(low, _EDGE - 0.05), np.maximum(high, 0.05 - _EDGE)
            marks.intervals(ax, *visible, rows, **look)
            _arrows(ax, -_EDGE, rows[places[0] < low], look)
            _arrows(ax, _EDGE, rows[places[1] > high], look)

        bold = plain = np.array([result.low, result.high])
        if self.outcomes:
            bold, outcomes = deciding_intervals(result), np.array(self.outcomes)
            for outcome in dict.fromkeys(outcomes):
                draw(bold, outcomes == outcome, 0, {"color": theme.OUTCOMES[outcome], **_BOLD})
            draw(plain, every, 0.12, _PLAIN)
        else:
            draw(plain, every, 0, {"color": theme.MODEL, **_BOLD})
        if planned is not None:
            draw(planned, every, 0.21, _PLANNED)

        def describe(row: int) -> str:
            return (
                f"{self.intervals.data.names[row]}: {self._label(row)}\n"
                f"Could be: {readings.between(*bold[:, row])}\n"
                f"Balci’s interval: {readings.between(*plain[:, row])}\n"
                f"Acceptable: {readings.between(self.lower[row], self.upper[row])}"
            )

        readings.rows(ax, len(centre), describe)


def _arrows(ax: Axes, edge: float, rows: Any, look: dict[str, Any]) -> None:
    """Mark the rows whose intervals go on beyond an edge."""
    if len(rows):
        arrow = {"marker": "<" if edge < 0 else ">", "markersize": 5 + look["linewidth"]}
        marks.line(ax, np.full(len(rows), edge), rows, color=look["color"], linestyle="", **arrow)


def grip_name(end: str, row: int) -> str:
    return f"{end} {row}"


def accuracy_chart(result: RangeOfAccuracy, *, with_plan: bool = False) -> AccuracyChart:
    limits = tuple(result.lower), tuple(result.upper)
    return AccuracyChart(workings(result), *limits, tuple(outcomes_by_output(result)), with_plan)


@dataclass(frozen=True)
class TradeOffChart(Chart[tuple[float, float]]):
    """The best that each cost can buy at four confidences. The mark is a plan's cost and ratio."""

    result: RangeOfAccuracy
    budget: float
    costs: tuple[float, float]

    def frame(self, ax: Axes) -> None:
        spent = 2 * self.budget * np.linspace(0, 1, 25) ** 2
        curves = {}
        for confidence, dashes in zip(_CONFIDENCES, style.DASHES, strict=True):
            ratios = curves[confidence] = [
                split_budget(self.result, cost, self.costs, confidence, 60).worst_ratio
                for cost in spent
            ]
            ax.plot(spent, ratios, color=theme.INK, linestyle=dashes)

        def describe(at: int) -> str:
            lines = [f"\n{level:.0%} confidence: {own[at]:.2f}" for level, own in curves.items()]
            return f"The widest interval after spending {text.rounded(spent[at])}{''.join(lines)}"

        touch.curve(ax, spent, np.full(len(spent), np.nan), describe)
        ax.axvline(self.budget, color=theme.MUTED, linewidth=1)
        ax.set(xlim=(-0.02 * spent[-1], spent[-1]), ylim=(0, ax.get_ylim()[1]))
        across = "Cost of further data, split in the best way"
        style.label_axes(ax, across, "Balci’s widest interval ÷ its range")
        style.write(ax, self.budget, 0, " Budget", theme.MUTED, va="bottom")
        names = [(f"{level:.0%} confidence", own[-1], theme.INK) for level, own in curves.items()]
        style.name_lines(ax, names)
        style.legend(ax, [style.line_key("Your plan", color=theme.MODEL, marker="o", linestyle="")])

    def marks(self, ax: Axes, shown: tuple[float, float]) -> None:
        x, y = min(shown[0], ax.get_xlim()[1]), min(shown[1], ax.get_ylim()[1])
        marker = "o" if (x, y) == shown else ">" if x < shown[0] else "^"
        marks.line(ax, [x], [y], color=theme.MODEL, marker=marker, markersize=9, clip_on=False)


def plot_range_of_accuracy(result: RangeOfAccuracy, *, ax: Axes | None = None) -> Axes:
    """Plot each output's interval against its acceptable range, in its own units.

    Each row has its own scale. The band is the range, the bold bar is the interval that decides,
    and the thin one is Balci's. An arrow says that an interval goes on beyond the edge.

    Parameters
    ----------
    result : RangeOfAccuracy
        From `range_of_accuracy`.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"wait": [4, 5, 6, 5], "cost": [9, 8, 9, 7]}
    >>> system = {"wait": [5, 5, 6, 4], "cost": [7, 8, 6, 8]}
    >>> result = vv.range_of_accuracy(model, system, lower=-2, upper=2)
    >>> ax = vv.plot_range_of_accuracy(result)
    """
    require_result(result, RangeOfAccuracy, "vv.range_of_accuracy")
    return accuracy_chart(result).plot((result, None), ax)


def plot_trade_off(
    result: RangeOfAccuracy,
    budget: float,
    *,
    model_cost: float = 1,
    reference_cost: float = 1,
    ax: Axes | None = None,
) -> Axes:
    """Plot the worst half-length against the cost of further data, and mark the `best_split`.

    There is a curve for each of four confidences. Half-lengths are divided by half the acceptable
    range, so above 1 not even a perfect model can pass. An output without two limits is measured
    against its half-length in hand.

    Parameters
    ----------
    result : RangeOfAccuracy
        From `range_of_accuracy`.
    budget : float
        What you can spend on further observations.
    model_cost, reference_cost : float
        The cost of one more observation of each side.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    References
    ----------
    Balci and Sargent (1984), Validation of simulation models via simultaneous confidence intervals.
    Balci (1998), Principle 11 and Figure 10.11.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"wait": [4, 5, 6, 5], "cost": [9, 8, 9, 7]}
    >>> system = {"wait": [5, 5, 6, 4], "cost": [7, 8, 6, 8]}
    >>> result = vv.range_of_accuracy(model, system, lower=-2, upper=2)
    >>> ax = vv.plot_trade_off(result, 100, reference_cost=5)
    """
    require_result(result, RangeOfAccuracy, "vv.range_of_accuracy")
    best = result.best_split(budget, model_cost=model_cost, reference_cost=reference_cost)
    chart = TradeOffChart(result, budget, (float(model_cost), float(reference_cost)))
    return chart.plot((best.cost, best.worst_ratio), ax)
