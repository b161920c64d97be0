"""Where bytes come from, and how many there may be."""

import io
import os
import re
import reprlib
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO, Any, BinaryIO, TypeAlias

from vvwidgets.core.errors import InputError
from vvwidgets.data.reach import reached

SourceLike: TypeAlias = str | os.PathLike[str] | bytes | IO[Any]

MOST_BYTES = 4 * 10**9
SNIFFED_BYTES = 1 << 16
_LINE_OF_NUMBERS = re.compile(r"[\[\]\d\s.,;eE+−-]+")


@dataclass(frozen=True)
class Source:
    """Content that can be opened as often as needed."""

    name: str
    content: Path | bytes

    @property
    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)

    def open(self) -> BinaryIO:
        return (
            self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)
        )

    def start(self, size: int = SNIFFED_BYTES) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def text(self, encoding: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(self.open(), encoding)


def as_source(given: SourceLike | Source) -> Source:
    if isinstance(given, Source):
        return given
    if isinstance(given, str) and ("\n" in given or "\r" in given or is_line_of_numbers(given)):
        source = Source("The pasted text", given.encode("utf-8", "replace"))
    elif isinstance(given, str | os.PathLike):
        return _file(Path(given).expanduser())
    elif isinstance(given, bytes | bytearray | memoryview):
        source = Source("The data", bytes(given))
    elif hasattr(given, "read"):
        source = Source(Path(str(getattr(given, "name", "The data"))).name, _drain(given))
    else:
        raise InputError(f"Give a path, text, bytes or an open file, not {reprlib.repr(given)}.")
    assert isinstance(source.content, bytes)
    require_size(source.name, len(source.content))
    return source


def is_line_of_numbers(given: str) -> bool:
    return bool(_LINE_OF_NUMBERS.fullmatch(given) and re.search(r"\d[\s,;]+\S", given))


def _file(path: Path) -> Source:
    reached(path)
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            if PureWindowsPath(path).drive and not path.drive:
                cause += ", since it is a place on Windows. Copy the file, and give its new path"
            raise InputError(f"{str(path)[:200]} {cause}. The working folder is {Path.cwd()}.")
        require_size(path.name, path.stat().st_size)
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{str(path)[:200]} cannot be read: {error.strerror}.") from None
    return Source(path.name, path)


def _drain(stream: Any) -> bytes:
    collected = io.BytesIO()
    while chunk := stream.read(1 << 24):
        collected.write(chunk.encode("utf-8", "replace") if isinstance(chunk, str) else chunk)
        require_size("The data", collected.tell())
    return collected.getvalue()


def require_size(name: str, size: int, most: int | None = None) -> None:
    most = most or MOST_BYTES
    if size > most:
        raise InputError(
            f"{name} has {size / 1e9:.2f} GB or more, over the limit of {most / 1e9:g} GB. "
            "Export fewer columns, or one mean for each run."
        )
