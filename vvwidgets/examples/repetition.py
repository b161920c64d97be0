"""The same validation, many times over, on a model whose true error is known."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core.errors import require_count, require_number, require_positive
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

    def _sentence(self) -> str:
        is_valid = self.plan.lower <= self.difference <= self.plan.upper
        mistakes = (
            "Each failure is the builder's risk" if is_valid else "Each pass is the user's risk"
        )
        return (
            f"This model is truly {'valid' if is_valid else 'invalid'}, and passed "
            f"{self.passed.sum():,} of {len(self.passed):,} times. {mistakes} come true. A plain t "
            f"test found “no significant difference” {self.not_significant.sum():,} times."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"passed": self.passed, "not_significant": self.not_significant})


@lru_cache(maxsize=1)
def _plan(side: Summary, lower: float, upper: float, beta: tuple[float, float]) -> IntervalPlan:
    """Kept, with its costly curve, while only the true difference changes."""
    return interval_test(side, side, lower=lower, upper=upper, beta=beta).with_sample_sizes()


def _is_below_quantile(t: Floats, share: float, df: float, shifts: Floats) -> Any:
    """The quantile rises with the shift, so a few of them settle all but the close calls."""
    grid = np.linspace(shifts.min(), shifts.max(), 16)
    quantiles = noncentral_t.quantile(share, df, grid)
    above = np.searchsorted(grid, shifts).clip(1, len(grid) - 1)
    is_below = t <= quantiles[above - 1]
    is_close = ~is_below & (t <= quantiles[above])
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
        Its `passed` tells for each repeat whether the verdict was "valid".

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
    error = plan.standard_error * np.sqrt(special.chdtri(plan.df, shares[:, 1]) / plan.df)
    t = estimate / error
    # T is inside the region exactly when it is far enough from both limits' distributions.
    passed = np.ones(len(t), bool)
    for sign, limit, risk in zip((-1, 1), (plan.lower, plan.upper), plan.beta, strict=True):
        if np.isfinite(limit):
            passed &= _is_below_quantile(sign * t, risk, plan.df, sign * limit / error)
    return Repetition(float(difference), passed, np.abs(t) < special.stdtrit(plan.df, 0.975), plan)
