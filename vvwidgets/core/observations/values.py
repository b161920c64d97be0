"""Turns what users pass as observations into checked arrays of floats."""

import reprlib
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice
from vvwidgets.core.notes import OMIT_MISSING, Note, argument
from vvwidgets.core.observations import keys
from vvwidgets.core.observations.frames import as_pandas
from vvwidgets.core.provenance import provenance_of, unlabelled

Floats: TypeAlias = NDArray[np.float64]
NanPolicy: TypeAlias = Literal["raise", "omit"]

_DATES = (pd.DatetimeIndex, pd.PeriodIndex)


def as_series(name: str, data: Any) -> pd.Series:
    """Return one column of floats that keeps its index and its missing values."""
    series = _one_column(name, data)
    kind = series.dtype.kind
    if kind in "mM":
        raise InputError(
            argument(name)
            + " holds dates or durations. Convert them to numbers in one unit, "
            + Note("for example with .dt.total_seconds()", "to numbers")
            + "."
        )
    if kind not in "fiub":
        series = series.astype(object)
        missing = series.isna()
        for label, value in series[~missing].items():
            if not isinstance(value, Real | Decimal | np.bool_):
                found = "text" if isinstance(value, str | bytes) else "something else"
                raise InputError(
                    argument(name) + f" must hold numbers, but has {found} at index {label}: "
                    f"{reprlib.repr(value)}."
                )
        series = series.where(~missing, np.nan)
    values = series.to_numpy(dtype=float, na_value=np.nan)
    infinite = np.isinf(values)
    if infinite.any():
        raise InputError(
            argument(name)
            + f" has {text.count(infinite.sum(), 'infinite value')}, the first at index "
            f"{series.index[infinite.argmax()]}. Observations must be finite."
        )
    return pd.Series(values, index=series.index, name=series.name, copy=False)


def unwrapped(data: Any) -> Any:
    """Return any table as pandas has it, and batch means as observations.

    The means are labelled only if they are those of calendar periods.
    """
    if isinstance(data, pd.DataFrame | pd.Series):
        return data
    if isinstance(means := getattr(data, "means", None), pd.Series):
        return means if isinstance(means.index, pd.PeriodIndex) else unlabelled(means)
    return as_pandas(data)


def _one_column(name: str, data: Any) -> pd.Series:
    data = unwrapped(data)
    if isinstance(data, pd.Series):
        return data
    if isinstance(data, pd.DataFrame):
        if data.shape[1] != 1:
            raise InputError(
                argument(name)
                + f" is a table with the columns {reprlib.repr(list(data.columns))}. "
                "Pass one column."
            )
        return data.iloc[:, 0]
    if isinstance(data, str | bytes):
        raise InputError(argument(name) + f" must hold numbers, but is text: {reprlib.repr(data)}.")
    if isinstance(data, Mapping | Set) or not isinstance(data, Iterable):
        raise InputError(
            argument(name)
            + f" must be a list, array or Series of numbers, not {reprlib.repr(data)}."
        )
    if not isinstance(data, np.ndarray):
        return pd.Series(list(data))
    if data.ndim == 2 and data.shape[1] == 1:
        data = data[:, 0]
    if data.ndim != 1:
        raise InputError(
            argument(name) + f" has the shape {data.shape}. Pass one column of numbers."
        )
    return pd.Series(data, copy=False)


def _missing(name: str, series: pd.Series, nan_policy: NanPolicy) -> NDArray[np.bool_]:
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    missing: NDArray[np.bool_] = np.isnan(series.to_numpy())
    if nan_policy == "raise" and missing.any():
        raise InputError(
            argument(name)
            + f" has {text.count(missing.sum(), 'missing value')} (NaN), the first at index "
            f"{series.index[missing.argmax()]}. " + OMIT_MISSING + " to leave them out."
        )
    return missing


@dataclass(frozen=True)
class LeftOut:
    """Observations that a result does not use. With none, it says how the pairs were found."""

    n: int
    message: str


def complete_series(
    name: str, data: Any, nan_policy: NanPolicy
) -> tuple[pd.Series, tuple[LeftOut, ...]]:
    """Return the observations that are present, and an account of the others."""
    series = as_series(name, data)
    missing = _missing(name, series, nan_policy)
    n = int(missing.sum())
    if not n:
        return series, ()
    message = f"Left out {text.count(n, 'missing value')} of {text.side(name)}."
    return series[~missing], (LeftOut(n, message),)


def complete_pairs(
    model: Any, reference: Any, nan_policy: NanPolicy
) -> tuple[pd.Series, pd.Series, tuple[LeftOut, ...]]:
    """Pair two Series by index and anything else by position, and account for the rest."""
    require_one_unit(model, reference)
    left, right = as_series("model", model), as_series("reference", reference)
    left_out: list[LeftOut] = []
    if all(isinstance(side, pd.Series | pd.DataFrame) for side in (model, reference)):
        _require_rows_in_step(model, reference)
        n_model, n_reference = len(left), len(right)
        left, right, is_trimmed = _align(left, right)
        if is_trimmed:
            left_out.append(LeftOut(0, keys.first_pairs(left.index, right.index)))
        if _is_out_of_order(left):
            order = left.index.argsort(kind="stable")  # Autocorrelation shows only in time order.
            left, right = left.iloc[order], right.iloc[order]
        if unmatched := n_model + n_reference - 2 * len(left):
            message = (
                f"Left out {text.count(unmatched, 'observation')} with no partner under the same "
                f"index label: {n_model - len(left):,} of the model's and "
                f"{n_reference - len(left):,} of the reference's."
            )
            left_out.append(LeftOut(unmatched, message))
    else:
        require_equal_lengths(len(left), len(right))
    missing = _missing("model", left, nan_policy) | _missing("reference", right, nan_policy)
    if n := int(missing.sum()):
        left_out.append(LeftOut(n, f"Left out {text.count(n, 'pair')} with a missing value."))
        left, right = left[~missing], right[~missing]
    return left, right, tuple(left_out)


def _is_out_of_order(series: pd.Series) -> bool:
    return isinstance(series.index, _DATES) and not series.index.is_monotonic_increasing


def in_time_order(name: str, series: pd.Series) -> pd.Series:
    """Sort a series by its dates, if it has any."""
    if not _is_out_of_order(series):
        return series
    if series.index.hasnans:
        raise InputError(
            argument(name) + " has rows with no date, which have no place in its order."
        )
    return series.sort_index(kind="stable")


def require_one_unit(model: Any, reference: Any) -> None:
    """Refuse two samples that the file reader found in different units."""
    first, second = map(unit_of, (model, reference))
    if first and second and first != second:
        raise InputError(
            f"The model is in {first} and the reference in {second}. Convert one of them."
        )


def unit_of(side: Any) -> Any:
    if isinstance(side, pd.DataFrame) and side.shape[1] == 1:
        side = side.iloc[:, 0]
    if not isinstance(side, pd.Series):
        return None
    known = provenance_of(side)
    return known.unit or known.units.get(side.name)


def _require_rows_in_step(model: Any, reference: Any) -> None:
    """Refuse to pair on row numbers, which are no key, when their sources differ in length."""
    ours, theirs = (
        provenance_of(side).rows if side.index.names == [None] else None
        for side in (model, reference)
    )
    if ours is not None and theirs is not None and len(model) != len(reference):
        require_equal_lengths(ours, theirs)


def require_equal_lengths(n_model: int, n_reference: int) -> None:
    if n_model != n_reference:
        raise InputError(
            f"Paired samples must have equal lengths, but model has {n_model:,} observations and "
            f"reference has {n_reference:,}. To pair them on a key such as the date, "
            + Note("make it their index", "pair on key")
            + "."
        )


def _by_period(side: pd.Series, other: pd.Index) -> pd.Series:
    """Let dates that each start a period stand for it, if the other side has such periods."""
    if isinstance(other, pd.PeriodIndex) and isinstance(side.index, pd.DatetimeIndex):
        dates = side.index.tz_localize(None)
        if (periods := dates.to_period(other.freq)).to_timestamp().equals(dates):
            return side.set_axis(periods)
        raise InputError("One side has a mean for each period, and the other has not. Batch both.")
    return side


def _align(model: pd.Series, reference: pd.Series) -> tuple[pd.Series, pd.Series, bool]:
    model, reference = _by_period(model, reference.index), _by_period(reference, model.index)
    if (
        model.index.nlevels > 1
        and None not in model.index.names
        and set(model.index.names) == set(reference.index.names)
    ):
        reference = reference.reorder_levels(model.index.names)
    if model.index.equals(reference.index):
        return model, reference, False
    ours, theirs, is_trimmed = keys.comparable(model.index, reference.index)
    for name, index in (("model", ours), ("reference", theirs)):
        if index.has_duplicates:
            raise InputError(
                f"The index of {name} repeats the label {index[index.duplicated()][0]}, so the "
                "pairs are ambiguous. Make the labels unique, or pass arrays to pair by position."
            )
    partners = theirs.get_indexer(ours)
    found = partners >= 0
    if len(model) and len(reference) and not found.any():
        raise InputError(
            argument("model")
            + f" and reference share no index label (they start with {model.index[0]!r} and "
            f"{reference.index[0]!r}). Give them one index, or pass arrays to pair by position."
        )
    rows = np.flatnonzero(found)
    if is_trimmed:  # Errors that follow each other show in the real order, whatever the model's.
        rows = rows[partners[rows].argsort()]
    return model.iloc[rows], reference.iloc[partners[rows]], is_trimmed


def is_constant(values: Floats, *, magnitude: float = 0.0) -> bool:
    """Tell whether the values differ by no more than the rounding of numbers of their size."""
    low, high = float(values.min()), float(values.max())
    return high - low <= 4 * float(np.finfo(float).eps) * max(abs(low), abs(high), magnitude)


def rounding_step(values: Floats) -> float:
    """Return the power of ten, from 1 to a millionth, that the values were rounded to, or 0."""
    return next((10.0**-d for d in range(7) if (values.round(d) == values).all()), 0.0)
