"""The scorecard panel's state: the data, the checks, the open row and Undo. It has no widgets."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from vvwidgets.core.calls import Call, copy_data
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard, described_checks, score
from vvwidgets.core.scorecard.check import (
    Check,
    by_of,
    filter_in_words,
    is_split,
    listed_conditions,
    measures_of,
    question_of,
    range_of,
    sides_of,
    statistic_in_words,
)
from vvwidgets.core.scorecard.guesses import likely_match
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.row import Row, judged_rows
from vvwidgets.core.scorecard.setup import SIDES, Setup
from vvwidgets.core.scorecard.statistics import STATISTICS, SUGGESTED, statistic_of
from vvwidgets.core.selection import label_of
from vvwidgets.data.suspects import removable, without
from vvwidgets.panels.ranges import parse_range
from vvwidgets.panels.scorecard import menu
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.validation.scorecard import validate

_NO_RANGE: dict[str, Any] = {"lower": None, "upper": None, "percent": False}
_WHAT_A_RANGE_IS_FOR = ("measure", "statistic", "per", "between")
_NOT_THE_QUESTION = ("name", "note", "reference")
NEEDS_FIGURE = "There is no reference log, so open the check and type its “Published figure”."


@dataclass(frozen=True)
class Line:
    """A line of the table. One that has no row has a `cause`, which may be what was `typed`."""

    check: Check
    row: Row | None
    condition: str = ""
    cause: str = ""
    typed: str = ""
    is_doubted: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return self.check.name, self.condition


def usual_name(check: Check) -> str:
    model, reference = sides_of(check)
    statistic = statistic_of(check)
    measure = reference.measure if model.measure is None else model.measure
    name = statistic.filled(statistic.title, check, measure=measure)
    if not name:
        brief = statistic_in_words(check, brief=True)
        name = f"{brief[0].upper()}{brief[1:]} of {measure}"
    if stay := reference.between or model.between:
        name = f"Number between {stay[0]} and {stay[1]}"
    if check.per:
        name += f" for each {check.per}"
    return f"{name} for {kept}" if (kept := filter_in_words(check)) else name


def without_suspects(tables: Iterable[pd.DataFrame], suspects: list[Note]) -> list[pd.DataFrame]:
    return [
        without(table, (note for note in suspects if note.values["side"] == side))
        for side, table in zip(SIDES, tables, strict=True)
    ]


def has_range(check: Check) -> bool:
    return (check.lower, check.upper) != (None, None)


@dataclass
class Board:
    setup: Setup = field(default_factory=Setup)
    opened: tuple[str, str] = ("", "")
    is_unfolded: bool | None = None
    """Whether the open row's picture and controls are shown. At first that depends on the room."""
    is_guessed: bool = False
    notice: str = ""
    history: list[tuple[tuple[Check, ...], tuple[str, str]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._logs: dict[object, Logs] = {}
        self._card: tuple[object, Scorecard] | None = None
        self._described: tuple[Check, ...] = ()
        self._separate: set[str] = set()
        self._refused: dict[tuple[str, str], tuple[str, str]] = {}
        self.counted: dict[tuple[str, str], Line] = {}
        """The passes that a study counts for less than the card alone would."""

    def change(self, **changes: Any) -> None:
        self.setup = replace(self.setup, **changes)

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.setup.checks

    @checks.setter
    def checks(self, checks: tuple[Check, ...]) -> None:
        self.change(checks=checks)

    def take(
        self, model: Any, reference: Any, *, run: Any = None, paired: bool | None = None
    ) -> None:
        """Replace the data. The user's own checks stay, to be asked of the new data."""
        frames = [
            pd.DataFrame() if side is None else copy_data(as_frame(f"The {name}", side))
            for name, side in zip(SIDES, (model, reference), strict=True)
        ]
        columns = Columns(frames, self.setup.time)
        self.change(
            run=columns.likely_runs if run is None else run,
            paired=columns.seem_paired if paired is None else paired,
        )
        self.tables, self.columns, self._logs = frames, columns, {}
        self.is_guessed, self.notice = run is None or (paired is None and self.setup.paired), ""
        if self.checks != self._described:
            self.notice = "Your checks are kept, and asked of the new data."
            return
        self._described = ()
        if columns.has_reference:
            with suppress(InputError):  # `card` reports it.
                self._described = tuple(described_checks(self.logs))
        else:
            self._described = tuple(Check(str(key), key) for key in columns.measures[0][:1])
        if pair := likely_match(columns.measures):
            self._described += (Check(" against ".join(map(str, pair)), pair),)
            self.notice = (
                f"The model’s “{pair[0]}” is set against the reference’s “{pair[1]}”, as a guess. "
                "If they are not the same thing, change that check below."
            )
        self.checks = self._described

    @property
    def suspects(self) -> list[Note]:
        """The doubtful values that the checks meet, and that can be left out."""
        columns = {side: set(map(str, t)) for side, t in zip(SIDES, self.tables, strict=True)}
        found = removable(d for line in self.lines if line.row for d in line.row.doubts)
        return [n for n in found if n.values["column"] in columns.get(n.values["side"], ())]

    def without(self, suspects: list[Note]) -> list[pd.DataFrame]:
        """Return the tables without these values, or raise if the checks would get no answer."""
        tables = without_suspects(self.tables, suspects)
        setup = replace(self.setup, nan_policy="omit")
        score(Logs(tables[0], tables[1], setup), setup)
        return tables

    def set_tables(self, tables: list[pd.DataFrame]) -> None:
        """Take the same data in another state. All choices stay."""
        self.tables, self.columns, self._logs = tables, Columns(tables, self.setup.time), {}

    def leave_out(self, suspects: list[Note]) -> None:
        self.set_tables(self.without(suspects))
        self.change(nan_policy="omit")

    def set_side(self, name: str, side: int, key: Hashable) -> None:
        """Change one side's "run" or "time"."""
        both = list(getattr(self.setup, name))
        both[side] = key
        self.change(**{name: tuple(both)})
        if name == "time":
            self.columns = Columns(self.tables, both)

    @property
    def plain_clock(self) -> Hashable:
        """The model's column of times, if it is a plain count and the reference has dates."""
        if self.setup.paired or self.columns.has_dates != [False, True]:
            return None
        key, model = self.columns.logs[0].clock_column, self.tables[0]
        return key if key in model and model[key].dtype.kind in "fiu" else None

    def take_clock(self, model: pd.DataFrame, column: str) -> None:
        """Take the same model with its times as dates."""
        self.set_tables([model, self.tables[1]])
        self.set_side("time", 0, None if self.setup.time[0] is None else column)

    def start_again(self) -> None:
        self.checks, self._described, self.history, self._separate = (), (), [], set()
        self._refused, self.is_unfolded = {}, None

    @property
    def logs(self) -> Logs:
        if (key := repr(self.setup.layout)) not in self._logs:
            self._logs = {key: Logs(self.tables[0], self.tables[1], self.setup)}
        return self._logs[key]

    @property
    def card(self) -> Scorecard:
        """The answer. There is none while a typed range cannot be read."""
        for line in self.lines if self._refused else ():
            if line.typed:
                raise InputError(
                    f"There is no answer until you mend “{line.typed[:40]}” in the check "
                    f"“{line.check.name}”, or press Undo."
                )
        return self._scored

    @property
    def _scored(self) -> Scorecard:
        inputs = self.logs, self.checks, self.setup.options
        if self._card is None or self._card[0] != inputs:
            self._card = inputs, score(self.logs, self.setup)
        return self._card[1]

    def call(self, *, whole_tables: bool) -> Call[Scorecard]:
        model, reference = self.tables if whole_tables else workings(self.card).logs.used_tables()
        data = {"model": model, "reference": reference, "checks": list(self.checks)}
        return Call(validate, data, self.setup.options)

    @property
    def lines(self) -> list[Line]:
        try:
            lines = [Line(row.check, row, row.cell.label) for row in workings(self._scored).rows]
        except InputError:
            lines = [line for check in self.checks for line in self._lines_of(check)]
        return [
            Line(line.check, None, line.condition, *self._refused[line.key])
            if line.key in self._refused
            else self._as_counted(line)
            for line in lines
        ]

    def _as_counted(self, line: Line) -> Line:
        counted = self.counted.get(line.key, line)
        is_passed = line.row and line.row.outcome == "passed"
        return counted if is_passed and counted.check == line.check else line

    def lacks_figure(self, check: Check) -> bool:
        return check.reference is None and not self.columns.has_reference

    def _lines_of(self, check: Check) -> list[Line]:
        if self.lacks_figure(check):
            return [Line(check, None, cause=NEEDS_FIGURE)]
        try:
            rows = judged_rows(check, self.logs.measure(check), self.setup.beta)
        except InputError as error:
            return [Line(check, None, cause=str(error))]
        return [Line(check, row, row.cell.label) for row in rows]

    @property
    def line(self) -> Line | None:
        """The open line, or else the first of its check, or else the first of all."""
        name = self.opened[0]
        return min(
            self.lines, key=lambda at: (at.key != self.opened, at.check.name != name), default=None
        )

    @property
    def check(self) -> Check:
        if (line := self.line) is None:
            raise InputError("There is no check yet. Press “Add a check”.")
        return line.check

    def open(self, key: tuple[str, str]) -> None:
        self.opened, self.is_unfolded, self.notice = key, True, ""

    def toggle(self, key: tuple[str, str]) -> None:
        was_open = self.is_unfolded and self.line and self.line.key == key
        self.open(key)
        self.is_unfolded = not was_open

    def set_checks(self, checks: tuple[Check, ...], notice: str = "") -> None:
        if checks != self.checks:
            self.history.append((self.checks, self.opened))
        kept = {check.name for check in checks if check in self.checks}
        self._refused = {key: entry for key, entry in self._refused.items() if key[0] in kept}
        self.checks, self.notice = checks, notice

    @property
    def can_undo(self) -> bool:
        return bool(self.history or self._refused)

    def undo(self) -> None:
        if self._refused:
            self._refused.popitem()
            return
        self.checks, self.opened = self.history.pop()
        self.notice = "The last change to the checks is undone."

    def _swap(self, old: Check, new: Check, notice: str = "") -> None:
        self.set_checks(tuple(new if check == old else check for check in self.checks), notice)
        if old.name in self._separate:
            self._separate = self._separate - {old.name} | {new.name}
        self.opened = new.name, self.opened[1]

    def _usual_names(self, check: Check) -> list[str]:
        name, most = usual_name(check), len(self.checks) + 100
        split = [f"{name} by {' and '.join(map(str, by_of(check)))}"] if by_of(check) else []
        return [name, *split, *(f"{name} (check {n})" for n in range(2, most))]

    def _named(self, check: Check, replaced: Check | None = None) -> Check:
        taken = {one.name for one in self.checks if one != replaced}
        return replace(check, name=next(n for n in self._usual_names(check) if n not in taken))

    def add(self) -> None:
        """Add a check on the open one's measure and conditions, with no range."""
        kept = measures_of(self.check) if self.checks else (None, None)
        both = menu.fitting(kept, self.columns.measures[: len(self.columns.sides)])
        measure = None if None in both else menu.for_sides(both)
        by, where = (self.check.by, self.check.where) if self.checks else (None, None)
        offers = [
            Check("New", measure, statistic=name, by=by, where=where)
            for name in SUGGESTED
            if STATISTICS[name].needs_measure == (measure is not None)
        ]
        asked = set(map(question_of, self.checks))
        new = self._named(next((one for one in offers if question_of(one) not in asked), offers[0]))
        self.add_check(self._with_rows(new))

    def add_check(self, new: Check) -> None:
        if any(check.name == new.name for check in self.checks):
            new = self._named(new)
        self.set_checks((*self.checks, new), "Added a check. Change it below, and type its range.")
        self.opened, self.is_unfolded = (new.name, ""), True

    def remove(self) -> None:
        gone = self.check
        kept = tuple(check for check in self.checks if check != gone)
        self.set_checks(kept, f"Removed “{gone.name}”. Undo brings it back.")

    def edit(self, **changes: Any) -> None:
        old, notice = self.check, ""
        is_stale = any(
            changes.get(k, getattr(old, k)) != getattr(old, k) for k in _WHAT_A_RANGE_IS_FOR
        )
        is_split_anew = changes.keys() & {"by", "equals"}
        if old.reference is not None and changes.keys() - _NOT_THE_QUESTION:
            changes["reference"] = None
            if old.reference != {}:
                notice = "The published figure no longer applies, so it is cleared."
        if has_range(old) and (is_stale or (is_split_anew and listed_conditions(old))):
            changes |= _NO_RANGE
            notice += " The range was for another question, so it is cleared."
        new = self._with_rows(replace(old, **changes))
        if "name" in changes:
            if any(check.name == new.name for check in self.checks if check != old):
                raise InputError(f"Another check is named “{new.name}”. Choose another name.")
        elif changes.keys() - _NOT_THE_QUESTION and self._is_unnamed(old):
            new = self._named(new, old)
        self._swap(old, new, notice and f"{notice.strip()} Undo brings it back.")

    def _with_rows(self, check: Check) -> Check:
        """With no log, each condition needs a row in which to type its figure."""
        return (
            replace(check, reference={}) if self.lacks_figure(check) and is_split(check) else check
        )

    @property
    def figure(self) -> Any:
        """The open row's published figure, if it has one."""
        given, line = self.check.reference, self.line
        if line and isinstance(given, dict):
            return {label_of(key): own for key, own in given.items()}.get(line.condition)
        return given

    def set_figure(self, figure: Any) -> None:
        check, line = self.check, self.line
        if line and is_split(check):
            if not line.condition:
                raise InputError("Each condition needs its own figure, so mend this check first.")
            given = {label_of(key): own for key, own in (check.reference or {}).items()}
            given[line.condition] = figure
            figure = {key: own for key, own in given.items() if own is not None} or None
        self.edit(reference=figure)

    def _is_unnamed(self, check: Check) -> bool:
        return check.name in (*self._usual_names(check), str(check.measure))

    def choose_statistic(self, choice: menu.Choice) -> None:
        changes = menu.changes_for(self.check, choice, self.columns)
        lacks_runs = any(self.setup.run[side] is None for side in self.columns.sides)
        is_dated = all(self.columns.has_dates[side] for side in self.columns.sides)
        takes_per = choice[0] not in STATISTICS or "per" in STATISTICS[choice[0]].takes
        if takes_per and lacks_runs and is_dated:
            changes["per"] = changes["per"] or "day"
        self.edit(**changes)

    def has_separate_ranges(self, check: Check) -> bool:
        return is_split(check) and bool(check.name in self._separate or listed_conditions(check))

    def separate_ranges(self, wanted: bool) -> None:
        check, line = self.check, self.line
        self._separate = self._separate | {check.name} if wanted else self._separate - {check.name}
        self.notice = "A range that you type now holds for its row alone." if wanted else ""
        if line and not wanted and listed_conditions(check):
            self._share_range(check, range_of(check, line.key[1]))

    def type_range(self, line: Line, typed: str) -> None:
        self.opened = line.key
        self._refused.pop(line.key, None)
        try:
            self._set_range(line.check, line.condition, typed)
        except InputError as error:
            self._refused[line.key], self.notice = (str(error), typed), ""

    def _set_range(self, check: Check, condition: str, typed: str) -> None:
        statistic = statistic_of(check)
        new = parse_range(typed, statistic.bare)
        if statistic.is_percentage:
            new = replace(new, percent=False)
        if not self.has_separate_ranges(check):
            self._share_range(check, new)
            return
        labels = [at.key[1] for at in self.lines if at.check == check]
        others = {at: r for at in labels if at != condition and (r := range_of(check, at))}
        if new and others and new.percent != check.percent:
            raise InputError(
                f"The other ranges of “{check.name}” are {'not ' * new.percent}percentages, and "
                "one check cannot mix the two kinds."
            )
        ranges = others | ({condition: new} if new else {})
        limits: dict[str, Any] = {
            "lower": {at: found.lower for at, found in ranges.items()},
            "upper": {at: found.upper for at, found in ranges.items()},
            "percent": any(found.percent for found in ranges.values()),
        }
        self._separate.add(check.name)
        self._swap(check, replace(check, **(limits if ranges else _NO_RANGE)))

    def _share_range(self, check: Check, new: Range) -> None:
        lower, upper = (end if math.isfinite(end) else None for end in (new.lower, new.upper))
        n = sum(line.check == check for line in self.lines)
        notice = ""
        if n > 1 and new:
            notice = f"This range holds for all {n:,} rows of the check. Open a row to change that."
        self._swap(check, replace(check, lower=lower, upper=upper, percent=new.percent), notice)
