"""The one rule of a fair comparison: the sides' units match, or the check says why they cannot."""

from collections.abc import Hashable
from itertools import product
from typing import cast

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import setting
from vvwidgets.core.observations.periods import GIVE_DATES
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, HOURS_IN, Unmatched, ends_by
from vvwidgets.core.scorecard.guesses import is_whole
from vvwidgets.core.scorecard.log import Log

_FEWEST_STRETCHES, _FEWEST_OF_ONE_RUN = 10, 4
_MANY_ROWS = 200
_ALIKE, _STRAYS = 1.25, 0.05

ONE_DAY = (
    "The reference covers a single day, which cannot show how days vary. Add more days, or see "
    "where this one lies among the model's with a reference distribution."
)


def cut_long_run(logs: list[Log]) -> list[str]:
    """Cut a side that is one long run into stretches like the other's runs, and say so."""
    for log, other in (logs, logs[::-1]):
        if log.n_runs > 1 or log.period or other.n_runs < 2:
            continue
        fewest = _FEWEST_OF_ONE_RUN if log.runs else _FEWEST_STRETCHES
        size = round(len(other.table) / other.n_runs)
        if size > 1 and len(log.table) >= fewest * size:
            log.cut(len(log.table) // size)
            return [
                f"The {log.name} is taken as one long run, and cut into {log.n_runs:,} stretches "
                f"with about as many rows as one {other.noun} of the {other.name}."
            ]
    return []


def is_one_day(log: Log) -> bool:
    if not (log.clock and log.is_dated and not log.period and log.n_series == 1):
        return False
    return bool(0 < np.nanmax(log.clock.times) - np.nanmin(log.clock.times) < HOURS_A_DAY)


def unnamed_runs(logs: list[Log]) -> list[str]:
    if not (many := [log.name for log in logs if not log.runs and len(log.table) >= _MANY_ROWS]):
        return []
    return [
        f"No runs are named for the {' or the '.join(many)}, so each row counts as independent. "
        "If the rows come from a few days or runs, name those, or a pass may be false."
    ]


def hidden_runs(log: Log, other: Log) -> Hashable:
    """Return a column that only this side has, and that counts up each time its clock goes back."""
    if log.named_runs or log.n_series > 1 or log.clock is None:
        return None
    is_back = np.diff(log.clock.times) < 0
    for key, column in log.table.items() if is_back.any() else ():
        if (other is log or key not in other.table) and is_whole(column):
            steps = np.diff(column.to_numpy(float, na_value=np.nan))
            if 0 < steps.sum() < len(steps) / 2 and (steps >= 0).all() and is_back[steps > 0].all():
                return cast(Hashable, key)
    return None


def unlike_zones(logs: list[Log]) -> list[str]:
    """Say so if an hour or a date may mean another moment on each side."""
    if not all(log.is_dated for log in logs):
        return []
    stamps = [log.times("").dropna().iloc[:1].dt for log in logs]
    zones = [own.tz for own in stamps]
    if None in zones:  # Times with no zone are most likely local, which UTC seldom is.
        is_alike = not any(str(zone) == "UTC" for zone in zones)
    else:
        is_alike = stamps[0].tz_convert(zones[-1]).dt.hour.equals(stamps[0].hour)
    said = " and ".join(
        f"the {log.name}’s are in {zone or 'no zone'}"
        for log, zone in zip(logs, zones, strict=True)
    )
    advice = "If they are not the same wall clock, read both files with one timezone option."
    return [] if is_alike else [f"Each side’s hours and dates are its own: {said}. {advice}"]


def require_same_hours(log: Log, other: Log) -> None:
    """Refuse to count as empty those hours that a side's short runs may just not cover."""
    if not (log.clock and other.clock and log.is_dated and other.is_dated and log.named_runs):
        return
    hours = other.clock.times[~np.isnan(other.clock.times)] // 1 % HOURS_A_DAY
    outside = 1 - float(np.isin(hours, log.clock.hours_seen).mean())
    if outside > 1 - 1 / _ALIKE and (length := _run_length(log)) and length[0] < HOURS_A_DAY:
        raise Unmatched(
            f"The {log.name}’s runs cover only a part of the day, and {outside:.0%} of the "
            f"{other.name}’s rows fall in other hours. Split the check with "
            + setting("by", "hour of day")
            + "."
        )


def _run_length(log: Log, trim: float = 0) -> tuple[float, float] | None:
    """Return how long a usual run lasts by the log's clock, and how many rows show that.

    `trim` is the share of the rows to ignore at each end of a run.
    """
    if log.clock is None or log.runs is None or log.is_cut:
        return None
    runs, n_runs, times = log.runs.codes, log.n_runs, log.clock.times
    if log.period == "day" and log.clock.dawn:
        runs, days = pd.factorize(
            (times - log.clock.dawn) // HOURS_A_DAY * log.n_series + log.series_codes
        )
        n_runs = len(days)
    first, last = ends_by(runs, times, n_runs)
    counts = np.bincount(runs[~np.isnan(times)], minlength=n_runs)
    if (usual := float(np.median(counts))) < 3:
        return None
    if trim:
        by_run = pd.Series(times).groupby(runs)
        ends = (by_run.quantile(end).reindex(range(n_runs)) for end in (trim, 1 - trim))
        first, last = (end.to_numpy() for end in ends)
    n = counts[counts > 1]
    length = float(np.median((last - first)[counts > 1] * (n + 1) / (n - 1)))
    return (length, usual) if length else None


def require_equal_runs(logs: list[Log], *, within_a_day: bool) -> None:
    """Refuse to set a run against one of another length, as far as the clocks show.

    With `within_a_day`, the days are counted, and only a run that is a part of one could mislead.
    """
    model, reference = (_run_length(log) for log in logs)
    if not (model and reference):
        return
    is_short = (
        all(log.is_in_hours for log in logs) and max(model[0], reference[0]) < 1.5 * HOURS_A_DAY
    )
    if within_a_day and not (is_short and any(log.named_runs for log in logs)):
        return
    guesses = [(1.0,) if log.is_in_hours else HOURS_IN.values() for log in logs]
    leeway = _ALIKE + 2 / min(model[1], reference[1])
    for trim in (0, _STRAYS):  # A few rows out of hours do not make a day longer.
        first, second = (_run_length(log, trim) for log in logs) if trim else (model, reference)
        if first and second:
            ratios = (first[0] * ours / (second[0] * theirs) for ours, theirs in product(*guesses))
            if any(1 / leeway <= ratio <= leeway for ratio in ratios):
                return
    lengths = [
        f"a {log.noun} of the {log.name} lasts about {text.short(float(f'{length:.2g}'))}"
        + (" hours" if log.is_in_hours else " on its clock")
        for log, (length, _) in zip(logs, (model, reference), strict=True)
    ]
    undated = [log.name for log in logs if not log.is_in_hours]
    advice = "Ask for it with " + setting("per", "hour" if is_short else "day")
    if undated:
        advice += f". For that the {undated[0]} needs dates, so " + GIVE_DATES
    raise Unmatched(
        "The runs differ in length, so they cannot be compared: "
        f"{', and '.join(lengths)}. " + advice + "."
    )


def relative_size(logs: list[Log]) -> float:
    """Return how many of the reference's runs one of the model's is worth, judging by rows."""
    if not all(log.runs for log in logs):
        return 1.0
    ours, theirs = (len(log.table) / log.n_runs for log in logs)
    # A wrong rate alone seldom triples the rows, and a lone row sums up a whole run.
    if min(ours, theirs) < 2 or 1 / 3 < ours / theirs < 3:
        return 1.0
    model, reference = (_run_length(log) for log in logs)
    is_one_unit = logs[0].is_in_hours == logs[1].is_in_hours
    if is_one_unit and model and reference and 1 / _ALIKE < model[0] / reference[0] < _ALIKE:
        return 1.0
    return ours / theirs
