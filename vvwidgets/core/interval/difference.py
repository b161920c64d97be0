"""The estimate of D, the model's mean minus the reference's, for each row of Sargent's Table 2."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import (
    InputError,
    require_choice,
    require_count,
    require_flag,
    require_number,
)
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.samples import SAME_DATA, are_same_data, gap_of_means
from vvwidgets.core.notes import argument
from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.periods import PERIODS
from vvwidgets.core.observations.samples import (
    Side,
    Summary,
    is_analytic,
    mean_of,
    pooled_variance,
    standard_error,
    summarize,
)
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import (
    LeftOut,
    NanPolicy,
    as_series,
    complete_pairs,
    complete_series,
    require_one_unit,
    unit_of,
)
from vvwidgets.core.provenance import provenance_of


@dataclass(frozen=True)
class MeanDifference:
    """Two sides and the way they are compared. `pairs` summarizes their differences, if paired."""

    model: Side
    reference: Side
    pairs: Summary | None
    equal_var: bool
    left_out: tuple[LeftOut, ...] = ()
    unit: str = field(default="", compare=False)
    group: str = field(default="", compare=False)
    """What each observation is the mean of, such as "year", if the reader grouped the rows."""
    suspects: tuple[str, ...] = field(default=(), compare=False)

    @cached_property
    def samples(self) -> dict[str, Summary]:
        """The samples whose variances make up the standard error."""
        if self.pairs is not None:
            return {"differences": self.pairs}
        sides = {"model": self.model, "reference": self.reference}
        return {name: side for name, side in sides.items() if isinstance(side, Summary)}

    @property
    def is_pooled(self) -> bool:
        return len(self.samples) == 2 and self.equal_var

    @property
    def is_welch(self) -> bool:
        return len(self.samples) == 2 and not self.equal_var

    @property
    def design(self) -> str:
        if len(self.samples) == 2:
            return "pooled two-sample" if self.equal_var else "Welch two-sample"
        return "one-sample" if self.pairs is None else "paired"

    @property
    def test_name(self) -> str:
        return f"{self.design} t test"

    @property
    def estimate(self) -> float:
        if self.pairs is not None:
            return self.pairs.mean
        return mean_of(self.model) - mean_of(self.reference)

    @property
    def pooled_variance(self) -> float:
        return pooled_variance(self.samples.values())

    @cached_property
    def standard_error(self) -> float:
        return standard_error(self.samples.values(), pooled=self.is_pooled)

    @cached_property
    def variance_shares(self) -> tuple[tuple[float, float], ...]:
        """The share of the squared error, and the df, of each separately estimated variance."""
        samples = self.samples.values()
        if not self.is_welch:
            return ((1.0, sum(sample.n - 1 for sample in samples)),)
        total = self.standard_error**2
        return tuple((s.variance / s.n / total, s.n - 1) for s in samples if s.variance)

    @cached_property
    def df(self) -> float:
        if len(self.variance_shares) == 1:
            return float(self.variance_shares[0][1])
        return 1 / sum(share**2 / df for share, df in self.variance_shares)

    @cached_property
    def checks(self) -> tuple[assumptions.Check, ...]:
        checks = [
            check(subject, sample)
            for check in (assumptions.check_independence, assumptions.check_normality)
            for subject, sample in self.samples.items()
        ]
        if self.is_pooled:
            checks.append(assumptions.check_equal_variances(*self.samples.values()))
        return tuple(checks)

    @cached_property
    def gap(self) -> Gap:
        return gap_of_means(self.model, self.reference, self.pairs)

    @cached_property
    def obstacle(self) -> str:
        """Why these data can establish nothing, if that is so."""
        is_same = self.pairs is None and are_same_data(self.model, self.reference)
        return SAME_DATA if is_same else ""

    @property
    def doubts(self) -> tuple[str, ...]:
        found = [check.message for check in self.checks if check.status == "doubt"]
        return tuple(filter(None, (self.obstacle, *self.suspects, *found)))

    @property
    def sizes_in_words(self) -> str:
        period = self.group if self.group in PERIODS else ""
        each = f" (one for each {self.group})" * bool(self.group and not period)
        if self.pairs is not None:
            return text.count(self.pairs.n, period or "pair") + each
        sizes = " and ".join(f"{sample.n:,} {name}" for name, sample in self.samples.items())
        return f"{sizes} {period or 'observation'}s{each}"

    def resized(self, model: int | None, reference: int | None) -> "MeanDifference":
        """Keep the means and variances, and change the sample sizes that are given."""
        sizes = {
            name: require_count(f"The {name}'s sample size", n, minimum=2)
            for name, n in (("model", model), ("reference", reference))
            if n is not None
        }
        if self.pairs is not None:
            if len(set(sizes.values())) > 1:
                raise InputError(
                    f"Paired samples have one size, but model is {model} and reference is "
                    f"{reference}."
                )
            n = next(iter(sizes.values()), self.pairs.n)
            sizes = {
                name: n
                for name in ("model", "reference", "pairs")
                if isinstance(getattr(self, name), Summary)
            }
        changes: dict[str, Any] = {}
        for name, n in sizes.items():
            side = getattr(self, name)
            if not isinstance(side, Summary):
                raise InputError(f"The {name} is an analytic value, so it has no sample size.")
            changes[name] = Summary(n=n, mean=side.mean, variance=side.variance)
        return replace(self, left_out=(), **changes)


def mean_difference(
    model: Any, reference: Any, *, paired: bool, equal_var: bool, nan_policy: NanPolicy
) -> MeanDifference:
    """Check the two sides, and set up the comparison that their kinds call for."""
    equal_var = require_flag("equal_var", equal_var)
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    require_one_unit(model, reference)
    if is_analytic(model) and is_analytic(reference):
        raise InputError(
            argument("model")
            + " and reference are both single values, so there is nothing to test. "
            "At least one must be a sample of 2 or more observations."
        )
    if require_flag("paired", paired):
        difference = _paired(model, reference, equal_var, nan_policy)
    else:
        model_side, model_left_out = _side("model", model, nan_policy)
        reference_side, reference_left_out = _side("reference", reference, nan_policy)
        difference = MeanDifference(
            model_side, reference_side, None, equal_var, model_left_out + reference_left_out
        )
    if paired and not difference.standard_error > 0 and not difference.estimate:
        raise InputError(
            "There is no variance in the differences, because the two values of every pair are "
            "equal. Check which file and column each side comes from."
        )
    if not difference.standard_error > 0:
        raise InputError(
            f"There is no variance in the {' or the '.join(difference.samples)}: the values are "
            "all the same, so a t test cannot be made. If the runs should differ, check that they "
            "use different seeds. If not, compare the difference "
            f"({text.short(difference.estimate)}) with the range directly."
        )
    unit = str(unit_of(model) or unit_of(reference) or "")
    suspects = tuple(
        doubt
        for name, side in (("model", model), ("reference", reference))
        if not (isinstance(side, Summary) or is_analytic(side))
        for doubt in doubts_about(name, as_series(name, side), side)
    )
    return replace(difference, unit=unit, group=_shared_group(model, reference), suspects=suspects)


def _shared_group(*sides: Any) -> str:
    groups = {_group_of(side) for side in sides if not is_analytic(side)}
    return groups.pop() if len(groups) == 1 else ""


def _group_of(side: Any) -> str:
    """Return what each value is the mean of.

    pandas keeps `attrs` when its user groups the rows again, so the labels must agree.
    """
    if not isinstance(side, pd.Series):
        return ""
    group = ", ".join(provenance_of(side).selection.grouping)
    if group not in PERIODS or not isinstance(side.index, pd.DatetimeIndex):
        return group if side.index.name == group else ""
    periods = side.index.dropna().tz_localize(None).to_period(PERIODS[group])
    steps = np.diff(np.sort(periods.astype("int64")))
    return group if len(steps) and steps.min() == 1 else ""


def _side(name: str, data: Any, nan_policy: NanPolicy) -> tuple[Side, tuple[LeftOut, ...]]:
    if isinstance(data, Summary):
        return data, ()
    if is_analytic(data):
        return require_number(name, data), ()
    series, left_out = complete_series(name, data, nan_policy)
    return summarize(name, series.to_numpy()), left_out


def _paired(model: Any, reference: Any, equal_var: bool, nan_policy: NanPolicy) -> MeanDifference:
    if isinstance(model, Summary) and is_analytic(reference) and reference == 0:
        return MeanDifference(model, 0.0, model, equal_var)
    if any(isinstance(side, Summary) or is_analytic(side) for side in (model, reference)):
        raise InputError(
            "A paired test needs the observations of both sides. If you have only a summary of "
            "the differences, give that as the model and 0 as the reference."
        )
    left, right, left_out = complete_pairs(model, reference, nan_policy)
    if len(left) < 2:
        raise InputError(f"Found {text.count(len(left), 'complete pair')}; at least 2 are needed.")
    first, second = summarize("model", left.to_numpy()), summarize("reference", right.to_numpy())
    magnitude = float(max(np.abs(first.values).max(), np.abs(second.values).max()))
    pairs = summarize("the differences", first.values - second.values, magnitude=magnitude)
    return MeanDifference(first, second, pairs, equal_var, left_out)
