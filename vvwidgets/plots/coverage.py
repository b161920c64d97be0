"""Coverage by element and aspect, and the narrowing of a selection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from vvwidgets.core.coverage import Coverage, as_if_passed
from vvwidgets.core.errors import require_result
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, StillChart

_THRESHOLD = {"color": theme.INK, "linestyle": style.DASHES[0], "linewidth": 1.5}
_CHECKED: dict[str, Any] = {"fill": False, "edgecolor": theme.MUTED, "linewidth": 1.2}


@dataclass(frozen=True)
class CoverageChart(Chart[float]):
    """The marks show the threshold."""

    rows: tuple[tuple[str, float, bool], ...]
    checked: tuple[float, ...] = ()
    """What was tried in each row, if that is to stand beside what passed."""

    @property
    def size(self) -> tuple[float, float]:
        width, height = theme.CHART_INCHES
        return width, float(np.clip(height, 0.22 * len(self.rows), 1 + 0.5 * len(self.rows)))

    def frame(self, ax: Axes) -> None:
        names, scores, are_sums = zip(*self.rows, strict=True)
        tracks = ax.barh(range(len(names)), 1, 0.7, color=theme.BAND)
        keys: list[Artist] = []
        labels = [f"{score:.0%}" for score in scores]
        if self.checked:
            ax.barh(range(len(names)), self.checked, 0.7, **_CHECKED)
            keys += [Patch(label="Checked", **_CHECKED), Patch(label="Passed", color=theme.PASSED)]
            labels = [
                f"{tried:.0%} checked, {score} passed"
                for tried, score in zip(self.checked, labels, strict=True)
            ]
        colors = [(theme.PASSED, 1 if total else 0.45) for total in are_sums]
        ax.barh(range(len(names)), scores, 0.7, color=colors)
        # Beyond the bars, where the threshold cannot cross them.
        ax.bar_label(tracks, labels, padding=5, fontsize=9)
        style.name_ticks(ax.yaxis, range(len(names)), names)
        for label, is_sum in zip(ax.get_yticklabels(), are_sums, strict=True):
            label.set_fontweight("bold" if is_sum else "normal")
        ax.set(xlim=(0, 1.4 if self.checked else 1.08), ylim=(len(names) - 0.5, -1.5))
        ax.set_xticks(np.linspace(0, 1, 6))
        ax.xaxis.set_major_formatter(PercentFormatter(1))
        style.label_axes(ax)
        style.legend(ax, keys)

    def marks(self, ax: Axes, shown: float) -> None:
        marks.vertical(ax, shown, **_THRESHOLD)
        marks.tag(ax, shown, -0.7, "Threshold", before=shown > 0.5)
        touch.handle(ax, "threshold", "the threshold", shown)

        def describe(row: int) -> str:
            name, score, _ = self.rows[row]
            return f"{name}: {score:.1%} covered. The threshold is {shown:.0%}."

        readings.rows(ax, len(self.rows), describe)


def _rows(result: Coverage) -> tuple[tuple[str, float, bool], ...]:
    rows, elements = [("Whole model", result.score, True)], result.to_frame()
    for aspect, score in result.by_aspect.items():
        rows.append((aspect.capitalize(), score, True))
        rows += [
            (name, own, False)
            for name, own in elements.loc[elements["aspect"] == aspect, "score"].items()
        ]
    return tuple(rows)


def coverage_chart(result: Coverage, *, with_checked: bool = False) -> CoverageChart:
    checked = _rows(as_if_passed(result)) if with_checked else ()
    return CoverageChart(_rows(result), tuple(score for _, score, _ in checked))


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
        ax.bar_label(ax.barh(np.arange(len(counts)), counts, 0.7, color=theme.MUTED), padding=3)
        style.name_ticks(ax.yaxis, range(len(counts)), answers, 40)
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
