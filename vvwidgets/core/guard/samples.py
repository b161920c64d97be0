"""The guard's view of two samples."""

from itertools import accumulate

import numpy as np

from vvwidgets.core.guard.estimates import Estimate, of_side, of_units
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.observations.samples import Sample, Side, Summary
from vvwidgets.core.observations.values import Floats

SAME_DATA = (
    "The model and the reference hold the same numbers, so this compares the data with "
    "themselves. Check which file and column each side comes from."
)
_FEWEST_TO_RECOGNISE = 5


def gap_of_means(model: Side, reference: Side, pairs: Summary | None) -> Gap:
    return Gap(of_side(model), of_side(reference), of_side(pairs) if pairs else None)


def gap_of_variances(model: Floats, reference: Floats, *, paired: bool) -> Gap:
    """A variance is the mean of squared deviations, so the guard for means serves."""
    first, second = (
        np.square(side - side.mean()) * len(side) / (len(side) - 1) for side in (model, reference)
    )

    def estimate(squares: Floats) -> Estimate:
        return of_units(squares, float(squares.mean()), "positive")

    return Gap(estimate(first), estimate(second), estimate(first - second) if paired else None)


def are_same_data(model: Side, reference: Side) -> bool:
    """Tell whether one side is the other, or a part of it, beyond what chance could give."""
    if not (isinstance(model, Summary) and isinstance(reference, Summary)):
        return False
    if not (isinstance(model, Sample) and isinstance(reference, Sample)):
        is_round = round(model.variance, 2) == model.variance
        return not is_round and all(
            getattr(model, name) == getattr(reference, name) for name in ("n", "mean", "variance")
        )
    return share_values(model.values, reference.values)


def share_values(model: Floats, reference: Floats) -> bool:
    small, large = sorted((model, reference), key=len)
    if np.array_equal(small, large):
        # Two samples with hardly an event can agree by chance.
        return bool(
            np.count_nonzero(np.diff(small)) >= min(len(small) - 1, 2 * _FEWEST_TO_RECOGNISE)
        )
    if len(small) < _FEWEST_TO_RECOGNISE:
        return False
    probe = small[:: max(1, len(small) // 20)]
    # Unrelated samples are found out within a few values, where `np.isin` would sort them all.
    misses = accumulate(int(value not in large) for value in probe)
    if any(10 * so_far > len(probe) for so_far in misses):
        return False
    if len(small) == len(large) >= 100 and np.array_equal(np.sort(small), np.sort(large)):
        return len(np.unique(small)) >= 2 * _FEWEST_TO_RECOGNISE
    # Rounded values repeat within a sample, and so between samples too.
    return len(np.unique(large)) > 0.9 * len(large) and len(np.unique(probe)) >= 0.9 * len(probe)


def lacks_events(gap: Gap) -> bool:
    """Tell whether a side has no spread only because something never, or always, happened.

    A t test takes such a side for exact.
    """
    return any(
        side.scale == "binary" and not side.spread for side in (gap.model, gap.reference)
    ) and (gap.scale == "binary" or 0 in (gap.model.value, gap.reference.value))
