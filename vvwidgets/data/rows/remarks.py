"""What the user is told about the rows that were set aside, and about doubtful ones that stay."""

from itertools import groupby, islice

import pandas as pd

from vvwidgets.core.notes import Note, coded, option
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.marks import Row, is_comment, used_width
from vvwidgets.data.rows import strays
from vvwidgets.data.rows.blocks import BETWEEN, OTHER_TABLE, Blocks
from vvwidgets.data.rows.widths import preview

_ABOVE = "above the table"
_OTHER_TABLES = (OTHER_TABLE, strays.OTHER_TABLE)
_FURNITURE = (_ABOVE, BETWEEN, strays.REPEATED, *_OTHER_TABLES)
_MOST_SEARCHED = 2000


def _row(grid: Grid, number: int) -> Row:
    return grid.above[number] if number < len(grid.above) else grid.body.loc[number].tolist()


def _number(grid: Grid, row: int) -> object:
    place = grid.place(row, 0)
    return place.values["number"] if isinstance(place, Note) else place


def describe_aside(grid: Grid, aside: dict[int, str]) -> list[Note]:
    last = max(grid.layout.header_rows, default=len(grid.above))
    above = {
        number: ("under the header" if number > last else _ABOVE)
        if any(map(shapes.label, row))
        else strays.BLANK
        for number, row in enumerate(grid.above)
        if number not in grid.layout.header_rows
    }
    entries = []
    between = " " if grid.separator == " " else " | "
    ordered = enumerate(sorted((above | aside).items()))
    for (_, reason), run in groupby(ordered, lambda item: (item[1][0] - item[0], item[1][1])):
        first, *rest = (number for _, (number, _) in run)
        where = grid.place(first, 0) + (f" to {_number(grid, rest[-1])}" if rest else "")
        said = f"Set aside {where}: {reason}"
        # Where blocks were united, a header no longer reads as it does in the file.
        if reason != strays.BLANK and not (grid.origins and reason == strays.REPEATED):
            said += f", {preview(_row(grid, first), between)}" + " …" * bool(rest)
        entries.append(Note(said, "set aside", reason=reason))
    return entries


def chief_parts(entries: list[Note]) -> list[str]:
    """Keep each part that might be data, and then the first of each other kind."""
    chief: list[str] = []
    others: dict[str, str] = {}
    for entry in entries:
        reason = entry.values["reason"]
        if reason in _FURNITURE:
            others.setdefault(OTHER_TABLE if reason in _OTHER_TABLES else reason, entry)
        elif reason not in (strays.BLANK, strays.RULE):
            chief.append(entry)
    return chief + list(others.values())


def doubts(
    grid: Grid, body: pd.DataFrame, blocks: Blocks, summaries: list[int], first: Column
) -> list[str]:
    """`summaries` are the rows that only look like one, and `first` is the first column."""
    layout = grid.layout

    def kept(row: int, doubt: str) -> str:
        return f"Kept {grid.place(row, 0)} as data, though {doubt}: {preview(_row(grid, row))}"

    found = [kept(row, "it may be a summary") for row in summaries[:5]]
    if not layout.names and (body.shape[1] > 1 or shapes.label(body.iloc[0, 0]) == "0"):
        found.append(
            "Found no header, so the first row is data. If not, set " + option("header") + "."
        )
    if layout.is_header_in_doubt:
        upper, lower = (grid.place(row, 0) for row in layout.header_rows)
        found.append(
            f"Took both {upper} and {lower} as names. If the second is data, set "
            + option("header")
            + "."
        )
    if (ids := layout.row_of_ids) is not None and ids in body.index:
        found.append(kept(ids, "it may hold the columns’ ids") + ". If it does, delete it.")
    elif first.problem and body.shape[1] > 1 and (row := first.problem[0]) not in summaries:
        # Whoever asks for another column would not hear of a word among the rows' numbers.
        cell = shapes.label(body.loc[row, 0])
        if (
            row in first.values.index
            and coded(first.problem[1], "unlike")
            and not cell[:1].isdigit()
        ):
            found.append(kept(row, "its first cell is unlike the others"))
    if blocks.starts:
        found.append(f'Stacked {len(blocks.starts)} blocks. The column "block" numbers them.')
    if blocks.other_table is not None:
        found.append(
            f"Set aside another table at {grid.place(blocks.other_table, 0)}. Set "
            + option("header")
            + " to that line to read it instead."
        )
    return found


def elsewhere(grid: Grid, aside: dict[int, str], key: object) -> str:
    """Point to the header of a part that was set aside, if a name or a label stands there."""
    wanted, header = shapes.label(str(key)).casefold(), None
    above = (n for n in range(len(grid.above)) if n not in grid.layout.header_rows)
    for number in islice([*above, *sorted(aside)], _MOST_SEARCHED):
        row = _row(grid, number)
        cells = [shapes.label(cell).casefold() for cell in row[: used_width(row[:200])]]
        if len(cells) > 1 and all(shapes.kind(cell) == "text" for cell in cells):
            header = number
        is_part = number < len(grid.above) or aside[number] in _OTHER_TABLES
        if (
            wanted
            and wanted in cells
            and is_part
            and header is not None
            and (header == number or not is_comment(row))
        ):
            return (
                f" It stands at {grid.place(number, 0)}, which was set aside. To read that part, "
                "set " + option("header") + f" to {_number(grid, header)}."
            )
    return ""
