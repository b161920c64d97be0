"""The part of a picker's side that prepares a log: new names, new columns and a warm-up."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.data.file_table import Table
from vvwidgets.data.logs.moments import MOMENT
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.panels import controls, markup
from vvwidgets.panels.loading import column_guess
from vvwidgets.panels.loading.new_column import NewColumn, offer

_NONE: dict[Any, str] = {None: "(none)"}


class LogForm(controls.Column):
    """Each list of steps ends in a blank one, so there is nothing to add or to confirm."""

    def __init__(self, changed: Callable[[Any], None], *, matches_names: bool) -> None:
        self._changed = changed
        self._is_on = controls.checkbox("Add a column, rename, or drop a warm-up")
        self._clock = controls.dropdown("Warm-up by", _NONE)
        self._until = controls.text_box("Drop rows before")
        self._new_columns: list[NewColumn] = []
        self._renames: list[tuple[widgets.Dropdown, widgets.Text]] = []
        hint = "Columns are compared by name, so call a measure the same on both sides."
        self._hint = widgets.HTML(markup.paragraph(hint, "small"))
        controls.set_visible(self._hint, matches_names)
        self._body = controls.form()
        controls.set_class(self._body, "vv-inset", True)
        super().__init__(controls.Row(self._is_on), self._body)
        for control in (self._is_on, self._clock, self._until):
            control.observe(self._changed, "value")
        self._layout_seen: object = None
        self._cache: dict[str, tuple[object, Table]] = {}
        self._suggested: str | None = None
        self.made: str | None = None

    def name_suggestion(self, name: str) -> None:
        if self._suggested:
            self._new_columns[0].name.value = name

    def apply(self, table: Table) -> tuple[Table, dict[str, Any]]:
        """Return the prepared table, and the options of `read_table` that give it."""
        layout = [(name, column.values.dtype.kind == "M") for name, column in table.columns.items()]
        if layout != self._layout_seen:
            self._layout_seen = layout
            self._start_again(table)
        controls.set_visible(self._body, self._is_on.value)
        self.made = None
        if not self._is_on.value:
            return table, {}
        self._arrange()
        rename = self._names(table)
        table = self._prepared(table, "rename", rename)
        derive: dict[str, str] = {}
        for step in self._new_columns:
            step.show(table)
            if step.kind.value is not None:
                name, formula, table = step.apply(table)
                if name in derive:
                    raise InputError(f"Two new columns are called “{name}”. Give one another name.")
                derive[name] = formula
                if formula != self._suggested and step.kind.value != "part":
                    self.made = name
        drop_before = self._warm_up(table)
        recipe = {"rename": rename, "derive": derive, "drop_before": drop_before}
        table = self._prepared(table, "drop_before", drop_before)
        return table, {option: value for option, value in recipe.items() if value}

    def _prepared(self, table: Table, option: str, value: dict[str, Any]) -> Table:
        if option not in self._cache or self._cache[option][0] != (table, value):
            self._cache[option] = (table, value), prepared(table, **{option: value})
        return self._cache[option][1]

    def _start_again(self, table: Table) -> None:
        """Forget the steps of a file with other columns, and offer the time between two stamps."""
        self._new_columns, self._renames, self._suggested = [], [], None
        self._clock.index, self._until.value = 0, ""
        self._is_on.value = False
        if span := column_guess.start_and_end(table):
            step = NewColumn(self._changed)
            step.suggest(*span)
            step.show(table)
            self._new_columns, self._suggested = [step], step.apply(table)[1]
            self._is_on.value = True

    def _arrange(self) -> None:
        steps, renames = self._new_columns, self._renames
        steps[:-1] = [step for step in steps[:-1] if step.kind.value is not None]
        if not steps or steps[-1].kind.value is not None:
            steps.append(NewColumn(self._changed))
        renames[:-1] = [pair for pair in renames[:-1] if pair[0].value is not None]
        if not renames or renames[-1][0].value is not None:
            renames.append((controls.dropdown("Rename", _NONE), controls.text_box("New name")))
            for control in renames[-1]:
                control.observe(self._changed, "value")
        for step in steps:
            is_spare = step is steps[-1] and len(steps) > 1
            step.kind.description = "Add another" if is_spare else "New column"
        earlier = self._body.children
        boxes = [control for pair in renames for control in pair]
        self._body.children = (self._hint, *steps, *boxes, self._clock, self._until)
        for gone in set(earlier) - set(self._body.children):
            controls.close_all(gone)
        controls.set_visible(self._until, self._clock.value is not None)

    def _names(self, table: Table) -> dict[str, str]:
        for old, new in self._renames:
            offer(old, _NONE | controls.named(table.columns))
            controls.set_visible(new, old.value is not None)
        typed = {old.value: new.value.strip() for old, new in self._renames}
        return {old: new for old, new in typed.items() if old is not None and new}

    def _warm_up(self, table: Table) -> dict[str, Any]:
        kinds = {name: column.values.dtype.kind for name, column in table.columns.items()}
        offer(self._clock, _NONE | controls.named(n for n in kinds if kinds[n] in "fiuM"))
        name, typed = self._clock.value, self._until.value.strip()
        controls.set_visible(self._until, name is not None)
        if name is None:
            return {}
        has_stamps = kinds[name] == "M"
        self._until.placeholder = f"such as {'2026-03-02 10:00, or 10:00' if has_stamps else 120}"
        if not typed:
            raise InputError("To drop a warm-up, fill in “Drop rows before”.")
        is_moment = has_stamps or MOMENT.fullmatch(typed)
        return {name: typed if is_moment else parse_number("Drop rows before", typed)}
