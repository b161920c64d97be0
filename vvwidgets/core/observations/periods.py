"""Calendar periods."""

import pandas as pd

from vvwidgets.core.errors import InputError, require_choice

PERIODS = {"hour": "h", "day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
FILTERED_DAYS = "filtered_days"
"""The key in `attrs` of the whole days that a filter removed, for each column of dates."""


def period_labels(dates: pd.Index, period: str, *, name: str = "period") -> pd.PeriodIndex:
    require_choice(name, period, PERIODS)
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    elif dates.inferred_type == "date":
        dates = pd.DatetimeIndex(dates)
    if not isinstance(dates, pd.DatetimeIndex):
        raise InputError(
            f'{name}="{period}" needs dates, but the times are of the type {dates.dtype}. '
            "For text, use pd.to_datetime."
        )
    return dates.tz_localize(None).to_period(PERIODS[period])


def useful_periods(dates: object) -> list[str]:
    """Return the periods that would group these times, if they are dates, into several groups."""
    if not isinstance(dates, pd.DatetimeIndex):
        return []
    return [
        period for period in PERIODS if 2 <= period_labels(dates, period).nunique() < len(dates)
    ]
