"""A study's report: the page that a sponsor signs, and then what a reviewer needs."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from vvwidgets.core import text
from vvwidgets.core.coverage import as_if_passed
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.notes import Code, coded
from vvwidgets.core.results import sentence_of, table_of, workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.study import jobs
from vvwidgets.study.comparison import comparison_of
from vvwidgets.study.entries.places import aside
from vvwidgets.study.exports import card_page
from vvwidgets.study.exports.document import Block, Heading, Paragraph, Points, Table
from vvwidgets.study.exports.entries import check_blocks, day_of, doubts_of, entry_blocks
from vvwidgets.study.exports.first_page import FirstPage
from vvwidgets.study.exports.lines import Line, capitalized, card_of, lines_of, means_of, uncounted
from vvwidgets.study.exports.origins import origin_blocks
from vvwidgets.study.judging import history
from vvwidgets.study.judging.conclusion import conclusion_of
from vvwidgets.study.judging.findings import findings_of, largest_risk
from vvwidgets.study.judging.standing import by_entry, coverage_of, domain, how_entries_count
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.record import Record

_MOST_COVERED, _MOST_VERSIONS = 2, 3
_MORE_KINDS = "This study asks for more kinds of check, which are listed under “Coverage”."
_NO_NOTE = "No note was recorded."
_TERMS = (
    "The acceptable range is how far off the model may be for its purpose. The user's risk, β, is "
    "the chance of passing a model that is just outside that range, and the builder's risk is the "
    "chance of failing one inside it. A small p means that a difference is unlikely to be chance; "
    "it does not say that the difference is large."
)


def content_of(record: Record) -> list[Block]:
    return list(_Report(record).blocks())


class _Report:
    def __init__(self, record: Record) -> None:
        self.record, self.findings = record, findings_of(record)
        self.conclusion = conclusion_of(record)
        self.coverage = coverage_of(record, self.findings)
        self.entries = dict(enumerate(record.evidence, 1))
        self.own = by_entry(record, self.findings)
        self.fitted = record.on_calibration()
        self.withdrawn = {r.number for r in record.rulings if r.kind == "withdrawn"}
        kept = [n for n in self.entries if n not in self.withdrawn]
        self.current = [
            n
            for n in kept
            if any(f.stands for f in self.own[n])
            or not (self.own[n] or record.is_outdated(self.entries[n]))
        ]
        self.earlier = sorted(set(kept) - set(self.current))
        self.cards = {
            n: card for n in self.current if (card := card_of(record, self.entries[n])) is not None
        }
        self.card: Scorecard | None = None
        with suppress(InputError):  # A large file may have moved since the study was saved.
            self.card = jobs.scorecard_of(record)

    def blocks(self) -> Iterator[Block]:
        yield from self._first_page().blocks()
        yield from origin_blocks(self.record, self.current)
        yield from self._methods()
        yield from self._changes()
        yield from self._history()
        yield from self._coverage()
        yield from self._checklist()
        yield from (Heading("Terms"), Paragraph(_TERMS, look="small"))

    def _first_page(self) -> FirstPage:
        record, job = self.record, self.record.job
        lines = [x for n in self.current for x in lines_of(record, self.entries[n], self.own[n])]
        # Entries keep only the columns that their checks used, so the study's own data come first.
        card = self.card if self.card is not None else next(reversed(self.cards.values()), None)
        nothing = Paragraph("The study has no scorecard of two logs, so none were searched.")
        is_narrow = self.coverage.elements and not self.coverage.meets_threshold
        return FirstPage(
            title=record.title,
            about=[
                job.current.name + aside(job.current.source.name) if job else "",
                f"Author: {record.author or 'not named'}",
            ],
            purpose=record.purpose,
            outcome=self.conclusion.outcome,
            answer=sentence_of(self.conclusion),
            lines=[*lines, *self._described()],
            uses=domain(self.findings),
            covers=list(dict.fromkeys(self._covers())),
            differences=[nothing] if card is None else card_page.differences(card),
            cautions=self._cautions(),
            steps=[_MORE_KINDS] if is_narrow and self.conclusion.outcome != "failed" else [],
        )

    def _covers(self) -> Iterator[str]:
        said = [card_page.covers(card) for card in self.cards.values()] or [
            f"{self.entries[n].element} rests on {means.sizes_in_words}."
            for n in self.current
            if (means := means_of(self.entries[n]))
        ]
        yield from (said := list(dict.fromkeys(said)))[:_MOST_COVERED]
        if self.current and not 0 < len(said) <= _MOST_COVERED:
            yield "The data of each check are described behind this page."
        if (risk := largest_risk(self.findings)) is not None:
            yield card_page.risk_in_words(risk)

    def _doubts(self, numbers: list[int]) -> list[str]:
        """Say each doubt once, however many entries share it. An acceptance quotes its own."""
        concerned: dict[str, dict[str, None]] = defaultdict(dict)
        for n in numbers:
            quoted = {doubt for r in self.record.rulings if r.number == n for doubt in r.doubts}
            doubts = doubts_of(self.record, self.entries[n], self.own[n], self.fitted)
            for doubt in (doubt for doubt in doubts if doubt not in quoted):
                concerned[doubt][doubts[doubt] if n in self.current else f"Evidence {n}"] = None
        return [f"{words.listed(names, most=5)}: {doubt}" for doubt, names in concerned.items()]

    def _cautions(self) -> list[str]:
        # The table, the doubts by entry, “What this covers” and the history say these better.
        left_out: list[Code] = ["rows", "doubt", "coverage", "risk", "version", "same outcome"]
        if not any(f.replaced_by and not f.is_outdated for f in self.findings):
            left_out.append("checked again")
        if not any(f.grade == "passed" for f in self.findings):
            left_out.append("no risk")
        reasons = [reason for reason in self.conclusion.reasons if not coded(reason, *left_out)]
        rulings = [reason for reason in reasons if coded(reason, "ruling")]
        return [*rulings, *reasons, *self._doubts(self.current)]

    def _described(self) -> list[Line]:
        """Return the rows of the study's checks that have no entry, as with no range."""
        recorded = {check.name for card in self.cards.values() for check in card.checks}
        rows = [] if self.card is None else workings(self.card).rows
        return [uncounted(row) for row in rows if row.check.name not in recorded]

    def _methods(self) -> Iterator[Block]:
        if self.current:
            yield Heading("The methods")
        if self.cards:
            yield from check_blocks([(f"Evidence {n}.", card) for n, card in self.cards.items()])
            notes = {n: self.entries[n].note for n in self.cards}
            yield Points([f"Note on evidence {n}: {note}" for n, note in notes.items() if note])
        for n in self.current:
            if n not in self.cards:
                yield from entry_blocks(self.record, n, self.own[n], is_listed=True)

    def _changes(self) -> Iterator[Block]:
        record = self.record
        older = [n for n in self.earlier if record.is_outdated(self.entries[n])]
        if record.job and record.version > 1:
            comparison = comparison_of(record)
            yield Heading("Changes between versions")
            told = record.job.versions[0 if record.job.versions[0].note else 1 :]
            yield Points([f"{v.name}, added {day_of(v.added)}: {v.note or _NO_NOTE}" for v in told])
            yield Paragraph(sentence_of(comparison))
            table = table_of(comparison)
            if table is not None and len(table := table[table["Change"] != "no clear change"]):
                # The first page has the reference, the range and the latest version.
                earlier = table.columns[2:-2][-_MOST_VERSIONS:]
                yield Table(text.cells(table[[*earlier, "Change"]]))
            yield Points(comparison.warnings)
        if older:
            counts = how_entries_count(record, self.findings)
            rows = [
                [str(n), e.element, record.version_name(e), e.outcome, capitalized(counts[n - 1])]
                for n in older
                for e in [self.entries[n]]
            ]
            yield Paragraph("Evidence about older versions does not vouch for the latest.")
            yield Table([["No.", "Check", "Version", "Outcome then", "Now"], *rows])

    def _history(self) -> Iterator[Block]:
        record = self.record
        replaced = [n for n in self.earlier if not record.is_outdated(self.entries[n])]
        numbers = sorted({*replaced, *self.withdrawn})
        said = [s for s in history.revisions_in_words(record) if coded(s, "same outcome")]
        if numbers or said:
            yield Heading("History: what was changed, replaced or withdrawn")
            yield Points([*said, *self._doubts(numbers)])
        for n in numbers:
            yield from entry_blocks(record, n, self.own[n], is_listed=False)

    def _coverage(self) -> Iterator[Block]:
        coverage = self.coverage
        if not (coverage.elements and coverage.threshold):
            return
        tried, passed = (c.to_frame()["score"] for c in (as_if_passed(coverage), coverage))
        outcomes = {"passed": "passed", "failed": "failed", "applied": "not settled"}
        rows = [
            [
                e.name,
                f"{tried[e.name]:.0%}",
                f"{passed[e.name]:.0%}" if passed[e.name] else "none",
                "; ".join(f"{name}: {outcomes[s]}" for name, s in e.status.items()) or "nothing",
                ", ".join(name for name in e.applicable if name not in e.status) or "nothing",
            ]
            for e in coverage.elements
        ]
        yield Heading("Coverage: how much has been checked")
        yield Paragraph(sentence_of(coverage))
        yield Table([["Part", "Checked", "Passed", "Done", "Not yet tried"], *rows])
        yield Paragraph(
            "Several kinds of checking suit each part of the model. Stronger kinds and more "
            "important parts weigh more, and a kind has passed in full only if it passed under "
            "every condition. Result validation compares outputs with real data, and face "
            "validation is an expert's review.",
            look="small",
        )

    def _checklist(self) -> Iterator[Block]:
        rows = [
            [item, question, "✓ Yes" if answer[0] else "Not yet", answer[1]]
            for item, question in CHECKLIST.items()
            if any(answer := self.record.checklist.get(item, (False, "")))
        ]
        if rows:
            yield from (Heading("Checklist"), Table([["Item", "Question", "Met", "Note"], *rows]))
