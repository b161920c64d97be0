"""Values at the least possible one, where the gamma, Weibull and lognormal have no density."""

import numpy as np
from scipy import stats

from vvwidgets.core.inputs.families import FAMILIES
from vvwidgets.core.observations.values import Floats, rounding_step

_UNLIKELY = 0.005
# A density as steep as a gamma's of shape 0.3 puts this share of its first 11 steps in the first.
_STEEPEST_SHARE = 0.4


def recording_step(values: Floats) -> float:
    """Return the step that the values were recorded to, such as 0.01 or a sixtieth, or 0."""
    gap = float(np.diff(np.unique(values)).min())
    steps = values / gap
    is_grid = steps.max() < 1e7 and np.abs(steps - steps.round()).max() < 1e-4
    return gap if is_grid and len(np.unique(values)) > 4 else rounding_step(values.round(10))


def lifted(values: Floats, step: float) -> Floats:
    """Put each zero in the middle of the values that round to it."""
    return np.where(values == 0, step / 4, values)


def rounding_explains_zeros(values: Floats, step: float) -> bool:
    """Tell whether a family that starts at 0 would often give this many, once rounded."""
    if not step:
        return False
    zeros = int((values == 0).sum())

    def explains(name: str) -> bool:
        family = FAMILIES[name]
        fitted = family.estimate((values if name == "poisson" else lifted(values, step))[None])
        chance = family.scipy.cdf(step / 2, **fitted).item()
        return bool(stats.binom.sf(zeros - 1, len(values), chance) > _UNLIKELY)

    if explains("exponential") or (step == 1 and explains("poisson")):
        return True
    # A flexible family bends to a heap of true zeros, so their neighbours must bear it out too.
    near = int((values < 10.5 * step).sum())
    is_heap = stats.binom.sf(zeros - 1, near, _STEEPEST_SHARE) <= _UNLIKELY
    return not is_heap and any(map(explains, ("gamma", "weibull", "lognormal")))
