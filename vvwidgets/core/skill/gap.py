"""A score with its uncertainty, in the form in which the guard judges a range."""

from dataclasses import replace

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_positive
from vvwidgets.core.guard.estimates import Estimate, of_units
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.observations.values import Floats, require_equal_lengths
from vvwidgets.core.skill.scores import SCORES, Score
from vvwidgets.core.skill.sums import GEH_BELOW, Codes, Sums, error_memory, long_blocks

# Set by simulation, to hold the risks in benchmarks/skill_risks.py.
_WIDENING = 1.0


def score_gap(
    name: str,
    model: Floats,
    reference: Floats,
    runs: Codes | None,
    *,
    below: float | None = None,
    count_minutes: float = 60.0,
) -> Gap:
    """Return a gap whose `difference` is the score. Its two sides mean nothing by themselves.

    The units are the runs, or else long blocks of consecutive pairs. For "geh" the score is the
    share of counts, each lasting `count_minutes`, whose GEH is under `below`.
    """
    score = SCORES[require_choice("score", name, SCORES)]
    below = GEH_BELOW if below is None else require_positive("below", below)
    require_equal_lengths(len(model), len(reference))
    if len(model) < 2:
        raise InputError(f"Found {text.count(len(model), 'pair')}; at least 2 are needed.")
    if not (np.isfinite(model).all() and np.isfinite(reference).all()):
        raise InputError(f"{score.title} is undefined, because some values are missing.")
    if reason := score.why_undefined(model, reference):
        raise InputError(f"{score.title} is undefined, because {reason}.")
    if runs is None:
        runs = long_blocks(len(model), error_memory(model, reference))
    minutes = require_positive("count_minutes", count_minutes)
    return jackknife(score, Sums.by_block(model, reference, runs, below, minutes))


def jackknife(score: Score, sums: Sums) -> Gap:
    """Judge how much a score could vary by leaving out each block in turn."""
    if sums.blocks < 2:
        raise InputError(f"One run cannot show how much {score.title} varies. Add more runs.")
    value, left = float(score.of(sums.total())), score.of(sums.without_each())
    if not np.isfinite(left).all():
        raise InputError(
            f"{score.title} rests on a single run or stretch of the data, and is undefined "
            "without it, so its uncertainty is unknown."
        )
    pseudo = value + (sums.blocks - 1) * (value - left)
    if score.shape == "share":
        found = of_units(pseudo, value, "share")
        # Runs can agree by chance, but never vary less than independent counts do.
        least = value * (1 - value) / float(sums.table[0].mean())
        return Gap(replace(found, spread=max(found.spread, least)), Estimate(0.0))
    if score.shape == "efficiency":
        # What is missing from 1 is a size, whose spread grows with its level.
        return Gap(Estimate(1.0), _widened(of_units(1 - pseudo, 1 - value, "positive")))
    found = of_units(pseudo, value, "positive" if score.shape == "size" else "free")
    return Gap(_widened(found), Estimate(0.0))


def _widened(estimate: Estimate) -> Estimate:
    return replace(estimate, spread=estimate.spread * _WIDENING)
