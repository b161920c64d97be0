"""The analyst's withdrawals and acceptances."""

from collections.abc import Container
from numbers import Integral

from vvwidgets.core.errors import InputError, require_text
from vvwidgets.study.entries.evidence import Evidence
from vvwidgets.study.judging.findings import findings_of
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


def accept(record: Record, entry: Evidence | int, note: str) -> None:
    number = _number(record, entry)
    if not accept_any_doubts(record, [number], note):
        raise InputError(
            f"Evidence {number} cannot be accepted. Only a pass, a graph or a test that found no "
            "fault can be. If it should not count, withdraw it."
        )
    record.changed()


def accept_any_doubts(record: Record, numbers: Container[int], note: str) -> bool:
    """Accept those of the entries that can be, and tell whether there were any."""
    seen: dict[int, dict[str, None]] = {}
    for finding in findings_of(record):
        if finding.number in numbers and finding.status in ("passed", "doubted", "unjudged"):
            seen.setdefault(finding.number, {}).update(dict.fromkeys(finding.doubts))
    for number, doubts in seen.items():
        record.rulings.append(Ruling("accepted", number, _words("note", note), now(), (*doubts,)))
    return bool(seen)
