"""Turns the other usual forms of a table into a DataFrame, and imports none of their packages."""

from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd


def as_pandas(data: Any) -> Any:
    """Convert polars, Arrow, a record array or a list of records. Return anything else as it is."""
    package = type(data).__module__.partition(".")[0]
    if package == "polars" and hasattr(data, "lazy"):
        return pd.DataFrame({one.name: _from_polars(one) for one in data.lazy().collect()})
    if package == "pyarrow" and hasattr(data, "column_names"):
        return data.to_pandas(date_as_object=False)
    if isinstance(data, np.ndarray) and data.dtype.names and data.ndim == 1:
        return pd.DataFrame({name: _column(data[name]) for name in data.dtype.names})
    if isinstance(data, list | tuple) and data and all(map(_is_record, data)):
        if isinstance(data[0], tuple) and len(set(map(type, data))) == 1:
            return pd.DataFrame(list(data))
        return pd.DataFrame([one._asdict() if hasattr(one, "_asdict") else one for one in data])
    return data


def is_grid(data: Any) -> bool:
    """Tell whether these are named tuples of numbers, which may as well be runs."""
    if not (isinstance(data, list | tuple) and data and hasattr(data[0], "_fields")):
        return False
    return all(
        isinstance(row, tuple) and all(isinstance(cell, Real) for cell in row) for row in data
    )


def unnamed(data: Any, columns: Collection[object] = ()) -> Any:
    """Take named tuples of numbers as plain runs, unless a field is one of these columns."""
    if isinstance(data, dict):
        return {key: unnamed(own, columns) for key, own in data.items()}
    if is_grid(data) and not any(field in columns for field in data[0]._fields):
        return [list(row) for row in data]
    return data


def _is_record(item: object) -> bool:
    return isinstance(item, Mapping) or (isinstance(item, tuple) and hasattr(item, "_asdict"))


def _column(values: Any) -> pd.Series:
    return pd.Series(values if values.ndim == 1 else list(values))


def _from_polars(column: Any) -> pd.Series:
    """Its own `to_pandas` needs pyarrow, and NumPy has no time zones."""
    values = _column(column.to_numpy())
    zone = getattr(column.dtype, "time_zone", None)
    return values.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else values
