"""A picture in two layers: a frame that seldom changes, and marks that follow a result."""

import io
import threading
from abc import ABC, abstractmethod
from typing import Any, Generic, TypeAlias, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vvwidgets.plots import paper, theme

Shown = TypeVar("Shown")
Limits: TypeAlias = tuple[float, float]

# Matplotlib is not thread-safe, and a kernel may run callbacks beside the cell that is running.
DRAWING_LOCK = threading.RLock()


class NotebookFigure(Figure):
    """A Figure that shows itself in a notebook even when pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=100)

    def savefig(self, fname: Any, **options: Any) -> None:
        """Keep the figure's own background, since a style's dark one would hide the marks."""
        options.setdefault("facecolor", "auto")
        super().savefig(fname, **options)


def render(figure: Figure, file_format: str, *, dpi: float = 200) -> bytes:
    buffer = io.BytesIO()
    with DRAWING_LOCK:
        # An explicit box, since a user's "tight" setting would shift one layer against the other.
        figure.savefig(
            buffer,
            format=file_format,
            dpi=dpi,
            bbox_inches=figure.bbox_inches,
            facecolor="auto",
            transparent=False,
        )
    return buffer.getvalue()


class Chart(ABC, Generic[Shown]):
    """Subclasses are frozen dataclasses of all that the frame depends on.

    A live figure redraws the frame only when the chart differs from the last one.
    """

    @property
    def size(self) -> tuple[float, float]:
        return theme.CHART_INCHES

    def make_axes(self, figure: Figure) -> Any:
        return figure.add_subplot()

    @abstractmethod
    def frame(self, ax: Any) -> None:
        """Draw the limits, labels, legend and whatever else holds still."""

    @abstractmethod
    def marks(self, ax: Any, shown: Shown) -> None:
        """Add the artists that move. They must leave the limits alone."""

    def figure(self, shown: Shown) -> Figure:
        with DRAWING_LOCK:
            figure = NotebookFigure(figsize=self.size, layout="constrained")
            ax = self.make_axes(figure)
            paper.blank(figure)
            self.frame(ax)
            self.marks(ax, shown)
            paper.ink([figure])
        return figure

    def plot(self, shown: Shown, ax: Axes | None) -> Axes:
        """Draw a chart of one Axes on the user's Axes, or on a new pyplot figure."""
        if ax is None:
            from matplotlib import pyplot

            ax = self.make_axes(pyplot.figure(figsize=self.size, layout="constrained"))
        with DRAWING_LOCK:
            theirs = {*ax.get_children()}
            self.frame(ax)
            self.marks(ax, shown)
            paper.suit(ax, [artist for artist in ax.get_children() if artist not in theirs])
        return ax


class StillChart(Chart[None]):
    """A chart in which nothing moves."""

    def marks(self, ax: Any, shown: None) -> None:
        return
