"""Saves a study's file without losing another's work, and without leaving anything beside it."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from vvwidgets.core.errors import InputError
from vvwidgets.data.saving import write_atomically

_LOCK_SECONDS = 10


class SaveConflict(InputError):
    """Saving would replace other work. `cause` says so in words that suit a page."""

    def __init__(self, path: Path, was_changed: bool) -> None:
        super().__init__(path, was_changed)
        self.path, self.was_changed = path, was_changed
        why = (
            "was saved from elsewhere since this study read it" if was_changed else "already exists"
        )
        self.cause = f"{path.name} {why}, and nothing was written."

    def __str__(self) -> str:
        return f"{self.cause} Save under another name, or pass overwrite=True to replace it."


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_unless_changed(path: Path, content: bytes, known: str | None, *, overwrite: bool) -> None:
    """`known` is the digest of the file as this study last read or wrote it."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    with _locked(path.parent):
        if not overwrite and path.exists() and digest(path.read_bytes()) != known:
            raise SaveConflict(path, known is not None)
        sweep(path)
        write_atomically(path, content)


def sweep(path: Path) -> None:
    """Remove what a killed save, or an earlier release, left beside the file."""
    litter = re.compile(rf"\.{re.escape(path.name)}\.(lock|[0-9a-f]{{8}}\.tmp)")
    for name in filter(litter.fullmatch, (beside.name for beside in path.parent.iterdir())):
        with suppress(OSError):
            path.with_name(name).unlink()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Lock the folder itself, which needs no file, and which a kill sets free."""
    with ExitStack() as stack:
        if not _holds(folder, stack):
            # Windows and some network disks cannot lock a folder.
            lock = folder / ".vvwidgets.lock"
            stack.enter_context(FileLock(lock, timeout=_LOCK_SECONDS))
            if sys.platform != "win32":  # There, the lock removes its own file.
                stack.callback(lock.unlink, missing_ok=True)
        yield


def _holds(folder: Path, stack: ExitStack) -> bool:
    if sys.platform == "emscripten":
        return True  # Pyodide has no locks, and no second process.
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError, AttributeError):
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            return True
    return False
