"""An estimate from some units, such as runs or days, and how much it could vary."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from vvwidgets.core.observations.correlation import correlation_time
from vvwidgets.core.observations.samples import Sample, Side, Summary
from vvwidgets.core.observations.values import Floats, is_constant

Scale: TypeAlias = Literal["free", "positive", "count", "share", "binary"]
"""What bounds a quantity, and so how its spread changes with its level."""

_FEWEST_FOR_ORDER = 8
_FEWEST_FOR_LONG_MEMORY = 50
_HIGHEST_CORRELATION = 0.95
_BATCHES, _CHANCE_BY_BATCHES = 10, 2.19  # Independent data exceed that 2% of the time.
_LONG_MEMORY = 4
CLEAR = 2.3
"""A z score that counts as evidence by itself."""


@dataclass(frozen=True)
class Estimate:
    """`spread` is the variance of one unit, and `memory` units are worth one independent one.

    `memory_evidence` is the z score for any memory at all. An analytic value has
    infinitely many units.
    """

    value: float
    units: float = math.inf
    spread: float = 0.0
    skewness: float = 0.0
    memory: float = 1.0
    memory_evidence: float = 0.0
    scale: Scale = "free"
    units_in_a_run: float = 1.0
    """Long runs count in units as long as the other side's. Only the runs are independent."""
    fitted: int = 0
    """How many further means were taken out before the spread was found."""

    @property
    def runs(self) -> float:
        return self.units / self.units_in_a_run

    @property
    def is_exact(self) -> bool:
        return math.isinf(self.units)

    @property
    def effective_units(self) -> float:
        return self.units / self.memory

    @property
    def variance(self) -> float:
        return self.spread / self.effective_units

    @property
    def df(self) -> float:
        """A memory must itself be estimated, and a long one from the few stretches it leaves."""
        if self.memory > _LONG_MEMORY:
            return max(1.5, self.runs / (6 * self.memory))
        return (self.runs - 1 - self.fitted) / (1 + (self.memory - 1) ** 2 / 2)

    def in_shorter_units(self, many: float) -> "Estimate":
        """Describe each run as this many units. The estimate's variance stays as it is."""
        return replace(
            self,
            units=self.units * many,
            spread=self.spread * many,
            skewness=self.skewness * math.sqrt(many),
            units_in_a_run=many,
        )

    def times(self, factor: float) -> "Estimate":
        return replace(
            self,
            value=self.value * factor,
            spread=self.spread * factor**2,
            skewness=math.copysign(1, factor) * self.skewness,
        )


def scale_of(values: Floats) -> Scale:
    if values.min() < 0:
        return "free"
    return "binary" if ((values == 0) | (values == 1)).all() else "positive"


def of_units(values: Floats, value: float, scale: Scale) -> Estimate:
    """Describe an estimate by one number for each unit, in order: its own, or its pseudo-value."""
    if is_constant(values):
        return Estimate(value, len(values), scale=scale)
    spread = float(values.var(ddof=1))
    scores = (values - values.mean()) / math.sqrt(spread)
    n = len(values)
    skewness = float((scores * scores) @ scores) * n / ((n - 1) * (n - 2)) if n > 2 else 0.0
    return Estimate(value, n, spread, skewness, *_memory(scores), scale)


def of_side(side: Side) -> Estimate:
    if isinstance(side, Sample):
        return of_units(side.values, side.mean, scale_of(side.values))
    if isinstance(side, Summary):
        return Estimate(side.mean, side.n, side.variance)
    return Estimate(side)


def _memory(scores: Floats) -> tuple[float, float]:
    """Return the memory that standardized values seem to have, and the evidence for it as a z."""
    n = len(scores)
    if n < _FEWEST_FOR_ORDER:
        return 1.0, 0.0
    unbiased = (n * float(scores[:-1] @ scores[1:]) / (n - 1) + 1) / (n - 3)
    lag_one = min(max(unbiased, 0.0), _HIGHEST_CORRELATION)
    memory, evidence = (1 + lag_one) / (1 - lag_one), unbiased * math.sqrt(1.25 * (n - 7.6))
    if n < _FEWEST_FOR_LONG_MEMORY:
        return memory, evidence
    # A slow drift under noise hardly shows at lag 1, but sets long batches apart.
    size = n // _BATCHES
    batches = scores[: size * _BATCHES].reshape(_BATCHES, size).mean(axis=1)
    by_batches = size * float(batches.var(ddof=1))
    if by_batches < _CHANCE_BY_BATCHES and memory < 2:
        return memory, evidence
    return max(memory, by_batches, correlation_time(scores)), max(evidence, CLEAR)
