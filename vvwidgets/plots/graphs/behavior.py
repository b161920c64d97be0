"""Behaviour graphs."""

from dataclasses import dataclass

from matplotlib.axes import Axes

from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.behavior import Behavior
from vvwidgets.plots import style
from vvwidgets.plots.chart import StillChart


@dataclass(frozen=True)
class BehaviorChart(StillChart):
    result: Behavior

    def frame(self, ax: Axes) -> None:
        clouds = self.result.points
        for points, look in zip(clouds.values(), style.looks(clouds), strict=True):
            style.scatter(ax, points["x"], points["y"], look)
        style.label_axes(ax, self.result.x, self.result.y)
        style.legend(ax, style.source_keys(clouds, points=True), columns=4)


def plot_behavior(result: Behavior, *, ax: Axes | None = None) -> Axes:
    """Plot the points of `behavior`, model and reference together."""
    require_result(result, Behavior, "vv.behavior")
    return BehaviorChart(result).plot(None, ax)
