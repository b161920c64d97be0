"""Refuses rows that do not have a cell for each name, and says why they do not."""

import re

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import option
from vvwidgets.data.cells import shapes
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.marks import Row, is_comment


def preview(row: Row, between: str = " | ") -> str:
    written = between.join(label for cell in row[:200] if (label := shapes.label(cell)))
    return f'"{written[:70]}"'


def require_even_rows(name: str, grid: Grid, body: pd.DataFrame) -> None:
    """Also give the names a blank first one, where R has written its row names under none."""
    layout = grid.layout
    filled = body.iloc[:, len(layout.names) :].notna()
    if not layout.names:
        filled = filled.loc[:, filled.mean() < 0.5] if grid.separator == "," else filled.iloc[:, :0]
    is_long = bool(grid.separator and filled.any(axis=None))
    if (
        is_long
        and layout.names
        and filled.any().sum() == 1
        and filled.iloc[:, 0].all()
        and _are_row_names(grid, body)
    ):
        layout.names.insert(0, "")
        layout.aliases.insert(0, [])
        if 0 in layout.value_columns and not grid.quotes_first_cells:
            grid.cautions.append(
                "The header has one name too few, so the first cells were taken as row names, as R "
                "writes them. If a later column lacks its name, add it to the file."
            )
    elif grid.separator == " ":
        _require_even_words(name, grid, body)
    elif is_long:
        row = int(filled.any(axis=1).idxmax())
        raise InputError(
            f"{name}, {grid.place(row, 0)}: this row has more cells than the "
            f"{'header' if layout.names else 'others'}: {preview(body.loc[row].tolist())}. "
            "A number or a text may hold the separator without quotes. If not, set "
            + option("separator")
            + " or "
            + option("header")
            + "."
        )


def _are_row_names(grid: Grid, body: pd.DataFrame) -> bool:
    first = body[0]
    if (
        0 not in grid.layout.value_columns
        or grid.separator not in (",", " ")
        or grid.quotes_first_cells
    ):
        return bool(first.is_unique)
    # Numbers that do not count the rows may be data, under two names that have run together.
    if grid.separator != " " or not first.is_unique or not all(str(c).isdecimal() for c in first):
        return False
    return first.iloc[0] in ("0", "1") or not _are_codes(grid.layout.names, len(grid.layout.names))


def _require_even_words(name: str, grid: Grid, body: pd.DataFrame) -> None:
    counts = body.notna().sum(axis=1)
    for absent in grid.origins.values():  # Text has no merged cells.
        counts += counts.index.isin(absent.index)
    names = len(grid.layout.names)
    usual = names if (counts == names).any() else int(counts.mode().iloc[-1])
    if (odd := counts != usual).any():
        row = int(odd.idxmax())
        cells = body.loc[row].dropna().tolist()
        raise InputError(
            f"{name}, {grid.place(row, 0)}: this row has "
            f"{'too few' if len(cells) < usual else 'too many'} cells, {len(cells)} and not "
            f"{usual}: {preview(cells)}. " + _cause(cells, usual, is_last=row == body.index[-1])
        )
    header = grid.layout.header_rows[-1] if names else len(grid.above) - 1
    if not names and grid.above and _are_codes(grid.above[header], usual):
        names = len(grid.above[header])
    if names and names != usual:
        remedy = (
            "Some names may have run together, or a column has none. Put a space between the "
            "names, and give each column one. If a text holds a space, put it in double quotes."
            if names < usual
            else "A name may hold a space. Put such names in double quotes, or two spaces between "
            "all names."
        )
        raise InputError(
            f"{name}, {grid.place(header, 0)}: the header has {names} names, "
            f"but the rows have {usual} cells and do not line up with it. {remedy} If this line is "
            "not the header, set " + option("header") + "."
        )


def _are_codes(row: Row, width: int) -> bool:
    """Tell names such as "FLOW_INcms", too few to pass for a header, from the words of a title."""
    codes = [cell for cell in row if re.match(r"[A-Za-z].*[A-Z_]", str(cell))]
    return not is_comment(row) and 2 * len(codes) > max(width, len(row))


def _cause(cells: list[str], usual: int, *, is_last: bool) -> str:
    kinds = [shapes.kind(cell) for cell in cells]
    if not shapes.VALUES.intersection(kinds):
        return (
            "It has no numbers. Start a note with #. If it is the header, set "
            + option("header")
            + "."
        )
    if len(cells) > usual:
        if "text" in kinds:
            return (
                "Put a text that holds a space in double quotes, or start a note with #. If the "
                "table starts further down, set " + option("header") + "."
            )
        return "Remove the extra cell, or the space inside a number."
    if "garbled" in kinds:
        glued = cells[kinds.index("garbled")]
        return f'Numbers have run together in "{glued}". Put a space between them.'
    gap = "cannot tell which cell is empty. Write NA in its place."
    if is_last:
        return f"If the file was cut off, delete this last line. Otherwise spaces {gap}"
    return f"The columns do not line up, so spaces {gap}"
