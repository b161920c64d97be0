"""Sums over blocks of pairs. Every score follows from them, so resampling never rereads a pair."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vvwidgets.core.observations.correlation import memory_of
from vvwidgets.core.observations.values import Floats

Codes: TypeAlias = NDArray[np.integer]

GEH_BELOW = 5.0
FEWEST_BLOCKS, _MOST_BLOCKS, _MEMORIES_IN_A_BLOCK = 8, 20, 10
_ROUNDING = 1e-12


def geh(model: Floats, reference: Floats, count_minutes: float) -> Floats:
    """Return the GEH of each pair of counts, as rates an hour."""
    total = model + reference
    squares = np.divide((model - reference) ** 2, total, np.zeros(len(total)), where=total > 0)
    return np.sqrt(120 / count_minutes * squares)


@dataclass(frozen=True)
class Sums:
    """The first axis of `table` is the kind of sum, and the others are sets of pairs.

    Each side is summed about its overall mean, in `centres`, so that no digits cancel. `memory`
    is that of the errors, if the blocks were cut from a series and so are not quite independent.
    """

    table: Floats
    centres: tuple[float, float]
    memory: float = 1.0

    @classmethod
    def by_block(
        cls,
        model: Floats,
        reference: Floats,
        blocks: Codes | None,
        below: float = GEH_BELOW,
        count_minutes: float = 60.0,
        memory: float = 1.0,
    ) -> "Sums":
        if blocks is None:
            memory = error_memory(model, reference)
            blocks = long_blocks(len(model), memory)
        centres = float(model.mean()), float(reference.mean())
        s, o, error = model - centres[0], reference - centres[1], model - reference
        is_close = geh(model, reference, count_minutes) < below
        terms = (None, s, o, s * s, o * o, s * o, error, error * error, np.abs(error), is_close)
        table = np.array([np.bincount(blocks, term) for term in terms], dtype=float)
        return cls(table[:, table[0] > 0], centres, memory)

    @property
    def blocks(self) -> int:
        return int(self.table.shape[-1])

    @property
    def carry_over(self) -> float:
        """The memory as a share of a block's length."""
        return (self.memory - 1) / float(self.table[0].mean())

    def total(self) -> "Sums":
        return replace(self, table=self.table.sum(axis=-1))

    def without_each(self) -> "Sums":
        return replace(self, table=self.table.sum(axis=-1, keepdims=True) - self.table)

    def picked(self, blocks: Codes) -> "Sums":
        return replace(self, table=self.table[:, blocks])

    @cached_property
    def moments(self) -> "Moments":
        n = self.table[0]
        s, o, ss, oo, so, error, squared, absolute, close = self.table[1:] / n
        var_s, var_o = (
            np.where(square - mean**2 > _ROUNDING * square, square - mean**2, 0.0)
            for mean, square in ((s, ss), (o, oo))
        )
        mean_s, mean_o = s + self.centres[0], o + self.centres[1]
        return Moments(n, mean_s, mean_o, var_s, var_o, so - s * o, error, squared, absolute, close)


@dataclass(frozen=True)
class Moments:
    """Means over the pairs. Variances are over n."""

    n: Floats
    model_mean: Floats
    reference_mean: Floats
    model_variance: Floats
    reference_variance: Floats
    covariance: Floats
    error: Floats
    squared_error: Floats
    absolute_error: Floats
    close: Floats


def error_memory(model: Floats, reference: Floats) -> float:
    """Return how many consecutive errors are worth one independent one."""
    error = model - reference
    return max(1.0, memory_of(error), memory_of(np.abs(error)))


def long_blocks(n: int, memory: float) -> Codes:
    """Cut the rows into blocks that are long beside their memory, if there are enough rows."""
    room = int(n / (_MEMORIES_IN_A_BLOCK * memory)) if memory > 1 else n
    return np.arange(n) * min(n, max(FEWEST_BLOCKS, min(room, _MOST_BLOCKS))) // n
