"""The five sliders, and the stretch of D that the axes show while they move."""

import math
from functools import partial
from typing import Any

from vvwidgets.core.interval.decision import IntervalResult, require_beta
from vvwidgets.core.interval.outlook import for_failing
from vvwidgets.core.interval.plan import guard_of
from vvwidgets.core.observations.samples import mean_of
from vvwidgets.panels import controls
from vvwidgets.panels.controls import Slider, round_step
from vvwidgets.panels.interval.in_hand import SIDES
from vvwidgets.panels.interval.parts import Wiring


def largest_size(in_hand: int) -> int:
    """Return where a slider for a sample's size usually ends."""
    return max(100, 5 * in_hand)


class RiskSliders(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure, self._set = wiring.procedure, wiring.set
        self._limits = {"lower": Slider("L"), "upper": Slider("U")}
        self.per_unit = 1.0
        """The D for each unit of L and U, which may be percentages."""
        self._window, self._step = (-1.0, 1.0), 1.0
        self._fitted_to: object = None
        self._width = math.inf
        self._betas = [Slider(label, 0.01, 0.99, 0.01) for label in ("β", "β at U")]
        for end, slider in enumerate(self._betas):
            wiring.connect(slider, partial(self._beta_at, end), partial(self._set_beta, end))
        for name, slider in self._limits.items():
            wiring.connect(slider, partial(self._limit, name), partial(self._set_limit, name))
        self.linked = wiring.connect(
            controls.checkbox("Same β at L and at U"),
            lambda: not isinstance(self._procedure.beta, tuple),
            lambda on: self._set("beta", self._beta_at(0) if on else (self._beta_at(0),) * 2),
        )
        super().__init__(*self._betas, *self._limits.values())
        for name, slider in {"beta": self._betas[0], **self._limits}.items():
            controls.set_class(slider, f"vv-{name}", True)

    @property
    def window(self) -> tuple[float, float]:
        return self._window[0] * self.per_unit, self._window[1] * self.per_unit

    def tracks(self) -> dict[str, dict[str, Any]]:
        """Describe the sliders in use, under the names of their grips on the chart."""
        sliders = {"beta_lower": self._betas[0]}
        if isinstance(self._procedure.beta, tuple):
            sliders["beta_upper"] = self._betas[1]
        return {name: slider.describe() for name, slider in (sliders | self._limits).items()}

    def follow(self, grip: str, value: float) -> None:
        """Move as the slider behind a grip would."""
        if grip in self._limits:
            self._set(grip, self._uncrossed(grip, value / self.per_unit))
        else:
            self._set_beta(int(grip == "beta_upper"), self._betas[0].nearest(value))

    def _limit(self, name: str) -> float | None:
        return None if name in self._procedure.unset_limits else getattr(self._procedure, name)

    def _set_limit(self, name: str, value: float) -> None:
        """A drag stops short of the other limit. A typed value stays as typed."""
        self._procedure.own(name)
        self._set(name, self._uncrossed(name, value) if self._limits[name].was_dragged else value)

    def _uncrossed(self, name: str, value: float) -> float:
        sign, other = (1, self._procedure.upper) if name == "lower" else (-1, self._procedure.lower)
        if math.isfinite(other):
            last = (math.ceil(sign * other / self._step - 1e-6) - 1) * self._step
            value = sign * min(sign * value, last)
        return self._limits[name].nearest(value)

    def _beta_at(self, end: int) -> float:
        return require_beta(self._procedure.beta)[end]

    def _set_beta(self, end: int, value: float) -> None:
        ends = (self._beta_at(0), value) if end else (value, self._beta_at(1))
        self._set("beta", ends if isinstance(self._procedure.beta, tuple) else value)

    def show(self) -> None:
        separate = isinstance(self._procedure.beta, tuple)
        self._betas[0].set_label("β at L" if separate else "β")
        controls.set_visible(self._betas[1], separate)
        for letter, slider in zip("LU", self._limits.values(), strict=True):
            slider.set_label(letter + ", %" * self._procedure.percent)

    def fit(self, result: IntervalResult, *, held: bool) -> None:
        """Fit the ranges to the limits and the standard error, unless they still serve.

        While a slider is `held`, nothing moves.
        """
        now = self._procedure
        self.per_unit = abs(mean_of(result.reference)) / 100 if now.percent else 1.0
        lower, upper, error = now.lower, now.upper, result.standard_error / self.per_unit
        finite = [limit for limit in (lower, upper) if math.isfinite(limit)]
        fitted_to = error, result.difference, now.percent, math.isinf(lower), math.isinf(upper)
        width = upper - lower if len(finite) == 2 else max(abs(finite[0]), 4 * error)
        covered = all(
            math.isinf(limit) or slider.covers(limit)
            for slider, limit in zip(self._limits.values(), (lower, upper), strict=True)
        )
        if fitted_to == self._fitted_to and (held or (covered and width > self._width / 4)):
            return
        self._fitted_to, self._width = fitted_to, width
        middle = sum(finite) / len(finite)
        reach = min(max(width, 3 * error), 10 * width)
        self._step = round_step(reach / 60)
        low, high = middle - reach, middle + reach
        for slider in self._limits.values():
            slider.set_range(low, high, self._step)
        margin = min(max(error, reach / 10), reach)
        # The interval is in view too, unless it is so far off that the range would be a sliver.
        interval = for_failing(guard_of(result)).interval_for_range
        low = min(low, max(interval.low / self.per_unit, middle - 4 * reach))
        high = max(high, min(interval.high / self.per_unit, middle + 4 * reach))
        self._window = (low - margin, high + margin)


class SizeSliders(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        self._procedure = wiring.procedure
        self._sliders = {name: wiring.bind(Slider(""), f"n_{name}") for name in SIDES}
        self._fitted_to: dict[str, int | None] = {}
        super().__init__(*self._sliders.values(), css="vv-planned")

    def tracks(self) -> dict[str, dict[str, Any]]:
        return {f"n_{name}": slider.describe() for name, slider in self._sliders.items()}

    def fit(self) -> None:
        now, paired = self._procedure, self._procedure.has_pairs
        sizes = now.sizes(now.planning_data)
        for name, slider in self._sliders.items():
            slider.set_label("Pairs" if paired else f"{name.capitalize()} n")
            controls.set_visible(slider, sizes[name] and not (paired and name == "reference"))
            usual, planned = largest_size(sizes[name] or 0), getattr(now, f"n_{name}") or 2
            if not slider.covers(planned) or self._fitted_to != sizes:
                slider.set_range(2, usual if planned <= usual else 2 * planned, 1)
        self._fitted_to = sizes
