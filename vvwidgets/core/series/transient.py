"""The warm-up of a run: Welch's moving average and MSER-5."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.calls import recorded_on_runs
from vvwidgets.core.errors import InputError, require_count
from vvwidgets.core.observations.correlation import memory_of
from vvwidgets.core.observations.values import Floats, NanPolicy
from vvwidgets.core.results import Result
from vvwidgets.core.series.batches import FEWEST_MEMORIES, as_runs
from vvwidgets.core.series.mser import MSER_BATCH, mser_length

_MOST_POINTS = 2000
_ADVICE = (
    "Run it for longer. If it keeps growing, as a queue does when work arrives at least as fast as "
    "it is served, it has no long-run mean."
)


class Smoother:
    """Keeps running sums, so that Welch's average costs the same for any window and run."""

    def __init__(self, values: Floats) -> None:
        self._n, self._mean = len(values), float(values.mean())
        self._sums = np.cumsum(np.append(0.0, values - self._mean))

    def between(
        self, window: int, stretch: tuple[float, float], points: int | None
    ) -> tuple[Any, Floats]:
        """Return at most so many positions in a stretch of the run, and the average at each."""
        window = require_count("window", window, minimum=0, maximum=(self._n - 1) // 2)
        first, last = (
            min(end, self._n - window - 1) for end in (int(stretch[0]), math.ceil(stretch[1]))
        )
        at = np.linspace(first, last, min(points or self._n, last - first + 1)).round().astype(int)
        reach = np.minimum(at, window)
        means = (self._sums[at + reach + 1] - self._sums[at - reach]) / (2 * reach + 1)
        return at, means + self._mean


@dataclass(frozen=True, eq=False, repr=False)
class WarmUp(Result):
    """The length of the initial transient, by MSER-5.

    Attributes
    ----------
    length : int
        How many observations to delete from the start of each run.
    average : array
        The mean over the runs at each position, which Welch's plot smooths.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    length: int
    average: Floats
    _doubts: tuple[str, ...]

    @cached_property
    def _workings(self) -> Smoother:
        return Smoother(self.average)

    def moving_average(self, window: int, points: int | None = None) -> pd.Series:
        """Smooth the output, as Welch's plot does.

        Parameters
        ----------
        window : int
            How many observations each way are averaged. Near the start it shrinks to stay centred.
        points : int, optional
            The most positions to return, evenly spaced. By default, all of them.

        Returns
        -------
        Series
            The average, by position in the run.
        """
        at, means = self._workings.between(window, (0, len(self.average)), points)
        return pd.Series(means, at)

    def _sentence(self) -> str:
        if not self.length:
            return (
                f"The MSER-5 rule finds no warm-up in these {len(self.average):,} observations. "
                "Check that the moving average is level from the start."
            )
        return (
            f"The first {self.length:,} of {len(self.average):,} observations look like "
            "warm-up, by "
            "the MSER-5 rule. Check that the moving average is level from there on."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([{"length": self.length, "run_length": len(self.average)}])


def _wanders(values: Floats) -> bool:
    """Tell whether the values remember much of their own length, as a trend or random walk does."""
    size = max(1, len(values) // _MOST_POINTS)
    means = values[len(values) % size :].reshape(-1, size).mean(axis=1)
    return len(means) < FEWEST_MEMORIES * memory_of(means)


@recorded_on_runs
def warm_up(series: Any, *, nan_policy: NanPolicy = "raise") -> WarmUp:
    """Estimate the warm-up of one run, or of several as the rows of a 2-D array.

    MSER-5 averages the output in fives, and deletes as many of them, up to half, as make the
    standard error of the rest smallest.

    Parameters
    ----------
    series : array_like
        One run in time order, or several as rows. Each needs at least 20 observations.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    WarmUp
        Its `length` is the number of observations to delete from the start of each run.

    See Also
    --------
    plot_warm_up, batch_means, OutputPanel

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.warm_up([9.0] * 10 + [1.0, 2.0] * 45).length
    10
    """
    runs, doubts = as_runs(series, nan_policy)
    n = min(map(len, runs))
    if n < 4 * MSER_BATCH:
        raise InputError(
            f"MSER-5 needs runs of at least 20 observations, and the shortest has {n}."
        )
    if any(len(run) > n for run in runs):
        doubts.append(f"The runs differ in length, so only the first {n:,} of each are averaged.")
    average = np.mean([run.to_numpy()[:n] for run in runs], axis=0)
    deleted = mser_length(average)
    if deleted // MSER_BATCH >= 0.45 * (n // MSER_BATCH):
        doubts.append(f"The output is still drifting halfway through the run. {_ADVICE}")
    elif _wanders(average[deleted:]):
        doubts.append(
            "The output has not been shown to settle: after the warm-up it still drifts or swings "
            f"slowly, over much of the run. {_ADVICE}"
        )
    return WarmUp(deleted, average, tuple(doubts))
