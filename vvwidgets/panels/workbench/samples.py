"""Cuts the chosen measure and condition out of the tables, as rows or as the means of runs."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.observations.tables import is_numeric
from vvwidgets.core.provenance import noted, provenance_of
from vvwidgets.core.scorecard.guesses import likely_measures
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.setup import SIDES, Setup
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.panels.workbench.state import Focus
from vvwidgets.study.versioning.cuts import cut, places


def measures_in(columns: Columns) -> list[Any]:
    """Return the numeric columns that both sides have, but for numberings and codes."""
    shared = [key for key in columns.measures[0] if key in columns.measures[1]]
    return likely_measures([log.table for log in columns.logs], shared)


class Samples:
    """Columns take the model's names. `notes` say what was done, for the page to show."""

    def __init__(self, tables: list[pd.DataFrame], setup: Setup, focus: Focus) -> None:
        self.logs = [Log(*side) for side in zip(SIDES, tables, setup.run, setup.time, strict=False)]
        self.columns = Columns([tables[0], tables[-1]], setup.time)
        self.focus, self.paired, self.nan_policy = focus, setup.paired, setup.nan_policy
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

    def _cut(self, at: int, keys: list[Any], by: Any = None, means: bool = False) -> pd.DataFrame:
        own = {key: self.focus.measure[at] if key == self.measure else key for key in keys}
        where = {key: wanted for key, wanted in self.focus.where if key != by}
        table = cut(self.logs[at], own, where, labels=[] if by is None else [by], means=means)
        return noted(table, selection=provenance_of(table).selection.without(by))

    def missing(self, keys: list[Any]) -> int:
        return sum(int(table.isna().any(axis=1).sum()) for table in self.rows(keys))

    def rows(self, keys: list[Any], *, runs_as: Any = None) -> list[pd.DataFrame]:
        found = []
        for at, log in enumerate(self.logs):
            found.append(self._cut(at, keys))
            if runs_as is not None and log.runs:
                rows = places(log, dict(self.focus.where))
                found[-1][runs_as] = pd.Index(log.runs.values)[log.runs.codes[rows]]
        return found

    def means(self, keys: list[Any], by: Any = None) -> list[pd.DataFrame]:
        """Return independent observations: one for each run, or for each run and level of `by`."""
        found = [self._cut(at, keys, by, bool(log.runs)) for at, log in enumerate(self.logs)]
        counts = [
            f"{text.count(table.index.nunique(), log.noun)} of the {log.name}"
            for table, log in zip(found, self.logs, strict=True)
            if log.runs
        ]
        if counts:
            self.notes.append(f"Each run gives one mean: {' and '.join(counts)}.")
            if by is None:
                self._compare_means(keys[0], found)
        return self._aligned(found, by) if self.paired and len(found) == 2 else found

    def _compare_means(self, key: Any, means: list[pd.DataFrame]) -> None:
        here, there = (
            " against ".join(text.rounded(table[key].mean()) for table in sides)
            for sides in (means, self.rows([key]))
        )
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
        return [
            noted(table[self.measure].copy(), unit=known.units.get(self.measure) or known.unit)
            for table in tables
            for known in [provenance_of(table)]
        ]
