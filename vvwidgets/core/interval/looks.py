"""Testing again as data come in: what that does to the risk, and Pocock's (1977) remedy."""

from functools import lru_cache

import numpy as np
from scipy import special

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)
MOST_LOOKS = 20


@lru_cache(maxsize=256)
def risk_over_looks(beta: float, looks: int) -> float:
    """Return the chance that a model at one limit passes at some look, at equal steps of data."""
    critical = -float(special.ndtri(beta))
    # The running sum is a random walk. Follow the chance that it has not yet crossed the bound.
    sums, chances = np.zeros(1), np.ones(1)
    for look in range(1, looks + 1):
        low, high = -7 * look**0.5, critical * look**0.5
        further = low + (high - low) * (_NODES + 1) / 2
        density = np.exp(-np.square(further[:, None] - sums) / 2) @ chances / (2 * np.pi) ** 0.5
        sums, chances = further, density * _WEIGHTS * (high - low) / 2
    return float(np.clip(1 - chances.sum(), beta, 1))


def beta_for_each_look(risk: float, looks: int) -> float:
    """Return the β that keeps the risk over all the looks, rounded to three digits."""
    from scipy.optimize import brentq  # Slow to import.

    if risk < 1e-6:  # Beyond the reach of the integration, and Bonferroni's rule is safe.
        return float(f"{risk / looks:.3g}")
    beta = brentq(lambda b: risk_over_looks(b, looks) - risk, risk / looks / 2, risk, xtol=1e-12)
    return float(f"{beta:.3g}")
