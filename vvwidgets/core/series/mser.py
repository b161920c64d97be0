"""MSER-5: the cut that leaves the smallest standard error."""

import numpy as np

from vvwidgets.core.observations.values import Floats

MSER_BATCH = 5


def mser_length(values: Floats) -> int:
    """Return how many values to delete from the start, in fives, and at most half of them."""
    fives = values[: len(values) - len(values) % MSER_BATCH].reshape(-1, MSER_BATCH).mean(axis=1)
    backwards = (fives - fives[len(fives) // 2 :].mean())[::-1]
    kept = np.arange(1, len(fives) + 1)
    errors = (np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept) / kept**2
    return MSER_BATCH * int(errors[::-1][: len(fives) // 2 + 1].argmin())
