"""The widgets that show a chart: the live host, and plain figures for a server that lacks it."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any, TypeAlias

import anywidget
import ipywidgets as widgets
import traitlets

from vvwidgets.panels.host import modules
from vvwidgets.plots import scene
from vvwidgets.plots.chart import DRAWING_LOCK, Chart, Shown
from vvwidgets.plots.layers import Layers

PLAIN_SWITCH = "VVWIDGETS_PLAIN_FIGURES"
# A point is 1.25 pixels, as in host.js, so that text keeps its size at any width.
_PIXELS_PER_INCH = 90
_NARROWEST, _WIDEST = 6.2, 16.0


@dataclass(frozen=True)
class Reactions:
    """How the panel answers. `guarded` runs work under the panel's lock and its error boundary."""

    dragged: Callable[[str, float], None]
    released: Callable[[], None]
    clicked: Callable[[Any], None]
    guarded: Callable[[Callable[[], object]], None]


class PlainFigure(widgets.GridBox):
    """The frame and the marks, stacked in one grid cell of stock widgets."""

    is_held = False

    def __init__(self) -> None:
        self.layers = Layers()
        self._frame, self._marks = widgets.Image(format="svg+xml"), widgets.HTML()
        super().__init__([self._frame, self._marks], _dom_classes=["vv-figure", "vv-plain"])  # type: ignore[no-untyped-call]

    def show(self, chart: Chart[Shown], shown: Shown) -> None:
        frame, marks = self.layers.render(chart, shown)
        if frame is not None:
            self._frame.value, self._label = frame, escape(scene.description(self.layers))
        self._marks.value = f'<div role="img" aria-label="{self._label}">{marks}</div>'


class HostedFigure(anywidget.AnyWidget):
    """A slider step sends only `drawing`: the marks, and the grips that move with them."""

    _esm = traitlets.Unicode(modules.joined("host.js")).tag(sync=True)
    _css = traitlets.Unicode(modules.read("host.css")).tag(sync=True)
    frame = traitlets.Bytes().tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)
    frame_grips: Any = traitlets.List().tag(sync=True)
    drawing: Any = traitlets.Dict().tag(sync=True)
    explained: Any = traitlets.Dict().tag(sync=True)
    """Where the previewed sliders stood when the panel's words were last written."""

    def __init__(self, reactions: Reactions) -> None:
        super().__init__(_dom_classes=["vv-figure"])
        self.layers, self.is_held = Layers(), False
        self.preview: Callable[[Any, Any], dict[str, Any]] = lambda _chart, _shown: {}
        """Adds to a drawing what the page needs in order to run ahead of the kernel."""
        self._reactions = reactions
        self._showing: tuple[Chart[Any], Any] | None = None
        self.on_msg(self._receive)  # type: ignore[no-untyped-call]

    def show(self, chart: Chart[Shown], shown: Shown) -> None:
        with DRAWING_LOCK:
            frame, marks = self.layers.render(chart, shown)
            self._showing = chart, shown
            with self.hold_sync():
                if frame is not None:
                    self.frame, self.label = frame, scene.description(self.layers)
                    self.frame_grips = scene.frame_grips(self.layers)
                self.drawing = {
                    "marks": marks,
                    **scene.scene_of(self.layers),
                    **self.preview(chart, shown),
                }

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        """The page sends the next message of a kind only once this one is answered."""
        answer: dict[str, Any] = {"kind": message["kind"]}
        try:
            if self._showing is not None:
                self._reactions.guarded(lambda: answer.update(self._answer(message)))
        finally:
            self.send(answer)  # type: ignore[no-untyped-call]

    def _answer(self, message: dict[str, Any]) -> dict[str, Any]:
        assert self._showing is not None
        match message:
            case {"kind": "hover", "at": place}:
                with DRAWING_LOCK:
                    return {"reading": scene.reading_at(self.layers, place)}
            case {"kind": "drag", "name": name, "at": place, "isLast": is_last}:
                self.is_held = True
                try:
                    if (value := scene.dragged_value(self.layers, name, place)) is not None:
                        self._reactions.dragged(name, value)
                finally:
                    self.is_held = not is_last
                if is_last:
                    self._reactions.released()
            case {"kind": "click", "at": place}:
                if (key := scene.target_at(self.layers, place)) is not None:
                    self._reactions.clicked(key)
            case {"kind": "zoom", "shares": shares}:
                scene.zoom_to(self.layers, shares)
                self.show(*self._showing)
            case {"kind": "resize", "pixels": pixels}:
                narrowest = min(_NARROWEST, self._showing[0].size[0])
                width = min(max(pixels / _PIXELS_PER_INCH, narrowest), _WIDEST)
                if width != self.layers.width:
                    self.layers.width = width
                    self.layers.forget_frame()
                    self.show(*self._showing)
        return {}


LiveFigure: TypeAlias = PlainFigure | HostedFigure


def is_plain() -> bool:
    return os.environ.get(PLAIN_SWITCH, "") not in ("", "0")


def live_figure(reactions: Reactions) -> LiveFigure:
    return PlainFigure() if is_plain() else HostedFigure(reactions)
