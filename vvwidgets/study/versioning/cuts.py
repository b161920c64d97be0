"""Works out how an entry's data were cut from a model's table, to cut the next version alike."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.tables import has_column, is_numeric
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.conditions import CALENDAR
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.statistics import figure_of
from vvwidgets.core.selection import label_of

_MOST_LEVELS = 31


@dataclass(frozen=True)
class Cut:
    """`where` is a filter as in a check. `by_label` keeps just the rows that the old data name."""

    columns: list[Any]
    where: dict[Any, Any]
    is_by_run: bool
    drops_missing: bool
    by_label: bool

    def _chosen(self, log: Log) -> tuple[Any, pd.DataFrame]:
        rows = log.groups((), self.where)[""].rows if self.where else slice(None)
        rows = np.sort(np.arange(len(log.table))[rows])
        return rows, pd.DataFrame({key: log.column(key) for key in self.columns}).take(rows)

    def rows(self, log: Log, old: Any) -> pd.DataFrame:
        rows, table = self._chosen(log)
        for key in self.columns if isinstance(old, pd.DataFrame) else ():
            if is_numeric(table[key]) and not is_numeric(old[key]):  # It names conditions.
                table[key] = table[key].map(label_of, na_action="ignore")
        if self.is_by_run:
            if log.runs is None:
                raise InputError("This version has no runs.")
            labels = [key for key in self.columns if not is_numeric(table[key])]
            table = table.groupby([log.runs.codes[rows], *labels], observed=True).mean()
            table = (table.reset_index(labels) if labels else table)[self.columns]
            table.index = pd.Index([log.runs.values[at] for at in table.index])
        if self.by_label:
            table = table.loc[old.index]
        return table.dropna() if self.drops_missing else table

    def taken(self, log: Log, old: Any) -> Any:
        """Return the new version's data in the form that the old ones had."""
        table = self.rows(log, old)
        if not isinstance(old, pd.DataFrame | pd.Series):
            values = table.iloc[:, 0].to_numpy()
            return values if isinstance(old, np.ndarray) else values.tolist()
        if old.index.names == [None] and old.index.dtype.kind != "M":
            table = table.reset_index(drop=True)
        elif old.index.nlevels == table.index.nlevels:
            table = table.rename_axis(old.index.names)
        new = table if isinstance(old, pd.DataFrame) else table.iloc[:, 0].rename(old.name)
        new.attrs = {key: old.attrs[key] for key in ("unit", "units") if key in old.attrs}
        if self.is_by_run:
            new.attrs |= attrs_of_means(self._chosen(log)[1], log)
        if cautions := log.table.attrs.get("cautions"):
            new.attrs["cautions"] = cautions
        return new


def attrs_of_means(rows: pd.DataFrame, log: Log) -> dict[str, Any]:
    """Return what the runs' means no longer show: what each stands for, and any missing values."""
    n = int(rows.isna().any(axis=1).sum())
    return {"each": log.noun} | ({"left_out": n} if n else {})


def cut_of(old: Any, log: Log, filters: list[dict[Any, Any]]) -> Cut | None:
    """Return the simplest cut that gives exactly these data. `filters` are tried first."""
    if isinstance(old, pd.DataFrame):
        wanted, choices = old, [list(old)] * all(has_column(log.table, key) for key in old)
    elif isinstance(old, pd.Series | np.ndarray | list | tuple) and np.ndim(old) == 1:
        wanted, name = pd.DataFrame({0: np.asarray(old)}), getattr(old, "name", None)
        numeric = [key for key in log.table if is_numeric(log.table[key])]
        choices = [[key] for key in sorted(numeric, key=lambda key: key != name)]
    else:
        return None
    has_labels = isinstance(old, pd.Series | pd.DataFrame) and old.index.names != [None]
    could_be_runs = log.runs is not None and (
        len(wanted) <= len(log.runs.values) or wanted.index.has_duplicates
    )
    ways = list(product({False, could_be_runs}, (False, True), {False, has_labels}))
    for where, columns, way in product(_filters(log, filters), choices, ways):
        cut = Cut(columns, where, *way)
        with suppress(KeyError, TypeError, ValueError):
            if _is_same(cut.rows(log, old), wanted):
                return cut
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
    sides = zip(("model", "reference"), row.cell.events, strict=True)
    return {side: figure_of(events, row.check).pseudo for side, events in sides if events}


def _is_sample(data: Any, values: Any) -> bool:
    is_column = isinstance(data, pd.Series | np.ndarray | list | tuple) and np.ndim(data) == 1
    return is_column and _is_same(pd.DataFrame({0: values}), pd.DataFrame({0: np.asarray(data)}))


def _like(old: Any, values: Any) -> Any:
    if not isinstance(old, pd.Series):
        return values
    new = pd.Series(values, name=old.name)
    new.attrs = {key: old.attrs[key] for key in ("unit", "cautions", "each") if key in old.attrs}
    return new


def _filters(log: Log, known: list[dict[Any, Any]]) -> Iterator[dict[Any, Any]]:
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
