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
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested


@dataclass(frozen=True)
class Pooling:
    """`scale` turns the pooled covariance of the rows into that of the estimates."""

    scale: float
    doubts: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class JointRegion(Result):
    """The ellipsoid that holds the true differences of all the outputs together.

    `joint_region` returns this. `to_frame` has the region's extent for each output.

    Attributes
    ----------
    outputs : list
        The outputs' names, in the order of the arrays.
    difference : array
        The estimates of model minus reference, at the centre.
    covariance : 2-D array
        The covariance of those estimates.
    df : int
        The degrees of freedom of that covariance.
    confidence : float
        The chance that the region holds the true differences.
    statistic, pvalue : float
        Hotelling's T² for no difference in any output, and its p-value.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    outputs: list[Any]
    difference: Floats
    covariance: Floats
    df: int
    confidence: float
    _workings: Pooling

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

    def contains(self, d: Any) -> bool:
        """Tell whether the data allow these differences between the means.

        Parameters
        ----------
        d : float, sequence or dict
            Model minus reference: one number for all the outputs, or one for each, in their order
            or by name.

        Returns
        -------
        bool
        """
        return self._distance(for_each_output("d", d, self.outputs)) <= _critical(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._workings.doubts

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue, 1 - self.confidence)

    def _sentence(self) -> str:
        return answer_of_test(self._grade(), clearest_gap(self))

    def _details(self) -> list[str]:
        return [
            f"The {text.exact(100 * self.confidence)}% joint region "
            f"{'contains' if self.contains(0) else 'excludes'} the point of no difference (T² = "
            f"{text.number(self.statistic)}).",
            what_was_tested("a difference in the means", self.pvalue),
        ]

    def to_frame(self) -> pd.DataFrame:
        reach = np.sqrt(_critical(self) * np.diag(self.covariance))
        columns = {
            "difference": self.difference,
            "low": self.difference - reach,
            "high": self.difference + reach,
        }
        table = pd.DataFrame(columns, pd.Index(self.outputs, name="output"))
        return table.assign(statistic=self.statistic, pvalue=self.pvalue)


def clearest_gap(region: JointRegion) -> str:
    at = np.argmax(region.difference**2 / np.diag(region.covariance))
    return (
        f"The clearest gap is in {region.outputs[at]}, where the model's mean is "
        f"{text.off_by(region.difference[at])}."
    )


def _critical(region: JointRegion) -> float:
    return float(hotelling_critical(len(region.outputs), region.df, region.confidence))


def shadow(region: JointRegion, outputs: Sequence[Any], directions: Floats) -> Floats:
    """Map unit vectors onto the edge of the region's projection on some of the outputs."""
    for name in outputs:
        if name not in region.outputs:
            raise InputError(f"{name!r} is no output. {tables.near_matches(name, region.outputs)}")
    if len(set(outputs)) < len(outputs):
        raise InputError("Choose different outputs for the axes.")
    at = [region.outputs.index(name) for name in outputs]
    root = np.linalg.cholesky(region.covariance[np.ix_(at, at)] * _critical(region))
    return np.asarray(region.difference[at] + directions @ root.T)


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
    """Find Hotelling's joint confidence region for the differences in several means.

    Unlike separate intervals, the region allows for the correlation between outputs. It assumes
    roughly normal rows and, for unpaired ones, the same covariance on both sides.

    Parameters
    ----------
    model, reference : DataFrame or 2-D array
        One row for each independent observation. Columns match by name. The reference may be a dict
        of analytic values.
    paired : bool
        Whether each row of the model goes with a row of the reference.
    confidence : float
        The chance that the region holds the true differences.
    outputs : list, optional
        The columns to use. By default all.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.

    Returns
    -------
    JointRegion
        The region, which tells whether it `contains` given differences, and the T² test.

    See Also
    --------
    plot_joint_region : Draw the region.
    range_of_accuracy : Judge each output against an acceptable range.

    References
    ----------
    Balci (1998), equations 1 and 2.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> region = vv.joint_region([[1, 5], [2, 4], [3, 7], [2, 6]], [[2, 5], [1, 6], [3, 4]])
    >>> region.contains([0, 0]), region.contains([9, 0])
    (True, False)
    """
    paired = require_flag("paired", paired)
    data = match(model, reference, paired=paired, outputs=outputs, nan_policy=nan_policy)
    data.require_spread()
    parts = data.parts.values()
    df = sum(len(part) - 1 for part in parts)
    pooled = sum((len(part) - 1) * np.atleast_2d(np.cov(part.T)) for part in parts) / df
    scale = sum(1 / len(part) for part in parts)
    covariance = np.asarray(pooled * scale)
    require_full_rank(covariance, data.names, df)
    difference = data.model.mean(axis=0) - data.reference.mean(axis=0)
    doubts = data.doubts() + ([] if data.paired else unequal_spreads(data))
    confidence = require_probability("confidence", confidence)
    pooling = Pooling(scale, tuple(doubts))
    return JointRegion(data.names, difference, covariance, df, confidence, pooling)
