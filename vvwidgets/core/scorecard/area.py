"""The area between two distribution functions, and how far chance could have moved it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from vvwidgets.core.guard.estimates import of_units
from vvwidgets.core.guard.interval import Gap, LimitTest
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.figures import Events, mean_of

_STEPS = 48


@dataclass(frozen=True)
class AreaGap(Gap):
    """`model` and `reference` are the means, whose gap is the area if neither side crosses over.

    Each side's `noise` is the integral of its distribution function's deviation for one unit.
    """

    area: float = 0.0
    noise: tuple[float, float] = (0.0, 0.0)
    share_of_reference: float = 0.0

    @property
    def difference(self) -> float:
        return self.area - self.share_of_reference * abs(self.reference.value)

    def against(self, factor: float) -> "AreaGap":
        return replace(
            self, share_of_reference=(factor - 1) * math.copysign(1, self.reference.value)
        )

    @cached_property
    def tests(self) -> list[LimitTest]:
        means = Gap(self.model, self.reference)
        sign = math.copysign(1, means.difference)
        tests = [replace(test, linear=sign * test.linear) for test in means.tests]
        # The estimate is never further from the truth than the area of its own errors.
        variance = sum(
            n * n / side.units
            for n, side in zip(self.noise, (self.model, self.reference), strict=True)
        )
        df, bias = tests[0].df, math.sqrt(2 / math.pi * variance)
        tests += [
            LimitTest("spreads", df, variance),
            LimitTest("spreads", df, variance / 2, margin=bias, only=-1),
        ]
        error = abs(self.share_of_reference) * math.sqrt(self.reference.variance)
        return [replace(t, constant=(math.sqrt(t.constant) + error) ** 2) for t in tests]


def area_gap(model: Events, reference: Events) -> AreaGap:
    points = np.concatenate([model.ordered, reference.ordered])
    points.sort(kind="stable")
    first, second = (
        np.searchsorted(s.ordered, points[:-1], "right") / len(s.values) for s in (model, reference)
    )
    area = float(np.abs(first - second) @ np.diff(points))
    means = (mean_of(side, side.values).estimate for side in (model, reference))
    return AreaGap(next(means), next(means), None, area, (_noise(model), _noise(reference)))


def _noise(events: Events) -> float:
    # Closer together in the tails, where the values lie far apart.
    levels = (1 - np.cos(np.linspace(0, np.pi, _STEPS + 1))) / 2
    edges = np.unique([events.quantile(level) for level in levels])
    deviations = [_deviation(events, low, high) for low, high in pairwise(edges)]
    return float(sum(deviations))


def _deviation(events: Events, low: float, high: float) -> float:
    """Return the deviation, for one unit, of the part of the mean that lies in a stretch."""
    part: Any = np.clip(events.values, low, high)
    pseudo: Floats = mean_of(events, part).pseudo
    estimate = of_units(pseudo, 0.0, "free")
    return math.sqrt(estimate.spread * estimate.memory)
