"""What two logs share: measures to compare, and ways to split the rows."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.diagnosis.pool import Pool
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import Floats, unit_of
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import conditions
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, as_dates, ends_by
from vvwidgets.core.scorecard.conditions import MISSING, Levels
from vvwidgets.core.scorecard.guesses import ROWS_LOOKED_AT, is_label, is_whole, likely_run
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.units import unlike_zones
from vvwidgets.core.selection import label_of

_MOST_CATEGORIES, _MOST_WHOLE_VALUES, _MOST_AS_SHARES = 40, 8, 4
_MOST_MEASURES = 12
_START = 0.1
_DAYS_FOR_MONTHS = 300


def share(value: Any) -> str:
    return f"{value:.1%}" if 0 < min(value, 1 - value) < 0.095 else f"{value:.0%}"


@dataclass(frozen=True, eq=False)
class Measure:
    """`key` is as a check takes it. With `equals`, the values mark the rows of a category."""

    key: Any
    values: Floats
    unit: str = ""
    equals: str | None = None
    is_blanked: bool = False
    """Whether the user made values missing, which then says nothing of the model."""

    @property
    def column(self) -> Any:
        """The reference's."""
        return self.key[1] if isinstance(self.key, tuple) else self.key

    @property
    def name(self) -> str:
        return str(self.column)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def amount(self, value: float) -> str:
        return f"{text.rounded(value)} {self.unit}".strip() if self.equals is None else share(value)

    @cached_property
    def is_known(self) -> Any:
        return np.isfinite(self.values)

    @cached_property
    def terms(self) -> Floats:
        return np.where(self.is_known, self.values, 0.0)

    @cached_property
    def some(self) -> Floats:
        """Enough of the values to judge their shape by."""
        known = self.values[self.is_known]
        return np.asarray(known[:: len(known) // ROWS_LOOKED_AT + 1])

    @cached_property
    def is_positive(self) -> bool:
        return bool(self.terms.min() >= 0) and self.equals is None


@dataclass(frozen=True, eq=False)
class Split:
    """`key` is what a check would take for `by`."""

    key: Hashable
    kind: Literal["category", "number", "hour", "calendar", "clock", "start"]
    levels: Levels

    @property
    def labels(self) -> list[str]:
        return [*map(label_of, self.levels.values)]


def _pairs(logs: list[Log], asked: Sequence[Any]) -> dict[Any, tuple[Any, Any]]:
    """Return the model's and the reference's column for each key that a check would take."""
    pairs = {key: key if isinstance(key, tuple) else (key, key) for key in asked}
    taken = {name for pair in pairs.values() for name in pair}
    taken |= {name for log in logs for name in (log.run, log.clock_column, likely_run(log.table))}
    shared = tables.shared_columns(log.table for log in logs)
    return pairs | {key: (key, key) for key in shared if key not in taken and key != tables.TIME}


def _is_time(log: Log, key: Hashable) -> bool:
    """A column that moves with the clock says when, and is no measure."""
    if log.clock is None or log.clock.is_dated:
        return False
    both = pd.DataFrame({0: log.values(key)[:ROWS_LOOKED_AT], 1: log.clock.times[:ROWS_LOOKED_AT]})
    return bool(both[0].std() > 0 and (both[0] - both[1]).std() < 0.3 * both[0].std())


def _categories(both: list[tuple[Log, Any]]) -> Levels | None:
    if any(log.column(name).head(2000).nunique() > _MOST_CATEGORIES for log, name in both):
        return None
    found = conditions.joined([log.levels(name) for log, name in both])
    return found if 1 < len(found.values) <= _MOST_CATEGORIES else None


def _bins(values: Floats) -> Levels:
    column = pd.Series(values)
    if column.head(ROWS_LOOKED_AT).nunique() <= _MOST_WHOLE_VALUES >= column.nunique():
        return conditions.levels_of(column)
    some = column[:: len(column) // ROWS_LOOKED_AT + 1]
    return conditions.binned(column, conditions.bin_edges(some))


def _unlike(name: Any, logs: list[Log], columns: list[pd.Series]) -> str:
    """Say why a shared column cannot be compared, if it cannot."""
    for log, column, other in zip(logs, columns, columns[::-1], strict=True):
        lacking = ""
        if column.isna().all():
            lacking = "no values there"
        elif column.dtype.kind == "m":
            lacking = "durations there. Convert them to numbers in one unit"
        elif other.dtype.kind == "f" and other.notna().any() and column.dtype.kind in "OU":
            is_text = not tables.is_numeric(column) and not is_whole(other)
            lacking = "text there, where the other side has numbers" if is_text else ""
        if lacking:
            return f"It could not compare {name}, because the {log.name} has {lacking}."
    return ""


def shared(pool: Pool, asked: Sequence[Any]) -> tuple[list[Measure], list[Split], list[str]]:
    """Return the measures, the splits, and the names of shared columns that are neither."""
    logs, measures, splits, skipped = pool.logs, list[Measure](), list[Split](), list[str]()
    for key, names in _pairs(logs, asked).items():
        both = list(zip(logs, names, strict=True))
        columns = [log.column(name) for log, name in both]
        if reason := _unlike(names[1], logs, columns):
            pool.notes.append(reason)
            continue
        is_number = all(tables.is_numeric(c) and c.dtype.kind != "b" for c in columns)
        is_measure = is_number and (
            key in asked
            or not any(is_label(log.table, name) or _is_time(log, name) for log, name in both)
        )
        if is_measure and len(measures) < _MOST_MEASURES:
            values = np.concatenate([log.values(name) for log, name in both])
            unit = unit_of(columns[1]) or unit_of(columns[0]) or ""
            is_blanked = any(provenance_of(log.table).has_blanked(str(name)) for log, name in both)
            measures.append(Measure(key, values, unit, is_blanked=is_blanked))
            for log, name in both:
                pool.notes.extend(log.suspects(name, None, None))
            # A pair goes by the middle of its two values, which favours neither side.
            by = np.tile(np.mean(pool.apart(values), axis=0), 2) if pool.paired else values
            splits.append(Split(names[1], "number", _bins(by)))
        elif not is_measure and columns[1].dtype.kind != "M" and (found := _categories(both)):
            splits.append(Split(names[1], "category", found))
        else:
            skipped.append(str(names[1]))
    measures += [measure for split in splits for measure in _as_shares(split)]
    return measures, [*splits, *_times(pool)], skipped


def _as_shares(split: Split) -> Iterator[Measure]:
    """A column of a few categories is also an outcome, whose shares may depend on the others."""
    if split.kind == "category" and len(split.labels) <= _MOST_AS_SHARES:
        commonest = np.bincount(split.levels.codes).argmax()
        for code, label in enumerate(split.labels):
            if code != commonest and label != MISSING:
                yield Measure(split.key, 1.0 * (split.levels.codes == code), equals=label)


def _times(pool: Pool) -> Iterator[Split]:
    logs, hours = pool.logs, pool.hours
    # Paired rows go by the reference's clock.
    ours, theirs = logs[1 if pool.paired else 0].clock, logs[1].clock
    if pool.paired and theirs and theirs.is_dated and np.isfinite(theirs.times).all():
        hours = np.tile(theirs.times, 2)
    if hours is not None:
        of_day = np.floor(hours).astype(int) % HOURS_A_DAY
        if all(np.ptp(side) for side in pool.apart(of_day)):
            pool.notes.extend(() if pool.paired else unlike_zones(logs))
            yield Split("hour of day", "hour", conditions.levels_of(pd.Series(of_day)))
        if pool.weekdays is not None or pool.paired:
            days = conditions.weekday_of(hours // HOURS_A_DAY)
            yield Split("weekday", "calendar", Levels(days, [*conditions.WEEKDAYS], True))
        is_long = all(np.ptp(side) > _DAYS_FOR_MONTHS * HOURS_A_DAY for side in pool.apart(hours))
        if is_long and (pool.paired or logs[0].is_dated):
            months = conditions.calendar_levels(as_dates(hours), "month of year")
            yield Split("month of year", "calendar", months)
    elif ours and theirs and (pool.paired or not (ours.is_dated or theirs.is_dated)):
        end = np.nanmax(theirs.times)
        if 0.75 * end <= np.nanmax(ours.times) <= 1.33 * end:
            yield Split(logs[1].clock_column, "clock", _bins(np.append(ours.times, theirs.times)))
    # A side whose times do not rise has no clock, and the order of its rows says nothing.
    is_shuffled = any(
        log.clock is None and other.clock_column in log.table for log, other in (logs, logs[::-1])
    )
    if not is_shuffled and pool.watched is not None and len(pool.unit) >= pool.n / _START:
        yield Split(logs[1].clock_column or None, "start", _starts(pool))


def _starts(pool: Pool) -> Levels:
    """Say how far into its run each row lies, by the clock if there is one."""
    own = (log.clock.times if log.clock else np.arange(len(log.table)) for log in pool.logs)
    times = np.concatenate([*own], dtype=float)
    first, last = ends_by(pool.unit, times, pool.n)
    since, span = times - first[pool.unit], np.where(last > first, last - first, 1)[pool.unit]
    codes = np.searchsorted([_START, 2 * _START, 0.5], np.nan_to_num(since / span, nan=1), "right")
    return Levels(codes, ["first 10%", "10 to 20%", "20 to 50%", "second half"], True)
