"""Deals the units between the sides, to see how large a gap chance gives (Westfall and Young)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vvwidgets.core.diagnosis.pool import Pool
from vvwidgets.core.diagnosis.questions import Question, ratio
from vvwidgets.core.observations.values import Floats

DEALS = 999
_FEWEST_FOR_OWN_SPREAD = 5
_MOST_GAIN, _LEEWAY = 10, 1.25


@dataclass(frozen=True, eq=False)
class Answer:
    """`pvalue` allows for every question. `gaps` are each cell's, in its own standard errors."""

    question: Question
    pvalue: float
    gaps: Floats
    strength: float


def _answer(question: Question, pvalue: float, gaps: Floats) -> Answer:
    own = gaps[: question.tops.shape[1]]
    cells = int(np.count_nonzero(own))
    together = (own @ own - cells) * (cells - 1) / max(cells, 1)
    return Answer(question, pvalue, own, float(np.sqrt(max(np.square(gaps).max(), together))))


def _deals(pool: Pool, rng: np.random.Generator) -> Floats:
    """Return a row for each deal, with 1 for the model's units. The first is the true one."""
    order = np.argsort(pool.strata, kind="stable")
    shuffled = np.argsort(pool.strata + rng.random((DEALS, pool.n)), axis=1)
    deals = np.empty((DEALS + 1, pool.n))
    deals[0], deals[1:, order] = pool.is_model, pool.is_model[shuffled]
    return deals


def _scores(pool: Pool, deals: Floats, tops: Floats, bottoms: Floats) -> tuple[Floats, Floats]:
    """Return each cell's gap in each deal as a normal score, and its true gap by Welch's t."""
    within = 1.0 * (pool.strata == np.unique(pool.strata)[:, None])
    usual = within.T @ ratio(within @ tops, within @ bottoms)
    excess = tops - usual * bottoms
    excess[np.abs(excess) <= 1e-9 * np.abs(tops)] = 0
    if tops.shape[1] > 2:  # A further cell asks whether one side follows the common pattern less.
        pattern = (ratio(tops.sum(0), bottoms.sum(0)) - ratio(tops.sum(), bottoms.sum()))[:, None]
        excess = np.hstack([excess, excess @ pattern])
        bottoms = np.hstack([bottoms, bottoms @ np.abs(pattern)])
    products = excess * excess, excess * bottoms, bottoms * bottoms
    terms = excess, bottoms, *products, 1.0 * (bottoms > 0)
    ours = [deals @ term for term in terms]
    theirs = [term.sum(0) - own for term, own in zip(terms, ours, strict=True)]

    def estimate(e: Any, b: Any, ee: Any, eb: Any, bb: Any, n: Any) -> tuple[Floats, Floats]:
        b = np.where(n > 1, b, np.inf)
        level = e / b
        spread = np.maximum(ee - 2 * level * eb + level * level * bb, 0)
        return level, spread * n / np.maximum(n - 1, 1) / (b * b)

    (first, v1), (second, v2) = estimate(*ours), estimate(*theirs)
    fewest = np.minimum(ours[-1], theirs[-1])
    by_deals = ratio(np.abs(ours[0] - ours[0].mean(0)), ours[0].std(0)) * (fewest > 1)
    t = np.minimum(ratio(np.abs(first - second), np.sqrt(v1 + v2), np.inf), _MOST_GAIN * by_deals)
    share = ratio(v1, v1 + v2, 0.5)
    df = 1 / (
        share**2 / np.maximum(ours[-1] - 1, 1) + (1 - share) ** 2 / np.maximum(theirs[-1] - 1, 1)
    )
    by_own = np.sqrt(df * np.log1p(t * t / df))
    # The deals' spread is steady for rare events, and each side's own is fair if theirs differ.
    scores = np.minimum(by_deals, _LEEWAY * by_own)
    gaps = np.where(fewest[0] < _FEWEST_FOR_OWN_SPREAD, by_own[0], t[0])
    return scores, gaps * np.sign(first[0] - second[0])


def _best(scores: Floats) -> Floats:
    """Score a question by its worst cell, or by all its cells together if that says more."""
    best = scores.max(1)
    if scores.shape[1] > 2:
        # Wilson and Hilferty's cube root makes a sum of squares nearly normal.
        roots = np.cbrt(np.square(scores).sum(1))
        best = np.maximum(best, ratio(roots - roots.mean(), roots.std()))
    return np.asarray(best)


def answers(pool: Pool, asked: list[Question], rng: np.random.Generator) -> list[Answer]:
    deals = _deals(pool, rng)
    found = [_scores(pool, deals, one.tops, one.bottoms) for one in asked]
    best = np.column_stack([_best(scores) for scores, _ in found])
    by_chance = best.max(1)
    return [
        _answer(question, float(np.mean(by_chance >= score - 1e-9)), gaps)
        for question, score, (_, gaps) in zip(asked, best[0], found, strict=True)
    ]
