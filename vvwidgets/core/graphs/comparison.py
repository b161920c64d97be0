"""Model beside system, for graphical displays (Sargent, Goldsman and Yaacoub, section 2.2.1)."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded_on_runs
from vvwidgets.core.errors import InputError
from vvwidgets.core.graphs.histograms import Binning, sorted_quantile
from vvwidgets.core.guard.words import listed
from vvwidgets.core.notes import argument
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import GIVE_DATES, is_undated
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.values import Floats, NanPolicy, as_series
from vvwidgets.core.results import Result

BAND = (0.05, 0.95)
_MOST_POINTS = 400


@dataclass(frozen=True, eq=False)
class Sides:
    """The data behind a comparison, as bins and as time paths."""

    _samples: list[Floats]
    _tables: dict[str, pd.DataFrame]
    keys: tuple[Hashable, Hashable, Hashable]  # The columns of the output, the time and the run.
    _binnings: dict[bool, Binning] = field(default_factory=dict)

    def binning(self, *, log: bool) -> Binning:
        if log not in self._binnings:
            self._binnings[log] = Binning(self._samples, log=log)
        return self._binnings[log]

    @cached_property
    def paths(self) -> dict[str, pd.DataFrame]:
        paths = {name: self._path(name) for name in self._tables}
        if len({path.index.dtype.kind == "M" for path in paths.values()}) > 1:
            raise InputError(
                "One side has dates and another has numbers, so they share no time axis. For the "
                "side with numbers, " + GIVE_DATES + "."
            )
        starts = {name: path.index[0] for name, path in paths.items()}
        undated = [name for name, start in starts.items() if is_undated(start)]
        # A record may truly start in 1900, but then it reaches the other side's years.
        if undated and max(paths[name].index[-1].year for name in undated) < max(
            start.year for start in starts.values()
        ):
            raise InputError(
                argument(undated[0]) + " has times of day but no dates, so the sides share no time "
                "axis. Give the date on which it starts: " + GIVE_DATES + "."
            )
        return paths

    @cached_property
    def span(self) -> tuple[Any, Any]:
        """The first and the last time on any side."""
        indexes = [path.index for path in self.paths.values()]
        return min(index[0] for index in indexes), max(index[-1] for index in indexes)

    @cached_property
    def _courses(self) -> dict[str, tuple[pd.Index, Floats, Any, Any]]:
        """Each side's times, means, start and end, taken out once for a whole playback."""
        return {
            name: (path.index, path["mean"].to_numpy(), path.index[0], path.index[-1])
            for name, path in self.paths.items()
        }

    def moment(self, share: float) -> tuple[Any, dict[str, float]]:
        """Return the time a share of the way through, and each side's latest value by then."""
        start, stop = self.span
        now = stop if share == 1 else start + share * (stop - start)
        now = now.floor("s") if isinstance(now, pd.Timestamp) and 0 < share < 1 else now
        values = {
            name: float(means[times.searchsorted(now, "right") - 1])
            if first <= now <= last
            else np.nan
            for name, (times, means, first, last) in self._courses.items()
        }
        return now if isinstance(now, pd.Timestamp) else float(now), values

    def _path(self, name: str) -> pd.DataFrame:
        """Return the mean over the runs at each time, and the band that holds 90% of them."""
        table, (output, time, run) = self._tables[name], self.keys
        values = as_series(name, tables.output_column(name, table, output)).to_numpy()
        runs = tables.run_labels(name, table, run)
        if runs is not None and time is None and tables.TIME not in table:
            times = runs.groupby(runs.to_numpy(), dropna=False).cumcount()
        else:
            times = tables.time_labels(name, table, time)
        if times.isna().any():
            raise InputError(
                argument(name) + " has rows with no time, which a time path cannot place."
            )
        series = pd.Series(values, pd.Index(times))
        if series.index.is_unique:
            return pd.DataFrame(dict.fromkeys(("mean", "low", "high"), series.sort_index()))
        at_time = series.groupby(level=0)
        low, high = map(at_time.quantile, BAND)
        return pd.DataFrame({"mean": at_time.mean(), "low": low, "high": high})


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """One output of one or more models and of the reference. `to_frame` summarizes each.

    Attributes
    ----------
    output : str
        The output's name.
    samples : dict of str to array
        The sorted observations of each model, and last those of "Reference".
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    output: str
    samples: dict[str, Floats]
    _workings: Sides
    _left_out: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        constant = [
            f"{name} has no spread: {text.count(len(values), 'value')} of {text.short(values[0])}."
            for name, values in self.samples.items()
            if values[0] == values[-1]
        ]
        return (*self._left_out, *constant)

    @cached_property
    def _summary(self) -> pd.DataFrame:
        quartiles = np.linspace(0, 1, 5)
        rows = [
            (
                len(x),
                x.mean(),
                x.std(ddof=1) if len(x) > 1 else np.nan,
                *sorted_quantile(x, quartiles),
            )
            for x in self.samples.values()
        ]
        columns = ["n", "mean", "sd", "minimum", "25%", "median", "75%", "maximum"]
        return pd.DataFrame(rows, list(self.samples), columns)

    def to_frame(self) -> pd.DataFrame:
        return self._summary.copy()

    def _table(self) -> pd.DataFrame:
        headings = ["Values", "Mean", "Std. deviation", "Lowest", "25%", "Median", "75%", "Highest"]
        return self._summary.set_axis(headings, axis=1)

    def _sentence(self) -> str:
        means = [f"{text.number(m)} in {text.side(k)}" for k, m in self._summary["mean"].items()]
        return f"The mean of {self.output} is {listed(means)}. This is a picture, not a test."


@recorded_on_runs
def compare(
    model: Any,
    reference: Any = None,
    *,
    output: Hashable = None,
    where: Mapping[Any, Any] | None = None,
    time: Hashable = None,
    run: Hashable = None,
    nan_policy: NanPolicy = "raise",
) -> Comparison:
    """Summarize one output of a model and of the reference, for `plot_comparison`.

    Parameters
    ----------
    model, reference
        Numbers, a DataFrame, or a time path for each run as the rows of a 2-D array. `model` may
        be a dict of several, by name. The reference is optional.
    output : str, optional
        The column to compare. By default the first numeric one that all the tables have.
    where : dict, optional
        The experimental condition, such as ``{"month": 6}``.
    time, run : str, optional
        The columns that place a row on a time path. The time is the index by default.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    Comparison
        The sorted `samples`. Its `to_frame` gives the mean, spread and quartiles of each.

    See Also
    --------
    plot_comparison, plot_playback, ComparisonPanel

    References
    ----------
    Sargent, Goldsman and Yaacoub (2016), A tutorial on the operational validation of simulation
    models, section 2.2.1.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.compare([1, 2, 6], [2, 3, 7]).to_frame()["mean"].tolist()
    [3.0, 4.0]
    """
    sources = tables.named_tables(model, reference)
    tables.require_anywhere(sources, run)
    tables.require_anywhere(sources, output)
    if output is None:
        output = tables.outputs(sources, (time, run, *(where or {})))[0]
    tables.require_output(sources, output)
    tables.require_units_alike(sources, [output])
    sources = {name: tables.select(name, table, where) for name, table in sources.items()}
    samples, notes = {}, []
    for name, table in sources.items():
        values, doubts = screened_series(
            name, tables.output_column(name, table, output), nan_policy
        )
        if values.empty:
            raise InputError(argument(name) + f" has only missing values of {output}.")
        samples[name] = np.sort(values.to_numpy())
        notes += doubts
    sides = Sides(list(samples.values()), sources, (output, time, run))
    return Comparison(str(output), samples, sides, tuple(notes))


def ecdf(ordered: Floats) -> tuple[Floats, Floats]:
    """Return the corners of the empirical distribution function, thinned for drawing."""
    ranks = _thinned_ranks(len(ordered))
    x = np.unique(ordered[ranks])
    return np.r_[x[0], x], np.r_[0, np.searchsorted(ordered, x, "right") / len(ordered)]


def quantile_pairs(model: Floats, reference: Floats) -> tuple[Floats, Floats]:
    """Return matching quantiles: the smaller sample's own values against the larger's."""
    n = min(len(model), len(reference))
    shares = (_thinned_ranks(n) + 0.5) / n
    first, second = (np.quantile(x, shares, method="hazen") for x in (model, reference))
    return first, second


def _thinned_ranks(n: int) -> np.ndarray[Any, Any]:
    if n <= _MOST_POINTS:
        return np.arange(n)
    tail = np.geomspace(1, n / 2, _MOST_POINTS // 8).astype(int) - 1
    return np.unique(np.r_[np.linspace(0, n - 1, _MOST_POINTS).astype(int), tail, n - 1 - tail])


def box(ordered: Floats) -> dict[str, Any]:
    """Return Tukey's box, with a spread of the outliers that includes the most extreme."""
    q1, median, q3 = sorted_quantile(ordered, np.array([0.25, 0.5, 0.75]))
    first = np.searchsorted(ordered, q1 - 1.5 * (q3 - q1))
    last = np.searchsorted(ordered, q3 + 1.5 * (q3 - q1), "right")
    fliers = [part[_thinned_ranks(len(part))] for part in (ordered[:first], ordered[last:])]
    return {
        "q1": q1,
        "med": median,
        "q3": q3,
        "whislo": min(ordered[first], q1),
        "whishi": max(ordered[last - 1], q3),
        "mean": ordered.mean(),
        "fliers": np.unique(np.concatenate(fliers)),
    }


def density(ordered: Floats) -> tuple[Floats, Floats]:
    """Return a kernel density over the sample's own range, scaled to a peak of 1."""
    n = len(ordered)
    points = ordered if n <= 2000 else sorted_quantile(ordered, (np.arange(2000) + 0.5) / 2000)
    spread = points.std()
    if not spread:
        return ordered[[0, -1]], np.ones(2)
    q1, q3 = sorted_quantile(points, np.array([0.25, 0.75]))
    # Silverman's rule, widened for whole numbers so that it does not draw a string of beads.
    width = 0.9 * (min(spread, (q3 - q1) / 1.34) or spread / 4) * len(points) ** -0.2
    width = max(width, 0.5) if (points == np.round(points)).mean() > 0.95 else width
    bulk = sorted_quantile(points, np.linspace(0, 1, 100))
    x = np.unique(np.r_[np.linspace(ordered[0], ordered[-1], 100), bulk])
    heights = np.exp(-0.5 * np.square((x[:, None] - points) / width)).sum(axis=1)
    return x, heights / heights.max()
