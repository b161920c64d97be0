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
