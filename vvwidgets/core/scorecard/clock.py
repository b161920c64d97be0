"""When a log's rows happened: by dates, or by a model's own count of time."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.periods import SECONDS, TO_DATES
from vvwidgets.core.observations.values import Floats, unit_of
from vvwidgets.core.scorecard.guesses import ROWS_LOOKED_AT

HOURS_A_DAY = 24
NIGHT_HOURS = 4
HOURS_IN = {unit: SECONDS[unit] / 3600 for unit in ("seconds", "minutes", "hours", "days")}
"""A clock with no unit is likely to count one of these."""
_CLOCK_NAME = re.compile(
    r"((sim(ulation)?|event|arrival|start).?)?(time|t|clock|now|time.?stamp)(.?(s|sec|min|h)s?)?"
    r"|arriv(al|ed)(.?(date|at))?",
    re.IGNORECASE,
)
_MOSTLY = 0.8


class Unmatched(InputError):
    """The sides' units differ and cannot be made to match, so a check is inconclusive."""


@dataclass(frozen=True, eq=False)
class Clock:
    """With `is_in_hours`, the times are hours, which for dates count from 1970 by the wall."""

    times: Floats
    is_in_hours: bool
    is_dated: bool

    @classmethod
    def of(cls, subject: str, column: pd.Series) -> "Clock":
        if column.dtype.kind == "M":
            stamps = column.dt.tz_localize(None).to_numpy() - np.datetime64(0, "s")
            return cls(stamps / np.timedelta64(1, "h"), True, True)
        if column.dtype.kind == "m":
            return cls(column.to_numpy() / np.timedelta64(1, "h"), True, False)
        if column.dtype.kind not in "fiu":
            raise InputError(f"{subject} must hold numbers or dates. For dates, " + TO_DATES + ".")
        times, seconds = column.to_numpy(float, na_value=np.nan), SECONDS.get(unit_of(column))
        return cls(times / (3600 / seconds) if seconds else times, bool(seconds), False)

    @cached_property
    def hours_seen(self) -> Any:
        """The hours of the day that have rows."""
        hours = np.floor(self.times[np.isfinite(self.times)]).astype(int)
        return np.flatnonzero(np.bincount(hours % HOURS_A_DAY))

    @cached_property
    def dawn(self) -> int:
        """The hour at which a day starts: midnight, unless that would cut a night shift in two."""
        if not self.is_dated or len(seen := self.hours_seen) < 2:
            return 0
        rests = np.diff(seen, append=seen[0] + HOURS_A_DAY) - 1
        if rests[-1] >= NIGHT_HOURS or rests.max() < NIGHT_HOURS:
            return 0
        return int(seen[rests.argmax()] + 1 + rests.max() // 2)


def likely_clock(table: pd.DataFrame) -> Hashable:
    """Return a column of numbers that is named like a time of events, and mostly rises."""
    for key, column in table.head(ROWS_LOOKED_AT).items():
        if _CLOCK_NAME.fullmatch(str(key)) and column.dtype.kind in "fium":
            steps = column.diff().dropna()
            if len(steps) and (steps >= steps * 0).mean() >= _MOSTLY:
                return cast(Hashable, key)
    return None


def even_step(series: Any, times: Floats) -> float:
    """Return the step of a table that has the same rows at even times, or else 0."""
    some = slice(ROWS_LOOKED_AT)
    sizes = pd.DataFrame({"series": series[some], "time": times[some]}).value_counts().sort_index()
    steps = np.diff(sizes.index.get_level_values("time"))
    if len(steps := steps[steps > 0]) < 2 or (sizes == sizes.median()).mean() < 0.9:
        return 0.0
    usual = float(np.median(steps))
    # Months differ by a tenth, and working days skip two days in seven.
    return usual if (np.abs(steps - usual) <= 0.11 * usual).mean() >= 0.7 else 0.0


def as_dates(hours: Any) -> pd.Series:
    return pd.Series((np.asarray(hours) * 3600).round().astype("int64").astype("datetime64[s]"))


def ends_by(codes: Any, times: Floats, n: int) -> tuple[Floats, Floats]:
    """Return the first and the last time of each group. An empty one goes from +∞ to −∞."""
    first, last = np.full(n, np.inf), np.full(n, -np.inf)
    if len(times):  # A group's rows mostly stand together, so each such block is taken at once.
        starts = np.append(0, np.flatnonzero(codes[1:] != codes[:-1]) + 1)
        np.fmin.at(first, codes[starts], np.fmin.reduceat(times, starts))
        np.fmax.at(last, codes[starts], np.fmax.reduceat(times, starts))
    return first, last
