"""Runs a server in the foreground."""

import signal
import subprocess
import sys
from pathlib import Path


def launch(command: list[str], folder: Path) -> int:
    sys.stdout.flush()
    with subprocess.Popen(command, cwd=folder) as server:
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:
                continue  # The server has the same Ctrl-C, and decides whether to stop.
