"""One table that is repeated in blocks, each with its header, as a tool writes one for each run."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import pandas as pd

from vvwidgets.data.cells import shapes
from vvwidgets.data.formats import marks
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import are_akin
from vvwidgets.data.formats.marks import Row
from vvwidgets.data.options import Options
from vvwidgets.data.rows.strays import BLANK, REPEATED

BETWEEN = "between the blocks"
OTHER_TABLE = "another table"
_MOST_BETWEEN = 2000


@dataclass
class Blocks:
    """`starts` are the rows of the headers, and `aside` says why each other row is not data."""

    starts: list[int] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    aside: dict[int, str] = field(default_factory=dict)

    @property
    def other_table(self) -> int | None:
        return next((row for row, reason in self.aside.items() if reason == OTHER_TABLE), None)

    def columns(self, rows: pd.Index) -> dict[str, pd.Series]:
        if not self.starts:
            return {}
        numbers = pd.Series(pd.Index(self.starts).searchsorted(rows, "right"), rows)
        titles = {"block title": numbers.map(dict(enumerate(self.titles, 1)))}
        return {"block": numbers} | (titles if self.titles else {})


def find_blocks(grid: Grid, options: Options) -> Blocks:
    layout = grid.layout
    if not layout.header_rows or not (repeats := _repeats(grid, grid.above[layout.header_rows[0]])):
        return Blocks()
    first = layout.header_rows[0]
    blocks = Blocks([first, *repeats])
    headers = sorted([*blocks.starts, *_join_akin_tables(grid, blocks.starts)])
    opening = [_line(row) for row in grid.above[:first]]
    under = {_line(row) for row in grid.above[first + 1 :]}
    cells, offset = grid.body.to_numpy(dtype=object), layout.start
    headings, last, later = [opening], offset + len(cells), set(repeats)
    for start, end in pairwise([*headers, last]):
        top = max(start + 1, offset)
        while top < end and _line(cells[top - offset].tolist()) in under:
            top += 1
        blocks.aside |= dict.fromkeys(range(max(start, offset), top), REPEATED)
        rows = {n: cells[n - offset].tolist() for n in range(max(top, end - _MOST_BETWEEN), end)}
        between = _after_the_data(rows, grid, options, opening, is_last=end == last)
        blocks.aside |= {n: why if _line(rows[n]) else BLANK for n, why in between.items()}
        if end in later:
            headings.append([_line(rows[number]) for number in between])
    keys = {str(cells[n - offset, 0]) for n in (offset, *(r + 1 for r in repeats)) if n < last}
    starts_again = len(keys) == 1 and grid.body[0].nunique() > 2
    if not any(headings[1:]) and not starts_again:  # Only the top of a new page.
        return Blocks(aside=blocks.aside)
    blocks.titles = _titles(headings)
    return blocks


def _join_akin_tables(grid: Grid, starts: list[int]) -> list[int]:
    """Return the headers of a second table of each block that lists other things in the same way.

    Arena parts its statistics so. The last column then goes by the names of both.
    """
    body, names = grid.body, grid.layout.names
    header = [shapes.label(cell) for cell in grid.above[starts[0]]]
    if 0 in grid.layout.value_columns or len(grid.layout.header_rows) > 1:
        return []
    inside = body.loc[: starts[1] - 1]
    for number in inside.index[inside[0] == grid.above[starts[0]][0]]:
        other = [shapes.label(cell) for cell in inside.loc[number].dropna()]
        if are_akin(other, header) and len(found := _repeats(grid, other)) == len(starts):
            names[len(other) - 1] += f" or {other[-1]}"
            grid.layout.aliases[len(other) - 1] = []
            return found
    return []


def _line(row: Row) -> str:
    return " ".join(label for cell in row if (label := shapes.label(cell)))


def _repeats(grid: Grid, header: Row) -> list[int]:
    body, layout = grid.body, grid.layout
    named = (at for at in reversed(layout.value_columns) if at < min(len(header), body.shape[1]))
    at = next((at for at in named if shapes.label(header[at])), None)
    if at is None or body[at].dtype.kind != "O":
        return []
    alike = body[body[at] == header[at]]
    rows = zip(alike.index, alike.to_numpy(dtype=object).tolist(), strict=True)
    return [number for number, row in rows if _line(row) == _line(header)]


def _stem(line: str) -> str:
    return re.sub(r"\d+", "", line.partition(" ")[0])


def _after_the_data(
    rows: dict[int, list[object]],
    grid: Grid,
    options: Options,
    opening: list[str],
    *,
    is_last: bool,
) -> dict[int, str]:
    """Return the rows that close a block. A row that may be mistyped data is never one."""
    values, width = grid.layout.value_columns, len(grid.layout.names)
    # A title opens as one of those over the first block does, and as no row of data does.
    stems = {_stem(line) for line in opening} - {""}
    last_rows = set() if is_last else set(list(rows)[-len(opening) :])
    found: dict[int, str] = {}
    is_apart = has_data = has_title = False
    for number, row in rows.items():
        if not (n := marks.used_width(row)) or marks.is_rule(row[:n]):
            is_apart = True
            found |= {number: BETWEEN} if has_data else {}
            continue
        kinds = [shapes.kind(cell, options.missing) for cell in row]
        has_words = any(kinds[at] == "text" for at in values if at < n) or n == 1 < width
        if is_apart and has_data and has_words and _heads_a_table(rows, number):
            return found | dict.fromkeys(range(number, max(rows) + 1), OTHER_TABLE)
        may_be_title = (
            (is_apart and has_words) or number in last_rows or (has_title and not is_last)
        )
        if (
            (marks.is_comment(row) and (has_words or n != width))
            or (may_be_title and _stem(_line(row)) in stems)
            or (has_title and (has_words or n > width))
            or (is_apart and "text" in kinds and has_words and n != width)
        ):
            found[number], has_title = BETWEEN, True
        else:
            stems.discard(_stem(_line(row)))
            found, is_apart, has_title, has_data = {}, False, False, True
    return found


def _heads_a_table(rows: dict[int, list[object]], header: int) -> bool:
    names = rows[header][: marks.used_width(rows[header])]
    if len(set(names)) < max(2, len(names)) or any(shapes.kind(c) != "text" for c in names):
        return False
    below = (rows.get(number, []) for number in range(header + 1, header + 5))
    filled = (row[:n] for row in below if (n := marks.used_width(row)))
    first = next((row for row in filled if not marks.is_rule(row)), [])
    return len(first) == len(names) and any(shapes.kind(cell) != "text" for cell in first)


def _titles(headings: list[list[str]]) -> list[str]:
    """Return the topmost line over each header that tells all the blocks apart."""
    lines = [[line for line in heading if line] for heading in headings]
    for back in range(min(map(len, lines)), 0, -1):
        titles = [heading[-back] for heading in lines]
        if len(set(titles)) == len(titles) and len(set(map(_stem, titles))) == 1:
            return [title.lstrip("#*!%/ ") for title in titles]
    return []
