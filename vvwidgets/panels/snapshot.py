"""The still picture that stands in for a panel wherever no kernel runs it."""

import time
import uuid
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from vvwidgets.panels.timers import call_later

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
        self._changed_at: float | None = None
        self._timer_is_set = False

    def display(self) -> None:
        shell = get_ipython()
        if self._handle is None and shell is not None:
            shell.events.register("post_run_cell", self._renew)
        self._changed_at = None
        self._handle = display(self._bundle(), raw=True, display_id=self.css_class)

    def mark_stale(self) -> None:
        if self._handle is None:
            return
        self._changed_at = time.monotonic()
        if not self._timer_is_set:
            self._set_timer()

    def close(self) -> None:
        self._renew()
        shell = get_ipython()
        if self._handle is not None and shell is not None:
            shell.events.unregister("post_run_cell", self._renew)
        self._handle = None

    def _set_timer(self) -> None:
        # Without an event loop, the end of the cell renews the picture.
        self._timer_is_set = call_later(_QUIET_SECONDS / 4, self._renew_if_quiet)

    def _renew_if_quiet(self) -> None:
        self._timer_is_set = False
        if self._changed_at is not None and time.monotonic() - self._changed_at < _QUIET_SECONDS:
            self._set_timer()
        else:
            self._renew()

    def _renew(self, _cell: object = None) -> None:
        if self._handle is not None and self._changed_at is not None:
            self._changed_at = None
            self._handle.update(self._bundle(), raw=True)

    def _bundle(self) -> dict[str, str]:
        html, plain = self._describe()
        return {"text/html": f'<div class="{self.css_class}">{html}</div>', "text/plain": plain}
