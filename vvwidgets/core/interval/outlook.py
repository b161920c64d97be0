"""The interval that decides the outcome, and the chance that such an interval passes."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from vvwidgets.core.guard.estimates import CLEAR, Estimate
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING, Judgement
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Bounds

# From a half on, the guard's interval is the bare estimate, which does not show its own spread.
MOST_RISK = 0.499


def _capped(guard: Judgement, risks: tuple[float, float], most: float) -> Judgement:
    low, high = (min(risk, most) for risk in risks)
    return guard if (low, high) == guard.spent else replace(guard, risk=(low, high), looks=1)


def for_passing(guard: Judgement) -> Judgement:
    return _capped(guard, guard.spent, MOST_RISK)


def for_failing(guard: Judgement) -> Judgement:
    """Return the judgement whose interval must lie wholly outside the range for a failure."""
    # It is the interval's upper end that shows a model to be below L.
    return _capped(guard, guard.risk[::-1], MOST_RISK_OF_FAILING)


def deciding_interval(guard: Judgement) -> Bounds:
    """An estimate inside the range can only pass, and one outside it can only fail."""
    return (guard if guard.is_estimate_inside else for_failing(guard)).interval_for_range


def reaches(guard: Judgement) -> tuple[float, float]:
    """Return how far the interval reaches below and above the estimate."""
    interval, estimate = guard.interval_for_range, guard.gap.difference
    return estimate - interval.low, interval.high - estimate


def _grown(side: Estimate, units: int) -> Estimate:
    """A memory or a skewness that may be mere chance fades as the sample grows."""
    kept = min(1.0, math.sqrt(side.units / units))
    if side.memory_evidence < CLEAR:
        side = replace(side, memory=1 + kept * (side.memory - 1))
    if abs(side.skewness) < CLEAR * math.sqrt(6 / side.units):
        side = replace(side, skewness=kept * side.skewness)
    return replace(side, units=units)


def resized(guard: Judgement, model: int | None, reference: int | None) -> Judgement:
    """Project to these sizes, at the same spreads. Pairs have the model's."""
    gap, sizes = guard.gap, {"model": model, "reference": reference, "pairs": model}
    sides = {
        name: _grown(side, n) for name, n in sizes.items() if n and (side := getattr(gap, name))
    }
    return replace(guard, gap=replace(gap, **sides))


def pass_probability(guard: Judgement, d: Floats) -> Floats:
    """Hold the guard's interval still, as the paper holds its region."""
    if guard.obstacle:
        return np.zeros_like(d)
    tests, limits = guard.gap.tests, guard.limits
    df, margin = tests[0].df, max(test.margin for test in tests)

    def clears(limit: float, direction: int, reach: float, risk: float) -> Floats:
        """Return the chance that one end of the interval falls on the good side of its limit."""
        if math.isinf(limit) or math.isinf(reach):
            return np.full_like(d, math.isinf(limit))
        error = (reach - margin if reach > margin else reach) / -special.stdtrit(df, risk)
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray(special.stdtr(df, (direction * (limit - d) - reach) / error))

    low, high = map(clears, (limits.low, limits.high), (-1, 1), reaches(guard), guard.spent)
    return np.asarray(np.maximum(low + high - 1, 0.0))
