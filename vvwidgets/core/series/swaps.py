"""How a trace test's statistic varies when the two sides change places within pairs.

A perfect model and the system are interchangeable, whatever the shape of their outputs. A swap
turns the sign of one difference and leaves its sum alone.
"""

from functools import cache

import numpy as np

from vvwidgets.core.observations.correlation import memory_of
from vvwidgets.core.observations.values import Floats

FEWEST_PAIRS = 6  # Fewer have too few swaps to give a p-value under 0.05.
_MOST_LISTED, _MOST_DRAWN = 13, 256
_DRAWS = 2 ** (_MOST_LISTED - 1)
_FEWEST_BLOCKS, _MEMORIES_IN_A_BLOCK = 8, 10
_ANGLES = (np.arange(256) + 0.5) * np.pi / 512


@cache
def _random_signs() -> Floats:
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (_MOST_DRAWN, _DRAWS))
    signs[:, 0] = 1  # The data as they stand count as one of the swaps.
    return signs


def _signs(blocks: int) -> Floats:
    if blocks > _MOST_LISTED:
        return _random_signs()[:blocks]
    return np.asarray(1.0 - 2 * (np.arange(2 ** (blocks - 1)) >> np.c_[:blocks] & 1))


class Swaps:
    """The sum of squares of the differences that their mean, or a line on `sums`, explains.

    Autocorrelated pairs change places in blocks, which keeps their correlation.
    """

    def __init__(self, differences: Floats, sums: Floats | None) -> None:
        n = len(differences)
        terms = [differences / np.sqrt(n)]
        if sums is not None:
            centred = sums - sums.mean()
            terms.append(differences * centred / np.linalg.norm(centred))
        memory = max(map(memory_of, terms))
        self.blocks = (
            max(_FEWEST_BLOCKS, int(n / (_MEMORIES_IN_A_BLOCK * memory))) if memory > 1 else n
        )
        totals = np.add.reduceat(terms, np.arange(self.blocks) * n // self.blocks, axis=1)
        self.explained = float(np.square(totals.sum(axis=1)).sum())
        self._variances = np.linalg.eigvalsh(totals @ totals.T).clip(0)
        self._swapped = (
            np.square(totals @ _signs(self.blocks)).sum(axis=0)
            if self.blocks <= _MOST_DRAWN
            else None
        )

    def share_reaching(self, explained: float) -> float:
        """Return the share of swaps that explain at least this sum of squares."""
        if self._swapped is not None:
            return float(np.mean(self._swapped >= explained * (1 - 1e-9)))
        # Many random signs add up to one or two normal variables: integrate over their direction.
        *smaller, larger = self._variances
        spread = sum(smaller) * np.cos(_ANGLES) ** 2 + larger * np.sin(_ANGLES) ** 2
        return float(np.exp(-explained / (2 * spread)).mean())
