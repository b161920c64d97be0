"""Gathers one side's values for a check: its rows as they are, or for each run or period."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import OMIT_MISSING, Note, setting
from vvwidgets.core.observations.periods import GIVE_DATES
from vvwidgets.core.observations.tables import has_column
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard import levels, units
from vvwidgets.core.scorecard.check import Check, by_of, is_of_categories
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, Unmatched
from vvwidgets.core.scorecard.conditions import calendar_name
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.log import Group, Log
from vvwidgets.core.scorecard.rates import Rates, extremes_by
from vvwidgets.core.scorecard.statistics import Statistic, statistic_of
from vvwidgets.core.scorecard.watch import Watch, watch_of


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
        return self.judge.groups(by_of(self.check), self.check.where)

    @property
    def is_by_hour(self) -> bool:
        return [*map(calendar_name, by_of(self.check))] == ["hour of day"]

    def empty_group(self, parts: tuple[Any, ...]) -> Group:
        return Group(parts, np.empty(0, int), self.judge.groups((), self.check.where)[""].possible)

    @cached_property
    def statistic(self) -> Statistic:
        return statistic_of(self.check)

    @cached_property
    def calendar(self) -> set[str | None]:
        keys = (*by_of(self.check), *(self.check.where or ()))
        return {self.log.calendar_name(key) for key in keys} - {None}

    @property
    def is_share(self) -> bool:
        return "equals" in self.statistic.takes

    @property
    def is_continuous(self) -> bool:
        return False

    @property
    def is_timed(self) -> bool:
        """Whether the side's own clock says how many periods it watched."""
        is_one_each = not self.log.period and str(self.log.run).casefold() == self.per
        return bool(self.per and self.log.is_in_hours and not is_one_each)

    def values(self, category: str | None = None) -> Floats:
        if not self.statistic.needs_measure:
            return np.zeros(len(self.log.table))
        if category is not None and self.is_share:
            return self.log.matches(self.check.measure, category)
        return self.log.values(self.check.measure)

    @property
    def suspects(self) -> list[str]:
        """Name what may not be data in the measure, or in the stamps that the check relies on."""
        check, log = self.check, self.log
        keys = list(check.between or ())
        if not keys and self.statistic.needs_measure and not is_of_categories(check):
            keys.append(check.measure)
        if log.period or self.per or self.calendar or self.statistic.is_over_time:
            keys.append(log.time_column)
        rows = self.judge.groups((), check.where)[""].rows if check.where else None
        used = (key for key in dict.fromkeys(keys) if has_column(log.table, key))
        return [doubt for key in used for doubt in log.suspects(key, rows, check.where)]

    def gathered(self, group: Group, values: Floats, missing: Any) -> tuple[Events | None, int]:
        """Return a group's events, and how many of its rows had no value."""
        rows, n = group.rows, 0
        if missing is not None and (n := int(missing[rows].sum())):
            if not self.omits:
                side = self if np.isnan(values[rows]).any() else self.other
                lacking = " or no ".join(map(str, side.check.between or [side.check.measure]))
                said = f"The {side.log.name} has rows with no {lacking}. "
                raise InputError(said + OMIT_MISSING + " to leave them out and count them.")
            rows = np.arange(len(values))[rows][~missing[rows]]
        own = values[rows]
        return self._build(own if own.base is None else own.copy(), rows, group), n

    def _build(self, values: Floats, rows: Any, group: Group) -> Events | None:
        extreme = self.statistic.extreme
        if self.statistic.is_for_each_run and self.is_timed:
            if extreme:
                return self._rates.extremes(values, rows, self._wanted(group), extreme)
            return self._rates.sums(values, rows, self._wanted(group), group.rows)
        if (runs := self.log.runs) is None:
            return Events(values, None, group.possible)
        codes, weekdays = runs.codes[rows], None if self.paired else self.log.weekdays_of_runs
        if extreme:
            values, first = extremes_by(codes, values, extreme)
            codes = codes[first]
        events = Events(values, codes, group.possible, None, runs.values, weekdays)
        return None if extreme and not len(values) else events

    def _wanted(self, group: Group) -> list[tuple[Hashable, Any]]:
        conditions = zip(by_of(self.check), group.parts, strict=True)
        return [*(self.check.where or {}).items(), *conditions]

    @cached_property
    def watch(self) -> Watch:
        column = self.check.between[0] if self.check.between else self.log.clock_column
        return watch_of(self.log, column, by_date=bool(self.calendar - {"hour of day"}))

    def _watch_in_words(self, closed: str) -> None:
        watch, name = self.watch, self.log.name
        self.doubts += filter(None, [watch.doubt])
        if watch.dawn:
            self.facts[f"{name.capitalize()}’s days"] = (
                f"Each starts at {watch.dawn:02}:00, so that a night’s rows stay together."
            )
        if watch.closed:
            self.facts[f"{name.capitalize()}’s week"] = closed.format(watch.closed_days)

    @cached_property
    def _rates(self) -> Rates:
        watch, per = self.watch, str(self.per)
        watches = [side.watch for side in (self, self.other) if side.is_timed]
        is_split = "hour of day" in self.calendar
        open_hours = per == "hour" and not is_split and all(one.sleeps for one in watches)
        if per == "hour" and not (is_split or open_hours):
            units.require_same_hours(self.log, self.other.log)
        hourly = is_split or "hour" in (per, self.log.period)
        slots = watch.slots(hourly=hourly, open_hours=open_hours)
        self._watch_in_words("It has no rows on {}, which count as closed.")
        if watch.closed and len(watches) == 2 and self.other.watch.has_rows_on(watch.closed):
            self.doubts.append(
                f"The sides do not cover the same days of the week: the {self.log.name} has no "
                f"rows on {watch.closed_days}."
            )
        if open_hours:
            self.facts["Hours"] = "Each day counts from its first row to its last."
        treated = "left out" if self.statistic.extreme else "weighted by the part that was seen"
        self.facts["Periods"] = f"A {per} that a log’s start or end cuts short is {treated}."
        closed = [d for one in watches for d in one.closed if not watch.has_rows_on([d])]
        return Rates(slots, per, closed, paired=self.paired)

    @cached_property
    def obstacle(self) -> str:
        """Why this side's rows are not what the check takes them for, if that is so."""
        log, statistic, measure = self.log, self.statistic, self.check.measure
        if self.paired:
            return ""
        if log.name == "reference" and units.is_one_day(log):
            return units.ONE_DAY
        is_added_up = log.name == "model" and statistic.is_for_each_run
        if is_added_up and (key := units.hidden_runs(log, self.other.log)):
            return (
                f"The model’s clock starts again with each {key}, so replications may have been "
                "added up. Name that column as its run. If it is none, sort the rows by time."
            )
        is_of_values = not (statistic.is_for_each_run or is_of_categories(self.check))
        if not (is_of_values and levels.seems_monitor(log, measure)):
            return ""
        return (
            f"The {log.name}’s {measure} looks like a level with a row for each change, so brief "
            "and long spells would count alike. Use " + setting("statistic", "time average") + "."
        )

    @property
    def noun(self) -> str:
        """What one of the units is called."""
        is_counted = self.statistic.is_for_each_run and self.is_timed
        return self._noun_of_slots if is_counted else self.log.noun

    @property
    def _noun_of_slots(self) -> str:
        log = self.log
        return log.noun if log.period or (log.named_runs and log.n_series > 1) else "day"


def require_matching_periods(sides: list[Gatherer]) -> None:
    """Raise unless each side's counts, totals or extremes are for the same length of time."""
    for side in sides:
        clock = side.judge.clock if "hour of day" in side.calendar or side.per == "hour" else None
        if clock and clock.is_dated and not (clock.times % HOURS_A_DAY > 0).any():
            raise Unmatched(
                f"The {side.judge.name} has dates but no times of day, so it says nothing of "
                "hours. Compare whole days."
            )
    counted = [side for side in sides if side.statistic.is_for_each_period]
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
        is_split = "hour of day" in counted[1].calendar or counted[1].per == "hour"
        if not (all(is_said) and is_split):
            units.require_equal_runs([side.log for side in counted], within_a_day=all(is_said))
