"""The lines of a report's scorecard: both values, the range, and how each counts now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vvwidgets.core import text
from vvwidgets.core.calls import call_of
from vvwidgets.core.guard import words
from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.observations.samples import mean_of
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.row import Row
from vvwidgets.study.evidence import Evidence
from vvwidgets.study.exports.document import Table
from vvwidgets.study.findings import Finding
from vvwidgets.study.rows import RowQuestion
from vvwidgets.study.standing import how_it_counts

_NONE = "–"
_SIGNS = {"passed": "✓ ", "failed": "✗ ", "open": "? ", "": ""}
_AMOUNTS = ("Model", "Reference", "Difference", "Could be", "Acceptable")
_SHORT_UNITS = {"minutes": "min", "seconds": "s", "hours": "h"}


@dataclass(frozen=True)
class Line:
    """`cells` are by column. `outcome` is "passed", "failed", "open", or "" if it does not count."""

    cells: dict[str, str]
    result: str
    outcome: str = ""


def capitalized(said: str) -> str:
    return said[:1].upper() + said[1:]


def _judged(cells: dict[str, str], finding: Finding) -> Line:
    said, outcome = capitalized(how_it_counts(finding)), ""
    if finding.stands:
        is_decided = finding.status in ("passed", "failed")
        outcome = finding.status if is_decided else "open" * finding.is_open
    if outcome == "passed" and finding.entry.accepted and not finding.question.claim:
        said += ", by the analyst's judgement"
    if outcome == "passed" and not finding.supports:
        said, outcome = "Supporting work", ""
    return Line(cells, said, outcome)


def _in_unit(amount: str, unit: str) -> str:
    short = _SHORT_UNITS.get(unit, unit)
    return f"{amount}\N{NO-BREAK SPACE}{short}" if short and amount != _NONE else amount


def row_cells(row: Row, condition: str = "") -> dict[str, str]:
    said, unit = row.in_words(), row.unit
    # Beside an area or a score, the two values are the means.
    both = unit if row.is_difference else row.measured.unit
    allowed = row.range_in_words
    return {
        "Check": row.check.name,
        "Condition": ", ".join(filter(None, (condition, row.cell.label))) or "all",
        "Model": _in_unit(said["Model"], both),
        "Reference": _in_unit(said["Reference"], both),
        "Difference": _in_unit(said["Difference"], unit * row.is_difference),
        "Could be": said["Could be"],
        "Acceptable": _in_unit(allowed.removesuffix(f" {unit}"), unit)
        if allowed.endswith(f" {unit}")
        else allowed,
    }


def card_of(entry: Evidence) -> Scorecard | None:
    card = entry.result if "checks" in entry.data else None
    return card if isinstance(card, Scorecard) else None


def _means(entry: Evidence) -> MeanDifference | None:
    call = call_of(entry)
    if call is None or call.function.__name__ != "interval_test":
        return None
    found = workings(entry.result)
    return found if isinstance(found, MeanDifference) else None


def _cells(finding: Finding) -> dict[str, str]:
    cells, unit = {"Check": finding.part, "Condition": finding.condition or "all"}, ""
    if means := _means(finding.entry):
        values, unit = (mean_of(means.model), mean_of(means.reference), means.estimate), means.unit
        cells |= {
            k: _in_unit(text.rounded(v), unit) for k, v in zip(_AMOUNTS, values, strict=False)
        }
    claim = finding.question.claim
    if claim and (math.isfinite(claim.lower) or math.isfinite(claim.upper)):
        allowed = words.range_in_words(claim.lower, claim.upper, "%" * claim.percent)
        cells["Acceptable"] = _in_unit(allowed, unit * (not claim.percent))
    return cells | {"Method": finding.entry.title}


def lines_of(entry: Evidence, findings: list[Finding]) -> list[Line]:
    """`findings` are the entry's own."""
    if card := card_of(entry):
        at = {f.question.place: f for f in findings if isinstance(f.question, RowQuestion)}
        rows = [row_cells(row, entry.condition) for row in workings(card).rows]
        return [
            _judged(cells, at[place]) if place in at else Line(cells, "Not judged")
            for place, cells in enumerate(rows)
        ]
    return [_judged(_cells(finding), finding) for finding in findings]


def table_of_lines(lines: Sequence[Line], first: Sequence[str]) -> Table:
    """Show the `first` columns and the amounts, where any line has them."""
    names = [name for name in (*first, *_AMOUNTS) if any(name in line.cells for line in lines)]
    rows = [
        [
            *(line.cells.get(name, _NONE) for name in names),
            _SIGNS[line.outcome].replace(" ", "\N{NO-BREAK SPACE}") + line.result,
        ]
        for line in lines
    ]
    return Table([[*names, "Result"], *rows], [line.outcome for line in lines])
