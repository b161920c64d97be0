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
# A test with no range can find a difference, but gives no pass.
_COVERS = {"color": theme.MODEL, "linewidth": 1.5}
_MISSES = {"color": theme.FAILED, "linewidth": 3.5}


@dataclass(frozen=True)
class ExerciseChart(Chart[QueueExercise]):
    theory: float

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=(-1, 2 * _SHOWN + 4), ylim=(0, 2 * self.theory))
        style.name_ticks(
            ax.xaxis, [_SHOWN / 2, 1.5 * _SHOWN + 4], ["Correct program", "Faulty program"]
        )
        across = f"The first {_SHOWN} verifications of each. Thick ones find a difference."
        style.label_axes(ax, across, "Mean wait, 95% interval")
        ax.axhline(self.theory, **style.REFERENCE_LOOK.line)
        style.name_lines(ax, [("Theory", self.theory, theme.REFERENCE)])

    def marks(self, ax: Axes, shown: QueueExercise) -> None:
        means, halves = (part[:, :_SHOWN].ravel() for part in workings(shown))
        x = np.r_[:_SHOWN, _SHOWN + 4 : 2 * _SHOWN + 4]
        ends = np.column_stack([means - halves, means + halves, means * np.nan])
        fails = np.abs(means - self.theory) > halves
        for chosen, look in ((~fails, _COVERS), (fails, _MISSES)):
            marks.line(ax, x[chosen].repeat(3), ends[chosen].ravel(), **look)

        def describe(at: int) -> str:
            return (
                f"Verification {at % _SHOWN + 1} finds {'a' if fails[at] else 'no'} difference.\n"
                f"Mean wait: {readings.between(*ends[at, :2])}\n"
                f"Theory: {readings.value(self.theory)}"
            )

        touch.curve(ax, x, means, describe)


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
