"""Controls that write one formula, so that a user need not know the grammar."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.periods import SECONDS
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.data.file_table import Table
from vvwidgets.data.logs.formulas import quoted
from vvwidgets.data.moments import PARTS
from vvwidgets.data.quantities import Quantity
from vvwidgets.panels import controls

CHOOSE: dict[Any, str] = {None: "(choose)"}
_TIMES, _PAIR = ("Start", "End"), ("First column", "Second column")
# Each kind has its label, its column's usual name, and the labels of the columns that it takes.
_KINDS: dict[str | None, tuple[str, str, tuple[str, ...]]] = {
    None: ("(none)", "", ()),
    "between": ("Time between two columns", "duration", _TIMES),
    "-": ("One column minus another", "difference", _PAIR),
    "/": ("One column divided by another", "ratio", _PAIR),
    "*": ("A column times a number", "scaled", ("Made from",)),
    "unit": ("A time in another unit", "converted", ("Made from",)),
    "count": ("Number in queue or in system", "number found", _TIMES),
    "part": ("Part of a date", "part", ("Made from",)),
    "typed": ("A formula", "result", ()),
}
_PARTS = {f"{part} of {{}}": part.capitalize() for part in PARTS} | {
    "day number of {} % 2": "Every other day, as 1 and 0"
}


def offer(box: widgets.Dropdown, options: dict[Any, str]) -> None:
    """Keep the choice, also where its column has just been renamed."""
    before, chosen = [value for _, value in box.options], box.value
    is_renamed = len(before) == len(options) and chosen not in options
    at = box.index if is_renamed else list(options).index(chosen) if chosen in options else 0
    controls.set_options(box, options)
    box.index = at


def preset(box: widgets.Dropdown, value: Any) -> None:
    """Choose a column before the others are offered."""
    controls.set_options(box, {value: str(value)})


class NewColumn(controls.Column):
    def __init__(self, changed: Callable[[Any], None]) -> None:
        self.kind = controls.dropdown("New column", {k: spec[0] for k, spec in _KINDS.items()})
        self._columns = [controls.dropdown(label, CHOOSE) for label in _TIMES]
        self._old_unit = controls.dropdown("Recorded in", CHOOSE | controls.named(SECONDS))
        self._unit = controls.dropdown("Give it in", controls.named(SECONDS))
        self._unit.value = "minutes"
        self._factor = controls.text_box("Times", "such as 1000 or 1e-6")
        self._per = controls.dropdown("Count within")
        self._part = controls.dropdown("Part", _PARTS)
        self._typed = controls.text_box("Formula", "such as (end - start) * 1000")
        self.name = controls.text_box("Call it")
        self._fields = [*self._columns, self._old_unit, self._unit, self._factor]
        self._fields += [self._per, self._part, self._typed, self.name]
        super().__init__(self.kind, *self._fields, css="vv-form")
        for control in self.children:
            control.observe(changed, "value")
        self.show(None)

    def suggest(self, start: str, end: str) -> None:
        self.kind.value = "between"
        for box, name in zip(self._columns, (start, end), strict=True):
            preset(box, name)

    def write(self, name: str, formula: str) -> None:
        self.kind.value, self._typed.value, self.name.value = "typed", formula, name

    def show(self, table: Table | None) -> None:
        """Offer the table's columns, and show only the controls that this kind needs."""
        kind = self.kind.value
        _, name, labels = _KINDS[kind]
        needed: list[Any] = [*self._columns[: len(labels)], *[self.name] * (kind is not None)]
        if table is not None and kind is not None:
            types = {"part": "M", "between": "fiuM", "count": "fiuM"}.get(kind, "fiub")
            usable = [
                n for n, c in table.columns.items() if c.values.dtype.kind in types or c.problem
            ]
            for box, label in zip(self._columns, labels, strict=False):
                box.description = label
                offer(box, CHOOSE | controls.named(usable))
            days = {"day": "Each day"} if self._has_stamps(table) else {}
            runs = {name: f"Each {name}" for name in table.columns}
            offer(self._per, {None: "The whole file"} | days | runs)
            self.name.placeholder = _unused(name, table)
            needed += [self._old_unit] * self._lacks_unit(table)
        own: dict[str | None, list[Any]] = {
            "between": [self._unit],
            "unit": [self._unit],
            "*": [self._factor],
            "count": [self._per],
            "part": [self._part],
            "typed": [self._typed],
        }
        self._needed = needed + own.get(kind, [])
        for control in self._fields:
            controls.set_visible(control, control in self._needed)

    def _has_stamps(self, table: Table) -> bool:
        name = self._columns[0].value
        return name in table.columns and table.columns[name].values.dtype.kind == "M"

    def _lacks_unit(self, table: Table) -> bool:
        name, kind = self._columns[0].value, self.kind.value
        if kind not in ("between", "unit") or name is None or self._has_stamps(table):
            return False
        column = table.columns[name]
        is_known = Quantity(column.values, name, column.unit).time_unit is not None
        return not column.problem and not is_known

    def entry(self) -> tuple[str, str]:
        """Return the new column's name and its formula, or say which control is still empty."""
        name = self.name.value.strip() or self.name.placeholder
        for control in self._needed:
            if control not in (self.name, self._per) and not (control.value or "").strip():
                raise InputError(f"To work out “{name}”, fill in “{control.description}”.")
        return name, self.formula()

    def formula(self) -> str:
        first, second = (quoted(box.value or "") for box in self._columns)
        old = f" {self._old_unit.value}" if self._old_unit in self._needed else ""
        match self.kind.value:
            case "between":
                span = f"({second} - {first}){old}" if old else f"{second} - {first}"
                return f"{span} in {self._unit.value}"
            case "-" | "/":
                return f"{first} {self.kind.value} {second}"
            case "*":
                return f"{first} * {parse_number('Times', self._factor.value)!r}"
            case "unit":
                return f"{first}{old} in {self._unit.value}"
            case "count":
                per = "" if self._per.value is None else f" per {quoted(self._per.value)}"
                return f"count between {first} and {second}{per}"
            case "part":
                return str(self._part.value.format(first))
        return str(self._typed.value.strip())


def _unused(name: str, table: Table) -> str:
    numbered = (f"{name} {n}" for n in range(2, len(table.columns) + 3))
    return next(one for one in (name, *numbered) if one not in table.columns)
