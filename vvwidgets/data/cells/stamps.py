"""Timestamps that need the user's word: counts from an epoch, patterns and time zones."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import option
from vvwidgets.core.observations.periods import SECONDS
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.cells.times import SEVERAL_ZONES, century_doubts, doubt
from vvwidgets.data.moments import model_clock
from vvwidgets.data.quantities import SPELLINGS

_UNIX_UNITS = {"unix": "s", "unix_ms": "ms", "unix_us": "us", "unix_ns": "ns"}
_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EXAMPLE = pd.Timestamp(2000, 1, 1)
_MOST_SECONDS = 9 * 10**9  # As far from 1970 as every version of pandas can count.
_SERIAL_OF_1970, _FIRST_TRUE_SERIAL = 25569, 61  # Spreadsheets believe in 29 February 1900.


def from_epoch(column: Column, kind: str, zone: str | None) -> Column:
    """Read numbers as Unix times, which are in UTC, as serial dates, or as a model's clock."""
    values = column.values
    if column.problem or values.dtype.kind == "M":
        return column
    column = replace(column, is_meant_as_dates=True)
    if values.dtype.kind not in "fiu":
        cause: str = option("timestamps") + " needs a column of numbers"
        return replace(column, problem=(values.index[0], cause))
    unit, start = model_clock(kind) or ("", None)
    if start is not None:
        if SPELLINGS.get(column.unit, unit) != unit:
            cause = f"it is in {column.unit}, not in {unit}. Check " + option("timestamps")
            return replace(column, problem=(values.index[0], cause))
        ticks, unit = (values * (SECONDS[unit] * 1e6)).round(), "us"
    elif kind == "spreadsheet":
        ticks, unit = ((values - _SERIAL_OF_1970) * 86_400_000.0).round(), "ms"
    else:
        ticks, unit = values, _UNIX_UNITS[kind]
    since_1970 = ticks / _TICKS_A_SECOND[unit] + (0 if start is None else start.timestamp())
    is_wrong = since_1970.abs() > _MOST_SECONDS
    is_wrong |= (values < _FIRST_TRUE_SERIAL) & (kind == "spreadsheet")
    if is_wrong.any():
        row = is_wrong.idxmax()
        cause = f'{values[row]} is no likely date as "{kind}". Check ' + option("timestamps")
        return replace(column, problem=(row, cause))
    if start is None:
        dates = pd.to_datetime(ticks, unit=unit, utc=kind != "spreadsheet")
        dates = dates.dt.round("us") if ticks.dtype.kind == "f" else dates
        return Column(dates, notes=[f"{kind} times, from {dates.min()} to {dates.max()}"])
    # The start gets the zone, since a model's clock runs on evenly when summer time begins.
    origin = Column(pd.Series(start, values.index))
    origin = in_zone(origin, zone) if zone else origin
    if origin.problem:
        return replace(column, problem=origin.problem)
    dates = origin.values + ticks.to_numpy().astype("timedelta64[us]")
    return Column(dates)


def from_pattern(column: Column, written: pd.Series, pattern: str) -> Column:
    """Read cells as strptime does. Times with no date become seconds, as 09:50:00 would."""
    if written.dtype.kind == "M":
        return column
    cells = written[column.values.notna()].map(shapes.label)
    cells = cells[~cells.map(shapes.kind).isin(shapes.BLANKS)]
    # A spreadsheet drops the zero of 0950.
    cells = cells.mask(cells.str.isdecimal(), cells.str.zfill(len(_EXAMPLE.strftime(pattern))))
    has_date = bool(re.search("%[yYmdjbB]", pattern))
    is_late = cells.str.fullmatch("24[0:.]*") & (not has_date)
    cells = cells.mask(is_late, "00" + cells.str[2:])
    dates = pd.to_datetime(cells, format=pattern, errors="coerce", utc="%z" in pattern.lower())
    is_wrong = dates.isna()
    if re.fullmatch("(%[yYmdjHMS])+", pattern):  # pandas would take 0975 as 09:07 and 5 seconds.
        is_wrong |= dates.dt.strftime(pattern) != cells
    if is_wrong.any():
        row = is_wrong.idxmax()
        cause = f'"{cells[row][:60]}" does not fit "{pattern}". Check ' + option("timestamps")
        return replace(column, problem=(row, cause), is_meant_as_dates=has_date)
    if has_date:
        notes = [f"{pattern}, which gives {dates.min()} to {dates.max()}"]
        notes += century_doubts(pd.DatetimeIndex(dates), cells.tolist())
        return Column(dates.reindex(column.values.index), notes=notes)
    seconds = (dates - dates.dt.normalize()).dt.total_seconds() + 86400 * is_late
    return Column(seconds.reindex(column.values.index), "seconds", ["times, read in seconds"])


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
        choice = "by the order of the rows"
    except Exception:  # pandas 2 raises an error of pytz's, and pandas 3 a ValueError.
        local = values.dt.tz_localize(zone, ambiguous=np.ones(len(values), bool), nonexistent="NaT")
        choice = "as summer time"
    if (is_lost := local.isna() & values.notna()).any():
        row = is_lost.idxmax()
        cause = (
            f"the clocks of {zone} skip {values[row]}. If the file ignores summer time, "
            "set " + option("timezone") + ' to an offset such as "+01:00"'
        )
        return replace(column, values=values.astype(str), problem=(row, cause))
    twice = values[values.dt.tz_localize(zone, ambiguous="NaT").isna()].dropna()
    if twice.empty:
        return replace(column, values=local)
    note = doubt(
        f"the clocks of {zone} repeat an hour, so {text.count(len(twice), 'time')} (first "
        f"{twice.iloc[0]}), read {choice}, may be an hour out"
    )
    return replace(column, values=local, notes=[*column.notes, note])
