"""Cuts the chosen measure and condition out of the tables, as rows or as the means of runs."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.observations.tables import is_numeric
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.measuring import SIDES, for_each_side
from vvwidgets.core.selection import label_of
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.panels.workbench.intake import likely_measures
from vvwidgets.panels.workbench.state import Focus
from vvwidgets.study.versioning.cuts import attrs_of_means


def measures_in(columns: Columns) -> list[Any]:
    """Return the numeric columns that both sides have, but for numberings and codes."""
    shared = [key for key in columns.measures[0] if key in columns.measures[1]]
    return likely_measures([log.table for log in columns.logs], shared)


class Samples:
    """Columns take the model's names. `notes` say what was done, for the page to show."""

    def __init__(self, tables: list[pd.DataFrame], asked: dict[str, Any], focus: Focus) -> None:
        runs, times = (for_each_side(name, asked[name]) for name in ("run", "time"))
        self.logs = [Log(*side) for side in zip(SIDES, tables, runs, times, strict=False)]
        self.columns = Columns([tables[0], tables[-1]], times)
        self.focus, self.paired, self.nan_policy = focus, asked["paired"], asked["nan_policy"]
        self.measure = focus.measure[0]
        self.measures = list(dict.fromkeys([self.measure, *measures_in(self.columns)]))
        self.notes: list[str] = []

    @cached_property
    def labels(self) -> list[Any]:
        """The columns of conditions that both sides have."""
        found = (key for key in self.columns.conditions if key not in self.measures)
        return [
            key for key in found if all(key in log.table and key != log.run for log in self.logs)
        ]

    @property
    def has_runs(self) -> bool:
        return any(log.runs for log in self.logs)

    def _places(self, log: Log, but: Any = None) -> Any:
        where = {key: value for key, value in self.focus.where if key != but}
        rows = log.groups((), where)[""].rows if where else slice(None)
        return np.sort(np.arange(len(log.table))[rows])

    def _side(self, at: int, keys: list[Any], places: Any) -> pd.DataFrame:
        log = self.logs[at]
        own = {key: self.focus.measure[at] if key == self.measure else key for key in keys}
        table = pd.DataFrame({key: log.column(name) for key, name in own.items()}).iloc[places]
        attrs, units = log.table.attrs, log.table.attrs.get("units", {})
        table.attrs = attrs | {
            "units": {key: units[name] for key, name in own.items() if name in units},
            "filters": [*attrs.get("filters", ()), *self.focus.filters],
        }
        table.attrs.pop("recipe", None)
        return table

    def missing(self, keys: list[Any]) -> int:
        return sum(int(table.isna().any(axis=1).sum()) for table in self.rows(keys))

    def rows(self, keys: list[Any], *, runs_as: Any = None) -> list[pd.DataFrame]:
        found = []
        for at, log in enumerate(self.logs):
            found.append(self._side(at, keys, places := self._places(log)))
            if runs_as is not None and log.runs:
                found[-1][runs_as] = pd.Index(log.runs.values)[log.runs.codes[places]]
        return found

    def means(self, keys: list[Any], by: Any = None) -> list[pd.DataFrame]:
        """Return independent observations: one for each run, or for each run and level of `by`."""
        found, counts, pooled = [], [], []
        for at, log in enumerate(self.logs):
            table = self._side(at, keys, places := self._places(log, by))
            attrs = table.attrs
            pooled.append(table[keys[0]].mean())
            if by is not None:
                levels = log.levels(by)
                table[by] = np.array([*map(label_of, levels.values)])[levels.codes[places]]
                attrs["filters"] = [f for f in attrs["filters"] if not f.startswith(f"{by} is ")]
            if log.runs:
                attrs = attrs | attrs_of_means(table, log)
                runs = pd.Index(log.runs.values, name=str(log.run))[log.runs.codes[places]]
                table = table.groupby(runs if by is None else [runs, by]).mean()
                table = table if by is None else table.reset_index(by)
                counts.append(f"{text.count(table.index.nunique(), log.noun)} of the {log.name}")
            table.attrs = attrs
            found.append(table)
        if counts:
            self.notes.append(f"Each run gives one mean: {' and '.join(counts)}.")
            if by is None:
                self._compare_means(keys[0], [table[keys[0]].mean() for table in found], pooled)
        return self._aligned(found, by) if self.paired and len(found) == 2 else found

    def _compare_means(self, key: Any, of_runs: list[float], of_rows: list[float]) -> None:
        here, there = (" against ".join(map(text.rounded, means)) for means in (of_runs, of_rows))
        if here != there:
            self.notes.append(
                f"A busy run counts no more than a quiet one, so “{key}” averages {here} here. "
                f"Counting every row, as the scorecard does, gives {there}."
            )

    def _aligned(self, sides: list[pd.DataFrame], by: Any) -> list[pd.DataFrame]:
        keys = [
            side.index if by is None else side.set_index(by, append=True).index for side in sides
        ]
        if keys[0].equals(keys[1]):
            return sides
        if not all(key.is_unique for key in keys) or (both := keys[0].intersection(keys[1])).empty:
            raise InputError(
                "The two sides have no dates or run numbers in common, so they cannot be paired. "
                "Untick “Paired” under “Scorecard”."
            )
        if left := sum(map(len, keys)) - 2 * len(both):
            self.notes.append(f"Left out {text.count(left, 'observation')} with no partner.")
        return [side.iloc[key.get_indexer(both)] for side, key in zip(sides, keys, strict=True)]

    def outputs(self, sides: list[pd.DataFrame]) -> list[Any] | None:
        """Return the measures to start with, if others are inputs that the model was given."""
        keys = [key for key in self.measures if key in sides[0] and is_numeric(sides[0][key])]
        given = [
            key
            for key in keys
            if key != self.measure
            and (
                np.array_equal(sides[0][key], sides[1][key])
                or all(side[key].nunique() == 1 for side in sides)
            )
        ]
        if not given:
            return None
        names = words.listed(f"“{key}”" for key in given)
        self.notes.append(f"Left out at first, as constant or the same on both sides: {names}.")
        return [key for key in keys if key not in given]

    def series(self, tables: list[pd.DataFrame]) -> list[pd.Series]:
        found = [table[self.measure] for table in tables]
        for column in found:
            if unit := column.attrs.get("units", {}).get(self.measure):
                column.attrs["unit"] = unit
        return found
