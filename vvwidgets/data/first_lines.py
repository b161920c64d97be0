"""The first lines of a text file, as an editor would show them."""

from itertools import islice

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import archives, stores, workbooks
from vvwidgets.data.formats.encodings import guess_decoding
from vvwidgets.data.formats.sources import Source

_MOST_LINES = 500
_MOST_LETTERS = 160


def first_lines(source: Source, encoding: str = "") -> list[str]:
    """Return nothing for a file that is not text. Reading it tells the user why."""
    try:
        source = max(archives.unpacked(source), key=lambda file: file.size)
        if workbooks.is_workbook(source) or stores.is_sqlite(source) or stores.arrow_format(source):
            return []
        with source.text(encoding or guess_decoding(source).encoding) as stream:
            stream.reconfigure(errors="replace")
            return [line.rstrip()[:_MOST_LETTERS] for line in islice(stream, _MOST_LINES)]
    except (InputError, LookupError, UnicodeError, OSError):
        return []
