"""Batch means: from correlated output to nearly independent observations."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.calls import recorded_on_runs
from vvwidgets.core.errors import InputError, require_count, require_probability
from vvwidgets.core.notes import argument, coded
from vvwidgets.core.observations import assumptions, tables
from vvwidgets.core.observations.correlation import correlation_time, is_correlated, memory_of
from vvwidgets.core.observations.periods import period_labels
from vvwidgets.core.observations.samples import Summary, summarize
from vvwidgets.core.observations.screening import SUSPECT, doubts_about
from vvwidgets.core.observations.values import Floats, NanPolicy, complete_series, in_time_order
from vvwidgets.core.provenance import noted
from vvwidgets.core.results import Bounds, Result
from vvwidgets.core.series.mser import mser_length

_FEWEST_BATCHES, _MOST_BATCHES, _MEMORIES_IN_A_BATCH = 5, 40, 20
# A skewed run that happens to miss its rare peaks looks both lower and steadier than it is.
FEWEST_MEMORIES, _FEWEST_MEMORIES_IF_SKEWED, _MATERIAL_SKEWNESS = 25, 75, 0.7
_MATERIAL_SHIFT = 0.75  # In standard errors of the mean.
_PLAIN_START = 4  # In standard deviations, and in standard errors. Ordinary swings seldom reach it.
_SHORTEST_FOR_A_CUT = 100


def as_runs(data: Any, nan_policy: NanPolicy = "raise") -> tuple[list[pd.Series], list[str]]:
    """Return one Series for each run, and the warnings about their values."""
    table = tables.as_table("series", data)
    labels = tables.run_labels("series", table, None)
    if labels is not None:
        table = table.drop(columns=[tables.RUN, tables.TIME], errors="ignore").set_axis(
            pd.MultiIndex.from_arrays([labels, table[tables.TIME]])
        )
    series, left_out = complete_series("series", table.copy(deep=False), nan_policy)
    if labels is None:
        runs = [in_time_order("series", series)]
    else:
        runs = [run.droplevel(0) for _, run in series.sort_index().groupby(level=0, dropna=False)]
    if sum(map(len, runs)) < 2:
        raise InputError(
            argument("series") + f" has {text.count(len(series), 'observation')}; it needs more."
        )
    if series.min() == series.max():
        raise InputError(
            argument("series") + f" is constant at {text.short(series.iloc[0])}: nothing varies."
        )
    notes = [f"{part.message} Positions count the values that remain." for part in left_out]
    return runs, doubts_about("series", series, data) + notes


class Batching(NamedTuple):
    batch: str  # What one batch is, such as "one day".
    notes: tuple[str, ...]
    has_warm_up: bool = False  # Then the batches are not to blame for their correlation.


@dataclass(frozen=True, eq=False, repr=False)
class BatchMeans(Result):
    """Means of consecutive batches. It can stand wherever observations are expected.

    Attributes
    ----------
    means : Series
        The mean of each batch, in time order.
    size : int or None
        The observations in each batch, or None if they are periods or whole runs.
    confidence : float
        The level of `interval`.
    mean : float
        The average of the batch means.
    interval : Bounds
        The t interval for the long-run mean, from `low` to `high`.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    means: pd.Series
    size: int | None
    confidence: float
    _workings: Batching

    def __len__(self) -> int:
        return len(self.means)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.means, dtype=dtype)

    @cached_property
    def _sample(self) -> Summary:
        return summarize("The batch means", self.means.to_numpy())

    @property
    def mean(self) -> float:
        return self._sample.mean

    @property
    def interval(self) -> Bounds:
        """The t interval for the long-run mean."""
        half = half_width(self._sample.variance, len(self), self.confidence)
        return Bounds(self.mean - half, self.mean + half)

    @property
    def warnings(self) -> tuple[str, ...]:
        doubts = list(self._workings.notes)
        are_alike = assumptions.check_independence("", self._sample).status == "doubt"
        if are_alike and not self._workings.has_warm_up:
            doubts.insert(0, "The batch means are still autocorrelated. Use larger batches.")
        return tuple(doubts)

    def _sentence(self) -> str:
        mean = text.number(self.mean, resolution=self.interval.high - self.interval.low)
        return (
            f"The mean is {mean}, and with {text.exact(100 * self.confidence)}% confidence it is "
            f"from {text.span(self.interval.low, self.interval.high)}. That rests on "
            f"{len(self):,} batch means, each of {self._workings.batch}."
        )

    def to_frame(self) -> pd.DataFrame:
        return self.means.to_frame("mean")


def half_width(variance: float, n: int, confidence: float) -> float:
    return float(special.stdtrit(n - 1, (1 + confidence) / 2)) * math.sqrt(variance / n)


def suggested_size(values: Floats, memory: float | None = None) -> int:
    """Return 1 for independent values, or else 20 correlation times, within 5 to 40 batches."""
    if not is_correlated(values):
        return 1
    n = len(values)
    wanted = max(_MEMORIES_IN_A_BATCH * (memory or correlation_time(values)), n / _MOST_BATCHES)
    return max(2, n // max(_FEWEST_BATCHES, int(n / wanted)))


class Output:
    """Runs without their warm-up, ready to be batched in many ways."""

    def __init__(self, runs: list[pd.Series], notes: list[str], warm_up: int) -> None:
        most = min(map(len, runs)) - (2 if len(runs) == 1 else 1)
        deleted = require_count("warm_up", warm_up, minimum=0, maximum=most)
        self.runs, self._notes = [run.iloc[deleted:] for run in runs], notes
        self._deleted = runs[0].to_numpy()[:deleted]

    @cached_property
    def _memory(self) -> float:
        return memory_of(self.runs[0].to_numpy())

    @cached_property
    def suggested_size(self) -> int | None:
        """None stands for whole runs, which are independent as they are."""
        if len(self.runs) > 1:
            return None
        return suggested_size(self.runs[0].to_numpy(), self._memory)

    @cached_property
    def _shortness(self) -> str:
        """Say if a single run is too short for batches of any size."""
        values, memory = self.runs[0].to_numpy(), self._memory
        if len(self.runs) > 1 or len(values) >= _FEWEST_MEMORIES_IF_SKEWED * memory:
            return ""
        scores = (values - values.mean()) / values.std()
        is_skewed = abs(np.mean(scores * scores * scores)) > _MATERIAL_SKEWNESS
        needed = memory * (_FEWEST_MEMORIES_IF_SKEWED if is_skewed else FEWEST_MEMORIES)
        if len(values) >= needed:
            return ""
        return (
            f"The run is too short to trust the interval, which may be too narrow: its "
            f"{len(values):,} observations are worth only about {len(values) / memory:,.0f} "
            f"independent ones{', and are skewed' * bool(is_skewed)}. Use a longer run, of "
            f"{round(2 * needed, -1):,.0f} or more, or several runs."
        )

    @cached_property
    def _overdeletion(self) -> str:
        """Say if the warm-up takes an ordinary swing with it, as MSER-5 tends to for a queue."""
        values, deleted = self.runs[0].to_numpy(), self._deleted
        if len(self.runs) > 1 or not len(deleted) or not self._memory:
            return ""
        excess = deleted - values.mean()
        if not (crossed := excess * excess[0] <= 0).any():
            return ""
        settled = int(crossed.argmax())
        shift = float(excess[settled:].sum()) / (len(values) + len(deleted) - settled)
        if abs(shift) <= _MATERIAL_SHIFT * math.sqrt(values.var() * self._memory / len(values)):
            return ""
        return (
            f"The output first reached its usual level after {text.count(settled, 'observation')}, "
            f"and deleting the next {len(deleted) - settled:,} as well makes the mean "
            f"{text.number(abs(shift))} {'lower' if shift > 0 else 'higher'}. If they were an "
            "ordinary swing, the interval may miss the long-run mean. Delete fewer, or use a "
            "longer run."
        )

    @cached_property
    def _underdeletion(self) -> str:
        """Say if a single run still opens with a warm-up that moves its mean."""
        values = self.runs[0].to_numpy()
        if len(self.runs) > 1 or len(values) < _SHORTEST_FOR_A_CUT:
            return ""
        cut = mser_length(values)
        start, rest = values[:cut], values[cut:]
        if not cut or abs(start.mean() - rest.mean()) <= _PLAIN_START * rest.std():
            return ""
        shift = values.mean() - rest.mean()
        if not rest.std() or abs(shift) <= _PLAIN_START * math.sqrt(
            rest.var() * memory_of(rest) / len(rest)
        ):
            return ""
        return (
            f"The warm-up seems to be still in the data, so do not trust the interval. The first "
            f"{cut:,} observations average {text.number(start.mean())} and the rest "
            f"{text.number(rest.mean())}. Delete the first {len(self._deleted) + cut:,} of the "
            "run. If that start is a real part of what you study, use a longer run instead."
        )

    def batched(self, size: int | None, period: str | None, confidence: float) -> BatchMeans:
        require_probability("confidence", confidence)
        notes = list(self._notes)
        if period is not None:
            if size is not None:
                raise InputError("Give size or period, not both.")
            series = pd.concat(self.runs)
            groups = series.groupby(period_labels(series.index, period))
            means, counts, batch = groups.mean(), groups.size(), f"one {period}"
            typical = float(counts.median())
            if len(thin := counts[counts < 0.75 * typical]):
                notes.append(
                    f"{text.count(len(thin), f'{period} has', f'{period}s have')} under three "
                    f"quarters of the usual {typical:,.0f} observations, starting with "
                    f"{thin.index[0]}. Each still counts as a whole batch."
                )
        elif size is None and len(self.runs) > 1:
            means, batch = pd.Series([run.mean() for run in self.runs]), "one run"
        else:
            size = require_count("size", self.suggested_size if size is None else size, minimum=1)
            typical, batch = size, text.count(size, "observation")
            parts = [run.to_numpy()[len(run) % size :].reshape(-1, size) for run in self.runs]
            means = pd.Series(np.concatenate([part.mean(axis=1) for part in parts]))
            if spare := sum(len(run) % size for run in self.runs):
                notes.append(
                    f"Left out {text.count(spare, 'early observation')} that fill no batch."
                )
        if len(means) < 2:
            raise InputError(f"Batches of {batch} give fewer than 2 means. Use smaller batches.")
        if suspects := tuple(note for note in notes if coded(note, SUSPECT)):
            noted(means, cautions=suspects)  # A mean hides them from whatever test comes next.
        if self._underdeletion:  # It makes the run look short and the batches small.
            blame = Batching(batch, (self._underdeletion, *notes), has_warm_up=True)
            return BatchMeans(means, size, confidence, blame)
        notes += filter(None, (self._overdeletion, self._shortness))
        if batch != "one run" and typical < 5 * self._memory and not self._shortness:
            notes.append(
                f"The output is correlated over about {self._memory:,.0f} observations, and "
                "batches should be several times that. Use larger batches, or a longer run."
            )
        return BatchMeans(means, size, confidence, Batching(batch, tuple(notes)))


@recorded_on_runs
def batch_means(
    series: Any,
    *,
    size: int | None = None,
    period: str | None = None,
    warm_up: int = 0,
    confidence: float = 0.95,
    nan_policy: NanPolicy = "raise",
) -> BatchMeans:
    """Average a correlated series in batches, to get nearly independent observations.

    Parameters
    ----------
    series : array_like
        One run in time order, or several as the rows of a 2-D array.
    size : int, optional
        The observations in a batch. By default 20 correlation times of one run, within 5 to 40
        batches, or the whole of each of several runs. The earliest are left out if some fill no
        batch.
    period : {"hour", "day", "week", "month", "quarter", "year"}, optional
        Batches a Series with a date index by the calendar instead.
    warm_up : int
        How many observations to delete from the start of each run.
    confidence : float
        The level of the interval for the mean, such as 0.95.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    BatchMeans
        The `means`. Pass it to `interval_test` in place of observations.

    See Also
    --------
    warm_up, plot_correlogram, required_replications, OutputPanel

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.batch_means([9, 1, 2, 3, 5, 4, 4], size=2, warm_up=1).means.tolist()
    [1.5, 4.0, 4.0]
    """
    return Output(*as_runs(series, nan_policy), warm_up).batched(size, period, confidence)
