"""Hotelling's joint region, as an ellipse or an ellipsoid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vvwidgets.core.accuracy.joint import JointRegion, shadow
from vvwidgets.core.errors import InputError, require_result
from vvwidgets.core.observations.values import Floats
from vvwidgets.plots import marks, readings, style, theme, touch
from vvwidgets.plots.chart import Chart, Limits

_ESTIMATE: dict[str, Any] = {"color": theme.MODEL, "marker": "D", "linestyle": ""}
_ZERO: dict[str, Any] = {"color": theme.REFERENCE, "marker": "X", "markersize": 9, "linestyle": ""}


def _directions(n: int) -> Floats:
    """Return a circle, or the wires of a sphere parted by NaN."""
    angle = np.linspace(0, 2 * np.pi, 61 if n == 2 else 25)
    if n == 2:
        return np.column_stack([np.cos(angle), np.sin(angle)])
    angle = np.append(angle, np.nan)
    wires = [(np.full(len(angle), tilt), angle) for tilt in np.linspace(0, np.pi, 7)[1:-1]]
    wires += [(angle, np.full(len(angle), turn)) for turn in np.linspace(0, np.pi, 6)[:-1]]
    tilt, turn = np.concatenate(wires, axis=1)
    return np.column_stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])


@dataclass(frozen=True)
class JointChart(Chart[JointRegion]):
    outputs: tuple[Any, ...]
    limits: tuple[Limits, ...]
    centre: tuple[float, ...]

    def make_axes(self, figure: Figure) -> Any:
        return figure.add_subplot(projection="3d" if len(self.outputs) == 3 else None)

    def frame(self, ax: Any) -> None:
        if (ax.name == "3d") != (len(self.outputs) == 3):
            raise InputError(
                'Three outputs need Axes with projection="3d", and two need plain ones.'
            )
        labels = [style.shorten(f"Error in {name}", 36) for name in self.outputs]
        style.label_axes(ax, *labels[:2])
        if len(labels) == 3:
            ax.set_zlabel(labels[2], parse_math=False)
            ax.set_box_aspect(None, zoom=0.88)
        ax.set(**{f"{axis}lim": limits for axis, limits in zip("xyz", self.limits, strict=False)})
        for place, name, look in (
            (self.centre, "Estimate", _ESTIMATE),
            ((0,) * len(self.centre), "No difference", _ZERO),
        ):
            ax.plot(*([x] for x in place), **look)
            side = "bottom" if (place[1] > self.centre[1] / 2) else "top"
            ax.text(*place, f"  {name}", color=look["color"], weight="bold", va=side)

    def marks(self, ax: Any, shown: JointRegion) -> None:
        edge = shadow(shown, self.outputs, _directions(len(self.outputs))).T
        if len(edge) == 3:
            ax.plot(*edge, color=theme.MODEL, linewidth=0.7, scalex=False, scaley=False)
        else:
            marks.polygon(ax, edge[0], edge[1], facecolor=theme.MODEL, alpha=0.2)
            marks.line(ax, edge[0], edge[1], color=theme.MODEL)
            touch.readout(ax, lambda *at: touch.Reading(self._describe("Here", at)))
            x, y = self.centre
            touch.points(ax, [x], [y], lambda _: self._describe("The estimate", self.centre))

    def _describe(self, title: str, differences: Sequence[float]) -> str:
        pairs = zip(self.outputs, differences, strict=True)
        lines = [f"{name}: {readings.value(difference)}" for name, difference in pairs]
        return "\n".join([f"{title}, model minus reference", *lines])


def joint_chart(result: JointRegion, outputs: Sequence[Any] | None = None) -> JointChart:
    outputs = tuple(result.outputs[:2] if outputs is None else outputs)
    if len(outputs) not in (2, 3):
        raise InputError(f"A joint region is drawn for 2 or 3 outputs, not {len(outputs)}.")
    widest = replace(result, confidence=max(result.confidence, 0.99))
    edge = shadow(widest, outputs, _directions(len(outputs)))
    limits = tuple(style.padded(min(np.nanmin(x), 0), max(np.nanmax(x), 0)) for x in edge.T)
    return JointChart(outputs, limits, tuple(shadow(result, outputs, np.zeros(len(outputs)))))


def plot_joint_region(
    result: JointRegion, *, outputs: Sequence[Any] | None = None, ax: Axes | None = None
) -> Axes:
    """Plot the region's shadow on two outputs, the first two by default, or on three.

    A diamond marks the estimate, and a cross marks no difference.

    Parameters
    ----------
    result : JointRegion
        From `joint_region`.
    outputs : list, optional
        The two or three outputs for the axes.
    ax : Axes, optional
        Where to draw. Three outputs need ``projection="3d"``. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"wait": [4, 5, 6, 5], "cost": [9, 8, 9, 7]}
    >>> system = {"wait": [5, 5, 6, 4], "cost": [7, 8, 6, 8]}
    >>> vv.plot_joint_region(vv.joint_region(model, system)).get_xlabel()
    'Error in wait'
    """
    require_result(result, JointRegion, "vv.joint_region")
    return joint_chart(result, outputs).plot(result, ax)
