"""The versions of a model, side by side."""

import math
from dataclasses import dataclass

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.results import Result, workings
from vvwidgets.core.scorecard.row import Row
from vvwidgets.study.jobs import card_for
from vvwidgets.study.record import Record

_RANKS = {"invalid": 0, "inconclusive": 1, "valid": 2}
_AMOUNTS = ("model", "reference", "difference", "low", "high", "lower", "upper")


@dataclass(frozen=True, eq=False, repr=False)
class VersionComparison(Result):
    """The same checks on each version of a model. `Study.versions` returns this.

    The last version is set against the one before it. A row has improved if its verdict is better,
    or if it came nearer to the reference by more than its margin of error. Smaller moves may be
    chance, and count as no clear change.

    Attributes
    ----------
    names : tuple of str
        The versions, oldest first.
    improved, worse : tuple of str
        The rows that improved, and those that got worse.
    changed : tuple of str
        The rows whose verdict changed, either way.
    warnings : tuple of str
        What could not be computed again, and why.
    """

    names: tuple[str, ...]
    improved: tuple[str, ...]
    worse: tuple[str, ...]
    changed: tuple[str, ...]
    _rows: tuple[dict[str, Row], ...]
    _doubts: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return each version's rows, as in `Scorecard`, with the `change` since the one before."""
        earlier: tuple[dict[str, Row], ...] = ({}, *self._rows)
        records = [
            {"version": name, **row.record(), "change": _change(before.get(key), row)}
            for name, before, rows in zip(self.names, earlier, self._rows, strict=False)
            for key, row in rows.items()
        ]
        columns = ["version", "check", "condition", *_AMOUNTS, "verdict", "change"]
        return pd.DataFrame(records, columns=columns)

    def _sentence(self) -> str:
        if len(self.names) < 2:
            return "There is no second version of the model to compare yet."
        if not all(self._rows[-2:]):
            return f"No check compares {self.names[-1]} with {self.names[-2]}."
        before, now = self._rows[-2:]
        said = [
            f"From {self.names[-2]} to {self.names[-1]}, {len(self.improved):,} of "
            f"{text.count(len(now), 'row')} improved, and {len(self.worse):,} got worse."
        ]
        said += [f"Worse: {words.listed(self.worse)}."] if self.worse else []
        moves: dict[tuple[str, ...], list[str]] = {}
        for name in self.changed:
            move = tuple(rows[name].in_words()["Verdict"].lower() for rows in (before, now))
            moves.setdefault(move, []).append(name)
        said += [
            f"{words.listed(names)} went from “{old}” to “{new}”."
            for (old, new), names in moves.items()
        ]
        return " ".join(said if moves else [*said, "No verdict changed."])

    def _table(self) -> pd.DataFrame | None:
        latest = {key: row for rows in self._rows for key, row in rows.items()}
        if not latest:
            return None
        table = pd.DataFrame(index=pd.Index(list(latest), name="Check"))
        table["Reference"] = [row.in_words()["Reference"] for row in latest.values()]
        table["Acceptable"] = [row.range_in_words for row in latest.values()]
        for name, rows in zip(self.names, self._rows, strict=True):
            table[f"Difference in {name}"] = [_cell(rows.get(key)) for key in latest]
        if len(self.names) > 1:
            before, now = self._rows[-2:]
            table["Change"] = [_change(before.get(key), now.get(key)) or "–" for key in latest]
        return table


def _cell(row: Row | None) -> str:
    if row is None:
        return "–"
    said = row.in_words()
    amount = f"{said['Difference']} {row.unit}".strip()
    return f"{amount}: {said['Verdict'].lower()}"


def _change(old: Row | None, new: Row | None) -> str:
    if old is None or new is None:
        return ""
    gain: float = _RANKS.get(new.verdict, 0) - _RANKS.get(old.verdict, 0)
    if not gain:
        gain = abs(old.difference) - abs(new.difference)
        if new.statistic.bare == "least":  # A score, of which more is better.
            gain = new.difference - old.difference
        margin = max((row.interval.high - row.interval.low) / 2 for row in (old, new))
        if math.isnan(gain) or not abs(gain) > margin:
            return "no clear change"
    return "improved" if gain > 0 else "worse"


def comparison_of(record: Record) -> VersionComparison:
    job, found, warnings = record.job, [], []
    versions = job.versions if job else []
    for version in versions:
        try:
            rows = workings(card_for(job, version)).rows if job and job.checks else []
        except InputError as error:
            rows = []
            warnings.append(f"The checks could not be computed for {version.name}. {error}")
        found.append({row.name: row for row in rows})
    before, now = [{}, {}, *found][-2:]
    pairs = {name: (before[name], row) for name, row in now.items() if name in before}
    return VersionComparison(
        tuple(version.name for version in versions),
        tuple(name for name, pair in pairs.items() if _change(*pair) == "improved"),
        tuple(name for name, pair in pairs.items() if _change(*pair) == "worse"),
        tuple(name for name, (old, new) in pairs.items() if old.verdict != new.verdict),
        tuple(found),
        (*warnings, *(job.current.skipped if job else ())),
    )
