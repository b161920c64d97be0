"""Repeated verifications of a queue against theory."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.results import workings
from vvwidgets.examples.exercise import QueueExercise
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart

_SHOWN = 30
_PASSES = {"color": theme.PASSED, "linewidth": 1.5}
_FAILS = {"color": theme.FAILED, "linewidth": 3.5}


@dataclass(frozen=True)
class ExerciseChart(Chart[QueueExercise]):
    theory: float

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=(-1, 2 * _SHOWN + 4), ylim=(0, 2 * self.theory))
        style.name_ticks(
            ax.xaxis, [_SHOWN / 2, 1.5 * _SHOWN + 4], ["Correct program", "Faulty program"]
        )
        style.label_axes(ax, f"The first {_SHOWN} verifications of each", "Mean wait, 95% interval")
        theory = ax.axhline(self.theory, label="Theory", **style.REFERENCE_LOOK.line)
        style.legend(
            ax, [theory, style.line_key("Passes", **_PASSES), style.line_key("Rejected", **_FAILS)]
        )

    def marks(self, ax: Axes, shown: QueueExercise) -> None:
        means, halves = (part[:, :_SHOWN].ravel() for part in workings(shown))
        x = np.r_[:_SHOWN, _SHOWN + 4 : 2 * _SHOWN + 4]
        ends = np.column_stack([means - halves, means + halves, means * np.nan])
        fails = np.abs(means - self.theory) > halves
        for chosen, look in ((~fails, _PASSES), (fails, _FAILS)):
            marks.line(ax, x[chosen].repeat(3), ends[chosen].ravel(), **look)
        touch.curve(
            ax,
            x,
            means,
            lambda at: (
                f"Verification {at % _SHOWN + 1} {'rejects' if fails[at] else 'passes'} the "
                "program.\n"
                f"Mean wait: {readings.between(*ends[at, :2])}\n"
                f"Theory: {readings.value(self.theory)}"
            ),
        )


def plot_queue_exercise(result: QueueExercise, *, ax: Axes | None = None) -> Axes:
    """Plot the first 30 verifications of a correct and a faulty queue program.

    Each is a 95% interval for the mean wait. One that misses the line of theory is drawn thick, and
    rejects its program.

    Parameters
    ----------
    result : QueueExercise
        From `examples.queue_exercise`.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_queue_exercise(vv.examples.queue_exercise())
    """
    require_result(result, QueueExercise, "vv.examples.queue_exercise")
    return ExerciseChart(result.theory).plot(result, ax)
