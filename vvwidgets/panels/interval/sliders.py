"""The sliders for β, L and U, and the stretch of D that the axes show while they move."""

import math
from functools import partial

from vvwidgets.core.interval.decision import require_beta
from vvwidgets.panels import controls
from vvwidgets.panels.controls import Slider, round_step
from vvwidgets.panels.interval.parts import Wiring


class RiskSliders(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure, self._set = wiring.procedure, wiring.set
        self.lower, self.upper = Slider("L"), Slider("U")
        self.window = (-1.0, 1.0)
        self._fitted_to: object = None
        self._width = math.inf
        self._betas = [Slider(label, 0.01, 0.99, 0.01) for label in ("β", "β at U")]
        for end, slider in enumerate(self._betas):
            wiring.connect(slider, partial(self._beta_at, end), partial(self._set_beta, end))
        limits = wiring.bind(self.lower, "lower"), wiring.bind(self.upper, "upper")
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
        self.lower.set_label("L, %" if self._procedure.percent else "L")
        self.upper.set_label("U, %" if self._procedure.percent else "U")

    def fit(self, lower: float, upper: float, error: float, data: object, *, held: bool) -> None:
        """Fit the ranges to the limits and the standard error, unless they still serve.

        While a slider is `held`, nothing moves. `data` stands for all else that the fit depends on.
        """
        finite = [limit for limit in (lower, upper) if math.isfinite(limit)]
        fitted_to = (data, math.isfinite(lower), math.isfinite(upper))
        width = upper - lower if len(finite) == 2 else max(abs(finite[0]), 4 * error)
        covered = all(
            math.isinf(limit) or slider.covers(limit)
            for slider, limit in ((self.lower, lower), (self.upper, upper))
        )
        if fitted_to == self._fitted_to and (held or (covered and width > self._width / 4)):
            return
        self._fitted_to, self._width = fitted_to, width
        middle = sum(finite) / len(finite)
        reach = min(max(width, 3 * error), 10 * width)
        step = round_step(reach / 60)
        low, high = middle - reach, middle + reach
        # Each slider keeps to its own half, so that no drag can cross the limits.
        inner = (middle - step, middle + step) if len(finite) == 2 else (high, low)
        self.lower.set_range(low, inner[0], step)
        self.upper.set_range(inner[1], high, step)
        margin = min(max(error, reach / 10), reach)
        self.window = (low - margin, high + margin)
