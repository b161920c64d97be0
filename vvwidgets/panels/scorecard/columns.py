"""What two tables offer to a check."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.scorecard import guesses
from vvwidgets.core.scorecard.conditions import CALENDAR, calendar_name
from vvwidgets.core.scorecard.guesses import SPAN
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.setup import SIDES

__all__ = ["SPAN", "Columns"]


class Columns:
    def __init__(self, frames: Sequence[pd.DataFrame], times: Sequence[Hashable]) -> None:
        self.logs = [
            Log(name, frame, None, time)
            for name, frame, time in zip(SIDES, frames, times, strict=True)
        ]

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
        few = [guesses.likely_conditions(log.table) for log in self.logs]
        return [
            key
            for key in dict.fromkeys([*few[0], *few[1], *CALENDAR])
            if all(
                key in own or (has_dates and calendar_name(key))
                for own, has_dates in zip(few, self.has_dates, strict=True)
            )
        ]

    def values_of(self, key: Hashable) -> list[Any]:
        """Return the values of a condition that both sides have."""
        first, second = (log.levels(key).values for log in self.logs)
        return [value for value in second if value in first][: 3 * guesses.MOST_LEVELS]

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
        return guesses.seem_paired([log.table for log in self.logs])
