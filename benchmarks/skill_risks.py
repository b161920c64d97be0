"""How often a range on a skill score is misjudged, by seeded simulation.

Run as `python -m benchmarks.skill_risks`.
"""

import math

import numpy as np
import pandas as pd
from scipy import signal

from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.skill.bootstrap import intervals
from vvwidgets.core.skill.gap import jackknife
from vvwidgets.core.skill.scores import SCORES
from vvwidgets.core.skill.sums import Sums

TRIALS, MOST_FALSE, RISK = 800, 0.07, (0.05, 0.05)
GEH_BELOW = 1.0  # These small values would nearly all be under 5.


def queue(rng, runs, n):
    """Waits at load 0.7. The model has the same arrivals, and slower, partly shared services."""
    gaps, real, own = rng.exponential(1, (3, runs, n))
    walks = np.cumsum([0.85 * real + 0.2 * own, real] - gaps / 0.7, axis=-1)
    return walks - np.minimum(np.minimum.accumulate(walks, axis=-1), 0)


def _slow(rng, runs, n, phi):
    noise = rng.normal(size=(2, runs, n + 60))
    return signal.lfilter([math.sqrt(1 - phi**2)], [1, -phi], noise)[..., 60:]


def autocorrelated(rng, runs, n):
    level, error = _slow(rng, runs, n, 0.8)
    return np.array([20.5 + 3.6 * level + 2.5 * error, 20 + 4 * level]).clip(0)


def unbiased(rng, runs, n):
    """The sides have the same mean and spread, where chance can only lower KGE."""
    level, error = _slow(rng, runs, n, 0.8)
    return (20 + 4 * level + np.array([error, -error])).clip(0)


def seasonal(rng, runs, n):
    """Skewed flows with a season of 100 steps, and errors in proportion to the flow."""
    level, error = _slow(rng, runs, n, 0.7)
    flow = np.exp(1.5 + 0.7 * np.sin(np.arange(n) * math.tau / 100) + 0.4 * level)
    return np.array([flow * np.exp(0.3 * error - 0.1), flow])


def truth(draw, n):
    """Return the scores of some two million pairs."""
    model, reference = draw(np.random.default_rng(1), 2_000_000 // n, n).reshape(2, -1)
    sums = Sums.by_block(model, reference, np.zeros(len(model), int), GEH_BELOW).total()
    return {name: float(score.of(sums)) for name, score in SCORES.items()}


def gaps(draw, runs, n, trials):
    """Yield what `score_gap` returns for each score, from one pass over each sample."""
    rng = np.random.default_rng(2)
    for _ in range(trials):
        model, reference = draw(rng, runs, n).reshape(2, -1)
        codes = np.arange(runs).repeat(n) if runs > 1 else None
        sums = Sums.by_block(model, reference, codes, GEH_BELOW)
        yield {name: jackknife(score, sums) for name, score in SCORES.items()}


def wrong_sides(draw, runs, n, trials=TRIALS):
    """Return how often each score is shown to be above its true value, and below it.

    At a limit, the one is a false pass and the other a false failure.
    """
    true, found = truth(draw, n), list(gaps(draw, runs, n, trials))
    rates = {}
    for name, limit in true.items():
        outcomes = [Judgement(gap[name], limit, math.inf, RISK).outcome for gap in found]
        rates[name] = outcomes.count("passed") / trials, outcomes.count("failed") / trials
    return rates


def power(draw, runs, n, trials=300):
    """Return how often each score passes a limit 4 of its standard errors on the easy side."""
    true, found = truth(draw, n), list(gaps(draw, runs, n, trials))
    rates = {}
    for name, value in true.items():
        room = 4 * np.std([gap[name].difference for gap in found])
        is_error = SCORES[name].shape in ("size", "signed")
        limits = (-math.inf, value + room) if is_error else (value - room, math.inf)
        rates[name] = np.mean(
            [Judgement(g[name], *limits, RISK).outcome == "passed" for g in found]
        )
    return rates


def misses(draw, n, trials):
    """Return how often each score's 95% bootstrap interval misses its true value."""
    true, rng, missed = pd.Series(truth(draw, n)), np.random.default_rng(3), 0
    for _ in range(trials):
        sums = Sums.by_block(*draw(rng, 1, n)[:, 0], None, GEH_BELOW)
        ends = pd.DataFrame(intervals(SCORES, sums, 0.95, rng))
        missed += ~true.between(ends.loc[0], ends.loc[1])
    return missed / trials


CASES = [
    ("Queue waits, 10 runs of 100", queue, 10, 100),
    ("Queue waits, 40 runs of 100", queue, 40, 100),
    ("Queue waits, one run of 2,000", queue, 1, 2000),
    ("AR(1) of 0.8, 10 runs of 50", autocorrelated, 10, 50),
    ("AR(1) of 0.8, no bias, 10 runs of 20", unbiased, 10, 20),
    ("AR(1) of 0.8, one run of 200", autocorrelated, 1, 200),
    ("Seasonal and skewed, one run of 1,000", seasonal, 1, 1000),
]


def rows():
    for data, *case in CASES:
        worst = max(map(max, wrong_sides(*case).values()))
        counted = "False pass or false failure, at the worst score"
        yield data, "Check", counted, worst, TRIALS, MOST_FALSE
    for data, draw, runs, n in CASES:
        if runs == 1:
            counted = "95% interval misses, at the worst score"
            yield data, "skill_scores", counted, misses(draw, n, 400).max(), 400, 0.1


if __name__ == "__main__":
    for data, function, counted, rate, trials, limit in rows():
        print(f"{data} | {function} | {counted} | {rate:.1%} of {trials} | at most {limit:.0%}")
    for data, *case in CASES:
        print(f"{data} | power |", *(f"{k} {rate:.0%}" for k, rate in power(*case).items()))
