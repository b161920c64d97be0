"""Rows among the data that are not data: blanks, notes, repeated headers and summaries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vvwidgets.core.values import Floats
from vvwidgets.data import cells
from vvwidgets.data.grids import Grid
from vvwidgets.data.options import Options

BLANK = "blank"
_TOTALS = "(grand |sub-?)?totals?|sum|summe|gesamt|somme|suma|totaal|totale"
_AVERAGES = "average|avg|mean|overall|mittelwert|durchschnitt|moyenne|promedio|média|gemiddelde"
_OTHERS = (
    r"median|media|min(imum)?|max(imum)?|count|n|all|range|var(iance)?|s\.?[de]\.?|sem|summary|"
    r"std?\.? ?(dev|err)?\.?|standard (deviation|error)|half.?width|"
    r"(\d+ ?% ?)?(ci|confidence.*)|\d+%"
)
_STRONG = re.compile(rf"\W*({_TOTALS}|{_AVERAGES})\b.{{0,40}}", re.IGNORECASE)
_ALONE = re.compile(rf"\W*({_TOTALS}|{_AVERAGES})\W*", re.IGNORECASE)
_ANY = re.compile(rf"\W*({_OTHERS})\W*([:=(].*)?", re.IGNORECASE)
_SUBTOTALS = [
    f(w) for w in ("total", "subtotal", "grand total") for f in (str, str.title, str.upper)
]
_PROSE = re.compile(r":| .* |^\W|(?i:^end\b)")
_LAST_ROWS = 40
_MOST_GAPS = 2000


@dataclass(frozen=True)
class _Row:
    """`written` are the cells that are not empty, and `words` those that are text, by column."""

    written: list[str]
    words: dict[int, str]

    @property
    def label(self) -> str:
        return next(iter(self.words.values()), "")

    @property
    def is_all_words(self) -> bool:
        return len(self.words) == len(self.written)

    @property
    def has_summary_label(self) -> bool:
        return bool(_STRONG.fullmatch(self.label) or _ANY.fullmatch(self.label))


def _row(raw: Sequence[object], options: Options) -> _Row:
    words = {
        at: cells.label(c) for at, c in enumerate(raw) if cells.kind(c, options.missing) == "text"
    }
    return _Row([label for cell in raw if (label := cells.label(cell))], words)


def stray_rows(grid: Grid, options: Options) -> dict[int, str]:
    """Return why each stray row is set aside. A row that may be mistyped data is never one."""
    body = grid.body
    values = [at for at in grid.layout.value_columns if at in body.columns]
    header = [_row(grid.above[number], options).written for number in grid.layout.header_rows]
    suspects = _suspects(body, values, options)
    raw_rows = suspects.to_numpy(dtype=object).tolist()
    rows = {n: _row(raw, options) for n, raw in zip(suspects.index, raw_rows, strict=True)}
    last_header = max((number for number, row in rows.items() if row.written in header), default=-1)
    strays: dict[int, str] = {}
    for number, row in rows.items():
        is_apart = number - 1 in strays
        over_values = row.words.keys() & set(values)
        if not row.written:
            strays[number] = BLANK
        elif len(body.columns) > 1 and not "".join(row.written).strip("-=:"):
            strays[number] = "a rule"
        elif row.written in header:
            strays[number] = "a repeated header"
        elif (
            is_apart
            and row.is_all_words
            and (len(row.words) > 1 or row.has_summary_label)
            and over_values
            and number > last_header
        ):
            strays |= dict.fromkeys(range(number, body.index[-1] + 1), "another table, or notes")
            break
        elif 0 in row.words and row.label.startswith(("# ", "//", *"#" * (0 in values))):
            strays[number] = "a comment"
        elif (
            len(body.columns) > 1
            and list(row.words) == [0]
            and row.is_all_words
            and is_apart
            and (0 in values or " " in row.label)
        ):
            strays[number] = "a note"
        elif not options.keep_summaries and (
            row.label in _SUBTOTALS
            or (row.has_summary_label and min(row.words) in values and len(body.columns) > 1)
        ):
            strays[number] = "a summary"
    return strays | _trailing(rows, strays, body.index, values, options)


def _suspects(body: pd.DataFrame, values: list[int], options: Options) -> pd.DataFrame:
    """Return the last rows, the rows with no value, and those with words where values belong."""
    suspect, lacking = np.zeros(len(body), bool), np.ones(len(body), bool)
    suspect[-_LAST_ROWS:] = True
    for at in values or body.columns:
        column = body[at]
        if column.dtype.kind == "O":
            codes, distinct = pd.factorize(column)
            kinds = np.array([*(cells.kind(cell, options.missing) for cell in distinct), "empty"])
            suspect |= (kinds == "text")[codes] & bool(values)
            lacking &= np.isin(kinds, list(cells.BLANKS))[codes]
        elif lacking.any():
            lacking &= column.isna().to_numpy()
    if 0 not in values and body[0].dtype.kind == "O":
        suspect |= body[0].isin(_SUBTOTALS).to_numpy()
    return body[suspect | lacking]


def _trailing(
    rows: dict[int, _Row],
    strays: dict[int, str],
    index: pd.Index,
    values: list[int],
    options: Options,
) -> dict[int, str]:
    """Find summaries and notes at the very end, where a label such as "Mean" is not a name."""
    found: dict[int, str] = {}
    is_certain = False
    for number in reversed(index):
        row = rows.get(number)
        if number in strays:
            is_certain = is_certain or bool(found) or strays[number] == "a summary"
        elif row and row.has_summary_label and not options.keep_summaries:
            found[number] = "a summary"
            # "Max" or "Mean Street" may be a name, but not beside another such row.
            is_certain = (
                is_certain
                or len(found) > 1
                or row.is_all_words
                or bool(_ALONE.fullmatch(row.label))
            )
        elif (
            row
            and row.is_all_words
            and _PROSE.search(row.label)
            and (len(row.words) == 1 or 0 in values)
        ):
            found[number], is_certain = "a note", True
        else:
            return found if is_certain else {}
    return {}  # The whole table is statistics.


def unlabelled_summaries(table: pd.DataFrame, blank_rows: set[int]) -> list[int]:
    """Find rows that only repeat the mean or the sum of the rows above them.

    Such a row lacks the identifier that the others have, or ends the file.
    """
    numeric = [table[at].to_numpy() for at in table if table[at].dtype.kind in "fi"]
    gaps = np.zeros(len(table), bool)
    for at in table.columns[:3]:
        if table[at].hasnans and (missing := table[at].isna().to_numpy()).mean() <= 0.34:
            gaps |= missing
    candidates = np.flatnonzero(gaps).tolist() if gaps.sum() <= _MOST_GAPS else []
    found: list[int] = []
    start = 0
    for place in dict.fromkeys([*candidates, len(table) - 1]):
        is_marked = gaps[place] or table.index[place] - 1 in blank_rows
        blocks = [(column[start:place], float(column[place])) for column in numeric]
        if place - start >= (2 if is_marked else 5) and _restates(blocks, means_too=is_marked):
            found.append(int(table.index[place]))
            start = place + 1
        elif (
            found
            and place == start
            and gaps[place]
            and set(range(place, len(table))) <= set(candidates)
        ):
            return [*found, *table.index[place:]]  # Further statistics under a summary.
    return found


def _restates(blocks: list[tuple[Floats, float]], *, means_too: bool) -> bool:
    matches = 0
    for above, value in blocks:
        if not np.isfinite(value):
            continue
        first = above[:_LAST_ROWS]
        if not means_too and np.ptp(first) and value <= 2 * first.max():
            return False  # The usual case, settled without a pass over the column.
        above = above[np.isfinite(above)]
        if len(above) < 2 or above.min() == above.max():
            continue
        decimals = len(f"{value:.9f}".rstrip("0").partition(".")[2])
        # Rounding may explain a small miss, but not one that chance would often produce.
        slack = min(0.51 * 10.0**-decimals, 0.01 * float(above.std())) + 1e-9 * abs(value)
        total = float(above.sum())
        is_sum = abs(total - value) <= slack and (means_too or value > 2 * above.max() > 0)
        if not (is_sum or (means_too and abs(total / len(above) - value) <= slack)):
            return False
        matches += 1
    return matches > 0
