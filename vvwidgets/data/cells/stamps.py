"""Timestamps that need the user's word: counts from an epoch, and time zones."""

from dataclasses import replace

import pandas as pd

from vvwidgets.core.notes import option
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.cells.times import SEVERAL_ZONES

_UNIX_UNITS = {"unix": "s", "unix_ms": "ms", "unix_us": "us", "unix_ns": "ns"}
_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_MOST_SECONDS = 9 * 10**9  # As far from 1970 as every version of pandas can count.
_SERIAL_OF_1970, _FIRST_TRUE_SERIAL = 25569, 61  # Spreadsheets believe in 29 February 1900.


def from_epoch(column: Column, kind: str) -> Column:
    """Read numbers as Unix times, which are in UTC, or as a spreadsheet's serial dates."""
    values = column.values
    if column.problem or values.dtype.kind == "M":
        return column
    column = replace(column, is_meant_as_dates=True)
    if values.dtype.kind not in "fiu":
        cause: str = option("timestamps") + " needs a column of numbers"
        return replace(column, problem=(values.index[0], cause))
    if kind == "spreadsheet":
        ticks, unit = ((values - _SERIAL_OF_1970) * 86_400_000.0).round(), "ms"
    else:
        ticks, unit = values, _UNIX_UNITS[kind]
    is_wrong = ticks.abs() > _MOST_SECONDS * _TICKS_A_SECOND[unit]
    is_wrong |= (values < _FIRST_TRUE_SERIAL) & (kind == "spreadsheet")
    if is_wrong.any():
        row = is_wrong.idxmax()
        cause = f'{values[row]} is no likely date as "{kind}". Check ' + option("timestamps")
        return replace(column, problem=(row, cause))
    dates = pd.to_datetime(ticks, unit=unit, utc=kind != "spreadsheet")
    dates = dates.dt.round("us") if ticks.dtype.kind == "f" else dates
    return Column(dates, notes=[f"{kind} times, from {dates.min()} to {dates.max()}"])


def in_zone(column: Column, zone: str) -> Column:
    """Take times without a zone as that zone's, and show the others by its clock."""
    values = column.values
    if values.dtype.kind != "M":
        return column
    if values.dt.tz is not None:
        notes = [note for note in column.notes if note != SEVERAL_ZONES]
        return replace(column, values=values.dt.tz_convert(zone), notes=notes)
    try:
        local = values.dt.tz_localize(zone, ambiguous="infer", nonexistent="NaT")
    except Exception:  # pandas 2 raises an error of pytz's, and pandas 3 a ValueError.
        local = values.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if (is_lost := local.isna() & values.notna()).any():
        row = is_lost.idxmax()
        cause = (
            f"the clocks of {zone} skip or repeat {values[row]}. If the file ignores summer time, "
            "set " + option("timezone") + ' to an offset such as "+01:00"'
        )
        return replace(column, values=values.astype(str), problem=(row, cause))
    return replace(column, values=local)
