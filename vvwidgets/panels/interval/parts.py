"""Controls that more than one step shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.interval.decision import require_beta
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.panels import controls
from vvwidgets.panels.interval import batching
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.interval.sliders import RangeSliders
from vvwidgets.plots.interval.risks import curve_label

_MOST_PINS = 4


@dataclass(frozen=True)
class Wiring:
    """What the panel lends its views. They read `procedure`, and change choices with `set`."""

    procedure: Procedure
    set: Callable[[str, Any], None]
    bind: Callable[..., Any]
    connect: Callable[..., Any]
    number_box: Callable[..., widgets.Text]
    button: Callable[..., widgets.Button]
    memo: Callable[..., Any]
    progress: Callable[[int, int], None]

    def dropdown(self, label: str, name: str, options: dict[Any, str]) -> Any:
        return self.bind(controls.dropdown(label, options), name)


class RiskSliders(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure, self._set, self.range = wiring.procedure, wiring.set, RangeSliders()
        self._betas = [controls.Slider(label, 0.01, 0.99, 0.01) for label in ("β", "β at U")]
        for end, slider in enumerate(self._betas):
            wiring.connect(slider, partial(self._beta_at, end), partial(self._set_beta, end))
        limits = wiring.bind(self.range.lower, "lower"), wiring.bind(self.range.upper, "upper")
        linked = wiring.connect(
            controls.checkbox("Same β at L and at U"),
            lambda: not isinstance(self._procedure.beta, tuple),
            lambda on: self._set("beta", self._beta_at(0) if on else (self._beta_at(0),) * 2),
        )
        super().__init__(controls.Row(linked), *self._betas, *limits)

    def _beta_at(self, end: int) -> float:
        return require_beta(self._procedure.beta)[end]

    def _set_beta(self, end: int, value: float) -> None:
        ends = (self._beta_at(0), value) if end else (value, self._beta_at(1))
        self._set("beta", ends if isinstance(self._procedure.beta, tuple) else value)

    def show(self) -> None:
        separate = isinstance(self._procedure.beta, tuple)
        self._betas[0].set_label("β at L" if separate else "β")
        controls.set_visible(self._betas[1], separate)
        self.range.lower.set_label("L, %" if self._procedure.percent else "L")
        self.range.upper.set_label("U, %" if self._procedure.percent else "U")


class CurveControls(controls.Row):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure = wiring.procedure
        self.pins: list[tuple[str, IntervalPlan]] = []
        self._pin_button = wiring.button("Pin curve", self._pin)
        self._unpin_button = wiring.button("Clear pins", self.pins.clear)
        super().__init__(
            wiring.dropdown("Axis", "view", {"D": "D", "D-L": "D − L", "D-U": "D − U"}),
            wiring.dropdown("Show", "curve", {"risk": "Risks", "oc": "Operating characteristic"}),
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


class BatchControls(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._by = wiring, controls.dropdown("Batch by")
        use = wiring.button("Use batch means", self._batch, primary=True)
        super().__init__(controls.Row(self._by, use))

    def _batch(self) -> None:
        self._wiring.procedure.batch(self._by.value)

    def show(self, *, is_drawn: bool) -> None:
        in_hand = self._wiring.procedure.in_hand
        sides = batching.correlated(self._wiring.procedure.compared()) if is_drawn else []
        controls.set_visible(self.children[0], sides)
        if sides:
            periods = self._wiring.memo(lambda: batching.periods(in_hand, sides), in_hand)
            options = {None: "The suggested size"} | {name: name.capitalize() for name in periods}
            controls.set_options(self._by, options)
