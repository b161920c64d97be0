"""What two tables offer to a check, and guesses of their runs and pairing."""

import re
from collections.abc import Hashable, Sequence
from functools import cached_property, partial
from typing import Any

import pandas as pd

from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.scorecard.conditions import CALENDAR, calendar_name
from vvwidgets.core.scorecard.log import ROWS_LOOKED_AT, Log, is_label
from vvwidgets.core.scorecard.measuring import SIDES

_DURATION = "duration"
SPAN = re.compile(
    "wait|delay|stay|duration|latency|sojourn|turnaround|dwell|elapsed"
    "|(lead|cycle|flow|travel|response).?time|in.?system",
    re.IGNORECASE,
)
_MOST_LEVELS = 100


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
        """Each side's numeric columns: those with a unit first, and mere numberings last."""

        def rank(table: pd.DataFrame, key: Any) -> tuple[bool, bool]:
            return is_label(table, key), key not in table.attrs.get("units", ())

        return [
            sorted((k for k in table if tables.is_numeric(table[k])), key=partial(rank, table))
            for table in (log.table for log in self.logs)
        ]

    @cached_property
    def conditions(self) -> list[Any]:
        """What both sides can be split by."""
        few = [
            [k for k, v in log.table.head(ROWS_LOOKED_AT).items() if _has_few_values(v)]
            for log in self.logs
        ]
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
        return [value for value in second if value in first][: 3 * _MOST_LEVELS]

    def dates(self, side: int) -> dict[Any, str]:
        table = self.logs[side].table
        return {key: str(key) for key, kind in table.dtypes.items() if kind.kind == "M"}

    @cached_property
    def likely_match(self) -> tuple[Any, Any] | None:
        """The loader's time between two stamps, and the other side's one column like it."""
        for side, (own, other) in enumerate((self.measures, self.measures[::-1])):
            found = [key for key in other if key not in own and SPAN.search(str(key))]
            if _DURATION in own and _DURATION not in other and len(found) == 1:
                return (found[0], _DURATION) if side else (_DURATION, found[0])
        return None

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
        if (named := log.likely_run()) is not None:
            return named
        if tables.has_column(log.table, "day"):
            days = log.column("day")
        elif self.has_dates[side]:
            days = log.times("day").dt.tz_localize(None).dt.normalize()
        else:
            return None
        return "day" if 1 < days.nunique() <= len(days) / 2 else None

    @cached_property
    def seem_paired(self) -> bool:
        """Whether most rows have a partner with the same date or key."""
        first, second = (log.table.index for log in self.logs)
        is_keyed = all(
            index.is_unique and (index.dtype.kind == "M" or index.names != [None])
            for index in (first, second)
        )
        return bool(is_keyed and first.isin(second).sum() > min(len(first), len(second)) / 2)


def _has_few_values(column: pd.Series) -> bool:
    return bool(column.nunique() <= min(_MOST_LEVELS, len(column) / 2))
