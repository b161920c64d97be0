"""Controls that more than one step shows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.interval import batching
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.plots.interval.risks import curve_label

_MOST_PINS = 4
_PLAN_AHEAD = "Will you test again as data come in?"


@dataclass(frozen=True)
class Wiring:
    """What the panel lends its views. They read `procedure`, and change choices with `set`."""

    procedure: Procedure
    set: Callable[[str, Any], None]
    bind: Callable[..., Any]
    menu: Callable[..., widgets.Dropdown]
    only_if: Callable[..., Any]
    connect: Callable[..., Any]
    number_box: Callable[..., widgets.Text]
    button: Callable[..., widgets.Button]
    memo: Callable[..., Any]
    progress: Callable[[int, int], None]


class CurveControls(controls.Row):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure = wiring.procedure
        self.pins: list[tuple[str, IntervalPlan]] = []
        self._pin_button = wiring.button("Pin curve", self._pin)
        self._unpin_button = wiring.button("Clear pins", self.pins.clear)
        super().__init__(
            wiring.menu("Axis", "view", {"D": "D", "D-L": "D − L", "D-U": "D − U"}),
            wiring.menu("Show", "curve", {"risk": "Risks", "oc": "Operating characteristic"}),
            wiring.bind(controls.checkbox("Achieved risk"), "achieved"),
            self._pin_button,
            self._unpin_button,
        )

    def _pin(self) -> None:
        plan = self._procedure.plan(self._procedure.tested())
        self.pins.append((curve_label(plan), plan))

    def show(self) -> None:
        self._pin_button.disabled = len(self.pins) >= _MOST_PINS
        self._unpin_button.disabled = not self.pins


class LookControls(controls.Row):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure, self._count = wiring.procedure, widgets.HTML()
        total = widgets.Text("3", description="Looks in all")
        self._plan = wiring.button(
            "Plan the looks",
            lambda: wiring.procedure.plan_looks(parse_number("Looks in all", total.value)),
        )
        self._plan.tooltip = "Lowers β, so that you may test after each addition of data."
        super().__init__(self._count, total, self._plan)

    def show(self) -> None:
        now = self._procedure
        is_planning = now.step == 4 and not now.is_exploring
        controls.set_visible(self, is_planning or (now.shows_outcome and now.looks.additions))
        is_planned = now.looks.is_planned(now.beta)
        said = now.looks.in_words(now.beta) if now.looks.additions or is_planned else _PLAN_AHEAD
        self._count.value, self._plan.disabled = markup.paragraph(said, "small"), is_planned


class BatchControls(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._by = wiring, controls.dropdown("Batch by")
        use = wiring.button(
            "Use batch means", lambda: wiring.procedure.batch(self._by.value), primary=True
        )
        super().__init__(controls.Row(self._by, use))

    def show(self, *, is_drawn: bool) -> None:
        in_hand = self._wiring.procedure.in_hand
        sides = batching.correlated(self._wiring.procedure.compared()) if is_drawn else []
        controls.set_visible(self.children[0], sides)
        if sides:
            periods = self._wiring.memo(batching.periods, in_hand, sides)
            options = {None: "The suggested size"} | {name: name.capitalize() for name in periods}
            controls.set_options(self._by, options)
