"""The lines of a report's scorecard: both values, the range, and how each counts now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from vvwidgets.core import answers
from vvwidgets.core.calls import call_of
from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.interval.outlook import deciding_interval
from vvwidgets.core.interval.plan import guard_of
from vvwidgets.core.observations.samples import mean_of
from vvwidgets.core.results import Grade, workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import statistic_in_words
from vvwidgets.core.scorecard.row import Row, amount, could_be
from vvwidgets.plots.scorecard.strip import Strip, placed, strip_of
from vvwidgets.study.entries.evidence import Evidence, origin_of
from vvwidgets.study.entries.places import Place, aside
from vvwidgets.study.entries.rows import RowQuestion
from vvwidgets.study.exports.document import Table
from vvwidgets.study.judging.findings import HELD_BACK, Finding
from vvwidgets.study.judging.standing import how_it_counts
from vvwidgets.study.record import Record

OVERALL = "overall"
_AMOUNTS = ("Model", "Reference", "Error", "Could be", "Acceptable")
_SHORT_UNITS = {"minutes": "min", "seconds": "s", "milliseconds": "ms", "hours": "h"}
_REMEDIES = {
    "doubted": "Clear its doubt, or accept it with a reason.",
    "not rechecked": "Check it again on the latest version.",
}


@dataclass(frozen=True)
class Line:
    """`cells` are by column. It is "unjudged" if it does not count.

    `excess` is how far the estimate is outside its range, as a multiple of the limit.
    """

    check: str
    name: str
    cells: dict[str, str]
    result: str = ""
    grade: Grade = "unjudged"
    excess: float = 0.0
    strip: Strip | None = None
    condition: str = ""
    """Its `place` in a reader's words, where there are better ones."""
    place: Place | None = None
    row: Row | None = None
    advice: str = ""
    scope: str = ""
    """The conditions of its row's whole card."""

    def without_scope(self) -> "Line":
        own = self.row.condition if self.row else ""
        name = ", ".join(filter(None, (self.check, own)))
        return replace(self, name=name, condition=self.condition and (own or OVERALL), scope="")

    @property
    def remedy(self) -> str:
        """What would settle it. Working that out is slow, so it waits until it is asked for."""
        return self.advice or (self.row and self.row.remark) or "Gather more data."


def _excess(difference: float, lower: float, upper: float) -> float:
    limit = lower if difference < lower else upper if difference > upper else difference
    return abs(difference - limit) / (abs(limit) or 1) if math.isfinite(difference) else 0.0


def capitalized(said: str) -> str:
    return said[:1].upper() + said[1:]


def _judged(line: Line, finding: Finding) -> Line:
    said, grade = capitalized(how_it_counts(finding)), finding.grade
    if finding.stands and finding.status == "not shown":
        said = "Inconclusive"
    elif finding.stands and finding.status == "passed" and not finding.supports:
        said = "Supporting work"
    elif grade == "passed" and finding.entry.accepted and not finding.question.claim:
        said += ", by the analyst's judgement"
    said = said if grade == "unjudged" else f"{answers.SIGNS[grade]} {said}"
    advice, place = _REMEDIES.get(finding.status, ""), finding.question.place
    if finding.is_deleted:
        advice = "It was deleted before it passed. Ask it again, or withdraw it with a reason."
    return replace(line, result=said, grade=grade, advice=advice, place=place)


def _in_unit(value: float, unit: str, sign: str = "") -> str:
    unit = "" if math.isnan(value) else _SHORT_UNITS.get(unit, unit)
    return f"{sign if value > 0 else ''}{amount(value)}\N{NO-BREAK SPACE}{unit}".strip()


def row_line(row: Row, label: str = "") -> Line:
    """`label` is the analyst's name for the conditions of the whole card."""
    # Beside an area or a score, the two values are the means.
    both, error = row.unit, _in_unit(row.difference, row.unit, "+")
    if not row.is_difference:
        both = row.measured.unit
        error = f"{statistic_in_words(row.check, brief=True)} {_in_unit(row.difference, row.unit)}"
    elif row.range.percent and math.isfinite(row.percent_error):
        error += f" ({row.in_words()['Error']})"
    values = (_in_unit(value, both) for value in row.cell.values)
    allowed = row.range.in_words(_SHORT_UNITS.get(row.unit, row.unit))
    condition = ", ".join(filter(None, (label, row.condition)))
    return Line(
        row.check.name,
        ", ".join(filter(None, (row.check.name, condition))),
        dict(zip(_AMOUNTS, (*values, error, could_be(row.interval), allowed), strict=True)),
        row.finding,
        row.outcome if row.is_judged else "unjudged",
        _excess(row.difference, row.limits.low, row.limits.high),
        strip_of(row),
        "" if row.check.where else condition,
        Place(selection=row.selection),
        row,
        scope=label,
    )


def card_of(record: Record, entry: Evidence) -> Scorecard | None:
    return record.cards[entry] if "checks" in entry.data else None


def means_of(entry: Evidence) -> MeanDifference | None:
    call = call_of(entry)
    if call is None or call.function.__name__ != "interval_test":
        return None
    found: object = workings(cast(Any, entry.result))
    return found if isinstance(found, MeanDifference) else None


def _line(finding: Finding) -> Line:
    entry, claim, means = finding.entry, finding.question.claim, means_of(finding.entry)
    name = ", ".join(filter(None, (finding.part, str(finding.place))))
    unit = _SHORT_UNITS.get(means.unit, means.unit) if means else ""
    cells = {"Acceptable": claim.range.in_words(unit)} if claim and claim.range else {}
    if not (means and claim):
        return Line(finding.part, name + aside(entry.title), cells)
    guard = replace(guard_of(cast(Any, entry.result)), looks=finding.look)
    interval, error = deciding_interval(guard), means.estimate
    values = (_in_unit(mean_of(side), unit) for side in (means.model, means.reference))
    cells |= zip(_AMOUNTS, (*values, _in_unit(error, unit, "+"), could_be(interval)), strict=False)
    scale = abs(mean_of(means.reference)) / 100 if claim.percent else 1
    limits = claim.lower * scale, claim.upper * scale
    strip = placed((error, interval.low, interval.high), *limits) if claim.range else None
    return Line(finding.part, name, cells, excess=_excess(error, *limits), strip=strip)


def lines_of(record: Record, entry: Evidence, findings: list[Finding]) -> list[Line]:
    """`findings` are the entry's own."""
    if (card := card_of(record, entry)) is None:
        return [_judged(_line(finding), finding) for finding in findings]
    judged = {f.question.at: f for f in findings if isinstance(f.question, RowQuestion)}
    label = entry.condition or (HELD_BACK if origin_of(entry).is_final else "")
    return [
        _judged(row_line(judged[at].row or row, label), judged[at])
        if at in judged
        else uncounted(row, label)
        for at, row in enumerate(workings(card).rows)
    ]


def uncounted(row: Row, label: str = "") -> Line:
    said = "Not counted" if row.is_judged else row.finding
    return replace(row_line(row, label), result=said, grade="unjudged")


def table_of_lines(lines: Sequence[Line]) -> Table:
    """Show the amounts that any line has."""
    names = [name for name in _AMOUNTS if any(name in line.cells for line in lines)]
    rows = [[x.name, *(x.cells.get(name, "–") for name in names), x.result] for x in lines]
    is_scored = any(line.row and not line.row.is_difference for line in lines)
    header = ["Error or score" if is_scored and name == "Error" else name for name in names]
    grades, strips = [line.grade for line in lines], [line.strip for line in lines]
    return Table([["Check", *header, "Outcome"], *rows], grades, strips)
