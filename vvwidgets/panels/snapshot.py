"""The still picture that stands in for a panel wherever no kernel runs it."""

import uuid
from collections.abc import Callable
from datetime import datetime
from html import escape
from typing import Any

from IPython.display import display

from vvwidgets.panels.timers import Debounced

_QUIET_SECONDS = 1.0
# Where JupyterLab has no widget to show, it writes "model not found" in the output above.
# The rule ends on that output itself, or every slider step would restyle all widgets within it.
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:has(+ * > * > .NAME):has(> .jupyter-widgets)"
    ":not(:has(> .jupyter-widgets > *)) {display: none}</style>"
)
_GONE = ".vv-panel:is(.vv-gone, .jupyter-widgets-disconnected)"


class Snapshot:
    """An ordinary output beside the panel, which the live panel's style sheet hides.

    It is renewed when a cell ends, and when the controls have rested for a second.
    """

    def __init__(
        self, describe: Callable[[], tuple[str, str]], settings: Callable[[], str]
    ) -> None:
        """`describe` returns the panel's state as HTML and as plain text."""
        self.css_class = f"vv-still-{uuid.uuid4().hex[:12]}"
        self._describe, self._settings = describe, settings
        self._handle: Any = None
        self._is_stale = False
        self._renewal = Debounced(_QUIET_SECONDS, self.renew)

    @property
    def live_style(self) -> str:
        """Hide the picture until the panel's kernel has gone."""
        output = ".jp-OutputArea-child"
        after_gone = f"{output}:has(> * > {_GONE}) + {output} .{self.css_class}"
        return f".{self.css_class} {{display: none}} {after_gone} {{display: block}}"

    def display(self) -> None:
        self._is_stale = False
        self._handle = display(self._bundle(), raw=True, display_id=self.css_class)

    def mark_stale(self) -> None:
        if self._handle is not None:
            self._is_stale = True
            self._renewal.soon()

    def abandon(self) -> None:
        self._handle = None

    def renew(self) -> None:
        if self._handle is not None and self._is_stale:
            self._is_stale = False
            self._handle.update(self._bundle(), raw=True)

    def _bundle(self) -> dict[str, str]:
        html, plain = self._describe()
        taken = f"{datetime.now().astimezone():%Y-%m-%d at %H:%M:%S %Z}"
        notice = (
            f"This is a still picture, taken on {taken}. Run the cell to use the panel, "
            "which then starts afresh from the cell’s code."
        )
        settings = f"Its settings were: {shown}." if (shown := self._settings()) else ""
        return {
            "text/html": (
                f'<div class="{self.css_class}"><p><b>{notice}</b></p>{html}'
                f'<p class="tex2jax_ignore"><small>{escape(settings)}</small></p></div>'
                + _HIDE_DEAD_WIDGET.replace("NAME", self.css_class)
            ),
            "text/plain": f"{plain}\n\n{notice} {settings}",
        }
