"""Frees the kernel of a page that has closed. Only the app's server imports this."""

from datetime import UTC, datetime, timedelta
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

_TIME_TO_LOAD = timedelta(minutes=5)


class PageKernels(AsyncMappingKernelManager):
    """Counts a kernel's idle time from when its page left, and waits for one that is loading.

    Voilà's own request to stop a kernel is left to be refused. It would interrupt the kernel at
    once, before the last change is in the draft.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._visited: set[str] = set()

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)  # type: ignore[no-untyped-call]
        if kernel_id in self:
            self._visited.add(kernel_id)
            self._kernels[kernel_id].last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        now = datetime.now(UTC)
        idle = now - getattr(self._kernels.get(kernel_id), "last_activity", now)
        if kernel_id in self and (kernel_id in self._visited or idle > _TIME_TO_LOAD):
            await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]
