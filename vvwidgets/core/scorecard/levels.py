"""Time averages of a level: one that a monitor records, or the number between two stamps."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd

from vvwidgets.core.observations.values import Floats, as_series
from vvwidgets.core.scorecard.clock import ends_by
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.guesses import MOST_LEVELS, ROWS_LOOKED_AT
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.rates import in_units
from vvwidgets.core.scorecard.watch import Slots

_STRETCHES = 20
_LEVEL_NAME = re.compile(r"(.*[ _])?(level|stock|inventory)", re.IGNORECASE)
_HOLDER_NAME = re.compile(r"(resource|machine|station)([ _]?(id|name))?", re.IGNORECASE)
_FEWEST_STEPS = 30
_CLEARLY_LESS, _ROWS_TRIED = 0.7, 2000


@dataclass(frozen=True, eq=False)
class Path:
    """A level that changes at `times`. Each series knows it from `first` to `last`.

    A monitor's `values` are the new levels, in order. Any other path's are the changes.
    """

    series: Any
    times: Floats
    values: Floats
    first: Floats
    last: Floats
    is_monitor: bool = False

    @classmethod
    def of_monitor(cls, series: Any, times: Floats, levels: Floats, last: Floats) -> "Path":
        is_back = (times[1:] < times[:-1]) & (series[1:] == series[:-1])
        if is_back.any() or (series[1:] < series[:-1]).any():
            order = np.lexsort((times, series))
            series, times, levels = series[order], times[order], levels[order]
        first = ends_by(series, times, len(last))[0]
        return cls(series, times, levels, first, last, is_monitor=True)

    @classmethod
    def of_stays(cls, series: Any, starts: Floats, ends: Floats, known: Any) -> "Path":
        jumps = np.repeat([1.0, -1.0], len(starts))
        return cls(np.tile(series, 2), np.append(starts, ends), jumps, *known)

    def areas(self, series: Any, start: Floats, end: Floats) -> Floats:
        """Return the area under the level in each stretch. They are in order, and apart."""
        if not len(self.times):
            return np.zeros(len(start))
        # The series are laid end to end, so that one search places every jump.
        origin = min(self.times.min(), start.min())
        shifts = (
            np.arange(len(self.first)) * 2 * (max(self.times.max(), end.max()) - origin) - origin
        )
        edges = np.append((np.column_stack([start, end]) + shifts[series, None]).ravel(), np.inf)
        times = self.times + shifts[self.series]
        bins = np.searchsorted(edges, times, "right")
        edges[-1] = edges[-2]
        jumps = np.diff(self.values, prepend=0) if self.is_monitor else self.values
        before = np.cumsum(np.bincount(bins, jumps, len(edges)))[:-1:2]
        times -= edges[bins]
        times *= jumps
        within = -np.bincount(bins, times, len(edges))[1::2]
        areas = before * (end - start) + within
        # Rounding must not turn an empty stretch into a tiny or a negative level.
        return np.where(np.abs(areas) < 1e-9 * np.abs(areas).max(), 0.0, areas)

    def whole_areas(self, series: Any) -> Floats:
        """Return the area of each of these series, which needs no search for a monitor."""
        if not self.is_monitor:
            return self.areas(series, self.first[series], self.last[series])
        ends = np.searchsorted(self.series, np.append(series, series + 1)).reshape(2, -1).T
        return np.array(
            [
                self.values[i:j] @ np.diff(self.times[i:j], append=self.last[own])
                for own, (i, j) in zip(series, ends, strict=True)
            ]
        )

    def in_slots(self, slots: Slots) -> tuple[Floats, Floats]:
        """Return the area in each slot, and for how long the level is known in it."""
        closes = slots.end + slots.dawn
        start = np.clip(self.first[slots.series], slots.start + slots.dawn, closes)
        end = np.clip(self.last[slots.series], start, closes)
        return self.areas(slots.series, start, end), end - start


def over_runs(log: Log, path: Path, possible: Any) -> Events:
    """Average over each run from its start to its end. One long run is cut into stretches."""
    series = np.flatnonzero((path.last > path.first) & possible)
    start, end, names = path.first[series], path.last[series], log.series_names
    units = series
    if log.n_series == 1 and len(series):
        edges, units = np.linspace(start[0], end[0], _STRETCHES + 1), np.arange(_STRETCHES)
        series, start, end, names = units * 0, edges[:-1], edges[1:], units.tolist()
        areas = path.areas(series, start, end)
    else:
        areas = path.whole_areas(series) if len(series) else start
    watched = np.bincount(units, end - start, len(names))
    return Events(areas, units, watched > 0, watched, names)


def over_slots(
    slots: Slots, areas: Floats, lengths: Floats, counts: Any, *, paired: bool
) -> Events:
    """Average over the slots that `counts` marks."""
    at = np.flatnonzero(counts & (lengths > 0))
    events = in_units(slots, paired, areas[at], at, lengths * counts)
    units = np.flatnonzero(events.possible)
    return replace(events, values=events.sums(events.values, units), runs=units)


def _unexplained(values: Floats, chains: Any) -> float:
    """Return the share of the variance that the value before, in the same chain, leaves open."""
    order = np.argsort(chains, kind="stable")
    is_next = np.diff(chains[order]) == 0
    before, after = values[order[:-1]][is_next], values[order[1:]][is_next]
    if len(after) < 2 * _FEWEST_STEPS or not (before.std() > 0 and after.std() > 0):
        return 1.0
    return float(1 - np.corrcoef(before, after)[0, 1] ** 2)


def holder_column(log: Log, measure: Hashable, rows: Any) -> Hashable:
    """Return the column that tells several levels apart, such as one for each machine, if any.

    Its mark is that a value follows from its holder's last one better than from the row before.
    """
    if log.clock is None:
        return None
    if isinstance(rows, slice):
        rows = np.arange(min(len(log.table), _ROWS_TRIED))
    rows = rows[:_ROWS_TRIED]
    rows = rows[np.lexsort((log.clock.times[rows], log.series_codes[rows]))]
    series = log.series_codes[rows]
    levels = as_series(str(measure), log.column(measure).iloc[rows]).to_numpy()
    for key, column in log.table.iloc[rows].items():
        if key in (measure, log.clock_column, log.run):
            continue
        holders, names = pd.factorize(column, use_na_sentinel=False)
        is_mixed = ((np.diff(holders) != 0) & (np.diff(series) == 0)).any()
        if not is_mixed or len(names) > min(MOST_LEVELS, len(rows) / 2):
            continue
        swings = levels - (np.bincount(holders, levels) / np.bincount(holders))[holders]
        own, mixed = (_unexplained(swings, by) for by in (series * len(names) + holders, series))
        # A column such as the event, under which the level may never move, is no holder.
        is_clear = own + 0.01 < _CLEARLY_LESS * mixed and np.bincount(holders, swings**2).all()
        if is_clear or _HOLDER_NAME.fullmatch(str(key)):
            return cast(Hashable, key)
    return None


def seems_monitor(log: Log, measure: Hashable) -> bool:
    """Tell whether a column is a level with a row for each change, at uneven times."""
    if log.clock_column in (None, measure):
        return False
    levels = log.values(measure)[:ROWS_LOOKED_AT]
    if (levels % 1 == 0).all() and (key := holder_column(log, measure, slice(None))):
        apart = levels[np.argsort(log.levels(key).codes[:ROWS_LOOKED_AT], kind="stable")]
        levels = min(levels, apart, key=lambda own: np.mean(np.abs(np.diff(own)) != 1))
    moves = np.abs(np.diff(levels))
    if len(moves) < _FEWEST_STEPS:
        return False
    if not _LEVEL_NAME.fullmatch(str(measure)):
        # A flag of independent events changes at most half of the time. A monitor's always does.
        fewest_changes = 0.2 if np.ptp(levels) > 2 else 0.75
        if np.isin(moves, (0, 1)).mean() < 0.95 or (moves == 1).mean() < fewest_changes:
            return False
    return not log.step
