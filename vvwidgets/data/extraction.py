"""From a table to one sample: a column, a filter, a key, a grouping, and pairing."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice
from vvwidgets.core.notes import OMIT_MISSING, Note, coded, option, sentences
from vvwidgets.core.observations.periods import PERIODS, period_labels
from vvwidgets.core.observations.screening import SUSPECT, doubts_about
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.core.observations.values import NanPolicy, complete_pairs
from vvwidgets.core.provenance import Provenance, noted, provenance_of
from vvwidgets.core.selection import Selection
from vvwidgets.data.cells import shapes, times
from vvwidgets.data.file_table import Table
from vvwidgets.data.suspects import cautions_about

_INSTANT = pd.Timedelta(microseconds=1)
_MOST_SCREENED = 50
"""Columns that nobody has asked for yet. Whatever uses one screens it again."""


@dataclass
class Account:
    """What was done to the rows, and what their reader should be warned of."""

    steps: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def warn(self, *steps: str) -> None:
        self.steps += steps
        self.cautions += steps

    @property
    def notes(self) -> list[str]:
        return self.cautions + [step for step in self.steps if step not in self.cautions]


def take_table(
    table: Table,
    columns: Sequence[str | int] | None,
    where: Mapping[str, Any] | None,
    key: str | Sequence[str] | None,
    group: str | None,
    nan_policy: NanPolicy,
) -> tuple[pd.DataFrame, Account]:
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    keys = _found(table, key)
    table = typed_for(table, where, [*keys, group])
    frame, account = filtered(
        table, table.frame(None if columns is None else _found(table, columns)), where
    )
    used = list(dict.fromkeys([*frame.columns, *keys]))
    screened = used[:_MOST_SCREENED] if columns is None and group is None else used
    flagged = table.flagged(frame.index)
    flagged += cautions_about(table, screened, frame.index, group is not None)
    removed = _filtered_days(table, frame.index) if where else {}
    frame = _indexed(table, frame, keys, group)
    frame = frame.drop(columns=[name for name in frame.index.names if name in frame.columns])
    if group is not None:
        frame = frame.select_dtypes(["number", "bool"])
        gaps = frame.isna()
        closes = _closes_periods(table, frame)
        frame, step = group_means(frame, group, closes)
        account.steps.append(step)
        if nan_policy == "raise":
            frame = frame.mask(group_means(gaps, group, closes)[0] > 0)
        elif n := int(gaps.to_numpy().sum()):
            account.warn(f"Left out {text.count(n, 'missing value')}.")
    units = {name: unit for name in frame if (unit := table.columns[name].unit)}
    selection = _selection(table, where, group)
    noted(frame, units=units, rows=len(frame), filtered_days=removed, selection=selection)
    return frame, _note_account(table, frame, used, account, flagged)


def take_sample(
    table: Table,
    column: str | int | None,
    where: Mapping[str, Any] | None,
    key: str | Sequence[str] | None,
    group: str | None,
    nan_policy: NanPolicy,
    *,
    must_be_complete: bool = False,
) -> tuple[pd.Series, Account]:
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    keys = _found(table, key)
    table = typed_for(table, where, [*keys, group])
    name = (
        _only_numeric(table, [*keys, group, *(where or {})])
        if column is None
        else table.find(column)
    )
    values, account = filtered(table, _numbers(table, name), where)
    counts = table.columns[name].counts(values.index)
    if not counts.any():
        raise InputError(f'{table.name} has no column "{name}" in the blocks that were chosen.')
    flagged = table.flagged(values.index)
    flagged += cautions_about(table, [name, *keys], values.index, group is not None)
    missing = values.isna() & counts
    if missing.any() and nan_policy == "raise" and (must_be_complete or group is not None):
        cause = (
            f"no value ({text.count(missing.sum(), 'row')} in all). "
            + OMIT_MISSING
            + " to leave missing values out"
        )
        raise InputError(table.fault(name, missing.idxmax(), cause))
    if n := int((~counts).sum()):
        account.warn(f"Left out {text.count(n, 'row')} with no cell of their own in {name}.")
    if missing.any() and nan_policy == "omit":
        account.warn(f"Left out {text.count(missing.sum(), 'missing value')} of {name}.")
        counts &= values.notna()
    if counts.all():
        values = _indexed(table, values, keys, group)
    elif keys or group is not None:
        values = _indexed(table, values[counts], keys, group)
    else:  # Rows keep their numbers when others are left out, so that two columns stay paired.
        values = _indexed(table, values, keys, group)[counts.to_numpy()]
    used = list(dict.fromkeys([name, *filter(None, values.index.names)]))
    closes = _closes_periods(table, values)
    if group is not None:
        values, step = group_means(values, group, closes)
        account.steps.append(step)
    sample = noted(
        values.rename(name),
        unit=table.columns[name].unit,
        rows=len(missing) - n,
        closes_periods=closes and group is None,
        selection=_selection(table, where, group),
    )
    return sample, _note_account(table, sample, used, account, flagged)


def _closes_periods(table: Table, data: Any) -> bool:
    return any(table.columns[name].closes_periods for name in data.index.names if name)


def _selection(table: Table, where: Mapping[str, Any] | None, group: str | None) -> Selection:
    where = {table.find(name): wanted for name, wanted in (where or {}).items()}
    return Selection.of(where, () if group is None else [group])


def _found(table: Table, keys: str | Sequence[str | int] | None) -> list[str]:
    return [table.find(key) for key in ([keys] if isinstance(keys, str | int) else keys or [])]


def _note_account(
    table: Table, data: Any, used: list[str], account: Account, flagged: list[str]
) -> Account:
    """Note the account in the data, and return it with the file's own cautions."""
    steps, cautions = flagged + account.steps, table.doubts(used) + flagged + account.cautions
    noted(
        data,
        report="\n".join(table.report(used) + steps),
        steps=(*table.report(used, with_layout=False), *steps),
        cautions=tuple(caution for caution in cautions if _must_travel(caution, data)),
    )
    return Account(steps, list(dict.fromkeys(table.cautions(used) + cautions)))


def _must_travel(caution: str, data: Any) -> bool:
    """A test screens what it can see for itself, by when the user may have mended it."""
    if (note := coded(caution, SUSPECT)) is None or coded(caution, "hidden"):
        return True
    return isinstance(data, pd.Series) and note.values["kind"] == "total"


def _filtered_days(table: Table, kept: pd.Index) -> dict[str, str]:
    """Number the days that a filter removed, if it chose whole days and not rows within them.

    They are kept as text, since pandas copies `attrs` at every step.
    """
    found = {}
    for name, column in table.columns.items():
        if column.values.dtype.kind == "M":
            stamps = column.values.dropna()
            days = period_labels(pd.DatetimeIndex(stamps), "day").asi8
            is_kept = stamps.index.isin(kept)
            removed = set(days[~is_kept].tolist())
            if removed and removed.isdisjoint(days[is_kept].tolist()):
                found[name] = " ".join(map(str, sorted(removed)))
    return found


def typed_for(table: Table, where: Mapping[str, Any] | None, labels: Sequence[Any] = ()) -> Table:
    """Return a copy whose columns of text are typed by the rows that the conditions keep.

    `labels` stay as they are, since they must match another table's. So do the columns of the
    conditions. A condition on a column that is still to be worked out is passed over.
    """
    known = {name: wanted for name, wanted in (where or {}).items() if table.has(name)}
    fixed = {table.find(name) for name in (*known, *labels) if table.has(name)}
    texts = [n for n, c in table.columns.items() if c.values.dtype.kind == "O" and n not in fixed]
    if not (known and texts):
        return table
    kept, _ = filtered(table, table.rows.to_series(), known)
    table = table.copy()
    for name in texts if len(kept) < len(table.rows) else ():
        table.retype(name, kept.index)
    return table


def filtered(table: Table, data: Any, where: Mapping[str, Any] | None) -> tuple[Any, Account]:
    account = Account()
    for name, wanted in (where or {}).items():
        column = table.find(name)
        if n := int(table.columns[column].filled()[data.index].isna().sum()):
            account.warn(f"Left out {text.count(n, 'row')} with no {name}.")
        listed = wanted if isinstance(wanted, list | tuple) else [wanted]
        is_kept = _matches(table, column, listed)[data.index]
        account.warn(*_near_misses(table.columns[column].values, is_kept, name))
        data = data[is_kept]
        account.steps.append(f"Kept {text.count(len(data), 'row')} where {name} is {wanted}.")
    if not len(data):
        raise InputError(f"{table.name} has no row that meets all the conditions.")
    return data, account


def _near_misses(values: pd.Series, is_kept: pd.Series, name: str) -> list[str]:
    """Tell of rows that a filter left out for their case, a closing point or a letter's form."""
    if values.dtype.kind != "O":
        return []

    def folded(cell: object) -> str:
        return unicodedata.normalize("NFKC", str(cell)).casefold().strip(" .")

    values = values[is_kept.index]
    kept = set(map(folded, values[is_kept].unique()))
    return [
        f'Left out {text.count(n, "row")} where {name} is spelled "{cell}". To keep such rows, '
        "list that spelling too, or mend the file."
        for cell, n in values[~is_kept].value_counts().items()
        if folded(cell) in kept
    ]


def _indexed(table: Table, data: Any, keys: list[str], group: str | None) -> Any:
    """Replace the file's row numbers with the keys, with what is grouped by, or with positions."""
    names = keys if group is None else [_group_column(table, group, keys)]
    levels = [pd.Index(row_labels(table, name, data.index), name=name) for name in names]
    if len(levels) > 1:
        return data.set_axis(pd.MultiIndex.from_arrays(levels))
    return data.set_axis(levels[0] if levels else pd.RangeIndex(len(data)))


def _only_numeric(table: Table, others: list[Any]) -> str:
    taken = {table.find(name) for name in others if name is not None and is_column(table, name)}
    # A column that says NA throughout may be the one that was meant.
    unfilled = [name for name in table.columns if table.says_only_missing(name)]
    names = [name for name in table.numeric + unfilled if name not in taken] or list(table.columns)
    if len(names) != 1:
        raise InputError(f"Say which column of {table.name} to use. {near_matches('', names)}")
    return names[0]


def _numbers(table: Table, name: str) -> pd.Series:
    table.values(name)
    values = table.columns[name].filled()
    if values.dtype.kind in "fiub":
        values = values.astype(float)
        if np.isinf(values).any():
            raise InputError(table.fault(name, np.isinf(values).idxmax(), "the value is infinite"))
        return values
    row = next(
        (row for row, cell in values.items() if shapes.kind(cell) in ("text", "garbled", "date")),
        values.index[0],
    )
    fault = table.fault(name, row, f'"{str(values[row])[:60]}" is not a number')
    raise InputError(sentences(fault, *table.doubts([name])))


def row_labels(table: Table, name: str, rows: pd.Index) -> pd.Series:
    labels = table.columns[name].filled()
    problem = table.columns[name].problem
    # Labels such as 1, 2, 3a need not be numbers, but doubtful dates would pair the wrong rows.
    if problem and name in date_columns(table):
        table.values(name)
    labels = labels[rows]
    if labels.hasnans:
        raise InputError(table.fault(name, labels.isna().idxmax(), "the row's label is missing"))
    if labels.dtype.kind == "f" and (labels % 1 > 0).any():
        # A clock that adds 0.1 three times must pair with one that says 0.3.
        return labels.round(12 - int(np.log10(labels[np.isfinite(labels)].abs().max())))
    return labels.str.strip() if labels.dtype.kind == "O" else labels


def _within(dates: pd.Series, wanted: Any) -> pd.Series:
    """Match as finely as the date is written: "2020-01" is a month, and "2020-01-05" a day."""
    is_midnight = isinstance(wanted, datetime.datetime) and wanted.time() == datetime.time()
    written = str(wanted.date() if is_midnight else wanted).strip()
    try:
        period = pd.Period(written) if re.match(r"\d{4}(-|$|\d{4}$)", written) else None
    except ValueError:
        period = None
    if period is None:
        return pd.Series(False, dates.index)
    return dates.dt.tz_localize(None).between(period.start_time, period.end_time)


def _matches(table: Table, name: str, listed: Sequence[Any]) -> pd.Series:
    """Tell which rows have one of the values, which may be given as text, as on a command line."""
    column = table.columns[name]
    if column.problem and coded(column.problem[1], "ambiguous"):
        table.values(name)
    values = column.filled()
    compared = values if values.dtype.kind in "fiuM" else values.astype(str).str.strip()
    as_written = cache(lambda: table.written(name).astype(str).str.strip().str.casefold())
    keep = pd.Series(False, values.index)
    for wanted in listed:
        # Midnight is in the day that it ends, but a time of day is matched as it is.
        is_day = column.closes_periods and compared.dtype.kind == "M" and ":" not in str(wanted)
        found = _equal(compared - _INSTANT if is_day else compared, wanted)
        if not found.any():
            found = as_written() == str(wanted).strip().casefold()
        if not found.any():
            hint = near_matches(wanted, values.dropna().astype(str).unique()[:1000])
            hint += table.elsewhere(wanted)
            raise InputError(f"{table.name} has no rows where {name} is {wanted!r}. " + hint)
        keep |= found
    return keep


def _equal(values: pd.Series, wanted: Any) -> pd.Series:
    if values.dtype.kind in "fiu":
        return values == pd.to_numeric(pd.Series([wanted], dtype=object), errors="coerce").iloc[0]
    if values.dtype.kind == "M":
        return _within(values, wanted)
    # An accent may be stored with its letter, or after it.
    written = str(wanted).strip()
    return values.isin(
        {written, unicodedata.normalize("NFC", written), unicodedata.normalize("NFD", written)}
    )


def is_column(table: Table, name: str) -> bool:
    """Tell a column from a period. A name that is neither is an error."""
    return table.has(name) if name in PERIODS else bool(table.find(name))


def date_columns(table: Table) -> list[str]:
    return [
        name
        for name, column in table.columns.items()
        if column.values.dtype.kind == "M"
        or column.is_meant_as_dates
        or (
            column.problem
            and shapes.kind(column.values[column.values.first_valid_index()]) == "date"
        )
    ]


def _group_column(table: Table, group: str, keys: list[str]) -> str:
    if is_column(table, group):
        return table.find(group)
    dates = [name for name in keys if name in date_columns(table)] or date_columns(table)
    for name, column in table.columns.items():
        if not dates and times.lack_year(column.values.dropna().iloc[:50].tolist()):
            row = column.values.first_valid_index()
            cause = f'"{column.values[row]}" has no year. Set ' + option("year")
            raise InputError(table.fault(name, row, cause))
    if len(dates) != 1:
        raise InputError(
            f"To group {table.name} by {group}, it needs one column of dates, and it has "
            f"{len(dates)}. "
            + (
                "Name one as the key."
                if dates
                else "If its times are numbers, set " + option("timestamps") + "."
            )
        )
    return dates[0]


def group_means(values: Any, group: str, closes_periods: bool = False) -> tuple[Any, str]:
    """Average by a level of the index or a period of its dates, and give the groups' sizes."""
    levels = [values.index.get_level_values(at) for at in range(values.index.nlevels)]
    labels = next(
        (level for level in levels if str(level.name).casefold() == str(group).casefold()), None
    )
    if labels is None and group not in PERIODS and len(levels) == 1 and levels[0].name:
        labels = levels[0]  # The column under another of its names.
    if labels is None:
        dates = next((level for level in levels if isinstance(level, pd.DatetimeIndex)), levels[0])
        if closes_periods and isinstance(dates, pd.DatetimeIndex):
            dates = dates - _INSTANT
        labels = period_labels(dates, group, name="group").to_timestamp().rename(group)
    groups = values.groupby(labels, sort=labels.dtype.kind != "O")
    least, most = groups.size().min(), groups.size().max()
    sizes = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    return (
        groups.mean(),
        f"Took {text.count(groups.ngroups, 'mean')}, one for each {group}, of {sizes} rows.",
    )


def take_pairs(
    model: pd.Series, reference: pd.Series, group: str | None, nan_policy: NanPolicy
) -> tuple[pd.Series, pd.Series, Account]:
    if not (isinstance(model, pd.Series) and isinstance(reference, pd.Series)):
        raise InputError("model and reference must be Series, as read_sample gives.")
    left, right, left_out = complete_pairs(model, reference, nan_policy)
    right = right.set_axis(left.index)
    account = Account([f"Joined {text.count(len(left), 'pair')}."])
    account.warn(*(part.message for part in left_out))
    sources = provenance_of(model), provenance_of(reference)
    doubts = [tuple(c for c in source.cautions if coded(c, SUSPECT)) for source in sources]
    if group is not None and len(left):
        sides = ("model", left, model), ("reference", right, reference)
        doubts = [
            tuple(d + Note(" The means include it.", "hidden") for d in doubts_about(*side))
            for side in sides
        ]
        require_choice("group", group, [*PERIODS, *filter(None, left.index.names)])
        closes = any(source.closes_periods for source in sources)
        (left, step), (right, _) = (group_means(side, group, closes) for side in (left, right))
        account.steps.append(step)
    for side, source, own in zip((left, right), sources, doubts, strict=True):
        known = Provenance(
            report="\n".join(account.steps),
            steps=(*source.steps, *account.steps),
            cautions=own,
            selection=source.selection & Selection.of(None, filter(None, [group])),
        )
        noted(side, known)
    return left, right, account
