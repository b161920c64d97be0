"""Brings a study file of format 1 or 2 up to date, and leaves its record as it was.

Those formats held their facts only as sentences. This is the one place that reads them, so the
words here are the released ones, and must not follow a later wording.
"""

import re
from dataclasses import replace
from typing import Any

from vvwidgets.core.calls import call_of
from vvwidgets.core.notes import Code, Note, coded
from vvwidgets.core.scorecard.check import by_of, where_of
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.basis import Basis, basis_of
from vvwidgets.study.entries.evidence import Evidence, origin_of, recorded_basis
from vvwidgets.study.entries.places import Place
from vvwidgets.study.entries.question import Question
from vvwidgets.study.entries.rows import judged_places

_CODES: dict[str, Code] = {
    "This ran on an example that comes with vvwidgets": "example",
    "Changed after the verdict": "changed late",
    "Fewer were collected than planned": "fewer than planned",
    "Still as in the paper": "as published",
    "Successive observations resemble each other": "correlated",
    "It rests on data that were used for calibration": "calibration",
    "The model's data are the reference's own": "same sides",
    "The study's data were changed after this was added": "other data",
    "Its verdict is valid, but its data are not enough": "unconfirmed",
    "With β = ": "high risk",
}
_NO_NOTES = ("data", "job", "settings", "table", "options", "facts")
_FILTER = re.compile(r"(.+?) is (.*?)(?: for the (model|reference))?(?:, (?=[^,]+ is )|$)")


def with_code(words: str) -> str:
    code = next((code for opening, code in _CODES.items() if words.startswith(opening)), None)
    if code is None and re.search(r"runs.* \(rng=\d+\)\.$", words):
        code = "seed"
    return words if code is None else Note(words, code)


def with_codes(document: Any, name: str = "") -> Any:
    """Give the doubts and the notes, wherever they stand in a file, the codes of their words."""
    if isinstance(document, dict):
        return {k: v if k in _NO_NOTES else with_codes(v, k) for k, v in document.items()}
    if isinstance(document, list):
        return [with_codes(item, name) for item in document]
    is_note = name in ("doubts", "notes") and isinstance(document, str)
    return with_code(document) if is_note else document


def from_version_1(entry: Evidence) -> Evidence:
    """Version 1 kept no claims, so compute the result again to learn what it establishes."""
    basis = recorded_basis(entry)
    if call := call_of(entry):
        # A panel added these, and the call alone cannot give them again.
        cautions = [
            w for w in map(with_code, entry.warnings) if coded(w, "example", "changed late")
        ]
        try:
            basis = basis_of(call.run(), cautions)
        except Exception:  # Whatever the cause, the rest of the study must still open.
            basis = Basis(grade="failed" if basis.grade == "failed" else "inconclusive")
    place = Place.of(entry.condition, {}, entry.settings.get("where"))
    return replace(entry, _basis=replace(basis, place=place))


def from_version_2(entry: Evidence, stored: dict[str, Any]) -> Evidence:
    basis, conditions = recorded_basis(entry), [claim["condition"] for claim in stored["claims"]]
    if "checks" in entry.data and entry.table is not None:
        cells = entry.table["condition"]
        selections = [
            Selection.of(where_of(check)) & _cell(by_of(check), cells.iloc[at])
            for at, check in judged_places(entry)
        ]
    else:
        by = str(entry.settings.get("condition"))
        selections = [_cell((by,) if c else (), c.removeprefix(f"{by} ")) for c in conditions]
    claims = tuple(replace(c, selection=s) for c, s in zip(basis.claims, selections, strict=True))
    place = _place(entry, stored["filters"], stored["grouping"])
    return replace(entry, _basis=replace(basis, claims=claims, place=place))


def link_successors(evidence: list[Evidence]) -> None:
    """Version 2 did not say which entry asked an older one again without the held-back data."""
    ranged = [
        (number, entry)
        for number, entry in enumerate(evidence, 1)
        if recorded_basis(entry).claims and "checks" not in entry.data
    ]
    for _, old in ranged:
        later = (number for number, new in ranged if _asks_again(new, old))
        origin_of(old).successor = next(later, 0)


def _asks_again(new: Evidence, old: Evidence) -> bool:
    if origin_of(new).version != origin_of(old).version + 1:
        return False
    now, before = ([Question(e, claim) for claim in recorded_basis(e).claims] for e in (new, old))
    return len(now) == len(before) and all(
        # The earlier real data must hold all of the later ones.
        asked.key == was.key and asked.is_as_strict_as(was) and was.answers(asked, has_failed=False)
        for asked, was in zip(now, before, strict=True)
    )


def _cell(by: tuple[Any, ...], label: Any) -> Selection:
    parts = str(label).split(", ", len(by) - 1) if len(by) > 1 else [label]
    return Selection.of(dict(zip(by, parts, strict=False)))


def _place(entry: Evidence, filters: str, grouping: str) -> Place:
    wheres: dict[str, dict[str, list[str]]] = {"": {}}
    unexplained = entry.condition
    for column, labels, side in _FILTER.findall(filters):
        wheres.setdefault(side, {})[column] = labels.split(" or ")
        unexplained = unexplained.replace(f"{column} is {labels}", "")
    # Without a label from the analyst, an entry's condition was its filters.
    is_ours = entry.condition == filters or not unexplained.replace(" and ", "")
    return Place(
        "" if is_ours or origin_of(entry).is_final else entry.condition,
        Selection.of(wheres.pop(""), filter(None, grouping.split(", "))),
        tuple((side, Selection.of(where)) for side, where in wheres.items()),
    )
