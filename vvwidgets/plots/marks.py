"""Marks that are cheap to make, since a slider step makes them all anew."""

from copy import copy
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike

from vvwidgets.plots import theme
from vvwidgets.plots.chart import Limits
from vvwidgets.plots.touch import TouchFigure

_Artist = TypeVar("_Artist", bound=Artist)

Point: TypeAlias = tuple[float, float]

SYMBOL_WEIGHT = 2
_FAMILY = "DejaVu Sans,Verdana,sans-serif"
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


class Lettering(NamedTuple):
    color: str
    anchor: str
    is_bold: bool
    size: float = theme.CHART_TEXT

    @property
    def css(self) -> str:
        font = f"{'bold' if self.is_bold else 'normal'} {self.size}px {_FAMILY}"
        return f"fill:{self.color};font:{font};text-anchor:{self.anchor}"


class _Colored(Artist):
    _color: Any

    def get_color(self) -> Any:
        return self._color

    def set_color(self, color: Any) -> None:
        self._color = color


class _Fill(_Colored):
    """A filled path, at a quarter of the cost of a Patch."""

    zorder = 1

    def __init__(self, path: Path, transform: Transform, facecolor: str, alpha: float = 1) -> None:
        super().__init__()
        self._path, self._place, self._color = path, transform, to_rgba(facecolor, alpha)

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        context = renderer.new_gc()
        context.set_linewidth(0)
        context.set_clip_rectangle(self.axes.bbox)
        path = self._place.transform_path_non_affine(self._path)
        renderer.draw_path(context, path, self._place.get_affine(), self._color)
        context.restore()


class _PageText(Artist):
    """Text that the browser sets, since outlines would make each step of a slider far heavier."""

    zorder = 3

    def __init__(self, words: str, at: Point, offset: Point, look: str) -> None:
        super().__init__()
        self._words, self._at, self._offset, self._look = words, at, offset, look

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        svg: Any = renderer
        (x, y), (right, down) = self.axes.transData.transform(self._at), self._offset
        place = {"x": f"{x + right:.1f}", "y": f"{svg.height - y + down:.1f}"}
        svg.writer.element("text", self._words, style=self._look, **place)


class _Symbols(_Colored):
    """One stroked path for many symbols, which a browser lays out faster than as many markers."""

    zorder = 2

    def __init__(self, positions: ArrayLike, shape: Path, size: float, color: str) -> None:
        super().__init__()
        self._positions, self._shape, self._size, self._color = positions, shape, size, color

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        centres = self.axes.transData.transform(self._positions)
        offsets = np.asarray(self._shape.vertices) * renderer.points_to_pixels(self._size)
        corners = (centres[:, None] + offsets).reshape(-1, 2)
        context = renderer.new_gc()
        context.set_foreground(self._color)
        context.set_linewidth(SYMBOL_WEIGHT)
        codes = np.tile(np.asarray(self._shape.codes), len(centres))
        renderer.draw_path(context, Path(corners, codes), Affine2D())
        context.restore()


def _add(ax: Axes, artist: _Artist) -> _Artist:
    """On a live figure a mark is drawn once, so it need not join the axes and leave them again."""
    if isinstance(ax.figure, TouchFigure) and ax.figure.moving is not None:
        artist.axes = ax
        ax.figure.moving.append(artist)
    else:
        ax.add_artist(artist)
    return artist


def symbols(ax: Axes, x: ArrayLike, y: ArrayLike, shape: Path, size: float, color: str) -> None:
    """Stroke a shape of unit width at each position, `size` points wide."""
    _add(ax, _Symbols(np.column_stack([x, y]), shape, size, color))


def line(ax: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> None:
    if not isinstance(ax.figure, TouchFigure) or ax.figure.moving is None:
        ax.add_artist(Line2D(x, y, **look))
        return
    # To copy a line of the same look is much quicker than to make one.
    key = ax, id(look.get("transform")), str({**look, "transform": None})
    if key not in ax.figure.blank_lines:
        look = {"transform": ax.transData, "figure": ax.figure, "clip_box": ax.bbox, **look}
        blank = ax.figure.blank_lines[key] = Line2D([], [], **look)
        blank.axes = ax
    drawn = copy(ax.figure.blank_lines[key])
    drawn.set_data(x, y)
    ax.figure.moving.append(drawn)


def vertical(ax: Axes, x: float, **look: Any) -> None:
    line(ax, [x, x], [0, 1], transform=ax.get_xaxis_transform(), **look)


def polygon(ax: Axes, x: ArrayLike, y: ArrayLike, *, facecolor: str, alpha: float = 1) -> None:
    _add(ax, _Fill(Path(np.column_stack([x, y])), ax.transData, facecolor, alpha))


def bars(ax: Axes, x: ArrayLike, heights: ArrayLike, width: float, **look: Any) -> None:
    corners = np.asarray(x)[:, None] + np.array([-0.5, -0.5, 0.5, 0.5]) * width
    polygon(ax, corners.ravel(), np.outer(np.asarray(heights), [0, 1, 1, 0]).ravel(), **look)


def tiles(ax: Axes, x: ArrayLike, y: ArrayLike, *, facecolor: str, alpha: float) -> None:
    """Fill the cells of a grid. Neighbours in a row become one strip, to keep the layer small."""
    cells = np.column_stack([x, y])
    starts = np.flatnonzero(np.r_[True, (np.diff(cells, axis=0) != (1, 0)).any(axis=1)])
    left, row = cells[starts].T
    right = cells[np.r_[starts[1:] - 1, -1], 0]
    left, right, bottom, top = left - 0.48, right + 0.48, row - 0.45, row + 0.45
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    outline = Path.make_compound_path_from_polys(np.transpose(corners, (2, 0, 1)))
    _add(ax, _Fill(outline, ax.transData, facecolor, alpha))


def rectangle(
    ax: Axes, x: Limits, y: Limits, facecolor: str, alpha: float = 1, zorder: float = 1
) -> None:
    """Fill between two values of x and two of y. Above a `zorder` of 2 it covers lines."""
    (left, right), (bottom, top) = x, y
    corners = Path([(left, bottom), (right, bottom), (right, top), (left, top)])
    _add(ax, _Fill(corners, ax.transData, facecolor, alpha)).set_zorder(zorder)


def span(ax: Axes, low: float, high: float, *, facecolor: str, alpha: float = 1) -> None:
    """Shade between two values of x, either of which may be infinite."""
    low, high = np.clip([low, high], *ax.get_xlim())
    rectangle(ax, (low, high), ax.get_ylim(), facecolor, alpha)


def bar_on_top(ax: Axes, x: float, width: float, ends: tuple[float, float], color: str) -> None:
    rectangle(ax, (x - width / 2, x + width / 2), ends, color, 0.6, zorder=2.5)


def intervals(ax: Axes, low: ArrayLike, high: ArrayLike, rows: ArrayLike, **look: Any) -> None:
    """Draw a level stroke in each row, all as one line."""
    x = np.column_stack([low, high, np.full(np.shape(rows), np.nan)])
    line(ax, x.ravel(), np.repeat(rows, 3), **look)


def tag(
    ax: Axes, x: float, y: float, label: str, *, before: bool = False, color: str = theme.INK
) -> None:
    """Write a short bold label after or before a point."""
    anchor, right = ("end", -4) if before else ("start", 3)
    write(ax, label, (x, y), (right, 0), Lettering(color, anchor, is_bold=True, size=11))


def write(ax: Axes, words: str, at: Point, offset: Point, lettering: Lettering) -> None:
    """Write at a place in the data. `offset` is in points, to the right and down."""
    if isinstance(ax.figure, TouchFigure) and ax.figure.moving is not None:
        _add(ax, _PageText(words, at, offset, lettering.css))
        return
    ax.annotate(
        words,
        at,
        (offset[0], -offset[1]),
        textcoords="offset points",
        color=lettering.color,
        ha=_ALIGNMENTS[lettering.anchor],
        fontsize=lettering.size,
        weight="bold" if lettering.is_bold else "normal",
        parse_math=False,
    ).set_in_layout(False)
