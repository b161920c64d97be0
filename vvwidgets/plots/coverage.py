"""Coverage by element and aspect, and the narrowing of a selection."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from vvwidgets.core.coverage import Coverage
from vvwidgets.core.errors import require_result
from vvwidgets.plots import marks, readings, style, touch
from vvwidgets.plots.chart import Chart, StillChart

_THRESHOLD = {"color": style.INK, "linestyle": style.DASHES[0], "linewidth": 1.5}


@dataclass(frozen=True)
class CoverageChart(Chart[float]):
    """The marks show the threshold."""

    rows: tuple[tuple[str, float, bool], ...]

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.0 + 0.22 * len(self.rows)

    def frame(self, ax: Axes) -> None:
        names, scores, are_sums = zip(*self.rows, strict=True)
        tracks = ax.barh(range(len(names)), 1, 0.7, color=style.BAND)
        colors = [(style.GOOD, 1 if total else 0.45) for total in are_sums]
        ax.barh(range(len(names)), scores, 0.7, color=colors)
        # Beyond the bars, where the threshold cannot cross them.
        ax.bar_label(tracks, [f"{score:.0%}" for score in scores], padding=5, fontsize=9)
        style.name_ticks(ax.yaxis, range(len(names)), names)
        for label, is_sum in zip(ax.get_yticklabels(), are_sums, strict=True):
            label.set_fontweight("bold" if is_sum else "normal")
        ax.set(xlim=(0, 1.08), ylim=(len(names) - 0.5, -0.5))
        ax.xaxis.set_major_formatter(PercentFormatter(1))
        style.label_axes(ax)
        style.legend(ax, [style.line_key("Threshold", **_THRESHOLD)])

    def marks(self, ax: Axes, shown: float) -> None:
        marks.vertical(ax, shown, **_THRESHOLD)
        touch.handle(ax, "threshold", "the threshold", shown)

        def describe(row: int) -> str:
            name, score, _ = self.rows[row]
            return f"{name}: {score:.1%} covered. The threshold is {shown:.0%}."

        readings.rows(ax, len(self.rows), describe)


def coverage_chart(result: Coverage) -> CoverageChart:
    rows, elements = [("Whole model", result.score, True)], result.to_frame()
    for aspect, score in result.by_aspect.items():
        rows.append((aspect.capitalize(), score, True))
        rows += [
            (name, own, False)
            for name, own in elements.loc[elements["aspect"] == aspect, "score"].items()
        ]
    return CoverageChart(tuple(rows))


@dataclass(frozen=True)
class NarrowingChart(StillChart):
    """How many of the total remain after each answer, or before any answer, in each group."""

    steps: tuple[tuple[str, int], ...]
    total: int

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.8

    def frame(self, ax: Axes) -> None:
        answers, counts = zip(*self.steps, strict=True)
        ax.bar_label(ax.barh(np.arange(len(counts)), counts, 0.7, color=style.MUTED), padding=3)
        ax.set_yticks(range(len(counts)), [style.shorten(answer, 40) for answer in answers])
        ax.set(xlim=(0, 1.06 * max(counts)), ylim=(max(len(counts), 4) - 0.5, -0.5), xticks=[])
        ax.spines[["top", "right", "bottom"]].set_visible(False)
        readings.rows(ax, len(counts), lambda row: f"{answers[row]}: {counts[row]} of {self.total}")


def plot_coverage(result: Coverage, *, ax: Axes | None = None) -> Axes:
    """Plot the coverage of the model, of each aspect and of each element.

    Each has a bar, and a dashed line marks the threshold.

    Parameters
    ----------
    result : Coverage
        From `validation_coverage`, or a study's `coverage`.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_coverage(vv.validation_coverage(vv.examples.hospital()))
    """
    require_result(result, Coverage, "vv.validation_coverage")
    return coverage_chart(result).plot(result.threshold, ax)
