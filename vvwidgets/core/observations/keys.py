"""Makes two sides' keys comparable, when they write the same thing in different ways."""

import re
from os.path import commonprefix
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import option

_PAIRS_SHOWN = 3


def comparable(model: pd.Index, reference: pd.Index) -> tuple[pd.Index, pd.Index, bool]:
    """Return keys that are equal where rows belong together, and whether they had to be trimmed."""
    if model.nlevels != reference.nlevels:
        return model, reference, False
    found = [
        _comparable_level(model.get_level_values(at), reference.get_level_values(at))
        for at in range(model.nlevels)
    ]
    *sides, trimmed = zip(*found, strict=True)
    ours, theirs = (pd.MultiIndex.from_arrays(side) if side[1:] else side[0] for side in sides)
    return ours, theirs, any(trimmed)


def first_pairs(model: pd.Index, reference: pd.Index) -> str:
    """Say how the first of these keys, which are in step, were paired."""
    shown = zip(model[:_PAIRS_SHOWN], reference[:_PAIRS_SHOWN], strict=True)
    pairs = ", ".join(f"{ours} with {theirs}" for ours, theirs in shown)
    return f"Paired {pairs}, and so on." if len(model) > _PAIRS_SHOWN else f"Paired {pairs}."


def _comparable_level(model: pd.Index, reference: pd.Index) -> tuple[pd.Index, pd.Index, bool]:
    _require_zones_alike(model, reference)
    levels = [model, reference]
    if not any(level.inferred_type in ("string", "categorical") for level in levels):
        return model, reference, False
    if any(level.dtype.kind in "fiu" for level in levels):
        # One label such as 19a makes them all text, and the text "19" is still the number 19.
        levels = [level if level.dtype.kind in "fiu" else _numbered(level) for level in levels]
    # Numbers with no name only say where a row stands, which is not what req-5 says.
    are_ids = all(level.name or level.dtype.kind not in "fiu" for level in (model, reference))
    if are_ids and not np.any(levels[0].isin(levels[1])):
        ours, theirs = map(_trimmed, (model, reference))
        if np.any(ours.isin(theirs)):
            return ours, theirs, True
    return levels[0], levels[1], False


def _trimmed(level: pd.Index) -> pd.Index:
    """Set aside what all labels start and end with. Digits stay: 2020-05 is not 2021-05."""
    labels = list(level)
    if not all(isinstance(label, str) for label in labels):
        return level
    if all(_number_if_one(label) is not label for label in labels):
        return _numbered(level)
    start = _shared_start(labels)
    end = _shared_start([label[start:][::-1] for label in labels])
    return _numbered([label[start : len(label) - end] for label in labels])


def _shared_start(labels: list[str]) -> int:
    """Return the length of the labels' common start, which ends at a digit or between words."""
    shared = re.split("[0-9]", commonprefix(labels))[0]  # noqa: RUF071  These are no paths.
    if all(label[len(shared) :][:1].isdigit() for label in labels):
        return len(shared)
    return len(re.sub(r"[^\W_]+$", "", shared))


def _numbered(labels: Any) -> pd.Index:
    return pd.Index(map(_number_if_one, labels), dtype=object)


def _number_if_one(label: Any) -> Any:
    if not (isinstance(label, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", label)):
        return label
    return float(label) if "." in label else int(label)


def _require_zones_alike(model: pd.Index, reference: pd.Index) -> None:
    are_times = isinstance(model, pd.DatetimeIndex) and isinstance(reference, pd.DatetimeIndex)
    if are_times and (model.tz is None) != (reference.tz is None):
        zoned, naive = ("reference", "model") if model.tz is None else ("model", "reference")
        raise InputError(
            f"The {zoned}'s times have a time zone ({model.tz or reference.tz}) and the {naive}'s "
            f"have none, so they cannot be paired. Give the {naive}'s their zone: for a file, set "
            + option("timezone")
            + "."
        )
