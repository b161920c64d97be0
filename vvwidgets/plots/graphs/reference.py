"""The reference-distribution histogram."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.histograms import Binning, Histogram
from vvwidgets.core.graphs.reference import ReferenceDistribution, tail_counts
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, readings, style, theme
from vvwidgets.plots.chart import Chart, Limits

_OBSERVED = {"color": theme.REFERENCE, "marker": "X", "markersize": 12}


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


def reference_limits(result: ReferenceDistribution) -> tuple[Limits, Limits]:
    histogram, _ = _histogram(result)
    low, high = min(histogram.edges[0], result.observed), max(histogram.edges[-1], result.observed)
    return style.padded(low, high), (0, 1.1 * histogram.heights.max())


@dataclass(frozen=True)
class ReferenceChart(Chart[ReferenceDistribution]):
    x: Limits
    y: Limits
    name: str

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.x, ylim=self.y)
        name = "standard deviation" if self.name == "sd" else self.name
        style.label_axes(ax, f"Sample {name}", "Density")
        keys = [
            style.area_key("Model samples", color=(theme.MODEL, 0.25)),
            style.area_key("At or beyond the reference", color=(theme.MODEL, 0.7)),
            style.line_key("Reference", **_OBSERVED),
        ]
        style.legend(ax, keys)

    def marks(self, ax: Axes, shown: ReferenceDistribution) -> None:
        histogram, tied = _histogram(shown)
        x, y = histogram.edges.repeat(2), np.r_[0, histogram.heights[0].repeat(2), 0]
        is_high = {"greater": True, "less": False}.get(shown.alternative, shown.percentile > 50)
        tail = (
            np.maximum(x, shown.observed - tied / 2)
            if is_high
            else np.minimum(x, shown.observed + tied / 2)
        )
        marks.polygon(ax, x, y, facecolor=theme.MODEL, alpha=0.25)
        marks.polygon(ax, tail, y, facecolor=theme.MODEL, alpha=0.6)
        marks.line(ax, x, y, color=theme.MODEL, linewidth=1)
        look = _OBSERVED | {"linestyle": style.REFERENCE_LOOK.dashes, "markevery": [1]}
        marks.line(ax, [shown.observed] * 2, [0, 0.93 * self.y[1]], **look)
        readings.histogram(ax, histogram, {"Model samples": shown.values})


def plot_reference_distribution(result: ReferenceDistribution, *, ax: Axes | None = None) -> Axes:
    """Plot the histogram of the model's statistic, with the system's value marked.

    The darker part holds the model samples that are at or beyond the system's value.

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
