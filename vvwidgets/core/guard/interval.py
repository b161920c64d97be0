"""The guard's interval: every difference that one of several t tests cannot rule out.

Each test asks whether the true difference could be the estimate plus x, and uses the standard
error that the data would have if it were. docs/statistics.md describes the tests.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from scipy import special

from vvwidgets.core.guard.estimates import CLEAR, Estimate, Scale

# These were set by simulation, to hold the risks in benchmarks/risks.py with few needless doubts.
_SOME_SIGN = 1.05
_FEWEST_FOR_SKEWNESS = 8
_ENOUGH_FOR_A_TAIL = 20
_LONE_GROWTH = 1.5
_MOST_KEPT, _MOST_SIZES_KEPT = 16, 64
# Unchecked, the growth of a wide spread would leave even a thousandfold error in doubt.
_MOST_GROWTH = 12

Allowance: TypeAlias = Literal["spreads", "skewness", "level", "rarity"]


@dataclass(frozen=True)
class LimitTest:
    """The squared standard error at x is constant + linear × x + square × x²."""

    allows_for: Allowance
    df: float
    constant: float
    linear: float = 0.0
    square: float = 0.0
    margin: float = 0.0
    only: Literal[-1, 0, 1] = 0
    """The one direction in which the test applies, or 0 for both."""

    def reach(self, risk: float, direction: int) -> float:
        """Return how far x can go in one direction before the test rules it out."""
        if self.only == -direction:
            return 0.0
        t = -float(special.stdtrit(self.df, min(risk, 0.5)))
        a, b, c = 1 - t * t * self.square, direction * t * t * self.linear, t * t * self.constant
        discriminant = b * b + 4 * a * c
        if b < 0 <= discriminant:
            return 2 * c / (math.sqrt(discriminant) - b) + self.margin
        reach = (b + math.sqrt(discriminant)) / (2 * a) if a > 0 else math.inf
        return min(reach, t * self._largest_error) + self.margin if t else self.margin

    @property
    def _largest_error(self) -> float:
        return (
            _MOST_GROWTH * math.sqrt(self.constant)
            if self.constant and self.square > 0
            else math.inf
        )

    def tail(self, x: float) -> float:
        """Return the least risk at which `reach` stops short of x."""
        if self.only * x < 0:
            return 0.0
        distance, linear = abs(x) - self.margin, math.copysign(1, x) * self.linear
        if distance <= 0:
            return 1.0
        if linear < 0:  # Further out, the parabola describes levels that cannot be.
            distance = min(distance, -2 * self.constant / linear)
        if not distance:
            return 0.0
        # Divided through by the distance, so that a far limit cannot overflow.
        relative = (self.constant / distance + linear) / distance + self.square
        most = self._largest_error / distance
        relative = min(relative, most * most)
        return float(special.stdtr(self.df, -(relative**-0.5))) if relative > 0 else 0.0


@dataclass(frozen=True)
class Gap:
    """Model minus reference. `pairs` describes the differences, if the units are paired."""

    model: Estimate
    reference: Estimate
    pairs: Estimate | None = None

    @property
    def difference(self) -> float:
        return self.model.value - self.reference.value

    @cached_property
    def sampled(self) -> list[tuple[int, Estimate]]:
        """The estimates that vary independently, each with its sign in the difference."""
        given = [(1, self.pairs)] if self.pairs else [(1, self.model), (-1, self.reference)]
        sides = [(sign, side) for sign, side in given if not side.is_exact]
        # Allowing for every chance correlation would fail too many good models.
        scores = [(side.spread / side.units, side.memory_evidence) for _, side in sides]
        if _weighted_score(scores) > _SOME_SIGN:
            return sides
        return [
            (sign, side if side.memory_evidence >= CLEAR else replace(side, memory=1.0))
            for sign, side in sides
        ]

    @cached_property
    def scale(self) -> Scale:
        found = {side.scale for side in (self.model, self.reference) if not side.is_exact}
        if len(found) == 1:
            return found.pop()
        return (
            "free" if "free" in found else "share" if found == {"share", "binary"} else "positive"
        )

    def ends(self, risk_below: float, risk_above: float) -> tuple[float, float]:
        return self.end(risk_below, -1), self.end(risk_above, 1)

    def end(self, risk: float, direction: int) -> float:
        reach = max(test.reach(risk, direction) for test in self.tests)
        return self.difference + direction * reach

    def chance_beyond(self, limit: float, *, ratio: bool = False) -> tuple[float, float]:
        """Return the least risks at which the truth is shown to be below a limit, and above it.

        With `ratio`, the limit is on the model's value over the reference's.
        """
        if (limit, ratio) not in self._chances:
            if len(self._chances) > _MOST_KEPT:
                self._chances.clear()
            gap, x = (self.against(limit), 0.0) if ratio else (self, limit)
            x -= gap.difference
            tail = max(test.tail(x) for test in gap.tests)
            self._chances[limit, ratio] = (tail, 1.0) if x > 0 else (1.0, tail)
        return self._chances[limit, ratio]

    @cached_property
    def _chances(self) -> dict[tuple[float, bool], tuple[float, float]]:
        """A slider for the risk asks about the same limits again and again."""
        return {}

    def widest_allowance(self, risk: float, direction: int) -> Allowance:
        return max(self.tests, key=lambda test: test.reach(risk, direction)).allows_for

    def against(self, factor: float) -> "Gap":
        """Compare with a multiple of the reference, as Fieller's test of a ratio does."""
        model, reference, pairs = self.model, self.reference.times(factor), self.pairs
        if self.scale != "free":
            scale: Scale = (
                "free" if factor <= 0 else "count" if self.scale == "count" else "positive"
            )
            model, reference = replace(model, scale=scale), replace(reference, scale=scale)
        if pairs is not None:
            # The covariance of the sides follows from the three spreads.
            spread = factor * pairs.spread + (1 - factor) * (
                model.spread - factor * self.reference.spread
            )
            pairs = replace(pairs, value=model.value - reference.value, spread=max(spread, 0.0))
        return Gap(model, reference, pairs)

    def grown(self, units: int) -> "Gap":
        """Project to at least this many units on each side, all else staying as it is."""
        if units not in self._grown:
            if len(self._grown) > _MOST_SIZES_KEPT:
                self._grown.clear()
            model, reference, pairs = (
                side and replace(side, units=max(side.units, units))
                for side in (self.model, self.reference, self.pairs)
            )
            assert model and reference
            self._grown[units] = replace(self, model=model, reference=reference, pairs=pairs)
        return self._grown[units]

    @cached_property
    def _grown(self) -> dict[int, "Gap"]:
        """Each step of a slider searches through much the same sizes."""
        return {}

    @cached_property
    def tests(self) -> list[LimitTest]:
        total = sum(side.variance for _, side in self.sampled)
        shares = [side.variance / total if total else 1.0 for _, side in self.sampled]
        df = 1 / sum(s * s / side.df for s, (_, side) in zip(shares, self.sampled, strict=True))
        at_limit = self._unpaired() if self.pairs is None else self._paired(self.sampled[0][1])
        return [LimitTest("spreads", df, total), self._skewed(df, total, shares), *at_limit]

    def _skewed(self, df: float, total: float, shares: list[float]) -> LimitTest:
        """A sample that misses a long tail has both too low a mean and too low a spread."""
        scores, linear = [], 0.0
        for share, (sign, side) in zip(shares, self.sampled, strict=True):
            if side.scale != "binary" and side.units >= _FEWEST_FOR_SKEWNESS:
                # The variance grows with the mean by the deviation times the skewness.
                growth = share * math.sqrt(side.spread) / side.effective_units
                linear += _hidden_tail(side) * sign * side.skewness * growth
                noise = math.sqrt(6 / side.units)
                scores.append((growth * noise, sign * side.skewness / noise))
        return LimitTest(
            "skewness", df, total, linear * (abs(_weighted_score(scores)) > _SOME_SIGN)
        )

    def _unpaired(self) -> Iterator[LimitTest]:
        """Pool the spread that the sides have for their level, and move the levels to the limit."""
        sides = [side for _, side in self.sampled]
        curve = _CURVES[self.scale]
        known = [(s, level) for s in sides if (level := _at(curve, s.value)) > 0]
        # With no event at all, a whole unit might be one.
        dispersion = 1.0
        if known and self.scale != "binary":
            weight = sum(side.units - 1 for side, _ in known)
            dispersion = sum((s.units - 1) * s.spread / level for s, level in known) / weight
        weights = [1 / side.effective_units for side in sides]
        constant = linear = square = 0.0
        for weight, (sign, side) in zip(weights, self.sampled, strict=True):
            move, size = sign * weight / sum(weights), dispersion * weight
            if len(sides) == 1 and self.scale == "positive":
                # With no second sample to pool with, a wide spread is likely to be wider still.
                move *= min(2.5 * math.sqrt(dispersion), _LONE_GROWTH)
            constant += size * max(0.0, _at(curve, side.value))
            linear += size * move * (curve[1] + 2 * curve[2] * side.value)
            square += size * move * move * curve[2]
        margin = max(1 / side.units for side in sides) / 2 if self.scale == "binary" else 0.0
        allows_for = _ALLOWANCES[self.scale]
        yield LimitTest(
            allows_for, sum(side.df for side in sides), constant, linear, square, margin
        )
        if not known and self.scale != "positive":
            # Neither level can fall below 0, so one side alone must rise to the limit.
            df = sum(side.df for side in sides)
            for weight, (sign, side) in zip(weights, self.sampled, strict=True):
                slope = sign * weight * (curve[1] + 2 * curve[2] * side.value)
                yield LimitTest(allows_for, df, 0.0, slope, weight * curve[2], margin)

    def _paired(self, pairs: Estimate) -> Iterator[LimitTest]:
        n, variance = pairs.effective_units, pairs.variance
        if self.scale == "binary" or (self.scale == "share" and not variance):
            # Moving the mean by x takes that share of further pairs that disagree.
            yield from (LimitTest("rarity", pairs.df, variance, sign / n) for sign in (-1, 1))
            return
        if self.scale == "free":
            return
        # Either side may be higher than it looks, and then its errors are larger too.
        for sign, side in ((1, self.model), (-1, self.reference)):
            level = side.value or math.inf
            growth = sign * _hidden_tail(pairs) * min(math.sqrt(side.spread) / level, 1) / level
            if side.spread < pairs.spread:  # Only its own part of the errors can grow.
                growth *= math.sqrt(side.spread / pairs.spread)
            yield LimitTest(
                "level", pairs.df, variance, 2 * variance * growth, variance * growth**2
            )


def _hidden_tail(sample: Estimate) -> float:
    """The small samples that mislead show only a part of their tail. Say how much to add."""
    return 1 + 2.2 * min(1.0, math.sqrt(_ENOUGH_FOR_A_TAIL / sample.effective_units))


def _weighted_score(scores: list[tuple[float, float]]) -> float:
    """Combine independent z scores, each given after its weight, into one."""
    size = math.hypot(*(weight for weight, _ in scores))
    return sum(weight / size * score for weight, score in scores) if size else 0.0


_ALLOWANCES: dict[Scale, Allowance] = {
    "free": "spreads",
    "positive": "level",
    "count": "level",
    "share": "level",
    "binary": "rarity",
}
# The spread at level θ is in proportion to a + bθ + cθ².
_CURVES: dict[Scale, tuple[float, float, float]] = {
    "free": (1, 0, 0),
    "positive": (0, 0, 1),
    "count": (0, 1, 0),
    "share": (0, 1, -1),
    "binary": (0, 1, -1),
}


def _at(curve: tuple[float, float, float], level: float) -> float:
    return curve[0] + curve[1] * level + curve[2] * level * level
