"""Gathers the area under one side's level, and the time over which it was watched."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, setting
from vvwidgets.core.observations.periods import GIVE_DATES
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard import levels, units
from vvwidgets.core.scorecard.check import by_of
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, Clock, Unmatched, ends_by
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.gathering import Gatherer
from vvwidgets.core.scorecard.log import Group
from vvwidgets.core.scorecard.watch import Slots


class LevelGatherer(Gatherer):
    @cached_property
    def groups(self) -> dict[str, Group]:
        hours = range(HOURS_A_DAY if self.is_by_hour and self.calendar else 0)
        found = self.judge.groups(by_of(self.check), self.check.where)
        return {str(hour): self.empty_group((hour,)) for hour in hours} | found

    def values(self, category: str | None = None) -> Floats:
        if not self.check.between:
            return super().values(category)
        start, end = self._stamps
        return np.asarray(end.times - start.times)

    def gathered(self, group: Group, values: Floats, missing: Any) -> tuple[Events | None, int]:
        return super().gathered(self._without_calendar(group), values, missing)

    @property
    def noun(self) -> str:
        if self._slots is None:
            return "run" if self.log.n_series > 1 else "stretch"
        return self._noun_of_slots

    @cached_property
    def _stamps(self) -> tuple[Clock, Clock]:
        names = self.check.between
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
    def is_continuous(self) -> bool:
        """Whether the log goes on through its nights, and is not a set of named runs."""
        if not self._clock.is_dated:
            return False
        is_one_stretch = self.log.named_runs is None or self.log.n_series == 1
        return is_one_stretch and bool(self.log.period or len(set(self.watch.day)) > 1)

    @cached_property
    def _slots(self) -> Slots | None:
        """The days or hours to average over, or None to take each run from start to end."""
        joins_other = self.check.between and self._clock.is_dated and self.other.is_continuous
        if self.calendar or self.is_continuous or joins_other:
            is_split = "hour of day" in self.calendar
            if self.check.between and not is_split:
                units.require_same_hours(self.log, self.other.log)
            self._watch_in_words("It has no rows on {}, which count only while the level is not 0.")
            self.facts["Time averages"] = "Nights and other empty hours count as 0."
            return self.watch.slots(hourly=is_split or self.log.period == "hour")
        first, last = self._known
        is_long = self._clock.is_in_hours and np.median(last - first) > 0.8 * HOURS_A_DAY
        if self.other.is_continuous and self.other.watch.sleeps and not is_long:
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
        if not self.calendar:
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

    def _require_one_level(self, rows: Any) -> None:
        is_monitor = not self.check.between
        if is_monitor and (key := levels.holder_column(self.log, self.check.measure, rows)):
            raise Unmatched(
                f"The {self.log.name} seems to hold a level for each {key}, and an average of "
                "their mixed rows would mean nothing. Split the check with "
                + setting("by", key)
                + ". If it is one level, leave that column out."
            )

    def _build(self, values: Floats, rows: Any, group: Group) -> Events | None:
        if (slots := self._slots) is None:
            self._require_one_level(rows)
            possible = group.possible if self.log.named_runs and not self.log.is_cut else True
            events = levels.over_runs(self.log, self._path(values, rows), possible)
        else:
            wanted = self._wanted(group)
            key = repr([pair for pair in wanted if not self.log.calendar_name(pair[0])])
            if key not in self._areas:
                self._require_one_level(rows)
                self._areas[key] = self._path(values, rows).in_slots(slots)
            is_watched = slots.watched > 0
            if not is_watched.all():
                is_watched |= self._is_busy
            counts = is_watched & slots.chosen(wanted)
            events = levels.over_slots(slots, *self._areas[key], counts, paired=self.paired)
        return events if events.possible.any() else None
