"""The part of a picker's side that prepares a log, in the order in which the reader does."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.data.file_table import Table
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.data.logs.reshaping import reshaped
from vvwidgets.data.moments import MOMENT, model_clock
from vvwidgets.panels import controls, markup
from vvwidgets.panels.loading import column_guess
from vvwidgets.panels.loading.log_steps import NONE, ClockStep, ShapeStep
from vvwidgets.panels.loading.new_column import NewColumn, offer, preset


def _dated(table: Table, timestamps: dict[str, str]) -> Table:
    table = table.copy()
    table.read_timestamps(timestamps)
    return table


def _gathered(table: Table, shape: dict[str, Any]) -> Table:
    return reshaped(table, **shape)[0]


class LogForm(controls.Column):
    """Each list of steps ends in a blank one, so there is nothing to add or to confirm."""

    def __init__(self, changed: Callable[[Any], None], *, matches_names: bool) -> None:
        self._changed = changed
        self._is_on = controls.checkbox("Prepare a log")
        self._is_on.tooltip = "Add a column, give a clock dates, gather rows or drop a warm-up"
        self._dates, self._shape = ClockStep(changed), ShapeStep(changed)
        self._clock = controls.dropdown("Warm-up by", NONE)
        self._until = controls.text_box("Drop rows before")
        self._new_columns: list[NewColumn] = []
        self._renames: list[tuple[widgets.Dropdown, widgets.Text]] = []
        hint = "Columns are compared by name, so call a measure the same on both sides."
        self._hint = widgets.HTML(markup.paragraph(hint, "small"))
        controls.set_visible(self._hint, matches_names)
        self._body = controls.form(self._dates, self._shape)
        controls.set_class(self._body, "vv-inset", True)
        super().__init__(controls.Row(self._is_on), self._body)
        for control in (self._is_on, self._clock, self._until):
            control.observe(self._changed, "value")
        self._layout_seen: object = None
        self._cache: dict[object, tuple[object, Table]] = {}
        self._suggested: str | None = None
        self._wanted: Mapping[str, Any] | None = None
        self.made: str | None = None

    def take(self, options: Mapping[str, Any]) -> None:
        """Show these options of `read_table` on the next table, in place of any guess."""
        self._wanted, self._layout_seen = options, None

    def apply(self, table: Table) -> tuple[Table, dict[str, Any]]:
        """Return the prepared table, and the options of `read_table` that give it."""
        layout = [(name, column.values.dtype.kind == "M") for name, column in table.columns.items()]
        if layout != self._layout_seen:
            self._layout_seen = layout
            self._start_again(table)
            if self._wanted is not None:
                self._restore(self._wanted)
                self._wanted = None
        controls.set_visible(self._body, self._is_on.value)
        self.made = None
        if not self._is_on.value:
            return table, {}
        self._arrange()
        rename = self._names(table)
        table = self._step(prepared, table, rename=rename)
        timestamps = self._dates.option(table)
        table = self._step(_dated, table, timestamps=timestamps)
        shape = self._shape.options(table)
        if shape and self._suggested:
            # The time between two stamps was offered for the file's own rows.
            suggested, self._suggested = self._suggested, None
            if self._new_columns[0].formula() == suggested:
                self._new_columns[0].kind.index = 0
                self._arrange()
        table = self._step(_gathered, table, shape=shape)
        self.made = "cycle_time" if "cases" in shape else None
        derive: dict[str, str] = {}
        for step in self._new_columns:
            step.show(table)
            if step.kind.value is not None:
                name, formula = step.entry()
                table = self._step(prepared, table, len(derive), derive={name: formula})
                if name in derive:
                    raise InputError(f"Two new columns are called “{name}”. Give one another name.")
                derive[name] = formula
                if formula != self._suggested and step.kind.value != "part":
                    self.made = name
        drop_before = self._warm_up(table)
        recipe = {"rename": rename, "timestamps": timestamps, **shape}
        recipe |= {"derive": derive, "drop_before": drop_before}
        table = self._step(prepared, table, drop_before=drop_before)
        return table, {option: value for option, value in recipe.items() if value}

    def _step(self, step: Callable[..., Table], table: Table, at: int = 0, **given: Any) -> Table:
        """Take one step of the preparation, unless it was just taken on the same table."""
        slot = (*given, at)
        if slot not in self._cache or self._cache[slot][0] != (table, given):
            self._cache[slot] = (table, given), step(table, **given)
        return self._cache[slot][1]

    def _start_again(self, table: Table) -> None:
        """Forget the steps of a file with other columns, and offer the time between two stamps."""
        self._new_columns, self._renames, self._suggested = [], [], None
        self._clock.index, self._until.value = 0, ""
        self._is_on.value = False
        self._dates.clear()
        self._shape.clear()
        if span := column_guess.start_and_end(table):
            step = NewColumn(self._changed)
            step.suggest(*span)
            step.show(table)
            self._new_columns, self._suggested = [step], step.formula()
            self._is_on.value = True

    def _restore(self, options: Mapping[str, Any]) -> None:
        guessed, self._new_columns = {step.formula(): step for step in self._new_columns}, []
        for name, formula in options.get("derive", {}).items():
            if step := guessed.pop(formula, None):
                step.name.value = name
            else:
                (step := NewColumn(self._changed)).write(name, formula)
            self._new_columns.append(step)
        for step in guessed.values():
            controls.close_all(step)
            self._suggested = None
        for old, new in options.get("rename", {}).items():
            self._add_rename()
            preset(self._renames[-1][0], old)
            self._renames[-1][1].value = new
        for name, limit in options.get("drop_before", {}).items():
            preset(self._clock, name)
            self._until.value = str(limit)
        clocks = {k: v for k, v in options.get("timestamps", {}).items() if model_clock(v)}
        self._dates.take(clocks)
        self._shape.take(options)
        steps = options.keys() & {"rename", "pivot", "cases", "derive", "drop_before"}
        self._is_on.value = bool(clocks or steps)

    def _add_rename(self) -> None:
        self._renames.append((controls.dropdown("Rename", NONE), controls.text_box("New name")))
        for control in self._renames[-1]:
            control.observe(self._changed, "value")

    def _arrange(self) -> None:
        steps, renames = self._new_columns, self._renames
        steps[:-1] = [step for step in steps[:-1] if step.kind.value is not None]
        if not steps or steps[-1].kind.value is not None:
            steps.append(NewColumn(self._changed))
        renames[:-1] = [pair for pair in renames[:-1] if pair[0].value is not None]
        if not renames or renames[-1][0].value is not None:
            self._add_rename()
        for step in steps:
            is_spare = step is steps[-1] and len(steps) > 1
            step.kind.description = "Add another" if is_spare else "New column"
        boxes = [control for pair in renames for control in pair]
        first, warm_up = (self._hint, self._dates, self._shape), (self._clock, self._until)
        controls.replace_children(self._body, *first, *steps, *boxes, *warm_up)
        controls.set_visible(self._until, self._clock.value is not None)

    def _names(self, table: Table) -> dict[str, str]:
        for old, new in self._renames:
            offer(old, NONE | controls.named(table.columns))
            controls.set_visible(new, old.value is not None)
        typed = {old.value: new.value.strip() for old, new in self._renames}
        return {old: new for old, new in typed.items() if old is not None and new}

    def _warm_up(self, table: Table) -> dict[str, Any]:
        kinds = {name: column.values.dtype.kind for name, column in table.columns.items()}
        offer(self._clock, NONE | controls.named(n for n in kinds if kinds[n] in "fiuM"))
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
