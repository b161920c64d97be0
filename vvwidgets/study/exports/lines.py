"""The lines of a report's scorecard: both values, the range, and how each counts now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from vvwidgets.core import text
from vvwidgets.core.calls import call_of
from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.observations.samples import mean_of
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.skill.limits import open_ended
from vvwidgets.study.entries.evidence import Evidence
from vvwidgets.study.entries.rows import RowQuestion
from vvwidgets.study.exports.document import Table
from vvwidgets.study.judging.findings import Finding
from vvwidgets.study.judging.standing import how_it_counts
from vvwidgets.study.record import Record

_NONE = "–"
_SIGNS = {"passed": "✓\u00a0", "failed": "✗\u00a0", "open": "?\u00a0", "": ""}
_AMOUNTS = ("Model", "Reference", "Difference", "Could be", "Acceptable")
_SHORT_UNITS = {"minutes": "min", "seconds": "s", "hours": "h"}


@dataclass(frozen=True)
class Line:
    """`cells` are by column. `outcome` is "passed", "failed", "open", or "" if it is not counted.

    `excess` is how far the estimate is outside its range, as a multiple of the limit.
    """

    cells: dict[str, str]
    result: str
    outcome: str = ""
    excess: float = 0.0
    condition: str = ""


def _excess(difference: float, lower: float, upper: float) -> float:
    limit = lower if difference < lower else upper if difference > upper else difference
    return abs(difference - limit) / (abs(limit) or 1) if math.isfinite(difference) else 0.0


def capitalized(said: str) -> str:
    return said[:1].upper() + said[1:]


def _judged(cells: dict[str, str], finding: Finding, excess: float, condition: str) -> Line:
    said, outcome = capitalized(how_it_counts(finding)), ""
    if finding.stands:
        is_decided = finding.status in ("passed", "failed")
        outcome = finding.status if is_decided else "open" if finding.is_open else ""
    if outcome == "passed" and finding.entry.accepted and not finding.question.claim:
        said += ", by the analyst's judgement"
    if outcome == "passed" and not finding.supports:
        said, outcome = "Supporting work", ""
    return Line(cells, said, outcome, excess, condition)


def _in_unit(amount: float, unit: str) -> str:
    if math.isnan(amount):
        return _NONE
    return f"{text.rounded(amount)}\N{NO-BREAK SPACE}{_SHORT_UNITS.get(unit, unit)}".strip()


def _allowed(limits: Range, unit: str) -> str:
    return limits.in_words(_SHORT_UNITS.get(unit, unit))


def _could_be(row: Row) -> str:
    low, high = row.interval.low, row.interval.high
    if math.isnan(low):
        return _NONE
    if words := open_ended(low, high):
        return words
    # An end that is next to nothing beside the other would be written with an exponent.
    least = 1e-3 * (high - low)
    ends = ("about 0" if 0 < abs(x) < least else text.rounded(x) for x in (low, high))
    return " to ".join(ends)


def _condition(row: Row, label: str) -> str:
    return ", ".join(filter(None, (label, row.condition)))


def row_cells(row: Row, label: str = "") -> dict[str, str]:
    # Beside an area or a score, the two values are the means.
    both, difference = row.measured.unit, row.in_words()["Difference"]
    if row.is_difference:
        both, difference = row.unit, _in_unit(row.difference, row.unit)
    return {
        "Check": row.check.name,
        "Condition": _condition(row, label) or "all",
        "Model": _in_unit(row.cell.values[0], both),
        "Reference": _in_unit(row.cell.values[1], both),
        "Difference": difference,
        "Could be": _could_be(row),
        "Acceptable": _allowed(Range(*row.asked, row.check.percent), row.unit),
    }


def card_of(record: Record, entry: Evidence) -> Scorecard | None:
    return record.cards[entry] if "checks" in entry.data else None


def means_of(entry: Evidence) -> MeanDifference | None:
    call = call_of(entry)
    if call is None or call.function.__name__ != "interval_test":
        return None
    found: object = workings(cast(Any, entry.result))
    return found if isinstance(found, MeanDifference) else None


def _line(finding: Finding) -> Line:
    cells, unit = {"Check": finding.part, "Condition": str(finding.place) or "all"}, ""
    if means := means_of(finding.entry):
        values, unit = (mean_of(means.model), mean_of(means.reference), means.estimate), means.unit
        cells |= {k: _in_unit(v, unit) for k, v in zip(_AMOUNTS, values, strict=False)}
    claim, excess = finding.question.claim, 0.0
    if claim and claim.range:
        cells["Acceptable"] = _allowed(claim.range, unit)
        if means:
            scale = abs(mean_of(means.reference)) / 100 if claim.percent else 1
            excess = _excess(means.estimate, claim.lower * scale, claim.upper * scale)
    return _judged(cells | {"Method": finding.entry.title}, finding, excess, str(finding.place))


def lines_of(record: Record, entry: Evidence, findings: list[Finding]) -> list[Line]:
    """`findings` are the entry's own."""
    if (card := card_of(record, entry)) is None:
        return list(map(_line, findings))
    judged = {f.question.at: f for f in findings if isinstance(f.question, RowQuestion)}
    lines = []
    for at, row in enumerate(workings(card).rows):
        cells, where = row_cells(row, entry.condition), _condition(row, entry.condition)
        excess = _excess(row.difference, row.limits.low, row.limits.high)
        lines.append(
            _judged(cells, judged[at], excess, where) if at in judged else Line(cells, "Not judged")
        )
    return lines


def table_of_lines(lines: Sequence[Line], first: Sequence[str]) -> Table:
    """Show the `first` columns and the amounts, where any line has them."""
    names = [name for name in (*first, *_AMOUNTS) if any(name in line.cells for line in lines)]
    rows = [
        [
            *(line.cells.get(name, _NONE) for name in names),
            _SIGNS[line.outcome] + line.result,
        ]
        for line in lines
    ]
    return Table([[*names, "Result"], *rows], [line.outcome for line in lines])
