"""What a study's evidence adds up to."""

from dataclasses import replace

import pandas as pd

from vvwidgets.core.calls import ON_EXAMPLE, call_of
from vvwidgets.core.coverage import Coverage, Element, validation_coverage
from vvwidgets.core.results import GRADES, sentence_of
from vvwidgets.study.evidence import Evidence
from vvwidgets.study.record import Record

_ALL = "All the data"
_AGAINST_A_RANGE = ("interval_test", "range_of_accuracy", "validity_domain")


def _function(entry: Evidence) -> str:
    call = call_of(entry)
    return call.function.__name__ if call else ""


def _outlasts(entry: Evidence, later: Evidence, outcome: str) -> bool:
    """Tell whether a finding stands, since the later one ignores its range or its output."""
    if _function(entry) == _function(later) == "range_of_accuracy":
        assert entry.table is not None and later.table is not None
        return not set(entry.table.query("verdict != 'valid'").index) <= set(later.table.index)
    ignores_range = _function(later) not in ("", *_AGAINST_A_RANGE)
    return outcome == "failed" and _function(entry) in _AGAINST_A_RANGE and ignores_range


def _findings(entry: Evidence) -> dict[tuple[str, str], str]:
    """Return the outcome for each (part, condition). A map has one for each of its cells."""
    if entry.table is None or _function(entry) != "validity_domain":
        return {(entry.element, entry.condition): entry.outcome}
    within = f" ({entry.condition})" if entry.condition else ""
    return {
        (
            f"{entry.element}: {cell.output}",
            f"{entry.settings['condition']} {cell.condition}{within}",
        ): ("failed" if entry.accepted is False else GRADES[cell.verdict])
        for cell in entry.table.itertuples()
    }


def standing_of(record: Record) -> list[tuple[Evidence, str, str, str]]:
    """Each technique's latest finding under each condition: entry, part, condition, outcome."""
    latest: dict[tuple[str, ...], list[tuple[Evidence, str, str, str]]] = {}
    for entry in record.evidence:
        for place, outcome in _findings(entry).items() if entry.technique else ():
            key = entry.element, entry.technique, *place
            kept = [old for old in latest.get(key, ()) if _outlasts(old[0], entry, old[3])]
            latest[key] = [*kept, (entry, *place, outcome)]
    return [finding for findings in latest.values() for finding in findings]


def current_of(record: Record) -> list[Evidence]:
    """Return the evidence that later evidence has not wholly replaced."""
    return list(dict.fromkeys(entry for entry, *_ in standing_of(record)))


def elements_of(record: Record) -> tuple[Element, ...]:
    outcomes: dict[tuple[str, str], set[str]] = {}
    for entry, _, _, outcome in standing_of(record):
        outcomes.setdefault((entry.element, entry.technique), set()).add(outcome)
    statuses = {
        key: "failed" if "failed" in found else "passed" if found == {"passed"} else "applied"
        for key, found in outcomes.items()
    }
    return tuple(
        replace(e, status={t: statuses[e.name, t] for t in e.applicable if (e.name, t) in statuses})
        for e in record.elements.values()
    )


def coverage_of(record: Record) -> Coverage:
    doubts = [
        f"The pass of {entry.element} in {entry.technique} rests on data that were used "
        "for calibration."
        for entry in current_of(record)
        if entry.outcome == "passed" and record.uses_calibration(entry)
    ]
    elements = elements_of(record)
    found = validation_coverage(elements, weights=record.weights, threshold=record.threshold)
    return replace(found, _doubts=tuple(dict.fromkeys(doubts)))


def _listed(entries: list[Evidence]) -> str:
    return "; ".join(
        dict.fromkeys(e.element + (f" ({e.condition})" if e.condition else "") for e in entries)
    )


def conclusion(record: Record) -> list[str]:
    """Return a headline, and the sentences that support it."""
    current, standing, coverage = current_of(record), standing_of(record), coverage_of(record)
    if not current:
        return ["There is no evidence yet."]
    failed, unclear = (
        [entry for entry, _, _, found in standing if found == outcome]
        for outcome in ("failed", "inconclusive")
    )
    on_examples = [entry for entry in current if ON_EXAMPLE in entry.warnings]
    flagged = [e for e in current if e.outcome == "passed" and record.uses_calibration(e)]
    if failed:
        headline = "The model failed some of its checks, and should not be relied on where it did."
    elif unclear or flagged or on_examples or not coverage.meets_threshold:
        headline = "No check stands as failed, but the evidence is not yet enough."
    else:
        headline = "The evidence supports using the model under the conditions that were checked."
    places = {(entry, part, condition) for entry, part, condition, _ in standing}
    repeated = [
        entry
        for entry in record.evidence
        for place, found in _findings(entry).items()
        if entry.technique and found != "passed" and (entry, *place) not in places
    ]
    findings = {
        "Failed": failed,
        "Undecided": unclear,
        "Passed only on data that were used to fit the model": flagged,
        "Checked on a built-in example, not on this model": on_examples,
        "Did not pass at first, and was checked again": repeated,
    }
    details = [f"{words}: {_listed(entries)}." for words, entries in findings.items() if entries]
    return [headline, sentence_of(coverage), *details]


def domain(record: Record) -> pd.DataFrame:
    """Return the worst current outcome of each element under each condition."""
    rows = [(part, condition or _ALL, found) for _, part, condition, found in standing_of(record)]
    table = pd.DataFrame(rows, columns=["element", "condition", "outcome"])
    worst = table.groupby(["element", "condition"], sort=False)["outcome"].agg(
        lambda found: next(o for o in ("failed", "inconclusive", "passed") if o in set(found))
    )
    return worst.reset_index()
