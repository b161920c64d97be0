"""The same validation, many times over, on a model whose true error is known."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.answers import LABELS
from vvwidgets.core.errors import require_count, require_number, require_positive
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING
from vvwidgets.core.interval import noncentral_t
from vvwidgets.core.interval.decision import interval_test, require_beta, require_range
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Result
from vvwidgets.core.seeds import Rng, as_generator


class Ends(NamedTuple):
    """Each repeat's low and high end, as rows."""

    to_pass: Floats  # Passed, if they are both inside the range.
    to_fail: Floats  # Failed, if they are both beyond one limit.


@dataclass(frozen=True, eq=False, repr=False)
class Repetition(Result):
    """The outcome of `repeat_validation`.

    Attributes
    ----------
    difference : float
        The true difference of the means, model minus reference.
    outcomes : array of str
        The `outcome` of each repeat: "passed", "failed" or "inconclusive".
    passed : array of bool
        Whether Sargent's test said "valid" in each repeat.
    failed : array of bool
        Whether each repeat showed the model to be too far off.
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
    _workings: Ends

    @property
    def outcomes(self) -> Any:
        """The `outcome` of each repeat: "passed", "failed" or "inconclusive"."""
        lower, upper, ends = self.plan.lower, self.plan.upper, self._workings
        is_far = (ends.to_fail[1] < lower) | (ends.to_fail[0] > upper)
        is_close = (ends.to_pass[0] >= lower) & (ends.to_pass[1] <= upper)
        return np.select([is_far, is_close], ["failed", "passed"], "inconclusive")

    def _sentence(self) -> str:
        passed, failed, left_open = (f"{n:,}" for n in tally(self).values())
        return (
            f"{truth_in_words(self)} Of {text.count(len(self.passed), 'validation')}, {passed} "
            f"passed, {failed} failed and {left_open} ended inconclusive."
        )

    def _details(self) -> Iterator[str]:
        if self.plan.lower <= self.difference <= self.plan.upper:
            yield "Each one that did not pass is the builder's risk come true."
        else:
            yield "Each pass is the user's risk come true."
        middle = (self.plan.lower + self.plan.upper) / 2
        if np.isfinite(middle) and (best := chance_of_passing(self.plan, np.array([middle]))) < 0.5:
            yield (
                "With so few observations, even a model in the middle of the range passes "
                f"{text.about(best.item())} of the time."
            )
        yield (
            f"Sargent's test said valid in {self.passed.sum():,} of them, and a plain t test found "
            f"no difference in {self.not_significant.sum():,}."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"passed": self.passed, "not_significant": self.not_significant, "failed": self.failed}
        )


def tally(result: Repetition) -> dict[str, int]:
    outcomes = result.outcomes
    return {outcome: int((outcomes == outcome).sum()) for outcome in LABELS}


def truth_in_words(result: Repetition) -> str:
    is_inside = result.plan.lower <= result.difference <= result.plan.upper
    return (
        f"The model's true error, {text.exact(result.difference)}, is "
        f"{'inside' if is_inside else 'outside'} the range."
    )


def _reaches(plan: IntervalPlan, most_risk: float = 0.5) -> Floats:
    """Return the guard's two ends, in standard errors from the estimate, as a column."""
    return np.asarray(
        [[1], [-1]] * special.stdtrit(plan.df, np.minimum(plan.beta, most_risk))[:, None]
    )


def chance_of_passing(plan: IntervalPlan, differences: Floats) -> Floats:
    """Average, over the standard errors that a repeat may get, the chance that both ends fit."""
    scales = np.sqrt(special.chdtri(plan.df, (np.arange(64) + 0.5) / 64) / plan.df)
    room = (np.array([[plan.lower], [plan.upper]]) - differences) / plan.standard_error
    low, high = special.ndtr(room[:, :, None] - (_reaches(plan) * scales)[:, None])
    return np.asarray(np.maximum(high - low, 0).mean(axis=1))


@lru_cache(maxsize=1)
def _plan(side: Summary, lower: float, upper: float, beta: tuple[float, float]) -> IntervalPlan:
    """Kept while only the true difference changes."""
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

    Each repeat runs the pooled interval test on new normal observations of both sides. Its outcome
    is that of two summaries that both have the pooled variance.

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
        Its `outcomes` has the outcome of each repeat, and its `passed` tells whether Sargent's
        test said "valid".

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
    # For two summaries of equal spread, the guard's interval is a plain t interval.
    ends = Ends(*(estimate + _reaches(plan, most) * error for most in (0.5, MOST_RISK_OF_FAILING)))
    is_far = (ends.to_fail[1] < plan.lower) | (ends.to_fail[0] > plan.upper)
    not_significant = np.abs(t) < special.stdtrit(plan.df, 0.975)
    return Repetition(float(difference), passed, not_significant, plan, is_far & ~passed, ends)
