"""Input distributions, each with an estimator that fits many samples at once.

SciPy fits one sample at a time, which makes a bootstrap of the Weibull take seconds.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from vvwidgets.core.observations.values import Floats

_NEWTON_STEPS = 12


@dataclass(frozen=True)
class Family:
    """`estimate` takes samples as sorted rows, and gives SciPy's parameters as columns."""

    scipy: Any
    estimate: Callable[[Floats], dict[str, Floats]]
    support: str = "any"


def _mean(x: Floats) -> Floats:
    return np.asarray(x.mean(axis=1, keepdims=True))


def _gamma(x: Floats) -> dict[str, Floats]:
    gap = np.maximum(np.log(_mean(x)) - _mean(np.log(x)), 1e-12)
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(4):
        slope = np.minimum(1 / shape - special.polygamma(1, shape), -1e-300)
        shape = shape - np.where(
            shape < 1e4, (np.log(shape) - special.digamma(shape) - gap) / slope, 0
        )
    return {"a": shape, "scale": _mean(x) / shape}


def _weibull(x: Floats) -> dict[str, Floats]:
    logs = np.log(x / x[:, -1:])
    shape = 1.28 / logs.std(axis=1, keepdims=True)
    for _ in range(_NEWTON_STEPS):
        weights = np.exp(shape * logs)
        first, second = (_mean(weights * logs**power) / _mean(weights) for power in (1, 2))
        step = (first - _mean(logs) - 1 / shape) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if np.abs(step / shape).max() < 1e-7:
            break
    return {"c": shape, "scale": x[:, -1:] * _mean(np.exp(shape * logs)) ** (1 / shape)}


def _uniform(x: Floats) -> dict[str, Floats]:
    """The unbiased ends. The extremes themselves would give two observations no probability."""
    gap = (x[:, -1:] - x[:, :1]) / (x.shape[1] - 1)
    return {"loc": x[:, :1] - gap, "scale": gap * (x.shape[1] + 1)}


def _triangular(x: Floats) -> dict[str, Floats]:
    """The mode from the mean, and each end from the expected gap beyond the extreme."""
    low, high, n = x[:, :1], x[:, -1:], x.shape[1]
    for _ in range(6):
        peak = np.clip((3 * _mean(x) - 2 * low - high) / (high - low), 0, 1)
        below, above = (
            np.sqrt(np.pi / 4 * np.maximum(side, 1 / n) / n) for side in (peak, 1 - peak)
        )
        width = (x[:, -1:] - x[:, :1]) / (1 - below - above)
        low, high = x[:, :1] - below * width, x[:, -1:] + above * width
    return {"c": peak, "loc": low, "scale": high - low}


FAMILIES = {
    "exponential": Family(stats.expon, lambda x: {"scale": _mean(x)}, "from 0"),
    "gamma": Family(stats.gamma, _gamma, "above 0"),
    "weibull": Family(stats.weibull_min, _weibull, "above 0"),
    "lognormal": Family(
        stats.lognorm,
        lambda x: {"s": np.log(x).std(axis=1, keepdims=True), "scale": np.exp(_mean(np.log(x)))},
        "above 0",
    ),
    "normal": Family(
        stats.norm, lambda x: {"loc": _mean(x), "scale": x.std(axis=1, keepdims=True)}
    ),
    "triangular": Family(stats.triang, _triangular),
    "uniform": Family(stats.uniform, _uniform),
    "poisson": Family(stats.poisson, lambda x: {"mu": _mean(x)}, "counts"),
}
