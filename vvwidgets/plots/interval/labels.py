"""Words that move with the marks of a risk chart. curves.js places them in the same way."""

import textwrap
from dataclasses import dataclass, replace
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase

from vvwidgets.plots import theme
from vvwidgets.plots.touch import TouchFigure

_LINE_POINTS, _GAP_POINTS = 13, 7
_LETTER_POINTS = {False: 5.5, True: 6.7}
"""The width of an average letter, plain and bold."""
_FAMILY = "DejaVu Sans,Verdana,sans-serif"
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


@dataclass(frozen=True)
class Label:
    """`at` is a share of the way from L to U, or the name of a mark. `over` names a curve."""

    words: str
    at: float | Literal["low", "estimate", "high", "region"]
    height: float
    color: str = theme.MUTED
    anchor: str = "middle"
    is_bold: bool = False
    over: Literal["bold", "thin", "passes", ""] = ""
    line: int = 0
    inset: float = 0
    """The share of the axis by which it keeps away from either end, so as not to be cut off."""

    @property
    def offset(self) -> tuple[int, int]:
        """In points, to the right and down."""
        side = {"start": 1, "middle": 0, "end": -1}[self.anchor]
        return side * _GAP_POINTS, self.line * _LINE_POINTS

    @property
    def reach(self) -> float:
        """About how many points it extends to one side of its place."""
        width = len(self.words) * _LETTER_POINTS[self.is_bold]
        return width / 2 if self.anchor == "middle" else width + _GAP_POINTS

    def wrapped(self, points: float) -> list["Label"]:
        """Break a label that starts or ends at its place into lines that reach about this far."""
        letters = int((points - _GAP_POINTS) / _LETTER_POINTS[self.is_bold])
        return [replace(self, words=part) for part in textwrap.wrap(self.words, max(letters, 10))]

    @property
    def look(self) -> str:
        font = f"{'bold' if self.is_bold else 'normal'} {theme.CHART_TEXT}px {_FAMILY}"
        return f"fill:{self.color};font:{font};text-anchor:{self.anchor}"


def stacked(lines: list[Label], axis_points: float) -> list[Label]:
    """Set labels one under another. They keep clear of the ends of the axis together."""
    inset = max(label.reach for label in lines) / axis_points
    return [replace(label, line=label.line + at, inset=inset) for at, label in enumerate(lines)]


class _PageText(Artist):
    """Text that the browser sets, since outlines would make each step of a slider far heavier."""

    def __init__(self, label: Label, at: tuple[float, float]) -> None:
        super().__init__()
        self._words, self._at, self.zorder = label, at, 3

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        svg: Any = renderer
        (x, y), (right, down) = self.axes.transData.transform(self._at), self._words.offset
        place = {"x": f"{x + right:.1f}", "y": f"{svg.height - y + down:.1f}"}
        svg.writer.element("text", self._words.words, style=self._words.look, **place)


def write(ax: Axes, label: Label, at: tuple[float, float]) -> None:
    if isinstance(ax.figure, TouchFigure) and ax.figure.moving is not None:
        words = _PageText(label, at)
        words.axes = ax
        ax.figure.moving.append(words)
        return
    ax.annotate(
        label.words,
        at,
        (label.offset[0], -label.offset[1]),
        textcoords="offset points",
        color=label.color,
        ha=_ALIGNMENTS[label.anchor],
        fontsize=theme.CHART_TEXT,
        weight="bold" if label.is_bold else "normal",
    ).set_in_layout(False)
