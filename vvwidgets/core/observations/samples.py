"""One side of a comparison: observations, their summary, or an analytic value."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_count, require_number
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.values import Floats, is_constant


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A sample known only by its size, mean and variance.

    Parameters
    ----------
    n : int
        The number of observations, at least 2.
    mean : float
        The sample mean.
    variance : float
        The sample variance, with divisor ``n - 1``. It is the square of the standard deviation.

    See Also
    --------
    interval_test : Takes a summary in place of either side's observations.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.Summary(n=25, mean=7.12, variance=2.777)
    Summary(n=25, mean=7.12, variance=2.777)
    """

    n: int
    mean: float
    variance: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", require_count("n", self.n, minimum=2))
        object.__setattr__(self, "mean", require_number("mean", self.mean))
        object.__setattr__(self, "variance", require_number("variance", self.variance))
        if self.variance < 0:
            raise InputError(
                argument("variance") + f" ({self.variance:.12g}) must not be negative."
            )


@dataclass(frozen=True, kw_only=True)
class Sample(Summary):
    """A summary that still has its observations."""

    values: Floats = field(compare=False, repr=False)


Side: TypeAlias = Summary | float


def is_analytic(side: object) -> bool:
    return isinstance(side, Real | Decimal) or (isinstance(side, np.ndarray) and side.ndim == 0)


def mean_of(side: Side) -> float:
    return side.mean if isinstance(side, Summary) else side


def size_of(side: Side) -> int | None:
    return side.n if isinstance(side, Summary) else None


def pooled_variance(samples: Collection[Summary]) -> float:
    df = sum(sample.n - 1 for sample in samples)
    return sum((sample.n - 1) / df * sample.variance for sample in samples)


def standard_error(samples: Collection[Summary], *, pooled: bool) -> float:
    """Return that of one mean, or of the difference between two."""
    if pooled:
        return math.sqrt(pooled_variance(samples) * sum(1 / sample.n for sample in samples))
    return math.sqrt(sum(sample.variance / sample.n for sample in samples))


def summarize(name: str, values: Floats, *, magnitude: float = 0.0) -> Sample:
    """Summarize checked values. `magnitude` is the size of any numbers they were computed from."""
    if len(values) < 2:
        raise InputError(
            argument(name)
            + f" has {text.count(len(values), 'observation')}, and at least 2 are needed to "
            "estimate a variance. Pass an analytic value as a plain number."
        )
    with np.errstate(over="ignore", invalid="ignore"):
        mean, variance = float(values.mean()), float(values.var(ddof=1))
    if is_constant(values, magnitude=magnitude):
        variance = 0.0
    elif not 1e-300 < variance < math.inf:
        raise InputError(
            f"The values of {name} are too large or too small to square. Rescale them."
        )
    kept = values.copy()
    kept.flags.writeable = False
    return Sample(n=len(values), mean=mean, variance=variance, values=kept)


def merge(first: Summary, second: Summary | Floats) -> Summary:
    """Summarize two samples as one."""
    if isinstance(second, Summary):
        n, mean, squares = second.n, second.mean, (second.n - 1) * second.variance
    else:
        n, mean, squares = len(second), float(second.mean()), float(len(second) * second.var())
    total = first.n + n
    shift = mean - first.mean
    squares += (first.n - 1) * first.variance + shift**2 * first.n * n / total
    return Summary(n=total, mean=first.mean + shift * n / total, variance=squares / (total - 1))
