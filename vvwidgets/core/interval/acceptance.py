"""Acceptance regions, and the probability of landing in them. Distances are in standard errors."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from vvwidgets.core.interval import noncentral_t
from vvwidgets.core.observations.values import Floats

Method: TypeAlias = Literal["sargent", "tost"]

_OUTWARD = np.array([-1.0, 1.0])
_SCORE_REACH = 5.0
_FEW_DF = 6
_POINTS_AT_A_TIME = 256


@dataclass(frozen=True)
class AcceptanceRule:
    """The rule that accepts a model when T lies between two critical values.

    `variance_shares` has the share of the squared standard error, and the df, of each separately
    estimated variance: two entries for Welch's test, and one for the others.
    """

    limits: tuple[float, float]
    beta: tuple[float, float]
    method: Method
    df: float
    variance_shares: tuple[tuple[float, float], ...]

    @cached_property
    def region(self) -> tuple[float, float]:
        low, high = self._critical_values(np.array(self.df), np.array(1.0))
        return float(low), float(high)

    def _critical_values(self, df: Floats, error: Floats) -> Floats:
        """Return the region's ends, on a last axis, had the standard error come out as `error`."""
        finite = np.isfinite(self.limits)
        # Mirrored, the lower end obeys the same formula as the upper.
        limits = np.where(finite, _OUTWARD * self.limits, 0.0) / error[..., None]
        if self.method == "tost":
            ends = limits + special.stdtrit(df[..., None], self.beta)
        else:
            ends = noncentral_t.quantile(self.beta, df[..., None], limits)
        return np.asarray(_OUTWARD * np.where(finite, ends, np.inf))

    def nominal_probability(self, shift: Floats) -> Floats:
        """Return the paper's P_A, which holds the region still."""
        if self.method == "tost":
            return self.achieved_probability(shift)
        low, high = self.region
        if low >= high:
            return np.zeros_like(shift)
        below_high = noncentral_t.cdf(high, self.df, shift) if np.isfinite(high) else 1.0
        below_low = noncentral_t.cdf(low, self.df, shift) if np.isfinite(low) else 0.0
        return np.asarray(np.maximum(below_high - below_low, 0.0))

    def achieved_probability(self, shift: Floats) -> Floats:
        """Return P_A in repeated use, where each sample places the region anew."""
        integrate = self._achieved_tost if self.method == "tost" else self._achieved_sargent
        flat = shift.reshape(-1)
        parts = np.array_split(flat, len(flat) // _POINTS_AT_A_TIME + 1)
        probability: Floats = np.concatenate([integrate(part) for part in parts])
        return probability.clip(0, 1).reshape(shift.shape)

    @property
    def _total_df(self) -> float:
        return sum(df for _, df in self.variance_shares)

    @property
    def _has_few_df(self) -> bool:
        return min(df for _, df in self.variance_shares) < _FEW_DF

    @cached_property
    def _variance_splits(self) -> tuple[Floats, Floats, Floats]:
        """Return quadrature nodes over the split between Welch's variances: weight, df, stretch.

        The estimated standard error is stretch × S. S has the total df, and is independent of the
        split, which is a beta variable and alone decides Welch's df.
        """
        if len(self.variance_shares) == 1:
            return np.ones(1), np.array([self.df]), np.ones(1)
        (first_share, first_df), (second_share, second_df) = self.variance_shares
        scores, weights = _normal_grid(61 if self._has_few_df else 15)
        split = special.betaincinv(first_df / 2, second_df / 2, special.ndtr(scores))
        first, second = first_share * split / first_df, second_share * (1 - split) / second_df
        df = (first + second) ** 2 / (first**2 / first_df + second**2 / second_df)
        return weights, df, np.sqrt((first + second) * self._total_df)

    def _achieved_tost(self, shift: Floats) -> Floats:
        weights, df, stretch = self._variance_splits
        lower, upper = self.limits
        lower_slope, upper_slope = (stretch * special.stdtrit(df, beta) for beta in self.beta)
        narrowing = -(lower_slope + upper_slope)
        # Beyond this S the region is empty.
        closes = np.divide(
            upper - lower, narrowing, out=np.full_like(df, np.inf), where=narrowing > 0
        )

        def below(limit: float, slope: Floats) -> Floats:
            if np.isinf(limit):
                return np.full((len(shift), len(df)), float(limit > 0))
            distance = shift[:, None] - limit
            return noncentral_t.cdf(slope, self._total_df, distance, scale_below=closes)

        return (below(upper, upper_slope) - below(lower, -lower_slope)) @ weights

    @cached_property
    def _sampled_regions(self) -> tuple[Floats, Floats, Floats]:
        """Return quadrature nodes over the regions that samples give for D: weight, low, high."""
        split_weights, df, stretch = self._variance_splits
        # The ends are costly but smooth, so they are solved on a coarse grid and interpolated.
        # The fine grid resolves the kink where the region closes.
        n_coarse, n_fine = (81, 641) if self._has_few_df else (15, 161)
        coarse, _ = _normal_grid(n_coarse)
        _, fine_weights = _normal_grid(n_fine)
        half = self._total_df / 2
        error = np.sqrt(special.gammaincinv(half, special.ndtr(coarse)) / half)[:, None] * stretch
        ends = self._critical_values(df, error) * error[..., None]
        low, high = (
            _interpolation(n_coarse, n_fine) @ ends[..., end]
            if np.isfinite(limit)
            else np.full((n_fine, len(df)), limit)
            for end, limit in enumerate(self.limits)
        )
        weights = np.outer(fine_weights, split_weights)
        matters = (low < high) & (weights > 1e-9)
        return weights[matters], low[matters], high[matters]

    def _achieved_sargent(self, shift: Floats) -> Floats:
        weights, low, high = self._sampled_regions
        inside = special.ndtr(high - shift[:, None]) - special.ndtr(low - shift[:, None])
        return np.asarray(inside @ weights)


@cache
def _interpolation(n_coarse: int, n_fine: int) -> Floats:
    """Return the matrix that takes values on one grid to their cubic spline on another."""
    from scipy.interpolate import CubicSpline  # Slow to import.

    spline = CubicSpline(_normal_grid(n_coarse)[0], np.eye(n_coarse))
    return np.asarray(spline(_normal_grid(n_fine)[0]))


@cache
def _normal_grid(n: int) -> tuple[Floats, Floats]:
    scores = np.linspace(-_SCORE_REACH, _SCORE_REACH, n)
    weights = np.exp(-scores * scores / 2)
    return scores, weights / weights.sum()
