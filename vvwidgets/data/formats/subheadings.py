"""Rows under the header that describe the columns: their units, their formats or their ids."""

import re
from collections.abc import Sequence

from vvwidgets.data.cells import shapes
from vvwidgets.data.formats.marks import Row, is_units

_FORMAT = re.compile(r"(?i)\d*[sdn]|%[\d.]*[sdfge]|[aif]\d+(\.\d+)?")
_COMPACT_DATE = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}")
_ID = re.compile(r"(?i)(\w+[ _]?)?id|station|site|gauge|sensor|channel|code")
_MOST = 4
_COMPARED = 12


def count_subheadings(rows: Sequence[Row]) -> int:
    """Count the rows, at the top of a table's body, that are unlike the data below them."""
    written = [[shapes.label(cell) for cell in row] for row in rows[: _MOST + _COMPARED]]
    # Words after the data begin a note or the next block.
    for at in range(1, len(written)):
        if _has_values(written[at - 1]) and not _has_values(written[at]):
            del written[at:]
            break
    for n in range(min(_MOST, len(written)), 0, -1):
        if all(_describes(row, written[n:]) for row in written[:n]):
            return n
    return 0


def may_be_ids(rows: Sequence[Row]) -> bool:
    """Tell whether the first row looks like ids, though nothing proves that it is not data."""
    first, *below = ([shapes.label(cell) for cell in row] for row in rows[:_COMPARED])
    lacks_key = first[0] == "" and all(row[0] for row in below) and len(first) > 1
    is_whole = lacks_key and all(map(str.isdecimal, first[1:]))
    return len(below) > 1 and (is_whole or _towers(first, below) > 0)


def _has_values(row: list[str]) -> bool:
    return any(shapes.kind(cell) in shapes.VALUES for cell in row)


def _column(rows: list[list[str]], at: int) -> list[str]:
    return [row[at] for row in rows if at < len(row) and shapes.kind(row[at]) not in shapes.BLANKS]


def _are_formats(row: list[str]) -> bool:
    return len(row) > 1 and all(map(_FORMAT.fullmatch, row)) and any(len(c) > 1 for c in row)


def _is_date(cell: str) -> bool:
    return shapes.kind(cell) == "date" or bool(_COMPACT_DATE.fullmatch(cell))


def _describes(row: list[str], below: list[list[str]]) -> bool:
    if _are_formats(row):
        # Durations such as "5s" in every row are data.
        is_like = [any(map(shapes.SPELLED_DURATION.fullmatch, _column(below, at))) for at in (0, 1)]
        return not any(map(_are_formats, below[:1])) and not all(is_like)
    if not (keys := _column(below, 0)) or not row:
        return False
    kinds = [shapes.kind(cell) for cell in row]
    if is_units(row) and not is_units(below[0]):
        words = [at for at, kind in enumerate(kinds) if kind in ("text", "garbled")]
        is_over_values = any(
            shapes.kind(cell) in shapes.VALUES for at in words for cell in _column(below, at)
        )
        values = {cell for cell, kind in zip(row, kinds, strict=True) if kind in shapes.VALUES}
        return is_over_values and values <= {"1"}
    others = [
        cell for cell, kind in zip(row[1:], kinds[1:], strict=True) if kind not in shapes.BLANKS
    ]
    if not others or not all(cell.isdecimal() or shapes.kind(cell) == "text" for cell in others):
        return False
    if not all(shapes.kind(key) in shapes.VALUES for key in keys):
        return False
    if kinds[0] in shapes.BLANKS:  # One large number in a row with a gap may well be data.
        return _towers(row, below) > 1
    if all(map(_is_date, keys)):
        return kinds[0] == "text" or row[0] == "0"
    return kinds[0] == "text" and bool(_ID.fullmatch(row[0]) or _towers(row, below))


def _towers(row: list[str], below: list[list[str]]) -> int:
    """Count the columns of decimals, if a far larger whole number stands over each of them."""
    found = 0
    for at, cell in enumerate(row[1:], 1):
        under = [c.replace(",", ".") for c in _column(below, at)]
        if not any("." in c for c in under) or not all(
            re.fullmatch(r"-?\d*\.?\d+", c) for c in under
        ):
            continue
        if not cell.isdecimal() or float(cell) < max(100, 10 * max(map(float, under))):
            return 0
        found += 1
    return found
