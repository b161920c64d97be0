"""Passes over the events once for each question, and keeps what any range or risk will need."""

from collections.abc import Mapping, Sequence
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
from vvwidgets.core.observations.values import unit_of
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import conditions, units
from vvwidgets.core.scorecard.cell import Cell, against_figures, compared
from vvwidgets.core.scorecard.check import (
    Check,
    by_of,
    is_mix,
    listed_conditions,
    question_of,
    sides_of,
    where_of,
)
from vvwidgets.core.scorecard.clock import Unmatched
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.gathering import Gatherer, require_matching_periods
from vvwidgets.core.scorecard.guesses import are_keyed, has_key, likely_run
from vvwidgets.core.scorecard.log import Group, Log
from vvwidgets.core.scorecard.pairing import aligned_tables, matched_runs, require_ids_in_step
from vvwidgets.core.scorecard.setup import SIDES, Setup, for_each_side
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.core.scorecard.time_averages import LevelGatherer
from vvwidgets.core.selection import label_of

__all__ = ["SIDES", "Logs", "Measured", "for_each_side"]
Gathered = dict[str, tuple[Events | None, int]]
_MOST_CATEGORIES = 50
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
        self._layout = list(zip(SIDES, setup.run, setup.time, strict=True))
        if self.tables[0].empty:
            raise InputError("The model has no rows.")
        self.paired = setup.paired and not self.tables[1].empty
        self._omits, self._is_deterministic = setup.nan_policy == "omit", setup.deterministic
        self._measured: dict[str, Measured] = {}
        self._events: dict[str, Gathered] = {}
        self._copies: dict[str, pd.DataFrame] = {}
        self._logs: dict[bool, tuple[list[Log], list[str]]] = {}
        self._pairs_rows = self.paired and (None in setup.run or are_keyed(self.tables))
        self.sides = self._opened(self._pairs_rows)[0]

    def _opened(self, aligned: bool) -> tuple[list[Log], list[str]]:
        if aligned not in self._logs:
            frames, notes = aligned_tables(*self.tables) if aligned else (self.tables, [])
            layout = self._layout
            if aligned:  # Paired rows share their runs, so either side may name them.
                owner = 0 if layout[1][1] is None else 1
                layout = [(name, *self._layout[owner][1:]) for name in SIDES]
                logs = [Log(name, frames[at], None, None) for at, name in enumerate(SIDES)]
                shared = Log(SIDES[owner], frames[owner], *layout[owner][1:], paired=True)
                logs[owner] = shared
                logs[1 - owner].runs, logs[1 - owner].run = shared.runs, shared.run
            else:
                logs = [
                    Log(name, frame, *rest, paired=self.paired)
                    for frame, (name, *rest) in zip(frames, layout, strict=True)
                ]
                if not (self.paired or self._is_deterministic):
                    notes = units.cut_long_run(logs)
            self._logs[aligned] = logs, notes
        return self._logs[aligned]

    def uncut(self) -> tuple[list[Log], bool]:
        """Return new logs of the rows as they were given, and whether those are paired."""
        logs = []
        for log, given, (name, run, time) in zip(
            self.sides, self.tables, self._layout, strict=True
        ):
            # Pairing lends the reference the model's labels, which the sides do not truly share.
            own = [key for key in log.table if key in given or key in (run, time)]
            is_led = self._pairs_rows and name == "model"
            logs.append(Log(name, log.table[own], None if is_led else run, time))
        return logs, self._pairs_rows

    def used_tables(self) -> list[pd.DataFrame]:
        """Return copies of the columns that the checks so far have needed."""
        logs = [log for pair, _ in self._logs.values() for log in pair]
        for name, table in zip(SIDES, self.tables, strict=True):
            used = {
                key for log in logs if True in self._logs or log.name == name for key in log.used
            }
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
        question = question_of(check)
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
        logs, statistic = [side.log for side in sides], statistic_of(check)
        require_matching_periods(sides)
        levels = self._conditions(sides, check)
        parts = {label: group.parts for side in sides for label, group in side.groups.items()}
        cells = []
        for category in self._categories(sides, check):
            found = [self._gathered(side, category, aligned, parts) for side in sides]
            for label in _in_order(parts, levels):
                own = [side.get(label, (None, 0)) for side in found]
                named = ", ".join(filter(None, (label, category))) if is_mix(check) else label
                events = own[0][0], own[1][0] if len(own) > 1 else None
                doubts = _left_out(logs, [n for _, n in own], aligned=aligned)
                cell = Cell(named or "", parts[label], events, doubts=doubts, category=category)
                cells.append(self._compared(cell, sides, check, aligned, label))
        doubts = (
            *(doubt for side in sides for doubt in side.suspects),
            *(doubt for side in sides[aligned:] for doubt in side.log.unfiltered(side.check.where)),
            *filter(None, [statistic.doubt(logs[-1])]),
            *dict.fromkeys(doubt for side in sides for doubt in side.doubts),
            *(units.unlike_zones(logs) if sides[-1].calendar and not aligned else ()),
        )
        cells = [replace(cell, doubts=(*cell.doubts, *doubts)) for cell in cells]
        facts = {key: fact for side in sides for key, fact in side.facts.items()}
        nouns = sides[0].noun, sides[-1].noun
        is_ordered = len(levels) == 1 and levels[0].is_ordered and not is_mix(check)
        return Measured(cells, nouns, self._unit(sides), is_ordered, tuple(notes), facts)

    def _gatherers(self, check: Check) -> tuple[list[Gatherer], bool, list[str]]:
        """Return each side that has rows for the check, and whether their rows are paired."""
        asked = sides_of(check)[: 2 if check.reference is None else 1]
        if len(asked) == 2 and self.tables[1].empty:
            raise InputError("There is no reference log, so the check needs a reference figure.")
        statistics = [statistic_of(side) for side in asked]
        aligned = len(asked) == 2 and (self._pairs_rows or statistics[0].pairs_rows)
        differing = self._differing_conditions(check) if aligned else 0
        is_timed = check.per or any(one.is_over_time or not one.needs_measure for one in statistics)
        is_split = isinstance(check.where, tuple) or (differing and statistics[0].is_for_each_run)
        if (is_timed or is_split) and not statistics[0].pairs_rows:
            aligned = False  # Pairing the rows would give both sides the same number of them.
        logs, notes = self._opened(aligned)
        if aligned and not all(map(has_key, self.tables)):
            is_own = logs[1].table.columns.isin(self.tables[1].columns)  # Others are lent.
            require_ids_in_step(logs[0].table, logs[1].table.loc[:, is_own])
        if aligned and differing:
            notes = [
                *notes,
                f"In “{check.name}”, the sides put {text.count(differing, 'pair')} of rows under "
                "different conditions. The reference's are used.",
            ]
        periods = (str(log.run) for log in logs[::-1] if log.run in RUN_PERIODS and not aligned)
        per, paired = check.per or next(periods, None), self.paired and len(asked) == 2
        # Paired rows must fall under the same conditions, so the reference's decide.
        sides = [
            (LevelGatherer if statistic_of(own).is_over_time else Gatherer)(
                log, logs[1] if aligned else log, own, paired or aligned, self._omits, per
            )
            for log, own in zip(logs, asked, strict=False)
        ]
        sides[0].other, sides[-1].other = sides[-1], sides[0]
        if not (aligned or paired or any(one.is_for_each_run for one in statistics)):
            notes = [*notes, *units.unnamed_runs(logs[self._is_deterministic : len(asked)])]
        return sides, aligned, notes

    @staticmethod
    def _conditions(sides: list[Gatherer], check: Check) -> list[conditions.Levels]:
        """Return the reference's conditions. Numbers go into its bins on both sides."""
        last = sides[-1].judge
        for key in by_of(check):
            is_new = key not in last.bins and not last.calendar_name(key)
            if is_new and not listed_conditions(check) and conditions.needs_bins(last.column(key)):
                edges = conditions.bin_edges(last.column(key))
                for log in (side.judge for side in sides):
                    log.bins[key] = conditions.binned(log.numbers(key), edges)
        return [last.conditions_by(key) for key in by_of(check)]

    @staticmethod
    def _categories(sides: list[Gatherer], check: Check) -> Sequence[str | None]:
        if check.equals is None and not is_mix(check):
            return [None]
        shares = [side for side in sides if "equals" in statistic_of(side.check).takes]
        found = [value for side in shares for value in side.log.levels(side.check.measure).values]
        labels = [label_of(v) for v in conditions.in_order(found)[0] if v is not conditions.MISSING]
        if check.equals is None and len(labels) > _MOST_CATEGORIES:
            raise InputError(
                f"{sides[-1].check.measure} has {len(labels):,} different values. A share of "
                "numbers needs the value that rows are above, or below."
            )
        if check.equals is None or check.equals == conditions.MISSING:
            return [check.equals] if check.equals else labels
        if (wanted := label_of(check.equals)) not in labels:
            hint = tables.near_matches(wanted, labels)
            raise InputError(f"No row has the {sides[-1].check.measure} {wanted!r}. {hint}")
        return [wanted]

    def _gathered(
        self, side: Gatherer, category: str | None, aligned: bool, parts: dict[str, Any]
    ) -> Gathered:
        """Return one side's events under each condition, and how many rows had no value."""
        check, statistic, groups = side.check, statistic_of(side.check), side.groups
        key = repr((side.log.name, check.measure, side.other.check.measure, check.by, check.where))
        key += repr((aligned, category))
        is_plain = not statistic.is_for_each_run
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

    def _compared(
        self, cell: Cell, sides: list[Gatherer], check: Check, aligned: bool, label: str
    ) -> Cell:
        first, second = cell.events
        if self.paired and not aligned and first and second:
            with_empty = statistic_of(check).is_for_each_run and not statistic_of(check).extreme
            first, second, n = matched_runs(first, second, with_empty=with_empty)
            lone = (
                [f"Left out {text.count(n, 'run')} with no partner of the same name."] if n else []
            )
            cell = replace(cell, events=(first, second), doubts=(*lone, *cell.doubts))
        if len(sides) == 1:
            cell = against_figures(cell, sides[0], is_exact=self._is_deterministic)
        else:
            cell = compared(cell, sides, paired=self.paired, is_exact=self._is_deterministic)
            if None in cell.events and (twin := _twin(label, [side.groups for side in sides])):
                hint = f" Is it spelt “{twin}” there? If so, give both sides one spelling."
                cell = replace(cell, obstacle=cell.obstacle + hint)
        unlike = next(filter(None, (side.obstacle for side in sides[::-1])), "")
        return replace(cell, gap=None, obstacle=unlike) if unlike else cell

    def _differing_conditions(self, check: Check) -> int:
        """Count the pairs of rows that the check's columns of conditions set apart."""
        logs = self._opened(True)[0]
        differs = np.zeros(len(logs[0].table), bool)
        for key in (*by_of(check), *where_of(check)):
            if all(key in log.table for log in logs):
                first, second = (log.levels(key) for log in logs)
                places = {label_of(value): at for at, value in enumerate(second.values)}
                moved = np.array([places.get(label_of(value), -1) for value in first.values])
                differs |= moved[first.codes] != second.codes
        return int(differs.sum())

    @staticmethod
    def _unit(sides: list[Gatherer]) -> str:
        found = [
            unit_of(side.log.column(side.check.measure))
            for side in sides
            if statistic_of(side.check).needs_measure and not side.check.between
        ]
        if len(named := list(dict.fromkeys(filter(None, found)))) > 1:
            raise InputError(
                f"The model is in {named[0]} and the reference in {named[1]}. Convert one."
            )
        return str(named[0]) if named else ""


def _left_out(logs: list[Log], counts: list[int], *, aligned: bool) -> tuple[str, ...]:
    where = (
        ["each side with no value on one of them"]
        if aligned
        else [f"the {log.name} with no value" for log in logs]
    )
    return tuple(
        Note(
            f"Left out {text.count(n, 'row')} of {side}. Such rows may not be typical, since the "
            "largest values are often the ones that go missing.",
            "left out",
        )
        for side, n in zip(where, counts, strict=False)
        if n
    )


def _twin(label: str, groups: list[dict[str, Group]]) -> str:
    """Return a condition that only the other side has, and that may be this one respelt."""
    own, other = groups if label in groups[0] else groups[::-1]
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
