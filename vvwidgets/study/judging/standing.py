"""The standing findings by element: coverage, and where the model may be used."""

from collections import defaultdict
from dataclasses import replace

from vvwidgets.core.coverage import Coverage, Element, validation_coverage
from vvwidgets.core.results import Outcome
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.places import Place
from vvwidgets.study.judging.findings import ON_CALIBRATION, Finding, findings_of
from vvwidgets.study.record import Record

EVERYWHERE = "All the data"
_AS_COVERAGE = {"passed": "passed", "failed": "failed", "inconclusive": "applied"}


def _together(findings: list[Finding]) -> Outcome:
    if any(finding.status == "failed" for finding in findings):
        return "failed"
    is_settled = any(f.supports for f in findings) and not any(f.is_open for f in findings)
    return "passed" if is_settled else "inconclusive"


def elements_of(record: Record, findings: list[Finding]) -> tuple[Element, ...]:
    grouped = defaultdict(list)
    for finding in findings:
        if finding.stands:
            grouped[finding.entry.element, finding.entry.technique].append(finding)
    # The name of a check that was deleted or renamed is no part that still wants checking.
    gone = {f.entry.element for f in findings} - {
        f.entry.element for f in findings if f.stands or not (f.is_deleted or f.replaced_by)
    }
    statuses = {key: _AS_COVERAGE[_together(found)] for key, found in grouped.items()}
    return tuple(
        replace(e, status={t: statuses[e.name, t] for t in e.applicable if (e.name, t) in statuses})
        for e in record.elements.values()
        if e.name not in gone
    )


def coverage_of(record: Record, findings: list[Finding] | None = None) -> Coverage:
    findings = findings_of(record) if findings is None else findings
    doubts = [
        f"The pass of {f.entry.element} in {f.entry.technique} rests on data that were used "
        "for calibration."
        for f in findings
        if f.stands and f.status in ("passed", "doubted") and ON_CALIBRATION in f.raised
    ]
    elements = elements_of(record, findings)
    found = validation_coverage(elements, weights=record.weights, threshold=record.threshold)
    return replace(found, _doubts=tuple(dict.fromkeys(doubts)))


def domain(findings: list[Finding]) -> dict[str, dict[Place, Outcome]]:
    """Return what stands for each part in each place, so that no pass stands beside a failure."""
    grouped: dict[str, dict[Place, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    named: dict[str, Place] = {}
    for finding in findings:
        if finding.stands:
            # Places that read alike are one to a reader, however the rows were cut or averaged.
            place = finding.question.place
            plain = replace(place, selection=Selection(place.selection.filters))
            grouped[finding.part][named.setdefault(str(place).casefold(), plain)].append(finding)
    return {
        part: {place: _together(found) for place, found in places.items()}
        for part, places in grouped.items()
    }


def how_it_counts(finding: Finding) -> str:
    if finding.is_outdated and not (finding.is_withdrawn or finding.replaced_by):
        said = "a deleted check" if finding.is_deleted else "about an older version"
        return f"{said}, and still open" if finding.stands else said
    if not finding.stands:
        return (
            "withdrawn" if finding.is_withdrawn else f"replaced by evidence {finding.replaced_by}"
        )
    return {
        "passed": "passed, with a doubt accepted" if finding.doubts else "passed",
        "doubted": "a pass with a doubt",
        "unjudged": "not judged",
    }.get(finding.status, finding.status)


def tally(findings: list[Finding], n_entries: int) -> str:
    """Count the entries by what stands of them, each under its worst part."""
    standing = [f for f in findings if f.stands]
    failed = {f.number for f in standing if f.status == "failed"}
    unsettled = {f.number for f in standing if f.is_open} - failed
    passed = {f.number for f in standing if f.supports} - failed - unsettled
    others = [f"{len(n)} {name}" for name, n in (("failed", failed), ("open", unsettled)) if n]
    return ", ".join([f"{n_entries}, of which {len(passed)} passed", *others])


def how_entries_count(record: Record, findings: list[Finding]) -> list[str]:
    """Say in a few words what each entry now counts as."""
    said: list[list[str]] = [[] for _ in record.evidence]
    for finding in findings:
        said[finding.number - 1].append(how_it_counts(finding))
    return ["; ".join(dict.fromkeys(words)) or "supporting work" for words in said]
