"""One piece of evidence, as a report tells it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard.words import listed
from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.results import facts_of, workings
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard.card import Scorecard, doubts_in
from vvwidgets.core.scorecard.guesses import has_key
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.core.selection import Selection
from vvwidgets.study import jobs
from vvwidgets.study.entries.evidence import Evidence
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.entries.places import aside
from vvwidgets.study.exports.document import Block, Heading, Paragraph, Picture, Points, Table
from vvwidgets.study.exports.lines import capitalized, card_of, lines_of, means_of, table_of_lines
from vvwidgets.study.judging.findings import ON_CALIBRATION, Finding
from vvwidgets.study.record import Record
from vvwidgets.study.versioning.cuts import row_behind

_MOST_ROWS = 11
_ON_THE_FIRST_PAGE = ("Model", "Reference", "Covers", "Risk")
_NO_REASON = "No reason was recorded."
_OF_RUNS = (
    "Each run or day gives one mean, so a busy one counts no more than a quiet one. The "
    "scorecard's own checks count every row, and so their means may differ from these."
)


def day_of(time: str) -> str:
    return time.partition("T")[0]


def doubts_of(
    record: Record, entry: Evidence, findings: list[Finding], fitted: set[Evidence]
) -> dict[str, str]:
    """Return each doubt, with the name of what it is about."""
    card = card_of(record, entry)
    told = () if card is None else card.warnings
    found = (doubt for f in findings for doubt in (f.doubts if card is None else f.raised))
    calibration = [ON_CALIBRATION] if entry in fitted else []
    own = (*(doubt for doubt in entry.warnings if doubt not in told), *calibration, *found)
    of_rows = [] if card is None else doubts_in(card)
    return {doubt: rows or entry.element for rows, doubt in (*(("", d) for d in own), *of_rows)}


def _asked_of(side: checks.Check, unit: str) -> str:
    said = f"the {checks.statistic_in_words(side)}"
    if side.between:
        said += f" of the number of rows between “{side.between[0]}” and “{side.between[1]}”"
    elif side.measure is not None:
        said += f" of “{side.measure}”, in {unit}" if unit else f" of “{side.measure}”"
    if by := checks.by_of(side):
        said += f", for each {' and '.join(map(str, by))}"
    return f"{said}, only where {Selection.of(side.where)}" if side.where else said


def _measured(check: checks.Check, card: Scorecard) -> str:
    row = next(row for row in workings(card).rows if row.check.name == check.name)
    ours, theirs = (_asked_of(side, row.measured.unit) for side in checks.sides_of(check))
    if check.reference is not None:
        return f"In the model, {ours}. It is set against a published figure, and not a log."
    if ours != theirs:
        return f"In the model, {ours}. In the reference, {theirs}."
    return f"{capitalized(ours)}."


def _pairing_rule(card: Scorecard) -> str:
    logs = workings(card).logs
    if not logs.paired:
        return "The sides are compared as separate samples, and not in pairs."
    if not logs.pairs_rows:
        return "Runs are paired by their names."
    if not all(map(has_key, logs.tables)):
        return "Rows are paired by their position in the two tables."
    keys = dict.fromkeys(name or "date" for table in logs.tables for name in table.index.names)
    return f"Rows are paired by {listed(f'“{key}”' for key in keys)}."


def check_blocks(cards: Sequence[tuple[str, Scorecard]]) -> Iterator[Block]:
    """Tell of the checks of these cards in one table. Each card comes with its entry's number."""
    rows = [
        [f"{number} {check.name}".strip(), _measured(check, card), check.note or _NO_REASON]
        for number, card in cards
        for check in card.checks
    ]
    yield Table([["Check", "What was compared", "Why this range"], *rows])
    facts = (
        f"{name}: {fact}"
        for _, card in cards
        for name, fact in facts_of(card).items()
        if name not in _ON_THE_FIRST_PAGE
    )
    yield Points(list(dict.fromkeys([*(_pairing_rule(card) for _, card in cards), *facts])))
    yield Paragraph(METHODS["validate"].assumptions, "Assumes:", "small")


def _about_means(record: Record, entry: Evidence, means: MeanDifference) -> tuple[str, str]:
    """Return what was compared, and how many runs or days it rests on."""
    sizes, data = means.sizes_in_words, entry.data
    nouns = {side: provenance_of(data.get(side)).each for side in SIDES}
    names = (getattr(data.get(side), "name", None) for side in ("reference", "model"))
    said = "The mean" + next((f" of {name}" for name in names if name), "")
    with suppress(InputError):
        card = None if any(nouns.values()) else jobs.scorecard_of(record)
        if card is not None and (row := row_behind(data, card)):
            nouns = {log.name: log.noun for log in workings(card).logs.sides}
            said = f"The scorecard's row “{row.name}”"
    if means.pairs and nouns["reference"]:
        sizes = f"{text.count(means.pairs.n, nouns['reference'])}, in pairs"
    elif not means.pairs and any(nouns.values()):
        sizes = " and ".join(
            f"{text.count(sample.n, nouns[side] or 'row')} of the {side}"
            for side, sample in means.samples.items()
        )
    return said, sizes


def _reason(record: Record, entry: Evidence, findings: list[Finding]) -> str:
    """A panel that opened with a check's range has that check's reason for it."""
    asked = {claim.range for f in findings if (claim := f.question.claim)}
    for check in record.job.checks if record.job else ():
        if check.name == entry.element and asked == {checks.range_of(check, "")} and check.note:
            return str(check.note)
    return "No reason for the range was recorded."


def entry_blocks(
    record: Record, number: int, findings: list[Finding], *, is_listed: bool
) -> Iterator[Block]:
    """`findings` are the entry's own. If it `is_listed` already, its lines are not told again."""
    entry = record.evidence[number - 1]
    yield Heading(f"Evidence {number}. {entry.element}{aside(entry.condition)}", 3)
    if (card := card_of(record, entry)) is not None:
        yield from check_blocks([("", card)])
    else:
        is_as_recorded = any(f.stands and f.status == entry.outcome for f in findings)
        is_changed = findings and entry.outcome != "inconclusive" and not is_as_recorded
        if means := means_of(entry):
            what, sizes = _about_means(record, entry, means)
            yield Paragraph(f"{what}, over {sizes}.", "What was compared:")
        if any(provenance_of(side).each for side in entry.data.values()):
            yield Paragraph(_OF_RUNS, look="small")
        yield Paragraph(entry.summary, f"Recorded as {entry.outcome}:" if is_changed else "")
        if not means and entry.table is not None and 1 < len(entry.table) <= _MOST_ROWS:
            yield Table(text.cells(entry.table))
    if not is_listed and (lines := lines_of(record, entry, findings)):
        yield table_of_lines(lines)
    has_range = card is None and any(f.question.claim and f.question.claim.range for f in findings)
    if entry.note or has_range:
        lead = "Note on the range and the result:" if has_range else "Note:"
        yield Paragraph(entry.note or _reason(record, entry, findings), lead)
    if card is None and entry.figure:
        about = f"Picture for evidence {number}, {entry.element}"
        yield Picture(f"evidence-{number}.png", entry.figure, about)
    facts = {
        "Method": f"“{entry.title}”" + (f", as {entry.technique}" if entry.technique else ""),
        **({} if card is not None else {**entry.facts, "Assumes": entry.assumptions}),
        **({"Data": ""} if means_of(entry) else {}),
        "Model version": record.version_name(entry),
        "Recorded": day_of(entry.time),
        **{r.kind.capitalize(): day_of(r.time) for r in record.rulings if r.number == number},
    }
    small = " ".join(f"{name}: {fact.rstrip('.')}." for name, fact in facts.items() if fact)
    yield Paragraph(small, look="small")
