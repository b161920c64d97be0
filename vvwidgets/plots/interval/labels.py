"""Words that move with the marks of a risk chart. curves.js places them in the same way."""

import textwrap
from dataclasses import dataclass, replace
from typing import Literal

from matplotlib.axes import Axes

from vvwidgets.plots import marks, theme

_LINE_POINTS, _GAP_POINTS = 13, 7
_LETTER_POINTS = {False: 5.5, True: 6.7}
"""The width of an average letter, plain and bold."""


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
    def lettering(self) -> marks.Lettering:
        return marks.Lettering(self.color, self.anchor, self.is_bold)

    @property
    def look(self) -> str:
        return self.lettering.css


def stacked(lines: list[Label], axis_points: float) -> list[Label]:
    """Set labels one under another. They keep clear of the ends of the axis together."""
    inset = max(label.reach for label in lines) / axis_points
    return [replace(label, line=label.line + at, inset=inset) for at, label in enumerate(lines)]


def write(ax: Axes, label: Label, at: marks.Point) -> None:
    marks.write(ax, label.words, at, label.offset, label.lettering)
