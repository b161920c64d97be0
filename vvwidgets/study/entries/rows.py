"""A scorecard's rows as questions, each with its own data."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard, score
from vvwidgets.core.scorecard.check import (
    Check,
    as_dict,
    by_of,
    is_mix,
    measures_of,
    sides_of,
    where_of,
)
from vvwidgets.core.scorecard.conditions import calendar_name
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.row import NOT_JUDGED, Row, judged_row
from vvwidgets.core.scorecard.setup import SIDES, Setup, for_each_side
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.study.entries.evidence import Evidence, recorded_basis
from vvwidgets.study.entries.novelty import Samples
from vvwidgets.study.entries.question import Question

# With fewer distinct values, a fresh sample may be part of an older one by chance.
_FEWEST_TO_RECOGNISE = 30


_NOT_THE_STATISTIC = ("name", "measure", "lower", "upper", "percent", "by", "where", "note")


def _logs_key(entry: Evidence) -> Hashable:
    layout = repr({name: value for name, value in entry.settings.items() if name != "beta"})
    return id(entry.data["model"]), id(entry.data["reference"]), layout


class Cards:
    """The entries' scorecards, computed again. Entries on the same tables share one pass."""

    def __init__(self) -> None:
        self._cards: dict[Evidence, Scorecard] = {}
        # The entry holds its tables, which keeps their ids theirs.
        self._logs: dict[Hashable, tuple[Evidence, Logs]] = {}

    def __getitem__(self, entry: Evidence) -> Scorecard:
        if entry not in self._cards:
            data, key = entry.data, _logs_key(entry)
            setup = Setup(data["checks"], **entry.settings)
            if key not in self._logs:
                self._logs[key] = entry, Logs(data["model"], data["reference"], setup)
            self._cards[entry] = score(self._logs[key][1], setup)
        return self._cards[entry]

    def forget(self, entry: Evidence) -> None:
        self._cards.pop(entry, None)
        self._logs = {key: kept for key, kept in self._logs.items() if kept[0] is not entry}


@dataclass(frozen=True, eq=False, kw_only=True)
class RowQuestion(Question):
    """`at` counts all the rows of the card, with those that have no range."""

    check: Check
    at: int
    cards: Cards

    @property
    def subject(self) -> str:
        if not is_mix(self.check):
            return self.check.name
        cell = self.row_at(1).cell
        return f"{self.check.name}, {cell.category or cell.label}"

    @cached_property
    def statistic(self) -> Hashable:
        if self.claim and (is_mix(self.check) or self.check.equals is not None):
            # The claim names the row's own category, whether it was asked alone or with the rest.
            return self.claim.statistic, repr(self.check.reference)
        asked = as_dict(self.check, "statistic").items()
        others = (f"{k}={v!r}" for k, v in asked if k not in (*_NOT_THE_STATISTIC, "statistic"))
        return self.check.statistic, *others

    @cached_property
    def rows(self) -> Hashable:
        if self.options["nan_policy"] == "omit":  # Each column may then lack other rows.
            return self.entry
        return _logs_key(self.entry), repr(self.check.where)

    @property
    def events(self) -> tuple[Events | None, ...]:
        return self.row_at(1).cell.events

    def row_at(self, look: int) -> Row:
        row: Row = workings(self.cards[self.entry]).rows[self.at]
        return (
            row if look == 1 else judged_row(row.check, row.measured, row.cell, row.beta / look**2)
        )

    def passes_at(self, look: int) -> bool:
        return self.row_at(look).outcome == "passed"

    @cached_property
    def samples(self) -> Samples:
        """One number for each run, since runs are what is added, dropped or made anew."""
        return {
            (side,): _by_run(events, own)
            for side, events, own in zip(SIDES, self.events, sides_of(self.check), strict=True)
        }

    @property
    def real(self) -> Samples:
        """The values themselves, since more of them may change the mean of the last run."""
        events = self.events[1]
        if events is not None and measures_of(self.check)[1] is not None:
            return {("reference",): events.values}
        return super().real

    @cached_property
    def key(self) -> Hashable:
        check = self.check
        # A corrected model may name its columns anew, so the reference's names decide.
        runs, times = (for_each_side(name, self.options[name]) for name in ("run", "time"))
        splits = (*by_of(check), *where_of(check))
        is_dated = runs[1] in RUN_PERIODS or any(map(calendar_name, splits))
        return (
            self._setting,
            (measures_of(check)[1], self.statistic, check.percent),
            (runs[0] is None, runs[1], self._time_column(times[1]) if is_dated else None),
        )

    def _time_column(self, named: Hashable) -> Hashable:
        return named or workings(self.cards[self.entry]).logs.sides[1].time_column

    def _picks_from(self, old: Question, side: int) -> bool:
        if not (
            isinstance(old, RowQuestion) and statistic_of(sides_of(self.check)[side]).needs_measure
        ):
            return False
        before, now = old.events[side], self.events[side]
        return bool(before and now and _is_trimmed(before, now))


def _by_run(events: Events | None, check: Check) -> Floats:
    if events is None or events.runs is None:
        return np.empty(0) if events is None else events.values
    counts = np.bincount(events.runs, minlength=len(events.possible))
    if not statistic_of(check).needs_measure:
        return np.asarray(counts[events.possible], float)
    order = np.argsort(events.values)  # So that shuffled rows give the very same sums.
    totals = np.bincount(events.runs[order], events.values[order], len(counts))
    return np.asarray(totals[counts > 0] / counts[counts > 0])


def _is_trimmed(old: Events, new: Events) -> bool:
    """Dropping the worst events changes every run's mean, and yet gives no new data."""
    if len(new.values) >= len(old.values) or not np.isin(new.values, old.values).all():
        return False
    if len(np.unique(new.values)) >= _FEWEST_TO_RECOGNISE:
        return True
    before, now = (
        pd.DataFrame({"value": e.values, "run": 0 if e.runs is None else e.runs}).value_counts()
        for e in (old, new)
    )
    return bool((now <= before.reindex(now.index, fill_value=0)).all())


def judged_places(entry: Evidence) -> list[tuple[int, Check]]:
    """Return the place and the check of each row that has a range, if the entry is a scorecard."""
    if "checks" not in entry.data or entry.table is None:
        return []
    checks = {check.name: check for check in entry.data["checks"]}
    rows = enumerate(zip(entry.table["check"], entry.table["verdict"], strict=True))
    return [(at, checks[name]) for at, (name, verdict) in rows if verdict != NOT_JUDGED]


def row_questions(entry: Evidence, cards: Cards) -> list[Question]:
    return [
        RowQuestion(entry, claim, check=check, at=at, cards=cards)
        for (at, check), claim in zip(
            judged_places(entry), recorded_basis(entry).claims, strict=False
        )
    ]
