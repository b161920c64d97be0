"""How each piece of evidence counts, and which of it still stands."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from vvwidgets.core.calls import call_of
from vvwidgets.core.notes import Note, coded
from vvwidgets.core.results import Claim, Grade
from vvwidgets.core.scorecard.row import Row
from vvwidgets.study.entries.evidence import Evidence, origin_of, recorded_basis
from vvwidgets.study.entries.looks import Tries
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.entries.novelty import is_smaller
from vvwidgets.study.entries.places import Place
from vvwidgets.study.entries.question import Question
from vvwidgets.study.entries.rows import RowQuestion, row_questions
from vvwidgets.study.record import Record, Ruling

Status: TypeAlias = Literal[
    "passed", "failed", "doubted", "not shown", "unjudged", "no range", "not rechecked"
]

ON_CALIBRATION = Note(
    "It rests on data that were used for calibration, so agreement is weak evidence.", "calibration"
)
_SAME_SIDES = Note("The model's data are the reference's own.", "same sides")
_OTHER_DATA = Note(
    "The study's data were changed after this was added, so it is about the old data.", "other data"
)
_UNCONFIRMED = Note(
    "The paper's test says valid, but the data are too few to be sure.", "unconfirmed"
)
_MOST_RISK = 0.5
_UNMET = ("failed", "not shown")
HELD_BACK = "held-back data"


@dataclass(frozen=True)
class Finding:
    """`doubts` are all that there are. A finding that has passed has had them accepted."""

    number: int
    question: Question
    status: Status
    doubts: tuple[str, ...] = ()
    raised: tuple[Note, ...] = ()
    """The doubts that the study raised, and that the entry did not come with."""
    look: int = 1
    is_withdrawn: bool = False
    is_outdated: bool = False
    """Whether it is about an older version, or a check that was deleted."""
    replaced_by: int | None = None
    unlike: int | None = None
    """A pass that would replace it, if it were on the same real data."""

    @property
    def entry(self) -> Evidence:
        return self.question.entry

    @property
    def row(self) -> Row | None:
        """A scorecard's row as it was judged, which at a later look is with a smaller β."""
        return self.question.row_at(self.look) if isinstance(self.question, RowQuestion) else None

    @property
    def stands(self) -> bool:
        counts = not self.is_outdated or self.status == "not rechecked"
        return counts and not self.is_withdrawn and self.replaced_by is None

    @property
    def grade(self) -> Grade:
        """How it counts now. An inconclusive one keeps its question open."""
        if self.stands and self.status in ("doubted", "not shown", "not rechecked"):
            return "inconclusive"
        if self.stands and self.status == "failed":
            return "failed"
        return "passed" if self.stands and self.supports else "unjudged"

    @property
    def is_deleted(self) -> bool:
        return origin_of(self.entry).is_deleted

    @property
    def is_kept(self) -> bool:
        """Whether it is still the last word on its question, on whichever version."""
        return not (self.is_withdrawn or self.replaced_by or self.is_deleted)

    @property
    def supports(self) -> bool:
        return self.status == "passed" and bool(self.entry.technique)

    @property
    def part(self) -> str:
        element, subject = self.entry.element, self.question.subject
        is_named = _as_words(subject) in ([], _as_words(element))
        return element if is_named else f"{element}: {subject}"

    @property
    def is_by_eye(self) -> bool:
        entry = self.entry
        return bool(entry.accepted or entry.outcome != "passed") and not self.question.claim

    @property
    def place(self) -> Place:
        """The place to name, which for the final check says so."""
        place = self.question.place
        return replace(place, label=HELD_BACK) if origin_of(self.entry).is_final else place


def _as_words(name: str) -> list[str]:
    """The column mean_delay and the element "Mean delay" are one name to a reader."""
    return name.casefold().replace("_", " ").split()


def largest_risk(findings: list[Finding]) -> float | None:
    """Return the largest β among the passes that count, if any had a range."""
    claims = (f.question.claim for f in findings if f.grade == "passed")
    return max((_risk_of(claim) for claim in claims if claim), default=None)


def _risk_of(claim: Claim) -> float:
    """Return the larger β at the limits that the claim has."""
    limits = zip(claim.risk, (claim.lower, claim.upper), strict=True)
    return max(risk for risk, limit in limits if math.isfinite(limit))


def findings_of(record: Record) -> list[Finding]:
    """Return every finding, oldest first, with those that were withdrawn or replaced."""
    rulings: dict[int, list[Ruling]] = defaultdict(list)
    for ruling in record.rulings:
        rulings[ruling.number].append(ruling)
    found, fitted = [], record.on_calibration()
    by_version: dict[int, Tries] = defaultdict(Tries)  # A new version is a first look.
    for number, entry in enumerate(record.evidence, 1):
        raised = [_OTHER_DATA] if record.is_on_other_data(entry) else []
        raised += [ON_CALIBRATION] if entry in fitted else []
        questions, tries = _questions(record, entry), by_version[origin_of(entry).version]
        found += [_judged(number, asked, rulings[number], raised, tries) for asked in questions]
        for asked in questions:  # A try that came after a pass gave that pass no second chance.
            tries.add(asked)
    alike: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in found:
        if not finding.is_withdrawn:
            alike[finding.question.key].append(finding)
    withdrawn = {finding.number for finding in found if finding.is_withdrawn}
    return [_standing(record, old, alike[old.question.key], withdrawn) for old in found]


def _standing(record: Record, old: Finding, alike: list[Finding], withdrawn: set[int]) -> Finding:
    """What is no longer asked neither vouches for the model, nor condemns it."""
    old = replace(old, is_outdated=record.is_outdated(old.entry) or old.is_deleted)
    if old.is_withdrawn:
        return old
    successor = origin_of(old.entry).successor
    if successor and successor not in withdrawn:
        later = [new for new in alike if new.number == successor and _is_later(new, old)]
        if not any(_clears(new, old) and not _is_mended(new, old) for new in later):
            return replace(old, replaced_by=successor)
    for new in alike:
        if (_takes_over if _is_later(new, old) else _replaces)(new, old):
            if not _is_on_other_data(new, old):
                return replace(old, replaced_by=new.number, unlike=None)
            old = replace(old, unlike=new.number)
    is_unmet = old.status in _UNMET or (old.is_deleted and _is_changed_late(old))
    if old.is_outdated and is_unmet:
        return replace(old, status="not rechecked")
    return old


def _is_later(new: Finding, old: Finding) -> bool:
    return origin_of(new.entry).version > origin_of(old.entry).version


def _clears(new: Finding, old: Finding) -> bool:
    return old.status in _UNMET and new.status not in _UNMET


def _is_mended(new: Finding, old: Finding) -> bool:
    return new.question.has_new_model_since(old.question)


def _is_on_other_data(new: Finding, old: Finding) -> bool:
    """Any real data may lift a doubt, and a new version may retire any pass."""
    if old.status == "doubted" or (_is_later(new, old) and not _clears(new, old)):
        return False
    return not new.question.answers(old.question, has_failed=old.status == "failed")


def _is_changed_late(finding: Finding) -> bool:
    return any(coded(doubt, "changed late") for doubt in recorded_basis(finding.entry).doubts)


def _takes_over(new: Finding, old: Finding) -> bool:
    if not _clears(new, old):
        return True
    # A range that was loosened in plain view has its own doubt, which keeps the question open.
    is_fair = new.question.is_as_strict_as(old.question) or _is_changed_late(new)
    return new.status in ("passed", "doubted") and is_fair and _is_mended(new, old)


def _questions(record: Record, entry: Evidence) -> list[Question]:
    if entry not in record.questions:
        call = call_of(entry)
        # Filing a check as supporting work must not hide its failure.
        is_check = entry.technique or not call or METHODS[call.function.__name__].technique
        claims = recorded_basis(entry).claims or (None,)
        asked = row_questions(entry, record.cards) or [Question(entry, claim) for claim in claims]
        record.questions[entry] = asked if is_check else []
    return record.questions[entry]


def _judged(
    number: int, question: Question, rulings: list[Ruling], raised: list[Note], tries: Tries
) -> Finding:
    entry, claim, basis = question.entry, question.claim, recorded_basis(question.entry)
    accepted = [ruling for ruling in rulings if ruling.kind == "accepted"]
    finding = Finding(number, question, "not shown", is_withdrawn=len(accepted) < len(rulings))
    grade = claim.outcome if claim else basis.grade
    if grade == "failed" or entry.accepted is False:
        return replace(finding, status="failed")
    if claim and math.isinf(claim.lower) and math.isinf(claim.upper):
        # A scorecard makes such a claim only for a condition that its ranges left out.
        return finding if isinstance(question, RowQuestion) else replace(finding, status="no range")
    if grade == "inconclusive" and not basis.is_valid:
        return finding
    raised = [*_doubts(question, is_confirmed=grade != "inconclusive"), *raised]
    doubts = dict.fromkeys((*(claim.doubts if claim else ()), *basis.doubts, *raised))
    finding = replace(finding, doubts=tuple(doubts), raised=tuple(raised))
    if grade == "unjudged" and not (entry.accepted or accepted):
        return replace(finding, status="unjudged")
    if claim and grade == "passed":
        finding = replace(finding, look=tries.look_of(question))
        if finding.look > 1 and not question.passes_at(finding.look):
            return finding
    # An entry never changes, so an acceptance saw all its own doubts. The study's may come later.
    seen = {d.code for ruling in accepted for d in ruling.doubts if isinstance(d, Note)}
    is_accepted = bool(accepted) and all(doubt.code in seen for doubt in raised)
    return replace(finding, status="passed" if is_accepted or not doubts else "doubted")


def _doubts(question: Question, *, is_confirmed: bool) -> Iterator[Note]:
    claim = question.claim
    if is_confirmed and question.has_same_sides:
        yield _SAME_SIDES
    if not is_confirmed and not (claim and claim.doubts):
        yield _UNCONFIRMED
    if claim and (risk := _risk_of(claim)) > _MOST_RISK:
        yield Note(
            f"With β = {risk:g}, a model at the limit passes more often than not.", "high risk"
        )


def _replaces(new: Finding, old: Finding) -> bool:
    """Only a pass replaces anything, so that no weaker result can soften a failure."""
    asked, before = new.question, old.question
    if not new.supports or new.is_deleted or _is_later(old, new):
        return False
    if new.number == old.number or not asked.is_as_strict_as(before):
        return False
    change = asked.novelty_since(before)
    if change == "same" and old.status == "doubted":
        return True  # The same data pass without the doubt, whichever was added first.
    if new.number < old.number:
        return False
    if asked.claim:
        return change in ("grown", "fresh")
    # With no range, a test stops finding a fault when its data are diluted or few.
    return change == "fresh" and not is_smaller(before.samples, asked.samples)
