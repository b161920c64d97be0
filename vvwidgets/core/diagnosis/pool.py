"""Both logs end to end, in like units, which chance could have dealt to either side."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.periods import GIVE_DATES
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard import units
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, HOURS_IN, Unmatched, ends_by
from vvwidgets.core.scorecard.conditions import weekday_of
from vvwidgets.core.scorecard.guesses import likely_run
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.watch import watch_of

_STRETCHES, _MOST_STRETCHES = 20, 400
_FEWEST_RUNS, _FEWEST_FOR_WEEKDAYS = 4, 10
_UNLIKE_ROWS, _UNLIKE_SPANS = 3, 1.35
_NEARLY_ALL = 0.9
_HOURS_A_YEAR = 8766


@dataclass(frozen=True, eq=False)
class Units:
    """One side's units. `watched` is the days that each lasted, or 1 for a run, if known."""

    of_rows: Any
    noun: str
    watched: Any = None
    days: Any = None
    is_first: Any = None
    """Marks the days with which replications start."""

    @property
    def n(self) -> int:
        return int(self.of_rows.max()) + 1 if self.watched is None else len(self.watched)


@dataclass(frozen=True, eq=False)
class Pool:
    logs: list[Log]
    sides: list[Units]
    paired: bool = False
    notes: list[str] = field(default_factory=list)

    @cached_property
    def unit(self) -> Any:
        return np.append(self.sides[0].of_rows, self.sides[1].of_rows + self.sides[0].n)

    @cached_property
    def is_model(self) -> Any:
        return np.repeat([True, False], [side.n for side in self.sides])

    @property
    def n(self) -> int:
        return len(self.is_model)

    def side_sums(self, sums: Floats) -> Floats:
        """Add up the model's units, and the reference's."""
        return np.array([sums[self.is_model].sum(0), sums[~self.is_model].sum(0)])

    def apart(self, values: Any) -> list[Any]:
        """Split something that has a value for each row into the model's and the reference's."""
        return np.split(values, [len(self.logs[0].table)])

    @cached_property
    def watched(self) -> Floats | None:
        found = [side.watched for side in self.sides if side.watched is not None]
        return np.concatenate(found) if len(found) == 2 and not self.paired else None

    @cached_property
    def weekdays(self) -> Any:
        if any(side.days is None for side in self.sides):
            return None
        ours, theirs = (weekday_of(side.days) for side in self.sides)
        return np.append(ours, theirs) if len(set(ours) & set(theirs)) > 1 else None

    @cached_property
    def strata(self) -> Any:
        """Units are dealt only among those of their own pair, or of their own weekday."""
        if self.paired:
            return np.tile(np.arange(self.n // 2), 2)
        days = self.weekdays
        if days is None or min(side.n for side in self.sides) < _FEWEST_FOR_WEEKDAYS:
            return np.zeros(self.n, int)
        return days if set(days[self.is_model]) == set(days[~self.is_model]) else days * 0

    def sums(self, terms: Any = None, codes: Any = None, cells: int = 1) -> Floats:
        """Add the terms up, with a row for each unit and a column for each code."""
        places = self.unit if codes is None else self.unit * cells + codes
        return np.bincount(places, terms, self.n * cells).reshape(self.n, cells).astype(float)

    @cached_property
    def hours(self) -> Floats | None:
        """Each row's time in hours, with a model's own clock set by the reference's day."""
        ours, theirs = (log.clock for log in self.logs)
        if not (ours and theirs and theirs.is_dated) or np.isnan(theirs.times).any():
            return None
        own = ours.times if ours.is_dated else self._guessed_hours(ours.times, theirs.times)
        return None if own is None or np.isnan(own).any() else np.append(own, theirs.times)

    def _guessed_hours(self, ours: Floats, theirs: Floats) -> Floats | None:
        firsts, spans = [], []
        for side, times in zip(self.sides, (ours, theirs), strict=True):
            first, last = ends_by(side.of_rows, times, side.n)
            firsts.append(first[last > first])
            spans.append(float(np.median((last - first)[last > first])) if len(firsts[-1]) else 0)
        for name in ["hours"] if self.logs[0].is_in_hours else ["seconds", "minutes", "hours"]:
            factor = HOURS_IN[name]
            if 0 < spans[1] / _UNLIKE_SPANS < spans[0] * factor < spans[1] * _UNLIKE_SPANS:
                opening = np.median(firsts[1] % HOURS_A_DAY) - np.median(firsts[0]) * factor
                start = round(2 * opening) / 2 % HOURS_A_DAY
                at, column = f"{int(start):02}:{int(start % 1 * 60):02}", self.logs[0].clock_column
                said = (
                    f"The model’s {column} is taken as {name} since {at}, to match the reference."
                )
                guess = Note(said, "guessed clock", column=column, unit=name, start=at)
                self.notes.append(guess + " To say so yourself, " + GIVE_DATES + ".")
                return np.asarray(start + ours * factor)
        return None


def _by_clock(log: Log, *, as_days: bool) -> Units:
    slots = watch_of(log, log.clock_column).slots(hourly=False)
    is_kept = slots.watched > 0
    codes = np.arange(len(is_kept)) if as_days else slots.units(paired=False).codes
    is_kept[slots.of_rows] = True
    found, first, kept = np.unique(codes[is_kept], return_index=True, return_inverse=True)
    watched, of_rows = np.bincount(kept, slots.watched[is_kept]), np.searchsorted(found, codes)
    if len(found) < len(kept):
        return Units(of_rows[slots.of_rows], log.noun, watched)
    series, days = slots.series[is_kept], (slots.hours[is_kept] // HOURS_A_DAY)[first]
    is_first = np.diff(series, prepend=-1) > 0
    return Units(of_rows[slots.of_rows], "day", watched, days if log.is_dated else None, is_first)


def _runs(log: Log, *, as_days: bool) -> Units | None:
    """Return the runs that were named, or else the days, or else the runs that it seems to have."""
    has_days = log.is_dated and log.step < HOURS_A_DAY and log.period != "hour"
    found = _by_clock(log, as_days=as_days or log.runs is None) if has_days else None
    if found and found.n >= _FEWEST_RUNS:
        return found
    codes = log.series_codes if log.runs is None else log.runs.codes.astype(np.intp)
    n = log.n_runs or log.n_series
    return Units(codes, "run", np.ones(n)) if n >= _FEWEST_RUNS else None


def _stretches(log: Log, size: float) -> Units:
    n = len(log.table)
    places = np.arange(n)
    if log.clock is not None:
        places = np.argsort(np.lexsort((log.clock.times, log.series_codes)))
    return Units(places * max(round(n / size), 1) // n, "stretch")


def _have_equal_runs(logs: list[Log]) -> bool:
    try:
        units.require_equal_runs(logs, within_a_day=False)
    except Unmatched:
        return False
    return True


def _require_like_rows(logs: list[Log], sides: list[Units]) -> None:
    """A row that sums up a run varies less than single events do, and counts as only one."""
    counts = [np.bincount(side.of_rows, minlength=side.n) for side in sides]
    for log, side, own, other in zip(logs, sides, counts, counts[::-1], strict=True):
        if np.mean(own == 1) > _NEARLY_ALL and np.median(other) > _UNLIKE_ROWS:
            raise InputError(
                f"The {log.name} has one row for each {side.noun}, and the other side has many, so "
                "their rows are not alike. Check what the runs are. To set totals or means "
                "against single events, use a check."
            )


def _blocks(log: Log) -> Units:
    """Return the units of paired rows: many runs, or else stretches of at most a year."""
    if log.runs is not None and log.n_runs >= _STRETCHES:
        return Units(log.runs.codes.astype(np.intp), log.noun)
    years = np.ptp(log.clock.times) / _HOURS_A_YEAR if log.clock and log.is_dated else 0
    return _stretches(log, max(len(log.table) / max(round(years), _STRETCHES), 1))


def pool_of(logs: list[Log], *, paired: bool) -> Pool:
    if paired:
        return Pool(logs, [_blocks(logs[1])] * 2, paired=True)
    rows = [len(log.table) for log in logs]
    are_equal = _have_equal_runs(logs)
    found = [_runs(log, as_days=not are_equal) for log in logs]
    sizes = [n / side.n for n, side in zip(rows, found, strict=True) if side]
    notes = [
        f"No runs are named for the {log.name}, so each "
        f"{'day' if side.noun == 'day' else likely_run(log.table)} is taken as one."
        for log, side in zip(logs, found, strict=True)
        if side and log.run is None
    ]
    if (ours := found[0]) and (theirs := found[1]):
        _require_like_rows(logs, [ours, theirs])
        if ours.days is not None and theirs.days is not None:
            return Pool(logs, [ours, theirs], notes=notes)
        is_timed = all(log.clock and log.runs for log in logs)
        if are_equal and (is_timed or max(sizes) < _UNLIKE_ROWS * min(sizes)):
            is_mixed = (ours.noun == "run") != (theirs.noun == "run")
            as_runs = [Units(side.of_rows, side.noun, np.ones(side.n)) for side in (ours, theirs)]
            return Pool(logs, as_runs if is_mixed else [ours, theirs], notes=notes)
    size = min(sizes, default=np.inf)
    if min(rows) < _FEWEST_RUNS * size:
        size = max(min(rows) / _STRETCHES, max(rows) / _MOST_STRETCHES, 1)
    sides = [
        Units(side.of_rows, side.noun) if side and n / side.n == size else _stretches(log, size)
        for log, side, n in zip(logs, found, rows, strict=True)
    ]
    notes = [
        "Counts could not be tested, because that takes several runs or days of equal length on "
        f"each side. Stretches of about {text.count(round(size), 'row')} stand in for runs, so a "
        "finding may be no more than the luck of one run or day."
    ]
    return Pool(logs, sides, notes=notes)
