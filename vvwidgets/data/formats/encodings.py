"""How the bytes of a text stand for letters."""

import codecs
import re
from dataclasses import dataclass, field

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import option
from vvwidgets.data.formats.sources import SNIFFED_BYTES, Source

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
    "big5": "traditional Chinese",
}
# What "surrogateescape" makes of a byte that is not UTF-8.
_STRAY = "[\udc80-\udcff]"
# Other Latin code pages have their letters where Windows-1252 has these.
_ODD_IN_A_WORD = re.compile(r"\w{0,20}(?:[\x80-\x9fŸŽÝýÐðÞþ¹]|(?<=[a-z])[³£](?=[a-z]))\w{0,20}")
_LONE_STRAY = re.compile(f"(?<![^\0-\x7f]){_STRAY}(?![^\0-\x7f])")


@dataclass(frozen=True)
class Decoding:
    """`source` is the file, or a mended copy of it."""

    source: Source
    encoding: str
    cautions: list[str] = field(default_factory=list)


def guess_decoding(source: Source, *, thorough: bool = False) -> Decoding:
    """Trust a start that is UTF-8, unless `thorough`. Else look at all lines that are not ASCII."""
    start = source.start()
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if marked and not (thorough and marked == "utf-8-sig"):
        return Decoding(source, marked)
    if b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > 0.2 * len(start) and min(even, odd) < 0.1 * max(even, odd):
            return Decoding(source, "utf-16-le" if odd > even else "utf-16-be")
        raise InputError(
            f"{source.name} is neither text nor in a format that can be read: it has a zero byte "
            f"at place {start.index(0) + 1:,}. Export the table as CSV, or unpack it if it is "
            "compressed."
        )
    if not thorough and _is_utf8(start):
        return Decoding(source, "utf-8")
    with source.open() as stream:
        unusual = b"".join(line for line in stream if not line.isascii())
    if marked or _is_mostly_utf8(unusual):
        return _mended(source)
    return _in_code_page(source, unusual[:SNIFFED_BYTES].rpartition(b"\n")[0] or unusual)


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(sample: bytes) -> bool:
    sound = sample.decode("utf-8", "ignore")
    letters = len(sound) - len(sound.encode("ascii", "ignore"))
    strays = len(sample) - len(sound.encode())
    return letters > 0 and (
        letters >= 2 * strays
        or len(_LONE_STRAY.findall(sample.decode("utf-8", "surrogateescape"))) == strays
    )


def _mended(source: Source) -> Decoding:
    """Read each stray byte as Windows-1252, as a line that an older program added would be."""
    with source.open() as stream:
        written = stream.read().decode("utf-8-sig", "surrogateescape")
    first = re.search(_STRAY, written)
    line = written.count("\n", 0, first.start() if first else 0) + 1
    mended, n = re.subn(
        _STRAY, lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), written
    )
    caution = (
        f"The text is in UTF-8, but for {text.count(n, 'stray byte')} (first on line {line}), read "
        "in the encoding Windows-1252. Check the spelling there."
    )
    return Decoding(Source(source.name, mended.encode()), "utf-8", [caution] if n else [])


def _in_code_page(source: Source, sample: bytes) -> Decoding:
    western = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1252"
    # Accents in Latin text stand beside plain letters, and a detector has little to go on.
    is_foreign = re.search(rb"[\x80-\xff]{4}", sample)
    if not is_foreign and not re.search(rb"(?<![A-Za-z])[\x80-\xff]{2,}(?![A-Za-z])", sample):
        odd = _ODD_IN_A_WORD.search(sample.decode(western))
        caution = odd and (
            f'Guessed the encoding {western}, which gives words such as "{odd[0][:20]}". If that '
            "is wrong, set "
            + option("encoding")
            + ": cp1250 for Central Europe, cp1254 for Turkish, "
            "cp850 for DOS, mac_roman for an old Mac."
        )
        return Decoding(source, western, [caution] if caution else [])
    encoding = (_detected(sample) if is_foreign else None) or western
    word = max(re.findall(r"[^\0-\x7f]+", sample.decode(encoding, "ignore")), key=len, default="")
    others = [
        f"{name} for {script}"
        for name, script in _CODE_PAGES.items()
        if name != encoding and "\ufffd" not in sample.decode(name, "replace")
    ]
    caution = (
        f'Guessed the encoding {encoding}, which gives words such as "{word[:20]}". If that is '
        "wrong, set " + option("encoding") + f"{': ' * bool(others)}{', '.join(others)}."
    )
    return Decoding(source, encoding, [caution])


def _detected(sample: bytes) -> str | None:
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    if best is None or best.encoding != "cp949":
        return best.encoding if best else None
    # Chinese fits the Korean code page too, but comes out as a mix of two scripts.
    is_mixed = re.search(
        "[가-힣][\u4e00-\u9fff\uf900-\ufaff]|[\u4e00-\u9fff\uf900-\ufaff][가-힣]", str(best)
    )
    return "gb18030" if is_mixed and "\ufffd" not in sample.decode("gbk", "replace") else "cp949"
