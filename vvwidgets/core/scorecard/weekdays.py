"""Compares weekday with weekday, so that a weekly pattern is not taken for noise."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from vvwidgets.core.scorecard.figures import Figure

_CLEAR_PATTERN = 0.01
_FEWEST_SPARE_DAYS = 3


def _means(figure: Figure, days: Any) -> tuple[Any, Any]:
    counts = np.bincount(days, minlength=7)
    return np.bincount(days, figure.pseudo, 7) / np.maximum(counts, 1), counts


def _has_pattern(figure: Figure, days: Any) -> bool:
    means, counts = _means(figure, days)
    kinds, within = np.count_nonzero(counts), float(np.var(figure.pseudo - means[days]))
    between = float(np.var(figure.pseudo)) - within
    if kinds < 2 or between <= 1e-12 * figure.value**2:
        return False
    spare = len(days) - kinds
    ratio = between / (kinds - 1) * spare / within if within else math.inf
    return bool(special.fdtrc(kinds - 1, spare, ratio) < _CLEAR_PATTERN)


def _balanced(figure: Figure, days: Any) -> Figure:
    """Give each weekday the same weight, and take the spread from within weekdays."""
    means, counts = _means(figure, days)
    seen, n = counts > 0, len(days)
    kinds = int(seen.sum())
    value = figure.value + float(means[seen].mean() - figure.pseudo.mean())
    residuals = figure.pseudo - means[days]
    # The spread may be the same on every weekday or grow with its level. The wider counts.
    shapes = [np.ones(7), *([means] if (means[seen] > 0).all() else [])]
    variance = max(
        float(np.square(residuals / shape[days]).sum() / (n - kinds))
        * float((np.square(shape[seen]) / counts[seen]).sum() / kinds**2)
        for shape in shapes
    )
    spread = float(residuals.std(ddof=1))
    pseudo = value + residuals * (math.sqrt(variance * n) / spread if spread else 0)
    return replace(figure, value=value, pseudo=pseudo, fitted=kinds - 1)


def by_weekday(figures: list[Figure], weekdays: list[Any]) -> list[Figure]:
    """Balance the sides whose units are days, if one shows a weekly pattern.

    A side whose runs are longer holds whole weeks or near it, and stays as it is.
    """
    days = {at: of[figures[at].units] for at, of in enumerate(weekdays) if of is not None}
    kinds = {frozenset(own.tolist()) for own in days.values()}
    if len(kinds) != 1:
        return figures
    fewest = len(kinds.pop()) + _FEWEST_SPARE_DAYS
    if any(len(own) < fewest for own in days.values()) or not any(
        _has_pattern(figures[at], own) for at, own in days.items()
    ):
        return figures
    return [_balanced(f, days[at]) if at in days else f for at, f in enumerate(figures)]
