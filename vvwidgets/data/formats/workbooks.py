"""xlsx, xls, xlsb and ods."""

import datetime
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import option
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.times import SPREADSHEET_EPOCHS
from vvwidgets.data.formats import grids, records
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sheet_marks import Cell, column_number, marks_of
from vvwidgets.data.formats.sources import Source, require_size
from vvwidgets.data.options import Options

MOST_UNPACKED_BYTES = 2 * 10**9
MOST_CELLS = 10**8
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_COVER_ROWS = 10
_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, KeyError, StopIteration)
_LABEL_NAME = re.compile(
    r"(?i)(run|rep|replication|replicate|seed|scenario|trial|batch|block|group|plot|site|station"
    r"|shift|day|week|month|year|id)([ _.]*(id|no|nr|number|#)\.?)?|.*[ _](id|no|nr)\.?"
)


def is_workbook(source: Source) -> bool:
    return source.start(4) in (_ZIP, _OLD_EXCEL)


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if source.start(4) == _ZIP:
            _require_modest(source)
        with source.open() as stream:
            yield CalamineWorkbook.from_filelike(stream)
    except (CalamineError, *_DAMAGE) as error:
        raise InputError(
            f"{source.name} is not a workbook that can be read. It may be damaged, protected by a "
            f"password, or some other archive ({error})."
        ) from None


def _hidden(book: Any) -> list[str]:
    from python_calamine import SheetVisibleEnum

    return [s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible]


def sheet_names(source: Source) -> list[str]:
    """Return the visible sheets, and then the hidden ones."""
    with _opened(source) as book:
        return sorted(book.sheet_names, key=_hidden(book).__contains__)


def first_rows(source: Source, sheet: str, n: int) -> list[list[Any]]:
    with _opened(source) as book:
        return list(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False, nrows=n))


def read_workbook(source: Source, options: Options) -> Grid:
    """Read the chosen sheet, or else the first visible one that has a table."""
    with _opened(source) as book:
        names, hidden = book.sheet_names, _hidden(book)
        candidates = [name for name in names if name not in hidden]
        if options.sheet is not None or not candidates:
            candidates = [records.chosen_part(source.name, names, options.sheet, "sheet")]
        refusals = []
        for name, sheet in _covers_last(book, candidates):
            if rows := sheet.to_python(skip_empty_area=False):
                timed = {at for r in rows for at, c in enumerate(r) if type(c) is datetime.time}
                marks = marks_of(source, name, has_times=bool(timed))
                for at in timed:
                    _restore_durations(rows, at, marks.negatives)
                _write_errors(rows, marks.errors)
                title = f'{source.name}, sheet "{name}",' if names[1:] else source.name
                try:
                    grid = grids.from_rows(title, rows, options, partial(_place, name))
                    break
                except InputError as error:
                    refusals.append(error)
                    if options.header != "auto":  # That line was meant for this sheet.
                        raise
        else:
            if refusals:
                raise refusals[0]
            if hidden and options.sheet is None:
                raise InputError(
                    f"The visible sheets of {source.name} are empty. To read the hidden one "
                    f"{hidden[0]!r}, set " + option("sheet") + "."
                )
            raise InputError(f"{source.name} is empty.")
    if not grid.notes:
        _fill_merged(grid, sheet.merged_cell_ranges or marks.merged)
    grid.cautions += marks.cautions
    records.name_parts(grid, f"Workbook, {'hidden ' * (name in hidden)}sheet", name, names)
    return grid


def _covers_last(book: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
    """Put last the sheets that hold only a few lines of words, as a cover or a note does."""
    covers = []
    for name in names:
        sheet = book.get_sheet_by_name(name)
        is_small = sheet.width == 1 and sheet.height <= _MOST_COVER_ROWS
        if is_small and all(shapes.kind(row[0]) in ("text", "empty") for row in sheet.to_python()):
            covers.append((name, sheet))
        else:
            yield name, sheet
    yield from covers


def _place(sheet: str, row: int, _column: int) -> str:
    return grids.numbered(f'sheet "{sheet}", row', row + 1)


def _restore_durations(rows: list[list[Any]], at: int, negatives: dict[Cell, float]) -> None:
    """In a column of times, calamine gives -0:06 as 23:54, and 30:00 as a date in 1900 or 1904."""
    for number, row in enumerate(rows):
        cell = row[at]
        if isinstance(cell, datetime.time) and (number, at) in negatives:
            row[at] = pd.Timedelta(days=max(negatives[number, at], -1e5)).round("ms")
        elif isinstance(cell, datetime.date) and cell.year in SPREADSHEET_EPOCHS:
            # Spreadsheets believe in 29 February 1900, and count that year from day 1.
            missed = (1 + (cell.month > 2)) * (cell.year == 1900)
            row[at] = pd.Timestamp(cell) - pd.Timestamp(cell.year, 1, 1) + pd.Timedelta(days=missed)


def _write_errors(rows: list[list[Any]], errors: dict[Cell, str]) -> None:
    """Show each error as a CSV file would, since calamine gives an empty cell."""
    for (row, column), error in errors.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = error


def _fill_merged(grid: Grid, ranges: list[tuple[Cell, Cell]]) -> None:
    """Give each row the label that is merged over it. A merged measurement is one value."""
    body, filled = grid.body, 0
    blocks: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, last_column) in sorted(ranges):
        if top in body.index and column == last_column and column in body.columns and bottom > top:
            blocks.setdefault(column, []).append((top, bottom))
    for column, spans in blocks.items():
        name = "".join(grid.layout.names[column : column + 1])
        tops = {row: top for top, bottom in spans for row in range(top, bottom + 1)}
        grid.origins[column] = pd.Series(tops)
        if _holds_labels(name, body[column].dropna().tolist(), is_first=column == 0):
            for top, bottom in spans:
                body.loc[top:bottom, column] = body.loc[top, column]
                filled += bottom - top
        else:
            grid.cautions.append(
                f'Column "{name or column + 1}" has numbers merged over several rows. Each counts '
                "once. As a filter, a key or a group, it holds for all its rows."
            )
    if filled:
        grid.cautions.append(
            f"Filled {text.count(filled, 'merged cell')} from the top of each block."
        )


def _holds_labels(name: str, cells: list[Any], *, is_first: bool) -> bool:
    measured = [cell for cell in cells if shapes.kind(cell) in ("number", "duration")]
    if len(measured) <= len(cells) / 2 or _LABEL_NAME.fullmatch(name):
        return True
    return is_first and measured in (list(range(n, n + len(measured))) for n in (0, 1))


def _require_modest(source: Source) -> None:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        require_size(f"{source.name}, unpacked,", unpacked, MOST_UNPACKED_BYTES)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and (n := _extent(archive, name)) > MOST_CELLS:
                raise InputError(
                    f"A sheet of {source.name} spans {n:,} cells, over the limit of "
                    f"{MOST_CELLS:,}. Delete any stray cell far from the table."
                )


def _extent(archive: zipfile.ZipFile, name: str) -> int:
    """Return the rows times the columns that a sheet spans, all of which would be allocated."""
    columns, rows, carried = {b"A"}, 1, b""
    with archive.open(name) as sheet:
        while chunk := sheet.read(1 << 22):
            # A cell that closes itself has only a format, and takes no room.
            found = re.findall(
                rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>', carried + chunk
            )
            columns.update(letters for letters, _ in found)
            rows, carried = max(rows, int(found[-1][1]) if found else 0), chunk[-200:]
    last = max(columns, key=lambda letters: (len(letters), letters))
    return rows * column_number(last)
