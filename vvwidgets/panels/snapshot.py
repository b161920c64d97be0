"""The still picture that stands in for a panel wherever no kernel runs it."""

import uuid
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from vvwidgets.panels.timers import Debounced

_QUIET_SECONDS = 1.0


class Snapshot:
    """An ordinary output beside the panel, which the live panel's style sheet hides.

    It is renewed when a cell ends, and when the controls have rested for a second.
    """

    def __init__(self, describe: Callable[[], tuple[str, str]]) -> None:
        """`describe` returns the panel's state as HTML and as plain text."""
        self.css_class = f"vv-still-{uuid.uuid4().hex[:12]}"
        self._describe = describe
        self._handle: Any = None
        self._is_stale = False
        self._renewal = Debounced(_QUIET_SECONDS, self._renew)

    def display(self) -> None:
        shell = get_ipython()
        if self._handle is None and shell is not None:
            shell.events.register("post_run_cell", self._renew)
        self._is_stale = False
        self._handle = display(self._bundle(), raw=True, display_id=self.css_class)

    def mark_stale(self) -> None:
        if self._handle is not None:
            self._is_stale = True
            self._renewal.soon()

    def close(self) -> None:
        self._renew()
        shell = get_ipython()
        if self._handle is not None and shell is not None:
            shell.events.unregister("post_run_cell", self._renew)
        self._handle = None

    def _renew(self, _cell: object = None) -> None:
        if self._handle is not None and self._is_stale:
            self._is_stale = False
            self._handle.update(self._bundle(), raw=True)

    def _bundle(self) -> dict[str, str]:
        html, plain = self._describe()
        return {"text/html": f'<div class="{self.css_class}">{html}</div>', "text/plain": plain}
