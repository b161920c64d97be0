"""Renders a chart's frame and its marks as two SVG layers."""

import io
import itertools
import re
import uuid
from collections.abc import Iterator
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import RendererSVG

from vvwidgets.plots import paper
from vvwidgets.plots.chart import DRAWING_LOCK, Chart, Shown, render
from vvwidgets.plots.touch import Touches, TouchFigure

_POINTS_PER_INCH = 72
_BEFORE_DRAWING = re.compile(r"\A.*?</style>\s*</defs>", re.DOTALL)
_FINE_DECIMALS = re.compile(r"(\.\d\d)(?<=\d\d\.\d\d)\d+")
_WORDS = re.compile(r"(>[^<]*</text>)")
_MARKERS = re.compile(r'(?:<use [^>]*( style="[^"]*")/> ?){4,}')


def _share_style(markers: re.Match[str]) -> str:
    """Write the style of a line's markers once, and not on each of them."""
    return f"<g{markers[1]}>{markers[0].replace(markers[1], '').replace('xlink:', '')}</g>"


class _UngroupedRenderer(RendererSVG):
    """Leaves out the named group around each artist, which a page has no use for."""

    ids: Iterator[str]

    def open_group(self, s: str, gid: str | None = None) -> None:
        pass

    def close_group(self, s: str) -> None:
        pass

    def _make_id(self, type: str, content: object) -> str:
        """Matplotlib's ids are random. Numbered, marks that have not changed are not sent again."""
        return next(self.ids)

    def _draw_text_as_text(self, *arguments: Any, **options: Any) -> None:
        """Outline text whatever svg.fonttype says, or tidying the SVG would edit its words."""
        self._draw_text_as_path(*arguments, **options)  # type: ignore[no-untyped-call]


class Layers:
    """One private figure, whose frame is rendered again only when the chart changes."""

    def __init__(self) -> None:
        self.figure = TouchFigure(dpi=_POINTS_PER_INCH)
        self.touches = Touches(), Touches()
        """Those of the frame, and those of the marks."""
        self.width: float | None = None
        """In inches. By default the chart's own."""
        self._chart: Chart[Any] | None = None
        self._ax: Any = None
        self._id_prefix = f"vv{uuid.uuid4().hex[:6]}"

    def forget_frame(self) -> None:
        self._chart = None

    def render(self, chart: Chart[Shown], shown: Shown) -> tuple[bytes | None, str]:
        """Return the frame, or None if it is unchanged, and the marks as inline SVG."""
        with DRAWING_LOCK:
            frame = None if chart == self._chart else self._frame(chart)
            try:
                return frame, self._marks(chart, shown)
            except BaseException:
                self._chart = None
                raise

    def _frame(self, chart: Chart[Any]) -> bytes:
        self._chart = None
        self.figure.clear()
        self.figure.moving = None
        self.figure.blank_lines.clear()
        self.figure.set_size_inches(self.width or chart.size[0], chart.size[1])
        self.figure.touches = self._frame_touches = Touches()
        self.figure.set_layout_engine("constrained")
        self._ax = chart.make_axes(self.figure)
        paper.blank(self.figure)
        chart.frame(self._ax)
        paper.ink([self.figure])
        frame = render(self.figure, "svg")
        self._still = {ax: set(ax.get_children()) for ax in self.figure.axes}
        self._chart = chart
        return frame

    def _marks(self, chart: Chart[Shown], shown: Shown) -> str:
        made: list[Artist] = []
        self.figure.touches, self.figure.moving = Touches(), made
        chart.marks(self._ax, shown)
        self.touches = self._frame_touches, self.figure.touches
        width, height = (side * _POINTS_PER_INCH for side in self.figure.get_size_inches())
        buffer = io.StringIO()
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        renderer = _UngroupedRenderer(width, height, buffer, image_dpi=144, metadata=no_metadata)  # type: ignore[no-untyped-call]
        renderer.ids = (f"{self._id_prefix}{number}" for number in itertools.count())
        for ax, still in self._still.items():
            added = [artist for artist in ax.get_children() if artist not in still]
            moving = [*added, *(artist for artist in made if artist.axes is ax)]
            paper.ink(moving)
            for artist in sorted(moving, key=lambda artist: artist.get_zorder()):
                artist.draw(renderer)
            for artist in added:
                artist.remove()
        renderer.finalize()  # type: ignore[no-untyped-call]
        # Inline, the header's style sheet would restyle the whole page.
        body = _BEFORE_DRAWING.sub("", buffer.getvalue())
        parts = _WORDS.split(body)
        parts[::2] = ("".join(_FINE_DECIMALS.split(part)) for part in parts[::2])
        body = " ".join("".join(parts).split())
        body = _MARKERS.sub(_share_style, body)
        return (
            f'<svg viewBox="0 0 {width:g} {height:g}" stroke-linejoin="round" aria-hidden="true">'
            f"{body}"
        )
