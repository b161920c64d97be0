"""Effects, sweeps, extreme conditions and risk."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.experiments.effects import Effects
from vvwidgets.core.experiments.exploration import Extremes, RiskAnalysis, Sweep, finding_of_each
from vvwidgets.core.graphs.histograms import Binning
from vvwidgets.core.results import workings
from vvwidgets.plots import readings, style, theme, touch
from vvwidgets.plots.chart import StillChart

Explored: TypeAlias = Effects | Sweep | Extremes | RiskAnalysis

_MOST_EFFECTS = 14
_SIGNS = {
    "": ("", "o", ""),
    "agrees": ("passed", "D", "As expected"),
    "unclear": ("inconclusive", "s", "Unclear"),
    "contradicts": ("failed", "X", "Wrong sign"),
}
"""The outcome that each finding points to, its marker and its label."""


@dataclass(frozen=True)
class ExperimentChart(StillChart):
    result: Explored

    def frame(self, ax: Axes) -> None:
        drawers = {Effects: _effects, Sweep: _sweep, Extremes: _extremes, RiskAnalysis: _risk}
        draw: Any = drawers[type(self.result)]
        draw(ax, self.result)


def _effects(ax: Axes, result: Effects) -> None:
    table = result.to_frame()
    table = table[(np.arange(len(table)) < _MOST_EFFECTS) | (table["sign"] == "contradicts")]
    rows = table[["effect", "low", "high", "sign"]].to_numpy()
    for row, (effect, low, high, sign) in enumerate(rows):
        outcome, marker, label = _SIGNS[sign]
        # A sign takes the colour of a pass or a failure only if the runs establish that.
        color = theme.OUTCOMES[outcome] if outcome == result.outcome else theme.MODEL
        ax.hlines(row, low, high, color, linewidth=3)
        ax.plot(effect, row, marker, color=color)
        if sign:
            style.write(ax, 1.01, row, label, color, transform=ax.get_yaxis_transform())

    def describe(row: int) -> str:
        effect, low, high, _ = rows[row]
        return (
            f"{table.index[row]} changes {result.output} by {readings.value(effect)}.\n"
            f"Interval: {readings.between(low, high)}"
        )

    readings.rows(ax, len(table), describe)
    ax.axvline(0, color=theme.INK, linewidth=0.8)
    style.name_ticks(ax.yaxis, range(len(table)), table.index, 44)
    ax.set_ylim(len(table) - 0.5, -0.5)
    across = f"Change in {result.output}, low to high, with {result.confidence:.0%} intervals"
    style.label_axes(ax, across)


def _sweep(ax: Axes, result: Sweep) -> None:
    curves = dict(list(result.to_frame().groupby("scenario", sort=False)))
    for _, curve, look in style.with_looks(curves):
        ax.fill_between(
            curve["at"], curve["low"], curve["high"], color=look.color, alpha=0.2, linewidth=0
        )
        ax.plot(curve["at"], curve["mean"], marker=look.marker, **look.line)
    every = result.to_frame()

    def describe(at: int) -> str:
        point = every.iloc[at]
        scenario = f"{point['scenario']}\n" if len(curves) > 1 else ""
        return (
            f"{scenario}{result.factor}: {readings.label(point['at'])}\n"
            f"{result.output}: {readings.value(point['mean'])}, "
            f"with an interval from {readings.between(point['low'], point['high'])}"
        )

    touch.points(ax, every["at"], every["mean"], describe)
    style.label_axes(ax, result.factor, result.output)
    if len(curves) > 1:
        style.legend(ax, style.source_keys(curves))


def _extremes(ax: Axes, result: Extremes) -> None:
    went_wrong = finding_of_each(result.runs, workings(result)) != ""
    shares = {
        f"{name} = {level}": share
        for name in workings(result).names
        for level, share in went_wrong.groupby(result.runs[name], sort=False).mean().items()
    }
    said = [f"With {name}, {share:.0%} of the runs went wrong." for name, share in shares.items()]
    readings.rows(ax, len(said), said.__getitem__)
    ax.barh(range(len(shares)), 1, color=theme.BAND)
    ax.barh(range(len(shares)), list(shares.values()), color=theme.FAILED)
    for row, share in enumerate(shares.values()):
        style.write(ax, 1.01, row, f"{share:.0%}", theme.FAILED if share else theme.MUTED)
    style.name_ticks(ax.yaxis, range(len(shares)), shares)
    ax.set(xlim=(0, 1), ylim=(len(shares) - 0.5, -0.5))
    style.label_axes(ax, "Share of the runs at that setting that went wrong")


def _risk(ax: Axes, result: RiskAnalysis) -> None:
    binning = Binning([np.sort(result.values.to_numpy())], plain=True)
    found = binning.histogram(binning.suggested_bins)
    readings.histogram(ax, found, {"Runs": result.values})
    ax.stairs(found.heights[0], found.edges, fill=True, linewidth=1, **style.MODEL_LOOK.area(0.3))
    above: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "bottom"}
    for share, x in result.values.quantile([0.05, 0.95]).items():
        ax.axvline(x, color=theme.INK, linestyle=style.DASHES[0])
        style.write(ax, x, 1.01, f"{share:.0%} below", **above)
    style.label_axes(ax, str(result.values.name), "Density")


def plot_experiment(result: Explored, *, ax: Axes | None = None) -> Axes:
    """Plot the result of an experiment on a model's factors.

    Effects are shown with their intervals, a sweep as a curve, extreme conditions as the share of
    runs that went wrong at each setting, and a risk analysis as a histogram.

    Parameters
    ----------
    result : Effects, Sweep, Extremes or RiskAnalysis
        What `sensitivity_analysis`, `sweep`, `extreme_conditions` or `risk_analysis` returns.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.plot_experiment(vv.sweep(lambda rng, a: a**2, {"a": (0, 4)}, factor="a")).get_xlabel()
    'a'
    """
    sources = "vv.sensitivity_analysis, vv.sweep, vv.extreme_conditions or vv.risk_analysis"
    require_result(result, Explored, sources)
    return ExperimentChart(result).plot(None, ax)
