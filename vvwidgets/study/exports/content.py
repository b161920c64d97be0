"""What a report says, in the order in which a sponsor needs it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from vvwidgets.core import text
from vvwidgets.core.coverage import as_if_passed, percent_covered
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard import words
from vvwidgets.core.notes import Code, coded
from vvwidgets.core.results import Verdict, sentence_of, table_of, workings
from vvwidgets.study import jobs
from vvwidgets.study.comparison import comparison_of
from vvwidgets.study.entries.places import aside, listed_places
from vvwidgets.study.exports.document import Block, Heading, Paragraph, Points, Table
from vvwidgets.study.exports.entries import day_of, doubts_of, entry_blocks
from vvwidgets.study.exports.lines import Line, capitalized, lines_of, row_cells, table_of_lines
from vvwidgets.study.exports.origins import origin_blocks
from vvwidgets.study.exports.rerun import appendix
from vvwidgets.study.judging import history
from vvwidgets.study.judging.conclusion import conclusion_of
from vvwidgets.study.judging.findings import Finding, findings_of
from vvwidgets.study.judging.standing import EVERYWHERE, coverage_of, domain, how_entries_count
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.record import Record

_SEE_DOUBTS = " These passed, but with doubts, which are under “Doubts and withdrawn entries”."
_USES = {"passed": "May be used", "failed": "May not be used", "inconclusive": "Inconclusive"}
_HOW_TO_READ = (
    "The reference is the real system, or whatever else the model is held against. The difference "
    "is the model minus the reference. A row passes when "
    "the data show that the difference is acceptable, and fails when they show that it is not. "
    "“Inconclusive” means that they cannot tell."
)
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
        self.counts = dict(enumerate(how_entries_count(record, self.findings), 1))
        self.own: dict[int, list[Finding]] = {n: [] for n in self.entries}
        for finding in self.findings:
            self.own[finding.number].append(finding)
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
        self.lines = [
            replace(line, cells=line.cells | {"No.": str(n)})
            for n in self.current
            for line in lines_of(record, self.entries[n], self.own[n])
        ]

    def blocks(self) -> Iterator[Block]:
        yield from self._title()
        yield from self._conclusion()
        yield from self._uses()
        yield from self._scorecard()
        yield from origin_blocks(self.record, self.current)
        yield from self._in_full("The checks, one by one", self.current)
        yield from self._changes()
        yield from self._doubts()
        yield from self._coverage()
        yield from self._checklist()
        yield from (Heading("Terms"), Paragraph(_TERMS, look="small"))
        yield from appendix(self.record)

    def _title(self) -> Iterator[Block]:
        record, today = self.record, datetime.datetime.now().astimezone()
        version = "not recorded"
        if job := record.job:
            file = job.current.source.name
            version = job.current.name + aside(file)
        yield Heading(record.title, 1)
        yield Paragraph(
            f"Author: {record.author or 'not named'} · Date: {today.day} {today:%B %Y} · "
            f"Model version: {version}"
        )
        if record.purpose:
            yield Paragraph(record.purpose, "Purpose of the model:")

    def _conclusion(self) -> Iterator[Block]:
        tally = Counter(line.outcome for line in self.lines if line.outcome)
        said = [
            f"{tally[outcome]:,} {verb}"
            for outcome, verb in (
                ("passed", "passed"),
                ("failed", "failed"),
                ("open", f"{'is' if tally['open'] == 1 else 'are'} not settled"),
            )
            if tally[outcome]
        ]
        found = (
            f"Of {text.count(tally.total(), 'comparison')}, {words.listed(said)}." if said else ""
        )
        yield Heading("Conclusion")
        yield Paragraph(found, sentence_of(self.conclusion), "headline")
        # The tables list the rows and the doubts better.
        left_out: list[Code] = ["rows", "doubt"]
        if not any(f.replaced_by and not f.is_outdated for f in self.findings):
            left_out.append("checked again")
        if not tally["passed"]:
            left_out.append("no risk")
        reasons = [self._reworded(r) for r in self.conclusion.reasons if not coded(r, *left_out)]
        yield Points([*self._misses(), *reasons])

    def _reworded(self, reason: str) -> str:
        if coded(reason, "coverage"):
            return self._coverage_in_words()
        return reason + _SEE_DOUBTS if coded(reason, "doubted") else reason

    def _misses(self) -> Iterator[str]:
        """Say in the data's units what is wrong, since “not settled” can hide a large error."""
        outside = [
            line for line in self.lines if line.outcome in ("failed", "open") and line.excess
        ]
        if outside:
            worst = max(outside, key=lambda line: (line.outcome == "failed", line.excess))
            said = worst.cells
            kind = "failure" if worst.outcome == "failed" else "gap"
            yield (
                f"The largest {kind} is in {said['Check']}{aside(worst.condition)}: the model "
                f"gives {said['Model']} and the reference {said['Reference']}. The difference is "
                f"{said['Difference']}, where {said['Acceptable']} is acceptable."
            )
        if n := sum(line.outcome == "open" for line in outside):
            yield (
                f"In {text.count(n, 'unsettled comparison')}, the best estimate is outside the "
                "acceptable range. The data are too few to be sure, but they point to a failure."
            )

    def _coverage_in_words(self) -> str:
        coverage = self.coverage
        if not (tried := as_if_passed(coverage).score):
            return sentence_of(coverage)
        passed = f"{percent_covered(coverage)} has" if coverage.score else "none of it has yet"
        return (
            f"Of all the checking that suits this model, {tried:.1%} has been done, and {passed} "
            f"passed in full. That {'meets' if coverage.meets_threshold else 'is below'} the "
            f"{100 * coverage.threshold:g}% that this study asks for before it supports the model."
        )

    def _uses(self) -> Iterator[Block]:
        parts = domain(self.findings)
        if not parts:
            return
        rows = [
            [
                part,
                *(listed_places((p for p in own if own[p] == o), EVERYWHERE) or "–" for o in _USES),
            ]
            for part, own in parts.items()
        ]
        yield Heading("Where the model may and may not be used")
        yield Table([["To estimate", *_USES.values()], *rows])
        said = "Nothing is known of measures and conditions that are not listed."
        has_pass = any("passed" in own.values() for own in parts.values())
        if has_pass and self.conclusion.verdict is not Verdict.VALID:
            said += " A pass speaks for its own measure only, and not for the model as a whole."
        yield Paragraph(said)

    def _described(self) -> list[Line]:
        """Return the rows of the study's checks that have no entry, as with no range."""
        recorded = {c.name for n in self.current for c in self.entries[n].data.get("checks", ())}
        job = self.record.job
        if job and any(check.name not in recorded for check in job.checks):
            with suppress(InputError):
                return [
                    Line(row_cells(row), "Not counted" if row.is_judged else "Not judged")
                    for row in workings(jobs.card_for(job, job.current)).rows
                    if row.check.name not in recorded
                ]
        return []

    def _scorecard(self) -> Iterator[Block]:
        lines = [*self.lines, *self._described()]
        measured = [line for line in lines if "Model" in line.cells]
        others = [line for line in lines if "Model" not in line.cells]
        if lines:
            yield Heading("Scorecard")
        if measured:
            yield table_of_lines(measured, ["No.", "Check", "Condition"])
            said = _HOW_TO_READ
            if any("Could be" in line.cells for line in measured):
                said += " “Could be” allows for chance in the data."
            yield Paragraph(said, look="small")
        if others:
            yield table_of_lines(others, ["No.", "Check", "Condition", "Method"])

    def _in_full(self, heading: str, numbers: list[int]) -> Iterator[Block]:
        if numbers and heading:
            yield Heading(heading)
        for n in numbers:
            yield from entry_blocks(self.record, n, self.own[n], self.counts[n], self.fitted)

    def _changes(self) -> Iterator[Block]:
        record = self.record
        older = [n for n in self.earlier if record.is_outdated(self.entries[n])]
        if record.job and record.version > 1:
            comparison = comparison_of(record)
            yield Heading("Changes between versions")
            yield Points(
                [
                    f"{v.name}, added {day_of(v.added)}: {v.note or 'No note was recorded.'}"
                    for v in record.job.versions
                    if v.note or v is not record.job.versions[0]
                ]
            )
            yield Paragraph(sentence_of(comparison))
            if (table := table_of(comparison)) is not None:
                looks = {"improved": "passed", "worse": "failed"}
                yield Table(text.cells(table), [looks.get(c, "") for c in table["Change"]])
            yield from (Paragraph(doubt, look="warning") for doubt in comparison.warnings)
        if older:
            rows = [
                [str(n), e.element, record.version_name(e), e.outcome, capitalized(self.counts[n])]
                for n in older
                for e in [self.entries[n]]
            ]
            yield Paragraph("Evidence about older versions does not vouch for the latest.")
            yield Table([["No.", "Check", "Version", "Outcome then", "Now"], *rows])
        replaced = [n for n in self.earlier if n not in older]
        yield from self._in_full("Evidence that was replaced by a later check", replaced)

    def _doubts(self) -> Iterator[Block]:
        record, concerned = self.record, defaultdict(list)
        for n in self.entries:
            if n not in self.earlier or not record.is_outdated(self.entries[n]):
                for doubt in doubts_of(self.entries[n], self.own[n], self.fitted):
                    concerned[doubt].append(n)
        said = [f"Evidence {words.listed(found)}: {doubt}" for doubt, found in concerned.items()]
        said += history.revisions_in_words(record) + history.reuse_in_words(record, self.findings)
        said += [
            f"Evidence {r.number} was {r.kind} by the analyst on {day_of(r.time)}: “{r.words}”"
            for r in record.rulings
        ]
        yield Heading("Doubts and withdrawn entries")
        yield Points(said)
        if not self.withdrawn:
            yield Paragraph("No doubt was recorded. " * (not said) + "No entry was withdrawn.")
        yield from self._in_full("", sorted(self.withdrawn))

    def _coverage(self) -> Iterator[Block]:
        coverage = self.coverage
        if not coverage.elements:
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
        yield Paragraph(self._coverage_in_words())
        yield Table([["Part", "Checked", "Passed", "Done", "Not yet tried"], *rows])
        yield Paragraph(
            "Several kinds of checking suit each part of the model. Stronger kinds and more "
            "important parts weigh more, and a kind has passed in full only if it passed under "
            "every condition. Coverage is not the chance that the model is right. Result "
            "validation compares outputs with real data, and face validation is an expert's "
            "review.",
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
