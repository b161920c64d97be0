"""The noncentral t distribution, T = (Z + noncentrality) / S, where S² is chi-square over its df.

SciPy's `nct` returns NaN at ordinary tail points, and wrong values at the large noncentralities
that a precise model with a generous range produces. These functions integrate over S instead.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from vvwidgets.core.observations.values import Floats

# A normal variable lies beyond this many standard deviations with probability 1e-17.
_REACH = 8.5
_NEGLIGIBLE = float(special.ndtr(-_REACH))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_FRACTIONS = (_NODES + 1) / 2


def scale_bounds(df: ArrayLike, tail: ArrayLike) -> tuple[Floats, Floats]:
    """Return the values that S falls below, and above, with probability `tail`."""
    half = np.asarray(df, dtype=float) / 2
    return (
        np.sqrt(special.gammaincinv(half, tail) / half),
        np.sqrt(special.gammainccinv(half, tail) / half),
    )


def cdf(
    t: ArrayLike, df: ArrayLike, noncentrality: ArrayLike, *, scale_below: ArrayLike = np.inf
) -> Floats:
    """Return P(T ≤ t and S ≤ scale_below). With a finite `scale_below` this is Owen's Q."""
    t, df, shift = (np.asarray(value, dtype=float) for value in (t, df, noncentrality))
    bottom, top = scale_bounds(df, _NEGLIGIBLE)
    return _integrate(t, df, shift, bottom, np.minimum(np.maximum(scale_below, bottom), top))


def _integrate(t: Floats, df: Floats, shift: Floats, bottom: Floats, top: Floats) -> Floats:
    # Given S, the probability is Φ(tS − shift). Only the window of S in which that is neither 0
    # nor 1 needs quadrature, and within it both Φ and the density of S are smooth.
    t = np.where(t == 0, 1e-300, t)
    with np.errstate(over="ignore"):
        first, second = (shift - _REACH) / t, (shift + _REACH) / t
    start = np.minimum(np.maximum(np.minimum(first, second), bottom), top)
    stop = np.minimum(np.maximum(np.maximum(first, second), bottom), top)
    half = df / 2
    below_start, below_stop, below_top = (
        special.gammainc(half, half * edge * edge) for edge in (start, stop, top)
    )
    certain = np.where(t > 0, below_top - below_stop, below_start)

    # Integrating over √S removes the kink that a fractional df puts at S = 0.
    root_start = np.sqrt(start)[..., None]
    root = root_start + (np.sqrt(stop)[..., None] - root_start) * _FRACTIONS
    scale = root * root
    half = half[..., None]
    log_density = (2 * half - 0.5) * np.log(scale) - half * (scale - 1) * (scale + 1)
    weights = _WEIGHTS * np.exp(log_density - log_density.max(axis=-1, keepdims=True))
    given_scale = special.ndtr(t[..., None] * scale - shift[..., None])
    average = (weights * given_scale).sum(axis=-1) / weights.sum(axis=-1)
    return np.asarray(np.minimum(np.maximum(certain + (below_stop - below_start) * average, 0), 1))


def quantile(probability: ArrayLike, df: ArrayLike, noncentrality: ArrayLike) -> Floats:
    """Return the t at which `cdf` equals the probability."""
    p, df, shift = (np.asarray(value, dtype=float) for value in (probability, df, noncentrality))
    # The lower tail keeps its relative accuracy, so the upper one is mirrored onto it.
    sign = np.where(p > 0.5, -1.0, 1.0)
    p, shift = np.minimum(p, 1 - p), sign * shift
    bottom, top = scale_bounds(df, _NEGLIGIBLE)
    target = special.ndtri(p)

    def miss(position: Floats) -> Floats:
        reached = _integrate(np.sinh(position), df, shift, bottom, top)
        return np.asarray(special.ndtri(np.minimum(np.maximum(reached, 1e-18), 1 - 1e-16)) - target)

    # Regula falsi with the Anderson-Björck step, on scales where the cdf is close to a line.
    kept, latest = _bracket(p, df, shift)
    kept_miss, latest_miss = miss(np.stack([kept, latest]))
    for _ in range(200):
        active = (np.abs(latest_miss) > 1e-10) & (np.abs(latest - kept) > 1e-15 * np.abs(latest))
        if not active.any():
            return np.asarray(sign * np.sinh(latest))
        with np.errstate(divide="ignore", invalid="ignore"):
            step = latest_miss * (latest - kept) / (latest_miss - kept_miss)
            trial = np.where(active, latest - step, latest)
            trial_miss = miss(trial)
            shrink = 1 - trial_miss / latest_miss
        crossed = trial_miss * latest_miss < 0
        kept = np.where(crossed, latest, kept)
        kept_miss = np.where(crossed, latest_miss, kept_miss * np.where(shrink > 0.1, shrink, 0.5))
        latest, latest_miss = trial, trial_miss
    raise ArithmeticError(f"No noncentral t quantile found for {probability!r}, {df}, {shift}.")


def _bracket(p: Floats, df: Floats, shift: Floats) -> tuple[Floats, Floats]:
    """Return asinh of two values of t that enclose the p quantile, by Bonferroni's inequality."""
    small, large = scale_bounds(df, p / 3)
    numerator = shift + special.ndtri(p / 3)
    low = numerator / np.where(numerator > 0, large, small)
    small, large = scale_bounds(df, 0.2)
    numerator = shift + special.ndtri(0.8)
    high = numerator / np.where(numerator > 0, small, large)
    return np.arcsinh(low), np.arcsinh(high)
