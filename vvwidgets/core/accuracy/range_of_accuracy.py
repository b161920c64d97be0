"""The model range of accuracy (Balci 1998, Principle 11 and Figure 10.11)."""

from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import answers, text
from vvwidgets.core.accuracy.parts import (
    Part,
    deciding_ends,
    doubted_passes,
    error_in_words,
    judged_part,
    more_data,
)
from vvwidgets.core.accuracy.simultaneous import Approach, IntervalMethod, Quantity, Simultaneous
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import (
    InputError,
    require_choice,
    require_count,
    require_flag,
    require_positive,
    require_probability,
)
from vvwidgets.core.guard import words
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.notes import sentences
from vvwidgets.core.observations.matrices import acceptable_ranges, interval_verdicts, match
from vvwidgets.core.observations.values import Floats, NanPolicy
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import (
    Claim,
    Grade,
    Outcome,
    Result,
    Verdict,
    overall_outcome,
    overall_verdict,
    workings,
)
from vvwidgets.core.seeds import Rng, as_seed

_SPLITS_TRIED = 2000
_MAY_DEPEND = "The two sides may depend on each other, and allowing for that, nothing is shown."
_FINDINGS = {
    "failed": "The model is outside the range for {}, and needs revising.",
    "passed": "The model is close enough for {}.",
    "inconclusive": "The data do not decide {}.",
    "no range": "Give an acceptable range for {}.",
}


@dataclass(frozen=True, repr=False)
class BudgetSplit(Result):
    """The total sample sizes that make the best use of a budget for further data.

    `RangeOfAccuracy.best_split` returns this. It is a projection from the spread in hand.

    Attributes
    ----------
    model, reference : int
        The sample sizes, including the observations in hand.
    cost : float
        What the further observations cost.
    worst_ratio : float
        The largest half-length over its output's yardstick: half the acceptable range, or, if that
        is not finite, the half-length in hand.
    warnings : tuple of str
        Always empty.
    """

    model: int
    reference: int
    cost: float
    worst_ratio: float

    def _sentence(self) -> str:
        return (
            f"Projection: with {self.model:,} model and {self.reference:,} reference observations "
            f"in all, at a further cost of {text.short(self.cost)}, the widest interval would be "
            f"{self.worst_ratio:.2f} times as wide as its acceptable range, or as it is now if "
            "that range lacks a limit."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([asdict(self)])


@dataclass(frozen=True, eq=False, repr=False)
class RangeOfAccuracy(Result):
    """Simultaneous intervals, with one entry of each array for each of `outputs`.

    `range_of_accuracy` returns this. `to_frame` has each output's verdict.

    Attributes
    ----------
    outputs : list
        The outputs' names.
    estimate : array
        Model minus reference mean, or model over reference variance.
    low, high : array
        The ends of the intervals around those estimates.
    lower, upper : array
        The acceptable ranges, infinite where none was given.
    confidence : float
        The chance that all the intervals hold together.
    verdict : Verdict
        Invalid if any interval lies wholly outside its range, valid if all lie inside, and
        otherwise inconclusive.
    outcome : {"passed", "failed", "inconclusive"}
        What the data establish, by cautious intervals that also hold for skewed, correlated and
        lopsided samples: all close enough, one too far off, or neither. Rely on this.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    low: Floats
    high: Floats
    lower: Floats
    upper: Floats
    confidence: float
    _workings: Simultaneous
    _parts: tuple[Part, ...]

    @property
    def outputs(self) -> list[Any]:
        return self._workings.data.names

    @property
    def estimate(self) -> Floats:
        return np.asarray(self._workings.estimate)

    @property
    def verdict(self) -> Verdict:
        """Invalid if any output is, valid if all are, and otherwise inconclusive."""
        return overall_verdict([part.verdict for part in self._parts])

    @property
    def outcome(self) -> Outcome:
        return overall_outcome([part.outcome for part in self._parts])

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*doubted_passes(self._parts), *self._workings.doubts)

    def _grade(self) -> Grade:
        return self.outcome

    def _claims(self) -> tuple[Claim, ...]:
        failed = self._workings.data.failed_checks
        return tuple(
            part.guard.claim(
                tuple(check[name] for check in failed if name in check),
                output=part.name,
                statistic=self._workings.quantity,
            )
            for name, part in zip(self.outputs, self._parts, strict=True)
            if part.guard
        )

    @cached_property
    def _deciding(self) -> Floats:
        return self._deciding_ends(self._workings.gaps, self.low, self.high)

    def _deciding_ends(self, gaps: Sequence[Gap], low: Floats, high: Floats) -> Floats:
        guards = [
            replace(part.guard, gap=gap, obstacle=obstacle)
            for part, gap, obstacle in zip(self._parts, gaps, self._workings.obstacles, strict=True)
            if part.guard
        ]
        ends = np.transpose([deciding_ends(guard) for guard in guards])
        if _may_depend(self._workings):  # Then Balci's interval must agree too.
            return np.array([np.minimum(ends[0], low), np.maximum(ends[1], high)])
        return ends

    def _sentence(self) -> str:
        headline, found = answers.headline(self.outcome), self._findings()
        if self.outcome not in found:
            return sentences(headline, self._said_of("no range"))
        if self.outcome == "passed" and len(self._parts) > 1:
            return sentences(headline, "The true error of every output is inside its range.")
        at = found[self.outcome][0]
        name, _, guard = self._parts[at]
        assert guard
        return sentences(headline, f"For {name}, {error_in_words(guard, *self._deciding[:, at])}")

    def _findings(self) -> dict[str, list[int]]:
        """Return the places of the outputs with each finding."""
        found: dict[str, list[int]] = {}
        for at, part in enumerate(self._parts):
            has_range = part.guard and part.guard.has_range
            found.setdefault(part.outcome if has_range else "no range", []).append(at)
        return found

    def _said_of(self, finding: str) -> str:
        names = [self._parts[at].name for at in self._findings().get(finding, ())]
        return _FINDINGS[finding].format(words.listed(names)) if names else ""

    def _details(self) -> list[str]:
        is_asked = self.outcome not in self._findings()
        return [
            *(self._said_of(name) for name in _FINDINGS if name != "no range" or not is_asked),
            *more_data(self._parts),
            f"The intervals hold together with {text.exact(100 * self.confidence)}% confidence.",
            f"Balci's method says {self.verdict}. The deciding intervals also allow for skewed or "
            "correlated data.",
        ]

    def to_frame(self) -> pd.DataFrame:
        names = "estimate", "low", "high", "lower", "upper"
        columns = {name: getattr(self, name) for name in names}
        for name in ("verdict", "outcome"):
            columns[name] = [str(getattr(part, name)) for part in self._parts]
        return pd.DataFrame(columns, pd.Index(self.outputs, name="output"))

    def _table(self) -> pd.DataFrame:
        gaps = self._workings.gaps
        ratio = self._workings.quantity != "mean"
        ranges = [Range(*ends).in_words() for ends in zip(self.lower, self.upper, strict=True)]
        columns = {
            "Model": [gap.model.value for gap in gaps],
            "Reference": [gap.reference.value for gap in gaps],
            "Ratio" if ratio else "Difference": self.estimate,
            "Could be": list(map(text.span, *self._deciding)),
            "Acceptable": ranges,
            "Outcome": [answers.LABELS[part.outcome] for part in self._parts],
            "Balci’s interval": list(map(text.span, self.low, self.high)),
            "His method says": [str(part.verdict) for part in self._parts],
        }
        return pd.DataFrame(columns, pd.Index(self.outputs, name="Output"))

    def half_lengths(self, *, model: int | None = None, reference: int | None = None) -> Floats:
        """Return the intervals' half-lengths, projected to any other total sample sizes.

        Parameters
        ----------
        model, reference : int, optional
            The total sample sizes. By default those in hand.

        Returns
        -------
        array
            One half-length for each output.
        """
        low, high = projected_ends(self, model, reference)
        return (high - low) / 2

    def best_split(
        self, budget: float, *, model_cost: float = 1, reference_cost: float = 1
    ) -> BudgetSplit:
        """Spend a budget on further observations so that the worst half-length is least.

        Parameters
        ----------
        budget : float
            What you can spend on further observations.
        model_cost, reference_cost : float
            The cost of one more observation of each side.

        Returns
        -------
        BudgetSplit
            The total sample sizes, and what they cost.
        """
        budget = require_positive("budget", budget)
        prices = {"model_cost": model_cost, "reference_cost": reference_cost}
        costs = [require_positive(name, price) for name, price in prices.items()]
        return split_budget(self, budget, costs, self.confidence, _SPLITS_TRIED)


def projected_ends(
    result: RangeOfAccuracy, model: int | None, reference: int | None
) -> tuple[Floats, Floats]:
    """Return the intervals at other total sample sizes. None keeps the size in hand."""
    intervals = workings(result)
    sizes = [
        have if n is None else require_count(name, n, minimum=2)
        for name, n, have in zip(
            ("model", "reference"), (model, reference), intervals.sizes, strict=True
        )
    ]
    if intervals.data.paired:
        if None not in (model, reference) and model != reference:
            raise InputError("Paired samples have one size. Give only the number of pairs.")
        sizes = [sizes[model is None]] * 2
    ends = intervals.ends(result.confidence, *sizes)
    if np.isnan(ends).any():
        raise InputError(f"{min(sizes)} rows are too few for {len(result.outputs)} outputs.")
    return ends


def yardsticks(result: RangeOfAccuracy) -> Floats:
    allowed = (result.upper - result.lower) / 2
    return np.where(np.isfinite(allowed), allowed, (result.high - result.low) / 2)


def split_budget(
    result: RangeOfAccuracy, budget: float, prices: Sequence[float], confidence: float, tries: int
) -> BudgetSplit:
    """Try ways to spend the budget, at the prices of a model and a reference observation."""
    intervals, costs = workings(result), np.array(prices)
    if intervals.data.paired:
        more = np.floor(np.full((1, 2), budget / costs.sum() + 1e-9))
    else:
        dear = int(costs.argmax())
        more = np.zeros((tries, 2))
        more[:, dear] = np.floor(np.linspace(0, budget / costs[dear], tries) + 1e-9)
        more[:, 1 - dear] = np.floor((budget - more @ costs) / costs[1 - dear] + 1e-9).clip(0)
    sizes = more + intervals.sizes
    low, high = intervals.ends(confidence, sizes[:, :1], sizes[:, 1:])
    worst = ((high - low) / 2 / yardsticks(result)).max(axis=1)
    best = int(worst.argmin())
    n_model, n_reference = map(int, sizes[best])
    return BudgetSplit(n_model, n_reference, float(more[best] @ costs), float(worst[best]))


@recorded
def range_of_accuracy(
    model: Any,
    reference: Any,
    *,
    lower: Any = None,
    upper: Any = None,
    approach: Approach = "I",
    confidence: float = 0.9,
    method: IntervalMethod = "bonferroni",
    quantity: Quantity = "mean",
    independent: bool = False,
    outputs: Sequence[Hashable] | None = None,
    nan_policy: NanPolicy = "raise",
    rng: Rng = None,
) -> RangeOfAccuracy:
    """Find intervals that hold together for several outputs, and judge each against its range.

    An output is valid if its interval lies inside its acceptable range, and invalid if it lies
    wholly outside. An interval that crosses a limit calls for more data.

    Parameters
    ----------
    model, reference : DataFrame or 2-D array
        One row for each independent observation. Columns match by name. The reference may be a dict
        of analytic values.
    lower, upper : float, sequence or dict, optional
        The acceptable range of the difference or ratio: one for all outputs, or one for each.
    approach : {"I", "II", "III"}
        Independent samples (self-driven models); an interval for each side, combined (any model);
        or paired differences (trace-driven models).
    confidence : float
        The chance that all the intervals hold together.
    method : {"bonferroni", "t2", "bootstrap"}
        How the intervals are made to hold together: by sharing the risk among t intervals, by
        Hotelling's T², or by resampling the rows.
    quantity : {"mean", "variance"}
        Differences of means, or ratios of variances.
    independent : bool
        Whether approach II may take the sides as independent, which narrows it slightly.
    outputs : list, optional
        The columns to use. By default all.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The bootstrap's seed.

    Returns
    -------
    RangeOfAccuracy
        The intervals and the `verdict`. Its `best_split` plans further data.

    See Also
    --------
    plot_range_of_accuracy, plot_trade_off : Draw the intervals, or what more data would buy.
    validity_domain : Several conditions too.
    AccuracyPanel : The same, with controls.

    References
    ----------
    Balci and Sargent (1984), Validation of simulation models via simultaneous confidence intervals.
    Balci (1998), Principle 11 and Figure 10.11.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"wait": [4, 5, 6], "cost": [9, 8, 9]}
    >>> system = {"cost": [1, 2, 2], "wait": [5, 5, 6]}
    >>> vv.range_of_accuracy(model, system, lower=-4, upper=4).to_frame()["verdict"].to_dict()
    {'wait': 'valid', 'cost': 'invalid'}
    """
    intervals = prepare(
        model, reference, approach, method, quantity, independent, outputs, nan_policy, as_seed(rng)
    )
    return judge(intervals, lower, upper, confidence)


def prepare(
    model: Any,
    reference: Any,
    approach: Approach,
    method: IntervalMethod,
    quantity: Quantity,
    independent: bool,
    outputs: Sequence[Hashable] | None,
    nan_policy: NanPolicy,
    seed: int,
) -> Simultaneous:
    paired = require_choice("approach", approach, ("I", "II", "III")) == "III"
    data = match(model, reference, paired=paired, outputs=outputs, nan_policy=nan_policy)
    return Simultaneous(
        data, approach, method, quantity, require_flag("independent", independent), seed
    )


def _may_depend(intervals: Simultaneous) -> bool:
    return intervals.approach == "II" and not intervals.independent


def outcomes_by_output(result: RangeOfAccuracy) -> list[Outcome]:
    return [part.outcome for part in result._parts]  # noqa: SLF001


def deciding_intervals(result: RangeOfAccuracy, plan: tuple[int, int] | None = None) -> Floats:
    """Return the low and the high ends that give the outcomes, now or at planned sizes."""
    if plan is None:
        return result._deciding  # noqa: SLF001
    gaps = [
        Gap(gap.grown(plan[0]).model, gap.grown(plan[1]).reference, gap.grown(plan[0]).pairs)
        for gap in workings(result).gaps
    ]
    return result._deciding_ends(gaps, *projected_ends(result, *plan))  # noqa: SLF001


def judge(intervals: Simultaneous, lower: Any, upper: Any, confidence: float) -> RangeOfAccuracy:
    low, high = intervals.ends(require_probability("confidence", confidence), *intervals.sizes)
    lower, upper = acceptable_ranges(lower, upper, intervals.data.names)
    risk = (1 - confidence) / (2 * intervals.k)
    is_ratio = intervals.quantity == "variance"
    limits = 100 * (np.array([lower, upper]) - 1) if is_ratio else np.array([lower, upper])
    parts = []
    for at, verdict in enumerate(interval_verdicts(low, high, lower, upper).tolist()):
        obstacle = intervals.obstacles[at]
        if _may_depend(intervals) and verdict == "inconclusive":
            obstacle = obstacle or _MAY_DEPEND
        least, most = limits[:, at].tolist()
        guard = Judgement(intervals.gaps[at], least, most, (risk, risk), is_ratio, 1, obstacle)
        parts.append(judged_part(str(intervals.data.names[at]), verdict, guard))
    return RangeOfAccuracy(low, high, lower, upper, confidence, intervals, tuple(parts))
