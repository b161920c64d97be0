"""Runs a server in the foreground."""

import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path


def launch(
    command: list[str], folder: Path, announce: Callable[[int], bool] = lambda _: True
) -> int:
    """`announce` is given the process id every second, until it says that it is done."""
    sys.stdout.flush()
    with subprocess.Popen(command, cwd=folder) as server:
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        is_announced = False
        while True:
            try:
                return server.wait(None if is_announced else 1)
            except subprocess.TimeoutExpired:
                is_announced = announce(server.pid)
            except KeyboardInterrupt:
                continue  # The server has the same Ctrl-C, and decides whether to stop.
