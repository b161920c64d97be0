"""Behaviour graphs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.behavior import Behavior, slope
from vvwidgets.plots import readings, style
from vvwidgets.plots.chart import StillChart


@dataclass(frozen=True)
class BehaviorChart(StillChart):
    result: Behavior

    def frame(self, ax: Axes) -> None:
        clouds = self.result.points
        names = []
        for side, points, look in style.with_looks(clouds):
            x, y = points["x"], points["y"]
            style.scatter(ax, x, y, look)
            ends = x.agg(["min", "max"]).to_numpy()
            trend = y.mean() + slope(points) * (ends - x.mean())
            ax.plot(ends, trend, zorder=3, color=look.color, linestyle=look.dashes, linewidth=2.5)
            names.append((side, np.nan_to_num(trend[1], nan=y.mean()), look.color))
        every = pd.concat({side: points.reset_index(drop=True) for side, points in clouds.items()})

        def name(at: int) -> str:
            side, row = every.index[at]
            return f"{side}, point for {readings.label(clouds[side].index[row])}"

        readings.points(ax, every["x"], every["y"], name)
        style.label_axes(ax, self.result.x, self.result.y)
        style.name_lines(ax, names)


def plot_behavior(result: Behavior, *, ax: Axes | None = None) -> Axes:
    """Plot one measure against another, model and reference together, each with its trend.

    A good model gives a cloud of points with the same place, slope and spread as the real one.

    Parameters
    ----------
    result : Behavior
        What `behavior` returns.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> log = vv.examples.queue(0)
    >>> graph = vv.behavior(log, x=("wait", "count"), y=("wait", "mean"), time="arrival", window=50)
    >>> vv.plot_behavior(graph).get_ylabel()
    'Mean of wait'
    """
    require_result(result, Behavior, "vv.behavior")
    return BehaviorChart(result).plot(None, ax)
