"""What two tables offer to a check."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.scorecard import guesses
from vvwidgets.core.scorecard.conditions import CALENDAR, MISSING, calendar_name
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.setup import SIDES


def _categories(table: pd.DataFrame) -> list[Any]:
    run, few = guesses.likely_run(table), guesses.likely_conditions(table)
    return sorted(few, key=lambda key: (key == run, table[key].dtype.kind in "fiuM"))


class Columns:
    def __init__(self, frames: Sequence[pd.DataFrame], times: Sequence[Hashable]) -> None:
        self.logs = [
            Log(name, frame, None, time)
            for name, frame, time in zip(SIDES, frames, times, strict=True)
        ]
        self.has_reference = not frames[1].empty
        self.sides = range(1 + self.has_reference)
        """The places of the sides that have rows."""

    @cached_property
    def has_dates(self) -> list[bool]:
        return [
            isinstance(log.table.index, pd.DatetimeIndex)
            if log.time_column is None
            else log.column(log.time_column).dtype.kind == "M"
            for log in self.logs
        ]

    @cached_property
    def measures(self) -> list[list[Any]]:
        return [guesses.ranked_measures(log.table) for log in self.logs]

    @cached_property
    def conditions(self) -> list[Any]:
        """What both sides can be split by."""
        few = [guesses.likely_conditions(self.logs[side].table) for side in self.sides]
        return [
            key
            for key in dict.fromkeys([*few[0], *few[-1], *CALENDAR])
            if all(
                key in own or (has_dates and calendar_name(key))
                for own, has_dates in zip(few, self.has_dates, strict=False)
            )
        ]

    def values_of(self, key: Hashable) -> list[Any]:
        """Return the values of a condition that both sides have."""
        found = [self.logs[side].levels(key).values for side in self.sides]
        return [value for value in found[-1] if value in found[0]][: 3 * guesses.MOST_LEVELS]

    @cached_property
    def categories(self) -> list[list[Any]]:
        """Each side's columns with few values. Those of text come first, and runs last."""
        return [_categories(log.table) for log in self.logs]

    def categories_in(self, keys: Sequence[Any]) -> list[Any]:
        """Return the values that either side has in its column."""
        found = (
            value
            for log, key in zip(self.logs, keys, strict=True)
            if key in log.table
            for value in log.levels(key).values[: guesses.MOST_LEVELS]
        )
        return [value for value in dict.fromkeys(found) if value is not MISSING]

    def stamps(self, side: int) -> list[Any]:
        """Return the columns that could be times, with the likeliest first."""
        log = self.logs[side]
        spans = (key for key, kind in log.table.dtypes.items() if kind.kind == "m")
        clock = [log.clock_column] if log.clock_column in log.table else []
        return list(dict.fromkeys([*clock, *self.dates(side), *spans, *self.measures[side]]))

    def likely_stay(self, side: int) -> tuple[Any, Any]:
        """Guess when a row starts and ends: at its time, and at the last that is never before."""
        table, (start, *others) = self.logs[side].table, self.stamps(side) or [None]
        if not others:
            raise InputError(f"The {SIDES[side]} needs two columns of times: a start and an end.")
        alike = [
            k for k in others if (table[k].dtype.kind == "M") == (table[start].dtype.kind == "M")
        ]
        later = [
            k
            for k in alike
            if table[k].dtype == table[start].dtype and not (table[k] < table[start]).any()
        ]
        return start, (later[::-1] or alike or others)[0]

    def dates(self, side: int) -> dict[Any, str]:
        table = self.logs[side].table
        return {key: str(key) for key, kind in table.dtypes.items() if kind.kind == "M"}

    def runs(self, side: int) -> dict[Any, str]:
        table = self.logs[side].table
        periods = {period: f"Each {period}" for period in RUN_PERIODS if self.has_dates[side]}
        named = {key: str(key) for key in table if table[key].dtype.kind != "f"}
        return {None: "None: single rows"} | periods | named

    @cached_property
    def likely_runs(self) -> tuple[Hashable, Hashable]:
        return self._likely_run(0), self._likely_run(1)

    def _likely_run(self, side: int) -> Hashable:
        log = self.logs[side]
        if (named := guesses.likely_run(log.table)) is not None:
            return named
        if tables.has_column(log.table, "day"):
            days = log.column("day")
        elif self.has_dates[side]:
            days = log.times("day").dt.tz_localize(None).dt.normalize()
        else:
            return None
        return "day" if guesses.seem_runs(days) else None

    @cached_property
    def seem_paired(self) -> bool:
        return self.has_reference and guesses.seem_paired([log.table for log in self.logs])
