"""Passes over the events once for each question, and keeps what any range or risk will need."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import OMIT_MISSING, Note
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.observations.values import unit_of
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.scorecard import conditions
from vvwidgets.core.scorecard.cell import Cell, compared
from vvwidgets.core.scorecard.check import Check, by_of, measures_of, question_of
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.guesses import are_keyed, likely_run
from vvwidgets.core.scorecard.log import Group, Log
from vvwidgets.core.scorecard.pairing import aligned_tables, matched_runs
from vvwidgets.core.scorecard.setup import SIDES, Setup, for_each_side
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.core.selection import label_of

__all__ = ["SIDES", "Logs", "Measured", "for_each_side"]
_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3


@dataclass(frozen=True, eq=False)
class Measured:
    """`nouns` name each side's units, and `is_ordered` tells whether the cells form a profile."""

    cells: list[Cell]
    nouns: tuple[str, str]
    unit: str
    is_ordered: bool
    notes: tuple[str, ...]


class Logs:
    """The two sides, ready for any check."""

    def __init__(self, model: Any, reference: Any, setup: Setup) -> None:
        # Checks are measured when asked, and must not see later changes to the caller's tables.
        self.tables = [
            as_frame(f"The {name}", side).copy(deep=not _COPIES_ON_WRITE)
            for name, side in zip(SIDES, (model, reference), strict=True)
        ]
        self._layout = list(zip(SIDES, setup.run, setup.time, strict=True))
        self.paired, self._omits = setup.paired, setup.nan_policy == "omit"
        self._measured: dict[str, Measured] = {}
        self._events: dict[str, dict[str, tuple[Events, int]]] = {}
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
                shared = Log(SIDES[owner], frames[owner], *layout[owner][1:])
                logs[owner] = shared
                logs[1 - owner].runs, logs[1 - owner].run = shared.runs, shared.run
            else:
                logs = [
                    Log(name, frame, *rest)
                    for frame, (name, *rest) in zip(frames, layout, strict=True)
                ]
            self._logs[aligned] = logs, notes
        return self._logs[aligned]

    def used_tables(self) -> list[pd.DataFrame]:
        """Return copies of the columns that the checks so far have needed."""
        logs = [log for pair, _ in self._logs.values() for log in pair]
        for name, table in zip(SIDES, self.tables, strict=True):
            used = {
                key for log in logs if True in self._logs or log.name == name for key in log.used
            }
            columns = [key for key in table if key in used] or list(table)[:1]
            if name not in self._copies or list(self._copies[name]) != columns:
                self._copies[name] = table[columns].copy()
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
            except InputError as error:
                raise InputError(f"In the check “{check.name}”: " + str(error)) from None
        return self._measured[question]

    def _measure(self, check: Check) -> Measured:
        statistic = statistic_of(check)
        aligned, counted = self._pairs_rows or statistic.pairs_rows, not statistic.needs_measure
        differing = self._differing_conditions(check) if aligned else 0
        if statistic.is_for_each_run and (counted or differing):
            aligned = False  # Pairing the rows would give both sides the same number of them.
        logs, notes = self._opened(aligned)
        measures = measures_of(check)
        doubts = [doubt for log in logs[aligned:] for doubt in log.unfiltered(check.where)]
        if aligned and differing:
            notes = [
                *notes,
                f"In “{check.name}”, the sides put {text.count(differing, 'pair')} of rows under "
                "different conditions. The reference's are used.",
            ]
        doubts += filter(None, [statistic.doubt(logs[1])])
        if statistic.is_for_each_run:
            doubts += [note for log in logs for note in log.notes]
            if logs[0].run == logs[1].run and logs[0].closed != logs[1].closed:
                doubts.append("The sides do not cover the same days of the week.")
            for log in (log for log in logs if log.runs is None):
                advice = Note(f"say what the {log.name}'s runs are", "name runs", side=log.name)
                raise InputError(f"A {check.statistic} is for each run, so " + advice + ".")
        unit = "" if counted else self._unit(logs, measures)
        # Paired rows must fall under the same conditions, so the reference's decide.
        judges = [logs[1], logs[1]] if aligned else logs
        groups = [log.groups(by_of(check), check.where) for log in judges]
        sides = [
            self._split(logs, at, None if counted else measures, groups[at], check, aligned)
            for at in (0, 1)
        ]
        parts = {label: group.parts for side in groups for label, group in side.items()}
        levels = [judges[1].levels(key) for key in by_of(check)]
        cells = []
        for label in _in_order(parts, levels):
            found = [side.get(label, (None, 0)) for side in sides]
            cell = Cell(label, parts[label], (found[0][0], found[1][0]))
            cell = compared(self._completed(cell, logs, check, aligned), logs, check, self.paired)
            if None in cell.events and (twin := _twin(label, groups)):
                hint = f" Is it spelt “{twin}” there? If so, give both sides one spelling."
                cell = replace(cell, obstacle=cell.obstacle + hint)
            left_out = [
                (
                    f"Left out {text.count(n, 'row')} of "
                    f"{'each side' if aligned else 'the ' + log.name} "
                    f"with no value{' on one of them' * aligned}. Such rows may not be "
                    "typical: unfinished customers, for example, have waited longest."
                )
                for log, (_, n) in zip(logs, found, strict=True)
                if n
            ]
            cells.append(
                replace(cell, doubts=(*cell.doubts, *doubts, *left_out[-1 if aligned else 0 :]))
            )
        is_ordered = len(levels) == 1 and levels[0].is_ordered
        return Measured(cells, (logs[0].noun, logs[1].noun), unit, is_ordered, tuple(notes))

    def _differing_conditions(self, check: Check) -> int:
        """Count the pairs of rows that the check's columns of conditions set apart."""
        logs = self._opened(True)[0]
        differs = np.zeros(len(logs[0].table), bool)
        for key in (*by_of(check), *(check.where or ())):
            if all(key in log.table for log in logs):
                first, second = (log.levels(key) for log in logs)
                places = {label_of(value): at for at, value in enumerate(second.values)}
                moved = np.array([places.get(label_of(value), -1) for value in first.values])
                differs |= moved[first.codes] != second.codes
        return int(differs.sum())

    @staticmethod
    def _unit(logs: list[Log], measures: tuple[Any, Any]) -> str:
        first, second = (unit_of(log.column(key)) for log, key in zip(logs, measures, strict=True))
        if first and second and first != second:
            raise InputError(f"The model is in {first} and the reference in {second}. Convert one.")
        return str(first or second or "")

    def _split(
        self,
        logs: list[Log],
        at: int,
        measures: Any,
        groups: dict[str, Group],
        check: Check,
        aligned: bool,
    ) -> dict[str, tuple[Events, int]]:
        """Return one side's events under each condition, and how many had no value."""
        key, log = repr((at, measures, check.by, check.where, aligned)), logs[at]
        if key not in self._events:
            values = np.zeros(len(log.table)) if measures is None else log.values(measures[at])
            missing = np.isnan(values)
            if aligned and measures is not None:
                missing = missing | np.isnan(logs[1 - at].values(measures[1 - at]))
            found = {}
            for label, group in groups.items():
                own, runs = values[group.rows], log.runs.codes[group.rows] if log.runs else None
                if n := int(missing[group.rows].sum()) if missing.any() else 0:
                    self._require_omitting(
                        log.name if np.isnan(own).any() else SIDES[1 - at], measures
                    )
                    kept = ~missing[group.rows]
                    own, runs = own[kept], None if runs is None else runs[kept]
                found[label] = (
                    Events(own if own.base is None else own.copy(), runs, group.possible),
                    n,
                )
            self._events[key] = found
        return self._events[key]

    def _require_omitting(self, side: str, measures: tuple[Any, Any]) -> None:
        if not self._omits:
            raise InputError(
                f"The {side} has rows with no {measures[SIDES.index(side)]}, such as customers "
                "who never finished. " + OMIT_MISSING + " to leave them out and count them."
            )

    def _completed(self, cell: Cell, logs: list[Log], check: Check, aligned: bool) -> Cell:
        """Let an hour with no events count as 0, and keep only the runs that have a partner."""
        events = list(cell.events)
        by = [conditions.calendar_name(key) for key in by_of(check)]
        if statistic_of(check).is_for_each_run and by == ["hour of day"]:
            for at, log in enumerate(logs):
                possible = log.groups((), check.where)[""].possible
                events[at] = events[at] or Events(np.empty(0), np.empty(0, int), possible)
        first, second = events
        if not (self.paired and not aligned and first and second):
            return replace(cell, events=(first, second))
        first, second, n = matched_runs(first, second, logs, check)
        doubts = (f"Left out {text.count(n, 'run')} with no partner of the same name.",) * bool(n)
        return replace(cell, events=(first, second), doubts=doubts)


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
