"""Hotelling's joint confidence region (Balci 1998, equations 1 and 2)."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.accuracy.simultaneous import hotelling_critical, unequal_spreads
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_flag, require_probability
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import for_each_output, match, require_full_rank
from vvwidgets.core.observations.values import Floats, NanPolicy
from vvwidgets.core.results import Grade, Result, grade_of_test, significance


@dataclass(frozen=True, eq=False, repr=False)
class JointRegion(Result):
    """The ellipsoid that holds the true differences of all the outputs together.

    Attributes
    ----------
    outputs : list
    difference : array
        The estimates of model minus reference, at the centre.
    covariance : array
        The covariance of those estimates.
    df : int
        The degrees of freedom of that covariance.
    confidence : float
    """

    outputs: list[Any]
    difference: Floats
    covariance: Floats
    df: int
    confidence: float
    _scale: float
    _doubts: tuple[str, ...]

    def _distance(self, d: Floats | float) -> float:
        spread = np.sqrt(np.diag(self.covariance))
        gap = (self.difference - d) / spread
        return float(gap @ np.linalg.solve(self.covariance / np.outer(spread, spread), gap))

    @property
    def statistic(self) -> float:
        """Hotelling's T² for no difference in any output."""
        return self._distance(0.0)

    @property
    def pvalue(self) -> float:
        k = len(self.outputs)
        return float(
            special.fdtrc(k, self.df - k + 1, self.statistic * (self.df - k + 1) / (self.df * k))
        )

    @property
    def _critical(self) -> float:
        return float(hotelling_critical(len(self.outputs), self.df, self.confidence))

    def contains(self, d: Any) -> bool:
        """Tell whether differences, given as a sequence or as a dict by name, are in the region."""
        return self._distance(for_each_output("d", d, self.outputs)) <= self._critical

    def _shadow(self, outputs: Sequence[Any], directions: Floats) -> Floats:
        """Map unit vectors onto the edge of the region's projection on some of the outputs."""
        for name in outputs:
            if name not in self.outputs:
                raise InputError(
                    f"{name!r} is no output. {tables.near_matches(name, self.outputs)}"
                )
        if len(set(outputs)) < len(outputs):
            raise InputError("Choose different outputs for the axes.")
        at = [self.outputs.index(name) for name in outputs]
        root = np.linalg.cholesky(self.covariance[np.ix_(at, at)] * self._critical)
        return np.asarray(self.difference[at] + directions @ root.T)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._doubts

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue, 1 - self.confidence)

    def _sentence(self) -> str:
        return (
            f"The {text.exact(100 * self.confidence)}% joint region "
            f"{'contains' if self.contains(0) else 'excludes'} zero (T² = "
            f"{text.number(self.statistic)}). "
            + significance(self.pvalue, 1 - self.confidence, "a difference in the means")
        )

    def to_frame(self) -> pd.DataFrame:
        reach = np.sqrt(self._critical * np.diag(self.covariance))
        columns = {
            "difference": self.difference,
            "low": self.difference - reach,
            "high": self.difference + reach,
        }
        table = pd.DataFrame(columns, pd.Index(self.outputs, name="output"))
        return table.assign(statistic=self.statistic, pvalue=self.pvalue)


@recorded
def joint_region(
    model: Any,
    reference: Any,
    *,
    paired: bool = False,
    confidence: float = 0.9,
    outputs: Sequence[Hashable] | None = None,
    nan_policy: NanPolicy = "raise",
) -> JointRegion:
    """Find Hotelling's joint confidence region. The arguments are as in `range_of_accuracy`.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> region = vv.joint_region([[1, 5], [2, 4], [3, 7], [2, 6]], [[2, 5], [1, 6], [3, 4]])
    >>> region.contains([0, 0]), region.contains([9, 0])
    (True, False)
    """
    data = match(
        model,
        reference,
        paired=require_flag("paired", paired),
        outputs=outputs,
        nan_policy=nan_policy,
    )
    data.require_spread()
    parts = data.parts.values()
    df = sum(len(part) - 1 for part in parts)
    pooled = sum((len(part) - 1) * np.atleast_2d(np.cov(part.T)) for part in parts) / df
    scale = sum(1 / len(part) for part in parts)
    covariance = np.asarray(pooled * scale)
    require_full_rank(covariance, data.names, df)
    difference = data.model.mean(axis=0) - data.reference.mean(axis=0)
    doubts = data.doubts() + ([] if data.paired else unequal_spreads(data))
    return JointRegion(
        data.names,
        difference,
        covariance,
        df,
        require_probability("confidence", confidence),
        scale,
        tuple(doubts),
    )
