"""Rows among the data that are not data: blanks, notes, repeated headers and plain summaries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.summary_labels import is_summary_label
from vvwidgets.data.formats import marks
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import TELLING_COLUMNS
from vvwidgets.data.options import Options
from vvwidgets.data.rows.summaries import LAST_ROWS

BLANK = "blank"
RULE = "a rule"
OTHER_TABLE = "another table, or notes"
REPEATED = "a repeated header"
SUMMARY = "a summary"
_COMMENT = "a comment"
_CERTAIN = (SUMMARY, _COMMENT, REPEATED)
_RULE = re.compile(r"[-=:_+ ]+|#{9,}")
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


def stray_rows(grid: Grid, body: pd.DataFrame, options: Options) -> dict[int, str]:
    """Return why each stray row is set aside. A row that may be mistyped data is never one."""
    strays = _among(grid, body.iloc[:, :TELLING_COLUMNS], options)
    if body.shape[1] <= TELLING_COLUMNS:
        return strays
    has_more = body.iloc[:, TELLING_COLUMNS:].loc[list(strays)].notna().any(axis=1)
    return {n: why for n, why in strays.items() if why in _CERTAIN or not has_more[n]}


def _among(grid: Grid, body: pd.DataFrame, options: Options) -> dict[int, str]:
    values = [at for at in grid.layout.value_columns if at in body.columns]
    header = [
        _row(grid.above[number][:TELLING_COLUMNS], options).written
        for number in grid.layout.header_rows
    ]
    suspects = _suspects(body, values, options).drop(list(grid.spelled_missing), errors="ignore")
    raw_rows = suspects.to_numpy(dtype=object).tolist()
    rows = {n: _row(raw, options) for n, raw in zip(suspects.index, raw_rows, strict=True)}
    last_header = max((number for number, row in rows.items() if row.written in header), default=-1)
    strays: dict[int, str] = {}
    for number, row in rows.items():
        is_apart = number - 1 in strays
        over_values = row.words.keys() & set(values)
        is_heading = is_summary_label(row.label) or row.label.casefold().startswith("statist")
        is_heading = is_heading or any(row.written[:1] == names[:1] for names in header)
        is_alone = len(body.columns) > 1 and list(row.words) == [0] and row.is_all_words
        if not row.written:
            strays[number] = BLANK
        elif len(body.columns) > 1 and _RULE.fullmatch(" ".join(row.written)):
            strays[number] = RULE
        elif row.written in header:
            strays[number] = REPEATED
        elif _is_comment(row, values):
            strays[number] = _COMMENT
        elif (
            is_apart
            and (row.is_all_words or any(row.written[:2] == names[:2] for names in header))
            and number > last_header
            and (len(over_values) > 1 or (over_values and is_heading))
        ):
            # A lone word between blank lines is its title.
            title = [strays.get(n) for n in range(number - 3, number)] == [BLANK, None, BLANK]
            is_titled = title and number - 2 in rows and len(rows[number - 2].written) == 1
            strays |= {number - 2: "a note"} if is_titled and rows[number - 2].words else {}
            strays |= dict.fromkeys(body.loc[number:].index, OTHER_TABLE)
            break
        elif is_alone and is_apart and (0 in values or " " in row.label):
            strays[number] = "a note"
        elif not options.keep_summaries and over_values and len(body.columns) > 1:
            # A word where an identifier belongs, with numbers after it.
            at = min(over_values)
            is_label = at == 0 or row.written[-1] != row.words[at]
            follows = at == values[0] and strays.get(number - 1) == SUMMARY
            if is_label and (follows or (at in values[:3] and is_summary_label(row.words[at]))):
                strays[number] = SUMMARY
    if not options.keep_summaries:
        strays = dict.fromkeys(_longer_periods(grid, body), SUMMARY) | strays
    return strays | _closing_notes(
        rows, strays, body.index, values, is_spaced=grid.separator == " "
    )


def _is_comment(row: _Row, values: list[int]) -> bool:
    """Tell a comment from a row of data such as "% busy, 0.9"."""
    if not row.written or row.written[0] != row.words.get(0):
        return False
    if row.label.startswith(("# ", "//", *"#" * (0 in values))):
        return True
    is_marked = marks.is_comment([row.label]) and marks.is_comment(row.written)
    return is_marked and (0 in values or row.is_all_words)


def _longer_periods(grid: Grid, body: pd.DataFrame) -> list[int]:
    """Return the rows that have a year among months, or a count of years, as SWAT's totals do."""
    names = set(grid.layout.names[: body.shape[1]])
    if "MON" not in names or not names & {"RCH", "SUB", "HRU", "RES"}:
        return []
    written = body[grid.layout.names.index("MON")].astype(str)
    periods = pd.to_numeric(written, errors="coerce")
    is_whole = written.str.isdecimal()
    is_span = periods.notna() & ~is_whole & is_whole.any()
    is_year = (periods > 366) & (periods[is_whole] <= 12).any()
    return list(body.index[is_span | is_year])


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
    rows: dict[int, _Row],
    strays: dict[int, str],
    index: pd.Index,
    values: list[int],
    *,
    is_spaced: bool,
) -> dict[int, str]:
    found: dict[int, str] = {}
    for number in reversed(index):
        if number in strays:
            continue
        if (row := rows.get(number)) is None:
            return found
        is_prose = row.is_all_words and _PROSE.search(row.label)
        # Spaces cut a sentence such as "Loop time of 0.5 on 1 procs" into cells.
        is_cut = is_spaced and len(row.words) > 2 and {0, *values[:1]} <= row.words.keys()
        is_sentence = is_cut and (0 in values or strays.get(number - 1) == BLANK)
        if not (is_sentence or (is_prose and (len(row.words) == 1 or 0 in values))):
            return found
        found[number] = "a note"
    return {}
