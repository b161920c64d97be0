"""Columns of conditions, and those that follow from the calendar, as codes with labels."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vvwidgets.core.selection import label_of

Codes: TypeAlias = NDArray[np.integer[Any]]

MISSING = "(missing)"
CALENDAR = ("hour of day", "weekday", "month of year", "water year")
_SHORT_FORMS = {"hour": "hour of day", "day of week": "weekday", "month": "month of year"}
# In English whatever the locale, since plans and studies store them.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_OCTOBER = 10
_THURSDAY = 3
_BINS, _FEWEST_TO_BIN, _FEWEST_ROWS_EACH = 5, 20, 5
MOST_CONDITIONS = 1000


@dataclass(frozen=True)
class Levels:
    """Each row's place in `values`, which are in their natural order if they have one."""

    codes: Codes
    values: list[Any]
    is_ordered: bool = False


def calendar_name(key: object) -> str | None:
    name = str(key).casefold().replace("_", " ")
    return name if name in CALENDAR else _SHORT_FORMS.get(name)


def weekday_of(days: Any) -> Any:
    """Days are numbered from Thursday, 1 January 1970, and weekdays from Monday."""
    return (np.asarray(days, int) + _THURSDAY) % 7


def needs_bins(column: pd.Series) -> bool:
    """Tell whether a column of numbers has too many values, or too few rows with each."""
    if column.dtype.kind not in "fiu":
        return False
    counts = column.value_counts()
    is_thin = len(counts) > _FEWEST_TO_BIN and counts.median() < _FEWEST_ROWS_EACH
    return bool(is_thin or len(counts) > MOST_CONDITIONS)


def bin_edges(column: pd.Series) -> list[float]:
    """Return round numbers that part a column into bins with about as many rows each."""
    values = column.to_numpy(float, na_value=np.nan)
    edges = np.nanquantile(values, np.arange(1, _BINS) / _BINS, method="higher")
    edges = np.unique(edges[edges > np.nanmin(values)])
    leeway = np.diff([np.nanmin(values), *edges]).min(initial=np.inf) / 5
    for digits in range(2, 15):
        rounded = [float(f"{edge:.{digits}g}") for edge in edges]
        if np.abs(rounded - edges).max(initial=0) <= leeway:
            return rounded
    return [float(edge) for edge in edges]


def binned(column: pd.Series, edges: list[float]) -> Levels:
    values, ends = column.to_numpy(float, na_value=np.nan), [*map(label_of, edges)]
    names = [f"{low} to under {high}" for low, high in pairwise(ends)]
    names = [f"under {ends[0]}", *names, f"{ends[-1]} or more"] if ends else ["any"]
    codes = np.where(np.isnan(values), len(names), np.searchsorted(edges, values, "right"))
    names += [MISSING] if np.isnan(values).any() else []
    return Levels(compact(codes, len(names)), names, True)


def compact(codes: Any, n: int) -> Codes:
    """Small codes sort in one pass, and take little memory."""
    return np.asarray(codes, np.min_scalar_type(-n - 1))


def levels_of(column: pd.Series, *, as_weekday: bool = False) -> Levels:
    codes, found = pd.factorize(column)
    values = [_weekday(v) if as_weekday else _whole(v) for v in found.tolist()]
    if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
        order, is_ordered = [v for v in column.dtype.categories if v in found], True
    else:
        order, is_ordered = in_order(values)
    places = {label_of(value): at for at, value in enumerate(order)}
    if codes.min(initial=0) < 0:
        order = [*order, MISSING]
    moved = [*(places[label_of(value)] for value in values), len(order) - 1]
    return Levels(compact(moved, len(order))[codes], order, is_ordered)


def joined(sides: list[Levels]) -> Levels:
    """Put the sides' rows end to end, under one list of values."""
    values, is_ordered = in_order([value for side in sides for value in side.values])
    places = {label_of(value): at for at, value in enumerate(values)}
    codes = [np.array([places[label_of(v)] for v in side.values])[side.codes] for side in sides]
    return Levels(np.concatenate(codes), values, is_ordered)


def in_order(values: list[Any]) -> tuple[list[Any], bool]:
    """Sort the distinct values, and tell whether their order has a meaning."""
    distinct = list({label_of(value): value for value in values}.values())
    present = [value for value in distinct if value is not MISSING]
    rest = [MISSING] * (len(distinct) - len(present))
    if all(value in WEEKDAYS for value in present):
        return sorted(present, key=WEEKDAYS.index) + rest, True
    try:
        return sorted(present) + rest, not isinstance(present[0], str | bool)
    except TypeError:
        return sorted(present, key=label_of) + rest, False


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _weekday(value: Any) -> Any:
    written = str(value).strip().casefold()
    days = (day for day in _FULL_WEEKDAYS if written in (day, day[:3]))
    return next((day[:3].capitalize() for day in days), _whole(value))


def calendar_levels(times: pd.Series, name: str) -> Levels:
    dates = times.dt
    if name == "weekday":
        found = levels_of(dates.day_of_week)
        days = [day if day is MISSING else WEEKDAYS[day] for day in found.values]
        return Levels(found.codes, days, True)
    if name == "water year":
        return levels_of(dates.year + (dates.month >= _OCTOBER))
    return levels_of(dates.hour if name == "hour of day" else dates.month)
