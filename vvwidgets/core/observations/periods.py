"""Calendar periods."""

from collections.abc import Mapping

import pandas as pd

from vvwidgets.core.errors import InputError, require_choice
from vvwidgets.core.notes import Note

PERIODS = {"hour": "h", "day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
RUN_PERIODS = PERIODS | {"water year": "Y-SEP"}
"""What a scorecard may take as a run. A water year is named after the year in which it ends."""
SECONDS = {
    "nanoseconds": 1e-9,
    "microseconds": 1e-6,
    "milliseconds": 1e-3,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86400.0,
    "weeks": 604800.0,
}
NO_DATE = "1900-01-01"
"""The day of a time that was given without one."""
TO_DATES = Note("use pd.to_datetime", "to dates")
GIVE_DATES = Note(
    "turn its times into dates, as in "
    'read_table(log, timestamps={"time": "minutes since 2026-03-02 08:00"})',
    "give dates",
)


def is_undated(first: object) -> bool:
    """Tell whether the first of some times was counted from a bare time of day."""
    return isinstance(first, pd.Timestamp) and first.year == pd.Timestamp(NO_DATE).year


def period_labels(
    dates: pd.Index, period: str, *, name: str = "period", among: Mapping[str, str] = PERIODS
) -> pd.PeriodIndex:
    require_choice(name, period, among)
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    elif dates.inferred_type == "date":
        dates = pd.DatetimeIndex(dates)
    if not isinstance(dates, pd.DatetimeIndex):
        raise InputError(
            f'{name}="{period}" needs dates, but the times are of the type {dates.dtype}. '
            "For text, " + TO_DATES + "."
        )
    return dates.tz_localize(None).to_period(among[period])


def useful_periods(dates: object) -> list[str]:
    """Return the periods that would group these times, if they are dates, into several groups."""
    if not isinstance(dates, pd.DatetimeIndex):
        return []
    return [
        period for period in PERIODS if 2 <= period_labels(dates, period).nunique() < len(dates)
    ]
