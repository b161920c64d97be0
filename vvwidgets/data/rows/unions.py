"""Blocks whose columns differ, as those of USGS's sites and of DSSAT's crops do."""

from itertools import pairwise

import numpy as np
import pandas as pd

from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.columns import ABSENT
from vvwidgets.data.formats import marks
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import open_alike
from vvwidgets.data.formats.subheadings import count_subheadings

_TITLE_ROWS = 20
_MOST_CELLS = 10**8


def unite_blocks(grid: Grid) -> None:
    """Give all blocks the same header, with every name, and move each cell under its name."""
    headers = _headers(grid)
    if len({tuple(names) for names in headers.values()}) < 2:
        return
    layout, body = grid.layout, grid.body
    own = headers[layout.header_rows[0]]
    union = list(dict.fromkeys(name for names in headers.values() for name in names))
    if len(union) * len(body) > _MOST_CELLS:
        return
    old = body.to_numpy(dtype=object)
    new = np.full((len(old), max(len(union), old.shape[1])), np.nan, object)
    new[:, : old.shape[1]] = old
    # Formats and units stand for the same thing in each block, so they too are made alike.
    under = next(iter(grid.above[layout.header_rows[0] + 1 :]), [])[: len(union)]
    lacking: dict[int, list[int]] = {}
    for start, end in pairwise([*headers, layout.start + len(old)]):
        top, bottom = max(start + 1 - layout.start, 0), end - layout.start
        places = [union.index(name) for name in headers[start]]
        if start >= layout.start:
            new[top - 1, : len(union)] = union
            first_rows = old[top : min(top + 16, bottom), : len(places)].tolist()
            if n := count_subheadings(first_rows):
                new[top : top + n] = np.nan
                new[top : top + n, : len(under)] = under
                top += n
        for at in range(top, bottom):
            # Notes stay as they are, and so does a row that is too long.
            is_note = marks.is_comment(old[at, :2].tolist()) or (
                0 in layout.value_columns and shapes.kind(old[at, 0]) == "text"
            )
            if not is_note and pd.isna(old[at, len(places) :]).all():
                new[at] = np.nan
                new[at, places] = old[at, : len(places)]
        for at in set(range(len(union))) - set(places):
            lacking.setdefault(at, []).extend(body.index[top:bottom])
    grid.body = pd.DataFrame(new, body.index, dtype=object)
    grid.above = [union if n == layout.header_rows[0] else row for n, row in enumerate(grid.above)]
    layout.names.extend(union[len(own) :])
    layout.aliases.extend([] for _ in union[len(own) :])
    grid.origins = {at: pd.Series(ABSENT, rows) for at, rows in lacking.items()}
    grid.cautions.append(
        "The blocks have different columns. Each is empty in the blocks that lack it."
    )


def _headers(grid: Grid) -> dict[int, list[str]]:
    """Return the header, and the later ones that open as it does and have comments above them."""
    body, rows = grid.body, grid.layout.header_rows
    if len(rows) != 1 or body.shape[1] < 4 or any(body[at].dtype.kind != "O" for at in range(3)):
        return {}

    def names(row: marks.Row) -> list[str]:
        return [shapes.label(cell) for cell in row[: marks.used_width(row)]]

    found = {rows[0]: (first := names(grid.above[rows[0]]))}
    for number in body.index[body[0] == grid.above[rows[0]][0]]:
        title = body.loc[number - _TITLE_ROWS : number - 1, 0]
        other = names(body.loc[number].tolist())
        if open_alike(other, first) and any(marks.is_comment([cell]) for cell in title):
            found[number] = other
    is_plain = len(first) == len(grid.layout.names)
    return found if is_plain and all(len(set(n)) == len(n) for n in found.values()) else {}
