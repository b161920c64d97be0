"""A trace-driven model against the real outputs."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_choice, require_result
from vvwidgets.core.observations.tables import MODEL, REFERENCE
from vvwidgets.core.results import workings
from vvwidgets.core.series.trace import TraceTest, fit_line
from vvwidgets.plots import paths, readings, style, theme
from vvwidgets.plots.chart import StillChart

TraceView: TypeAlias = Literal["path", "identity", "sums"]


@dataclass(frozen=True)
class TraceChart(StillChart):
    result: TraceTest
    view: TraceView

    def frame(self, ax: Axes) -> None:
        model, real, are_logs = workings(self.result)
        logs = ", logs" * are_logs
        if self.view == "path":
            is_timed = model.index.dtype.kind in "fiuM" and model.index.is_monotonic_increasing
            sides = {
                name: series if is_timed else series.reset_index(drop=True)
                for name, series in ((MODEL, model), (REFERENCE, real))
            }
            across = str((model.index.name if is_timed else None) or "Pair")
            style.legend(ax, paths.compare(ax, sides, across))
            style.label_axes(ax, across, f"{model.name or 'Output'}{logs}")
            return
        x, y = (real, model) if self.view == "identity" else (model + real, model - real)
        style.scatter(ax, x, y, style.MODEL_LOOK)
        readings.points(ax, x, y, lambda at: readings.row_name(model.index, at, "Pair"))
        if self.view == "identity":
            style.identity_line(ax)
            ideal = ("Equal", ax.get_xlim()[1], theme.MUTED)
            style.label_axes(ax, f"Reference{logs}", f"Model{logs}")
        else:
            style.zero_line(ax)
            ideal = ("No difference", 0, theme.MUTED)
            style.label_axes(ax, f"Sum{logs}", f"Model minus reference{logs}")
        intercept, slope, _ = fit_line(x.to_numpy(), y.to_numpy())
        ax.set_xlim(ax.get_xlim())
        ends = np.array([x.min(), ax.get_xlim()[1]])
        fitted = intercept + slope * ends
        ax.plot(ends, fitted, color=theme.MODEL, linewidth=2)
        style.name_lines(ax, [ideal, ("Trend", fitted[1], theme.MODEL)])


def plot_trace(result: TraceTest, *, view: TraceView = "sums", ax: Axes | None = None) -> Axes:
    """Plot the outputs of a trace-driven model against their real partners.

    Parameters
    ----------
    result : TraceTest
        What `trace_test` returns.
    view : {"path", "identity", "sums"}
        Both sides through time, model against real, or differences against sums. With equal
        means and variances, the last has a level line at 0.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.plot_trace(vv.trace_test([1, 3, 4, 7, 9], [2, 2, 5, 6, 9])).get_ylabel()
    'Model minus reference'
    """
    require_result(result, TraceTest, "vv.trace_test")
    return TraceChart(result, require_choice("view", view, get_args(TraceView))).plot(None, ax)
