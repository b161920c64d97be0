"""A score with its uncertainty, in the form in which the guard judges a range."""

from dataclasses import replace

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_positive
from vvwidgets.core.guard.estimates import Estimate, Scale, of_units
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.observations.values import Floats, require_equal_lengths
from vvwidgets.core.skill.scores import SCORES, Score, Shape
from vvwidgets.core.skill.sums import GEH_BELOW, Codes, Sums

# Set by simulation, to hold the risks in benchmarks/skill_risks.py.
# A few runs tend to miss the rare large errors on which a score of squares depends.
_ALWAYS = {"signed": 1.0, "size": 1.0, "efficiency": 1.8, "share": 1.0}
_FOR_FEW_UNITS = {"signed": 3.5, "size": 7.0, "efficiency": 6.0, "share": 2.5}
_FOR_CARRY_OVER = {"signed": 1.5, "size": 6.0, "efficiency": 3.0, "share": 3.0}
_SCALES: dict[Shape, Scale] = {
    "signed": "free",
    "size": "positive",
    "efficiency": "free",
    "share": "share",
}


def score_gap(
    name: str,
    model: Floats,
    reference: Floats,
    runs: Codes | None,
    *,
    below: float | None = None,
    count_minutes: float = 60.0,
) -> Gap:
    """Return a gap whose `difference` is the score.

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
    widening = _ALWAYS[score.shape] + _FOR_FEW_UNITS[score.shape] / sums.blocks
    widening += _FOR_CARRY_OVER[score.shape] * sums.carry_over
    # Runs can agree by chance, but a share never varies less than that of independent counts.
    least = value * (1 - value) / float(sums.table[0].mean()) if score.shape == "share" else 0.0
    found = of_units(pseudo, value, _SCALES[score.shape])
    return Gap(replace(found, spread=max(widening * found.spread, least)), Estimate(0.0))
