"""Tells new data from old data that were shuffled, trimmed, converted or added to."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.values import Floats, is_constant

Sample: TypeAlias = Floats | Summary
Samples: TypeAlias = dict[tuple[Hashable, ...], Sample]
"""Each column of observations, under its side and then its name."""
Novelty: TypeAlias = Literal["same", "reused", "grown", "fresh"]

# Rounded values coincide by chance, so only a larger overlap shows that they were used before.
_MOST_SHARED = 1 / 3
_FEWEST_TO_RECOGNISE = 10


def columns_of(data: Any, *path: Hashable) -> Samples:
    """Return the observations in any data. A constant or a distribution holds none."""
    if isinstance(data, Summary):
        return {path: data}
    if isinstance(data, Mapping | pd.DataFrame):
        parts = (columns_of(item, *path, name) for name, item in data.items())
        return {name: column for part in parts for name, column in part.items()}
    if not isinstance(data, list | tuple | np.ndarray | pd.Series):
        return {}
    try:
        values = np.asarray(data, dtype=float).ravel()
    except (TypeError, ValueError):
        labels = np.array([str(label) for label in data], dtype=object)
        values = pd.util.hash_array(labels).astype(float)
    return {path: values[~np.isnan(values)]}


def _size(sample: Sample) -> int:
    return sample.n if isinstance(sample, Summary) else len(sample)


def _shared(first: Floats, second: Floats) -> int:
    (ours, n_ours), (theirs, n_theirs) = (np.unique(x, return_counts=True) for x in (first, second))
    _, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    return int(np.minimum(n_ours[here], n_theirs[there]).sum())


def _is_varied(values: Floats) -> bool:
    return len(np.unique(values)) >= 0.9 * len(values)


def _is_converted(old: Floats, new: Floats) -> bool:
    """Tell whether these are the same observations in another unit, or on another scale."""
    if len(old) != len(new) or len(old) < 3 or not (np.ptp(old) and np.ptp(new)):
        return False
    shapes = [(np.sort(values) - values.min()) / np.ptp(values) for values in (old, new)]
    order = np.argsort(old, kind="stable")
    is_telling = len(old) >= _FEWEST_TO_RECOGNISE and bool((np.diff(order) < 0).any())
    return bool(np.allclose(*shapes)) or (
        is_telling and np.array_equal(order, np.argsort(new, kind="stable"))
    )


def _change(side: Hashable, old: Sample, new: Sample) -> Novelty:
    if isinstance(old, Summary) or isinstance(new, Summary):
        means = [s.mean if isinstance(s, Summary) else s.mean() for s in (old, new)]
        if np.isclose(means[0], means[1], rtol=1e-9, atol=0):
            return "same" if _size(new) == _size(old) else "reused"
        return "reused" if _size(new) < _size(old) else "fresh"
    shared = _shared(old, new)
    if shared == len(old) == len(new):
        return "same"
    if side == "run":  # A mended model may differ at a single point of its design.
        return "fresh"
    if shared == len(old):
        return "grown"
    # A corrected model may well give its old outputs shifted. The real system never does.
    if side != "model" and _is_converted(old, new):
        return "reused"
    if _is_varied(old):
        return "reused" if shared > _MOST_SHARED * len(new) else "fresh"
    return "reused" if len(new) < len(old) else "fresh"


def novelty(old: Samples, new: Samples) -> Novelty:
    """Say how data stand to earlier ones. One column that was picked over spoils them all."""
    if old.keys() != new.keys():
        return "reused"
    changes = {_change(name[0], old[name], new[name]) for name in old}
    if "fresh" in changes and have_same_sides(
        {("model", *name[1:]): column for name, column in new.items() if name[0] == "model"}
        | {name: column for name, column in old.items() if name[0] == "reference"}
    ):
        return "reused"
    order: tuple[Novelty, ...] = ("reused", "fresh", "grown")
    return next((change for change in order if change in changes), "same")


def overlap(old: Sample, new: Sample) -> Novelty:
    """Say whether these are the old observations, those and more, or others."""
    if isinstance(old, Summary) or isinstance(new, Summary):
        # A summary hides its values, so one of more observations is taken to include the old.
        is_same = _change("reference", old, new) == "same"
        return "same" if is_same else "grown" if _size(new) > _size(old) else "fresh"
    if not np.array_equal(old, new) and _shared(old, new) < len(old):
        return "fresh"
    return "same" if len(new) == len(old) else "grown"


def is_smaller(old: Samples, new: Samples) -> bool:
    return any(_size(new[name]) < _size(old[name]) for name in old if name[0] != "run") or (
        max(map(_size, new.values()), default=0) < max(map(_size, old.values()), default=0)
    )


def have_same_sides(samples: Samples) -> bool:
    """Tell whether the model's observations are the reference's, in any order."""
    model, reference = (
        [c for name, c in samples.items() if name[0] == side and not isinstance(c, Summary)]
        for side in ("model", "reference")
    )
    return bool(model) and all(
        any(
            # A step that always takes as long is no copy.
            (len(ours) > 1 and np.array_equal(ours, theirs) and not is_constant(ours))
            or (_is_varied(ours) and _shared(ours, theirs) == len(ours) >= _FEWEST_TO_RECOGNISE)
            for theirs in reference
        )
        for ours in model
    )
