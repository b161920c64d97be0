"""Behaviour graphs: one measure against another (Sargent, Goldsman and Yaacoub, Figures 13-15)."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded_on_runs
from vvwidgets.core.errors import InputError, require_choice, require_positive, require_probability
from vvwidgets.core.guard.words import listed
from vvwidgets.core.notes import argument
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.periods import period_labels
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import NanPolicy, as_series, complete_series, is_constant
from vvwidgets.core.results import Result

Measure: TypeAlias = tuple[Hashable, str | float]

MEASURES = {
    "mean": "mean",
    "variance": "var",
    "maximum": "max",
    "minimum": "min",
    "sum": "sum",
    "count": "count",
}


@dataclass(frozen=True, eq=False, repr=False)
class Behavior(Result):
    """Two measures for each run or time window.

    Attributes
    ----------
    points : dict of str to DataFrame
        The columns "x" and "y" for each model, and last for "Reference".
    x, y : str
        What the two measures are.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    points: dict[str, pd.DataFrame]
    x: str
    y: str
    _per: str
    _notes: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._notes

    def to_frame(self) -> pd.DataFrame:
        frames = [points.assign(source=name) for name, points in self.points.items()]
        return pd.concat(frames, ignore_index=True)[["source", "x", "y"]]

    def _table(self) -> pd.DataFrame:
        rows = [
            (
                len(p),
                p["x"].mean(),
                p["y"].mean(),
                slope(p),
                p["x"].corr(p["y"]) if (p.nunique() > 1).all() else np.nan,
            )
            for p in self.points.values()
        ]
        headings = ["Points", "Mean of X", "Mean of Y", "Slope", "Correlation"]
        return pd.DataFrame(rows, list(self.points), headings)

    def _sentence(self) -> str:
        y, x = (label[:1].lower() + label[1:] for label in (self.y, self.x))
        slopes = {name: slope(points) for name, points in self.points.items()}
        changes = [
            f"{text.rounded(change)} in {text.side(name)}"
            for name, change in slopes.items()
            if np.isfinite(change)
        ]
        if not changes:
            return f"There is no trend to draw, since the {x} does not vary."
        return f"When the {x} rises by 1, the {y} changes on average by {listed(changes)}."

    def _details(self) -> Iterator[str]:
        yield f"There is a point for each {self._per}, and each trend is a least-squares line."
        if tables.REFERENCE in self.points:
            yield "This is not a test. Do the clouds have the same place, slope and spread?"
        else:
            yield "With no real data, ask an expert whether the direction and size are plausible."


def slope(points: pd.DataFrame) -> float:
    """Return the least-squares slope of y on x, or NaN if x does not vary."""
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    if is_constant(x):
        return np.nan
    return float((x - x.mean()) @ (y - y.mean()) / (len(x) * x.var()))


@recorded_on_runs
def behavior(
    model: Any,
    reference: Any = None,
    *,
    x: Measure,
    y: Measure,
    run: Hashable = None,
    time: Hashable = None,
    window: float | str | None = None,
    nan_policy: NanPolicy = "raise",
) -> Behavior:
    """Compute two measures for each run or time window, for `plot_behavior`.

    Parameters
    ----------
    model, reference : DataFrame
        One row for each event or entity. `model` may be a dict of several, by name. The reference
        is optional.
    x, y : (column, measure)
        The measure is "mean", "variance", "maximum", "minimum", "sum", "count", or a number
        between 0 and 1 for that quantile.
    run : str, optional
        The column that names the run. A table without it is one run.
    time : str, optional
        The column of numbers or dates that `window` divides. By default the index.
    window : float or {"hour", "day", "week", "month", "quarter", "year"}, optional
        Gives a point for each window of each run. A window without rows gives none. With no
        window and no runs, each row is a point.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    Behavior
        The `points` of each model and of the reference.

    See Also
    --------
    plot_behavior, BehaviorPanel

    References
    ----------
    Sargent, Goldsman and Yaacoub (2016), A tutorial on the operational validation of simulation
    models, Figures 13 to 15.

    Examples
    --------
    >>> import pandas as pd, vvwidgets as vv
    >>> log = pd.DataFrame({"day": [1, 1, 2, 2, 2], "wait": [1, 3, 2, 4, 9]})
    >>> graph = vv.behavior(log, x=("wait", "count"), y=("wait", "mean"), run="day")
    >>> graph.points["Model"].to_numpy().tolist()
    [[2.0, 2.0], [3.0, 5.0]]
    """
    sources = tables.named_tables(model, reference)
    tables.require_anywhere(sources, run)
    labels = [measure_label(axis, measure) for axis, measure in (("x", x), ("y", y))]
    points, notes, has_runs = {}, [], False
    for name, table in sources.items():
        runs = tables.run_labels(name, table, run)
        has_runs = has_runs or runs is not None
        keys = [] if runs is None else [runs.to_numpy()]
        if window is not None:
            keys.append(_windows(tables.time_labels(name, table, time), window))
        if any(pd.isna(key).any() for key in keys):
            raise InputError(
                argument(name) + " has rows with no run or no time, which belong to no point."
            )
        keys = keys or [np.zeros(len(table)) if has_runs else np.arange(len(table))]
        measured = {}
        for axis, (variable, measure) in (("x", x), ("y", y)):
            values = tables.column(name, table, variable)
            subject = f"{text.side(name)}'s {variable}"
            series, left_out = complete_series(subject, values, nan_policy)
            notes += doubts_about(name, series, values) + [part.message for part in left_out]
            groups = as_series(subject, values).groupby(keys)
            is_named = isinstance(measure, str)
            measured[axis] = (
                groups.agg(MEASURES[str(measure)]) if is_named else groups.quantile(measure)
            )
        found = pd.DataFrame(measured, dtype=float)
        points[name] = found.dropna()
        if points[name].empty:
            raise InputError(
                argument(name)
                + " gives no points: its groups have too few rows for these measures. "
                "Group by run, or by a wider window."
            )
        if n := len(found) - len(points[name]):
            notes.append(
                f"Left out {text.count(n, 'point')} of {text.side(name)} with too few rows to "
                "measure."
            )
    if window is None:
        per = "run" if has_runs else "row"
    else:
        per = window if isinstance(window, str) else f"window of {text.short(window)}"
    return Behavior(points, labels[0], labels[1], per, tuple(dict.fromkeys(notes)))


def measure_label(axis: str, measure: Measure) -> str:
    if not isinstance(measure, tuple | list) or len(measure) != 2:
        raise InputError(f'{axis} must be a column and a measure, such as ("wait", "mean").')
    variable, kind = measure
    if isinstance(kind, str):
        return (
            f"{require_choice(f'The measure of {axis}', kind, MEASURES).capitalize()} of {variable}"
        )
    return (
        f"{text.exact(require_probability(f'The quantile of {axis}', kind))} quantile of {variable}"
    )


def _windows(times: pd.Series, window: float | str) -> Any:
    if isinstance(window, str):
        return period_labels(pd.Index(times), window, name="window")
    if times.dtype.kind == "M":
        raise InputError(
            'The times are dates, so window must be a period such as "day" or "month".'
        )
    return np.floor(np.round(times.to_numpy(float) / require_positive("window", window), 9))
