"""The search for sample sizes that are large enough."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field

import pandas as pd

from vvwidgets.core.results import Result

LARGEST_SIZE = 10**9


@dataclass(frozen=True, repr=False)
class SampleSizes(Result):
    """The sample sizes that reach a wanted builder's risk.

    Attributes
    ----------
    reachable : bool
        Whether any sizes do.
    model, reference : int or None
        Total sizes, the observations in hand included. None for an analytic value, and for both
        sides when no sizes reach the risk.
    builder_risk : float
        The risk at those sizes, or the least that was found when none reach it.
    at : float
        The true difference D at which the risk is taken.
    warnings : tuple of str
        Always empty.

    See Also
    --------
    interval_test : Its result's `required_sample_sizes` returns these.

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

    reachable: bool
    model: int | None
    reference: int | None
    builder_risk: float
    at: float
    _answer: str = field(compare=False)

    def _sentence(self) -> str:
        return self._answer

    def to_frame(self) -> pd.DataFrame:
        """Return the sizes and their risk as a DataFrame of one row."""
        return pd.DataFrame([asdict(self)]).drop(columns="_answer")


def smallest_size(start: int, is_enough: Callable[[int], bool]) -> int | None:
    """Return the first size from `start` on that is enough, or None."""
    # Short strides, since growing one side helps only up to a point and can then do harm.
    too_few, size = start - 1, start
    while not is_enough(size):
        if size >= LARGEST_SIZE:
            return None
        stride = 1.5 if size < 1000 * start else 10
        too_few, size = size, min(math.ceil(size * stride), LARGEST_SIZE)
    while size - too_few > 1:
        middle = (size + too_few) // 2
        too_few, size = (too_few, middle) if is_enough(middle) else (middle, size)
    return size
