"""Intervals for scores, by resampling whole blocks of pairs.

The bootstrap is studentized and symmetric (Hall 1988), on a scale with no bounds. Plain
percentiles are known to be too narrow for few blocks and for skewed errors.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special

from vvwidgets.core.observations.values import Floats
from vvwidgets.core.skill.scores import Score
from vvwidgets.core.skill.sums import FEWEST_BLOCKS, Sums

NO_INTERVAL = (math.nan, math.nan)
_RESAMPLES = 999
_FOR_RARE_ERRORS = 8  # Set by simulation, in benchmarks/skill_risks.py.


def intervals(
    scores: Mapping[str, Score], sums: Sums, level: float, rng: np.random.Generator
) -> dict[str, tuple[float, float]]:
    if sums.blocks < FEWEST_BLOCKS:
        return dict.fromkeys(scores, NO_INTERVAL)
    picks = rng.integers(sums.blocks, size=(_RESAMPLES + 1, sums.blocks))
    picks[0] = np.arange(sums.blocks)  # The data themselves come first.
    resampled = sums.picked(picks)
    totals, left = resampled.total(), resampled.without_each()
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return {
            name: _share(score.of(totals), sums, level)
            if score.shape == "share"
            else _studentized(score, totals, left, level, 1 + sums.carry_over)
            for name, score in scores.items()
        }


def _studentized(
    score: Score, totals: Sums, left: Sums, level: float, widening: float
) -> tuple[float, float]:
    values, without = score.of(totals), score.of(left)
    if np.ptp(values) <= 1e-12 * abs(values[0]):
        return float(values[0]), float(values[0])
    if score.shape == "efficiency":
        values, without = 1 - values, 1 - without
    if score.shape != "signed":
        values, without = np.log(values), np.log(without)
    errors = without.std(axis=1)  # The jackknife's constant factor cancels.
    t = np.nan_to_num(
        (values[1:] - values[0]) / errors[1:], nan=np.inf, posinf=np.inf, neginf=-np.inf
    )
    below = above = np.quantile(np.abs(t), level, method="higher")
    if score.shape == "size":  # Data that miss the rare large errors also look too steady.
        above = max(above, -np.quantile(t, (1 - level) / 2, method="lower"))
        above *= math.sqrt(1 + _FOR_RARE_ERRORS * (widening - 1))
    ends = values[0] + np.array([-below, above]) * errors[0] * math.sqrt(widening)
    if score.shape != "signed":
        ends = np.exp(ends)
    if score.shape == "efficiency":
        ends = 1 - ends[::-1]
    return (float(ends[0]), float(ends[1])) if np.isfinite(ends).all() else NO_INTERVAL


def _share(values: Floats, sums: Sums, level: float) -> tuple[float, float]:
    """Korn and Graubard's interval, for as many independent counts as would vary this much."""
    share, k = float(values[0]), sums.blocks
    n = float(sums.table[0].sum())
    if variance := float(values[1:].var()) * k / (k - 1) * (1 + sums.carry_over):
        n = min(n, share * (1 - share) / variance)
    else:
        n /= sums.memory
    tail = (1 - level) / 2
    n *= (special.ndtri(tail) / special.stdtrit(k - 1, tail)) ** 2
    close, far = share * n, (1 - share) * n
    return (
        float(special.betaincinv(close, far + 1, tail)) if close else 0.0,
        float(special.betaincinv(close + 1, far, 1 - tail)) if far else 1.0,
    )
