"""What one cell looks like."""

import datetime
import re
from collections.abc import Collection
from functools import lru_cache
from typing import Literal, TypeAlias

import pandas as pd

from vvwidgets.core.notes import Note

Kind: TypeAlias = Literal["empty", "missing", "number", "date", "duration", "garbled", "text"]

MISSING = frozenset(
    ["na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "#n/a", "#na", "<na>"]
) | {"nat", "#nv", ":na:", "\\n", "-", "--", "---", "–", "—", ".", "..", "?", "(insuf)", "(corr)"}

_CURRENCY = "[$€£¥₹]"
NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-]?) ?(?P<currency>{_CURRENCY}?) ?(?P<inner>-?)"
    r"(?P<digits>[0-9]+(?:(?:[.,]|[ '](?=[0-9]{3}))[0-9]+)*\.?|[.,][0-9]+"
    r"|(?i:inf(?:inity)?)\b)"
    r"(?P<exponent>[eEdD][+-]?[0-9]+)?(?P<trailing>-?)"
    rf"(?P<unit> ?(?:%|{_CURRENCY}|°?[^\W\d_]{{1,8}}(?:/[^\W\d_]{{1,4}})?))?(?(open)\))"
)
# The digits of a number, for each decimal mark.
FORMATS = {
    decimal: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<mark>[{group} '])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}})(?:{re.escape(decimal)}[0-9]*)?"
        "|(?i:inf(?:inity)?)"
    )
    for decimal, group in ((".", ","), (",", r"\."))
}
_TIME = (
    r"(?P<time>(?:T|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2},[0-9]+|[0-9:.]*)(?: ?[AaPp][Mm])?"
    r"(?: ?(?:Z|UTC|[A-Z]{2,4}T|(?:UTC|GMT)?[+-][0-9:]{1,5}(?:\[[\w/]+\]| [A-Z]{3,5})?))?)?"
)
_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?"
YEAR_FIRST = re.compile(
    rf"([0-9]{{4}})([-/.])([0-9]{{1,2}})\2([0-9]{{1,2}}){_TIME}|[0-9]{{4}}-[01][0-9]"
)
YEAR_LAST = re.compile(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2([0-9]{{4}}|[0-9]{{2}}){_TIME}")
NAMED_MONTH = re.compile(
    rf"(?:[A-Za-z]+,? )?(?:[0-9]{{1,2}}[ -]?{_MONTH}[ ,-]*[0-9]{{2,4}}"
    rf"|{_MONTH} (?:[0-9]{{1,2}},? )?[0-9]{{4}}){_TIME}"
)
NO_YEAR = re.compile(
    rf"(?:([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\.?"
    rf"|(?P<named>[0-9]{{1,2}}[ -]?{_MONTH}|{_MONTH}[ -]?[0-9]{{1,2}}))" + _TIME
)
CLOCK = re.compile(
    r"(?P<sign>-?)(?:(?P<days>[0-9]+)(?: ?d(?P<word>ays?)?,? ?(?P<inner>[+-]?)"
    r"|[.:](?=[0-9]+:[0-9]+:)))?"
    r"(?P<first>[0-9]+):(?P<second>[0-5][0-9])(?::(?P<third>[0-5][0-9]))?(?P<fraction>[.,][0-9]+)?"
    r"(?: ?(?P<half>[AaPp])[Mm])?"
)
_SPELLED_PART = (
    r"[0-9]+(?:\.[0-9]+)? ?(?:d|days?|h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?|ms)"
)
SPELLED_DURATION = re.compile(
    rf"-?{_SPELLED_PART}(?: ?{_SPELLED_PART})*|-?P(?=.*[0-9][DHMS])[0-9.DTHMS-]+"
)

_TYPOGRAPHY = str.maketrans(
    {
        "−": "-",
        "\u00a0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "’": "'",
        "∞": "inf",
        "\uff0e": ".",
        "\uff0d": "-",
    }
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", "")
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)


def tidy(cell: str) -> str:
    """Remove the padding and the guards that spreadsheets put around a value."""
    cell = cell.translate(_TYPOGRAPHY).strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    if len(cell) > 1 and cell[0] in "'–" and cell[1] in "0123456789-.":
        return "-" * (cell[0] == "–") + cell[1:].removesuffix("'")
    return cell


def kind(cell: object, missing: Collection[str] = ()) -> Kind:
    if isinstance(cell, str):
        return "missing" if missing and tidy(cell).casefold() in missing else _text_kind(cell)
    if pd.isna(cell) is True:
        return "empty"
    if isinstance(cell, datetime.date):
        return "date"
    return "duration" if isinstance(cell, datetime.time | datetime.timedelta) else "number"


@lru_cache(maxsize=4096)
def _text_kind(cell: str) -> Kind:
    cell = tidy(cell)
    if not cell:
        return "empty"
    if cell.casefold() in MISSING:
        return "missing"
    if len(cell) > 400:
        return "text"
    if YEAR_FIRST.fullmatch(cell) or YEAR_LAST.fullmatch(cell):
        return "date"
    if (parts := NUMBER.fullmatch(cell)) and any(
        f.fullmatch(parts["digits"]) for f in FORMATS.values()
    ):
        return "number"
    if CLOCK.fullmatch(cell) or SPELLED_DURATION.fullmatch(cell):
        return "duration"
    if NAMED_MONTH.fullmatch(cell):
        return "date"
    is_sheet_error = re.fullmatch(r"#\S*([!?]|##)|#[A-Z][A-Z ]*!", cell)
    is_near_number = 2 * sum(map(str.isdigit, cell)) >= len(cell) and re.match(
        r"[lIO<>~]?\W?\d", cell
    )
    return "garbled" if is_sheet_error or is_near_number else "text"


VALUES: frozenset[Kind] = frozenset({"number", "date", "duration"})
BLANKS = frozenset({"empty", "missing"})


def label(cell: object) -> str:
    """Write a cell as a name."""
    if (not tidy(cell)) if isinstance(cell, str) else kind(cell) == "empty":
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).replace("\ufeff", "").split())


AMBIGUOUS = Note("is ambiguous", "ambiguous")
IS_NOT = Note("is not", "unlike")


class CellError(Exception):
    """A cell that cannot be read, or can be read in two ways."""

    def __init__(self, cell: object, cause: str) -> None:
        super().__init__(cause)
        self.cell = cell
