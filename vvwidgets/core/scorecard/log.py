"""One side's events: their runs, times and conditions, each worked out once."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard.words import listed
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS, period_labels
from vvwidgets.core.observations.screening import MOST_WITNESSES, screen
from vvwidgets.core.observations.values import Floats, as_series
from vvwidgets.core.scorecard import conditions
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, Clock, ends_by, even_step, likely_clock
from vvwidgets.core.scorecard.conditions import MOST_CONDITIONS, Codes, Levels
from vvwidgets.core.scorecard.guesses import likely_run
from vvwidgets.core.selection import label_of


@dataclass(frozen=True, eq=False)
class Group:
    """The rows under one condition. `possible` marks the runs in which it could occur."""

    parts: tuple[Any, ...]
    rows: Any
    possible: Any


class Log:
    """A side's rows. Its `runs` are its independent units.

    A `period` of the calendar, or stretches of one long run, may stand for `named_runs`. Each of
    its series is a replication, with a clock of its own.
    """

    def __init__(
        self, name: str, table: pd.DataFrame, run: Hashable, time: Hashable, *, paired: bool = False
    ) -> None:
        if table.empty and len(table.columns):
            raise InputError(f"The {name} has no rows.")
        self.name, self.table, self._time = name, table, time
        self._is_index_dated = time is None and isinstance(table.index, pd.DatetimeIndex)
        self.run = None if table.empty else run
        self.used: dict[Any, None] = {}
        self.bins: dict[Any, Levels] = {}
        self.watches: dict[Hashable, object] = {}
        self.is_cut = False
        self._levels: dict[Any, Levels] = {}
        self._clocks: dict[Hashable, Clock] = {}
        self._suspects: dict[str, list[str]] = {}
        self._groups: dict[str, dict[str, Group]] = {}
        is_period = self.run in RUN_PERIODS and not tables.has_column(table, run)
        self.period = str(run) if is_period else None
        self.runs = self.named_runs = None
        if self.period:
            dates = pd.DatetimeIndex(self.times(self.period))
            periods = period_labels(dates, self.period, name="run", among=RUN_PERIODS)
            self._require_whole(periods, run)
            self.runs = self.period_runs(periods, None if paired else self.series_codes)
        elif self.run is not None:
            self.runs = self.named_runs = self._named(run)

    def column(self, key: Hashable) -> pd.Series:
        found = tables.column(f"The {self.name}", self.table, key)
        self.used[key] = None
        return found

    def numbers(self, key: Hashable) -> pd.Series:
        return as_series(f"The {self.name}'s column {key!r}", self.column(key))

    def values(self, measure: Hashable) -> Floats:
        return np.asarray(self.numbers(measure).to_numpy())

    def suspects(self, key: Hashable, rows: Any, where: object) -> list[str]:
        """Name the values that may not be data, among the `rows` that `where` chose."""
        if (asked := repr((key, where))) not in self._suspects:
            column = tables.column(f"The {self.name}", self.table, key)
            beside: Iterable[pd.Series] = (c for name, c in self._witnesses if name != key)
            if where:
                rows = np.sort(rows)
                column, beside = column.iloc[rows], (other.iloc[rows] for other in beside)
            self._suspects[asked] = [
                suspect.caution(f"The {self.name}'s column {key!r}", self.name)
                for suspect in screen({key: column}, beside)
            ]
        return self._suspects[asked]

    @cached_property
    def _witnesses(self) -> list[tuple[Hashable, pd.Series]]:
        """The first columns of numbers, beside which every check's column is screened."""
        numeric = (named for named in self.table.items() if named[1].dtype.kind in "fiu")
        return list(islice(numeric, MOST_WITNESSES))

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
        if self._is_index_dated:
            return self.table.index.to_series()
        times = None if self.time_column is None else self.column(self.time_column)
        if times is None or times.dtype.kind != "M":
            raise InputError(
                f"The {self.name} has no column {purpose!r}, and no dates from which to work it "
                f"out. {tables.near_matches(purpose, self.table.columns)} If its times count from "
                "an origin, derive dates from them when you read the file."
            )
        return times

    @cached_property
    def clock_column(self) -> Hashable:
        """The column that says when each row happened, or "" for the dates of a plain index."""
        if self._is_index_dated:
            return ""
        return likely_clock(self.table) if self.time_column is None else self.time_column

    def clock_of(self, key: Hashable) -> Clock:
        if key not in self._clocks:
            column = self.times("") if key == "" else self.column(key)
            self._clocks[key] = Clock.of(f"The {self.name}'s column {key!r}", column)
        return self._clocks[key]

    @property
    def clock(self) -> Clock | None:
        key = self.clock_column
        if key is None or not (key == "" or tables.has_column(self.table, key)):
            return None
        is_time = key == "" or self.column(key).dtype.kind in "fiumM"
        return self.clock_of(key) if is_time else None

    @property
    def is_dated(self) -> bool:
        return bool(self.clock and self.clock.is_dated)

    @property
    def is_in_hours(self) -> bool:
        return bool(self.clock and self.clock.is_in_hours)

    @cached_property
    def step(self) -> float:
        """The time between the rows if they are evenly spaced, as readings are, or else 0."""
        return even_step(self.series_codes, self.clock.times) if self.clock else 0.0

    @property
    def noun(self) -> str:
        """What one unit is called."""
        if self.is_cut or self.run is None:
            return "stretch" if self.is_cut else "row"
        return str(self.run) if self.run in RUN_PERIODS else "run"

    @property
    def n_runs(self) -> int:
        return len(self.runs.values) if self.runs else 0

    @cached_property
    def _series(self) -> Levels:
        if self.named_runs is None and (likely := likely_run(self.table)) is not None:
            return self._named(likely)
        return self.named_runs or Levels(np.zeros(len(self.table), np.int8), [0])

    @cached_property
    def series_codes(self) -> Any:
        return self._series.codes.astype(np.intp)

    @property
    def series_names(self) -> list[Any]:
        return self._series.values

    @property
    def n_series(self) -> int:
        return len(self._series.values)

    @cached_property
    def weekdays_of_runs(self) -> Any:
        """Each run's weekday, if every run lies within one date."""
        is_daily = self.period in (None, "day")
        if not (is_daily and self.runs and self.clock and self.clock.is_dated):
            return None
        first, last = ends_by(self.runs.codes, self.clock.times // HOURS_A_DAY, self.n_runs)
        return conditions.weekday_of(first) if (first == last).all() else None

    def _require_whole(self, labels: Any, run: Hashable) -> None:
        if n := int(labels.isna().sum()):
            raise InputError(
                f"The {self.name} has {text.count(n, 'row')} with no {run}, which belong to no run."
            )

    def _named(self, run: Hashable) -> Levels:
        labels = self.column(run)
        if run == self.run:
            self._require_whole(labels, run)
        if run == tables.RUN and isinstance(labels.dtype, pd.CategoricalDtype):
            # This is how a model function's runs are listed, also those that gave no rows.
            listed = labels.dtype.categories
            if labels.dtype.ordered and listed.equals(pd.RangeIndex(len(listed))):
                return Levels(conditions.compact(labels.cat.codes, len(listed)), listed.tolist())
        try:
            codes, found = pd.factorize(labels, sort=True, use_na_sentinel=False)
        except TypeError:
            codes, found = pd.factorize(labels, use_na_sentinel=False)
        return Levels(conditions.compact(codes, len(found)), found.tolist())

    def period_runs(self, periods: pd.PeriodIndex, series: Any) -> Levels:
        """Number the periods. Replications that share one each get their own."""
        codes, found = pd.factorize(periods, sort=True)
        names = found.tolist()
        if series is not None and self.n_series > 1:
            apart, pairs = pd.factorize(series * len(names) + codes, sort=True)
            if len(pairs) > len(names):
                own = (divmod(pair, len(names)) for pair in pairs)
                codes, names = apart, [f"{names[at]} of {self.series_names[of]}" for of, at in own]
        return Levels(conditions.compact(codes, len(names)), names)

    def cut(self, n: int) -> None:
        """Take n stretches of consecutive rows as the runs."""
        self.runs, rows = None, np.arange(len(self.table))
        places = rows if self._order is None else np.argsort(self._order)
        self.runs = Levels(conditions.compact(places * n // len(rows), n), list(range(n)))
        self.is_cut = True

    def calendar_name(self, key: Hashable) -> str | None:
        """Return the part of the calendar that a key means, unless it names a column."""
        return None if tables.has_column(self.table, key) else conditions.calendar_name(key)

    def levels(self, key: Hashable) -> Levels:
        if key not in self._levels:
            if name := self.calendar_name(key):
                found = conditions.calendar_levels(self.times(str(key)), name)
            else:
                as_weekday = conditions.calendar_name(key) == "weekday"
                found = conditions.levels_of(self.column(key), as_weekday=as_weekday)
            self._levels[key] = found
        return self._levels[key]

    def conditions_by(self, key: Hashable) -> Levels:
        return self.bins.get(key) or self.levels(key)

    def matches(self, key: Hashable, label: str) -> Floats:
        """Return 1 for the rows that have this value, 0 for the others, and NaN for no value."""
        levels = self.levels(key)
        blank = 1.0 if label == conditions.MISSING else np.nan
        found = (blank if v is conditions.MISSING else label_of(v) == label for v in levels.values)
        return np.fromiter(found, float)[levels.codes]

    @cached_property
    def _order(self) -> Any:
        """Without runs, dependence shows only if the rows are in the order of time."""
        if self.runs or not (self.time_column or isinstance(self.table.index, pd.DatetimeIndex)):
            return None
        times = self.times("time") if self._time is None else self.column(self._time)
        if times.is_monotonic_increasing:
            return None
        return np.argsort(times.to_numpy(), kind="stable")

    def groups(self, by: tuple[Any, ...], where: Mapping[Any, Any] | None) -> dict[str, Group]:
        key = repr((by, where))
        if key not in self._groups:
            self._groups[key] = self._split(by, where or {})
        return self._groups[key]

    def _split(self, by: tuple[Any, ...], where: Mapping[Any, Any]) -> dict[str, Group]:
        rows, possible = self._order, np.ones(self.n_runs, bool)
        for key, wanted in where.items():
            levels, chosen = self.levels(key), self._chosen(key, wanted)
            is_kept = chosen[levels.codes]
            rows = np.flatnonzero(is_kept) if rows is None else rows[is_kept[rows]]
            if (of_runs := self._of_runs(levels)) is not None:
                possible &= chosen[of_runs]
        if not by:
            return {"": Group((), slice(None) if rows is None else rows, possible)}
        columns = [self.conditions_by(key) for key in by]
        shape = [len(levels.values) for levels in columns]
        codes = [levels.codes if rows is None else levels.codes[rows] for levels in columns]
        joint = codes[0]
        if len(by) > 1:
            joint = conditions.compact(np.ravel_multi_index(codes, shape), math.prod(shape))
        order: Codes = np.argsort(joint, kind="stable")
        joint = joint[order]
        order = conditions.compact(order if rows is None else rows[order], len(self.table))
        starts = np.flatnonzero(np.append(True, joint[1:] != joint[:-1]))[: len(joint)]
        if len(starts) > MOST_CONDITIONS:
            raise InputError(
                f"Splitting the {self.name} by {' and '.join(map(str, by))} gives {len(starts):,} "
                f"conditions, and at most {MOST_CONDITIONS:,} are shown. Choose a coarser column."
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
            is_unknown_text = label not in labels and not label[:1].isdigit()
            is_slip = is_unknown_text and get_close_matches(label, labels, cutoff=0.8)
            if is_slip or not set(asked) & set(labels):
                raise InputError(
                    f"The {self.name} has no rows where {key} is {label!r}. "
                    f"{tables.near_matches(label, labels)}"
                )
        return np.isin(labels, asked)

    def _of_runs(self, levels: Levels) -> Codes | None:
        """Return each run's level, if it has only one, as a day has one weekday."""
        if self.runs is None or self.is_cut:
            return None
        found = np.full(len(self.runs.values), -1, levels.codes.dtype)
        found[self.runs.codes] = levels.codes
        is_one = found.min() >= 0 and np.array_equal(found[self.runs.codes], levels.codes)
        return found if is_one else None


def columns_in_words(logs: list[Log]) -> str:
    return "; ".join(f"the {log.name} has {listed(log.table.columns)}" for log in logs)
