"""The reference-distribution histogram."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.histograms import Binning, Histogram
from vvwidgets.core.graphs.reference import ReferenceDistribution, tail_counts, usual_band
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, readings, style, theme
from vvwidgets.plots.chart import Chart, Limits


def _histogram(result: ReferenceDistribution) -> tuple[Histogram, float]:
    """Return the bars, and the width that the ties with the reference take up in them."""
    ordered = np.sort(result.values)
    # Statistics of whole numbers lie on a lattice, and bins that ignore it look like a comb.
    gaps = np.diff(ordered)
    gaps = gaps[gaps > 1e-9 * np.ptp(ordered)]
    step = gaps.min() if 0 < len(gaps) < len(ordered) / 4 else 0.0
    on_lattice = step and np.allclose(gaps / step, np.round(gaps / step))
    units = np.round((ordered - ordered[0]) / step) if on_lattice else ordered
    binning = Binning([units], plain=True)
    found = binning.histogram(binning.suggested_bins)
    one_value = 0.0 if len(gaps) else float(np.ptp(found.edges))
    if on_lattice:
        found, one_value = Histogram(ordered[0] + found.edges * step, found.heights / step), step
    has_ties = sum(tail_counts(result)) > len(ordered)
    return found, one_value if has_ties else 0.0


def _tail_starts(result: ReferenceDistribution, tied: float) -> tuple[float, float]:
    """Return where the low and the high tail start. Two tails hold as many samples each."""
    below, above = tail_counts(result)
    low, high = result.observed + tied / 2, result.observed - tied / 2
    if result.alternative != "two-sided":
        return (low, np.inf) if result.alternative == "less" else (-np.inf, high)
    ordered = np.r_[-np.inf, np.sort(result.values), np.inf]
    if below <= above:
        return low, max(low, ordered[-1 - below])
    return min(high, ordered[above]), high


def reference_limits(result: ReferenceDistribution) -> tuple[Limits, Limits]:
    histogram, _ = _histogram(result)
    low, high = min(histogram.edges[0], result.observed), max(histogram.edges[-1], result.observed)
    return style.padded(low, high), (0, 1.3 * histogram.heights.max())


@dataclass(frozen=True)
class ReferenceChart(Chart[ReferenceDistribution]):
    x: Limits
    y: Limits
    name: str

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.x, ylim=self.y)
        name = "standard deviation" if self.name == "sd" else self.name
        style.label_axes(ax, f"Sample {name}", "Density of the model's samples")

    def marks(self, ax: Axes, shown: ReferenceDistribution) -> None:
        histogram, tied = _histogram(shown)
        x, y = histogram.edges.repeat(2), np.r_[0, histogram.heights[0].repeat(2), 0]
        usual = usual_band(shown)
        top, band = self.y[1], np.clip(usual, *self.x)
        marks.span(ax, *band, facecolor=theme.MUTED, alpha=0.14)
        marks.polygon(ax, x, y, facecolor=theme.MODEL, alpha=0.25)
        low, high = _tail_starts(shown, tied)
        for ends in ((-np.inf, low), (high, np.inf)):
            tail = np.clip(x, *np.clip(ends, *self.x))
            marks.polygon(ax, tail, y, facecolor=theme.MODEL, alpha=0.6)
        marks.line(ax, x, y, color=theme.MODEL, linewidth=1)
        at, middle = shown.observed, sum(self.x) / 2
        marks.line(ax, [at, at], [0, 0.88 * top], color=theme.REFERENCE, linewidth=2.5)
        marks.tag(ax, at, 0.84 * top, "Reference", before=at > middle, color=theme.REFERENCE)
        marks.line(ax, band, [0.92 * top] * 2, color=theme.MUTED, marker="|", markersize=9)
        is_right = bool(band[0] > middle)
        label = "95% of the model's samples" if np.isfinite(usual).any() else "Too few samples"
        marks.tag(ax, band[int(is_right)], 0.945 * top, label, before=is_right, color=theme.MUTED)
        readings.histogram(ax, histogram, {"Model samples": shown.values})


def plot_reference_distribution(result: ReferenceDistribution, *, ax: Axes | None = None) -> Axes:
    """Plot the histogram of the model's statistic, with the system's value marked.

    A difference is found when that value is outside the grey band, which holds 95% of the model's
    samples. The darker tails hold those that are at least as extreme as the system's.

    Parameters
    ----------
    result : ReferenceDistribution
        What `reference_distribution` returns.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.reference_distribution(range(500), [300, 420], rng=0)
    >>> vv.plot_reference_distribution(result).get_xlabel()
    'Sample mean'
    """
    require_result(result, ReferenceDistribution, "vv.reference_distribution")
    return ReferenceChart(*reference_limits(result), workings(result).name).plot(result, ax)
