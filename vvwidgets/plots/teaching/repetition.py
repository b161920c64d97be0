"""Intervals landing against the range, and their outcomes piling up under the curve."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.answers import LABELS
from vvwidgets.core.errors import require_result
from vvwidgets.core.results import workings
from vvwidgets.examples.repetition import Repetition, chance_of_passing, tally
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits

# The pile takes the heights from 0 to 1, and the latest intervals these, the newest on top.
_ROWS = np.linspace(1.2, 2.75, 20)
_FLOOR, _TOP = 1.08, 3.05


@dataclass(frozen=True)
class RepetitionChart(Chart[Repetition]):
    """`kept` are earlier piles, as (true error, passes), and `total` counts all the repeats.

    While the answer `is_hidden`, only the first interval is drawn.
    """

    window: Limits
    limits: Limits
    total: int
    kept: tuple[tuple[float, int], ...] = ()
    is_hidden: bool = False

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(0, _TOP))
        ends = np.clip(self.limits, *self.window)
        ax.axvspan(*ends, facecolor=theme.RANGE, edgecolor=theme.RANGE_EDGE, zorder=0)
        ax.axhline(_FLOOR, color=theme.MUTED, linewidth=0.6)
        names = "0", "Count", f"{self.total:,}", "Latest\nintervals"
        ax.set_yticks([0, 0.5, 1, _ROWS.mean()], names)
        ax.tick_params(axis="y", length=0)
        style.label_axes(ax, "Error of the model")
        ax.text(ends.mean(), 1.01 * _TOP, "Acceptable range", ha="center", va="bottom")

    def marks(self, ax: Axes, shown: Repetition) -> None:
        at, width = shown.difference, (self.window[1] - self.window[0]) / 40
        is_right = at > self.window[1] - 10 * width
        marks.line(ax, [at, at], [_FLOOR, _TOP], color=theme.MODEL, linestyle=style.DASHES[0])
        marks.tag(ax, at, _TOP - 0.16, "True error", before=is_right, color=theme.MODEL)
        for place, pile in self.kept:
            marks.bars(ax, [place], [pile / self.total], width, facecolor=theme.PASSED, alpha=0.45)
        if self.is_hidden:
            marks.tag(ax, at, 0.45, "?")
        else:
            self._pile(ax, shown, width)
        self._intervals(ax, shown)

    def _pile(self, ax: Axes, shown: Repetition, width: float) -> None:
        at, middle = shown.difference, sum(self.window) / 2
        counts, foot = tally(shown), 0.0
        for outcome in ("passed", "inconclusive", "failed"):
            share, colour = counts[outcome] / self.total, theme.OUTCOMES[outcome]
            marks.bar_on_top(ax, at, width, (foot, foot + share), colour)
            if share >= 0.13:
                # The passes are named under the curve, and the others clear of it.
                is_inward = outcome == "passed" or abs(at - middle) > 10 * width
                before = is_inward == (at > middle)
                x = at + (-width if before else width) / 2
                y = 0.03 if outcome == "passed" else foot + share - 0.12
                marks.tag(ax, x, y, LABELS[outcome], before=before, color=colour)
            foot += share
        d = np.linspace(*self.window, 61)
        chances = chance_of_passing(shown.plan, d)
        marks.line(ax, d, chances, color=theme.INK, linewidth=1.2)
        if at < middle:
            marks.tag(ax, self.window[1], 0.1, "Expected passes", before=True)
        else:
            marks.tag(ax, self.window[0], 0.1, "Expected passes")

        def describe(i: int) -> str:
            return f"With an error of {d[i]:.3g}, {text.percent(chances[i])} pass."

        touch.curve(ax, d, chances, describe)

    def _intervals(self, ax: Axes, shown: Repetition) -> None:
        latest = slice(0, 1) if self.is_hidden else slice(-len(_ROWS), None)
        outcomes = shown.outcomes[latest]
        rows, ends = _ROWS[: len(outcomes)], workings(shown)
        for both, weight in ((ends.to_fail[:, latest], 1), (ends.to_pass[:, latest], 4)):
            for outcome, colour in theme.OUTCOMES.items():
                own = outcomes == outcome
                look = {"color": colour, "linewidth": weight, "solid_capstyle": "butt"}
                marks.intervals(ax, both[0, own], both[1, own], rows[own], **look)

        def read(_x: float, y: float) -> touch.Reading | None:
            row = int(np.abs(_ROWS - y).argmin())
            if y < _FLOOR or row >= len(rows):
                return None
            between = readings.between(*ends.to_pass[:, latest][:, row])
            return touch.Reading(f"{LABELS[outcomes[row]]}: {between}")

        touch.readout(ax, read)
        newest, (low, high) = str(outcomes[-1]), ends.to_fail[:, latest][:, -1]
        is_right = bool(low + high > sum(self.window))
        end, colour = low if is_right else high, theme.OUTCOMES[newest]
        if self.window[0] < end < self.window[1]:
            marks.tag(ax, end, rows[-1] - 0.01, LABELS[newest], before=is_right, color=colour)


def plot_repetition(result: Repetition, *, ax: Axes | None = None) -> Axes:
    """Plot the last 20 intervals against the range, over a count of all the outcomes.

    An interval passes if its thick part is inside the range, and fails if even its thin part is
    wholly outside. The count stands at the true error, under the curve of the expected passes.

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
    plan, reach = result.plan, 4 * result.plan.standard_error
    points = [end for end in (plan.lower, plan.upper, result.difference) if np.isfinite(end)]
    window = min(points) - reach, max(points) + reach
    return RepetitionChart(window, (plan.lower, plan.upper), len(result.passed)).plot(result, ax)
