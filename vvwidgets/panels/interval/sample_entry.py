"""Boxes in which to paste observations or type summaries."""

from collections.abc import Callable

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.values import Floats
from vvwidgets.data.cells.typed import parse_number, parse_numbers
from vvwidgets.panels import controls, markup
from vvwidgets.panels.interval.in_hand import SIDES
from vvwidgets.panels.interval.parts import Wiring

_FIELDS = ("n", "mean", "variance")


class SampleEntry(controls.Column):
    def __init__(
        self, wiring: Wiring, label: str, use: Callable[..., None], primary: bool = False
    ) -> None:
        self._procedure, self._use = wiring.procedure, use
        self.undo = wiring.button("Undo", self._procedure.undo)
        self._mode = controls.dropdown(
            "Enter as", {"pasted": "Observations", "typed": "Summaries: n, mean, variance"}
        )
        self._pasted = {
            side: widgets.Textarea(
                description=f"{side.capitalize()} observations",
                placeholder="One number a line, or a list such as 7.1, 6.4, 8.0",
                rows=3,
                _dom_classes=["vv-stacked"],
            )
            for side in SIDES
        }
        self._typed = {
            side: [widgets.Text(description=field) for field in _FIELDS] for side in SIDES
        }
        self._names = {side: widgets.HTML(layout={"width": "80px"}) for side in SIDES}
        self._rows = {side: controls.Row(self._names[side], *self._typed[side]) for side in SIDES}
        for row in self._rows.values():
            controls.set_class(row, "vv-summary-entry", True)
        super().__init__(
            controls.Row(*self._pasted.values()),
            *self._rows.values(),
            controls.Row(
                self._mode,
                wiring.button(label, self._submit, primary=primary),
                *[self.undo] * primary,
            ),
        )
        self._mode.observe(lambda _: self.show(), "value")

    @property
    def _takes_differences(self) -> bool:
        return self._procedure.has_pairs and self._mode.value == "typed"

    def show(self) -> None:
        """Offer boxes for the sides that are samples."""
        sides, self.undo.disabled = self._procedure.sampled_sides, not self._procedure.earlier
        for side in SIDES:
            offered = side in sides and not (self._takes_differences and side == "reference")
            controls.set_visible(self._pasted[side], offered and self._mode.value == "pasted")
            controls.set_visible(self._rows[side], offered and self._mode.value == "typed")
            name = "Differences" if self._takes_differences else side.capitalize()
            self._names[side].value = markup.paragraph(name)

    def _read(self) -> dict[str, Floats | Summary | float]:
        """Return what was entered for each side. A side that was left empty is left out."""
        entered: dict[str, Floats | Summary | float] = {}
        for side in ["model"] if self._takes_differences else self._procedure.sampled_sides:
            boxes = self._typed[side]
            if self._mode.value == "pasted" and self._pasted[side].value.strip():
                entered[side] = parse_numbers(side.capitalize(), self._pasted[side].value)
            elif self._mode.value == "typed" and any(box.value.strip() for box in boxes):
                n, mean, variance = (
                    parse_number(f"{side.capitalize()} {box.description}", box.value)
                    for box in boxes
                )
                entered[side] = Summary(n=n, mean=mean, variance=variance)  # type: ignore[arg-type]
        if not entered:
            raise InputError("The boxes are empty. Enter numbers for at least one side.")
        if self._takes_differences:
            entered["reference"] = 0.0
        return entered

    def _submit(self) -> None:
        self._use(self._read())
        for side in SIDES:
            for box in (self._pasted[side], *self._typed[side]):
                box.value = ""
