"""The same validation, many times over, on a model whose true error is known."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.errors import require_count, require_number, require_positive
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING
from vvwidgets.core.interval import noncentral_t
from vvwidgets.core.interval.decision import interval_test, require_beta, require_range
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Result
from vvwidgets.core.seeds import Rng, as_generator


@dataclass(frozen=True, eq=False, repr=False)
class Repetition(Result):
    """The outcome of `repeat_validation`.

    Attributes
    ----------
    difference : float
        The true difference of the means, model minus reference.
    passed : array of bool
        Whether each repeat of the interval test said "valid".
    failed : array of bool
        Whether each repeat showed the model to be too far off. A repeat that neither passed nor
        failed is inconclusive.
    not_significant : array of bool
        Whether a 5% t test of no difference, on the same data, failed to reject.
    plan : IntervalPlan
        The risk curves of the test.
    warnings : tuple of str
        Always empty, since the truth is known here.
    """

    difference: float
    passed: Any
    not_significant: Any
    plan: IntervalPlan
    failed: Any

    def _sentence(self) -> str:
        is_valid = self.plan.lower <= self.difference <= self.plan.upper
        passes, failures = int(self.passed.sum()), int(self.failed.sum())
        meaning = (
            "Each one that did not pass is the builder's risk come true."
            if is_valid
            else "Each pass is the user's risk come true."
        )
        said = [
            f"This model is truly {'valid' if is_valid else 'invalid'}.",
            f"In {text.count(len(self.passed), 'validation')}, {passes:,} passed it, "
            f"{failures:,} showed it to be too far off, and "
            f"{len(self.passed) - passes - failures:,} left the question open.",
            meaning,
        ]
        middle = (self.plan.lower + self.plan.upper) / 2
        if (
            np.isfinite(middle)
            and (best := self.plan.achieved_acceptance_probability(middle)) < 0.5
        ):
            said.append(
                "With so few observations, even a model in the middle of the range passes "
                f"{text.about(float(best))} of the time."
            )
        return (
            f"{' '.join(said)} A plain t test found “no significant difference” in "
            f"{self.not_significant.sum():,} of them."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"passed": self.passed, "not_significant": self.not_significant, "failed": self.failed}
        )


@lru_cache(maxsize=1)
def _plan(side: Summary, lower: float, upper: float, beta: tuple[float, float]) -> IntervalPlan:
    """Kept, with its costly curve, while only the true difference changes."""
    return interval_test(side, side, lower=lower, upper=upper, beta=beta).with_sample_sizes()


@lru_cache(maxsize=1)
def _scales(df: float, shares: bytes) -> Floats:
    """Each repeat's standard error over the true one. Neither D nor β changes them."""
    return np.asarray(np.sqrt(special.chdtri(df, np.frombuffer(shares)) / df))


def _around_quantiles(share: float, df: float, shifts: Floats) -> tuple[Floats, Floats]:
    """Return a value below each quantile and one above it, far quicker than the quantile itself."""
    guess = shifts
    for _ in range(6):  # A normal approximation, which the exact cdf checks below.
        spread = np.sqrt(1 + guess**2 / (2 * df))
        guess = (shifts + special.ndtri(share) * spread) / (1 - 1 / (4 * df))
    low, high = bounds = guess + np.outer([-1, 1], spread * (0.005 + 0.3 / df))
    at_low, at_high = noncentral_t.cdf(bounds, df, shifts)
    return np.where(at_low <= share, low, -np.inf), np.where(at_high > share, high, np.inf)


def _is_below_quantile(t: Floats, share: float, df: float, shifts: Floats) -> Any:
    """The quantile rises with the shift, so bounds on a few settle all but the close calls."""
    grid = np.linspace(shifts.min(), shifts.max(), 24)
    low, high = _around_quantiles(share, df, grid)
    above = np.searchsorted(grid, shifts).clip(1, len(grid) - 1)
    is_below = t <= low[above - 1]
    is_close = ~is_below & (t <= high[above])
    is_below[is_close] = noncentral_t.cdf(t[is_close], df, shifts[is_close]) <= share
    return is_below


def repeat_validation(
    difference: float,
    *,
    lower: float = -0.75,
    upper: float = 0.75,
    beta: float = 0.2,
    n: int = 25,
    sd: float = 1.65,
    repeats: int = 1000,
    rng: Rng = 0,
) -> Repetition:
    """Validate the same model many times, to see how often it passes.

    Each repeat runs the pooled interval test on new normal observations of both sides.

    Parameters
    ----------
    difference : float
        The true difference D of the means, model minus reference.
    lower, upper : float
        The limits of the acceptable range for D.
    beta : float
        The user's risk: the chance that a model passes when D is on a limit of the range.
    n : int
        The number of observations on each side.
    sd : float
        The standard deviation of one observation.
    repeats : int
        The number of validations, up to 100,000.
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.

    Returns
    -------
    Repetition
        Its `passed` tells for each repeat whether the verdict was "valid", and its `failed`
        whether the model was shown to be too far off.

    See Also
    --------
    vvwidgets.plot_repetition, vvwidgets.RepeatPanel

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(float(vv.examples.repeat_validation(0.75, beta=0.2).passed.mean()), 1)
    0.2
    """
    side = Summary(n=n, mean=0, variance=require_positive("sd", sd) ** 2)
    plan = _plan(side, *require_range(lower, upper), require_beta(beta))
    # Two numbers for each repeat, so that more repeats start with the same ones.
    shares = as_generator(rng).random(
        (require_count("repeats", repeats, minimum=1, maximum=10**5), 2)
    )
    estimate = require_number("difference", difference) + plan.standard_error * special.ndtri(
        shares[:, 0]
    )
    error = plan.standard_error * _scales(plan.df, shares[:, 1].tobytes())
    t = estimate / error
    # T is inside the region exactly when it is far enough from both limits' distributions.
    passed = np.ones(len(t), bool)
    for sign, limit, risk in zip((-1, 1), (plan.lower, plan.upper), plan.beta, strict=True):
        if np.isfinite(limit):
            passed &= _is_below_quantile(sign * t, risk, plan.df, sign * limit / error)
    # The guard's rule for a failure, which for two summaries of equal spread is a plain t test.
    below, above = (-special.stdtrit(plan.df, min(b, MOST_RISK_OF_FAILING)) for b in plan.beta)
    is_far = (estimate + below * error < plan.lower) | (estimate - above * error > plan.upper)
    not_significant = np.abs(t) < special.stdtrit(plan.df, 0.975)
    return Repetition(float(difference), passed, not_significant, plan, is_far & ~passed)
