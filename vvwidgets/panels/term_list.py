"""A checkbox that explains the terms which a panel is showing."""

import re
from collections.abc import Iterator
from html import unescape

import ipywidgets as widgets
from matplotlib.figure import Figure
from matplotlib.text import Text

from vvwidgets.panels import controls, markup
from vvwidgets.plots.chart import DRAWING_LOCK


class TermList(controls.Row):
    """It only reads the panel, so results carry no extra markup and users' labels get none."""

    def __init__(self) -> None:
        self.box, self._meanings = controls.checkbox("Explain the terms"), widgets.HTML()
        super().__init__(self.box, self._meanings, css="vv-terms")

    def renew(self, panel: widgets.Widget) -> None:
        self._meanings.value = (
            markup.meanings("\n".join(self._read(panel))) if self.box.value else ""
        )

    def _read(self, widget: widgets.Widget) -> Iterator[str]:
        if widget is self or "vv-hidden" in getattr(widget, "_dom_classes", ()):
            return
        yield getattr(widget, "description", "")
        if isinstance(widget, widgets.HTML):
            yield unescape(re.sub(r"<[^>]+>", " ", widget.value))
        elif isinstance(widget, widgets.Dropdown):
            yield from (label for label, _ in widget.options)
        elif isinstance(figure := getattr(getattr(widget, "layers", None), "figure", None), Figure):
            with DRAWING_LOCK:
                labels = [label.get_text() for label in figure.findobj(Text)]
            yield from labels
        for child in getattr(widget, "children", ()):
            yield from self._read(child)
