"""How much more data would settle an inconclusive row. Model runs are cheap, so they come first."""

import math
from dataclasses import replace

from vvwidgets.core.guard.estimates import Estimate
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.sample_sizes import smallest_size

# Nobody gathers more than this many times their data, unless it is only a few units.
_MOST_GROWTH, _FEW_UNITS, _FEW_RUNS = 10, 100, 1000
_RUNS_FOR_A_DAY = 4


def more_to_settle(guard: Judgement) -> tuple[float, float]:
    """Return the further runs of the model and of the reference, or ∞ if they are out of reach."""
    sides = dict(guard.gap.sampled)
    if len(sides) < 2:
        [(sign, side)] = sides.items()
        units = guard.units_to_settle or math.inf
        more = (
            units - side.units if units <= max(_MOST_GROWTH * side.units, _FEW_UNITS) else math.inf
        )
        return (more, more) if guard.gap.pairs else (more, 0) if sign > 0 else (0, more)
    ours, theirs = (round(side.runs) for side in (sides[1], sides[-1]))
    risk = replace(guard, looks=guard.looks + 1).spent

    def settles(runs: int, days: int) -> bool:
        gap = replace(guard.gap, model=_grown(sides[1], runs), reference=_grown(sides[-1], days))
        return replace(guard, gap=gap, risk=risk, looks=1).outcome != "inconclusive"

    def with_days(days: int) -> bool:
        return settles(max(ours, _RUNS_FOR_A_DAY * days), days)

    days, enough = theirs, max(_MOST_GROWTH * ours, _FEW_RUNS)
    if not settles(enough, theirs):
        if not with_days(max(_MOST_GROWTH * theirs, _FEW_UNITS)):
            return math.inf, math.inf
        days = smallest_size(theirs, with_days) or theirs
        enough = max(ours, _RUNS_FOR_A_DAY * days)
    # Still more runs can widen the interval again, so the search must not stride past these.
    runs = smallest_size(ours, lambda runs: runs >= enough or settles(runs, days)) or enough
    return runs - ours, days - theirs


def _grown(side: Estimate, runs: int) -> Estimate:
    return replace(side, units=runs * side.units_in_a_run)
