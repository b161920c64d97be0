"""Where a report's data came from, and what was done to them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from vvwidgets.core import text
from vvwidgets.core.calls import call_of
from vvwidgets.core.guard import words
from vvwidgets.core.notes import coded
from vvwidgets.core.provenance import Provenance, provenance_of
from vvwidgets.study.entries.evidence import Evidence, recorded_basis
from vvwidgets.study.exports.document import Block, Heading, Paragraph, Points, Table
from vvwidgets.study.record import Record
from vvwidgets.study.versioning.sources import Source

_OMITS = Paragraph("Rows with no value are left out, and counted among the doubts.")
_IS_EXACT = Paragraph("The model is said to have no randomness, so one run is taken as exact.")


def _reading(known: Provenance) -> list[str]:
    return list(dict.fromkeys((*known.steps, *known.cautions)))


def _source_row(side: str, source: Source, run: Any) -> list[str]:
    grouping = [f"one mean for each {group}" for group in source.provenance.selection.grouping]
    grouping += [] if run is None else [f"by {run}"]
    return [
        side,
        source.name or "a table, from no file",
        f"{source.rows:,}",
        str(source.provenance.selection) or "none",
        ", then ".join(grouping) or "none",
    ]


def _of_entry(entry: Evidence, told: set[str]) -> Iterator[str]:
    sides: dict[str, list[str]] = defaultdict(list)
    for side, data in entry.data.items():
        for line in _reading(provenance_of(data)):
            if line not in told:
                sides[line].append(side)
    read: dict[str, list[str]] = defaultdict(list)
    for line, (side, *others) in sides.items():
        read["Both sides" if others else side.capitalize()].append(line)
    yield from (f"{side}: {' '.join(lines)}" for side, lines in read.items())
    place = recorded_basis(entry).place
    if place.filters:
        yield f"Only rows where {place.filters} were used."
    if grouping := place.selection.grouping:
        yield f"Each observation is the mean of one {' and '.join(grouping)}."
    if call := call_of(entry):
        yield from (n for n in call.notes if n not in entry.warnings and not coded(n, "seed"))


def origin_blocks(record: Record, numbers: list[int]) -> Iterator[Block]:
    """Tell of the study's own files, and then of the data of these entries."""
    blocks: list[Block] = []
    told: set[str] = set()
    if job := record.job:
        sides = [("Reference", job.reference, job.run)] if job.reference.rows else []
        sides += [(f"Model, {v.name}", v.source, v.run) for v in job.versions]
        header = ["Side", "File", "Rows", "Filters", "Grouping"]
        blocks.append(Table([header, *(_source_row(*side) for side in sides)]))
        if job.asked.nan_policy == "omit":
            blocks.append(_OMITS)
        if job.asked.deterministic:
            blocks.append(_IS_EXACT)
        read = {side: _reading(source.provenance) for side, source, _ in sides}
        blocks.append(Points([f"{k}: {' '.join(lines)}" for k, lines in read.items() if lines]))
        if job.held:
            held = text.count(len(job.held.labels), job.held.noun)
            said = f"Only the final check uses the reference's last {held}"
            but = ", apart from any evidence that was added before they were held back"
            blocks.append(Paragraph(f"{said}{but}." if job.held.was_seen else f"{said}."))
        told = {line for lines in read.values() for line in lines}
    alike = defaultdict(list)
    for number in numbers:
        alike[tuple(_of_entry(record.evidence[number - 1], told))].append(number)
    for lines, found in alike.items():
        if lines:
            blocks += [Paragraph("", f"Evidence {words.listed(found)}"), Points(lines)]
    if blocks or numbers:
        yield Heading("The data")
        yield from blocks or [Paragraph("The evidence names no file, filter or grouping.")]
