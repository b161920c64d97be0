"""The controls that change the open check. Each change takes effect at once."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.scorecard.check import Check, by_of, is_split, measures_of, sides_of
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.core.selection import Selection, label_of
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act, select
from vvwidgets.panels.scorecard import menu
from vvwidgets.panels.scorecard.board import Board

_SUMMARY = re.compile(r"(.+?),?\s+sd\s+(.+?),?\s+n\s+(\d+)", re.IGNORECASE)
_BY_SIDE = ("by side",)
_FIGURE_HINT = "A figure counts as exact. For a sample’s mean, type it like 6.2, sd 1.4, n 30."
_STAY_HINT = "This is the average number of rows that have started and not yet ended."
_DATES_HINT = (
    "Only one side has dates. To compare by hour of day, give the other a new column of "
    "timestamps when you load it."
)


def _read_figure(typed: str) -> float | Summary | None:
    if not (found := _SUMMARY.fullmatch(typed.strip())):
        return parse_number("The published figure", typed) if typed.strip() else None
    mean, deviation = parse_number("The mean", found[1]), parse_number("The sd", found[2])
    if deviation < 0:
        raise InputError("The sd must not be negative.")
    return Summary(n=int(found[3]), mean=mean, variance=deviation * deviation)


def _written_figure(figure: float | Summary | None) -> str:
    if not isinstance(figure, Summary):
        return controls.write_number(figure)
    return f"{controls.write_number(figure.mean)}, sd {figure.variance**0.5:.6g}, n {figure.n}"


class Editor(controls.Column):
    def __init__(self, board: Board, act: Act) -> None:
        self._board = board
        wired, box, pick = partial(controls.wired, act), controls.text_box, controls.dropdown
        self._statistic = wired(pick("Statistic"), board.choose_statistic)
        self._statistic.add_class("vv-statistic")
        self._level = wired(box("Percentile"), self._set_level)
        self._above = wired(box("above"), lambda typed: self._set_threshold("above", typed))
        self._below = wired(box("below", "no limit"), lambda v: self._set_threshold("below", v))
        self._measures = [
            wired(pick(label), partial(self._set_measure, side))
            for side, label in enumerate(("Measure", "against"))
        ]
        self._stamps = [
            [
                wired(pick(f"{owner} {end}"), partial(self._set_stamp, side, at))
                for at, end in enumerate(("start", "end"))
            ]
            for side, owner in enumerate(("Model’s", "Reference’s"))
        ]
        self._equals = wired(pick("Category"), lambda value: board.edit(equals=value))
        self._per = wired(pick("For each"), lambda period: board.edit(per=period))
        self._figure = wired(box("Published figure"), lambda v: board.set_figure(_read_figure(v)))
        self._by = wired(pick("By"), lambda key: self._set_by(0, key))
        self._and_by = wired(pick("and by"), lambda key: self._set_by(1, key))
        self._where = wired(pick("Only where"), self._set_filter)
        self._is = wired(pick("is"), lambda value: self._set_filter(self._where.value, value))
        self._separate = wired(
            controls.checkbox("A range for each condition"), board.separate_ranges
        )
        self._name = wired(box("Name"), lambda name: board.edit(name=name.strip()))
        self._note = wired(box("Why this range", "for the report"), lambda v: board.edit(note=v))
        self._hint = widgets.HTML()
        for control in (self._figure, self._name, self._note):
            controls.set_class(control, "vv-wide", True)
        kind = self._statistic, self._level, self._above, self._below, self._per
        self._stays = [controls.Row(*ends) for ends in self._stamps]
        what = *self._measures, *self._stays, self._equals
        rows = self._by, self._and_by, self._where, self._is
        how = self._separate, self._figure, self._name, self._note
        super().__init__(controls.Row(*kind, *what, *rows, *how), self._hint, css="vv-editor")

    def _set_level(self, typed: str) -> None:
        if not 0 < (level := parse_number("Percentile", typed)) < 100:
            raise InputError("A percentile must be above 0 and below 100.")
        self._board.edit(statistic=round(level / 100, 12))

    def _set_threshold(self, name: str, typed: str) -> None:
        self._board.edit(**{name: parse_number("The threshold", typed) if typed.strip() else None})

    def _set_measure(self, side: int, key: Any) -> None:
        """No column means the number of rows between two times."""
        check, columns = self._board.check, self._board.columns
        sides = sides_of(check)[: len(columns.sides)]
        measures, stays = [own.measure for own in sides], [own.between for own in sides]
        measures[side], stays[side] = key, columns.likely_stay(side) if key is None else None
        is_shared = key in menu.offered(columns, menu.choice_of(check))[1]
        if side == 0 and is_shared and measures[-1] is not None:
            measures[-1] = key
        changes = {"measure": menu.for_sides(measures), "between": menu.for_sides(stays)}
        self._board.edit(**changes, **({} if check.equals is None else {"equals": None}))

    def _set_stamp(self, side: int, at: int, key: Any) -> None:
        sides = sides_of(self._board.check)[: len(self._board.columns.sides)]
        stays = [own.between for own in sides]
        stays[side] = (stays[side][0], key) if at else (key, stays[side][1])
        self._board.edit(between=menu.for_sides(stays))

    def _set_by(self, place: int, key: Any) -> None:
        keys = list(by_of(self._board.check))
        keys[place : place + 1] = [] if key is None else [key]
        self._board.edit(by=list(dict.fromkeys(keys)) or None)

    def _set_filter(self, key: Any, value: Any = None) -> None:
        where = self._board.check.where
        others = dict(list(where.items())[1:]) if isinstance(where, dict) else {}
        if key is not None and value is None:
            value = next(iter(self._board.columns.values_of(key)), None)
            if value is None:
                raise InputError(f"The two sides share no value of {key}.")
        self._board.edit(where=({} if key is None else {key: value}) | others)

    def show(self) -> None:
        board, columns = self._board, self._board.columns
        controls.set_visible(self, board.checks)
        if not board.checks:
            return
        check = board.check
        self._show_statistic(check)
        self._show_columns(check)
        self._show_rows(check)
        self._figure.value = _written_figure(board.figure)
        self._figure.placeholder = "none: use the log" if columns.has_reference else "type a number"
        controls.set_visible(self._figure, not statistic_of(check).gap)
        self._separate.value = board.has_separate_ranges(check)
        controls.set_visible(self._separate, is_split(check))
        self._name.value, self._note.value = check.name, check.note
        self._hint.value = markup.paragraph(" ".join(self._hints(check)), "small")

    def _show_statistic(self, check: Check) -> None:
        board, statistic, choice = self._board, statistic_of(check), menu.choice_of(check)
        choices = menu.choices(has_reference=board.columns.has_reference)
        if choice not in choices:
            choices[choice] = " against ".join(map(str, as_names(check.statistic)))
        select(self._statistic, choices, choice)
        level = 100 * check.statistic if isinstance(check.statistic, float) else None
        for box, number, is_needed in (
            (self._level, level, level),
            (self._above, check.above, check.above is not None),
            (self._below, check.below, "below" in statistic.thresholds and choice[1] != "equals"),
        ):
            box.value = controls.write_number(number)
            controls.set_visible(box, is_needed)
        self._below.placeholder = controls.write_number(statistic.usual_below) or "no limit"
        period = next((run for run in board.setup.run[::-1] if run in RUN_PERIODS), None)
        usual = {None: f"run (one {period})" if period else "run"}
        select(self._per, usual | controls.named(RUN_PERIODS), check.per)
        takes = {name for own in sides_of(check) for name in statistic_of(own).takes}
        controls.set_visible(self._per, "per" in takes)

    def _show_columns(self, check: Check) -> None:
        columns, choice = self._board.columns, menu.choice_of(check)
        for side, own in enumerate(sides_of(check)):
            statistic = statistic_of(own)
            is_used = side == 0 or (columns.has_reference and check.reference is None)
            names = controls.named(menu.offered(columns, choice)[side])
            if "between" in statistic.takes:
                names[None] = "(between two times)"
            select(self._measures[side], names, None if own.between else own.measure)
            controls.set_visible(self._measures[side], is_used and statistic.needs_measure)
            for at, box in enumerate(self._stamps[side]):
                if own.between:
                    select(box, controls.named(columns.stamps(side)), own.between[at])
            controls.set_visible(self._stays[side], is_used and own.between)
        if choice[1] == "equals":
            found = {value: label_of(value) for value in columns.categories_in(measures_of(check))}
            select(self._equals, {None: "(each)"} | found, check.equals)
        controls.set_visible(self._equals, choice[1] == "equals")

    def _show_rows(self, check: Check) -> None:
        columns, by = self._board.columns, (*by_of(check), None, None)
        conditions = controls.named(columns.conditions)
        select(self._by, {None: "(nothing)"} | conditions, by[0])
        select(self._and_by, {None: "(nothing)"} | conditions, by[1])
        controls.set_visible(self._and_by, by[0] is not None)
        filters: dict[Any, str] = {None: "(all rows)"} | conditions
        if isinstance(check.where, tuple):
            select(self._where, filters | {_BY_SIDE: "(differs by side)"}, _BY_SIDE)
            controls.set_visible(self._is, False)
            return
        key, wanted = next(iter((check.where or {}).items()), (None, None))
        select(self._where, filters, key)
        if key is not None:
            values = controls.named(columns.values_of(key) if key in conditions else ())
            wanted = tuple(wanted) if isinstance(wanted, list) else wanted
            select(
                self._is, values | {wanted: " or ".join(map(label_of, as_names(wanted)))}, wanted
            )
        controls.set_visible(self._is, key is not None)

    def _hints(self, check: Check) -> Iterator[str]:
        columns = self._board.columns
        if check.between:
            yield _STAY_HINT
        if isinstance(check.where, tuple):
            for log, where in zip(columns.logs, check.where, strict=True):
                kept = f"rows where {Selection.of(where)}" if where else "all its rows"
                yield f"The {log.name} keeps {kept}."
        if check.reference is not None or not columns.has_reference:
            yield _FIGURE_HINT
            if is_split(check):
                yield "Open each row to type its own."
        elif sum(columns.has_dates) == 1 and self._board.plain_clock is None:
            yield _DATES_HINT
