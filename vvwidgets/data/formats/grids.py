"""The raw cells of a table, whatever kind of file they came from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

import pandas as pd

from vvwidgets.data.cells import shapes
from vvwidgets.data.formats.layout import HEAD_ROWS, Layout, Row, find_layout, used_width
from vvwidgets.data.options import Options

_RUN_MARKERS = ("[all run data]", "[initial & final values]", "[final value]")


@dataclass
class Grid:
    """`body` is indexed by row of the file, and `place` turns a row and a column into words."""

    body: pd.DataFrame
    layout: Layout
    above: Sequence[Row]
    place: Callable[[int, int], str]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    spelled_missing: frozenset[int] = frozenset()
    """The rows that look blank in `body`, but for which the file says NA."""


def from_rows(
    name: str, rows: Sequence[Row], options: Options, place: Callable[[int, int], str]
) -> Grid:
    if (marker := _run_marker(rows, options)) is not None:
        return _stack_runs(name, rows, marker, options, place)
    if (start := _transposed_from(rows, options)) is not None:
        lines = [number for number in range(start, len(rows)) if used_width(rows[number])]
        turned = list(zip_longest(*(rows[number] for number in lines), fillvalue=""))
        plain = replace(options, transpose=False, header=1 if options.header else None)
        grid = from_rows(
            name, turned, plain, lambda row, at: f"{place(lines[at], row)}, cell {row + 1}"
        )
        grid.notes += [*_lines_before(start), "Transposed: each line of the file is a column."]
        return grid
    layout = find_layout(name, rows[:HEAD_ROWS], options)
    columns = zip_longest(*rows[layout.start :], fillvalue="")
    body = pd.DataFrame(dict(enumerate(columns)), range(layout.start, len(rows)), dtype=object)
    return Grid(body.mask(body == ""), layout, rows[: layout.start], place)


def needs_reshaping(head: Sequence[Row], options: Options) -> bool:
    return _run_marker(head, options) is not None or _transposed_from(head, options) is not None


def _lines_before(start: int) -> list[str]:
    return [f"Set aside lines 1 to {start}, above the data."] if start else []


def _transposed_from(rows: Sequence[Row], options: Options) -> int | None:
    """Find a first row such as "Time, 0, 1, 2" over named rows, as in Vensim's exports."""
    if options.transpose is False or (options.transpose is None and options.header != "auto"):
        return None
    filled = [number for number, row in enumerate(rows[:40]) if used_width(row) > 1]
    if options.transpose or not filled:
        return filled[0] if filled else None
    corner, *times = (shapes.label(cell) for cell in rows[filled[0]][: used_width(rows[filled[0]])])
    steps = pd.to_numeric(pd.Series(times).str.replace(",", "."), errors="coerce")
    is_time = (
        re.match(r"(?i)time\b", corner)
        and len(steps) > 1
        and all(a < b for a, b in pairwise(steps))
    )
    are_named = all(shapes.kind(rows[number][0]) == "text" for number in filled)
    return filled[0] if is_time and are_named else None


def _run_marker(rows: Sequence[Row], options: Options) -> int | None:
    found = (
        n
        for n, row in enumerate(rows[:HEAD_ROWS])
        if row and row[0] in _RUN_MARKERS and used_width(row) > 1
    )
    return next(found, None) if options.header == "auto" else None


def _stack_runs(
    name: str, rows: Sequence[Row], marker: int, options: Options, place: Callable[[int, int], str]
) -> Grid:
    """Stack the runs that a NetLogo spreadsheet puts side by side, each with its settings."""
    reporters = [shapes.label(cell) for cell in rows[marker][1 : used_width(rows[marker])]]
    each = (reporters[1:] + reporters[:1]).index(reporters[0]) + 1
    labelled = [row for row in rows[:marker] if row]
    first = next((n for n, row in enumerate(labelled) if row[0] == "[run number]"), len(labelled))
    settings = labelled[first : first + 1]
    settings += [row for row in labelled[first + 1 :] if not str(row[0]).startswith("[")]
    stacked: list[Row] = [[*(row[0] for row in settings), *reporters[:each]]]
    origins = [marker]
    for at in range(1, len(reporters) + 1, each):
        own = [row[at] if at < len(row) else "" for row in settings]
        for number in range(marker + 1, len(rows)):
            if used_width(values := rows[number][at : at + each]):
                stacked.append([*own, *values])
                origins.append(number)
    grid = from_rows(
        name, stacked, replace(options, header=1), lambda row, at: place(origins[row], at)
    )
    grid.notes += [*_lines_before(marker), f"Stacked {len(reporters) // each} runs."]
    return grid
