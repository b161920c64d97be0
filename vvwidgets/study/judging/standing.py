"""The standing findings by element: coverage, and where the model may be used."""

from collections import defaultdict
from dataclasses import replace

from vvwidgets.core.coverage import Coverage, Element, validation_coverage
from vvwidgets.core.results import Outcome, overall_outcome
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.places import Place
from vvwidgets.study.judging.findings import ON_CALIBRATION, Finding
from vvwidgets.study.record import Record

EVERYWHERE = "All the data"
_AS_COVERAGE = {"passed": "passed", "failed": "failed", "inconclusive": "applied"}


def together(findings: list[Finding]) -> Outcome:
    return overall_outcome({f.grade for f in findings} - {"unjudged"} or {"inconclusive"})


def elements_of(record: Record, findings: list[Finding]) -> tuple[Element, ...]:
    grouped = defaultdict(list)
    for finding in findings:
        if finding.stands:
            grouped[finding.entry.element, finding.entry.technique].append(finding)
    # The name of a check that was deleted or renamed is no part that still wants checking.
    gone = {f.entry.element for f in findings} - {
        f.entry.element for f in findings if f.stands or not (f.is_deleted or f.replaced_by)
    }
    statuses = {key: _AS_COVERAGE[together(found)] for key, found in grouped.items()}
    return tuple(
        replace(e, status={t: statuses[e.name, t] for t in e.applicable if (e.name, t) in statuses})
        for e in record.elements.values()
        if e.name not in gone
    )


def coverage_of(record: Record, findings: list[Finding]) -> Coverage:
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
        part: {place: together(found) for place, found in places.items()}
        for part, places in grouped.items()
    }


def how_it_counts(finding: Finding) -> str:
    if finding.is_withdrawn:
        return "withdrawn"
    if finding.replaced_by:
        return f"replaced by evidence {finding.replaced_by}"
    if finding.is_outdated:
        said = "a deleted check" if finding.is_deleted else "about an older version"
        return f"{said}, and still open" if finding.stands else said
    return {
        "passed": "passed, with a doubt accepted" if finding.doubts else "passed",
        "doubted": "a pass with a doubt",
        "unjudged": "not judged",
    }.get(finding.status, finding.status)


def by_entry(record: Record, findings: list[Finding]) -> dict[int, list[Finding]]:
    """Return the findings under the number of each entry. Supporting work has none."""
    own: dict[int, list[Finding]] = {number: [] for number in range(1, len(record.evidence) + 1)}
    for finding in findings:
        own[finding.number].append(finding)
    return own


def tally(findings: list[Finding], n_entries: int) -> str:
    """Count the entries by what stands of them, each under its worst part."""
    failed = {f.number for f in findings if f.grade == "failed"}
    unsettled = {f.number for f in findings if f.grade == "inconclusive"} - failed
    passed = {f.number for f in findings if f.grade == "passed"} - failed - unsettled
    others = [f"{len(n)} {name}" for name, n in (("failed", failed), ("open", unsettled)) if n]
    return ", ".join([f"{n_entries}, of which {len(passed)} passed", *others])


def how_entries_count(record: Record, findings: list[Finding]) -> list[str]:
    """Say in a few words what each entry now counts as."""
    said = (dict.fromkeys(map(how_it_counts, own)) for own in by_entry(record, findings).values())
    return ["; ".join(words) or "supporting work" for words in said]
