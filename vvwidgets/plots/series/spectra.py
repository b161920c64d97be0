"""Autocorrelations, spectra and their ratio."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_choice, require_result
from vvwidgets.core.observations.tables import MODEL, REFERENCE
from vvwidgets.core.series.spectra import SpectralComparison
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits

SpectraView: TypeAlias = Literal["autocorrelation", "spectrum", "ratio"]


def spectra_limits(result: SpectralComparison, view: SpectraView) -> Limits:
    """Return limits for y, as powers of ten except for the autocorrelation."""
    if view == "autocorrelation":
        return min(0.0, float(result.autocorrelations.min())) - 0.05, 1.02
    heights = np.log10(result.spectra if view == "spectrum" else [result.ratio, *result.band])
    return style.padded(heights.min(), heights.max(), 0.1)


@dataclass(frozen=True)
class SpectraChart(Chart[SpectralComparison]):
    view: SpectraView
    y: Limits
    most_lags: int

    def frame(self, ax: Axes) -> None:
        keys = style.source_keys([MODEL, REFERENCE])
        if self.view == "autocorrelation":
            style.zero_line(ax)
            ax.set(xlim=(0, self.most_lags), ylim=(max(self.y[0], -1.02), 1.02))
            style.label_axes(ax, "Lag", "Autocorrelation")
        else:
            style.log_axis(ax, "y")
            ax.set(xlim=(0, 0.5), ylim=(10 ** self.y[0], 10 ** self.y[1]))
            style.label_axes(
                ax, "Frequency, in cycles for each observation", self.view.capitalize()
            )
        if self.view == "ratio":
            band = style.area_key(
                "Band for equal spectra, at all frequencies", color=(theme.MUTED, 0.2)
            )
            keys = [style.line_key("Model over reference", color=theme.INK), band]
        style.legend(ax, keys)

    def marks(self, ax: Axes, shown: SpectralComparison) -> None:
        dot = {"marker": "."} if shown.lags < 6 else {}
        if self.view == "ratio":
            across = np.r_[0, shown.frequencies, 0.5]
            low, high = (np.pad(limit, 1, "edge") for limit in shown.band)
            outline = np.r_[across, across[::-1]], np.r_[low, high[::-1]]
            marks.polygon(ax, *outline, facecolor=theme.MUTED, alpha=0.2)
            marks.line(ax, shown.frequencies, shown.ratio, color=theme.INK, **dot)
            touch.curve(
                ax,
                shown.frequencies,
                shown.ratio,
                lambda at: (
                    f"{_cycle(shown.frequencies[at])}\n"
                    f"Model over reference: {readings.value(shown.ratio[at])}\n"
                    f"Band: {readings.between(low[at + 1], high[at + 1])}"
                ),
            )
            return
        x = shown.frequencies if self.view == "spectrum" else np.arange(shown.lags + 1)
        rows = shown.spectra if self.view == "spectrum" else shown.autocorrelations
        for y, look in zip(rows, (style.MODEL_LOOK, style.REFERENCE_LOOK), strict=True):
            marks.line(ax, x, y, **look.line, **dot)

        def describe(at: int) -> str:
            title = _cycle(x[at]) if self.view == "spectrum" else f"Lag {at}"
            model, real = (readings.value(row[at]) for row in rows)
            return f"{title}\n{MODEL}: {model}\n{REFERENCE}: {real}"

        touch.curve(ax, x, rows[0], describe)


def _cycle(frequency: float) -> str:
    return f"Cycles of {1 / frequency:.3g} observations"


def plot_spectra(
    result: SpectralComparison, *, view: SpectraView = "ratio", ax: Axes | None = None
) -> Axes:
    """Plot the autocorrelations or the spectra of two series, or the ratio of the spectra.

    Parameters
    ----------
    result : SpectralComparison
        What `compare_spectra` returns.
    view : {"autocorrelation", "spectrum", "ratio"}
        What to draw. A ratio that leaves its band is evidence that the spectra differ.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.compare_spectra(vv.examples.queue(0)["wait"], vv.examples.queue(1)["wait"])
    >>> vv.plot_spectra(result).get_ylabel()
    'Ratio'
    """
    require_result(result, SpectralComparison, "vv.compare_spectra")
    require_choice("view", view, get_args(SpectraView))
    return SpectraChart(view, spectra_limits(result, view), result.lags).plot(result, ax)
