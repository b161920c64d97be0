"""xlsx, xls and ods."""

import re
import zipfile
import zlib
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.data.formats import grids
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sources import Source, require_size
from vvwidgets.data.options import Options

MOST_UNPACKED_BYTES = 2 * 10**9
MOST_CELLS = 10**8
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.start(4) in (_ZIP, _OLD_EXCEL)


def read_workbook(source: Source, options: Options) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if source.start(4) == _ZIP:
            _require_modest(source)
        with source.open() as stream:
            book = CalamineWorkbook.from_filelike(stream)
            for name in _candidates(source.name, book.sheet_names, options.sheet):
                sheet = book.get_sheet_by_name(name)
                if rows := sheet.to_python(skip_empty_area=False):
                    break
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            f"{source.name} is not a workbook that can be read. It may be damaged, protected by a "
            f"password, or some other archive ({error})."
        ) from None
    grid = grids.from_rows(
        source.name, rows, options, lambda row, _: f'sheet "{name}", row {row + 1}'
    )
    if not grid.notes and (n := _fill_merged(grid.body, sheet.merged_cell_ranges or [])):
        grid.notes.append(f"Filled {text.count(n, 'merged cell')} from the top of each block.")
    grid.sheets = [name, *(other for other in book.sheet_names if other != name)]
    others = f" The others are {', '.join(map(repr, grid.sheets[1:]))}." if grid.sheets[1:] else ""
    grid.notes.insert(0, f"Workbook, sheet {name!r}.{others}")
    return grid


def _fill_merged(body: pd.DataFrame, ranges: list[Any]) -> int:
    """Give each row the label that is merged over it, and return how many cells that filled."""
    filled = 0
    for (top, column), (bottom, last_column) in ranges:
        if top in body.index and column == last_column and column in body.columns:
            body.loc[top:bottom, column] = body.loc[top, column]
            filled += bottom - top
    return filled


def _candidates(file: str, names: list[str], wanted: str | int | None) -> list[str]:
    if wanted is None and names:
        return names
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return [names[wanted]]
    if found := [
        name for name in names if name.strip().casefold() == str(wanted).strip().casefold()
    ]:
        return found[:1]
    raise InputError(f"{file} has no sheet {wanted!r}. {near_matches(wanted, names)}")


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
    return rows * int(sum((letter - 64) * 26**power for power, letter in enumerate(last[::-1])))
