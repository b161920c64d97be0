"""Simultaneous intervals by Balci's three approaches, at any confidence and sample sizes."""

from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy import special

from vvwidgets.core.errors import InputError, require_choice
from vvwidgets.core.guard import words
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.samples import SAME_DATA, gap_of_means, gap_of_variances, share_values
from vvwidgets.core.notes import setting
from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.matrices import Matched
from vvwidgets.core.observations.samples import summarize
from vvwidgets.core.observations.values import Floats

Approach: TypeAlias = Literal["I", "II", "III"]
IntervalMethod: TypeAlias = Literal["bonferroni", "t2", "bootstrap"]
Quantity: TypeAlias = Literal["mean", "variance"]

_RESAMPLES = 1999
_VALUES_AT_A_TIME = 2_000_000


def hotelling_critical(k: int, df: Any, confidence: float) -> Any:
    """Return the quantile of T² for k outputs and a covariance on `df` degrees of freedom."""
    return df * k / (df - k + 1) * special.fdtri(k, df - k + 1, confidence)


class Simultaneous:
    """Holds the summaries, so that new intervals cost the same for any amount of data."""

    def __init__(
        self,
        data: Matched,
        approach: Approach,
        method: IntervalMethod,
        quantity: Quantity,
        independent: bool,
        seed: int,
    ) -> None:
        self.data, self.independent, self._seed = data, independent, seed
        self.approach: Approach = "III" if data.paired else approach
        self.method = require_choice("method", method, ("bonferroni", "t2", "bootstrap"))
        self.quantity = require_choice("quantity", quantity, ("mean", "variance"))
        self.sizes, self.k = (len(data.model), len(data.reference)), len(data.names)
        data.require_spread()
        self._variances = [part.var(axis=0, ddof=1) for part in data.parts.values()]
        self.estimate = data.model.mean(axis=0) - data.reference.mean(axis=0)
        if quantity == "variance":
            self._prepare_ratios()
        n_model, n_reference = self.sizes
        df = n_model + n_reference - 2 if self.approach == "I" else min(self.sizes) - 1
        if method == "t2" and df < self.k:
            raise InputError(
                f"T² intervals for {self.k} outputs need {self.k - df} more rows. "
                "Collect them, or use " + setting("method", "bonferroni") + "."
            )
        if method == "bootstrap" and min(self.sizes) < 8:
            raise InputError("The bootstrap needs at least 8 rows on each side.")

    def _prepare_ratios(self) -> None:
        if self.method == "t2":
            raise InputError('T² intervals are for means. Use "bonferroni" or "bootstrap".')
        model, reference = (
            side.var(axis=0, ddof=1) for side in (self.data.model, self.data.reference)
        )
        for at in np.flatnonzero(
            (np.ptp(self.data.model, 0) == 0) | (np.ptp(self.data.reference, 0) == 0)
        ):
            raise InputError(
                f"The column {self.data.names[at]!r} is constant on one side, so it has no "
                "variance ratio."
            )
        self.estimate = model / reference
        if self.data.paired:
            if self.sizes[0] < 3:
                raise InputError("A ratio of paired variances needs at least 3 pairs.")
            self._shared = (model + reference - self._variances[0]) ** 2 / (4 * model * reference)

    def named(self, chosen: Any) -> str:
        """List the outputs that a mask picks."""
        return ", ".join(str(self.data.names[at]) for at in np.flatnonzero(chosen))

    def ends(self, confidence: float, n_model: Any, n_reference: Any) -> tuple[Floats, Floats]:
        """Return the low and the high ends. The sizes may be arrays that broadcast with outputs."""
        sizes = [n_model] if self.data.paired else [n_model, n_reference]
        risk = 1 - confidence
        if self.approach == "II":
            risk = 1 - confidence**0.5 if self.independent else risk / 2
        if self.quantity == "mean":
            reach = self._reach(risk, sizes)
            return self.estimate - reach, self.estimate + reach
        down, up = self._factors(risk, sizes)
        return self.estimate / down, self.estimate * up

    @cached_property
    def usual_ends(self) -> tuple[Floats, Floats]:
        """The intervals at 90%, which give pictures a scale that no slider moves."""
        return self.ends(0.9, *self.sizes)

    def _reach(self, risk: float, sizes: list[Any]) -> Any:
        if self.method == "bootstrap":
            return self._bootstrap_reach(risk, sizes)
        squares = [variance / n for variance, n in zip(self._variances, sizes, strict=True)]
        parts = list(zip(squares, sizes, strict=True))
        if self.approach != "I":
            return sum(self._critical(risk, n - 1) * np.sqrt(square) for square, n in parts)
        if self.method == "t2":
            df = sum(sizes) - 2
            pooled = sum(square * n * (n - 1) for square, n in parts) / df
            return self._critical(risk, df) * np.sqrt(pooled * sum(1 / n for n in sizes))
        total = sum(squares)
        welch_df = 1 / sum((square / total) ** 2 / (n - 1) for square, n in parts)
        return self._critical(risk, welch_df) * np.sqrt(total)

    def _critical(self, risk: float, df: Any) -> Any:
        if self.method == "t2":
            return np.sqrt(hotelling_critical(self.k, df, 1 - risk))
        return -special.stdtrit(df, risk / (2 * self.k))

    def _factors(self, risk: float, sizes: list[Any]) -> tuple[Any, Any]:
        if self.method == "bootstrap":
            return (np.exp(self._bootstrap_reach(risk, sizes)),) * 2
        tail = risk / (2 * self.k)
        if self.approach == "III":  # Pitman and Morgan.
            df = np.maximum(sizes[0] - 2, 1)
            middle = 1 + 2 * np.maximum(1 - self._shared, 0) * special.stdtrit(df, tail) ** 2 / df
            return (middle + np.sqrt(middle**2 - 1),) * 2
        first, second = (n - 1 for n in sizes)
        if self.approach == "I":
            return special.fdtri(first, second, 1 - tail), 1 / special.fdtri(first, second, tail)
        high, low = (
            [special.chdtri(df, p) / df for df in (first, second)] for p in (tail, 1 - tail)
        )
        return high[0] / low[1], high[1] / low[0]

    def _bootstrap_reach(self, risk: float, sizes: list[Any]) -> Any:
        """Return the symmetric bootstrap-t reach, from the largest t among the outputs."""
        units, pivots = self._bootstrap
        rank = int(np.ceil((1 - risk) * (_RESAMPLES + 1))) - 1
        if rank >= _RESAMPLES or not all(np.isfinite(pivot[rank]) for pivot in pivots):
            raise InputError(
                "The bootstrap cannot reach this confidence: there are too few rows, or too many "
                "equal values. Lower the confidence, or use another method."
            )
        squares = [unit / n for unit, n in zip(units, sizes, strict=True)]
        squares = squares if self.approach == "II" else [sum(squares)]
        return sum(p[rank] * np.sqrt(square) for p, square in zip(pivots, squares, strict=True))

    @cached_property
    def _bootstrap(self) -> tuple[list[Floats], list[Floats]]:
        rng, units, shifts, squares = np.random.default_rng(self._seed), [], [], []
        groups = [[part] for part in self.data.parts.values()]
        if self.data.paired and self.quantity == "variance":
            groups = [[self.data.model, self.data.reference]]
        for group in groups:
            n = len(group[0])
            estimate, unit = self._measure([side[None] for side in group])
            step = max(1, _VALUES_AT_A_TIME // (n * self.k))
            chunks = (
                rng.integers(n, size=(min(step, _RESAMPLES - at), n))
                for at in range(0, _RESAMPLES, step)
            )
            drawn = [self._measure([side[rows] for side in group]) for rows in chunks]
            units.append(unit[0])
            shifts.append(np.concatenate([found for found, _ in drawn]) - estimate)
            squares.append(np.concatenate([found for _, found in drawn]) / n)
        if self.approach == "I":
            shifts, squares = [shifts[0] - shifts[1]], [squares[0] + squares[1]]
        with np.errstate(divide="ignore", invalid="ignore"):
            t = [
                np.where(shift == 0, 0, np.abs(shift) / np.sqrt(square))
                for shift, square in zip(shifts, squares, strict=True)
            ]
        return units, [np.sort(each.max(axis=1)) for each in t]

    def _measure(self, sides: list[Floats]) -> tuple[Floats, Floats]:
        """Return each resample's estimate, and its variance for one observation."""
        if self.quantity == "mean":
            return sides[0].mean(axis=1), sides[0].var(axis=1, ddof=1)
        estimate: Any = 0
        influence: Any = 0
        with np.errstate(divide="ignore", invalid="ignore"):
            for sign, side in zip((1, -1), sides, strict=False):
                squares = np.square(side - side.mean(axis=1, keepdims=True))
                variance = squares.mean(axis=1, keepdims=True)
                estimate += sign * np.log(variance[:, 0])
                influence += sign * squares / variance
            return estimate, influence.var(axis=1, ddof=1)

    @cached_property
    def gaps(self) -> list[Gap]:
        pairs, paired = zip(self.data.model.T, self.data.reference.T, strict=True), self.data.paired
        if self.quantity == "variance":
            return [gap_of_variances(*pair, paired=paired) for pair in pairs]
        if self.data.is_analytic:
            return [gap_of_means(summarize("", m), float(r[0]), None) for m, r in pairs]
        return [
            gap_of_means(
                summarize("", m), summarize("", r), summarize("", m - r) if paired else None
            )
            for m, r in pairs
        ]

    @cached_property
    def obstacles(self) -> list[str]:
        pairs = zip(self.data.model.T, self.data.reference.T, strict=True)
        return [SAME_DATA * (not self.data.paired and share_values(*pair)) for pair in pairs]

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        same = [name for name, why in zip(self.data.names, self.obstacles, strict=True) if why]
        found = [f"{words.listed(same)}: {SAME_DATA}"] if same else []
        found += self.data.doubts()
        if self.quantity == "variance" and self.method != "bootstrap":
            found.append(
                "Intervals for variances hold only for normal data, however many there are. "
                "For others, use " + setting("method", "bootstrap") + "."
            )
        if self.method == "t2" and self.approach == "I":
            found += unequal_spreads(self.data)
        return tuple(found)


def unequal_spreads(data: Matched) -> list[str]:
    names = [
        str(name)
        for name, model, reference in zip(data.names, data.model.T, data.reference.T, strict=True)
        if assumptions.check_equal_variances(summarize("", model), summarize("", reference)).status
        == "doubt"
    ]
    advice = "T² pools the two covariances; Bonferroni intervals do not."
    return [f"The two sides' variances differ for {', '.join(names)}. {advice}"] if names else []
