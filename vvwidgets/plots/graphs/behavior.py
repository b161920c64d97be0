"""Behaviour graphs."""

from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.behavior import Behavior
from vvwidgets.plots import readings, style
from vvwidgets.plots.chart import StillChart


@dataclass(frozen=True)
class BehaviorChart(StillChart):
    result: Behavior

    def frame(self, ax: Axes) -> None:
        clouds = self.result.points
        for points, look in zip(clouds.values(), style.looks(clouds), strict=True):
            style.scatter(ax, points["x"], points["y"], look)
        every = pd.concat(
            [points.reset_index(drop=True) for points in clouds.values()], keys=list(clouds)
        )

        def name(at: int) -> str:
            side, row = every.index[at]
            return f"{side}, point for {readings.label(clouds[side].index[row])}"

        readings.points(ax, every["x"], every["y"], name)
        style.label_axes(ax, self.result.x, self.result.y)
        style.legend(ax, style.source_keys(clouds, points=True), columns=4)


def plot_behavior(result: Behavior, *, ax: Axes | None = None) -> Axes:
    """Plot one measure against another, model and reference together.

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
