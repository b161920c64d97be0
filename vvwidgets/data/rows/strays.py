"""Rows among the data that are not data: blanks, notes, repeated headers and plain summaries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vvwidgets.data.cells import shapes
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.options import Options
from vvwidgets.data.rows.summaries import LAST_ROWS, is_summary_label

BLANK = "blank"
_SUMMARY = "a summary"
_PROSE = re.compile(r":| .* |^\W|(?i:^end\b)")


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


def _row(raw: Sequence[object], options: Options) -> _Row:
    words = {
        at: shapes.label(c) for at, c in enumerate(raw) if shapes.kind(c, options.missing) == "text"
    }
    return _Row([label for cell in raw if (label := shapes.label(cell))], words)


def stray_rows(grid: Grid, options: Options) -> dict[int, str]:
    """Return why each stray row is set aside. A row that may be mistyped data is never one."""
    body = grid.body
    values = [at for at in grid.layout.value_columns if at in body.columns]
    header = [_row(grid.above[number], options).written for number in grid.layout.header_rows]
    suspects = _suspects(body, values, options).drop(list(grid.spelled_missing))
    raw_rows = suspects.to_numpy(dtype=object).tolist()
    rows = {n: _row(raw, options) for n, raw in zip(suspects.index, raw_rows, strict=True)}
    last_header = max((number for number, row in rows.items() if row.written in header), default=-1)
    strays: dict[int, str] = {}
    for number, row in rows.items():
        is_apart = number - 1 in strays
        over_values = row.words.keys() & set(values)
        is_heading = is_summary_label(row.label) or row.label.casefold().startswith("statist")
        is_alone = len(body.columns) > 1 and list(row.words) == [0] and row.is_all_words
        if not row.written:
            strays[number] = BLANK
        elif len(body.columns) > 1 and not "".join(row.written).strip("-=:"):
            strays[number] = "a rule"
        elif row.written in header:
            strays[number] = "a repeated header"
        elif (
            is_apart
            and row.is_all_words
            and number > last_header
            and (len(over_values) > 1 or (over_values and is_heading))
        ):
            strays |= dict.fromkeys(range(number, body.index[-1] + 1), "another table, or notes")
            break
        elif 0 in row.words and row.label.startswith(("# ", "//", *"#" * (0 in values))):
            strays[number] = "a comment"
        elif is_alone and is_apart and (0 in values or " " in row.label):
            strays[number] = "a note"
        elif not options.keep_summaries and over_values and len(body.columns) > 1:
            # A word where an identifier belongs, with numbers after it.
            at = min(over_values)
            is_label = at == values[0] and (at == 0 or row.written[-1] != row.words[at])
            if is_label and (is_summary_label(row.words[at]) or strays.get(number - 1) == _SUMMARY):
                strays[number] = _SUMMARY
    return strays | _closing_notes(rows, strays, body.index, values)


def _suspects(body: pd.DataFrame, values: list[int], options: Options) -> pd.DataFrame:
    """Return the last rows, the rows with no value, and those with words where values belong."""
    suspect, lacking = np.zeros(len(body), bool), np.ones(len(body), bool)
    suspect[-LAST_ROWS:] = True
    for at in values or body.columns:
        column = body[at]
        if column.dtype.kind == "O":
            codes, distinct = pd.factorize(column)
            kinds = np.array([*(shapes.kind(cell, options.missing) for cell in distinct), "empty"])
            suspect |= (kinds == "text")[codes] & bool(values)
            lacking &= np.isin(kinds, list(shapes.BLANKS))[codes]
        elif lacking.any():
            lacking &= column.isna().to_numpy()
    return body[suspect | lacking]


def _closing_notes(
    rows: dict[int, _Row], strays: dict[int, str], index: pd.Index, values: list[int]
) -> dict[int, str]:
    found: dict[int, str] = {}
    for number in reversed(index):
        row = rows.get(number)
        if number in strays:
            continue
        is_prose = row and row.is_all_words and _PROSE.search(row.label)
        if not (row and is_prose and (len(row.words) == 1 or 0 in values)):
            return found
        found[number] = "a note"
    return {}
