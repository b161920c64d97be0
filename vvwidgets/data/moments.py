"""Moments that a user writes, and the parts of a timestamp."""

import re
from collections.abc import Callable

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.periods import NO_DATE
from vvwidgets.data.quantities import SPELLINGS

_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?"
MOMENT = re.compile(rf"\d{{4}}-\d\d-\d\d(?:[ T]{_CLOCK}(?:Z|[+-]\d\d:\d\d)?)?|{_CLOCK}")


def is_time_of_day(written: str) -> bool:
    return bool(re.fullmatch(_CLOCK, written))


def moment(written: str) -> pd.Timestamp:
    """Read a date with its year first, or a time of day, which falls on `NO_DATE`."""
    try:
        if MOMENT.fullmatch(written):
            return pd.Timestamp(f"{NO_DATE} {written}" if is_time_of_day(written) else written)
    except ValueError:
        pass
    raise InputError(f'"{written}" is not a time such as 2026-03-02 08:00, or 08:00.')


def model_clock(written: object) -> tuple[str, pd.Timestamp] | None:
    """Read the unit and the start of a clock such as "minutes since 08:00", if it is one."""
    found = re.fullmatch(r"(?i)(\w+) +since +(.+)", str(written).strip())
    unit = SPELLINGS.get(found[1].lower()) if found else None
    return (unit, moment(found[2])) if found and unit else None


def _date(stamps: pd.Series) -> pd.Series:
    return stamps.dt.tz_localize(None).dt.normalize()


def since_midnight(stamps: pd.Series) -> pd.Series:
    return stamps.dt.tz_localize(None) - _date(stamps)


PARTS: dict[str, Callable[[pd.Series], pd.Series]] = {
    "hour of day": lambda stamps: stamps.dt.hour,
    "day of month": lambda stamps: stamps.dt.day,
    "day of year": lambda stamps: stamps.dt.dayofyear,
    "day number": lambda stamps: (_date(stamps) - _date(stamps).min()).dt.days + 1,
    "weekday": lambda stamps: stamps.dt.day_name(),
    "month of year": lambda stamps: stamps.dt.month,
    "year": lambda stamps: stamps.dt.year,
    "date": _date,
}
