"""Gathers one side's values for a check: rows as they are, for each period, or over time."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import OMIT_MISSING, Note, setting
from vvwidgets.core.observations.periods import GIVE_DATES
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard import levels, units
from vvwidgets.core.scorecard.check import Check, by_of, is_mix
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, Clock, Unmatched, ends_by
from vvwidgets.core.scorecard.conditions import calendar_name
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.log import Group, Log
from vvwidgets.core.scorecard.rates import Rates, extremes_by
from vvwidgets.core.scorecard.statistics import Statistic, statistic_of
from vvwidgets.core.scorecard.watch import Slots, Watch, watch_of

Build = Callable[[Floats, Any, Group], Events | None]
"""Takes a group's values, and the places of their rows."""


@dataclass(eq=False)
class Gatherer:
    """`check` is for this side alone. `judge` is the log whose rows meet the conditions."""

    log: Log
    judge: Log
    check: Check
    paired: bool
    omits: bool
    per: str | None = None
    other: "Gatherer" = field(init=False)
    facts: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    @cached_property
    def groups(self) -> dict[str, Group]:
        groups = self.judge.groups(by_of(self.check), self.check.where)
        if not (self.is_by_hour and self._calendar and self._statistic.is_over_time):
            return groups
        return {str(hour): self.empty_group((hour,)) for hour in range(HOURS_A_DAY)} | groups

    @property
    def is_by_hour(self) -> bool:
        return [*map(calendar_name, by_of(self.check))] == ["hour of day"]

    def empty_group(self, parts: tuple[Any, ...]) -> Group:
        return Group(parts, np.empty(0, int), self.judge.groups((), self.check.where)[""].possible)

    @cached_property
    def _statistic(self) -> Statistic:
        return statistic_of(self.check)

    @cached_property
    def _calendar(self) -> set[str | None]:
        keys = (*by_of(self.check), *(self.check.where or ()))
        return {self.log.calendar_name(key) for key in keys} - {None}

    @property
    def is_timed(self) -> bool:
        """Whether the side's own clock says how many periods it watched."""
        is_one_each = not self.log.period and str(self.log.run).casefold() == self.per
        return bool(self.per and self.log.is_in_hours and not is_one_each)

    def values(self, category: str | None = None) -> Floats:
        if self.check.between:
            start, end = self._stamps
            return np.asarray(end.times - start.times)
        if not self._statistic.needs_measure:
            return np.zeros(len(self.log.table))
        if category is not None and "equals" in self._statistic.takes:
            return self.log.matches(self.check.measure, category)
        return self.log.values(self.check.measure)

    def gathered(self, group: Group, values: Floats, missing: Any) -> tuple[Events | None, int]:
        """Return a group's events, and how many of its rows had no value."""
        rows, n = group.rows, 0
        if self._statistic.is_over_time:
            group = self._without_calendar(group)
            rows = group.rows
        if missing is not None and (n := int(missing[rows].sum())):
            self._require_omitting(is_own=bool(np.isnan(values[rows]).any()))
            rows = np.arange(len(values))[rows][~missing[rows]]
        own = values[rows]
        return self._build(own if own.base is None else own.copy(), rows, group), n

    def _require_omitting(self, *, is_own: bool) -> None:
        if not self.omits:
            side = self if is_own else self.other
            lacking = " or no ".join(map(str, side.check.between or [side.check.measure]))
            raise InputError(
                f"The {side.log.name} has rows with no {lacking}. "
                + OMIT_MISSING
                + " to leave them out and count them."
            )

    @cached_property
    def _build(self) -> Build:
        if self._statistic.is_over_time:
            return self._time_average
        if not self._statistic.is_for_each_run:
            return self._rows
        return self._for_each_period if self.is_timed else self._for_each_run

    def _rows(self, values: Floats, rows: Any, group: Group) -> Events:
        if (runs := self.log.runs) is None:
            return Events(values, None, group.possible)
        weekdays = None if self.paired else self.log.weekdays_of_runs
        return Events(values, runs.codes[rows], group.possible, None, runs.values, weekdays)

    def _for_each_run(self, values: Floats, rows: Any, group: Group) -> Events | None:
        events = self._rows(values, rows, group)
        if (extreme := self._statistic.extreme) is None or events.runs is None:
            return events
        found, first = extremes_by(events.runs, values, extreme)
        return replace(events, values=found, runs=events.runs[first]) if len(found) else None

    def _wanted(self, group: Group) -> list[tuple[Hashable, Any]]:
        return [
            *(self.check.where or {}).items(),
            *zip(by_of(self.check), group.parts, strict=True),
        ]

    @cached_property
    def _watch(self) -> Watch:
        column = self.check.between[0] if self.check.between else self.log.clock_column
        return watch_of(self.log, column)

    def _watch_in_words(self, closed: str) -> None:
        watch, name = self._watch, self.log.name
        self.doubts += filter(None, [watch.doubt])
        if watch.closed:
            self.facts[f"{name.capitalize()}’s week"] = closed.format(", ".join(watch.closed_days))

    @cached_property
    def _rates(self) -> Rates:
        watch, per = self._watch, str(self.per)
        watches = [side._watch for side in (self, self.other) if side.is_timed]  # noqa: SLF001
        is_split = "hour of day" in self._calendar
        open_hours = per == "hour" and not is_split and all(one.sleeps for one in watches)
        slots = watch.slots(
            hourly=is_split or "hour" in (per, self.log.period), open_hours=open_hours
        )
        self._watch_in_words("It has no rows on {}, which count as closed.")
        if watch.closed and len(watches) == 2 and self.other._watch.has_rows_on(watch.closed):  # noqa: SLF001
            self.doubts.append("The sides do not cover the same days of the week.")
        if open_hours:
            self.facts["Hours"] = "Each day counts from its first row to its last."
        treated = "left out" if self._statistic.extreme else "weighted by the part that was seen"
        self.facts["Periods"] = f"A {per} that a log’s start or end cuts short is {treated}."
        closed = [d for one in watches for d in one.closed if not watch.has_rows_on([d])]
        return Rates(slots, per, closed, paired=self.paired)

    def _for_each_period(self, values: Floats, rows: Any, group: Group) -> Events | None:
        if (extreme := self._statistic.extreme) is None:
            events = self._rates.sums(values, rows, self._wanted(group), group.rows)
            return events if events.possible.any() else None
        events = self._rates.extremes(values, rows, self._wanted(group), extreme)
        return events if len(events.values) else None

    @cached_property
    def _stamps(self) -> tuple[Clock, Clock]:
        names = self.check.between or ()
        start, end = (self.log.clock_of(name) for name in names)
        if (start.is_dated, start.is_in_hours) != (end.is_dated, end.is_in_hours):
            raise InputError(
                f"The {self.log.name}'s {names[0]} and {names[1]} must both be dates, or both be "
                "numbers in one unit."
            )
        # The wall clock repeats an hour each autumn, so the columns themselves decide.
        if n := int((self.log.column(names[1]) < self.log.column(names[0])).sum()):
            raise InputError(
                f"In {n:,} of the {self.log.name}'s rows, {names[1]} is before {names[0]}."
            )
        return start, end

    @cached_property
    def _clock(self) -> Clock:
        if clock := self._stamps[0] if self.check.between else self.log.clock:
            if not self.check.between and np.isnan(clock.times).any():
                raise InputError(f"Some rows of the {self.log.name} have no time.")
            return clock
        raise Unmatched(
            f"A time average needs the time of each row, and the {self.log.name} has none that "
            "can be recognised. " + Note("Name that column with time=", "name time") + "."
        )

    @property
    def _is_continuous(self) -> bool:
        """Whether the log goes on through its nights, and is not a set of named runs."""
        if not (self._statistic.is_over_time and self._clock.is_dated):
            return False
        is_one_stretch = self.log.named_runs is None or self.log.n_series == 1
        return is_one_stretch and bool(self.log.period or len(set(self._watch.day)) > 1)

    @cached_property
    def _slots(self) -> Slots | None:
        """The days or hours to average over, or None to take each run from start to end."""
        joins_other = self.check.between and self._clock.is_dated and self.other._is_continuous  # noqa: SLF001
        if self._calendar or self._is_continuous or joins_other:
            self._watch_in_words("It has no rows on {}, which count only while the level is not 0.")
            self.facts["Time averages"] = "Nights and other empty hours count as 0."
            return self._watch.slots(
                hourly="hour of day" in self._calendar or self.log.period == "hour"
            )
        first, last = self._known
        is_long = self._clock.is_in_hours and np.median(last - first) > 0.8 * HOURS_A_DAY
        if self.other._is_continuous and self.other._watch.sleeps and not is_long:  # noqa: SLF001
            advice = "Split the check with " + setting("by", "hour of day")
            if not self._clock.is_dated:
                advice = f"The {self.log.name} needs dates, so " + GIVE_DATES
            raise Unmatched(
                f"The {self.other.log.name}’s average would include its nights, and the "
                f"{self.log.name}’s runs seem to have none. " + advice + "."
            )
        return None

    @cached_property
    def _known(self) -> tuple[Floats, Floats]:
        """When each replication starts and ends."""
        series, n = self.log.series_codes, self.log.n_series
        first, last = ends_by(series, self._clock.times, n)
        return first, ends_by(series, self._stamps[1].times, n)[1] if self.check.between else last

    def _without_calendar(self, group: Group) -> Group:
        """Conditions on the calendar cut the time, and so they keep every row."""
        if not self._calendar:
            return group
        where = {key: v for key, v in self._wanted(group) if not self.log.calendar_name(key)}
        return replace(self.log.groups((), where)[""], parts=group.parts)

    def _path(self, values: Floats, rows: Any) -> levels.Path:
        series, times = self.log.series_codes[rows], self._clock.times[rows]
        if not self.check.between:
            return levels.Path.of_monitor(series, times, values, self._known[1])
        always = np.full(self.log.n_series, np.inf)
        known = self._known if self._slots is None else (-always, always)
        ends = np.maximum(self._stamps[1].times[rows], times)
        return levels.Path.of_stays(series, times, ends, known)

    @cached_property
    def _is_busy(self) -> Any:
        """A day with no rows was still watched if something went on through it."""
        assert self._slots is not None
        values = self.values()
        rows = np.flatnonzero(~np.isnan(values))
        return self._path(values[rows], rows).in_slots(self._slots)[0] != 0

    @cached_property
    def _areas(self) -> dict[str, tuple[Floats, Floats]]:
        return {}

    def _time_average(self, values: Floats, rows: Any, group: Group) -> Events | None:
        if (slots := self._slots) is None:
            possible = group.possible if self.log.named_runs and not self.log.is_cut else True
            events = levels.over_runs(self.log, self._path(values, rows), possible)
        else:
            wanted = self._wanted(group)
            key = repr([pair for pair in wanted if not self.log.calendar_name(pair[0])])
            if key not in self._areas:
                self._areas[key] = self._path(values, rows).in_slots(slots)
            is_watched = slots.watched > 0
            counts = (
                is_watched if is_watched.all() else is_watched | self._is_busy
            ) & slots.chosen(wanted)
            events = levels.over_slots(slots, *self._areas[key], counts, paired=self.paired)
        return events if events.possible.any() else None

    @cached_property
    def obstacle(self) -> str:
        """Why this side's rows are not what the check takes them for, if that is so."""
        log, statistic, measure = self.log, self._statistic, self.check.measure
        if self.paired:
            return ""
        if log.name == "reference" and units.is_one_day(log):
            return units.ONE_DAY
        is_category = self.check.equals is not None or is_mix(self.check)
        if statistic.is_for_each_run or is_category or not levels.seems_monitor(log, measure):
            return ""
        return (
            f"The {log.name}’s {measure} looks like a level with a row for each change, so brief "
            "and long spells would count alike. Use " + setting("statistic", "time average") + "."
        )

    @property
    def noun(self) -> str:
        """What one of the units is called."""
        log, statistic = self.log, self._statistic
        if log.period or (log.n_series > 1 and log.named_runs) or not statistic.is_for_each_run:
            return log.noun
        if statistic.is_over_time and self._slots is None:
            return "run" if log.n_series > 1 else "stretch"
        return "day" if statistic.is_over_time or self.is_timed else log.noun


def require_matching_periods(sides: list[Gatherer]) -> None:
    """Raise unless each side's counts, totals or extremes are for the same length of time."""
    counted = [
        side
        for side in sides
        if (one := statistic_of(side.check)).is_for_each_run and not one.is_over_time
    ]
    for side in (side for side in counted if not side.is_timed):
        log, per = side.log, side.check.per
        if per and str(log.run).casefold() != per:
            raise Unmatched(
                f"The {log.name} has no dates, so it cannot tell how many {per}s it covers. If its "
                "times count from a start, " + GIVE_DATES + "."
            )
        if log.run is None:
            advice = Note(f"say what the {log.name}'s runs are", "name runs", side=log.name)
            raise InputError(f"A {side.check.statistic} is for each run, so " + advice + ".")
        if log.is_cut:
            raise Unmatched(f"The {log.name} has only 1 run, and it takes 2 to tell how they vary.")
        if side.per and str(log.run).casefold() != side.per:
            side.facts[f"{log.name.capitalize()}’s runs"] = f"Each is taken to last one {side.per}."
    if len(counted) == 2 and not any(side.paired for side in counted):
        is_said = [side.is_timed or str(side.log.run).casefold() == side.per for side in counted]
        is_split = "hour of day" in counted[1]._calendar or counted[1].per == "hour"  # noqa: SLF001
        if not (all(is_said) and is_split):
            logs = [side.log for side in counted]
            units.require_equal_runs(logs, within_a_day=all(is_said))
