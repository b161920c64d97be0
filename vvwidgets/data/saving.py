"""Writes a file whole or not at all."""

import errno
import os
import shutil
import stat
import time
import uuid
from pathlib import Path

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)
_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the file and then swap, so that a crash or a full disk leaves it whole."""
    path = path.resolve()
    # A swap asks only the folder for leave, and the superuser needs none.
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & _WRITABLE):
        raise PermissionError(errno.EACCES, f"{path.name} is read-only, and was not replaced")
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        _swap(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _swap(draft: Path, path: Path) -> None:
    """Windows refuses while another program, such as a virus scanner, holds either file."""
    for pause in _PAUSES:
        try:
            draft.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(path)
