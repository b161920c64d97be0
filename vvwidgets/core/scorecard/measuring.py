"""Passes over the events once for each question, and keeps what any range or risk will need."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.observations.values import require_one_unit, unit_of
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard import conditions, units
from vvwidgets.core.scorecard.cell import Cell, compared
from vvwidgets.core.scorecard.check import Check, by_of, is_mix
from vvwidgets.core.scorecard.clock import Unmatched
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.gathering import Gatherer, require_matching_periods
from vvwidgets.core.scorecard.guesses import are_keyed, has_key, likely_run
from vvwidgets.core.scorecard.log import Group, Log
from vvwidgets.core.scorecard.pairing import aligned_tables, matched_runs, require_ids_in_step
from vvwidgets.core.scorecard.setup import SIDES, Setup
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.core.scorecard.time_averages import LevelGatherer
from vvwidgets.core.selection import label_of

Gathered = dict[str, tuple[Events | None, int]]
_MOST_CATEGORIES = 50
_NOT_TYPICAL = (
    "Such rows may not be typical, since the largest values are often the ones that go missing."
)
_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3


@dataclass(frozen=True, eq=False)
class Measured:
    """`nouns` name each side's units, and `is_ordered` tells whether the cells form a profile."""

    cells: list[Cell]
    nouns: tuple[str, str]
    unit: str
    is_ordered: bool
    notes: tuple[str, ...]
    facts: Mapping[str, str]


class Logs:
    """The two sides, ready for any check."""

    def __init__(self, model: Any, reference: Any, setup: Setup) -> None:
        # Checks are measured when asked, and must not see later changes to the caller's tables.
        self.tables = [
            pd.DataFrame()
            if side is None and name == "reference"
            else as_frame(f"The {name}", side).copy(deep=not _COPIES_ON_WRITE)
            for name, side in zip(SIDES, (model, reference), strict=True)
        ]
        if self.tables[0].empty:
            raise InputError("The model has no rows.")
        self._setup, self.paired = setup, setup.paired and not self.tables[1].empty
        self._measured: dict[str, Measured] = {}
        self._events: dict[str, Gathered] = {}
        self._copies: dict[str, pd.DataFrame] = {}
        self._logs: dict[bool, tuple[list[Log], list[str]]] = {}
        self.pairs_rows = self.paired and (None in setup.run or are_keyed(self.tables))
        self.sides = self._opened(self.pairs_rows)[0]

    def _opened(self, aligned: bool) -> tuple[list[Log], list[str]]:
        """Return the logs, with their rows paired or as they are, and what was done to them."""
        if aligned not in self._logs:
            run, time = self._setup.run, self._setup.time
            if aligned:  # Paired rows share their runs, so either side may name them.
                frames, notes = aligned_tables(*self.tables)
                logs = [Log(name, frames[at], None, None) for at, name in enumerate(SIDES)]
                at = 0 if run[1] is None else 1
                logs[at] = Log(SIDES[at], frames[at], run[at], time[at], paired=True)
                logs[1 - at].runs, logs[1 - at].run = logs[at].runs, logs[at].run
            else:
                sides = zip(SIDES, self.tables, run, time, strict=True)
                logs = [Log(*side, paired=self.paired) for side in sides]
                notes = [] if self.paired or self._setup.deterministic else units.cut_long_run(logs)
            self._logs[aligned] = logs, notes
        return self._logs[aligned]

    def uncut(self) -> list[Log]:
        """Return new logs of the rows as they were given."""
        logs, runs, times = [], self._setup.run, self._setup.time
        for log, given, run, time in zip(self.sides, self.tables, runs, times, strict=True):
            # Pairing lends the reference the model's labels, which the sides do not truly share.
            own = [key for key in log.table if key in given or key in (run, time)]
            is_led = self.pairs_rows and log.name == "model"
            logs.append(Log(log.name, log.table[own], None if is_led else run, time))
        return logs

    def used_tables(self) -> list[pd.DataFrame]:
        """Return copies of the columns that the checks so far have needed."""
        logs = [log for pair, _ in self._logs.values() for log in pair]
        for name, table in zip(SIDES, self.tables, strict=True):
            own = [log for log in logs if True in self._logs or log.name == name]
            used = {key for log in own for key in log.used}
            columns = [key for key in table if key in used] or list(table)[:1]
            if name not in self._copies or list(self._copies[name]) != columns:
                self._copies[name] = table[columns].copy(deep=not _COPIES_ON_WRITE)
        return list(self._copies.values())

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """What the reader found odd in the logs, and runs that seem to have been overlooked."""
        found = [
            f"{name.capitalize()}: " + caution
            for name, table in zip(SIDES, self.tables, strict=True)
            for caution in provenance_of(table).cautions
        ]
        for log in self.sides:
            if log.run is None and (likely := likely_run(log.table)) is not None:
                found.append(
                    f"Each row of the {log.name} is taken as one observation, but its column "
                    f"{likely!r} seems to number runs. Rows of one run are not independent, so "
                    "name that column as the run."
                )
        return tuple(found)

    def measure(self, check: Check) -> Measured:
        question = checks.question_of(check)
        if question not in self._measured:
            try:
                self._measured[question] = self._measure(check)
            except Unmatched as reason:
                nouns = self.sides[0].noun, self.sides[1].noun
                cells = [Cell("", (), obstacle=str(reason))]
                self._measured[question] = Measured(cells, nouns, "", False, (), {})
            except InputError as error:
                raise InputError(f"In the check “{check.name}”: " + str(error)) from None
        return self._measured[question]

    def _measure(self, check: Check) -> Measured:
        sides, aligned, notes = self._gatherers(check)
        logs = [side.log for side in sides]
        require_matching_periods(sides)
        levels = _conditions(sides, check)
        parts = {label: group.parts for side in sides for label, group in side.groups.items()}
        cells = []
        for category in _categories(sides, check):
            found = [self._gathered(side, category, aligned, parts) for side in sides]
            for label in _in_order(parts, levels):
                own = [side.get(label, (None, 0)) for side in found]
                named = ", ".join(filter(None, (label, category))) if is_mix(check) else label
                events = own[0][0], own[1][0] if len(own) > 1 else None
                doubts = tuple(_left_out(logs, [n for _, n in own], aligned=aligned))
                cell = Cell(named, parts[label], events, doubts=doubts, category=category)
                cells.append(self._compared(cell, sides, aligned, label))
        doubts = (
            *(doubt for side in sides for doubt in side.suspects),
            *(doubt for side in sides[aligned:] for doubt in side.log.unfiltered(side.check.where)),
            *filter(None, [statistic_of(check).doubt(logs[-1])]),
            *dict.fromkeys(doubt for side in sides for doubt in side.doubts),
            *(units.unlike_zones(logs) if sides[-1].calendar and not aligned else ()),
        )
        cells = [replace(cell, doubts=(*cell.doubts, *doubts)) for cell in cells]
        facts = {key: fact for side in sides for key, fact in side.facts.items()}
        nouns = sides[0].noun, sides[-1].noun
        is_ordered = len(levels) == 1 and levels[0].is_ordered and not is_mix(check)
        return Measured(cells, nouns, _unit(sides), is_ordered, tuple(notes), facts)

    def _gatherers(self, check: Check) -> tuple[list[Gatherer], bool, list[str]]:
        """Return each side that has rows for the check, and whether their rows are paired."""
        asked = checks.logged_sides(check)
        if len(asked) == 2 and self.tables[1].empty:
            raise InputError("There is no reference log, so the check needs a reference figure.")
        statistics = [statistic_of(side) for side in asked]
        aligned = len(asked) == 2 and (self.pairs_rows or statistics[0].pairs_rows)
        differing = _differing_conditions(self._opened(True)[0], check) if aligned else 0
        is_timed = check.per or any(one.is_over_time or not one.needs_measure for one in statistics)
        is_split = isinstance(check.where, tuple) or (differing and statistics[0].is_for_each_run)
        if (is_timed or is_split) and not statistics[0].pairs_rows:
            aligned = False  # Pairing the rows would give both sides the same number of them.
        logs, notes = self._opened(aligned)
        if aligned and not all(map(has_key, self.tables)):
            is_own = logs[1].table.columns.isin(self.tables[1].columns)  # Others are lent.
            require_ids_in_step(logs[0].table, logs[1].table.loc[:, is_own])
        if aligned and differing:
            said = f"In “{check.name}”, the sides put {text.count(differing, 'pair')} of rows under"
            notes = [*notes, f"{said} different conditions. The reference's are used."]
        periods = (str(log.run) for log in logs[::-1] if log.run in RUN_PERIODS and not aligned)
        per, paired = check.per or next(periods, None), aligned or (self.paired and len(asked) == 2)
        omits = self._setup.nan_policy == "omit"
        # Paired rows must fall under the same conditions, so the reference's decide.
        sides = [
            (LevelGatherer if statistic.is_over_time else Gatherer)(
                log, logs[1] if aligned else log, own, paired, omits, per
            )
            for log, own, statistic in zip(logs, asked, statistics, strict=False)
        ]
        sides[0].other, sides[-1].other = sides[-1], sides[0]
        if not (paired or any(one.is_for_each_run for one in statistics)):
            notes = [*notes, *units.unnamed_runs(logs[self._setup.deterministic : len(asked)])]
        return sides, aligned, notes

    def _gathered(
        self, side: Gatherer, category: str | None, aligned: bool, parts: dict[str, Any]
    ) -> Gathered:
        """Return one side's events under each condition, and how many rows had no value."""
        check, groups, is_plain = side.check, side.groups, not side.statistic.is_for_each_run
        # Statistics of the same values share their events, which are then sorted only once.
        both = [(s.check.measure, category if s.is_share else None) for s in (side, side.other)]
        key = repr((side.log.name, both, check.by, check.where, aligned))
        if is_plain and key in self._events:
            return self._events[key]
        values = side.values(category)
        missing = np.isnan(values)
        if aligned:
            missing |= np.isnan(side.other.values(category))
        if not is_plain and side.is_by_hour:  # An hour with no events counts as 0.
            groups = {label: side.empty_group(own) for label, own in parts.items()} | groups
        found = {
            label: side.gathered(group, values, missing if missing.any() else None)
            for label, group in groups.items()
        }
        return self._events.setdefault(key, found) if is_plain else found

    def _compared(self, cell: Cell, sides: list[Gatherer], aligned: bool, label: str) -> Cell:
        (first, second), statistic = cell.events, sides[-1].statistic
        if self.paired and not aligned and first and second:
            with_empty = statistic.is_for_each_run and not statistic.extreme
            first, second, n = matched_runs(first, second, with_empty=with_empty)
            lone = f"Left out {text.count(n, 'run')} with no partner of the same name."
            doubts = (lone, *cell.doubts) if n else cell.doubts
            cell = replace(cell, events=(first, second), doubts=doubts)
        cell = compared(cell, sides, is_deterministic=self._setup.deterministic)
        if None in cell.events and (twin := _twin(label, sides[0].groups, sides[-1].groups)):
            hint = f" Is it spelt “{twin}” there? If so, give both sides one spelling."
            cell = replace(cell, obstacle=cell.obstacle + hint)
        unlike = sides[-1].obstacle or sides[0].obstacle
        return replace(cell, gap=None, obstacle=unlike) if unlike else cell


def _conditions(sides: list[Gatherer], check: Check) -> list[conditions.Levels]:
    """Return the reference's conditions. Numbers go into its bins on both sides."""
    last = sides[-1].judge
    listed = {part for label in checks.listed_conditions(check) for part in label.split(", ")}
    for key in by_of(check):
        is_new = key not in last.bins and not last.calendar_name(key)
        if is_new and conditions.needs_bins(column := last.column(key)):
            edges = conditions.bin_edges(column)
            # Ranges that name single values, and no bin, ask for those values.
            if not listed or listed & set(conditions.binned(column, edges).values):
                for log in (side.judge for side in sides):
                    log.bins[key] = conditions.binned(log.numbers(key), edges)
    return [last.conditions_by(key) for key in by_of(check)]


def _categories(sides: list[Gatherer], check: Check) -> Sequence[str | None]:
    if not checks.is_of_categories(check):
        return [None]
    shares = [side for side in sides if side.is_share]
    found = [value for side in shares for value in side.log.levels(side.check.measure).values]
    labels = [label_of(v) for v in conditions.in_order(found)[0] if v is not conditions.MISSING]
    if check.equals is None:
        if len(labels) > _MOST_CATEGORIES:
            raise InputError(
                f"{sides[-1].check.measure} has {len(labels):,} different values. A share of "
                "numbers needs the value that rows are above, or below."
            )
        return labels
    if (wanted := label_of(check.equals)) not in (*labels, conditions.MISSING):
        hint = tables.near_matches(wanted, labels)
        raise InputError(f"No row has the {sides[-1].check.measure} {wanted!r}. {hint}")
    return [wanted]


def _differing_conditions(logs: list[Log], check: Check) -> int:
    """Count the pairs of rows that the check's columns of conditions set apart."""
    differs = np.zeros(len(logs[0].table), bool)
    for key in (*by_of(check), *checks.where_of(check)):
        if all(key in log.table for log in logs):
            ours, theirs = np.split(conditions.joined([log.levels(key) for log in logs]).codes, 2)
            differs |= ours != theirs
    return int(differs.sum())


def _unit(sides: list[Gatherer]) -> str:
    measured = (side for side in sides if side.statistic.needs_measure and not side.check.between)
    if not (columns := [side.log.column(side.check.measure) for side in measured]):
        return ""
    require_one_unit(columns[0], columns[-1])
    return str(unit_of(columns[0]) or unit_of(columns[-1]) or "")


def _left_out(logs: list[Log], counts: list[int], *, aligned: bool) -> Iterator[str]:
    places = [f"the {log.name} with no value" for log in logs]
    if aligned:
        places = ["each side with no value on one of them"]
    for place, n in zip(places, counts, strict=False):
        if n:
            yield Note(f"Left out {text.count(n, 'row')} of {place}. {_NOT_TYPICAL}", "left out")


def _twin(label: str, ours: dict[str, Group], theirs: dict[str, Group]) -> str:
    """Return a condition that only the other side has, and that may be this one respelt."""
    own, other = (ours, theirs) if label in ours else (theirs, ours)
    lone = {key.casefold(): key for key in other if key not in own}
    is_text = not any(map(str.isdigit, label))
    close = get_close_matches(label.casefold(), lone, n=1, cutoff=0.8) if is_text else []
    return lone[close[0]] if close else ""


def _in_order(parts: dict[str, tuple[Any, ...]], levels: list[conditions.Levels]) -> list[str]:
    places = []
    for at, known in enumerate(levels):
        values = [own[at] for own in parts.values()]
        is_known = set(map(label_of, values)) <= set(map(label_of, known.values))
        order = known.values if is_known else conditions.in_order(values)[0]
        places.append({label_of(value): place for place, value in enumerate(order)})
    return sorted(
        parts, key=lambda label: [p[label_of(v)] for p, v in zip(places, parts[label], strict=True)]
    )
