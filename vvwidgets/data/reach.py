"""Which files a path may lead to. Only the app sets limits, since its visitors type paths."""

import os
from collections.abc import Iterable
from pathlib import Path

from vvwidgets.core.errors import InputError

_allowed: list[Path] = []
_barred: list[Path] = []


class OutOfReach(InputError):
    """A path leads outside the folders that the app serves."""


def confine(allowed: Iterable[str | Path], barred: Iterable[str | Path]) -> None:
    """Keep this process inside the `allowed` folders, and out of the `barred` ones."""
    _allowed[:] = map(_real, allowed)
    _barred[:] = map(_real, barred)


def reached(path: str | os.PathLike[str], typed: object = None) -> Path:
    """Return where a path leads, through any links. A refusal names only what was `typed`."""
    real = _real(path)
    if _allowed and (not _is_in(real, _allowed) or _is_in(real, _barred)):
        raise OutOfReach(
            f"{str(typed or path)[:200]} leads outside the files that this app may use. Name a "
            f"file in {_allowed[0]}, or upload or download yours. Whoever starts the app can add "
            "a folder with --allow."
        )
    return real


def _real(path: str | os.PathLike[str]) -> Path:
    try:
        return Path(path).expanduser().resolve()
    except (RuntimeError, ValueError, OSError) as error:
        raise InputError(f"{str(path)[:200]!r} is no path that can be followed: {error}") from None


def _is_in(path: Path, folders: list[Path]) -> bool:
    """Ask the disk, since some take two spellings of a name for the same folder."""
    places = [place for place in (path, *path.parents) if os.path.isdir(place)]  # noqa: PTH112
    return any(
        path.is_relative_to(folder) or (folder.is_dir() and any(map(folder.samefile, places)))
        for folder in folders
    )
