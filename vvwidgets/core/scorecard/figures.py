"""A statistic of all of a side's rows together, with one number for each run that shows its spread.

Those numbers are pseudo-values: their variance over the number of runs is that of the statistic.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.guard.estimates import Estimate, Scale, of_units, scale_of
from vvwidgets.core.guard.samples import share_values
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.conditions import Codes

_FEWEST_BEYOND = 3
_FEW_EVENTS = 5


@dataclass(frozen=True, eq=False)
class Events:
    """One side's values under one condition. Without `runs`, each row is a unit.

    `possible` marks the runs in which the condition could occur, even if it did not. `watched`
    is how long each run watched, and `weekdays` are the runs' if each is one day.
    """

    values: Floats
    runs: Codes | None
    possible: Any
    watched: Any = None
    names: Sequence[Any] = ()
    weekdays: Any = None
    _shared: dict["Events", bool] = field(default_factory=dict, init=False)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.values)

    @cached_property
    def _counts(self) -> Any:
        assert self.runs is not None
        return np.bincount(self.runs, minlength=len(self.possible))

    @cached_property
    def present(self) -> Any:
        """The runs that have rows here."""
        return np.arange(len(self.values)) if self.runs is None else np.flatnonzero(self._counts)

    @cached_property
    def sizes(self) -> Any:
        return np.ones(len(self.values)) if self.runs is None else self._counts[self.present]

    def shares_values_with(self, other: "Events") -> bool:
        """Every statistic of the same rows asks this, and rounded values take a sort to answer."""
        if other not in self._shared:
            self._shared[other] = share_values(self.values, other.values)
        return self._shared[other]

    def sums(self, terms: Any, units: Any = None) -> Floats:
        if self.runs is None:
            return np.asarray(terms, float)
        totals = np.bincount(self.runs, terms, len(self.possible))
        return np.asarray(totals[self.present if units is None else units], float)

    def quantile(self, level: float) -> float:
        """Interpolate as NumPy and R do by default."""
        place = level * (len(self.values) - 1)
        low, high = self.ordered[math.floor(place)], self.ordered[math.ceil(place)]
        return float(low + (high - low) * (place % 1))


@dataclass(frozen=True, eq=False)
class Figure:
    """`units` are the runs, or rows, that `pseudo` stands for. `obstacle` rules out an interval."""

    value: float
    units: Any
    pseudo: Floats
    scale: Scale
    obstacle: str = ""
    fitted: int = 0

    @property
    def estimate(self) -> Estimate:
        return replace(of_units(self.pseudo, self.value, self.scale), fitted=self.fitted)


def _pseudo_values(value: float, left_out: Floats) -> Floats:
    return np.asarray(value + (len(left_out) - 1) * (left_out.mean() - left_out))


def mean_of(events: Events, terms: Any) -> Figure:
    sums, sizes, n = events.sums(terms), events.sizes, len(terms)
    value, scale = float(sums.sum()) / n, "binary" if terms.dtype == bool else scale_of(terms)
    if len(sums) == n:
        return Figure(value, events.present, sums, scale)
    pseudo = sums if len(sums) < 2 else _pseudo_values(value, (sums.sum() - sums) / (n - sizes))
    return Figure(value, events.present, pseudo, "share" if scale == "binary" else scale)


def deviation(events: Events) -> Figure:
    centred = events.values - events.values.mean()
    sums, squares = events.sums(centred), events.sums(centred * centred)
    n, rest = len(centred), len(centred) - events.sizes
    value = math.sqrt(squares.sum() / (n - 1)) if n > 1 else math.nan
    if rest.min() < 2:
        return Figure(value, events.present, sums, "positive", "too few rows for a spread")
    left_out = np.maximum(squares.sum() - squares - sums * sums / rest, 0) / (rest - 1)
    return Figure(value, events.present, _pseudo_values(value, np.sqrt(left_out)), "positive")


def quantile(events: Events, level: float) -> Figure:
    """Use Woodruff's (1952) method: the error in the share of rows below it, read off the data.

    The jackknife itself fails for a quantile of single rows, or of tied values.
    """
    value, n = events.quantile(level), len(events.values)
    scale: Scale = "positive" if events.ordered[0] >= 0 else "free"
    beyond = min(level, 1 - level)
    shares = [mean_of(events, over) for over in (events.values > value, events.values >= value)]
    if n * beyond < _FEWEST_BEYOND or len(events.present) < 2:
        needed = math.ceil(_FEWEST_BEYOND / beyond - 1e-9)
        why = (
            f"only {text.count(n, 'row')}, and this percentile lies beyond the data unless there "
            f"are {needed:,}"
        )
        return Figure(value, events.present, shares[0].pseudo, scale, why if n < needed else "")
    share = max(shares, key=lambda figure: float(figure.pseudo.var()))
    estimate = share.estimate
    # Runs that agree by chance are no surer than independent rows.
    error = math.sqrt(max(estimate.variance, level * (1 - level) / n))
    t = float(special.stdtrit(estimate.df, 0.95))
    odds = special.logit(level) + np.array([-t, t]) * error / (level * (1 - level))
    reaches = [abs(events.quantile(float(end)) - value) for end in special.expit(odds)]
    # Tied values move in jumps, and the nearest jump may lie on either side.
    is_tied = np.count_nonzero(events.values == value) > 1
    reach = max(reaches) if is_tied else sum(reaches) / 2
    pattern = share.pseudo - share.pseudo.mean()
    if not estimate.spread:
        pattern = np.resize([-1.0, 1.0], len(pattern))
    spread = reach / t * math.sqrt(estimate.effective_units)
    return Figure(value, events.present, value + pattern * spread / pattern.std(ddof=1), scale)


def for_each_run(events: Events, terms: Floats | None) -> Figure:
    """Return the sum of the terms, or with no terms the count, over all that the runs watched."""
    units = np.flatnonzero(events.possible)
    totals = events.sums(terms, units)
    watched = np.ones(len(units)) if events.watched is None else events.watched[units]
    value, pseudo = float(totals.sum() / watched.sum()), totals / watched
    if np.ptp(watched) > 0:
        pseudo = _pseudo_values(value, (totals.sum() - totals) / (watched.sum() - watched))
    scale: Scale = "free" if totals.min() < 0 else "positive"
    is_rare = terms is None and totals.mean() < _FEW_EVENTS
    return Figure(value, units, pseudo, "count" if is_rare else scale)
