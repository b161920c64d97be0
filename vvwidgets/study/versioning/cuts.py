"""Cuts a sample from a table, and finds how an entry's was cut, to cut the next version alike."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.tables import has_column, is_numeric
from vvwidgets.core.provenance import noted, provenance_of
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import sides_of
from vvwidgets.core.scorecard.conditions import CALENDAR
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.statistics import figure_of
from vvwidgets.core.selection import Selection, label_of

_MOST_LEVELS = 31


def cut(
    log: Log,
    columns: Mapping[Any, Any],
    where: Mapping[Any, Any],
    *,
    labels: Sequence[Any] = (),
    means: bool = False,
) -> pd.DataFrame:
    """Return the rows that `where` keeps, or each run's `means` under each condition.

    `columns` maps each name to the log's name for it. `labels` are conditions to add as text.
    """
    rows, known = places(log, where), provenance_of(log.table)
    table = pd.DataFrame({name: log.column(key) for name, key in columns.items()}).take(rows)
    for key in labels:
        levels = log.levels(key)
        table[key] = np.array([*map(label_of, levels.values)])[levels.codes[rows]]
    if means:
        if log.runs is None:
            raise InputError(f"The {log.name} has no runs.")
        known = replace(known, each=log.noun, left_out=int(table.isna().any(axis=1).sum()))
        by = [key for key in table if not is_numeric(table[key]) and table[key].dtype.kind != "b"]
        runs = pd.Index(log.runs.values, name=str(log.run))[log.runs.codes[rows]]
        table = table.groupby([runs, *by] if by else runs, observed=True).mean()
        table = table.reset_index(by) if by else table
    units = {name: known.units[key] for name, key in columns.items() if key in known.units}
    selection = known.selection & Selection.of(where)
    return noted(table, known, units=units, selection=selection, recipe=None)


def places(log: Log, where: Mapping[Any, Any]) -> Any:
    rows = log.groups((), where)[""].rows if where else slice(None)
    return np.sort(np.arange(len(log.table))[rows])


@dataclass(frozen=True)
class Cut:
    """`columns` and `where` are as in `cut`. `by_label` keeps the rows that the old data name."""

    columns: dict[Any, Any]
    where: dict[Any, Any]
    is_by_run: bool
    drops_missing: bool
    by_label: bool

    def rows(self, log: Log, old: Any) -> pd.DataFrame:
        named = self.columns.items() if isinstance(old, pd.DataFrame) else ()
        labels = [k for k, own in named if not is_numeric(old[k]) and is_numeric(log.column(own))]
        table = cut(log, self.columns, self.where, labels=labels, means=self.is_by_run)
        table = table[list(self.columns)]
        if self.by_label:
            table = table.loc[old.index]
        return table.dropna() if self.drops_missing else table

    def taken(self, log: Log, old: Any) -> Any:
        """Return the new version's data in the form that the old ones had."""
        table, was = self.rows(log, old), provenance_of(old)
        if not isinstance(old, pd.DataFrame | pd.Series):
            values = table.iloc[:, 0].to_numpy()
            return values if isinstance(old, np.ndarray) else values.tolist()
        known = provenance_of(table)
        if old.index.names == [None] and old.index.dtype.kind != "M":
            table = table.reset_index(drop=True)
        elif old.index.nlevels == table.index.nlevels:
            table = table.rename_axis(old.index.names)
        new = table if isinstance(old, pd.DataFrame) else table.iloc[:, 0].rename(old.name)
        return noted(new, known, unit=was.unit, units=was.units, selection=was.selection, rows=None)


def cut_of(
    old: Any, log: Log, filters: list[dict[Any, Any]], aliases: dict[Any, Any]
) -> Cut | None:
    """Return the simplest cut that gives exactly these data. `filters` are likely ones."""
    if isinstance(old, pd.DataFrame):
        named = {key: key if key in log.table else aliases.get(key, key) for key in old}
        wanted, choices = (
            old,
            [named] if all(has_column(log.table, k) for k in named.values()) else [],
        )
    elif isinstance(old, pd.Series | np.ndarray | list | tuple) and np.ndim(old) == 1:
        wanted, name = pd.DataFrame({0: np.asarray(old)}), getattr(old, "name", None)
        numeric = [key for key in log.table if is_numeric(log.table[key])]
        choices = [{key: key} for key in sorted(numeric, key=lambda key: key != name)]
    else:
        return None
    has_labels = isinstance(old, pd.Series | pd.DataFrame) and old.index.names != [None]
    could_be_runs = log.runs is not None and (
        len(wanted) <= len(log.runs.values) or wanted.index.has_duplicates
    )
    ways = list(product({False, could_be_runs}, (False, True), {False, has_labels}))
    for where in _filters(log, old, filters):
        for columns, way in product(choices, ways):
            found = Cut(columns, where, *way)
            with suppress(KeyError, TypeError, ValueError):
                if _is_same(found.rows(log, old), wanted):
                    return found
    return None


def from_row(data: dict[str, Any], old: Scorecard, new: Scorecard) -> dict[str, Any] | None:
    """If the data are those with which a row opens in another panel, return the new row's."""
    if (was := row_behind(data, old)) is None:
        return None
    now = next((_opened(row) for row in workings(new).rows if row.name == was.name), {})
    if not now:
        raise InputError(f"The new version has too few data for {was.name}.")
    return {side: _like(data[side], now[side]) for side in now}


def row_behind(data: dict[str, Any], card: Scorecard) -> Row | None:
    for row in workings(card).rows:
        given = _opened(row)
        if given and all(_is_sample(data.get(side), given[side]) for side in given):
            return row
    return None


def _opened(row: Row) -> dict[str, Any]:
    if not (row.guard and row.is_difference):
        return {}
    sides = zip(("model", "reference"), row.cell.events, sides_of(row.check), strict=True)
    return {side: figure_of(events, own).pseudo for side, events, own in sides if events}


def _is_sample(data: Any, values: Any) -> bool:
    is_column = isinstance(data, pd.Series | np.ndarray | list | tuple) and np.ndim(data) == 1
    return is_column and _is_same(pd.DataFrame({0: values}), pd.DataFrame({0: np.asarray(data)}))


def _like(old: Any, values: Any) -> Any:
    if not isinstance(old, pd.Series):
        return values
    known = provenance_of(old)
    return noted(pd.Series(values, name=old.name), known, unit=known.unit, report="", steps=())


def _filters(log: Log, old: Any, known: list[dict[Any, Any]]) -> Iterator[dict[Any, Any]]:
    """Data that we cut say how. Those that were cut with pandas, or in format 2, need a search."""
    own = set(provenance_of(old).selection.filters) - set(
        provenance_of(log.table).selection.filters
    )
    if own:
        yield {column: list(labels) for column, labels in sorted(own)}
    yield {}
    yield from known
    for key in (*log.table, *CALENDAR):
        if key in CALENDAR or log.table[key].nunique() <= _MOST_LEVELS:
            with suppress(InputError):
                yield from [{key: level} for level in log.levels(key).values]


def _is_same(found: pd.DataFrame, wanted: pd.DataFrame) -> bool:
    return found.shape == wanted.shape and all(
        np.allclose(ours.to_numpy(float), theirs.to_numpy(float), 1e-10, 0, equal_nan=True)
        if is_numeric(ours) and is_numeric(theirs)
        else np.array_equal(ours.astype(str).fillna(""), theirs.astype(str).fillna(""))
        for (_, ours), (_, theirs) in zip(found.items(), wanted.items(), strict=True)
    )
