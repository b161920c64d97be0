"""The controls that change the open check. Each change takes effect at once."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.scorecard.check import by_of, measures_of
from vvwidgets.core.scorecard.statistics import STATISTICS, statistic_of
from vvwidgets.core.selection import label_of
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.scorecard.board import Board
from vvwidgets.panels.scorecard.table import Act


def _choices() -> dict[tuple[Any, str | None], str]:
    """Return the menu. A statistic that needs a threshold has a line for each that it takes."""
    return {
        (one.name, threshold): f"{one.menu or one.words.capitalize()} {threshold or ''}".strip()
        for one in STATISTICS.values()
        for threshold in (one.thresholds if one.needs_threshold else [None])
    }


def select(box: widgets.Dropdown, options: dict[Any, str], value: Any) -> None:
    """Show a value, even one that was set from Python and is not on offer."""
    options = options if value in options else options | {value: str(value)}
    controls.set_options(box, options)
    box.index = list(options).index(value)


class Editor(controls.Column):
    def __init__(self, board: Board, act: Act) -> None:
        self._board = board

        def wired(control: Any, write: Callable[[Any], object]) -> Any:
            control.observe(lambda change: act(lambda: write(change["new"])), "value")
            return control

        box, menu = controls.text_box, controls.dropdown
        self._statistic = wired(
            menu("Statistic", _choices()), lambda key: board.choose_statistic(*key)
        )
        self._level = wired(box("Percentile"), self._set_level)
        self._above = wired(box("above"), lambda typed: self._set_threshold("above", typed))
        self._below = wired(box("below", "no limit"), lambda v: self._set_threshold("below", v))
        self._measure = wired(menu("Measure"), lambda key: self._set_measure(key, None))
        self._against = wired(menu("against"), lambda key: self._set_measure(None, key))
        self._by = wired(menu("By"), lambda key: self._set_by(0, key))
        self._and_by = wired(menu("and by"), lambda key: self._set_by(1, key))
        self._where = wired(menu("Only where"), self._set_filter)
        self._is = wired(menu("is"), lambda value: self._set_filter(self._where.value, value))
        self._separate = wired(
            controls.checkbox("A range for each condition"), board.separate_ranges
        )
        self._name = wired(box("Name"), lambda name: board.edit(name=name.strip()))
        self._note = wired(box("Why this range", "for the report"), lambda v: board.edit(note=v))
        self._hint = widgets.HTML()
        for control in (self._name, self._note):
            controls.set_class(control, "vv-wide", True)
        what = self._measure, self._against, self._statistic, self._level, self._above, self._below
        how = self._separate, self._name, self._note
        super().__init__(
            controls.Row(*what, self._by, self._and_by, self._where, self._is, *how),
            self._hint,
            css="vv-editor",
        )

    def _set_level(self, typed: str) -> None:
        if not 0 < (level := parse_number("Percentile", typed)) < 100:
            raise InputError("A percentile must be above 0 and below 100.")
        self._board.edit(statistic=round(level / 100, 12))

    def _set_threshold(self, name: str, typed: str) -> None:
        self._board.edit(**{name: parse_number("The threshold", typed) if typed.strip() else None})

    def _set_measure(self, first: Any, second: Any) -> None:
        before = measures_of(self._board.check)
        if second is None:
            second = first if first in self._board.columns.measures[1] else before[1]
        first = before[0] if first is None else first
        self._board.edit(measure=first if first == second else (first, second))

    def _set_by(self, place: int, key: Any) -> None:
        keys = list(by_of(self._board.check))
        keys[place : place + 1] = [] if key is None else [key]
        self._board.edit(by=list(dict.fromkeys(keys)) or None)

    def _set_filter(self, key: Any, value: Any = None) -> None:
        others = dict(list((self._board.check.where or {}).items())[1:])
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
        statistic, by = statistic_of(check), (*by_of(check), None, None)
        given = (name for name in statistic.thresholds if getattr(check, name) is not None)
        threshold = next(given) if statistic.needs_threshold else None
        select(self._statistic, _choices(), (statistic.name, threshold))
        level = None if isinstance(check.statistic, str) else 100 * check.statistic
        for box, number in (
            (self._level, level),
            (self._above, check.above),
            (self._below, check.below),
        ):
            box.value = controls.write_number(number)
        self._below.placeholder = controls.write_number(statistic.usual_below) or "no limit"
        sides = zip(
            (self._measure, self._against), columns.measures, measures_of(check), strict=True
        )
        for box, names, chosen in sides:
            select(box, controls.named(names), chosen)
        conditions = controls.named(columns.conditions)
        select(self._by, {None: "(nothing)"} | conditions, by[0])
        select(self._and_by, {None: "(nothing)"} | conditions, by[1])
        key, wanted = next(iter((check.where or {}).items()), (None, None))
        select(self._where, {None: "(all rows)"} | conditions, key)
        if key is not None:
            values = controls.named(columns.values_of(key) if key in conditions else ())
            wanted = tuple(wanted) if isinstance(wanted, list) else wanted
            select(
                self._is, values | {wanted: " or ".join(map(label_of, as_names(wanted)))}, wanted
            )
        self._separate.value = board.has_separate_ranges(check)
        self._name.value, self._note.value = check.name, check.note
        for control, is_needed in (
            (self._level, level),
            (self._above, threshold == "above"),
            (self._below, "below" in statistic.thresholds),
            (self._measure, statistic.needs_measure),
            (self._against, statistic.needs_measure),
            (self._and_by, by[0] is not None),
            (self._separate, by[0] is not None),
            (self._is, key is not None),
        ):
            controls.set_visible(control, is_needed)
        hint = (
            "Only one side has dates. To compare by hour of day, give the other a new column of "
            "timestamps when you load it."
        )
        self._hint.value = markup.paragraph(hint if sum(columns.has_dates) == 1 else "", "small")
