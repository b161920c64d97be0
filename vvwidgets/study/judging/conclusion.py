"""What a study's evidence adds up to, in words."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from html import escape

import pandas as pd

from vvwidgets.core import answers
from vvwidgets.core.coverage import TECHNIQUES_FOR, WEIGHTS, Coverage
from vvwidgets.core.guard import words
from vvwidgets.core.notes import Code, Note
from vvwidgets.core.results import GRADES, NO_MATH, VERDICTS, Outcome, Result, Verdict, sentence_of
from vvwidgets.study.entries.evidence import recorded_basis
from vvwidgets.study.entries.places import Place, aside, listed_places
from vvwidgets.study.judging import history
from vvwidgets.study.judging.findings import Finding, findings_of, largest_risk
from vvwidgets.study.judging.standing import coverage_of, together
from vvwidgets.study.record import Record


@dataclass(frozen=True, repr=False)
class Conclusion(Result):
    """What a study's evidence adds up to. `Study.conclusion` returns this.

    Attributes
    ----------
    outcome : {"passed", "failed", "inconclusive"}
        Failed while any failure stands. Passed when some pass stands, no check is left open and
        the coverage meets its threshold. Otherwise inconclusive.
    verdict : Verdict
        The same, as "valid", "invalid" or "inconclusive".
    reasons : tuple of str
        The sentences behind the verdict, with every withdrawal and every accepted doubt, and the
        largest β that it rests on.
    warnings : tuple of str
        Always empty, since every doubt is among the reasons.
    """

    verdict: Verdict
    reasons: tuple[str, ...]
    _headline: str

    @property
    def outcome(self) -> Outcome:
        return GRADES[self.verdict]

    def _sentence(self) -> str:
        return self._headline

    def to_frame(self) -> pd.DataFrame:
        """Return the headline and each reason, one to a row."""
        said = {"verdict": str(self.verdict), "sentence": [self._headline, *self.reasons]}
        return pd.DataFrame(said)

    def __repr__(self) -> str:
        return "\n".join([self._headline, *self.reasons])

    def _repr_html_(self) -> str:
        reasons = "".join(f"<li>{escape(reason)}</li>" for reason in self.reasons)
        return (
            f'<div class="{NO_MATH}"><p><b>{escape(self._headline)}</b></p><ul>{reasons}</ul></div>'
        )


def conclusion_of(record: Record) -> Conclusion:
    findings = findings_of(record)
    standing, coverage = [f for f in findings if f.stands], coverage_of(record, findings)
    outcome, waiting, reason = together(findings), history.unrecorded(record), ""
    if outcome == "failed":
        headline = "The model failed some of its checks, and should not be relied on where it did."
    elif not findings:
        headline = "There is no evidence yet."
    elif waiting or outcome == "inconclusive":
        outcome = "inconclusive"
        headline = "The evidence is not yet enough to say whether the model may be used."
    elif coverage.meets_threshold:
        headline = "The evidence supports using the model under the conditions that were checked."
    else:
        outcome, reason = "inconclusive", "every check passed, but the study asks for more kinds"
        headline = "The model passed every check that counts, under the conditions that were tried."
    if history.has_failed_in_another_form(record):
        headline += " A check failed before it was changed to measure something else."
    if any(f.is_withdrawn and f.status == "failed" for f in findings):
        headline += " This leaves out a failure that the analyst withdrew."
    if any(f.doubts and f.grade == "passed" for f in findings):
        headline += " It relies on doubts that the analyst accepted."
    checked = {f.entry.element for f in standing}
    unchecked = [e.name for e in coverage.elements if e.name not in checked]
    reasons = [
        *_by_status(standing),
        *_named("Changed, and not on the record yet", waiting),
        *history.versions_in_words(record, findings),
        *_history(findings),
        *history.reuse_in_words(record, findings),
        *history.revisions_in_words(record),
        *_rulings(record),
        *_named("Not checked", unchecked),
        *(_breadth(record, coverage) if coverage.elements and record.threshold else ()),
        _risk_in_words(largest_risk(findings)),
    ]
    opening = answers.headline(outcome, reason)
    return Conclusion(VERDICTS[outcome], tuple(reasons), opening + " " + headline)


def _range(finding: Finding) -> str:
    if not (claim := finding.question.claim) or finding.status == "no range":
        return ""
    if not claim.range:
        return ", which was given no range"
    return f", for a range of {claim.range.in_words()}"


def _named(opening: str, names: list[str]) -> list[str]:
    return [f"{opening}: {'; '.join(names)}."] if names else []


def _listed(
    opening: str, findings: Iterable[Finding], closing: str = "", code: Code | None = None
) -> list[str]:
    """Name each entry and its range once, with all of its conditions."""
    grouped: dict[tuple[str, int, str], list[Place]] = {}
    for f in findings:
        grouped.setdefault((f.part, f.number, _range(f)), []).append(f.place)
    checks = [
        f"{part}{aside(listed_places(places))} in evidence {number}{limits}"
        for (part, number, limits), places in grouped.items()
    ]
    return [Note(f"{said} {closing}".strip(), code) for said in _named(opening, checks)]


def _doubts(doubted: list[Finding]) -> list[str]:
    """Say each doubt once, however many entries share it."""
    concerned: dict[str, dict[int, None]] = {}
    for finding in doubted:
        for doubt in finding.doubts:
            concerned.setdefault(doubt, {})[finding.number] = None
    return [
        Note(f"A doubt about evidence {words.listed(numbers)}: {doubt}", "doubt")
        for doubt, numbers in concerned.items()
    ]


def _by_status(standing: list[Finding]) -> list[str]:
    def having(status: str) -> list[Finding]:
        return [finding for finding in standing if finding.status == status]

    passed = [finding for finding in standing if finding.supports]
    return [
        *_listed("Failed", having("failed"), code="rows"),
        *_listed(
            "Inconclusive",
            having("not shown"),
            "That is no failure, but it stays open until more data settle it or it is withdrawn.",
            code="rows",
        ),
        *_listed(
            "Did not pass on an older version, and has not been checked again in the same way",
            (f for f in having("not rechecked") if not f.is_deleted),
            "That stays open until it is, or until it is withdrawn.",
        ),
        *_listed(
            "Did not pass as first asked, and was then deleted",
            (f for f in having("not rechecked") if f.is_deleted),
            "That stays open until it is asked again, or withdrawn with a reason.",
        ),
        *_listed(
            "Supports nothing until it is accepted with a note", having("doubted"), code="doubted"
        ),
        *_doubts(having("doubted")),
        *_listed("Passed", (f for f in passed if not f.is_by_eye), code="rows"),
        *_listed("Passed by the analyst's judgement", (f for f in passed if f.is_by_eye)),
        *_listed("Has no verdict, and counts only if the analyst accepts it", having("unjudged")),
        *_listed("Has no acceptable range, so it counts neither way", having("no range")),
        *_listed(
            "Checked on a built-in example, not on this model",
            (finding for finding in standing if recorded_basis(finding.entry).is_example),
        ),
    ]


def _history(findings: list[Finding]) -> list[str]:
    replaced = [f for f in findings if f.replaced_by and not f.is_withdrawn]
    return [
        *_listed(
            "Did not pass at first, and was checked again",
            (f for f in replaced if f.status in ("failed", "not shown")),
            code="checked again",
        ),
        *dict.fromkeys(
            f"Evidence {f.unlike} does not replace evidence {f.number}, because it is on other "
            "real data. A model may fit one period or group and miss another, so each needs its "
            "own pass."
            for f in findings
            if f.stands and f.unlike and not f.supports
        ),
        *dict.fromkeys(_look(f) for f in findings if f.stands and f.look > 1),
    ]


def _look(finding: Finding) -> str:
    said = (
        f"Evidence {finding.number} is look {finding.look} at its question. Each look is another "
        f"chance of a lucky pass, so it was judged with β divided by {finding.look**2}."
    )
    if row := finding.row:
        return f"{said} For {row.name}, the interval is then {row.in_words()['Could be']}."
    with suppress(ValueError):
        said += f" So judged, it reads: {sentence_of(finding.question.result_at(finding.look))}"
    return said


def _rulings(record: Record) -> list[str]:
    said = []
    for ruling in record.rulings:
        entry = record.evidence[ruling.number - 1]
        about = f"evidence {ruling.number} on {entry.element}{aside(entry.condition)}"
        if ruling.kind == "withdrawn":
            was = "was inconclusive" if entry.outcome == "inconclusive" else f"had {entry.outcome}"
            said.append(f"The analyst withdrew {about}, which {was}: “{ruling.words}”")
        else:
            despite = f" The doubt was this. {' '.join(ruling.doubts)}" if ruling.doubts else ""
            said.append(f"The analyst accepted {about}: “{ruling.words}”{despite}")
    return [Note(sentence, "ruling") for sentence in said]


def _breadth(record: Record, coverage: Coverage) -> list[str]:
    """Coverage also rises when less is asked for, and a reader should know that it was."""
    spared: dict[str, list[str]] = {}
    for element in record.elements.values():
        if unused := [t for t in TECHNIQUES_FOR[element.kind] if t not in element.applicable]:
            spared.setdefault(words.listed(unused, most=len(unused)), []).append(element.name)
    said: list[str] = [Note(f"Breadth of checking: {sentence_of(coverage)}", "coverage")]
    said += [
        f"For {words.listed(names)}, the analyst chose not to ask for {unused}."
        for unused, names in spared.items()
    ]
    if changed := [name for name, weight in record.weights.items() if weight != WEIGHTS[name]]:
        said.append(f"The analyst changed how much coverage is earned by {words.listed(changed)}.")
    return said


def _risk_in_words(risk: float | None) -> str:
    if risk is None:
        said = "This rests on no pass against an acceptable range, so it has no β to quote."
        return Note(said, "no risk")
    return Note(
        f"The largest β that this rests on is {risk:.3g}. That is the chance that such a "
        "check passes a model at the limit of its range.",
        "risk",
    )
