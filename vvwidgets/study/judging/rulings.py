"""The analyst's withdrawals and acceptances."""

from numbers import Integral

from vvwidgets.core.errors import InputError, require_text
from vvwidgets.study.entries.evidence import Evidence
from vvwidgets.study.judging.findings import Finding, findings_of
from vvwidgets.study.record import Record, Ruling, now


def _number(record: Record, entry: object) -> int:
    if isinstance(entry, Evidence) and entry in record.evidence:
        entry = record.evidence.index(entry) + 1
    if not isinstance(entry, Integral) or isinstance(entry, bool):
        raise InputError("Give an entry of this study's evidence, or its number.")
    if not 1 <= (number := int(entry)) <= len(record.evidence):
        raise InputError(f"This study has no evidence {number}. Entries are counted from 1.")
    if any((r.kind, r.number) == ("withdrawn", number) for r in record.rulings):
        raise InputError(f"Evidence {number} has already been withdrawn.")
    return number


def _words(name: str, words: str) -> str:
    if not require_text(name, words).strip():
        raise InputError(
            f"Give a {name}. The conclusion prints it for whoever relies on the model."
        )
    return words.strip()


def withdraw(record: Record, entry: Evidence | int, reason: str) -> None:
    ruling = Ruling("withdrawn", _number(record, entry), _words("reason", reason), now())
    record.rulings.append(ruling)
    record.changed()


def _acceptable(record: Record, number: int) -> list[Finding]:
    return [
        finding
        for finding in findings_of(record)
        if finding.number == number and finding.status in ("passed", "doubted", "unjudged")
    ]


def accept(record: Record, entry: Evidence | int, note: str) -> None:
    number = _number(record, entry)
    if not (findings := _acceptable(record, number)):
        raise InputError(
            f"Evidence {number} cannot be accepted. Only a pass, a graph or a test that found no "
            "fault can be. If it should not count, withdraw it."
        )
    doubts = tuple(dict.fromkeys(doubt for finding in findings for doubt in finding.doubts))
    record.rulings.append(Ruling("accepted", number, _words("note", note), now(), doubts))
    record.changed()


def accept_any_doubts(record: Record, entry: Evidence, note: str) -> None:
    if _acceptable(record, _number(record, entry)):
        accept(record, entry, note)
