"""Dates and durations."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.notes import Note, option
from vvwidgets.data.cells.shapes import (
    AMBIGUOUS,
    CLOCK,
    IS_NOT,
    NO_YEAR,
    YEAR_FIRST,
    YEAR_LAST,
    CellError,
    tidy,
)
from vvwidgets.data.options import Options

PLAIN_DATES = "dates"
SPREADSHEET_EPOCHS = (1900, 1904)
SEVERAL_ZONES = "in several time zones, so days are those of UTC"
_OFFSET = r"(Z|UTC|[+-][0-9:]{2,5})$"
_ZONE = re.compile(f":.*?{_OFFSET}")
_ZONE_NAME = re.compile(r"(?<![A-Z])(?:[AP]M)?([A-Z]{2,4}T)$")
_NAMED_OFFSET = re.compile(
    r"(:[0-9.,]+(?: ?[AaPp][Mm])? ?)(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?(?:\[.*| [A-Z]+)?$"
)
# Each of these means another offset in Asia, unless the name of its summer time is there too.
_SHARED_NAMES = {"CST": "CDT", "AST": "ADT", "IST": "IDT"}
_HOUR_24 = re.compile(r"(?<=[ T])24(?=:00(:00([.,]0+)?)?(?![0-9:.,]))")
_HOUR_0 = re.compile(r"[ T]00?:00(:00([.,]0+)?)?(?![0-9:.,])")
_HALF_DAY = re.compile(r"(?<=[ T])(0?[1-9]|1[0-2])(:[0-9:.]+) ?([AaPp])[Mm]")
_BARE_SECONDS = re.compile(r"-?[0-5]?[0-9]([.,][0-9]+)?")
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_CENTURY_PIVOT, _FAR_AHEAD = 69, 2040
_ISO_SECONDS = {"D": 86400, "H": 3600, "M": 60, "S": 1}
_SUMMER_TIME_ZONES = (
    *(f"Europe/{city}" for city in ("London", "Berlin", "Athens")),
    *(f"America/{city}" for city in ("Halifax", "New_York", "Chicago", "Denver", "Los_Angeles")),
    *("America/Anchorage", "America/Santiago", "Asia/Jerusalem", "Pacific/Auckland"),
    *("Australia/Adelaide", "Australia/Sydney", "Europe/Lisbon"),
)


def read_dates(cells: Sequence[object], options: Options) -> tuple[pd.DatetimeIndex, list[str]]:
    written = [tidy(str(cell)) for cell in cells]
    if options.year and all(map(NO_YEAR.fullmatch, written)):
        return _read_without_year(cells, written, int(options.year), options)
    dates, notes = _read(cells, written, options)
    if all(isinstance(cell, datetime.date) and cell.year in SPREADSHEET_EPOCHS for cell in cells):
        cause = f"all in {dates[0].year}, which is how a spreadsheet stores times of over 24 hours"
        notes.append(doubt(f"{cause}. If they are durations, give the cells the format [h]:mm"))
    return _with_swaps_undone(dates, written, notes + century_doubts(dates, written))


def century_doubts(dates: pd.DatetimeIndex, written: Sequence[str]) -> list[str]:
    """Doubt a year of two digits that was read as one far ahead."""
    if dates.empty or (year := dates.max().year) < _FAR_AHEAD:
        return []
    cell = written[dates.argmax()]
    if str(year) in cell or str(year - 1) in cell:  # 24:00 on 31 December is in the next year.
        return []
    return [doubt(f'"{cell}" was read as in {year}. If it means {year - 100}, write years in full')]


def _with_swaps_undone(
    dates: pd.DatetimeIndex, written: list[str], notes: list[str]
) -> tuple[pd.DatetimeIndex, list[str]]:
    """A spreadsheet that expects the month first makes 10/03 October, and leaves 13/03 as text."""
    if notes[0] == PLAIN_DATES or dates.tz is not None:
        return dates, notes
    is_converted = np.array([not YEAR_LAST.fullmatch(text) for text in written])
    if (is_converted != (dates.day <= 12)).any() or (dates.day == dates.month)[is_converted].all():
        return dates, notes
    swapped = pd.DatetimeIndex(
        [date.replace(month=date.day, day=date.month) if date.day <= 12 else date for date in dates]
    )
    first = int((swapped != dates).argmax())
    cause = "a spreadsheet converted only the dates whose day could be a month, so "
    old, new = (f"{side[first].day} {side[first]:%B %Y}" for side in (dates, swapped))
    if 2 * np.abs(np.diff(swapped)).sum() < np.abs(np.diff(dates)).sum():
        return swapped, [*notes, doubt(f"{cause}those were swapped back, as {old} to {new}")]
    return dates, [*notes, doubt(f"{cause}{old} may mean {new}. Check the file")]


def doubt(words: str) -> Note:
    """Mark a note on a column that also holds for whatever is worked out from it."""
    return Note(words, "doubt")


def _with_offsets(cells: Sequence[object], written: list[str], zone: str | None) -> list[str]:
    """Write EST and GMT-5 as -05:00. A name has the meaning that it has in `zone`, if any."""
    names = [_ZONE_NAME.search(text) for text in written]
    used = {name[1] for name in names if name}
    offsets: dict[str | None, str] = {}
    for place in [*_SUMMER_TIME_ZONES, *filter(None, [zone])] if used else ():
        for day in (pd.Timestamp(2025, month, 15).tz_localize(place) for month in (1, 7)):
            if place == zone or _SHARED_NAMES.get(day.tzname() or "") in (None, *used):
                offsets[day.tzname()] = f"{day:%z}"
    plain = []
    for cell, text, name in zip(cells, written, names, strict=True):
        if name and name[1] not in offsets:
            cause = f": {name[1]} does not settle the time zone. Set " + option("timezone")
            raise CellError(cell, AMBIGUOUS + cause + ' to a place that uses it, as "Asia/Tokyo"')
        whole = text[: name.start(1)] + offsets[name[1]] if name else text
        plain.append(_NAMED_OFFSET.sub(lambda p: f"{p[1]}{p[2]}{p[3]:0>2}:{p[4] or '00'}", whole))
    return plain


def lack_year(cells: Sequence[object]) -> bool:
    """Tell whether cells are dates with no year. 3.1 alone is a number."""
    return bool(cells) and all(
        isinstance(cell, str)
        and NO_YEAR.fullmatch(tidy(cell))
        and not _DECIMAL.fullmatch(tidy(cell))
        for cell in cells
    )


def close_periods(cells: Sequence[object]) -> bool:
    """Tell whether midnight is always 24:00, so that each time is the end of its step."""
    written = "\n".join(cell for cell in cells if isinstance(cell, str))
    return bool(_HOUR_24.search(written)) and not _HOUR_0.search(written)


def _read_without_year(
    cells: Sequence[object], written: list[str], year: int, options: Options
) -> tuple[pd.DatetimeIndex, list[str]]:
    # EnergyPlus writes the month first, and two spaces before the time.
    if options.dayfirst is None and all(re.match(r"\d\d/\d\d  \d", text) for text in written):
        options = replace(options, dayfirst=False)

    def dated(years: Iterable[int]) -> list[str]:
        return [
            f"{p['named'].replace('-', ' ')} {y}{p['time'] or ''}"
            if p["named"]
            else f"{p[1]}{p[2]}{p[3]}{p[2]}{y}{p['time'] or ''}"
            for p, y in zip(filter(None, map(NO_YEAR.fullmatch, written)), years, strict=False)
        ]

    # A leap year has room for every date, so it can show where December turns to January.
    leap = _read(cells, dated(repeat(2000)), options)[0]
    months = leap.month
    is_turn = (months[:-1] == 12) & (months[1:] == 1)
    # EnergyPlus may put a design day, 21 December, before the year that it simulates.
    for at in np.flatnonzero(is_turn):
        days = set(leap[: at + 1].day[months[: at + 1] == 12])
        is_turn[at] = not (21 in days and days <= {21, 22} and leap[at + 1].day <= 2)
    turns = np.cumsum([False, *is_turn])
    is_late = np.array([bool(_HOUR_24.search(text)) for text in written])
    turns -= is_late & (np.diff(turns, prepend=0) > 0)
    dates, notes = _read(cells, dated(year + turns), options)
    return dates, [
        f"{notes[0]}, in {year}" + f" to {year + turns[-1]}" * bool(turns[-1]),
        *notes[1:],
    ]


def _read(
    cells: Sequence[object], written: list[str], options: Options
) -> tuple[pd.DatetimeIndex, list[str]]:
    written = _with_offsets(cells, written, options.timezone)
    year_last = {
        cell: parts
        for cell, text in zip(cells, written, strict=True)
        if (parts := YEAR_LAST.fullmatch(text))
    }
    notes, dayfirst = [PLAIN_DATES], False
    if year_last:
        dayfirst = _is_day_first(year_last) if options.dayfirst is None else options.dayfirst
        notes = [f"dates, {'day' if dayfirst else 'month'} first"]
    iso = pd.Series([_HALF_DAY.sub(_on_24_hours, _as_iso(text, dayfirst)) for text in written])
    is_late = iso.map(_HOUR_24.search).notna()
    iso[is_late] = [_day_after(text) for text in iso[is_late]]
    zoned = [bool(_ZONE.search(text)) for text in written]
    if any(zoned) and not all(zoned):
        raise CellError(cells[zoned.index(False)], "has no time zone, while other cells have one")
    dates = pd.to_datetime(iso, format="ISO8601", errors="coerce", utc=True)
    dates = dates if dates.dt.unit == "ns" else dates.dt.as_unit("us")
    for row in dates.index[dates.isna()]:
        # A month above 12 must not be quietly swapped with the day.
        numeric = re.match(r"\d{4}-(\d+)", iso[row])
        if not numeric or int(numeric[1]) <= 12:
            date = pd.to_datetime(iso[row], format="mixed", errors="coerce", utc=True)
            dates[row] = date.as_unit(dates.dt.unit)
        if pd.isna(dates[row]):
            raise CellError(cells[row], IS_NOT + " a date" + f" ({notes[0]})" * bool(year_last))
    if not any(zoned):
        return pd.DatetimeIndex(dates).tz_localize(None), notes
    if len({zone[1] for text in written if (zone := _ZONE.search(text))}) > 1:
        if (local := _with_summer_time(pd.DatetimeIndex(dates), iso)) is not None:
            return local, notes
        return pd.DatetimeIndex(dates), [*notes, SEVERAL_ZONES]
    return pd.DatetimeIndex(dates).tz_convert(pd.Timestamp(iso[0]).tz), notes


def _on_24_hours(parts: re.Match[str]) -> str:
    return f"{int(parts[1]) % 12 + 12 * (parts[3] in 'Pp'):02}{parts[2]}"


def _day_after(written: str) -> str:
    """Write 24:00 as the start of the next day, or leave what is no date."""
    day, time = _HOUR_24.sub("\n", written).split("\n", 1)
    is_iso = re.match(r"\d{4}-", day)
    date = pd.to_datetime(
        day.rstrip("T, "), format="ISO8601" if is_iso else "mixed", errors="coerce"
    )
    return written if pd.isna(date) else f"{date + pd.Timedelta(days=1):%Y-%m-%d} 00{time}"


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
                AMBIGUOUS
                + ": the day or the month may come first. Set "
                + option("dayfirst")
                + Note(" to True or False", "yes or no")
                + " to settle it",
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
    time = re.sub("^,? +", " ", parts["time"] or "").replace(",", ".")
    return f"{year:04}-{month:0>2}-{day:0>2}{time}"


def drop_leading_fields(cells: Sequence[object]) -> bool:
    """Tell whether durations are as short as can be, as 1:02:03:04.5, 3:04.5 and 45.5 are."""
    written = [tidy(str(cell)) for cell in cells]
    clocks = [text for text in written if ":" in text]
    return (
        bool(clocks)
        and all(map(CLOCK.fullmatch, clocks))
        and all(":" in text or _BARE_SECONDS.fullmatch(text) for text in written)
        and (
            any(text.count(":") == 3 for text in clocks)
            or all(re.search("[.,][0-9]+$", text) for text in written if text != "0")
        )
    )


def read_durations(cells: Sequence[object], options: Options) -> list[float]:
    has_bare = drop_leading_fields(cells)
    if has_bare:  # What drops its days and hours when they are 0 keeps its seconds.
        options = replace(options, clock=options.clock or "mm:ss")
    return [
        float(tidy(str(cell)).replace(",", "."))
        if has_bare and ":" not in str(cell)
        else seconds(cell, options)
        for cell in cells
    ]


def seconds(cell: Any, options: Options) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    written = tidy(str(cell))
    if parts := CLOCK.fullmatch(written):
        return _clock_seconds(cell, parts, options)
    if written == "0":
        return 0.0
    if re.fullmatch(r"-?P[0-9.DTHMS-]+", written) and not re.match("[^T]*M", written):
        fields = re.findall(r"(-?[0-9]+(?:\.[0-9]+)?)([DHMS])", written)  # Each has its own sign.
        total = sum(float(number) * _ISO_SECONDS[unit] for number, unit in fields)
        return -total if written[0] == "-" else total
    try:
        if re.search("[A-Za-z]", written) and "P" not in written[:2]:
            return float(pd.Timedelta(re.sub(r"(?<=[\d ])d\b", "D", written)).total_seconds())
    except (ValueError, OverflowError):
        pass
    raise CellError(cell, IS_NOT + " a duration, as the other cells are")


def _clock_seconds(cell: object, parts: re.Match[str], options: Options) -> float:
    fields = [float(parts[name]) for name in ("first", "second", "third") if parts[name]]
    fields[-1] += float((parts["fraction"] or "0").replace(",", "."))
    if len(fields) == 2:
        evident = "h:mm" if parts["half"] or parts["days"] else parts["fraction"] and "mm:ss"
        if not (clock := options.clock or evident):
            raise CellError(
                cell, AMBIGUOUS + ". Set " + option("clock") + ' to "h:mm" or "mm:ss" to settle it'
            )
        fields = [*fields, 0] if clock == "h:mm" else [0, *fields]
    if parts["half"]:
        fields[0] = fields[0] % 12 + 12 * (parts["half"] in "Pp")
    days, rest = 86400 * int(parts["days"] or 0), (fields[0] * 60 + fields[1]) * 60 + fields[2]
    # Python writes six minutes early as "-1 day, 23:54:00", where only the days are negative.
    rest_sign = parts["inner"] or ("+" if parts["word"] and days else parts["sign"])
    return (-days if parts["sign"] else days) + (-rest if rest_sign == "-" else rest)
