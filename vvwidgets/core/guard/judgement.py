"""What the guard's interval establishes about an acceptable range."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.results import Bounds, Claim, Outcome
from vvwidgets.core.sample_sizes import smallest_size

# β is the user's risk. A lenient β is no reason to condemn a model more lightly.
MOST_RISK_OF_FAILING = 0.05
FURTHEST_PROJECTION = 1000


def is_shown(
    chances: Any, risk: tuple[float, float], spent: tuple[float, float]
) -> tuple[Any, Any]:
    """Tell whether a failure is shown, and whether a pass is. The chances may be arrays."""
    under_lower, over_lower, under_upper, over_upper = chances
    below, above = min(risk[0], MOST_RISK_OF_FAILING), min(risk[1], MOST_RISK_OF_FAILING)
    is_failed = (under_lower < below) | (over_upper < above)
    return is_failed, (over_lower <= spent[0]) & (under_upper <= spent[1])


@dataclass(frozen=True)
class Judgement:
    """`lower` and `upper` are as asked for: with `percent`, in percent of the reference.

    `obstacle` says why these data can establish nothing, if that is so.
    """

    gap: Gap
    lower: float
    upper: float
    risk: tuple[float, float]
    percent: bool = False
    looks: int = 1
    obstacle: str = ""

    @property
    def has_range(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    @property
    def spent(self) -> tuple[float, float]:
        """The risks for this look. Their sum over any number of looks stays near the first."""
        return self.risk[0] / self.looks**2, self.risk[1] / self.looks**2

    @cached_property
    def outcome(self) -> Outcome:
        if self.obstacle or not self.has_range:
            return "inconclusive"
        is_failed, is_passed = is_shown(self.chances, self.risk, self.spent)
        return "failed" if is_failed else "passed" if is_passed else "inconclusive"

    @property
    def chances(self) -> tuple[float, float, float, float]:
        """The least risks at which the truth is shown to be under L, over L, under U and over U."""
        return *self._chances(self.lower), *self._chances(self.upper)

    def _chances(self, limit: float) -> tuple[float, float]:
        if math.isinf(limit):
            return (0.0, 1.0) if limit > 0 else (1.0, 0.0)
        if not self.percent:
            return self.gap.chance_beyond(limit)
        sign = math.copysign(1, self.gap.reference.value)
        return self.gap.chance_beyond(1 + sign * limit / 100, ratio=True)

    @property
    def limits(self) -> Bounds:
        """The range in the data's units."""
        if not self.percent:
            return Bounds(self.lower, self.upper)
        base = abs(self.gap.reference.value)
        return Bounds(
            *(x * base / 100 if math.isfinite(x) else x for x in (self.lower, self.upper))
        )

    @property
    def is_estimate_inside(self) -> bool:
        return self.limits.low <= self.gap.difference <= self.limits.high

    @cached_property
    def interval(self) -> Bounds:
        """The differences that the data do not rule out."""
        return Bounds(*self.gap.ends(*self.spent))

    @cached_property
    def interval_for_range(self) -> Bounds:
        """The interval to set beside `limits`. For percentages it is Fieller's, in data units."""
        if not self.percent:
            return self.interval
        return Bounds(*(self._ratio_end(*end) for end in zip(self.spent, (-1, 1), strict=True)))

    def _ratio_end(self, risk: float, direction: int) -> float:
        from scipy.optimize import brentq  # Slow to import.

        base, estimate = self.gap.reference.value, self.gap.difference

        def excess(reach: float) -> float:
            limit = 1 + (estimate + direction * reach) / base
            return self.gap.chance_beyond(limit, ratio=True)[direction < 0] - min(risk, 0.5)

        reach = abs(self.gap.end(risk, direction) - estimate)
        reach = reach if 0 < reach < math.inf else abs(base) / 100
        while excess(reach) > 0:
            if (reach := 2 * reach) > FURTHEST_PROJECTION * (abs(base) + abs(estimate)):
                return direction * math.inf
        if excess(least := reach * 1e-9) <= 0:
            return estimate
        return float(estimate + direction * brentq(excess, least, reach, xtol=least))

    @property
    def open_direction(self) -> int:
        """Whether the lower (−1) or the upper (1) limit is the one in more doubt."""
        at_lower, at_upper = self.spent
        over_lower, under_upper = self._chances(self.lower)[1], self._chances(self.upper)[0]
        return -1 if over_lower / at_lower > under_upper / at_upper else 1

    @cached_property
    def units_to_settle(self) -> int | None:
        """The units on each side at which the same estimates would decide, if that is in reach.

        Testing again is a further look, whose stricter risk also leaves some room for chance.
        """
        fewest = int(min(side.units for _, side in self.gap.sampled))

        next_risk = replace(self, looks=self.looks + 1).spent

        def settles(units: int) -> bool:
            later = replace(self, gap=self.gap.grown(units), risk=next_risk, looks=1)
            return later.outcome != "inconclusive"

        return smallest_size(fewest, settles) if settles(FURTHEST_PROJECTION * fewest) else None

    def claim(self, doubts: tuple[str, ...], output: str = "", statistic: str = "mean") -> Claim:
        return Claim(
            outcome=self.outcome,
            lower=self.lower,
            upper=self.upper,
            risk=self.risk,
            percent=self.percent,
            statistic=statistic,
            output=output,
            doubts=tuple(dict.fromkeys(filter(None, (self.obstacle, *doubts)))),
        )
