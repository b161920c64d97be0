"""The number of replications that a wanted precision needs."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_flag, require_positive, require_probability
from vvwidgets.core.notes import argument
from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.samples import Summary, summarize
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.results import Result
from vvwidgets.core.sample_sizes import smallest_size
from vvwidgets.core.series.batches import half_width


@dataclass(frozen=True, repr=False)
class RequiredReplications(Result):
    """The number of replications, or batches, that a wanted precision needs.

    Attributes
    ----------
    n : int
        The total, those in hand included.
    half_width : float
        The wanted half-width of the interval, in the data's units.
    confidence : float
        The level of the interval for the mean, such as 0.95.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    n: int
    half_width: float
    confidence: float
    _workings: Summary  # Of the pilot.
    _doubts: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        check = assumptions.check_independence("pilot", self._workings)
        return (*self._doubts, check.message) if check.status == "doubt" else self._doubts

    def _sentence(self) -> str:
        pilot = self._workings
        now, more = half_width(pilot.variance, pilot.n, self.confidence), self.n - pilot.n
        return (
            f"The {pilot.n:,} values in hand give the mean to within ±{text.number(now)}, with "
            f"{text.exact(100 * self.confidence)}% confidence. Reaching ±"
            f"{text.number(self.half_width)} would take about {self.n:,} in all, which is "
            f"{f'{more:,} more' if more > 0 else 'no more'}."
        )

    def to_frame(self) -> pd.DataFrame:
        row = {"n": self.n, "half_width": self.half_width, "confidence": self.confidence}
        return pd.DataFrame([row | {"n_in_hand": self._workings.n}])


@recorded
def required_replications(
    pilot: Any, precision: float, *, relative: bool = False, confidence: float = 0.95
) -> RequiredReplications:
    """Find how many independent observations bring the mean's interval down to a half-width.

    Parameters
    ----------
    pilot : array_like or Summary
        The replications, or batch means, in hand. Their variance is taken as the true one.
    precision : float
        The wanted half-width, or with `relative` its share of the mean, such as 0.05.
    relative : bool
        Whether `precision` is a share of the mean, and not in the data's units.
    confidence : float
        The level of the interval for the mean, such as 0.95.

    Returns
    -------
    RequiredReplications
        Its `n` is the total that is needed, those in hand included.

    See Also
    --------
    plot_precision, batch_means

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.required_replications(vv.Summary(n=10, mean=5, variance=1), 0.2).n
    99
    """
    doubts: list[str] = []
    if not isinstance(pilot, Summary):
        series, doubts = screened_series("pilot", pilot, "raise")
        pilot = summarize("pilot", series.to_numpy())
    require_probability("confidence", confidence)
    wanted = require_positive("precision", precision)
    if not pilot.variance:
        raise InputError(
            argument("pilot") + " has no variance, so it cannot tell how many runs are needed."
        )
    if require_flag("relative", relative):
        # Rounding leaves a little of a mean that should be zero, as of 0.1, 0.2 and -0.3.
        if abs(pilot.mean) <= 1e-12 * pilot.variance**0.5:
            raise InputError(
                argument("pilot") + " has a mean of zero, so no precision can be a share of it. "
                "Give the precision in the data’s own units."
            )
        wanted *= abs(pilot.mean)
    n = smallest_size(2, lambda n: half_width(pilot.variance, n, confidence) <= wanted)
    if n is None:
        cause = f" The mean, {pilot.mean:.3g}, is too near zero for this share." if relative else ""
        raise InputError(
            f"A half-width of {wanted:.3g} would need over a billion replications.{cause}"
        )
    return RequiredReplications(n, wanted, confidence, pilot, tuple(doubts))
