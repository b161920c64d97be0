"""Whether an effect keeps its expected sign at every setting of the other factors."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.experiments.designs import Factors, describe_point
from vvwidgets.core.observations.values import Floats

# An effect may be nil at some settings, which noisy runs can never prove. They need only rule out
# a reversal of this share of its average.
_SLIGHT = 0.5


@dataclass(frozen=True)
class LocalEffects:
    """One factor's effect, with a row for each setting of others and a column for each replication.

    `settings` holds -1 and 1 for the factors that are held at an end, and 0 for the rest.
    """

    effects: Floats
    settings: Floats
    is_confounded: bool


@dataclass(frozen=True)
class SignCheck:
    """`reversal` says where the sign is shown to be wrong, if the design can show that."""

    reversal: str
    is_wrong_on_average: bool
    holds_throughout: bool


def local_effects(corners: Floats, y: Floats, factor: int) -> LocalEffects:
    """Compare corners that differ in one factor, or in a fraction, halves of the design."""
    n, k = corners.shape
    own = corners[:, factor]
    if n == 2**k:
        order = np.lexsort(corners.T)
        low, high = order[own[order] < 0], order[own[order] > 0]
        return LocalEffects(y[high] - y[low], corners[low] * (np.arange(k) != factor), False)
    others = np.delete(np.eye(k), factor, axis=0)
    settings = np.vstack([-others, others])
    return LocalEffects((settings @ corners.T > 0) * own @ y / (n / 4), settings, True)


def check_signs(
    found: dict[str, LocalEffects],
    expected: dict[str, str],
    factors: Factors,
    confidence: float,
    size: float,
) -> dict[str, SignCheck]:
    """Share the risk of a false alarm among all the averages and settings, by Bonferroni's rule."""
    checks = {}
    for label, local in found.items():
        effects = np.where(np.abs(local.effects) < 1e-12 * size, 0.0, local.effects)
        toward = effects if expected[label] == "+" else -effects
        toward = np.vstack([toward, toward.mean(axis=0)])
        n, mean = toward.shape[1], toward.mean(axis=1)
        variance = toward.var(axis=1, ddof=int(n > 1))
        risk, df = (1 - confidence) / len(found), max(n - 1, 1)
        risks = np.append(np.full(len(effects), risk / 2 / len(effects)), risk / 2)
        # Skewed runs and counts often show too little spread at one setting, so none is taken to
        # be steadier than the settings are on average.
        error = np.sqrt(
            np.append(np.maximum(variance[:-1], variance[:-1].mean()), variance[-1]) / n
        )
        highest = mean - special.stdtrit(df, risks) * error
        lowest = mean - special.stdtrit(df, confidence) * np.sqrt(variance / n)
        worst, reversal = int(highest[:-1].argmin()), ""
        if highest[worst] < 0 and not local.is_confounded and len(effects) > 1:
            ends = zip(factors.ranges.items(), local.settings[worst], strict=True)
            where = {name: both[int(end > 0)] for (name, both), end in ends if end}
            reversal = f"{text.number(effects[worst].mean())} at {describe_point(where)}"
        holds = highest.min() >= 0 and lowest.min() > -_SLIGHT * mean[-1]
        checks[label] = SignCheck(reversal, bool(highest[-1] < 0), bool(holds))
    return checks
