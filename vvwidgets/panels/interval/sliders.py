"""Ranges for the L and U sliders, and the stretch of D that the axes show while they move."""

import math

from vvwidgets.panels.controls import Slider, round_step


class RangeSliders:
    def __init__(self) -> None:
        self.lower, self.upper = Slider("L"), Slider("U")
        self.window = (-1.0, 1.0)
        self._fitted_to: object = None
        self._width = math.inf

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
