"""Several files, one for each run: which they are, their order and their labels."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats.sources import Source, SourceLike, as_source, require_size
from vvwidgets.data.reach import reached

SourcesLike: TypeAlias = SourceLike | Sequence[SourceLike]


@dataclass(frozen=True)
class Runs:
    """`files` are in natural order, and `name` is a pattern that covers them."""

    name: str
    files: tuple[Source, ...]

    @property
    def labels(self) -> list[int] | list[str]:
        """The number in which the files' names differ, or else the names."""
        names = [file.name for file in self.files]
        parts = [re.split("([0-9]+)", name) for name in names]
        if are_numbered(names):
            numbers = [[int(n) for n in place] for place in list(zip(*parts, strict=True))[1::2]]
            varying = [place for place in numbers if len(set(place)) > 1] or numbers
            if len(varying) == 1 and len(set(varying[0])) == len(names):
                return varying[0]
        return names


def are_numbered(names: Sequence[str]) -> bool:
    """Tell whether names differ only in their digits."""
    return len({re.sub("[0-9]+", "0", name) for name in names}) == 1


def as_sources(given: SourcesLike | Source | Sequence[Source]) -> Source | Runs:
    if isinstance(given, list | tuple):
        if any(isinstance(item, int | float) for item in given) or not given:
            raise InputError("Give a path, text, bytes or an open file, or a list of these.")
        return as_runs([as_source(item) for item in given])
    if isinstance(given, str | os.PathLike) and is_pattern(path := Path(given).expanduser()):
        if not (found := matches(path)):
            raise InputError(f"No file matches {path}. The working folder is {Path.cwd()}.")
        return as_runs([as_source(file) for file in found], path.name)
    return as_source(given)  # type: ignore[arg-type]


def as_runs(files: Sequence[Source], name: str = "") -> Runs:
    names = [file.name for file in files]
    name = name or pattern_of(names)
    require_size(name, sum(file.size for file in files))
    paths = [file.content.resolve() for file in files if isinstance(file.content, Path)]
    if len(set(paths)) < len(paths):
        raise InputError(f"One of the files {name} is given twice, so its run would count twice.")
    if len(set(names)) < len(names):
        names = [f"{name} {n}" for n, name in enumerate(names, 1)]
        if len(paths) == len(files):  # Each run has a folder of its own.
            names = [path.relative_to(os.path.commonpath(paths)).as_posix() for path in paths]
    named = [Source(name, file.content) for name, file in zip(names, files, strict=True)]
    return Runs(name, tuple(sorted(named, key=lambda file: _natural(file.name))))


def _natural(name: str) -> list[str | int]:
    """Sort run2 before run10."""
    parts = re.split("([0-9]+)", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


def is_pattern(path: Path) -> bool:
    written = str(path)
    return bool(re.search(r"[*?]", written) and not re.search(r"[\r\n]", written)) and not (
        os.path.exists(path)  # noqa: PTH110  Path.exists raises on a name that is too long.
    )


def matches(pattern: Path) -> list[Path]:
    """Return the files that a path stands for. Only * and ? are special."""
    reached(pattern)
    if not is_pattern(pattern):
        return [pattern] if pattern.is_file() else []
    whole = pattern.absolute()
    written = str(whole.relative_to(whole.anchor)).replace("[", "[[]")
    try:
        found = list(Path(whole.anchor).glob(written))
    except (ValueError, OSError) as error:
        raise InputError(f"{str(pattern)[:200]} is not a pattern of files: {error}.") from None
    for path in found:
        reached(path, pattern)
    # Hidden files, and the locks of open workbooks, are no runs.
    return [path for path in found if path.is_file() and not path.name.startswith((".", "~$"))]


def pattern_of(names: Sequence[str]) -> str:
    """Put a * where the names differ."""
    if len(set(names)) == 1:
        return names[0]
    head = _shared_start(names).rstrip("0123456789")
    tail = _shared_start([name[len(head) :][::-1] for name in names])[::-1]
    return f"{head}*{tail.lstrip('0123456789')}"


def _shared_start(names: Sequence[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071  Letter by letter is what is wanted.
