"""What a whole line or row says about itself: that it is a comment, a rule, or units."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from vvwidgets.data.cells import shapes

Row: TypeAlias = Sequence[object]

# "#3" is a label, "#N/A" and "#DIV/0!" are cells, and "#" alone may be the name of a column.
COMMENT = re.compile(
    r"\s*(#+(?![#\d]|N/?[AV]\b|[A-Z/0]+[!?]|[,;|\t]\S)!?"
    r"|!+|\*+|//+|%+(?![,;|\t])|(--|;+)(?= [^\W\d]{2}[^;]*$))"
)
OVERFLOW = re.compile(r"\s*\*{3,}")
"""What Fortran writes for a number that is too long for its field."""
_RULE = re.compile(r"[-=_:+| ]*[-=_]{3}[-=_:+| ]*|#{9,}")
_RUN = re.compile(r"(?i)(?:(?:rep|replication|replicate|run)[\W_]*)?(\d{1,6})")
_MEASURE = r"([kcmµMG]?([mglLWJV]|Wh|Pa)|ha|t|tons?|ft|in|ppm|[CFK])(\^?-?[123²³])?"
_UNIT = re.compile(
    rf"[(\[].*[)\]]|%|-+|\S+/\S+|{_MEASURE}([ .*]({_MEASURE}|[sdh]-1))*|"
    r"(?i:m?s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|days?|[kcm]?[mg]|units?|count|no\.?|#|date|"
    r"(°|deg ?)[CFK]?|degrees?|percent|eur|usd|cfs|cms|TS|RN|yyyy\S*)"
)


def is_comment(row: Row) -> bool:
    if not row or not isinstance(row[0], str) or not COMMENT.match(row[0]):
        return False
    is_name = row[0].strip() in ("#", "%") and len(row) > 1 and bool(shapes.label(row[1]))
    others = {shapes.kind(cell) for cell in row[1:12]}
    is_overflow = OVERFLOW.fullmatch(row[0]) and "number" in others and "text" not in others
    return not is_name and not is_overflow and shapes.kind(row[0]) != "garbled"


def is_rule(row: Row) -> bool:
    return all(isinstance(cell, str) for cell in row) and bool(
        _RULE.fullmatch(" ".join(map(str, row)).strip())
    )


def is_units(row: Row) -> bool:
    written = [label for cell in row if (label := shapes.label(cell))]
    return 2 * sum(bool(_UNIT.fullmatch(label)) for label in written) > len(written)


def run_columns(row: Row) -> list[int]:
    """Return the places of "Rep 1", "Rep 2" and so on, or of 1, 2, 3, if a label comes first."""
    if not any(_RUN.fullmatch(shapes.label(cell)) for cell in row[1:12]):
        return []
    found = {at: run for at, c in enumerate(row) if (run := _RUN.fullmatch(shapes.label(c)))}
    counts_up = [int(run[1]) for run in found.values()] == list(range(1, len(found) + 1))
    return list(found) if counts_up and len(found) > 1 and 0 not in found else []


def used_width(row: Row) -> int:
    return next((at for at in range(len(row), 0, -1) if shapes.kind(row[at - 1]) != "empty"), 0)
