"""A scorecard's rows as questions, each with its own data."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check, by_of, measures_of
from vvwidgets.core.scorecard.conditions import calendar_name
from vvwidgets.core.scorecard.measuring import SIDES, for_each_side
from vvwidgets.core.scorecard.row import NOT_JUDGED, Row
from vvwidgets.core.scorecard.statistics import Events
from vvwidgets.study.entries.evidence import Evidence, recorded_basis
from vvwidgets.study.entries.novelty import Novelty, Samples
from vvwidgets.study.entries.question import Question

# With fewer distinct values, a fresh sample may be part of an older one by chance.
_FEWEST_TO_RECOGNISE = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class RowQuestion(Question):
    """`place` counts all the rows of the card, with those that have no range."""

    check: Check
    place: int

    @property
    def subject(self) -> str:
        return self.check.name

    @cached_property
    def events(self) -> tuple[Events | None, ...]:
        card = self.entry.result
        assert isinstance(card, Scorecard)
        row: Row = workings(card).rows[self.place]
        return row.cell.events

    @cached_property
    def samples(self) -> Samples:
        """One number for each run, since runs are what is added, dropped or made anew."""
        return {
            (side,): _by_run(events, self.check)
            for side, events in zip(SIDES, self.events, strict=True)
        }

    @cached_property
    def key(self) -> Hashable:
        entry, claim, check = self.entry, self.claim, self.check
        assert claim
        basis = recorded_basis(entry)
        # A corrected model may name its columns anew, so the reference's names decide.
        runs, times = (for_each_side(name, self.options[name]) for name in ("run", "time"))
        splits = (*by_of(check), *(check.where or ()))
        is_dated = runs[1] in RUN_PERIODS or any(map(calendar_name, splits))
        return (
            (entry.element, entry.technique, entry.condition.casefold()),
            (basis.filters.casefold(), basis.grouping.casefold()),
            (measures_of(check)[1], claim.statistic, claim.condition, claim.percent),
            (runs[0] is None, runs[1], self._time_column(times[1]) if is_dated else None),
        )

    def _time_column(self, named: Hashable) -> Hashable:
        card = self.entry.result
        assert isinstance(card, Scorecard)
        return named or workings(card).logs.sides[1].time_column

    def _picks_from(self, old: Question) -> bool:
        if not isinstance(old, RowQuestion) or self.check.statistic == "count":
            return False
        before, now = old.events[0], self.events[0]
        return bool(before and now and _is_trimmed(before, now))

    def _novelty(self, old: Question) -> Novelty:
        if isinstance(old, RowQuestion) and self.check.statistic != "count":
            sides = zip(old.events, self.events, strict=True)
            if any(before and now and _is_trimmed(before, now) for before, now in sides):
                return "reused"
        return super()._novelty(old)


def _by_run(events: Events | None, check: Check) -> Floats:
    if events is None or events.runs is None:
        return np.empty(0) if events is None else events.values
    counts = np.bincount(events.runs, minlength=len(events.possible))
    if check.statistic == "count":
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


def row_questions(entry: Evidence) -> list[Question]:
    """Return a question for each row with a range, or none if the entry is no scorecard."""
    if "checks" not in entry.data or entry.table is None:
        return []
    checks = {check.name: check for check in entry.data["checks"]}
    judged = np.flatnonzero(entry.table["verdict"] != NOT_JUDGED).tolist()
    return [
        RowQuestion(entry, claim, check=checks[entry.table["check"].iloc[place]], place=place)
        for place, claim in zip(judged, recorded_basis(entry).claims, strict=True)
    ]
