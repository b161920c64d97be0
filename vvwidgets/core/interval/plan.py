"""The risks of an interval test, which depend on the variances and sizes but not on the means."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_number, require_probability
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.interval import outlook
from vvwidgets.core.interval.acceptance import AcceptanceRule, Method
from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.samples import Side, size_of
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Bounds, Result, workings
from vvwidgets.core.sample_sizes import LARGEST_SIZE, SampleSizes, smallest_size

Grow: TypeAlias = Literal["both", "model", "reference"]


@dataclass(frozen=True, repr=False)
class IntervalPlan(Result):
    """The acceptance region and risk curves of an interval test. A plan has no verdict.

    Attributes
    ----------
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
        Always empty, since the doubts about the data belong to the result.

    See Also
    --------
    interval_test : Its result's `with_sample_sizes` returns a plan.
    plot_risk_curves : Draws a plan.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
    >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
    >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
    >>> result.with_sample_sizes(model=100, reference=100).df
    198.0
    """

    _workings: MeanDifference
    lower: float
    upper: float
    beta: tuple[float, float]
    method: Method
    _guard: Judgement

    @property
    def model(self) -> Side:
        """The model's `Summary`, or its analytic value."""
        return self._workings.model

    @property
    def reference(self) -> Side:
        """The reference's `Summary`, or its analytic value."""
        return self._workings.reference

    @property
    def standard_error(self) -> float:
        return self._workings.standard_error

    @property
    def df(self) -> float:
        return self._workings.df

    @property
    def pooled_variance(self) -> float:
        """The variance of the one sample or of the differences, or that of two samples pooled."""
        return self._workings.pooled_variance

    @cached_property
    def _rule(self) -> AcceptanceRule:
        limits = self.lower / self.standard_error, self.upper / self.standard_error
        shares = self._workings.variance_shares
        return AcceptanceRule(limits, self.beta, self.method, self.df, shares)

    @property
    def region(self) -> Bounds:
        """The values of T that pass. It is empty when `low` is not below `high`."""
        return Bounds(*self._rule.region)

    @property
    def difference_region(self) -> Bounds:
        """The estimates of D that pass, in the data's units."""
        return Bounds(*(end * self.standard_error for end in self._rule.region))

    @overload
    def acceptance_probability(self, d: float) -> float: ...
    @overload
    def acceptance_probability(self, d: ArrayLike) -> Floats: ...
    def acceptance_probability(self, d: ArrayLike) -> float | Floats:
        """Return the chance of a "valid" verdict if the true difference is `d`.

        With Sargent's method this is the paper's curve, which holds the region where this sample
        put it. With ``method="tost"`` it is the achieved curve.

        Parameters
        ----------
        d : float or array_like
            The true difference, model minus reference, in the data's units.

        Returns
        -------
        float or ndarray
            A probability for each value of `d`.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
        >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
        >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
        >>> round(result.acceptance_probability(0.75), 1)
        0.4
        """
        probability = self._rule.nominal_probability(self._shift(d))
        return probability if probability.ndim else float(probability)

    @overload
    def achieved_acceptance_probability(self, d: float) -> float: ...
    @overload
    def achieved_acceptance_probability(self, d: ArrayLike) -> Floats: ...
    def achieved_acceptance_probability(self, d: ArrayLike) -> float | Floats:
        """Return the chance of a "valid" verdict when each new sample places the region anew.

        The estimated variances are taken as the true ones.

        Parameters
        ----------
        d : float or array_like
            The true difference, model minus reference, in the data's units.

        Returns
        -------
        float or ndarray
            A probability for each value of `d`.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
        >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
        >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
        >>> round(result.achieved_acceptance_probability(0.75), 1)
        0.4
        """
        probability = self._rule.achieved_probability(self._shift(d))
        return probability if probability.ndim else float(probability)

    @overload
    def pass_probability(self, d: float) -> float: ...
    @overload
    def pass_probability(self, d: ArrayLike) -> Floats: ...
    def pass_probability(self, d: ArrayLike) -> float | Floats:
        """Return the chance that the outcome is "passed" if the true difference is `d`.

        It is an approximation, which takes the spread of these data for the true one.

        Parameters
        ----------
        d : float or array_like
            The true difference, model minus reference, in the data's units.

        Returns
        -------
        float or ndarray
            A probability for each value of `d`.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
        >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
        >>> result = vv.interval_test(model, system, lower=-1.5, upper=1.5)
        >>> result.pass_probability([0, 1.5]).round(2).tolist()
        [0.81, 0.05]
        """
        probability = outlook.pass_probability(self._for_passing, _differences(d))
        return probability if probability.ndim else float(probability)

    @cached_property
    def _for_passing(self) -> Judgement:
        return outlook.for_passing(self._guard)

    def _shift(self, d: ArrayLike) -> Floats:
        # The bound keeps infinities from cancelling; the curves are flat long before it.
        with np.errstate(over="ignore"):
            return np.asarray(np.clip(_differences(d) / self.standard_error, -1e200, 1e200))

    def with_sample_sizes(
        self, *, model: int | None = None, reference: int | None = None
    ) -> "IntervalPlan":
        """Project the region and the curves to other total sample sizes, at the same variances.

        A side that is not given keeps its size. For paired data, give the number of pairs.

        Parameters
        ----------
        model, reference : int, optional
            The total sizes, at least 2, with the observations in hand included.

        Returns
        -------
        IntervalPlan
            The region and the risks at those sizes. It has no verdict.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
        >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
        >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
        >>> result.with_sample_sizes(model=100).model.n
        100
        """
        resized = self._workings.resized(model, reference)
        guard = outlook.resized(self._guard, size_of(resized.model), size_of(resized.reference))
        return IntervalPlan(resized, self.lower, self.upper, self.beta, self.method, guard)

    def required_sample_sizes(
        self, builder_risk: float = 0.1, *, at: float | None = None, grow: Grow = "both"
    ) -> SampleSizes:
        """Find the smallest sample sizes at which Sargent's test rejects a good model this seldom.

        Parameters
        ----------
        builder_risk : float
            The wanted chance of rejecting the model, by `acceptance_probability`.
        at : float, optional
            The model's true difference, inside the range. By default 0, or the middle of a range
            that does not surround 0.
        grow : {"both", "model", "reference"}
            The sides that can get more observations. With "both", the smaller sample catches up
            and then the two grow together. No sample shrinks.

        Returns
        -------
        SampleSizes
            The total sizes, or the finding that none reach the risk.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
        >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
        >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
        >>> sizes = result.required_sample_sizes(0.1)
        >>> sizes.reachable, sizes.builder_risk <= 0.1
        (True, True)
        """
        return sizes_for(self, IntervalPlan.acceptance_probability, builder_risk, at, grow)

    def _sentence(self) -> str:
        if not is_open(self):
            return f"Projection, not a verdict: {why_empty(self)}"
        return (
            f"Projection, not a verdict: with {self._workings.sizes_in_words}, an estimate of D "
            f"inside {self.difference_region} would pass Sargent’s test."
        )

    def _facts(self) -> dict[str, str]:
        method = "Sargent's interval test" if self.method == "sargent" else "Two one-sided tests"
        return {
            "Test": f"{method}, as a {self._workings.test_name}",
            "Data": self._workings.sizes_in_words,
            "Acceptable range": f"{text.short(self.lower)} to {text.short(self.upper)}",
            "β at L and at U": " and ".join(text.exact(beta) for beta in self.beta),
            "Standard error": f"{text.number(self.standard_error)} on {text.short(self.df)} df",
            "Region for T": str(self.region) if is_open(self) else "empty",
            "Region for D": str(self.difference_region) if is_open(self) else "empty",
        }

    def _row(self) -> dict[str, Any]:
        return {
            "test": self._workings.test_name,
            "method": self.method,
            "n_model": size_of(self.model),
            "n_reference": size_of(self.reference),
            "lower": self.lower,
            "upper": self.upper,
            "beta_lower": self.beta[0],
            "beta_upper": self.beta[1],
            "standard_error": self.standard_error,
            "df": self.df,
            "region_low": self.region.low,
            "region_high": self.region.high,
            "difference_region_low": self.difference_region.low,
            "difference_region_high": self.difference_region.high,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return the settings, the region and any verdict as a DataFrame of one row."""
        return pd.DataFrame([self._row()])


def _differences(d: ArrayLike) -> Floats:
    differences = np.asarray(d)
    if differences.dtype.kind not in "fiu" or np.isnan(differences).any():
        raise InputError("d must be a number or an array of numbers, with no NaN.")
    return differences.astype(float)


def guard_of(plan: IntervalPlan) -> Judgement:
    return plan._guard  # noqa: SLF001


def is_open(plan: IntervalPlan) -> bool:
    return plan.region.low < plan.region.high


def ideal_difference(plan: IntervalPlan) -> float | None:
    """The D at which the builder's risk is quoted: 0 if that is acceptable, or mid-range."""
    if plan.lower < 0 < plan.upper:
        return 0.0
    middle = (plan.lower + plan.upper) / 2
    return middle if math.isfinite(middle) else None


def sizes_for(
    plan: IntervalPlan,
    chance: Callable[[IntervalPlan, float], float],
    builder_risk: float,
    at: float | None,
    grow: Grow,
) -> SampleSizes:
    """Find the smallest sizes that reach a builder's risk, by one of the chances of passing."""
    wanted = require_probability("builder_risk", builder_risk)
    d = ideal_difference(plan) if at is None else require_number("at", at)
    if d is None or not plan.lower < d < plan.upper:
        raise InputError(
            argument("at")
            + f" ({d}) must be a difference inside the range, between {plan.lower:.12g} and "
            f"{plan.upper:.12g}: the builder's risk is that of rejecting a good model."
        )
    sizes = _growing_sizes(plan, grow)
    risks: dict[int, float] = {}

    def is_enough(n: int) -> bool:
        risks[n] = 1 - chance(_grown(plan, sizes, n), d)
        return risks[n] <= wanted

    start = min(sizes.values())
    n = smallest_size(start, is_enough)
    goal = f"a builder's risk of {text.exact(100 * wanted)}% at D = {text.short(d)}"
    if n is None:
        least = min(risks.values())
        if grow != "both" and len(workings(plan).samples) == 2:
            other = "reference" if grow == "model" else "model"
            answer = (
                f"No number of {grow} observations reaches {goal}. With the {other} fixed at "
                f"{workings(plan).samples[other].n:,}, the risk gets no lower than "
                f"{text.percent(min(least, 0.999))}. Collect more {other} data, "
                "raise β, or widen the range if the purpose allows."
            )
        else:
            answer = f"No sample sizes up to {LARGEST_SIZE:,} reach {goal}."
        return SampleSizes(False, None, None, least, d, answer)
    grown = _grown(plan, sizes, n)
    found = workings(grown).sizes_in_words
    answer = (
        f"The {found} in hand already meet {goal}."
        if n == start
        else f"{found} in all reach {goal}, if the variances stay as estimated."
    )
    return SampleSizes(True, size_of(grown.model), size_of(grown.reference), risks[n], d, answer)


def _growing_sizes(plan: IntervalPlan, grow: Grow) -> dict[str, int]:
    require_choice("grow", grow, ("both", "model", "reference"))
    data = workings(plan)
    if data.pairs is not None:
        if grow != "both":
            raise InputError(f'Pairs grow on both sides, so grow must be "both", not "{grow}".')
        return {"model": data.pairs.n}
    sizes = {name: s.n for name, s in data.samples.items() if grow in ("both", name)}
    if not sizes:
        raise InputError(f"The {grow} is an analytic value, so it has no sample to grow.")
    return sizes


def _grown(plan: IntervalPlan, sizes: dict[str, int], n: int) -> IntervalPlan:
    return plan.with_sample_sizes(**{name: max(size, n) for name, size in sizes.items()})


def why_empty(plan: IntervalPlan) -> str:
    sizes = _growing_sizes(plan, "both")
    n = smallest_size(min(sizes.values()), lambda n: is_open(_grown(plan, sizes, n)))
    remedy = (
        f"No sample sizes up to {LARGEST_SIZE:,} open it."
        if n is None
        else f"It opens at {workings(_grown(plan, sizes, n)).sizes_in_words}, and a good model "
        "needs more than that to pass reliably."
    )
    return (
        f"with {workings(plan).sizes_in_words} the acceptance region is empty, so no model "
        f"could pass that test. {remedy}"
    )
