"""Controls for the steps that come before new columns: a model's clock, and what a row is."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.periods import SECONDS
from vvwidgets.core.observations.tables import as_names
from vvwidgets.data.file_table import Table
from vvwidgets.data.quantities import SPELLINGS
from vvwidgets.panels import controls
from vvwidgets.panels.loading.new_column import CHOOSE, offer, preset

NONE: dict[Any, str] = {None: "(none)"}
# Each option of the reader has its label, and those of the columns that it takes.
_SHAPES: dict[str | None, tuple[str, tuple[str, ...]]] = {
    None: ("Row of the file", ()),
    "pivot": ("Entity, from its events", ("Entity", "Event", "Time of the event")),
    "cases": ("Case, from its activities", ("Case", "Activity starts", "Activity ends")),
}


def _require_filled(purpose: str, *fields: widgets.Text | widgets.Dropdown) -> None:
    for field in fields:
        if not (field.value or "").strip():
            raise InputError(f"To {purpose}, fill in “{field.description}”.")


class ClockStep(controls.Column):
    """The list of columns ends in a blank one, since several may be on the same clock."""

    def __init__(self, changed: Callable[[Any], None]) -> None:
        self._changed = changed
        self._columns: list[widgets.Dropdown] = []
        self._unit = controls.dropdown("The clock counts", CHOOSE | controls.named(SECONDS))
        self._start = controls.text_box("Time zero is", "such as 2026-03-02 08:00, or 08:00")
        for control in (self._unit, self._start):
            control.observe(changed, "value")
        super().__init__(self._unit, self._start, css="vv-form")

    def clear(self) -> None:
        for box in self._columns:
            box.index = 0

    def take(self, clocks: Mapping[str, str]) -> None:
        for at, (name, clock) in enumerate(clocks.items()):
            if at == len(self._columns):
                self._add_box()
            preset(self._columns[at], name)
            unit, _, self._start.value = clock.partition(" since ")
            self._unit.value = SPELLINGS.get(unit.strip().casefold())

    def _add_box(self) -> None:
        label = "Also on that clock" if self._columns else "Clock column"
        self._columns.append(controls.dropdown(label, NONE))
        self._columns[-1].observe(self._changed, "value")
        self.children = (self._columns[0], self._unit, self._start, *self._columns[1:])

    def option(self, table: Table) -> dict[str, str]:
        """Show the controls that are needed, and return the value of `timestamps`."""
        if not self._columns or self._columns[-1].value is not None:
            self._add_box()
        for box in self._columns:
            offer(box, NONE | controls.named(table.numeric))
        names = [box.value for box in self._columns if box.value is not None]
        for control in self.children[1:]:
            controls.set_visible(control, bool(names))
        if names:
            _require_filled("turn the clock into dates", self._unit, self._start)
        return dict.fromkeys(names, f"{self._unit.value} since {self._start.value.strip()}")


class ShapeStep(controls.Column):
    def __init__(self, changed: Callable[[Any], None]) -> None:
        self._kind = controls.dropdown("One row for each", {k: v[0] for k, v in _SHAPES.items()})
        self._columns = [controls.dropdown(label, CHOOSE) for label in _SHAPES["pivot"][1]]
        self._within = controls.dropdown("Its ID is unique in")
        first, *others = self._columns
        super().__init__(self._kind, first, self._within, *others, css="vv-form")
        for control in self.children:
            control.observe(changed, "value")

    def clear(self) -> None:
        self._kind.index = 0

    def take(self, options: Mapping[str, Any]) -> None:
        for kind in options.keys() & _SHAPES.keys():
            self._kind.value, (entity, *rest) = kind, options[kind]
            entity, within, *_ = *as_names(entity), None
            for box, name in zip(self.children[1:], (entity, within, *rest), strict=True):
                preset(box, name)

    def options(self, table: Table) -> dict[str, list[Any]]:
        """Show the controls that are needed, and return `pivot` or `cases` with its value."""
        for control in self.children[1:]:
            controls.set_visible(control, self._kind.value is not None)
        if self._kind.value is None:
            return {}
        for box, label in zip(self._columns, _SHAPES[self._kind.value][1], strict=True):
            box.description = label
            offer(box, CHOOSE | controls.named(table.columns))
        runs = table.run_columns
        usual = f"Each {' and '.join(runs)}" if runs else "The whole file"
        others = {name: f"Each {name}" for name in table.columns if name not in runs}
        offer(self._within, {None: usual} | others)
        _require_filled("gather the rows", *self._columns)
        entity, *rest = (box.value for box in self._columns)
        within = self._within.value
        return {self._kind.value: [entity if within is None else [entity, within], *rest]}
