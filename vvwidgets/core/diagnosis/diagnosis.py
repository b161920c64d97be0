"""The findings of a search through two logs, with those that say the same thing merged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import answers as headlines
from vvwidgets.core import text
from vvwidgets.core.diagnosis import wording
from vvwidgets.core.diagnosis.columns import Measure, Split, shared
from vvwidgets.core.diagnosis.dealing import DEALS, Answer, answers
from vvwidgets.core.diagnosis.lead import Lead, weakness
from vvwidgets.core.diagnosis.pool import pool_of
from vvwidgets.core.diagnosis.questions import questions
from vvwidgets.core.diagnosis.shapes import Shape
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard.words import listed
from vvwidgets.core.notes import sentences
from vvwidgets.core.results import Result
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.log import Log, columns_in_words

_MOST_FINDINGS = 5
_RISK_FOR_FIRST_DAYS = 0.1
_NOTABLE_PART = 0.2
_COLUMNS = ("measure", "statistic", "by", "condition", "model", "reference", "pvalue")


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Result):
    """Where a model differs from its reference. `diagnose` returns this.

    Attributes
    ----------
    findings : tuple of Lead
        A few findings, strongest first. Each has a `title`, a `sentence` and a `check`.
    alpha : float
        The chance that a perfect model has any finding.
    warnings : tuple of str
        What could not be tested, and what was assumed.
    """

    findings: tuple[Lead, ...]
    alpha: float
    _workings: "Search"
    _explanation: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._workings.pool.notes)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each finding, strongest first.

        Returns
        -------
        DataFrame
            `measure`, `statistic` and `by` are as the finding's `check` has them. `model` and
            `reference` are its values under the `condition` in which they differ most.
        """
        rows = [
            (c.measure, c.statistic, c.by, f.condition, f.model, f.reference, f.pvalue, repr(f), c)
            for f in self.findings
            for c in [f.check]
        ]
        numbers = dict.fromkeys(("model", "reference", "pvalue"), float)
        table = pd.DataFrame(rows, columns=[*_COLUMNS, "finding", "check"], dtype=object)
        return table.astype(numbers)

    def _sentence(self) -> str:
        opening = headlines.headline_of_test(found=bool(self.findings))
        if self.findings:
            return opening + " These are leads: they say where the logs differ, and not why."
        return opening + " That alone is no pass, since few or noisy data can hide a large error."

    def _details(self) -> Iterator[str]:
        yield from self._explanation
        yield self._workings.looked_at

    def _table(self) -> pd.DataFrame | None:
        said = {"Finding": [repr(lead) for lead in self.findings]}
        return pd.DataFrame(said, range(1, len(self.findings) + 1)) if self.findings else None

    def __repr__(self) -> str:
        numbered = (f"{number}. {lead}" for number, lead in enumerate(self.findings, 1))
        doubts = (f"Warning: {doubt}" for doubt in self.warnings)
        return "\n".join([self._sentence(), *numbered, *self._details(), *doubts])


class Search:
    """Asks every question once. `measures` are compared even if their names differ."""

    def __init__(
        self, logs: list[Log], measures: Sequence[Any], *, paired: bool, alpha: float, seed: int
    ) -> None:
        self.pool = pool = pool_of(logs, paired=paired)
        known = len(pool.notes)
        self.measures, self._splits, self._skipped = shared(pool, measures)
        if not (asked := questions(pool, self.measures, self._splits)):
            has = columns_in_words(logs)
            advice = sentences(*pool.notes[known:]) or "Give a column the same name on both sides."
            raise InputError(f"The sides share nothing to compare: {has}. " + advice)
        self.alpha, self._answers = alpha, answers(pool, asked, np.random.default_rng(seed))
        numbers = [measure for measure in self.measures if measure.equals is None]
        starts = [
            wording.of_first_days(pool, m, len(numbers), _RISK_FOR_FIRST_DAYS) for m in numbers
        ]
        first = pool.sides[0].is_first
        has_starts = first is not None and not first.all() and first.sum() > 1
        self._dealt_risk = alpha * (1 - _RISK_FOR_FIRST_DAYS * has_starts)
        found = [lead for lead in starts if lead and lead.pvalue <= alpha]
        ranked = sorted([*found, *self._leads()], key=weakness)
        strongest = {lead.title: lead for lead in ranked[::-1]}
        self.leads = sorted(strongest.values(), key=weakness)

    def _leads(self) -> Iterator[Lead]:
        pool, shapes = self.pool, dict[Measure, list[Answer]]()
        conditions: list[tuple[Answer, Measure, Split]] = []
        for answer in (one for one in self._answers if one.pvalue <= self._dealt_risk):
            question, lead = answer.question, None
            if question.measure is None and question.split:
                is_mix = question.split.kind == "category"
                by_split = wording.of_categories if is_mix else wording.of_count_by
                lead = by_split(pool, answer, question.split)
            elif question.measure is None:
                lead = wording.of_count(pool, answer)
            elif question.split:
                conditions.append((answer, question.measure, question.split))
            elif question.kind in ("missing", "lag"):
                word = wording.of_lag if question.kind == "lag" else wording.of_missing
                lead = word(pool, answer, question.measure)
            else:
                shapes.setdefault(question.measure, []).append(answer)
            yield from filter(None, [lead])
        whole = {m.name: lead for m, own in shapes.items() if (lead := Shape(pool, m).lead(own))}
        yield from whole.values()
        yield from self._by_condition(conditions, whole)

    def _by_condition(
        self, found: list[tuple[Answer, Measure, Split]], whole: dict[str, Lead]
    ) -> Iterator[Lead]:
        """Say each link between two columns once, as a measure by the column that is more given."""
        kinds = {m.name: len(np.unique(m.some)) for m in self.measures}
        asked = {(m.name, str(split.key)) for _, m, split in found}
        said: set[frozenset[object]] = set()
        for answer, measure, split in sorted(found, key=lambda one: -one[0].strength):
            name, by = measure.name, str(split.key)
            if split.kind == "number" and by != name:
                is_mutual = (by, name) in asked
                if is_mutual and kinds[name] < kinds[by] / 2 and name not in whole:
                    continue
                # Where a number itself is off, its bins hold unlike rows on the two sides.
                if by in whole and not self.pool.paired:
                    is_worse = name in whole and weakness(whole[name]) < weakness(whole[by])
                    if not is_worse and (is_mutual or name not in whole):
                        continue
            link = frozenset((name, "time" if split.kind in ("hour", "clock", "start") else by))
            lead = None if link in said else wording.of_condition(self.pool, answer, measure, split)
            if lead:
                said.add(link)
                yield lead

    @property
    def looked_at(self) -> str:
        pool = self.pool
        subjects = ["the number of rows"] if pool.watched is not None else []
        subjects += [measure.name for measure in self.measures]
        subjects += [str(split.key) for split in self._splits if split.kind == "category"]
        splits = dict.fromkeys(str(s.key) for s in self._splits if s.key and s.kind != "start")
        sizes = [text.count(side.n, side.noun) for side in pool.sides]
        among = f"{sizes[1]} of pairs" if pool.paired else " against ".join(sizes)
        said = f"It looked at {listed(dict.fromkeys(subjects))}"
        said += f", also by {listed(splits)}," if splits else ""
        chance = text.percent(self.alpha)
        said += f" in {among}. A perfect model has a finding at most {chance} of the time."
        if self._skipped:
            said += f" It left out {listed(self._skipped)}, as dates, labels or further measures."
        if min(side.n for side in pool.sides) < 2 or self.alpha * (DEALS + 1) < 1:
            said += " With so few runs, or so small a risk, nothing could have been found."
        return said

    def overall(self) -> Diagnosis:
        """Keep each measure's strongest condition only, since the others tend to repeat it."""
        kept: dict[object, Lead] = {}
        for lead in self.leads:
            check = lead.check
            kept.setdefault(check.measure if check.by and check.measure else id(lead), lead)
        return Diagnosis(tuple(kept.values())[:_MOST_FINDINGS], self.alpha, self)

    def about(self, key: Any) -> Diagnosis:
        """Explain one measure's gap. None stands for the number of rows."""
        own, said = [lead for lead in self.leads if lead.check.measure == key], []
        if measure := next((m for m in self.measures if m.key == key and m.equals is None), None):
            shape = Shape(self.pool, measure)
            said.append(f"The mean {measure.name} is {shape.in_words(shape.means)}.")
            for split, part, sentence in self._mixes(shape):
                said.append(sentence)
                own += [
                    replace(lead, sentence=f"{lead.sentence} {sentence}")
                    for lead in self.leads
                    if part > _NOTABLE_PART and _is_mix_of(lead.check, split)
                ]
            cut, shares, kept = shape.extremes
            if np.isfinite(kept).all() and shares.any():
                without = f"Without each side’s rows above {measure.amount(cut)}"
                said.append(f"{without}, the mean is {shape.in_words(kept)}.")
        findings = tuple(sorted(own, key=weakness))[:_MOST_FINDINGS]
        return Diagnosis(findings, self.alpha, self, tuple(said))

    def _mixes(self, shape: Shape) -> Iterator[tuple[Split, float, str]]:
        """Yield the share of a measure's gap that each split's mix accounts for, and say it."""
        measure, gap = shape.measure, float(shape.means[0] - shape.means[1])
        if self.pool.paired or not shape.matters(shape.means):
            return
        for question in (one.question for one in self._answers):
            if question.measure is not measure or not (split := question.split):
                continue
            part = wording.gap_parts(self.pool, question)[2]
            if abs(part) > _NOTABLE_PART * abs(gap) and split.kind not in ("start", "number"):
                size = f"{measure.amount(part)} of the gap of {measure.amount(gap)}"
            elif split.kind == "category":
                size = "little of the gap"
            else:
                continue
            said = f"The mix of {split.key} accounts for {size} in {measure.name}."
            yield split, part / gap, said


def _is_mix_of(check: Check, split: Split) -> bool:
    return (check.measure, check.by) in ((split.key, None), (None, split.key))
