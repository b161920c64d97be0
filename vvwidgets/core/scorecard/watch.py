"""Which days and hours a log watched. No log says so, and it is read off the rows."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS, period_labels
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import conditions
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, NIGHT_HOURS, as_dates, ends_by
from vvwidgets.core.scorecard.conditions import WEEKDAYS, Levels, weekday_of
from vvwidgets.core.scorecard.guesses import ROWS_LOOKED_AT
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.selection import label_of

# A silence in which more rows than this were due is no chance: the log was not watching.
_MOST_MISSED = 5
_LEAST_CUT = 0.1
_MOST_DAYS = 2_000_000


@dataclass(frozen=True, eq=False)
class Slots:
    """A log's days or hours in order, replication by replication.

    Each lasts from `start` to `end`, and `watched` is the share of its usual rows that were seen.
    Times are in hours, set back by `dawn` so that each day starts at a multiple of 24.
    """

    log: Log
    width: int
    series: Any
    start: Floats
    end: Floats
    watched: Floats
    of_rows: Any
    dawn: int
    _known_levels: dict[Hashable, Levels | None] = field(default_factory=dict, init=False)

    @cached_property
    def hours(self) -> Any:
        """The hour at which each would start if it were whole."""
        return self.start // self.width * self.width

    def periods(self, period: str) -> pd.PeriodIndex:
        return period_labels(pd.DatetimeIndex(as_dates(self.hours)), period, among=RUN_PERIODS)

    def units(self, *, paired: bool) -> Levels:
        """Return each slot's independent unit: its run, or else its period of its replication."""
        log = self.log
        if log.named_runs and len(log.named_runs.values) > 1:
            return Levels(self.series, log.named_runs.values)
        return log.period_runs(self.periods(log.period or "day"), None if paired else self.series)

    def chosen(self, wanted: Iterable[tuple[Hashable, Any]]) -> Any:
        """Mark the slots in which rows could meet these conditions."""
        mask = np.ones(len(self.start), bool)
        for key, values in wanted:
            if levels := self._levels(key):
                labels = [label_of(value) for value in tables.as_names(values)]
                mask &= np.isin([*map(label_of, levels.values)], labels)[levels.codes]
        return mask

    def _levels(self, key: Hashable) -> Levels | None:
        if key not in self._known_levels:
            name = self.log.calendar_name(key)
            self._known_levels[key] = (
                conditions.calendar_levels(as_dates(self.hours + self.dawn), name)
                if name
                else self._levels_of_days(self.log.levels(key))
            )
        return self._known_levels[key]

    def _levels_of_days(self, levels: Levels) -> Levels | None:
        """A column that is the same all day, such as "holiday", sorts the days and not the rows."""
        per_day = HOURS_A_DAY // self.width
        days = self.of_rows // per_day
        found = np.full(len(self.start) // per_day, len(levels.values))
        found[days] = levels.codes
        is_telling = self.log.step or len(days) >= 2 * np.count_nonzero(found < len(levels.values))
        if len(levels.values) < 2 or not (is_telling and (found[days] == levels.codes).all()):
            return None
        return Levels(found.repeat(per_day), [*levels.values, None])


class Watch:
    """Every day from the first row to the last, in each replication."""

    def __init__(self, log: Log, times: Floats, dawn: int) -> None:
        times = times - dawn
        self.log, self.dawn, self._times, self._row_series = log, dawn, times, log.series_codes
        self._first, self._last = ends_by(self._row_series, times, log.n_series)
        whole = float(times.min()), float(times.max())
        days = whole[1] // HOURS_A_DAY - whole[0] // HOURS_A_DAY + 1
        is_empty = np.isinf(self._first)
        self._first[is_empty] = self._last[is_empty] = whole[0]
        first, last = self._first // HOURS_A_DAY, self._last // HOURS_A_DAY
        # Replications on the same dates show together when the watch began and ended.
        self._is_shared = (last - first + 1).sum() > 1.5 * days and days * len(first) < _MOST_DAYS
        if self._is_shared:
            first, last = np.full_like(first, first.min()), np.full_like(last, last.max())
        lengths = (last - first + 1).astype(int)
        offsets = np.cumsum(lengths) - lengths - first.astype(int)
        self.series = np.arange(len(lengths)).repeat(lengths)
        self.day = np.arange(lengths.sum()) - offsets[self.series]
        self._row_hour = np.floor(times).astype(int)
        self._row_day = offsets[self._row_series] + self._row_hour // HOURS_A_DAY
        self._counts = np.bincount(self._row_day, minlength=len(self.day))
        self._weekdays = weekday_of(self.day)
        self.closed = self._closed_weekdays()
        is_open = ~np.isin(self._weekdays, self.closed) & ~np.isin(self.day, _filtered_days(log))
        self._is_silent = self._silences(is_open) & is_open
        self.is_watched = (is_open & ~self._is_silent) | (self._counts > 0)
        self._opens, self._closes, self._share = self._edges()

    def _closed_weekdays(self) -> list[int]:
        if self.log.step > 1.5 * HOURS_A_DAY:
            return []
        days = np.bincount(self._weekdays, minlength=7)
        is_empty = np.bincount(self._weekdays, self._counts, 7) == 0
        is_sure = (days * self._counts.mean() > _MOST_MISSED) | bool(self.log.step)
        # A weekday that is missed only once may have been a quiet day.
        return np.flatnonzero((days > 1) & is_empty & is_sure).tolist()

    def _silences(self, is_open: Any) -> Any:
        """Mark the spells of empty days that are too long for chance."""
        is_empty, weekdays = self._counts == 0, self._weekdays
        if self.log.step:  # In a table of totals, a missing row is not a 0.
            return is_empty
        spell = np.cumsum(~is_empty | (np.diff(self.series, prepend=0) != 0))
        is_silent = np.zeros(len(self.day), bool)
        for _ in range(2):  # The long spells hide the true rate, and with it the shorter ones.
            kept = is_open & ~is_silent
            rows, busy, days = (
                np.bincount(weekdays, kept * of, 7) for of in (self._counts, ~is_empty, 1)
            )
            # Holidays that fall on one weekday must not make that weekday look quiet.
            own = np.minimum(days, busy * days.sum() / max(busy.sum(), 1))
            usual = np.where(rows > 0, rows / np.maximum(own, 1), rows.sum() / max(days.sum(), 1))
            due = np.bincount(spell, usual[weekdays] * (is_empty & is_open))
            is_silent = is_empty & (due > _MOST_MISSED + math.log(len(self.day)))[spell]
        return is_silent

    def _edges(self) -> tuple[Floats, Floats, Floats]:
        """Return each day's watched hours and share, which the log's start or end may cut."""
        n = len(self.day)
        opens, closes, share = np.zeros(n), np.full(n, float(HOURS_A_DAY)), np.ones(n)
        if self.log.step >= HOURS_A_DAY:
            days = self.log.step / HOURS_A_DAY
            if 28 <= days <= 31:
                return opens, closes, as_dates(self.day * HOURS_A_DAY).dt.days_in_month.to_numpy()
            return opens, closes, share * round(days)
        hours, passed = self._daily_profile()
        rate = self._counts[self.is_watched].mean()
        for own, pick, bound in ((self._first, np.min, opens), (self._last, np.max, closes)):
            is_common = self._is_shared & (own // HOURS_A_DAY == pick(own) // HOURS_A_DAY)
            edge = np.where(is_common, pick(own), own)[self.series]
            is_start = bound is opens
            day, hour = np.divmod(edge, HOURS_A_DAY)
            part = passed[np.searchsorted(hours, hour, "left" if is_start else "right")]
            missed = part if is_start else 1 - part
            due = rate * missed * np.where(is_common, is_common.sum(), 1)[self.series]
            is_cut = (self.day == day) & (missed > _LEAST_CUT) & (due > _MOST_MISSED)
            is_cut &= np.bincount(self.series, self.is_watched)[self.series] > 1
            bound[is_cut] = hour[is_cut]
            share[is_cut] -= missed[is_cut]
        return opens, closes, share

    def _daily_profile(self) -> tuple[Floats, Floats]:
        """Return times of day in order, and the share of a whole day's rows before each."""
        some = slice(None, None, len(self._times) // ROWS_LOOKED_AT + 1)
        hours, series = self._times[some] % HOURS_A_DAY, self._row_series[some]
        # An hour that a run passes twice must not count double.
        passes = (self._last[series] - hours) // HOURS_A_DAY
        passes += (hours - self._first[series]) // HOURS_A_DAY + 1
        order = np.argsort(hours)
        passed = np.append(0, np.cumsum(1 / np.maximum(passes[order], 1)))
        return hours[order], passed / passed[-1]

    @cached_property
    def sleeps(self) -> bool:
        """Whether the days are busy, and some hours in a row have no rows on any of them."""
        seen = np.flatnonzero(np.bincount(self._row_hour % HOURS_A_DAY))
        longest = np.diff(seen, append=seen[0] + HOURS_A_DAY).max() - 1
        return bool(longest >= NIGHT_HOURS and self._counts[self.is_watched].mean() >= 5)

    def slots(self, *, hourly: bool, open_hours: bool = False) -> Slots:
        """With `open_hours`, each day lasts only from its first row to its last."""
        opens, closes = (self.day * HOURS_A_DAY + hour for hour in (self._opens, self._closes))
        if open_hours:
            first, last = ends_by(self._row_day, self._times, len(self.day))
            is_busy = self._counts > 1
            lengths = (last - first)[is_busy] * (n := self._counts[is_busy]) / (n - 1)
            closes = opens + (lengths.mean() if is_busy.any() else 0)
            opens[is_busy], closes[is_busy] = first[is_busy], first[is_busy] + lengths
        if not hourly:
            watched = self._share * self.is_watched
            return Slots(
                self.log, HOURS_A_DAY, self.series, opens, closes, watched, self._row_day, self.dawn
            )
        hours = self.day[:, None] * HOURS_A_DAY + np.arange(HOURS_A_DAY)
        is_later = opens[:, None] >= hours + 1
        start = np.where(is_later, hours, np.maximum(opens[:, None], hours))
        end = np.where(is_later, hours, np.clip(closes[:, None], start, hours + 1))
        watched = ((end - start) * self.is_watched[:, None]).ravel()
        series = self.series.repeat(HOURS_A_DAY)
        of_rows = self._row_day * HOURS_A_DAY + self._row_hour % HOURS_A_DAY
        return Slots(self.log, 1, series, start.ravel(), end.ravel(), watched, of_rows, self.dawn)

    def has_rows_on(self, weekdays: list[int]) -> bool:
        return bool(self._counts[np.isin(self._weekdays, weekdays)].any())

    @property
    def closed_days(self) -> str:
        return ", ".join(WEEKDAYS[day] for day in self.closed)

    @property
    def doubt(self) -> str:
        hours = self.day * HOURS_A_DAY
        is_inside = (hours > self._first[self.series]) & (hours < self._last[self.series])
        if self.log.step > 1.5 * HOURS_A_DAY or not (n := int((self._is_silent & is_inside).sum())):
            return ""
        return (
            f"The {self.log.name} has no rows in {text.count(n, 'day')} between its first and its "
            "last. They are left out, not counted as 0."
        )


def _filtered_days(log: Log) -> Any:
    known = provenance_of(log.table).filtered_days
    return np.array(known.get(log.time_column, "").split(), int)


def watch_of(log: Log, column: Hashable, *, by_date: bool = False) -> Watch:
    """With `by_date`, the days are the calendar's even if that cuts a night shift in two."""
    clock = log.clock_of(column)
    dawn = 0 if by_date or log.period == "hour" or len(_filtered_days(log)) else clock.dawn
    if (column, dawn) not in log.watches:
        times = clock.times
        if np.isnan(times).all():
            raise InputError(f"The {log.name}'s column {column!r} is empty.")
        # A row with no time says nothing new of when the log watched.
        known = pd.Series(times).ffill().bfill().to_numpy() if np.isnan(times).any() else times
        log.watches[column, dawn] = Watch(log, known, dawn)
    return cast(Watch, log.watches[column, dawn])
