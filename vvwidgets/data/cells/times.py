"""Dates and durations."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from vvwidgets.data.cells.shapes import CLOCK, YEAR_FIRST, YEAR_LAST, CellError, tidy
from vvwidgets.data.options import Options

_OFFSET = r"(Z|UTC|[+-][0-9:]{2,5})$"
_ZONE = re.compile(f":.*?{_OFFSET}")
_CENTURY_PIVOT = 69
_SUMMER_TIME_ZONES = (
    *(f"Europe/{city}" for city in ("London", "Berlin", "Athens")),
    *(f"America/{city}" for city in ("Halifax", "New_York", "Chicago", "Denver", "Los_Angeles")),
    *("America/Anchorage", "America/Santiago", "Asia/Jerusalem", "Pacific/Auckland"),
    *("Australia/Adelaide", "Australia/Sydney"),
)


def read_dates(cells: Sequence[object], options: Options) -> tuple[pd.DatetimeIndex, list[str]]:
    written = [tidy(str(cell)) for cell in cells]
    year_last = {
        cell: parts
        for cell, text in zip(cells, written, strict=True)
        if (parts := YEAR_LAST.fullmatch(text))
    }
    notes, dayfirst = ["dates"], False
    if year_last:
        dayfirst = _is_day_first(year_last) if options.dayfirst is None else options.dayfirst
        notes = [f"dates, {'day' if dayfirst else 'month'} first"]
    iso = pd.Series([_as_iso(text, dayfirst) for text in written])
    zoned = [bool(_ZONE.search(text)) for text in written]
    if any(zoned) and not all(zoned):
        raise CellError(cells[zoned.index(False)], "has no time zone, while other cells have one")
    dates = pd.to_datetime(iso, format="ISO8601", errors="coerce", utc=True)
    for row in dates.index[dates.isna()]:
        # A month above 12 must not be quietly swapped with the day.
        numeric = re.match(r"\d{4}-(\d+)", iso[row])
        if not numeric or int(numeric[1]) <= 12:
            dates[row] = pd.to_datetime(iso[row], format="mixed", errors="coerce", utc=True)
        if pd.isna(dates[row]):
            raise CellError(cells[row], "is not a date" + f" ({notes[0]})" * bool(year_last))
    if not any(zoned):
        return pd.DatetimeIndex(dates).tz_localize(None), notes
    if len({zone[1] for text in written if (zone := _ZONE.search(text))}) > 1:
        if (local := _with_summer_time(pd.DatetimeIndex(dates), iso)) is not None:
            return local, notes
        return pd.DatetimeIndex(dates), [*notes, "in several time zones, so days are those of UTC"]
    return pd.DatetimeIndex(dates).tz_convert(pd.Timestamp(iso[0]).tz), notes


def _with_summer_time(instants: pd.DatetimeIndex, written: pd.Series) -> pd.DatetimeIndex | None:
    """Return the instants in a zone whose clock shows each time as it was written, if one does."""
    bare = written.str.replace(f" ?{_OFFSET}", "", regex=True)
    clock = pd.DatetimeIndex(pd.to_datetime(bare, format="ISO8601", errors="coerce"))
    zoned = map(instants.tz_convert, _SUMMER_TIME_ZONES)
    return next((local for local in zoned if (local.tz_localize(None) == clock).all()), None)


def _is_day_first(cells: dict[object, re.Match[str]]) -> bool:
    day_first = sum(int(parts[1]) > 12 for parts in cells.values())
    month_first = sum(int(parts[3]) > 12 for parts in cells.values())
    if day_first or month_first:
        return day_first > month_first
    for cell, parts in cells.items():
        if parts[2] != "." and int(parts[1]) != int(parts[3]):
            raise CellError(
                cell,
                "is ambiguous: the day or the month may come first. Set the option dayfirst to "
                "True or False to settle it",
            )
    return True  # Dates with points are never written month first.


def _as_iso(written: str, dayfirst: bool) -> str:
    if (parts := YEAR_FIRST.fullmatch(written)) and parts[1]:
        year, month, day = int(parts[1]), parts[3], parts[4]
    elif parts := YEAR_LAST.fullmatch(written):
        year = int(parts[4])
        year += 0 if year > 99 else 1900 if year >= _CENTURY_PIVOT else 2000
        day, month = (parts[1], parts[3]) if dayfirst else (parts[3], parts[1])
    else:
        return re.sub(
            r"(?<=[A-Za-z][ -])\d\d(?![\d,]| \d{4})",
            lambda short: f"{19 if int(short[0]) >= _CENTURY_PIVOT else 20}{short[0]}",
            written,
        )
    return f"{year:04}-{month:0>2}-{day:0>2}{(parts['time'] or '').lstrip(',').replace(',', '.')}"


def seconds(cell: Any, options: Options) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    written = tidy(str(cell))
    if parts := CLOCK.fullmatch(written):
        return _clock_seconds(cell, parts, options)
    if written == "0":
        return 0.0
    try:
        if re.search("[A-Za-z]", written):
            return float(pd.Timedelta(re.sub(r"(?<=[\d ])d\b", "D", written)).total_seconds())
    except (ValueError, OverflowError):
        pass
    raise CellError(cell, "is not a duration, as the other cells are")


def _clock_seconds(cell: object, parts: re.Match[str], options: Options) -> float:
    fields = [float(parts[name]) for name in ("first", "second", "third") if parts[name]]
    fields[-1] += float((parts["fraction"] or "0").replace(",", "."))
    if len(fields) == 2:
        evident = "h:mm" if parts["half"] or parts["days"] else parts["fraction"] and "mm:ss"
        if not (clock := options.clock or evident):
            raise CellError(
                cell, 'is ambiguous. Set the option clock to "h:mm" or "mm:ss" to settle it'
            )
        fields = [*fields, 0] if clock == "h:mm" else [0, *fields]
    if parts["half"]:
        fields[0] = fields[0] % 12 + 12 * (parts["half"] in "Pp")
    total = ((24 * int(parts["days"] or 0) + fields[0]) * 60 + fields[1]) * 60 + fields[2]
    return -total if parts["sign"] else total
