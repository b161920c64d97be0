"""The widget that shows a chart."""

import ipywidgets as widgets

from vvwidgets.plots.chart import Chart, Shown
from vvwidgets.plots.layers import Layers


class LiveFigure(widgets.GridBox):
    """The frame and the marks, stacked in one grid cell. A slider step sends only the marks."""

    def __init__(self) -> None:
        self._layers = Layers()
        self._frame = widgets.Image(format="svg+xml")
        self._marks = widgets.HTML()
        super().__init__([self._frame, self._marks], _dom_classes=["vv-figure"])  # type: ignore[no-untyped-call]

    def show(self, chart: Chart[Shown], shown: Shown) -> None:
        frame, marks = self._layers.render(chart, shown)
        if frame is not None:
            self._frame.value = frame
        self._marks.value = marks
