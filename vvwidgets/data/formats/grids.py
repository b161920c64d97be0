"""The raw cells of a table, whatever kind of file they came from."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise, takewhile, zip_longest

import numpy as np
import pandas as pd

from vvwidgets.core.notes import Note
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.summary_labels import is_summary_label
from vvwidgets.data.formats.layout import HEAD_ROWS, Layout, find_layout, head_of
from vvwidgets.data.formats.marks import Row, is_comment, run_columns, used_width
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
    cautions: list[str] = field(default_factory=list)
    """Notes that bear on the numbers."""
    spelled_missing: frozenset[int] = frozenset()
    """The rows that look blank in `body`, but for which the file says NA."""
    quotes_first_cells: bool = False
    origins: dict[int, pd.Series] = field(default_factory=dict)
    """For some columns, the `origins` that `Column` describes."""
    declarations: list[str] = field(default_factory=list)
    """What the file says of itself, other than in the rows `above`."""


def numbered(words: str, number: int) -> Note:
    """Name a place, such as line 5, and keep its number for advice."""
    return Note(f"{words} {number}", number=number)


def from_rows(
    name: str, rows: Sequence[Row], options: Options, place: Callable[[int, int], str]
) -> Grid:
    if (marker := _run_marker(rows, options)) is not None:
        return _stack_runs(name, rows, marker, options, place)
    if (start := _transposed_from(rows, options)) is not None:
        return _transposed(name, rows, start, options, place)
    layout = find_layout(name, list(head_of(rows, options)), options)
    cells = np.full((len(rows) - layout.start, max(map(len, rows[layout.start :]))), np.nan, object)
    for at, row in enumerate(rows[layout.start :]):
        cells[at, : len(row)] = row
    body = pd.DataFrame(cells, range(layout.start, len(rows)), dtype=object)
    return Grid(body.mask(body == ""), layout, rows[: layout.start], place)


def needs_reshaping(head: Sequence[Row], options: Options) -> bool:
    return _run_marker(head, options) is not None or _transposed_from(head, options) is not None


def _lines_before(start: int) -> list[str]:
    lines = f"lines 1 to {start}" if start > 1 else "line 1"
    return [Note(f"Set aside {lines}, above the data.", "set aside")] if start else []


def _transposed(
    name: str, rows: Sequence[Row], start: int, options: Options, place: Callable[[int, int], str]
) -> Grid:
    lines = [
        number
        for number in range(start, len(rows))
        if used_width(rows[number])
        and not (is_comment(rows[number]) and used_width(rows[number]) < 2)
    ]
    turned: list[Row] = list(zip_longest(*(rows[number] for number in lines), fillvalue=""))
    # Further labels, such as the kind of each statistic, only serve to tell equal names apart.
    has_values = (any(shapes.kind(cell) in shapes.VALUES for cell in row[1:]) for row in turned[1:])
    labels = next((n for n, found in enumerate(has_values) if found), 0) if options.header else 0
    labels = sum(
        1 for _ in takewhile(lambda row: shapes.kind(row[-1]) == "text", turned[1 : labels + 1])
    )
    if runs := run_columns(rows[start]):
        labels = runs[0] - 1 if options.header else 0
    parts = list(zip(*turned[: labels + 1], strict=True))
    if labels:
        counts = Counter(turned[0])
        names = [
            " ".join(map(shapes.label, cells)) if counts[cells[0]] > 1 else cells[0]
            for cells in parts
        ]
        turned[: labels + 1] = [names]
    beyond = [shapes.label(cell) for cell in rows[start][runs[-1] + 1 :]] if runs else []
    if options.keep_summaries or not any(map(is_summary_label, beyond)):
        beyond = []
    else:
        del turned[runs[-1] + 1 - labels :]

    def turned_place(row: int, at: int) -> str:
        return numbered(f"{place(lines[at], row)}, cell", row + 1 + labels * bool(row))

    plain = replace(options, transpose=False, header=1 if options.header else None)
    grid = from_rows(name, turned, plain, turned_place)
    grid.notes += [*_lines_before(start), "Transposed: each line of the file is a column."]
    if beyond:
        said = f"Set aside what follows the last run: {', '.join(beyond)}."
        grid.notes.append(Note(said, "set aside"))
    for aliases, cells in zip(grid.layout.aliases, parts, strict=False):
        aliases += map(shapes.label, cells)
    if runs and options.header:
        grid.layout.aliases[0] += ["replication", "run"]
    return grid


def _transposed_from(rows: Sequence[Row], options: Options) -> int | None:
    """Find a first row such as "Time, 0, 1, 2" over named rows, as in Vensim's exports."""
    if options.transpose is False or (options.transpose is None and options.header != "auto"):
        return None
    plain = (n for n, row in enumerate(rows) if not is_comment(row))
    filled = [number for number in islice(plain, 40) if used_width(rows[number]) > 1]
    if options.transpose and isinstance(options.header, int) and filled:
        return options.header - 1 if options.header - 1 in filled else filled[0]
    if options.transpose or not filled:
        # Titles may stand above a header that numbers the runs.
        widest = max((used_width(rows[number]) for number in filled), default=0)
        header = next((n for n in filled if used_width(rows[n]) == widest), None)
        return header if header is None or run_columns(rows[header]) else filled[0]
    is_timed = shapes.label(rows[filled[0]][0]).casefold().startswith("time")
    if not is_timed or not all(shapes.kind(rows[number][0]) == "text" for number in filled):
        return None
    corner, *times = (shapes.label(cell) for cell in rows[filled[0]][: used_width(rows[filled[0]])])
    steps = pd.to_numeric(pd.Series(times).str.replace(",", "."), errors="coerce")
    is_time = (
        re.match(r"(?i)time\b", corner)
        and len(steps) > 1
        and all(a < b for a, b in pairwise(steps))
    )
    return filled[0] if is_time else None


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
