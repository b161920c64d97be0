"""Gives each column of raw cells its type."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.notes import option
from vvwidgets.core.observations.screening import has_value
from vvwidgets.data.cells import shapes, times
from vvwidgets.data.cells.numbers import Numbers
from vvwidgets.data.cells.shapes import CellError
from vvwidgets.data.options import Options

ABSENT = -1
_SAMPLED = 500
_DATE_NAME = re.compile(r"(?i)(?<![a-z])(date|datum|day|yyyymmdd)(?![a-z])")


@dataclass
class Column:
    """`problem` is the row and the cause of a doubt that left the column as text.

    With `closes_periods`, each time ends its step, so that midnight belongs to the day before.
    `origins` gives the top row for each row of a merged cell, and `ABSENT` for the rows of a block
    that lacks the column. `made_from` has the columns that a formula took.
    """

    values: pd.Series
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    problem: tuple[int, str] | None = None
    closes_periods: bool = False
    is_meant_as_dates: bool = False
    origins: pd.Series | None = None
    made_from: dict[str, pd.Series] = field(default_factory=dict)

    def filled(self) -> pd.Series:
        """Return the values, with that of a merged cell in each of its rows."""
        if self.origins is None:
            return self.values
        tops = self.origins[self.origins.isin(self.values.index)]
        rows = tops.reindex(self.values.index).fillna(self.values.index.to_series()).astype(int)
        return self.values[rows].set_axis(self.values.index)

    def counts(self, rows: pd.Index) -> pd.Series:
        """Tell which of these rows have a cell of their own. A merged cell counts once."""
        if self.origins is None:
            return pd.Series(True, rows)
        origins = self.origins.reindex(rows)
        return origins.isna() | ((origins != ABSENT) & ~origins.duplicated())


def convert_all(raw: list[pd.Series], options: Options, separator: str) -> list[Column]:
    """Convert columns together, since one column's decimal mark can settle another's."""
    written = [
        None if _is_settled(column, options) else _Written(column, options) for column in raw
    ]
    marks = {
        column.numbers.marks[0] for column in written if column and len(column.numbers.marks) == 1
    }
    if separator and any(c.dtype.kind == "f" and (c.iloc[:_SAMPLED] % 1 > 0).any() for c in raw):
        marks.add(".")
    columns = [
        Column(_plain(column)) if pending is None else pending.convert(marks, separator)
        for column, pending in zip(raw, written, strict=True)
    ]
    return [_without(column, options.missing) for column in columns]


def without_own_codes(name: str, column: Column, missing: Collection[str]) -> Column:
    """Blank the values that spellings such as "flow=-1" give for this column alone."""
    parts = (spelling.rpartition("=") for spelling in missing)
    return _without(column, [value for own, _, value in parts if own == name.casefold()])


def _without(column: Column, codes: Collection[str]) -> Column:
    if not codes or column.values.dtype.kind not in "fiuM":
        return column
    return replace(column, values=column.values.mask(has_value(column.values, codes)))


def with_compact_dates(name: str, column: Column) -> Column:
    """Read whole numbers such as 20200131 as dates, if the name says so and all of them are."""
    values = column.values
    if values.dtype.kind not in "if" or not _DATE_NAME.search(name):
        return column
    present = values.dropna()
    if present.empty or not (present.between(1e7, 3e7) & (present % 1 == 0)).all():
        return column
    dates = pd.to_datetime(present.astype("int64").astype(str), format="%Y%m%d", errors="coerce")
    return (
        column if dates.hasnans else Column(dates.reindex(values.index), notes=[times.PLAIN_DATES])
    )


def with_distinct_ids(column: Column, raw: pd.Series) -> Column:
    """Keep ids such as 0.1 and 0.10 as text, since as numbers they would be the same."""
    if raw.dtype.kind != "O" or column.values.dtype.kind not in "if":
        return column
    written = raw[column.values.index].where(column.values.notna()).map(shapes.label)
    written = written.mask(written == "")
    return Column(written) if written.nunique() > column.values.nunique() else column


def _is_settled(column: pd.Series, options: Options) -> bool:
    """Tell whether a column is typed already, or is so plainly text that it needs no more work."""
    if column.dtype.kind != "O":
        return True
    sample = column.iloc[:: len(column) // _SAMPLED + 1].tolist()
    kinds = Counter(shapes.kind(cell, options.missing) for cell in sample)
    is_tidy = all(cell == cell.strip() for cell in sample if isinstance(cell, str))
    return (
        len(column) > _SAMPLED
        and kinds["text"] > 0.9 * len(sample)
        and is_tidy
        and not _are_flags(sample)
        and not (options.year and times.lack_year([c for c in sample if isinstance(c, str)]))
    )


def _plain(column: pd.Series) -> pd.Series:
    return column.infer_objects() if column.dtype == object else column


def _are_flags(values: list[Any]) -> bool:
    return all(str(cell).strip().casefold() in ("true", "false") for cell in values)


def _are_long_identifiers(found: list[Any]) -> bool:
    """Tell whether whole numbers that differ would be the same as floats."""
    if not all(isinstance(cell, str) and cell.isascii() and cell.isdecimal() for cell in found):
        return False
    return len({float(cell) for cell in found}) < len({cell.lstrip("0") for cell in found})


class _Written:
    """A column of text or of mixed cells. Each distinct cell is read once."""

    def __init__(self, raw: pd.Series, options: Options) -> None:
        self._raw, self._options = raw, options
        self._codes, distinct = pd.factorize(raw)
        self._distinct: list[object] = list(distinct)
        self._kinds = [shapes.kind(cell, options.missing) for cell in self._distinct]
        self.numbers = Numbers([cell for cell, kind in self._present() if kind == "number"])

    def _present(self) -> list[tuple[object, shapes.Kind]]:
        pairs = zip(self._distinct, self._kinds, strict=True)
        return [(cell, kind) for cell, kind in pairs if kind not in shapes.BLANKS]

    def convert(self, marks: Collection[str], separator: str) -> Column:
        present = self._present()
        counts = Counter(kind for _, kind in present)
        found = [cell for cell, _ in present]
        if found and _are_flags(found):
            flags = [float(str(cell).strip().casefold() == "true") for cell in found]
            column = self._spread(flags)
            return Column(column if column.hasnans else column.astype(bool))
        lacks_year = bool(self._options.year) and times.lack_year(found)
        if not lacks_year and sum(counts[kind] for kind in shapes.VALUES) < len(present) / 2:
            return Column(self._text())
        try:
            return (
                self._dates(found) if lacks_year else self._typed(present, counts, marks, separator)
            )
        except CellError as error:
            row = self._raw.index[(self._codes == self._distinct.index(error.cell)).argmax()]
            cause = f'"{str(error.cell).strip()[:60]}" ' + str(error)
            return Column(self._text(), problem=(row, cause), is_meant_as_dates=lacks_year)

    def _typed(
        self,
        present: list[tuple[object, shapes.Kind]],
        counts: Counter[shapes.Kind],
        marks: Collection[str],
        separator: str,
    ) -> Column:
        found = [cell for cell, _ in present]
        usual = max(("number", "duration", "date"), key=lambda kind: counts[kind])  # type: ignore[index]
        # "5 min" alone is a number with a unit, but beside "30 s" it is a duration.
        spelled = bool(found) and all(
            shapes.SPELLED_DURATION.fullmatch(str(c).strip()) for c in found
        )
        is_mixed = spelled and len({str(cell).strip("0123456789. ") for cell in found}) > 1
        if (
            usual == "duration"
            or is_mixed
            or (counts["duration"] and times.drop_leading_fields(found))
        ):
            values = times.read_durations(found, self._options)
            return Column(self._spread(values), "seconds", ["durations, read in seconds"])
        for cell, kind in present:
            if kind != usual:
                hint = ". If it means no data, set " + option("missing")
                raise CellError(
                    cell, shapes.IS_NOT + f" a {usual}" + (hint if str(cell).isalpha() else "")
                )
        if usual == "date":
            return self._dates(found)
        if _are_long_identifiers(found):
            return Column(self._text())
        values, unit, notes = self.numbers.read(self._options, marks, separator)
        column = self._spread(values)
        is_whole = not any("." in str(cell) for cell in found if isinstance(cell, str))
        if is_whole and ((column % 1 == 0) & (column.abs() < 2**53)).all():
            column = column.astype("int64")
        return Column(column, unit, notes)

    def _dates(self, found: list[object]) -> Column:
        dates, notes = times.read_dates(found, self._options)
        closes = times.close_periods(found)
        notes += ["has 24:00, so a group’s mean takes each time as the end of its step"] * closes
        values = self._spread(dates)
        if times.lack_year(found) and (is_back := values.dropna().diff() < pd.Timedelta(0)).any():
            notes.append(
                f'goes back in time at "{self._raw[is_back.idxmax()].strip()}", so design days or '
                "several years may be mixed in one"
            )
        return Column(values, notes=notes, closes_periods=closes)

    def _spread(self, values: Any) -> pd.Series:
        """Put the values of the distinct cells that are present back on all the rows."""
        places = [place for place, kind in enumerate(self._kinds) if kind not in shapes.BLANKS]
        distinct = pd.Series(values, places, dtype=None if places else float)
        return distinct.reindex(self._codes).set_axis(self._raw.index)

    def _text(self) -> pd.Series:
        names = [
            (
                unicodedata.normalize("NFC", cell.strip())
                if isinstance(cell, str)
                else shapes.label(cell)
            )
            or None
            for cell in self._distinct
        ]
        return pd.Series(np.array([*names, None], dtype=object)[self._codes], self._raw.index)
