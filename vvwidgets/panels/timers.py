"""Work that waits on the kernel's own event loop, since a panel starts no thread."""

import asyncio
from collections.abc import Callable


def call_later(seconds: float, callback: Callable[[], object]) -> bool:
    """Schedule the callback, or return False where no event loop is running."""
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        return False
    loop.call_later(seconds, callback)
    return True


class Debounced:
    """Calls back once `soon` has not been called for a while."""

    def __init__(self, seconds: float, callback: Callable[[], object]) -> None:
        self._seconds, self._callback = seconds, callback
        self._request = object()

    def soon(self) -> bool:
        """Return False where no event loop is running, so that nothing can wait."""
        request = self._request = object()
        return call_later(self._seconds, lambda: request is self._request and self._callback())

    def cancel(self) -> None:
        self._request = object()
