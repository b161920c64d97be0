"""Guesses, from their names and values, of what columns are for."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.keys import comparable
from vvwidgets.core.observations.tables import is_counter, is_numeric
from vvwidgets.core.provenance import provenance_of

ROWS_LOOKED_AT = 20_000  # Enough to guess what a column is for.
MOST_LEVELS = 100
RUN_NAMES = ("replication", "run", "rep", "run_number", "run_id", "replicate", "seed")
SPAN = re.compile(
    "wait|delay|stay|duration|latency|sojourn|turnaround|dwell|elapsed"
    "|(lead|cycle|flow|travel|response).?time|in.?system",
    re.IGNORECASE,
)
_DURATION = "duration"
_MOST_CODES = 12
_ROW_NAMES = ("session", "customer", "patient", "entity", "request", "job", "order", "ticket")
_ID_NAME = re.compile(r"(\b|_|(?<=[a-z])(?=[A-Z]))(?i:id|uuid)$")
_CODE_NAME = re.compile(
    r"(\b|_|(?<=[a-z])(?=[A-Z]))(?i:id|(?<=.)no|code|type|kind|class|category|group|priority|zone)$"
)


def _plain_name(key: Hashable) -> str:
    return str(key).casefold().replace(" ", "_")


def is_whole(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf" and bool((column.dropna() % 1 == 0).all())


def is_id(table: pd.DataFrame, key: Hashable) -> bool:
    """Tell whether a column is named as one that says which thing a row is about."""
    if _plain_name(key) not in _ROW_NAMES:
        return bool(_ID_NAME.search(str(key)))
    column = table[key].head(ROWS_LOOKED_AT)
    return is_counter(column) or (column.is_unique and column.dtype.kind != "f")


def is_label(table: pd.DataFrame, key: Hashable) -> bool:
    """Tell whether a column of numbers names runs, rows or kinds, or chose the rows."""
    name, column = _plain_name(key), table[key].head(ROWS_LOOKED_AT)
    return (
        name in RUN_NAMES
        or is_id(table, key)
        or (bool(_CODE_NAME.search(str(key))) and is_whole(column))
        or (name in _ROW_NAMES and column.is_unique)
        or is_counter(column)
        or str(key) in provenance_of(table).selection.columns
    )


def _may_be_code(table: pd.DataFrame, key: Any) -> bool:
    column = table[key].head(ROWS_LOOKED_AT)
    return is_whole(column) and column.nunique() <= min(_MOST_CODES, column.count() / 2)


def ranked_measures(table: pd.DataFrame) -> list[Any]:
    """Return the numeric columns but for IDs: those with a unit first, and numberings last."""
    units = provenance_of(table).units
    numeric = (key for key in table if is_numeric(table[key]) and not is_id(table, key))
    return sorted(numeric, key=lambda key: (is_label(table, key), key not in units))


def likely_measures(tables: Sequence[pd.DataFrame], keys: Iterable[Any]) -> list[Any]:
    """Leave out what is named as a code. A few whole numbers may be a count, so they go last."""

    def in_all(test: Any, key: Any) -> bool:
        return all(key in table and test(table, key) for table in tables)

    found = list(keys)
    found = [key for key in found if not in_all(is_label, key)] or found
    return sorted(found, key=lambda key: in_all(_may_be_code, key))


def likely_match(measures: Sequence[list[Any]]) -> tuple[Any, Any] | None:
    """Return the loader's time between two stamps, and the other side's one column like it."""
    for side, (own, other) in enumerate((measures, measures[::-1])):
        found = [key for key in other if key not in own and SPAN.search(str(key))]
        if _DURATION in own and _DURATION not in other and len(found) == 1:
            return (found[0], _DURATION) if side else (_DURATION, found[0])
    return None


def likely_conditions(table: pd.DataFrame) -> list[Any]:
    head = table.head(ROWS_LOOKED_AT)
    return [key for key, one in head.items() if one.nunique() <= min(MOST_LEVELS, len(head) / 2)]


def likely_run(table: pd.DataFrame) -> Hashable:
    """Return a column that seems to number runs of several rows each, if there is one."""
    named = (key for key in table if _plain_name(key) in RUN_NAMES)
    return next((key for key in named if 1 < table[key].nunique() < len(table)), None)


def seem_runs(days: pd.Series) -> bool:
    return bool(1 < days.nunique() <= len(days) / 2)


def has_key(table: pd.DataFrame) -> bool:
    """Tell whether the index says what a row is, and not merely where it stands."""
    return bool(table.index.names != [None] or table.index.dtype.kind == "M")


def are_keyed(tables: Iterable[pd.DataFrame]) -> bool:
    return all(has_key(table) and table.index.is_unique for table in tables)


def seem_paired(tables: Sequence[pd.DataFrame]) -> bool:
    """Tell whether most rows have a partner with the same date or key."""
    return are_keyed(tables) and _mostly_match(tables[0].index, tables[1].index)


def _mostly_match(model: pd.Index, reference: pd.Index) -> bool:
    try:
        ours, theirs, _ = comparable(model, reference)
    except InputError:
        return False
    return bool(ours.isin(theirs).sum() > min(len(ours), len(theirs)) / 2)


def likely_ids(tables: Sequence[pd.DataFrame], *, alike: bool) -> list[tuple[Any, Any]]:
    """Return the pairs of columns that name mostly the same things, each thing once.

    With `alike`, their names must match, as "request id" and "RequestID" do.
    """

    def names_rows(table: pd.DataFrame, key: Hashable) -> bool:
        column = table[key]
        may = is_id(table, key) or (alike and column.head(ROWS_LOOKED_AT).map(type).eq(str).all())
        return bool(may and column.notna().all() and column.is_unique)

    def stem(key: Hashable) -> str:
        return re.sub(r"[\W_]", "", _ID_NAME.sub("", str(key))).casefold()

    model, reference = (table.loc[:, ~table.columns.duplicated()] for table in tables)
    return [
        (ours, theirs)
        for ours in model
        for theirs in reference
        if (stem(ours) == stem(theirs) or not alike)
        and names_rows(model, ours)
        and names_rows(reference, theirs)
        and _mostly_match(pd.Index(model[ours]), pd.Index(reference[theirs]))
    ]
