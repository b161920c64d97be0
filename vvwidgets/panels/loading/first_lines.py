"""A file's first lines, numbered, in which the user points at the header."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets

from vvwidgets.panels import controls

_AUTOMATIC = "Find the header automatically"


class FirstLines(controls.Column):
    """A click on a line writes its number into `header`, the box that holds the option."""

    def __init__(self, header: widgets.Text) -> None:
        self._header = header
        self._list = widgets.Select(
            description="First lines: click the one with the names of the columns",
            rows=10,
            _dom_classes=["vv-stacked", "vv-lines"],
        )
        self._is_filling = False
        self._list.observe(self._point, "index")
        super().__init__(self._list)

    def show(self, lines: Sequence[str]) -> None:
        width = len(str(len(lines)))
        # A browser would join ordinary spaces, and so hide how the columns line up.
        numbered = [
            f"{number:>{width}}  {line.expandtabs()}".replace(" ", "\N{NO-BREAK SPACE}")
            for number, line in enumerate(lines, 1)
        ]
        typed = self._header.value.strip()
        chosen = int(typed) if typed.isdecimal() else 0
        self._is_filling = True
        try:
            if self._list.options != (options := (_AUTOMATIC, *numbered)):
                self._list.options = options
            is_listed = chosen <= len(lines) and (chosen or not typed)
            self._list.index = chosen if is_listed else None
        finally:
            self._is_filling = False
        controls.set_visible(self, lines)

    def _point(self, change: Any) -> None:
        if not self._is_filling and change["new"] is not None:
            self._header.value = str(change["new"] or "")
