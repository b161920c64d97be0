"""Asks the browser for the random key under which its owner's drafts are kept."""

import re
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from vvwidgets.panels.host import modules


class Visitor(anywidget.AnyWidget):
    """The key comes as a message, since a trait would be saved with the notebook."""

    _esm = traitlets.Unicode(modules.joined("visitor.js")).tag(sync=True)

    def __init__(self, on_key: Callable[[str], object]) -> None:
        super().__init__()
        self._on_key = on_key
        self.on_msg(self._receive)  # type: ignore[no-untyped-call]

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        if re.fullmatch(r"[0-9a-f]{32}", key := str(message.get("key"))):
            self._on_key(key)
