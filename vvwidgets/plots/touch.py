"""What a hand can do with a chart. A chart declares it while it draws, in `frame` or `marks`.

On a still figure these calls do nothing, so one drawing path serves both.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from vvwidgets.core.observations.values import Floats
from vvwidgets.plots.chart import Limits

_NEAR_POINTS = 14


@dataclass(frozen=True)
class Reading:
    """What to say under the pointer, and the place in the data to mark, if any."""

    text: str
    at: tuple[float, float] | None = None


Reader: TypeAlias = Callable[[float, float], Reading | None]


@dataclass(frozen=True)
class Handle:
    ax: Axes
    name: str
    label: str
    at: tuple[float, float]
    along: Literal["x", "y"]
    is_line: bool
    to_value: Callable[[float], float]


@dataclass
class Touches:
    """All that one layer has declared."""

    handles: list[Handle] = field(default_factory=list)
    readers: list[tuple[Axes, Reader]] = field(default_factory=list)
    targets: list[tuple[Axes, Callable[[float, float], Any]]] = field(default_factory=list)
    zoomable: dict[Axes, Limits] = field(default_factory=dict)


class TouchFigure(Figure):
    """The figure behind a live chart. `zoom` is the whole stretch of x, and the part to show."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.touches = Touches()
        self.zoom: tuple[Limits, Limits] | None = None
        self.moving: list[Artist] | None = None
        """The marks of the present step. It is None while the frame is made."""
        self.blank_lines: dict[Hashable, Line2D] = {}
        """An empty line of each look that has moved on the present frame."""


def _touches(ax: Axes) -> Touches:
    return ax.figure.touches if isinstance(ax.figure, TouchFigure) else Touches()


def handle(
    ax: Axes,
    name: str,
    label: str,
    x: float,
    y: float | None = None,
    *,
    along: Literal["x", "y"] = "x",
    to_value: Callable[[float], float] = float,
) -> None:
    """Offer a grip at a point, or with no y, on the whole vertical line at x.

    A drag reaches the panel's `_dragged` as `name`, with `to_value` of the place on the axis.
    """
    left, right = sorted(ax.get_xlim())
    # A value that was dragged to the edge may have been rounded to just beyond it.
    if abs(x - (left + right) / 2) <= 0.51 * (right - left):
        at = x, ax.get_ylim()[0] if y is None else y
        _touches(ax).handles.append(Handle(ax, name, label, at, along, y is None, to_value))


def readout(ax: Axes, read: Reader) -> None:
    """Say something under the pointer. The latest declared reader that answers is shown."""
    _touches(ax).readers.append((ax, read))


def _numbers(ax: Any, x: ArrayLike) -> Floats:
    """Dates are numbers on an axis."""
    return np.asarray(ax.convert_xunits(x), float)


def points(ax: Axes, x: ArrayLike, y: ArrayLike, describe: Callable[[int], str]) -> None:
    """Read out the nearest point, which `describe` knows by its position."""

    def read(*pointer: float) -> Reading | None:
        places = np.column_stack([_numbers(ax, x), np.asarray(y, float)])
        gaps = np.hypot(*(ax.transData.transform(places) - ax.transData.transform(pointer)).T)
        if not (gaps <= _NEAR_POINTS).any():
            return None
        at = int(np.nanargmin(gaps))
        return Reading(describe(at), (places[at, 0], places[at, 1]))

    readout(ax, read)


def curve(ax: Axes, x: ArrayLike, y: ArrayLike, describe: Callable[[int], str]) -> None:
    """Read out the point of a curve whose x is nearest, wherever the pointer is above or below."""

    def read(pointer_x: float, _y: float) -> Reading | None:
        places, heights = _numbers(ax, x), np.asarray(y, float)
        if not len(places) or np.isnan(places).all():
            return None
        at = int(np.nanargmin(np.abs(np.subtract(places, pointer_x))))
        return Reading(describe(at), (places[at], heights[at]))

    readout(ax, read)


def bins(ax: Axes, edges: Sequence[float] | Any, describe: Callable[[int], str]) -> None:
    """Read out the bin, or any other stretch of x, that the pointer is in."""

    def read(x: float, _y: float) -> Reading | None:
        at = int(np.searchsorted(edges, x, "right")) - 1
        return Reading(describe(at)) if 0 <= at < len(edges) - 1 else None

    readout(ax, read)


def clickable(ax: Axes, find: Callable[[float, float], Any]) -> None:
    """Pass what `find` returns for a clicked place, if anything, to the panel's `_clicked`."""
    _touches(ax).targets.append((ax, find))


def zoomed(ax: Axes, whole: Limits, start: Limits | None = None) -> None:
    """Let the user brush along x, in `frame`. Set the stretch that is to be drawn.

    Until the user zooms, a live chart shows `start`, if that is given.
    """
    _touches(ax).zoomable[ax] = whole
    shown = whole
    if isinstance(ax.figure, TouchFigure):
        zoom = ax.figure.zoom
        shown = zoom[1] if zoom and zoom[0] == whole else start or whole
    ax.set_xlim(shown)
