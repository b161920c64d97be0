"""gzip, bz2, xz, zip and tar."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import sources
from vvwidgets.data.formats.sources import Source

# Tables seldom shrink a hundredfold, so a large one that shrank more is refused early.
MOST_RATIO, ALWAYS_ALLOWED_BYTES = 250, 2 * 10**8
_KEPT_BYTES, _CHUNK_BYTES, _MOST_LAYERS = 1 << 25, 1 << 20, 3
_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_NO_TABLE = re.compile(r"(?i)(^|/)(readme|licen[cs]e)[^/]*$|\.(md|pdf|png|jpe?g|html?)$")
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "content.xml"}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def unpacked(source: Source) -> list[Source]:
    """Return the files in an archive, or the source itself if it is none."""
    try:
        files = _Unpacker(source).files(source, _MOST_LAYERS)
    except (*_DAMAGE, tarfile.TarError) as error:
        raise InputError(
            f"{source.name} cannot be unpacked. It may be damaged, cut short or protected by a "
            f"password ({error})."
        ) from None
    if not files:
        raise InputError(f"{source.name} is an archive with no file in it.")
    return files


def likeliest_first(files: list[Source]) -> list[Source]:
    """Put the largest first, but manuals and pictures last."""
    return sorted(files, key=lambda file: (bool(_NO_TABLE.search(file.name)), -file.size))


class _Unpacker:
    """Keeps one account of bytes for all the files and layers of an archive."""

    def __init__(self, source: Source) -> None:
        self._name, self._used = source.name, 0
        self._most = min(sources.MOST_BYTES, max(ALWAYS_ALLOWED_BYTES, MOST_RATIO * source.size))

    def files(self, source: Source, layers: int) -> list[Source]:
        inner = self._layer(source)
        if inner is None:
            return [source]
        if not layers:
            raise InputError(f"{self._name} holds archives within archives. Unpack it first.")
        return [file for part in inner for file in self.files(part, layers - 1)]

    def _layer(self, source: Source) -> list[Source] | None:
        start = source.start(512)
        with source.open() as stream:
            for mark, opener in _STREAMS.items():
                if re.match(mark, start):
                    with opener(stream) as packed:
                        return [Source(source.name, self._read(packed))]
            if start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
                with tarfile.open(fileobj=stream, mode="r:") as tar:
                    return self._members(
                        [(m.name, m.size, partial(tar.extractfile, m)) for m in tar if m.isfile()]
                    )
            if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                with zipfile.ZipFile(stream) as archive:
                    if any(n in _WORKBOOK_PARTS or n[:3] == "xl/" for n in archive.namelist()):
                        return None
                    parts = [part for part in archive.infolist() if not part.is_dir()]
                    return self._members(
                        [
                            (p.filename, p.file_size, partial(self._zipped, archive, p))
                            for p in parts
                        ]
                    )
        return None

    def _zipped(self, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Any:
        # zipfile unpacks the other methods without a bound, whatever size the archive declares.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"{self._name} is not packed as zip files usually are. Unpack it first."
            )
        return archive.open(part)

    def _members(self, members: list[tuple[str, int, Callable[[], Any]]]) -> list[Source]:
        members = [member for member in members if not _is_clutter(member[0])]
        self._require_room(sum(size for _, size, _ in members))
        found = []
        for name, _, opener in members:
            with opener() as packed:
                found.append(Source(name, self._read(packed)))
        return found

    def _read(self, packed: Any) -> bytes:
        """Measure a large stream before keeping it, so that a refusal costs no memory."""
        start: bytes = packed.read(_KEPT_BYTES)
        size = len(start)
        self._require_room(size)
        while chunk := packed.read(_CHUNK_BYTES):
            size += len(chunk)
            self._require_room(size)
        self._used += size
        if size == len(start):
            return start
        packed.seek(0)
        return bytes(packed.read(size))

    def _require_room(self, size: int) -> None:
        sources.require_size(f"{self._name}, unpacked,", self._used + size)
        if self._used + size > self._most:
            raise InputError(
                f"{self._name} unpacks to over {MOST_RATIO} times its size, which is the limit. "
                "If you trust it, unpack it first."
            )


def _is_clutter(name: str) -> bool:
    path = PurePosixPath(name)
    return path.name.startswith(".") or "__MACOSX" in path.parts
