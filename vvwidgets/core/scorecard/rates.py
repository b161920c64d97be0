"""Counts, totals and extremes for each hour, day, week or month that a log watched."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.clock import HOURS_A_DAY
from vvwidgets.core.scorecard.conditions import weekday_of
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.watch import Slots

Wanted = Iterable[tuple[Hashable, Any]]
_NEARLY_WHOLE = 0.9


def in_units(slots: Slots, paired: bool, values: Floats, at: Any, watched: Floats) -> Events:
    """Put values that lie in the slots `at` into units, each with the time that it watched."""
    units = slots.units(paired=paired)
    n = len(units.values)
    total = np.bincount(units.codes, watched, n)
    days, is_seen = np.zeros(n, int), watched > 0
    days[units.codes[is_seen]] = (own := slots.hours[is_seen] // HOURS_A_DAY)
    are_days = slots.log.is_dated and (days[units.codes[is_seen]] == own).all()
    weekdays = weekday_of(days) if are_days else None
    return Events(values, units.codes[at], total > 0, total, units.values, weekdays)


class Rates:
    """One side's slots, as parts of the period `per`. `closed` weekdays are no part of one."""

    def __init__(self, slots: Slots, per: str, closed: list[int], *, paired: bool) -> None:
        self._slots, self._per, self._closed, self._paired = slots, per, closed, paired

    @cached_property
    def _calendar(self) -> tuple[Slots, Any, Any]:
        """Return every slot of the periods touched, its period, and the place of each of ours."""
        slots = self._slots
        periods = slots.periods(self._per)
        first, last = (
            (period.start_time - pd.Timestamp(0)) // pd.Timedelta(hours=1)
            for period in (periods.min(), periods.max() + 1)
        )
        hours = np.arange(first, last, slots.width, dtype=float)
        whole = Slots(slots.log, slots.width, hours * 0, hours, hours, hours * 0, None, slots.dawn)
        places = ((slots.hours - first) // slots.width).astype(int)
        return whole, pd.factorize(whole.periods(self._per))[0], places

    def _watched(self, wanted: Wanted) -> Floats:
        """Return how many periods each slot is worth, for rows under these conditions."""
        slots, wanted = self._slots, list(wanted)
        whole, periods, places = self._calendar
        is_part = whole.chosen((key, v) for key, v in wanted if slots.log.calendar_name(key))
        is_part &= ~np.isin(weekday_of(whole.hours // HOURS_A_DAY), self._closed)
        parts = np.bincount(periods, is_part)[periods[places]]
        return np.asarray(slots.watched * slots.chosen(wanted) / np.maximum(parts, 1))

    def sums(self, values: Floats, rows: Any, wanted: Wanted, all_rows: Any) -> Events | None:
        """`all_rows` also holds the rows that were left out for having no value."""
        slots, watched = self._slots, self._watched(wanted)
        at, of_all = slots.of_rows[rows], slots.of_rows[all_rows]
        if slots.log.step and len(at) < len(of_all):  # A total that is missing is not a 0.
            kept, given = (np.bincount(own, minlength=len(watched)) for own in (at, of_all))
            watched = watched * kept / np.maximum(given, 1)
        events = in_units(slots, self._paired, values, at, watched)
        return events if events.possible.any() else None

    def extremes(
        self, values: Floats, rows: Any, wanted: Wanted, extreme: np.ufunc
    ) -> Events | None:
        """Return the extreme of each period. One that was cut short is left out."""
        slots = self._slots
        _, periods, places = self._calendar
        period = periods[places]
        if self._per == "week" and slots.log.named_runs:  # A run's weeks start with the run.
            since = slots.hours - slots.hours[np.searchsorted(slots.series, slots.series)]
            period = (since // (7 * HOURS_A_DAY)).astype(int)
        period = pd.factorize(slots.series * (period.max() + 1) + period)[0]
        is_whole = np.bincount(period, self._watched(wanted)) >= _NEARLY_WHOLE
        at = slots.of_rows[rows]
        kept = is_whole[period[at]]
        found, first = extremes_by(period[at[kept]], values[kept], extreme)
        events = in_units(slots, self._paired, found, at[kept][first], slots.watched)
        return replace(events, watched=None) if len(found) else None


def extremes_by(codes: Any, values: Floats, extreme: np.ufunc) -> tuple[Floats, Any]:
    """Return the extreme of each group that has rows, and the place of one of its rows."""
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    return extreme.reduceat(values[order], starts) if len(order) else values, order[starts]
