"""A look into a file that may not be readable: its parts, and its first lines."""

from itertools import islice

from vvwidgets.core.errors import InputError
from vvwidgets.data.cells import shapes
from vvwidgets.data.formats import archives, stores, workbooks
from vvwidgets.data.formats.encodings import guess_decoding
from vvwidgets.data.formats.sources import Source

_MOST_LINES = 500
_MOST_LETTERS = 160


def part_names(source: Source) -> list[str]:
    """Return the files of an archive or the sheets of a workbook, the one that is read first."""
    try:
        first, *others = files = _files(source)
        if others:
            return [file.name for file in files]
        return workbooks.sheet_names(first) if workbooks.is_workbook(first) else []
    except InputError:
        return []


def first_lines(source: Source, encoding: str = "", part: str | None = None) -> list[str]:
    """Return nothing for a file that has no lines or rows. Reading it tells the user why."""
    try:
        files = _files(source)
        source = next((file for file in files if file.name == part), files[0])
        if workbooks.is_workbook(source):
            sheets = workbooks.sheet_names(source)
            sheet = part if part in sheets and part else sheets[0]
            rows = workbooks.first_rows(source, sheet, _MOST_LINES)
            return [
                " | ".join(map(shapes.label, r[:50])).rstrip(" |")[:_MOST_LETTERS] for r in rows
            ]
        if stores.is_sqlite(source) or stores.arrow_format(source):
            return []
        with source.text(encoding or guess_decoding(source).encoding) as stream:
            stream.reconfigure(errors="replace")
            return [line.rstrip()[:_MOST_LETTERS] for line in islice(stream, _MOST_LINES)]
    except (InputError, LookupError, UnicodeError, OSError):
        return []


def _files(source: Source) -> list[Source]:
    return archives.likeliest_first(archives.unpacked(source))
