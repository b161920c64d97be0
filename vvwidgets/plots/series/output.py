"""Welch's plot, the correlogram of batch means, and precision against replications."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.errors import require_result
from vvwidgets.core.observations.correlation import autocorrelation
from vvwidgets.core.results import workings
from vvwidgets.core.series.batches import BatchMeans, half_width
from vvwidgets.core.series.precision import RequiredReplications
from vvwidgets.core.series.transient import WarmUp
from vvwidgets.plots import marks, paths, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits, StillChart

_POINTS = 400
_LAGS = 15
_WARM_UPS_SHOWN = 5
_CUT = {"color": theme.INK, "linestyle": style.DASHES[0]}
_SHADE: dict[str, Any] = {"facecolor": theme.MUTED, "alpha": 0.18}


def default_window(length: int) -> int:
    return max(1, length // 100)


@dataclass(frozen=True)
class WelchChart(Chart[tuple[int, int]]):
    """Its marks show a smoothing window and a number of deleted observations."""

    result: WarmUp
    label: str = ""

    def frame(self, ax: Axes) -> None:
        n, length = len(self.result.average), self.result.length
        # A run that has not been shown to settle must be seen whole.
        is_brief = 0 < _WARM_UPS_SHOWN * length < n and not self.result.warnings
        touch.zoomed(ax, (0, n), (0, _WARM_UPS_SHOWN * length) if is_brief else None)
        paths.draw(ax, pd.Series(self.result.average), color=theme.MODEL, alpha=0.3, linewidth=0.7)
        marks.vertical(ax, length, **_CUT)
        ax.set_ylim(ax.get_ylim())
        style.label_axes(ax, "Observation", self.label)
        if length:
            style.write(
                ax, length, ax.get_ylim()[1], " Suggested cut (MSER-5)", va="top", clip_on=True
            )
        level = self.result.average[length : int(ax.get_xlim()[1]) + 1]
        if len(level):
            style.name_lines(ax, [("Moving average", float(level.mean()), theme.MODEL)])

    def marks(self, ax: Axes, shown: tuple[int, int]) -> None:
        window, cut = shown
        at, smooth = workings(self.result).between(window, ax.get_xlim(), _POINTS)
        marks.span(ax, 0, cut, **_SHADE)
        marks.line(ax, at, smooth, color=theme.MODEL, linewidth=2)
        touch.handle(ax, "warm_up", "how many observations are deleted", cut)

        def describe(i: int) -> str:
            return (
                f"Observation {at[i]:,}{', deleted' if at[i] < cut else ''}\n"
                f"Output: {readings.value(self.result.average[at[i]])}\n"
                f"Moving average: {readings.value(smooth[i])}"
            )

        touch.curve(ax, at, smooth, describe)


@dataclass(frozen=True)
class CorrelogramChart(Chart[BatchMeans]):
    def frame(self, ax: Axes) -> None:
        ax.set(xlim=(0.3, _LAGS + 0.7), ylim=(-1, 1), xticks=range(1, _LAGS + 1))
        ax.axhline(0, color=theme.MUTED, linewidth=0.8)
        style.label_axes(ax, "Lag, in batches", "Autocorrelation")
        style.name_lines(ax, [("Band of chance", 0, theme.MUTED)])

    def marks(self, ax: Axes, shown: BatchMeans) -> None:
        rho = autocorrelation(np.asarray(shown), min(_LAGS, len(shown) // 2))[1:]
        band = 1.96 / np.sqrt(len(shown))
        marks.rectangle(ax, (0, _LAGS + 1), (-band, band), **_SHADE)
        marks.bars(ax, np.arange(1, len(rho) + 1), rho, 0.4, facecolor=theme.MODEL)

        def describe(at: int) -> str:
            return (
                f"Batches {at + 1} apart have a correlation of {text.rounded(rho[at])}, "
                f"{'outside' if abs(rho[at]) > band else 'inside'} the band."
            )

        touch.curve(ax, range(1, len(rho) + 1), rho, describe)


@dataclass(frozen=True)
class PrecisionChart(StillChart):
    result: RequiredReplications

    def frame(self, ax: Axes) -> None:
        result, pilot = self.result, workings(self.result)
        span: Limits = (max(2, min(result.n, pilot.n) / 2), 2 * max(result.n, pilot.n))
        sizes = np.unique(np.geomspace(*span, 100).round().astype(int))
        widths = {
            n: half_width(pilot.variance, n, result.confidence) for n in [*sizes, pilot.n, result.n]
        }
        heights = [widths[n] for n in sizes]
        ax.plot(sizes, heights, color=theme.MODEL)

        def describe(at: int) -> str:
            return f"{sizes[at]:,} observations give the mean to ±{text.rounded(heights[at])}."

        touch.curve(ax, sizes, heights, describe)
        ax.axhline(result.half_width, **_CUT)  # type: ignore[arg-type]
        ax.plot(pilot.n, widths[pilot.n], "o", color=theme.MODEL)
        ax.plot(result.n, widths[result.n], "D", color=theme.INK)
        style.write(
            ax, pilot.n, widths[pilot.n], f"  In hand: {pilot.n:,}", theme.MODEL, va="bottom"
        )
        style.write(ax, result.n, widths[result.n], f"Needed: {result.n:,}  ", ha="right", va="top")
        if span[1] > 100 * span[0]:
            style.log_axis(ax, "x")
            style.log_axis(ax, "y")
        else:
            ax.set_ylim(bottom=0)
        style.label_axes(ax, "Independent observations", "Half-width of the interval")
        style.name_lines(ax, [("Wanted", result.half_width, theme.INK)])


def plot_warm_up(result: WarmUp, *, window: int | None = None, ax: Axes | None = None) -> Axes:
    """Draw Welch's plot, a moving average of the output, with the MSER-5 point.

    The warm-up is over where the curve becomes level.

    Parameters
    ----------
    result : WarmUp
        What `warm_up` returns.
    window : int, optional
        How many observations each way are averaged. By default a hundredth of the run.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_warm_up(vv.warm_up([9.0] * 10 + [1.0, 2.0] * 45), window=3)
    """
    require_result(result, WarmUp, "vv.warm_up")
    window = default_window(len(result.average)) if window is None else window
    return WelchChart(result).plot((window, result.length), ax)


def plot_correlogram(result: BatchMeans, *, ax: Axes | None = None) -> Axes:
    """Plot the autocorrelations of batch means, with the band for independent ones.

    Bars that leave the band, above all the first, call for larger batches.

    Parameters
    ----------
    result : BatchMeans
        What `batch_means` returns.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> batches = vv.batch_means(vv.examples.queue(0)["wait"], size=20)
    >>> vv.plot_correlogram(batches).get_ylabel()
    'Autocorrelation'
    """
    require_result(result, BatchMeans, "vv.batch_means")
    return CorrelogramChart().plot(result, ax)


def plot_precision(result: RequiredReplications, *, ax: Axes | None = None) -> Axes:
    """Plot the half-width of the mean's interval against the number of replications.

    Parameters
    ----------
    result : RequiredReplications
        What `required_replications` returns.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_precision(vv.required_replications([4.1, 5.3, 6.0, 4.8, 5.5], 0.2))
    """
    require_result(result, RequiredReplications, "vv.required_replications")
    return PrecisionChart(result).plot(None, ax)
