"""The definition of each score, and the data for which it has none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from vvwidgets.core.observations.values import Floats, is_constant
from vvwidgets.core.skill.sums import Moments, Sums

Shape: TypeAlias = Literal["signed", "size", "efficiency", "share"]
"""A size is 0 at best, and an efficiency is 1 minus a size."""

_Need: TypeAlias = Callable[[Floats, Floats], str]
_Ends: TypeAlias = tuple[float, float]
_ABSURD = 100


@dataclass(frozen=True)
class Score:
    title: str
    shape: Shape
    formula: Callable[[Moments], Floats]
    needs: tuple[_Need, ...] = ()
    least: Callable[[Floats], float] = lambda model: -math.inf
    """The lowest value that it can take, beyond what its shape says."""
    usual: float = 1.0
    """A size that would surprise nobody, or 0 if it is in the data's units."""

    def within_reason(self, value: float, ends: _Ends, model: Floats) -> _Ends:
        """Return an interval as it is shown: no impossible values, and no absurdly far end.

        Limits are judged on the interval as it was, so this decides nothing.
        """
        far = _ABSURD * max(abs(value), self.usual)
        low = -math.inf if ends[0] < value - far else ends[0]
        high = math.inf if ends[1] > value + far else ends[1]
        return max(low, min(value, self.least(model))), high

    def of(self, sums: Sums) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.formula(sums.moments)

    def why_undefined(self, model: Floats, reference: Floats) -> str:
        return next(filter(None, (need(model, reference) for need in self.needs)), "")


def _two_pairs(model: Floats, _: Floats) -> str:
    return "there is only one pair" * (len(model) < 2)


def _reference_varies(_: Floats, reference: Floats) -> str:
    return "the reference never varies" * is_constant(reference)


def _model_varies(model: Floats, _: Floats) -> str:
    return "the model never varies" * is_constant(model)


def _either_varies(model: Floats, reference: Floats) -> str:
    return "neither side ever varies" * (is_constant(model) and is_constant(reference))


def _positive_mean(_: Floats, reference: Floats) -> str:
    """A negative mean would turn a large error into one that is under any upper limit."""
    is_positive = reference.mean() > 1e-12 * np.abs(reference).mean()
    return "" if is_positive else "the reference's mean is not above 0"


def _counts(model: Floats, reference: Floats) -> str:
    return "counts cannot be negative" if min(model.min(), reference.min()) < 0 else ""


def _all_missed(model: Floats) -> float:
    """A model that is never negative can at worst give nothing, which is 100% too little."""
    return -100.0 if model.min() >= 0 else -math.inf


def _correlation(m: Moments) -> Floats:
    return np.clip(m.covariance / np.sqrt(m.model_variance * m.reference_variance), -1, 1)


def _spread_ratio(m: Moments) -> Floats:
    return np.sqrt(m.model_variance / m.reference_variance)


def _mean_ratio(m: Moments) -> Floats:
    return m.model_mean / m.reference_mean


def _kge(m: Moments) -> Floats:
    parts = (_correlation(m), _spread_ratio(m), _mean_ratio(m))
    return np.asarray(1 - np.linalg.norm(np.subtract(parts, 1), axis=0))


_VARIES, _LEVEL = (_two_pairs, _reference_varies), (_two_pairs, _positive_mean)

SCORES = {
    "nse": Score(
        "NSE", "efficiency", lambda m: 1 - m.squared_error / m.reference_variance, _VARIES
    ),
    "kge": Score("KGE", "efficiency", _kge, (*_VARIES, _model_varies, _positive_mean)),
    "pbias": Score(
        "Percent bias",
        "signed",
        lambda m: 100 * m.error / m.reference_mean,
        (_positive_mean,),
        _all_missed,
        usual=100,
    ),
    "rmse": Score("RMSE", "size", lambda m: np.sqrt(m.squared_error), usual=0),
    "mae": Score("MAE", "size", lambda m: m.absolute_error, usual=0),
    "nmbe": Score(
        "NMBE",
        "signed",
        lambda m: 100 * m.error * m.n / (m.n - 1) / m.reference_mean,
        _LEVEL,
        lambda model: _all_missed(model) * len(model) / (len(model) - 1),
        usual=100,
    ),
    "cv_rmse": Score(
        "CV(RMSE)",
        "size",
        lambda m: 100 * np.sqrt(m.squared_error * m.n / (m.n - 1)) / m.reference_mean,
        _LEVEL,
        usual=100,
    ),
    "concordance": Score(
        "Concordance",
        "efficiency",
        lambda m: 1 - m.squared_error / (m.model_variance + m.reference_variance + m.error**2),
        (_two_pairs, _either_varies),
        lambda _: -1.0,
    ),
    "geh": Score("Share of counts with a low GEH", "share", lambda m: m.close, (_counts,)),
}
KGE_PARTS = {
    "correlation": Score(
        "Correlation", "efficiency", _correlation, (*_VARIES, _model_varies), lambda _: -1.0
    ),
    "spread_ratio": Score("Ratio of the spreads", "size", _spread_ratio, _VARIES),
    "mean_ratio": Score(
        "Ratio of the means",
        "signed",
        _mean_ratio,
        (_positive_mean,),
        lambda model: 1 + _all_missed(model) / 100,
    ),
}
