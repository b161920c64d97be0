"""Acceptances piling up under the operating characteristic."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.errors import require_result
from vvwidgets.examples.repetition import Repetition
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits

_OPEN = "#B5B5B5"


@dataclass(frozen=True)
class RepetitionChart(Chart[Repetition]):
    """`kept` are earlier piles, as (true D, passes), and `total` counts all the repeats."""

    window: Limits
    total: int
    kept: tuple[tuple[float, int], ...] = ()

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(0, 1.03 * self.total))
        style.label_axes(ax, "True difference D, model minus reference", "Repeats")
        keys = [
            style.area_key("Passed", color=theme.PASSED),
            style.area_key("Inconclusive", color=_OPEN),
            style.area_key("Shown to be too far off", color=theme.FAILED),
            style.line_key("Expected passes", color=theme.INK),
            style.area_key("Acceptable range", color=(theme.MUTED, 0.14)),
        ]
        style.legend(ax, keys, columns=3)

    def marks(self, ax: Axes, shown: Repetition) -> None:
        d, width = np.linspace(*self.window, 61), (self.window[1] - self.window[0]) / 50
        marks.span(ax, shown.plan.lower, shown.plan.upper, facecolor=theme.MUTED, alpha=0.14)
        for at, pile in self.kept:
            marks.bars(ax, [at], [pile], width, facecolor=theme.PASSED, alpha=0.45)
        total, passes, failures = len(shown.passed), shown.passed.sum(), shown.failed.sum()
        # Each bar hides the foot of the one before it, which stacks them.
        for top, color in (
            (total, theme.FAILED),
            (total - failures, _OPEN),
            (passes, theme.PASSED),
        ):
            marks.bars(ax, [shown.difference], [top], width, facecolor=color)
        chances = np.asarray(shown.plan.achieved_acceptance_probability(d))
        marks.line(ax, d, self.total * chances, color=theme.INK)
        touch.curve(
            ax,
            d,
            self.total * chances,
            lambda at: f"At D = {d[at]:.3g}, the chance of a pass is {text.percent(chances[at])}.",
        )
        touch.bins(
            ax,
            [shown.difference - width / 2, shown.difference + width / 2],
            lambda _: (
                f"Passed: {passes:,}\nInconclusive: {total - passes - failures:,}\n"
                f"Shown to be too far off: {failures:,}"
            ),
        )


def plot_repetition(result: Repetition, *, ax: Axes | None = None) -> Axes:
    """Plot how often a model passed, against how often the risk curve says it should.

    The bar stands at the true difference. It stacks the passes, the inconclusive repeats and the
    failures. The acceptable range is shaded.

    Parameters
    ----------
    result : Repetition
        From `examples.repeat_validation`.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_repetition(vv.examples.repeat_validation(0.5))
    """
    require_result(result, Repetition, "vv.examples.repeat_validation")
    plan, reach = result.plan, 3 * result.plan.standard_error
    points = [end for end in (plan.lower, plan.upper, result.difference) if np.isfinite(end)]
    window = min(points) - reach, max(points) + reach
    return RepetitionChart(window, len(result.passed)).plot(result, ax)
