"""A fitting picture for each statistical technique."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.accuracy.joint import JointRegion
from vvwidgets.core.accuracy.range_of_accuracy import RangeOfAccuracy
from vvwidgets.core.errors import require_result
from vvwidgets.core.graphs.comparison import Comparison
from vvwidgets.core.results import workings
from vvwidgets.core.series.spectra import SpectralComparison
from vvwidgets.core.techniques import TechniqueResult
from vvwidgets.core.techniques.base import Sketch
from vvwidgets.plots import readings, style, touch
from vvwidgets.plots.accuracy.joint import joint_chart
from vvwidgets.plots.accuracy.range_of_accuracy import accuracy_chart
from vvwidgets.plots.chart import Chart, StillChart
from vvwidgets.plots.graphs.comparison import DisplayChart
from vvwidgets.plots.series.spectra import SpectraChart, spectra_limits

_HATCHES = ("", "//", "..", "xx", "--")


@dataclass(frozen=True)
class SketchChart(StillChart):
    sketch: Sketch

    def frame(self, ax: Axes) -> None:
        sketch, keys = self.sketch, []
        n = len(sketch.series)
        for at, (name, (x, y), look) in enumerate(style.with_looks(sketch.series)):
            if sketch.kind == "points":
                style.scatter(ax, x, y, look)
                readings.points(ax, x, y)
            elif sketch.kind == "steps":
                keys += ax.step(x, y, where="post", label=name, **look.line)
            else:
                fill: dict[str, Any] = look.area(0.4) | {"hatch": _HATCHES[at % 5]}
                ax.bar(np.arange(len(x)) + 0.8 * ((at + 0.5) / n - 0.5), y, 0.8 / n, **fill)
                style.category_ticks(ax, x)
                keys.append(style.area_key(name, **fill))  # type: ignore[arg-type]
        if sketch.kind != "points":
            touch.readout(ax, self._read)
        if sketch.guide:
            (style.zero_line if sketch.guide == "zero" else style.identity_line)(ax)
        style.label_axes(ax, sketch.x, sketch.y)
        style.legend(ax, keys, columns=4)

    def _read(self, x: float, _y: float) -> touch.Reading | None:
        sketch, lines = self.sketch, []
        title, is_steps = f"{sketch.x}: {readings.value(x)}", sketch.kind == "steps"
        for name, (places, heights) in sketch.series.items():
            at = int(np.searchsorted(places, x, "right")) - 1 if is_steps else round(x)
            if 0 <= at < len(places):
                title = title if is_steps else str(list(places)[at])
                lines.append(f"{name}: {readings.value(np.asarray(heights)[at])}")
        return touch.Reading("\n".join([title, *lines])) if lines else None


def technique_chart(result: TechniqueResult) -> tuple[Chart[Any], Any]:
    picture = workings(result).picture
    if isinstance(picture, Comparison):
        return DisplayChart(picture, "box"), None
    if isinstance(picture, JointRegion):
        return joint_chart(picture), picture
    if isinstance(picture, RangeOfAccuracy):
        return replace(accuracy_chart(picture), outcomes=()), (picture, None)
    if isinstance(picture, SpectralComparison):
        return SpectraChart("ratio", spectra_limits(picture, "ratio"), picture.lags), picture
    return SketchChart(picture), None


def plot_technique(result: TechniqueResult, *, ax: Axes | None = None) -> Axes:
    """Plot the picture that goes with a result of `apply_technique`.

    The technique decides the picture: box plots for a t test, say, and the joint region for
    Hotelling's T².

    Parameters
    ----------
    result : TechniqueResult
        From `apply_technique`.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.apply_technique([1, 2, 3, 4], [3.5, 5, 6, 7], technique="t")
    >>> ax = vv.plot_technique(result)
    """
    require_result(result, TechniqueResult, "vv.apply_technique")
    chart, shown = technique_chart(result)
    return chart.plot(shown, ax)
