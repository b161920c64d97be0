"""Sargent's interval hypothesis test (Sargent, Goldsman and Yaacoub 2016, section 2.2.3)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from vvwidgets.core import answers, text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import (
    InputError,
    require_choice,
    require_count,
    require_flag,
    require_number,
    require_probability,
)
from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING, Judgement
from vvwidgets.core.guard.samples import lacks_events
from vvwidgets.core.interval.acceptance import Method
from vvwidgets.core.interval.difference import MeanDifference, mean_difference
from vvwidgets.core.interval.outlook import deciding_interval
from vvwidgets.core.interval.plan import IntervalPlan, is_open, why_empty
from vvwidgets.core.notes import Note, argument, sentences, setting
from vvwidgets.core.observations.samples import Summary, mean_of
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import Claim, Grade, Outcome, Verdict

Beta: TypeAlias = float | tuple[float, float]

_SMALLEST_BETA = 1e-12


@dataclass(frozen=True, repr=False)
class IntervalResult(IntervalPlan):
    """The outcome of `interval_test`: a plan, and the verdict on the data in hand.

    Attributes
    ----------
    verdict : Verdict
        Sargent's decision: "valid" if T is in the acceptance region and "invalid" if it is not. It
        is "inconclusive" if the region is empty and the data do not show the model to be too far
        off, or if a pass would rest on a sample in which an event never, or always, happened.
    outcome : {"passed", "failed", "inconclusive"}
        What the data establish, by a cautious interval that also holds for skewed, correlated and
        lopsided samples: close enough, too far off, or neither. Rely on this.
    difference, statistic : float
        The estimate of D, and T, which is that estimate over its standard error.
    n_left_out : int
        The number of pairs, or unpaired observations, that were unmatched or missing.
    lower, upper : float
        The acceptable range of D, the model's mean minus the reference's, in the data's units.
    beta : tuple of float
        The user's risk at `lower` and at `upper`.
    method : {"sargent", "tost"}
        How the acceptance region is placed.
    model, reference : Summary or float
        Each side's size, mean and variance, or its analytic value.
    standard_error, df : float
        The standard error of the estimate of D, and its degrees of freedom.
    pooled_variance : float
        The variance of the one sample or of the differences, or that of two samples pooled.
    region, difference_region : Bounds
        The values of T that pass, and the estimates of D that pass. Each has `low` and `high`,
        and is empty when `low` is not below `high`.
    warnings : tuple of str
        Doubts about the assumptions, in plain words.

    See Also
    --------
    plot_acceptance_region, plot_risk_curves, plot_samples : Draw the result.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
    >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
    >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
    >>> print(result.verdict, round(result.difference, 2))
    invalid -0.68
    """

    @property
    def difference(self) -> float:
        """The estimate of D, the model's mean minus the reference's."""
        return self._workings.estimate

    @property
    def statistic(self) -> float:
        """T, the estimate of D over its standard error."""
        return self.difference / self.standard_error

    @property
    def verdict(self) -> Verdict:
        if not is_open(self):
            return Verdict.INVALID if self.outcome == "failed" else Verdict.INCONCLUSIVE
        if not self.region.low <= self.statistic <= self.region.high:
            return Verdict.INVALID
        is_hollow = lacks_events(self._guard.gap) and self.outcome != "passed"
        return Verdict.INCONCLUSIVE if is_hollow else Verdict.VALID

    @property
    def outcome(self) -> Outcome:
        return self._guard.outcome

    @property
    def n_left_out(self) -> int:
        """The number of pairs, or unpaired observations, that were unmatched or missing."""
        return sum(part.n for part in self._workings.left_out)

    @cached_property
    def _achieved_at_limits(self) -> list[tuple[float, float, float]]:
        """Each finite limit, with the user's risk that was asked for and that is achieved there."""
        limits = [self.lower, self.upper]
        achieved = self.achieved_acceptance_probability(limits).tolist()
        ends = zip(limits, self.beta, achieved, strict=True)
        return [end for end in ends if math.isfinite(end[0])]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the assumptions, in plain words."""
        doubts = [*self._workings.doubts, *(part.message for part in self._workings.left_out)]
        if not is_open(self):
            return tuple(doubts)
        if self._is_doubted and not self._guard.obstacle:
            said = "The published test alone would pass this model, but do not rely on that."
            doubts.insert(0, Note(f"{said} {words.doubted_assumption(self._guard)}", "test alone"))
        limit, beta, achieved = max(self._achieved_at_limits, key=lambda end: end[2] / end[1])
        if achieved > beta + max(0.005, min(0.25 * beta, 0.05)):
            remedy = setting("method", "tost") + " or " if self.method == "sargent" else ""
            doubts.append(
                f"In Sargent’s test, the user's risk achieved at D = {text.short(limit)} is "
                f"{text.percent(achieved)}, not the {text.exact(100 * beta)}% asked for, because "
                "the standard error is only an estimate. To hold the risk, use "
                + remedy
                + "more observations."
            )
        return tuple(doubts)

    @property
    def _is_doubted(self) -> bool:
        """Whether T is in the acceptance region, and yet the guard does not pass the model."""
        return self.region.low <= self.statistic <= self.region.high and self.outcome != "passed"

    def _grade(self) -> Grade:
        return self.outcome

    def _claims(self) -> tuple[Claim, ...]:
        return (self._guard.claim(self._workings.doubts),)

    def _sentence(self) -> str:
        return sentences(answers.headline(self.outcome), self._finding())

    def _finding(self) -> str:
        guard, unit = self._guard, self._workings.unit
        if guard.obstacle:
            return "Both sides hold the same numbers, which shows nothing about the model."
        interval = deciding_interval(guard)
        # At a β of 0.5 or more the interval is a point, give or take rounding.
        width, error = interval.high - interval.low, self.standard_error
        spread = min(width, 20 * error) if width > 1e-9 * error else error
        # Digits enough to tell each end from the limit that it is judged by.
        gaps = [
            abs(e - at) for e in (interval.low, interval.high) for at in (self.lower, self.upper)
        ]
        resolution = min(spread / 20, max(min(gaps), spread / 1e4))
        size = f"{words.signed(abs(self.difference), resolution).lstrip('+')} {unit}".rstrip()
        found = f"The model is {size} too {'low' if self.difference < 0 else 'high'}"
        if not self.difference:
            found = "The model is right on average"
        could_be = " to ".join(words.signed(e, resolution) for e in (interval.low, interval.high))
        if self.outcome == "inconclusive":
            return f"{found}, but its true error could be {could_be}."
        where = "inside" if self.outcome == "passed" else "outside"
        return f"{found}. Its true error could be {could_be}, which is all {where} your range."

    def _details(self) -> tuple[str, ...]:
        guard, unit = self._guard, self._workings.unit
        allowed = Range(guard.lower, guard.upper, guard.percent).in_words(unit)
        if guard.percent:
            low, high = (float(f"{limit:.4g}") for limit in (self.lower, self.upper))
            allowed += f" (here {Range(low, high).in_words(unit)})"
        said = [f"The error is the model’s mean minus the reference’s. Your range is {allowed}."]
        if self._workings.pairs is not self.model:
            model, reference = (
                text.number(mean_of(side), resolution=10 * self.standard_error)
                for side in (self.model, self.reference)
            )
            said.append(f"The model’s mean is {model}, and the reference’s is {reference}.")
        if not guard.is_estimate_inside and max(self.beta) > MOST_RISK_OF_FAILING:
            said.append(
                "A lenient β is no reason to fail a model more lightly, so an estimate outside "
                f"the range is judged at a risk of at most {text.percent(MOST_RISK_OF_FAILING)}."
            )
        if self.outcome == "inconclusive" and not guard.obstacle:
            said.append(words.more_data(guard))
        return " ".join(said), " ".join(self._by_the_paper())

    def _by_the_paper(self) -> Iterator[str]:
        if not is_open(self):
            yield f"{papers_verdict(self)}: {why_empty(self)}"
            return
        yield f"{papers_verdict(self)}. Its acceptance region is {self.difference_region}."
        if self.outcome == "passed" and self.verdict is not Verdict.VALID:
            yield "That region is stricter than these data need."
        elif self._is_doubted and not self._guard.is_estimate_inside:
            yield "It reaches beyond your range because β is too lenient."

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {
            "Estimate of D": text.number(self.difference, resolution=self.standard_error),
            "T": text.number(self.statistic),
            "Cautious interval for D": str(deciding_interval(self._guard)),
        }

    def _row(self) -> dict[str, Any]:
        found = {
            "verdict": self.verdict.value,
            "difference": self.difference,
            "statistic": self.statistic,
        }
        return found | super()._row() | {"n_left_out": self.n_left_out, "outcome": self.outcome}


def papers_verdict(result: IntervalResult) -> str:
    test = "Sargent’s test says" if result.method == "sargent" else "Two one-sided tests say"
    return f"{test} {result.verdict.value}"


@recorded
def interval_test(
    model: ArrayLike | Summary,
    reference: ArrayLike | Summary,
    *,
    lower: float,
    upper: float,
    beta: Beta = 0.05,
    paired: bool = False,
    equal_var: bool = True,
    method: Method = "sargent",
    percent: bool = False,
    nan_policy: NanPolicy = "raise",
    looks: int = 1,
) -> IntervalResult:
    """Test whether D, the model's mean minus the reference's, is within an acceptable range.

    Parameters
    ----------
    model, reference : array_like, Summary or float
        Independent, roughly normal observations; their summary; or one analytic value.
    lower, upper : float
        The acceptable range of D. One of them may be infinite.
    beta : float or (float, float)
        The user's risk: the chance of accepting a model whose D is at `lower` or at `upper`.
    paired : bool
        Whether the observations belong together in pairs. Two Series are paired by their index,
        anything else by position. A `Summary` of the differences goes in as the model, against 0.
    equal_var : bool
        Whether two independent samples pool their variances. False gives Welch's test.
    method : {"sargent", "tost"}
        Sargent's noncentral t region, or two one-sided t tests.
    percent : bool
        Whether `lower` and `upper` are percentages of the size of the reference's mean. The verdict
        treats the limits that they give as fixed, and the outcome allows for that mean's error.
    nan_policy : {"raise", "omit"}
        Whether missing values are an error, or are left out and counted.
    looks : int
        How often you have tested these data as they grew, this time included. Each look is one
        more chance for a poor model to pass, so the outcome asks for more at each.

    Returns
    -------
    IntervalResult
        The verdict, the acceptance region, the risk curves and any doubts about the data.

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    See Also
    --------
    IntervalPanel : The same test, with sliders.
    batch_means : Makes nearly independent observations from one long run.
    plot_risk_curves : Draws the two risks.

    References
    ----------
    Sargent, R. G., Goldsman, D. M. and Yaacoub, T. (2016). A tutorial on the operational
    validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
    >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
    >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
    >>> print(result.verdict, round(result.statistic, 3), result.region)
    invalid -1.369 (−1.262, 1.262)
    """
    data = mean_difference(
        model, reference, paired=paired, equal_var=equal_var, nan_policy=nan_policy
    )
    return judge(
        data, lower=lower, upper=upper, beta=beta, method=method, percent=percent, looks=looks
    )


def judge(
    data: MeanDifference,
    *,
    lower: float,
    upper: float,
    beta: Beta,
    method: Method,
    percent: bool,
    looks: int = 1,
) -> IntervalResult:
    """Apply the interval test to data that have been checked and summarized."""
    lower, upper = require_range(lower, upper)
    if require_flag("percent", percent) and not mean_of(data.reference):
        raise InputError(
            "The reference's mean is 0, so a percentage of it is no range. "
            "Give lower and upper in the data's units."
        )
    risk, looks = require_beta(beta), require_count("looks", looks, minimum=1)
    guard = Judgement(data.gap, lower, upper, risk, percent, looks, data.obstacle)
    lower, upper = guard.limits.low, guard.limits.high
    for limit in (lower, upper):
        if math.isfinite(limit) and abs(limit) > 1e150 * data.standard_error:
            raise InputError(f"The limit {limit:g} is too far out to compute. For none, use inf.")
    require_choice("method", method, ("sargent", "tost"))
    return IntervalResult(data, lower, upper, risk, method, guard)


def require_range(lower: object, upper: object) -> tuple[float, float]:
    low = require_number("lower", lower, allow_infinite=True)
    high = require_number("upper", upper, allow_infinite=True)
    if low >= high:
        raise InputError(
            argument("lower")
            + f" ({low:.12g}) must be below "
            + argument("upper")
            + f" ({high:.12g}). The range applies to model minus reference."
        )
    if math.isinf(low) and math.isinf(high):
        raise InputError(
            argument("lower")
            + " and "
            + argument("upper")
            + " are both infinite, so every model would pass."
        )
    return low, high


def require_beta(beta: Any) -> tuple[float, float]:
    is_pair = isinstance(beta, tuple | list) or np.ndim(beta) == 1
    ends = [require_probability("beta", end) for end in (beta if is_pair else (beta, beta))]
    if len(ends) != 2:
        raise InputError(
            argument("beta") + f" ({beta}) must be one number, or two: at lower and at upper."
        )
    if not all(_SMALLEST_BETA <= end <= 1 - _SMALLEST_BETA for end in ends):
        raise InputError(
            argument("beta") + f" ({beta}) must be at least {_SMALLEST_BETA} away from 0 and 1."
        )
    return ends[0], ends[1]
