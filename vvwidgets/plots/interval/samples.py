"""The two sides of an interval test, one above the other."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.errors import require_result
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import Sample, Side, Summary
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import StillChart

_MOST_POINTS = 300
_MOST_BINS = 30
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class SamplesChart(StillChart):
    model: Side
    reference: Side
    label: str = ""
    names: tuple[str, str] = "model", "reference"

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.65

    def frame(self, ax: Axes) -> None:
        observed = [
            side.values for side in (self.model, self.reference) if isinstance(side, Sample)
        ]
        edges = _bin_edges(observed)
        touch.readout(ax, lambda x, y: self._reading(edges, x, y))
        for row, side, color, marker in (
            (1, self.model, theme.MODEL, "o"),
            (0, self.reference, theme.REFERENCE, "s"),
        ):
            if isinstance(side, Sample):
                counts = np.histogram(side.values, edges)[0]
                tops = np.r_[0, np.repeat(0.45 * counts / counts.max(), 2), 0]
                marks.polygon(ax, np.repeat(edges, 2), row + tops, facecolor=color, alpha=0.18)
                values = _thinned(side.values)
                heights = row + 0.05 + 0.3 * (np.arange(len(values)) * _GOLDEN % 1)
                ax.plot(values, heights, marker, color=color, markersize=4, alpha=0.5, mew=0)
            if isinstance(side, Summary):
                spread = math.sqrt(side.variance)
                ax.errorbar(side.mean, row - 0.12, xerr=spread, fmt="D", color=color, capsize=4)
            else:
                ax.plot(side, row, "*", color=color, markersize=14)
        ax.set_yticks([1, 0], [name.capitalize() for name in self.names], fontsize=11)
        ax.set_ylim(-0.5, 1.5)
        style.label_axes(ax, self.label)
        sides = (self.model, self.reference)
        keys = [style.line_key("Mean ± standard deviation", marker="D", color=theme.INK)]
        if sizes := [side.n for side in sides if isinstance(side, Sample)]:
            name = "Observations" if max(sizes) <= _MOST_POINTS else f"{_MOST_POINTS} quantiles"
            keys.append(style.line_key(name, marker="o", color=theme.MUTED, linestyle=""))
        if not all(isinstance(side, Summary) for side in sides):
            keys.append(style.line_key("Analytic value", marker="*", color=theme.INK, linestyle=""))
        style.legend(ax, keys)

    def _reading(self, edges: Floats, x: float, y: float) -> touch.Reading:
        name, side = (self.names[0], self.model) if y > 0.5 else (self.names[1], self.reference)
        if not isinstance(side, Summary):
            return touch.Reading(f"The {name}’s analytic value is {text.exact(side)}.")
        if isinstance(side, Sample) and edges[0] <= x < edges[-1]:
            at = int(np.searchsorted(edges, x, "right")) - 1
            low, high = (text.number(e, resolution=edges[1] - edges[0]) for e in edges[at : at + 2])
            return touch.Reading(
                f"From {low} to {high}: {np.histogram(side.values, edges)[0][at]:,} of the "
                f"{name}’s {side.n:,} observations."
            )
        spread = math.sqrt(side.variance)
        return touch.Reading(
            f"The {name}’s mean is {text.number(side.mean, resolution=spread)}, and its standard "
            f"deviation is {text.number(spread)}."
        )


def samples_chart(result: IntervalPlan, label: str) -> SamplesChart:
    if workings(result).pairs is result.model:  # Only the differences were given.
        return SamplesChart(result.model, result.reference, label, ("difference", "target"))
    return SamplesChart(result.model, result.reference, label)


def _bin_edges(samples: list[Floats]) -> Floats:
    """Return bins that both sides share. Values that differ only by rounding get a single one."""
    values = np.concatenate([*samples, []])
    if not len(values):
        return values
    n_bins = min(math.ceil(math.sqrt(len(values))), _MOST_BINS)
    ends = (values.min(), values.max()) if np.ptp(values) else style.padded(values[0], values[0])
    return np.unique(np.linspace(ends[0], ends[1], n_bins + 1))


def _thinned(values: Floats) -> Floats:
    if len(values) <= _MOST_POINTS:
        return values
    return np.quantile(values, np.linspace(0, 1, _MOST_POINTS))


def plot_samples(result: IntervalPlan, *, label: str = "", ax: Axes | None = None) -> Axes:
    """Plot the observations, means and standard deviations behind an interval test.

    Parameters
    ----------
    result : IntervalResult or IntervalPlan
        From `interval_test`. A sample of more than 300 is drawn as 300 of its quantiles.
    label : str
        What was measured, for the axis label.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    plot_acceptance_region : Shows the verdict on these samples.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.interval_test([7.1, 6.4, 8.0], [7.9, 7.2, 8.3], lower=-3, upper=3)
    >>> ax = vv.plot_samples(result, label="Mean wait (minutes)")
    """
    require_result(result, IntervalPlan, "vv.interval_test")
    return samples_chart(result, label).plot(None, ax)
