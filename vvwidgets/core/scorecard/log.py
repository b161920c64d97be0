"""One side's events: their runs, times and conditions, each worked out once."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS, period_labels
from vvwidgets.core.observations.values import Floats, as_series
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import conditions
from vvwidgets.core.scorecard.conditions import Codes, Levels
from vvwidgets.core.scorecard.guesses import (
    ROWS_LOOKED_AT,
    RUN_NAMES,
    is_label,
    is_whole,
    likely_run,
)
from vvwidgets.core.selection import label_of

__all__ = ["ROWS_LOOKED_AT", "RUN_NAMES", "Group", "Log", "is_label", "is_whole"]
_MOST_CONDITIONS = 1000
_FIRST_WEEKDAY = 3  # Days are numbered from Thursday, 1 January 1970.


@dataclass(frozen=True, eq=False)
class Group:
    """The rows under one condition. `possible` marks the runs in which it could occur."""

    parts: tuple[Any, ...]
    rows: Any
    possible: Any


class Log:
    def __init__(self, name: str, table: pd.DataFrame, run: Hashable, time: Hashable) -> None:
        if table.empty:
            raise InputError(f"The {name} has no rows.")
        self.name, self.table, self.run, self._time = name, table, run, time
        self.closed: list[str] = []
        self.used: dict[Any, None] = {}
        self.notes: list[str] = []
        self._levels: dict[Any, Levels] = {}
        self._groups: dict[str, dict[str, Group]] = {}
        self.runs = None if run is None else self._runs(run)

    def column(self, key: Hashable) -> pd.Series:
        found = tables.column(f"The {self.name}", self.table, key)
        self.used[key] = None
        return found

    def values(self, measure: Hashable) -> Floats:
        subject = f"The {self.name}'s column {measure!r}"
        return np.asarray(as_series(subject, self.column(measure)).to_numpy())

    @cached_property
    def time_column(self) -> Hashable:
        """The one that was named, or else the dates of the index, or the first column of dates."""
        if self._time is not None:
            return self._time
        index = self.table.index
        levels = [
            name for name in index.names if name and index.get_level_values(name).dtype.kind == "M"
        ]
        dated = [*levels, *(key for key, kind in self.table.dtypes.items() if kind.kind == "M")]
        return next(iter(dated), None)

    def times(self, purpose: str) -> pd.Series:
        if self._time is None and isinstance(self.table.index, pd.DatetimeIndex):
            return self.table.index.to_series()
        times = None if self.time_column is None else self.column(self.time_column)
        if times is None or times.dtype.kind != "M":
            raise InputError(
                f"The {self.name} has no column {purpose!r}, and no dates from which to work it "
                f"out. {tables.near_matches(purpose, self.table.columns)} If its times count from "
                "an origin, derive dates from them when you read the file."
            )
        return times

    def usual_minutes_apart(self) -> float:
        """Return the median step between the distinct times, or NaN if there are no dates."""
        try:
            times = self.times("")
        except InputError:
            return np.nan
        steps = times.drop_duplicates().sort_values().diff().dt.total_seconds().dropna()
        return float(steps.median()) / 60 if len(steps) else np.nan

    @property
    def noun(self) -> str:
        """What one unit is called."""
        return "row" if self.run is None else str(self.run) if self.run in RUN_PERIODS else "run"

    def _runs(self, run: Hashable) -> Levels:
        is_period = run in RUN_PERIODS and not tables.has_column(self.table, run)
        if not is_period:
            labels = self.column(run)
        else:
            dates = pd.DatetimeIndex(self.times(str(run)))
            labels = pd.Series(period_labels(dates, str(run), name="run", among=RUN_PERIODS))
        if n := int(labels.isna().sum()):
            raise InputError(
                f"The {self.name} has {text.count(n, 'row')} with no {run}, which belong to no run."
            )
        if run == tables.RUN and isinstance(labels.dtype, pd.CategoricalDtype):
            # This is how a model function's runs are listed, also those that gave no rows.
            listed = labels.dtype.categories
            if labels.dtype.ordered and listed.equals(pd.RangeIndex(len(listed))):
                return Levels(conditions.compact(labels.cat.codes, len(listed)), listed.tolist())
        try:
            codes, found = pd.factorize(labels, sort=True)
        except TypeError:
            codes, found = pd.factorize(labels)
        if is_period and (empty := self._empty_periods(found.asi8, str(run))):
            self.notes.append(
                f"The {self.name} has no rows in {text.count(empty, str(run))} between its first "
                "and its last. They are left out, not counted as 0."
            )
        return Levels(conditions.compact(codes, len(found)), found.tolist())

    def _empty_periods(self, found: Any, period: str) -> int:
        """Count the periods with no rows, but for closed weekdays and days filtered out."""
        if period != "day":
            return int(np.ptp(found)) + 1 - len(found)
        filtered = provenance_of(self.table).filtered_days.get(self.time_column, "")
        known = np.append(found, np.array(filtered.split(), int))
        empty = np.setdiff1d(np.arange(found.min(), found.max()), known)
        weekdays = (empty + _FIRST_WEEKDAY) % 7
        # A weekday that is missed only once may have been a quiet day.
        is_closed = np.bincount(weekdays, minlength=7) > 1
        is_closed[(known + _FIRST_WEEKDAY) % 7] = False
        self.closed = [conditions.WEEKDAYS[day] for day in np.flatnonzero(is_closed)]
        return int((~is_closed[weekdays]).sum())

    def levels(self, key: Hashable) -> Levels:
        if key not in self._levels:
            name = conditions.calendar_name(key)
            if name is None or tables.has_column(self.table, key):
                found = conditions.levels_of(self.column(key), as_weekday=name == "weekday")
            else:
                found = conditions.calendar_levels(self.times(str(key)), name)
            self._levels[key] = found
        return self._levels[key]

    @cached_property
    def _order(self) -> Any:
        """Without runs, dependence shows only if the rows are in the order of time."""
        if self.runs or not (self.time_column or isinstance(self.table.index, pd.DatetimeIndex)):
            return None
        times = self.times("time") if self._time is None else self.column(self._time)
        return (
            None if times.is_monotonic_increasing else np.argsort(times.to_numpy(), kind="stable")
        )

    def groups(self, by: tuple[Any, ...], where: Mapping[Any, Any] | None) -> dict[str, Group]:
        key = repr((by, where))
        if key not in self._groups:
            self._groups[key] = self._split(by, where or {})
        return self._groups[key]

    def _split(self, by: tuple[Any, ...], where: Mapping[Any, Any]) -> dict[str, Group]:
        rows, possible = self._order, np.ones(len(self.runs.values) if self.runs else 0, bool)
        for key, wanted in where.items():
            levels, chosen = self.levels(key), self._chosen(key, wanted)
            rows = (
                np.flatnonzero(chosen[levels.codes])
                if rows is None
                else rows[chosen[levels.codes[rows]]]
            )
            if (of_runs := self._of_runs(levels)) is not None:
                possible &= chosen[of_runs]
        if not by:
            return {"": Group((), slice(None) if rows is None else rows, possible)}
        columns = [self.levels(key) for key in by]
        shape = [len(levels.values) for levels in columns]
        codes = [levels.codes if rows is None else levels.codes[rows] for levels in columns]
        joint = (
            codes[0]
            if len(by) == 1
            else conditions.compact(np.ravel_multi_index(codes, shape), math.prod(shape))
        )
        order: Codes = np.argsort(joint, kind="stable")
        joint, order = (
            joint[order],
            conditions.compact(order if rows is None else rows[order], len(self.table)),
        )
        starts = np.flatnonzero(np.append(True, joint[1:] != joint[:-1]))[: len(joint)]
        if len(starts) > _MOST_CONDITIONS:
            raise InputError(
                f"Splitting the {self.name} by {' and '.join(map(str, by))} gives {len(starts):,} "
                f"conditions, and at most {_MOST_CONDITIONS:,} are shown. Choose a coarser column."
            )
        of_runs_by_column, groups = [self._of_runs(levels) for levels in columns], {}
        for start, own in zip(starts, np.split(order, starts[1:]), strict=False):
            places, could = np.unravel_index(int(joint[start]), shape), possible
            for place, of_runs in zip(places, of_runs_by_column, strict=True):
                could = could if of_runs is None else could & (of_runs == place)
            parts = tuple(c.values[at] for c, at in zip(columns, places, strict=True))
            groups[", ".join(map(label_of, parts))] = Group(parts, own, could)
        return groups

    def unfiltered(self, where: Mapping[Any, Any] | None) -> Iterator[str]:
        """Say how many rows a filter leaves out because it cannot tell whether they belong."""
        for key, wanted in (where or {}).items():
            levels = self.levels(key)
            if levels.values[-1] == conditions.MISSING not in tables.as_names(wanted):
                n = np.count_nonzero(levels.codes == len(levels.values) - 1)
                yield f"Left out {text.count(int(n), 'row')} of the {self.name} with no {key}."

    def _chosen(self, key: Hashable, wanted: Any) -> Any:
        labels = [label_of(value) for value in self.levels(key).values]
        asked = [label_of(value) for value in tables.as_names(wanted)]
        for label in asked:
            # One of several values may be absent, as hour 3 is from a clinic's day. Text that is
            # nearly a value is more likely a slip.
            is_slip = (
                label not in labels
                and not label[:1].isdigit()
                and get_close_matches(label, labels, cutoff=0.8)
            )
            if is_slip or not set(asked) & set(labels):
                raise InputError(
                    f"The {self.name} has no rows where {key} is {label!r}. "
                    f"{tables.near_matches(label, labels)}"
                )
        return np.isin(labels, asked)

    def _of_runs(self, levels: Levels) -> Codes | None:
        """Return each run's level, if it has only one, as a day has one weekday."""
        if self.runs is None:
            return None
        found = np.full(len(self.runs.values), -1, levels.codes.dtype)
        found[self.runs.codes] = levels.codes
        is_one = found.min() >= 0 and np.array_equal(found[self.runs.codes], levels.codes)
        return found if is_one else None

    def likely_run(self) -> Hashable:
        return likely_run(self.table)
