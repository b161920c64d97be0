"""The scorecard: one table that answers a list of checks."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any
from warnings import warn

import pandas as pd

from vvwidgets.core import answers, text
from vvwidgets.core.calls import Call, call_of, remember
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.notes import sentences
from vvwidgets.core.observations import tables
from vvwidgets.core.results import (
    VERDICTS,
    Claim,
    Grade,
    Outcome,
    Result,
    Verdict,
    overall_outcome,
    sentence_of,
    workings,
)
from vvwidgets.core.scorecard import scope
from vvwidgets.core.scorecard.check import Check, by_of
from vvwidgets.core.scorecard.guesses import is_label
from vvwidgets.core.scorecard.log import columns_in_words
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.row import Row, judged_rows
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.core.scorecard.statistics import statistic_of

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Sheet:
    logs: Logs
    setup: Setup
    rows: list[Row]


@dataclass(frozen=True, eq=False, repr=False)
class Scorecard(Result):
    """The answer to a list of checks, with a row for each check under each condition.

    `validate` returns this. `to_frame` gives the rows.

    Attributes
    ----------
    verdict : Verdict
        Valid if every judged row is shown to be close enough, invalid if any is shown to be too
        far off, and otherwise inconclusive.
    outcome : {"passed", "failed", "inconclusive"}
        The same, in the words of the headline.
    checks : tuple of Check
    beta : float
        The chance that a row passes when the model's error is right at a limit.
    warnings : tuple of str
        What was left out or is in doubt, in plain words.
    """

    checks: tuple[Check, ...]
    beta: float
    _workings: Sheet

    @property
    def _judged(self) -> list[Row]:
        return [row for row in self._workings.rows if row.is_judged]

    @property
    def outcome(self) -> Outcome:
        return overall_outcome([row.outcome for row in self._judged] or ["inconclusive"])

    @property
    def verdict(self) -> Verdict:
        return VERDICTS[self.outcome]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(f"{rows}: " + doubt if rows else doubt for rows, doubt in doubts_in(self))

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each check under each condition.

        Returns
        -------
        DataFrame
            `model` and `reference` are the two values, and `difference` is the first minus the
            second. For an area or a skill score they are the means, and `difference` is the area
            or the score. It could be anywhere from `low` to `high`, and may be from `lower` to
            `upper`; all four are in the data's units. `verdict` is "valid", "invalid",
            "inconclusive" or "not judged". `more_model` and `more_reference` are the further runs
            that would settle an inconclusive row, and `note` explains it.
        """
        return pd.DataFrame([row.record() for row in self._workings.rows])

    def with_checks(
        self, checks: Iterable[Check] | None = None, *, beta: float | None = None
    ) -> "Scorecard":
        """Ask the same data again. A new range or risk needs no further pass over the events.

        Parameters
        ----------
        checks : list of Check, optional
        beta : float, optional
            By default, both stay as they are.

        Returns
        -------
        Scorecard
        """
        changes: dict[str, Any] = {"checks": checks, "beta": beta}
        setup = replace(self._workings.setup, **{k: v for k, v in changes.items() if v is not None})
        card, call = score(self._workings.logs, setup), call_of(self)
        return card if call is None else remembered(card, call)

    def assert_valid(self) -> None:
        """Raise AssertionError, with the whole table, unless the card has passed. For pytest.

        A pass that has warnings, such as rows that were left out, gives them as a `UserWarning`.
        """
        __tracebackhide__ = True
        if self.verdict is not Verdict.VALID:
            raise AssertionError(str(self))
        if doubts := self.warnings:
            warn("\n".join(["The scorecard passed, but with warnings.", *doubts]), stacklevel=2)

    def __bool__(self) -> bool:
        if self.outcome != "passed":
            warn(
                f"This scorecard counts as true, but its outcome is {self.outcome}. To test it, "
                "call assert_valid(), or compare its outcome with 'passed'.",
                stacklevel=2,
            )
        return True

    def _grade(self) -> Grade:
        return self.outcome if self._judged else "unjudged"

    def _claims(self) -> tuple[Claim, ...]:
        return tuple(row.claim(self._workings.logs.cautions) for row in self._judged)

    def _sentence(self) -> str:
        judged = self._judged
        if not judged:
            return (
                "Not judged: no check has an acceptable range yet. The table shows the differences."
            )
        outcome = self.outcome
        row = max((row for row in judged if row.outcome == outcome), key=_strain)
        doubt = (row.obstacle or row.uncertainty) if outcome == "inconclusive" else ""
        tally = _tally(judged), scope.chance_failures(judged)
        return sentences(answers.headline(outcome), row.statement, doubt, *tally)

    def _details(self) -> Iterator[str]:
        judged, rows = self._judged, self._workings.rows
        if len(judged) > 1:
            if failed := [row for row in judged if row.outcome == "failed"]:
                yield f"The model is too far off for {_named(failed, rows)}."
            undecided = [row for row in judged if row.outcome == "inconclusive"]
            whole = _whole_checks(undecided, rows)
            for name, noun in whole.items():
                yield f"No {noun} is settled for {name}."
            if others := [row for row in undecided if row.check.name not in whole]:
                yield f"The data do not decide {_named(others, rows)}."
        if judged and (described := len(rows) - len(judged)):
            yield (
                f"{text.count(described, 'row has', 'rows have')} no range, and "
                f"{'is' if described == 1 else 'are'} not judged."
            )

    def _facts(self) -> dict[str, str]:
        logs = [log for log in self._workings.logs.sides if len(log.table)]
        facts = {log.name.capitalize(): scope.size_in_words(log) for log in logs}
        if len(logs) > 1:
            facts["Covers"] = scope.covers(logs[1])
        for row in self._workings.rows:
            facts |= row.measured.facts
        for check in self.checks:
            facts |= statistic_of(check).about
        chance = text.percent(self.beta)
        return facts | {
            "Risk": f"If the model's error is right at a limit, that row passes at most about "
            f"{chance} of the time, and so does the whole card."
        }

    def _table(self) -> pd.DataFrame:
        rows = self._workings.rows
        names = pd.Index([row.check.name for row in rows], name="Check")
        table = pd.DataFrame([row.in_words() for row in rows], names)
        table = table.rename(columns={"Verdict": "Outcome"})
        remarks = [_more_in_words(row) for row in rows]
        return table.assign(**{"To settle it": remarks}) if any(remarks) else table

    def __repr__(self) -> str:
        cells = text.cells(self._table())
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        facts = [f"{name}: {fact}" for name, fact in self._facts().items()]
        warnings = [f"Warning: {doubt}" for doubt in self.warnings]
        return "\n".join([sentence_of(self), "", *lines, "", *facts, *warnings])


def doubts_in(card: Scorecard) -> list[tuple[str, str]]:
    """Return the names of the rows that each warning is about, if any, and the doubt itself."""
    rows, logs = workings(card).rows, workings(card).logs
    concerned: dict[str, list[Row]] = {}
    for row in rows:
        for doubt in filter(None, (row.obstacle, *row.doubts)):
            concerned.setdefault(doubt, []).append(row)
    notes = dict.fromkeys(note for row in rows for note in row.measured.notes)
    return [
        *(("", doubt) for doubt in (*logs.cautions, *notes)),
        *((_named(own, rows), doubt) for doubt, own in concerned.items()),
        *(("", doubt) for doubt in [scope.few_runs(logs.sides[1], rows)] if doubt),
    ]


def _whole_checks(some: list[Row], rows: list[Row]) -> dict[str, str]:
    """Return the checks whose many rows are all among `some`, with what their conditions are."""
    among, in_all = (Counter(row.check.name for row in own) for own in (some, rows))
    whole = (row.check for row in some if 2 < among[row.check.name] == in_all[row.check.name])
    return {check.name: _condition_noun(check) for check in whole}


def _named(some: list[Row], rows: list[Row]) -> str:
    whole = {name: f"{name} (every {noun})" for name, noun in _whole_checks(some, rows).items()}
    names = dict.fromkeys(whole.get(row.check.name, row.name) for row in some)
    return words.listed(names, most=_MOST_NAMED)


def _strain(row: Row) -> float:
    """How far the estimate lies beyond its nearer limit, for the size of the range."""
    low, high = row.limits.low, row.limits.high
    size = high - low if math.isfinite(high - low) else min(abs(low), abs(high))
    strain = max(low - row.difference, row.difference - high) / (size or 1)
    return -math.inf if math.isnan(strain) else strain


def _condition_noun(check: Check) -> str:
    first, *others = by_of(check) or ["category"]
    return "condition" if others else str(first).removesuffix(" of year").removesuffix(" of day")


def _tally(rows: list[Row]) -> str:
    if len(rows) == 1:
        return ""
    counts = Counter(row.outcome for row in rows)
    noun = "rows" if any(row.condition for row in rows) else "checks"
    unsettled = "is inconclusive" if counts["inconclusive"] == 1 else "are inconclusive"
    verbs = {"failed": "failed", "passed": "passed", "inconclusive": unsettled}
    if len(counts) == 1:
        every = "Both" if len(rows) == 2 else f"All {len(rows):,}"
        return f"{every} {noun} {verbs[rows[0].outcome]}."
    parts = (f"{n:,} {verbs[outcome]}" for outcome, n in counts.most_common())
    return f"Of {len(rows):,} {noun}, {words.listed(parts)}."


def _more_in_words(row: Row) -> str:
    if row.verdict != "inconclusive":
        return ""
    return "see the warning" if row.obstacle else row.wanted or "out of reach"


def score(logs: Logs, setup: Setup) -> Scorecard:
    checks, beta = setup.checks, setup.beta
    if not checks:
        raise InputError("checks must be a list of at least one vv.Check.")
    rows = [row for check in checks for row in judged_rows(check, logs.measure(check), beta)]
    return Scorecard(checks, beta, Sheet(logs, setup, rows))


def remembered(card: Scorecard, call: Call[Any]) -> Scorecard:
    """Let a card remember its call, with just the columns that its checks need."""
    model, reference = workings(card).logs.used_tables()
    data = {"model": model, "reference": reference, "checks": list(card.checks)}
    return remember(card, replace(call, data=data, options=workings(card).setup.options))


def described_checks(logs: Logs) -> list[Check]:
    """Return a check, with no range, for each measure that the sides share."""
    if logs.tables[1].empty:
        raise InputError("With no reference log, give checks that each have a reference figure.")
    skipped = [name for log in logs.sides for name in (log.run, log.clock_column)]
    shared = tables.shared_columns(logs.tables, numeric=True)
    names = [
        key
        for key in shared
        if key not in skipped
        and str(key).casefold() != tables.TIME
        and all(tables.is_numeric(table[key]) for table in logs.tables)
        and not all(is_label(table, key) for table in logs.tables)
    ]
    if not names:
        listed = columns_in_words(logs.sides)
        raise InputError(f"The sides share no measure: {listed}. Derive or rename a column.")
    return [Check(str(key), key) for key in names]
