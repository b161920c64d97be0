"""Histograms, boxes, violins, distribution functions, Q-Q plots and time paths."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_count, require_result
from vvwidgets.core.graphs import comparison
from vvwidgets.core.graphs.comparison import Comparison
from vvwidgets.core.graphs.histograms import Binning, Histogram
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.tables import REFERENCE
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, paths, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits, StillChart

Kind: TypeAlias = Literal["histogram", "box", "violin", "ecdf", "qq", "path"]

_ASIDE_WIDTH = 0.065


@dataclass(frozen=True)
class HistogramChart(Chart[int]):
    result: Comparison
    edges: Limits
    height: float
    stacked: bool
    log: bool

    @property
    def _binning(self) -> Binning:
        return workings(self.result).binning(log=self.log)

    def _base(self, index: int) -> float:
        return (len(self.result.samples) - 1 - index) * self.height * self.stacked

    def frame(self, ax: Axes) -> None:
        names, asides = list(self.result.samples), self._binning.asides
        (left, right), height = self.edges, self.height
        room = min(_ASIDE_WIDTH * (1 if self.stacked else len(names)), 0.2) + 0.02
        before, after = (
            room * sum(a.is_high == high for a in asides) + 0.01 for high in (False, True)
        )
        low, high = np.log10([left, right]) if self.log else (left, right)
        unit = (high - low) / (1 - before - after)
        limits = np.array([low - before * unit, high + after * unit])
        if self.log:
            style.log_axis(ax, "x")
        ax.set_xlim(*(10**limits if self.log else limits))
        ax.set_ylim(0, self._base(0) + height)
        if not self.log and self._binning.are_counts:
            style.whole_ticks(ax.xaxis)
        ticks = [tick for tick in ax.get_xticks() if left - 0.01 * abs(unit) <= tick <= right]
        if asides and ticks:
            ax.set_xticks(ticks)
            ax.set_xticks([], minor=True)
        style.label_axes(ax, self.result.output, "" if self.stacked else "Density")
        if self.stacked:
            centres = [self._base(index) + height / 2 for index in range(len(names))]
            style.name_ticks(ax.yaxis, centres, names)
        lows = [aside for aside in asides if not aside.is_high]
        for aside in asides:
            start = 1 - room + 0.02 if aside.is_high else room * lows.index(aside)
            self._aside(ax, aside.label, aside.shares, start, room - 0.02)

    def _aside(
        self, ax: Axes, label: str, shares: tuple[float, ...], x: float, room: float
    ) -> None:
        """Draw values that are outside the bins as bars of their own, labelled with their share."""
        n, place = len(shares), {"transform": ax.transAxes, "ha": "center", "fontsize": 9}
        ax.text(x + room / 2, -0.03, label, va="top", **place)  # type: ignore[arg-type]
        looks = style.looks(self.result.samples)
        for index, (share, look) in enumerate(zip(shares, looks, strict=True)):
            width, height = (room, 1 / n) if self.stacked else (room / n, 1)
            middle = x + width / 2 + (0 if self.stacked else index * width)
            bottom, top = (n - 1 - index) * height * self.stacked, 0.85 * height * share
            edge = {"edgecolor": look.color, "linestyle": look.dashes, "transform": ax.transAxes}
            ax.bar(middle, top, 0.7 * width, bottom, color=(look.color, 0.3), **edge)
            written = text.percent(share, under="<", over=">")
            written = {0: "0%", 1: "100%"}.get(share, written)  # type: ignore[call-overload]
            ax.text(middle, bottom + top + 0.01, written, va="bottom", **place)  # type: ignore[arg-type]

    def marks(self, ax: Axes, shown: int) -> None:
        histogram = self._binning.histogram(shown)
        x = histogram.edges.repeat(2)
        for index, look in enumerate(style.looks(self.result.samples)):
            y = self._base(index) + np.r_[0, histogram.heights[index].repeat(2), 0]
            marks.polygon(ax, x, y, facecolor=look.color, alpha=0.22)
            marks.line(ax, x, y, **look.line)
        if not self.stacked:
            self._name_sides(ax, histogram)
        readings.histogram(ax, histogram, self.result.samples, log=self.log)

    def _name_sides(self, ax: Axes, histogram: Histogram) -> None:
        """Write each name on the bar with which that side stands out most."""
        heights, names = histogram.heights, list(self.result.samples)
        bars = (heights - 0.8 * heights.mean(axis=0)).argmax(axis=1)
        tops = heights[range(len(names)), bars]
        looks, line = style.looks(names), 0.06 * self.height
        y = self.height
        for side in np.argsort(-tops, kind="stable"):
            y = min(tops[side] + line / 5, y - line)
            is_late = bool(bars[side] > 0.7 * heights.shape[1])
            x, name = histogram.edges[bars[side] + 1], style.shorten(names[side], 24)
            marks.tag(ax, x, y, name.strip() or "?", before=is_late, color=looks[side].color)


@dataclass(frozen=True)
class DisplayChart(StillChart):
    result: Comparison
    kind: Kind
    log: bool = False
    room: float = 0
    """The share of a time axis that is left free after its end."""

    def frame(self, ax: Axes) -> None:
        draw = {"box": self._boxes, "violin": self._boxes, "ecdf": self._ecdf, "qq": self._qq}
        if self.log and self.kind != "path":
            style.log_axis(ax, "x")
        draw.get(self.kind, self._paths)(ax)

    def _samples(self) -> dict[str, Floats]:
        for name, values in self.result.samples.items():
            if self.log and values[0] <= 0:
                raise InputError(
                    argument(name)
                    + f" has {text.count(int((values <= 0).sum()), 'value')} at or below zero, "
                    "which a log scale cannot show. Only the histogram can set them aside."
                )
        return self.result.samples

    def _boxes(self, ax: Axes) -> None:
        samples = self._samples()
        rows, said = range(len(samples), 0, -1), {}
        for row, values, look in zip(rows, samples.values(), style.looks(samples), strict=True):
            box, half = comparison.box(values), 0.25 if self.kind == "box" else 0.05
            said[row] = (
                f"Median: {readings.value(box['med'])}\nMean: {readings.value(box['mean'])}\n"
                f"Middle half: {readings.between(box['q1'], box['q3'])}"
            )
            if self.kind == "violin":
                x, width = comparison.density(np.log10(values) if self.log else values)
                x = 10**x if self.log else x
                ax.fill_between(x, row - 0.4 * width, row + 0.4 * width, **look.area(0.22))
            else:
                fliers = box["fliers"]
                ax.plot(fliers, np.full(len(fliers), row), "|", color=look.color, alpha=0.5)
            low, high = box["q1"], box["q3"]
            ax.hlines([row, row], [box["whislo"], high], [low, box["whishi"]], look.color)
            ax.barh(row, high - low, 2 * half, low, **look.area(0.3))
            ax.vlines(box["med"], row - half - 0.03, row + half + 0.03, theme.INK, linewidth=2)
            ax.plot(box["mean"], row, "D", color=theme.INK, markerfacecolor="white")
        touch.readout(ax, lambda _x, y: touch.Reading(said[round(y)]) if round(y) in said else None)
        ax.use_sticky_edges = False
        ax.set_ylim(0.4, len(samples) + 0.6)
        style.name_ticks(ax.yaxis, list(rows), list(samples))
        style.label_axes(ax, self.result.output)
        keys = [
            style.line_key("Median", color=theme.INK, marker="|", markersize=10, mew=2, ls=""),
            style.line_key("Mean", color=theme.INK, marker="D", markerfacecolor="white", ls=""),
            style.area_key("Middle half", color=(theme.MUTED, 0.3)),
        ]
        style.legend(ax, keys)

    def _ecdf(self, ax: Axes) -> None:
        samples = self._samples()
        for _, values, look in style.with_looks(samples):
            ax.step(*comparison.ecdf(values), where="post", **look.line)

        def read(x: float, _y: float) -> touch.Reading:
            shares = [
                f"{name}: {np.searchsorted(values, x, 'right') / len(values):.1%}"
                for name, values in samples.items()
            ]
            return touch.Reading("\n".join([f"At or below {readings.value(x)}", *shares]))

        touch.readout(ax, read)
        style.label_axes(ax, self.result.output, "Share at or below")
        style.name_lines(ax, [(name, 1, look.color) for name, _, look in style.with_looks(samples)])

    def _qq(self, ax: Axes) -> None:
        models = dict(self._samples())
        if REFERENCE not in models:
            raise InputError("A Q-Q plot needs reference data. Choose another display.")
        reference = models.pop(REFERENCE)
        if self.log:
            style.log_axis(ax, "y")
        names = []
        for name, values, look in style.with_looks(models):
            y, x = comparison.quantile_pairs(values, reference)
            ax.plot(x, y, **look.points)
            readings.points(ax, x, y)
            names.append((name, y[-1], look.color))
        style.identity_line(ax)
        style.label_axes(ax, f"Reference quantile of {self.result.output}", "Model quantile")
        style.name_lines(ax, [*names, ("Equal", ax.get_ylim()[1], theme.INK)])

    def _paths(self, ax: Axes) -> None:
        samples, sides = self._samples(), workings(self.result).paths
        time = workings(self.result).keys[1] or next(iter(sides.values())).index.name
        across = str(time or "Position")
        if self.log:
            style.log_axis(ax, "y")
        means = {name: path["mean"] for name, path in sides.items()}
        keys, runs = paths.compare(ax, means, across, self.room), []
        for path, look in zip(sides.values(), style.looks(samples), strict=True):
            if (path["high"] > path["low"]).any():
                band = path.iloc[paths.in_view(ax, path.index)]
                band = band.iloc[:: len(band) // 600 + 1]
                ax.fill_between(
                    band.index, band["low"], band["high"], color=look.color, alpha=0.2, lw=0
                )
                runs = [style.area_key("90% of the runs", color=(theme.MUTED, 0.3))]
        style.label_axes(ax, across, self.result.output)
        style.legend(ax, [*keys, *runs], columns=4)


def comparison_chart(
    result: Comparison, kind: Kind, bins: int | None, *, stacked: bool, log: bool
) -> tuple[Chart[Any], int | None]:
    """Return the chart, and what its marks show."""
    if require_choice("kind", kind, get_args(Kind)) != "histogram":
        return DisplayChart(result, kind, log), None
    binning = workings(result).binning(log=log)
    bins = binning.suggested_bins if bins is None else bins
    bins = require_count("bins", bins, minimum=1, maximum=5000)
    found = binning.histogram(bins)
    edges = binning.extent[0], max(binning.extent[1], float(found.edges[-1]))
    return HistogramChart(result, edges, 1.1 * float(found.heights.max()), stacked, log), bins


def plot_comparison(
    result: Comparison,
    *,
    kind: Kind = "histogram",
    bins: int | None = None,
    stacked: bool = False,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Plot models against the reference, to show differences in place, spread and shape.

    Parameters
    ----------
    result : Comparison
        What `compare` returns.
    kind : {"histogram", "box", "violin", "ecdf", "qq", "path"}
        The display. "ecdf" shows the share of values at or below each value, "qq" sets the
        model's quantiles against the reference's, and "path" follows the output through time.
    bins : int, optional
        The number of shared bins. Counts get whole-numbered bins, which may be fewer.
    stacked : bool
        Whether histograms stand one above another, and not on top of each other.
    log : bool
        Whether the output has a log scale.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.plot_comparison(vv.compare([1, 2, 6], [2, 3, 7]), kind="ecdf").get_ylabel()
    'Share at or below'
    """
    require_result(result, Comparison, "vv.compare")
    chart, shown = comparison_chart(result, kind, bins, stacked=stacked, log=log)
    return chart.plot(shown, ax)
