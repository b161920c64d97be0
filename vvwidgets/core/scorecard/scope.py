"""What a scorecard's verdict covers, and what chance alone could do to it."""

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING
from vvwidgets.core.scorecard.clock import HOURS_A_DAY, as_dates
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.row import Row

_FEW_RUNS = 10
_MANY_ROWS = 10
_A_YEAR = 350


def size_in_words(log: Log) -> str:
    runs = f" in {text.count(log.n_runs, log.noun)}" if log.runs else ""
    return text.count(len(log.table), "row") + runs


def _span(log: Log) -> list[pd.Timestamp]:
    if not (log.clock and log.clock.is_dated) or np.isnan(log.clock.times).all():
        return []
    return list(as_dates([np.nanmin(log.clock.times), np.nanmax(log.clock.times)]))


def dates_in_words(log: Log) -> str:
    """Write the first and the last date, as in "2 to 27 March 2026", if the log has dates."""
    if not (span := _span(log)):
        return ""
    first, last = ([str(day.day), day.month_name(), str(day.year)] for day in span)
    shown = 3 if first[2] != last[2] else 2 if first[1] != last[1] else 1
    return " ".join(last if first == last else [*first[:shown], "to", *last])


def covers(reference: Log) -> str:
    if not (span := _span(reference)):
        return (
            "Conditions like those in which the reference was recorded. If they change with the "
            "season, spread the real data over the year."
        )
    said = f"The dates that were seen, {dates_in_words(reference)}."
    if span[1] - span[0] > pd.Timedelta(hours=_A_YEAR * HOURS_A_DAY):
        return said
    return f"{said} Other seasons may differ, so spread the real days over the year if you can."


def few_runs(reference: Log, rows: list[Row]) -> str:
    """No interval can allow for a kind of day that the data never showed."""
    if not 1 < (n := reference.n_runs) <= _FEW_RUNS or all(r.outcome != "passed" for r in rows):
        return ""
    noun = reference.noun
    return (
        f"A pass rests on only {text.count(n, f'real {noun}')}. A bad {noun} that comes once in "
        f"{n:,} is missing from such data about a third of the time."
    )


def chance_failures(rows: list[Row]) -> str:
    """Say so if the failed rows are as few, and as narrowly failed, as chance could give."""
    failed = [row.guard for row in rows if row.guard and row.outcome == "failed"]
    if not failed or len(rows) < _MANY_ROWS:
        return ""
    risk = min(rows[0].beta, MOST_RISK_OF_FAILING)
    clearest = min(min(guard.chances[0], guard.chances[3]) for guard in failed)
    if min(special.bdtrc(len(failed) - 1, len(rows), risk), clearest * len(rows)) < risk:
        return ""
    return (
        f"Among {len(rows):,} rows, chance alone could fail {len(failed):,} if their errors lie "
        "near a limit. Check the failed rows again on new data."
    )
