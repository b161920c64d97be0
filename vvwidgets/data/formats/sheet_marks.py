"""What calamine does not tell about a sheet: its errors, negative times and some merged cells."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from vvwidgets.data.formats.markup import walk
from vvwidgets.data.formats.sources import Source

Cell = tuple[int, int]
UNCALCULATED = "#FORMULA WITH NO SAVED RESULT!"
_RECORD_HEAD = re.compile(rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])")
_ROW, _SHEET, _MERGED, _ERROR_CELLS = 0, 156, 176, (3, 11)  # Kinds of record in xlsb.
_SHORT_NUMBER, _NUMBER_CELLS = 2, (5, 9)
_SUSPECT = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")


@dataclass
class Marks:
    """Rows and columns count from 0. A merged range is its first and its last cell."""

    errors: dict[Cell, str] = field(default_factory=dict)
    negatives: dict[Cell, float] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def marks_of(source: Source, sheet: str, *, has_times: bool) -> Marks:
    if source.start(2) != b"PK":
        return _xls(source, sheet, has_times)
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _xlsx(source.name, archive, sheet, has_times)
        if "xl/workbook.bin" in archive.namelist():
            return _xlsb(source.name, archive, sheet)
        scan = _OdsScan(sheet)
        with archive.open("content.xml") as content:
            walk(source.name, content, scan.start, scan.end)
        return scan.marks


def column_number(letters: bytes) -> int:
    """Count from 1, so that AA is 27."""
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])))


def _xls(source: Source, name: str, has_times: bool) -> Marks:
    import xlrd

    with source.open() as stream:
        content = stream.read()
    try:
        book = xlrd.open_workbook(file_contents=content, on_demand=True, logfile=io.StringIO())
        sheet = book.sheet_by_name(name)
    except Exception:  # It has no one kind of error for the odd files that calamine can read.
        return Marks(cautions=["Could not look for error cells, so any look empty. Use xlsx."])
    return Marks(
        {
            (row, at): xlrd.error_text_from_code.get(sheet.cell_value(row, at), "#ERROR!")
            for row in range(sheet.nrows)
            for at, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        },
        {
            (row, at): cell.value
            for row in range(sheet.nrows if has_times else 0)
            for at, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 0
        },
    )


def _elements(name: str, archive: zipfile.ZipFile, part: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    with archive.open(part) as stream:
        walk(name, stream, lambda _, given: found.append(given), lambda *_: None)
    return found


def _linked_part(name: str, archive: zipfile.ZipFile, book: str, link: str) -> str:
    links = _elements(name, archive, f"xl/_rels/{book}.rels")
    target = next(e["Target"] for e in links if e.get("Id") == link)
    parts = {part.casefold(): part for part in archive.namelist()}
    return parts[str(PurePosixPath("/xl") / target.removeprefix("xl/"))[1:].casefold()]


def _binary_records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the body of each record of xlsb. Kind and length take 7 bits a byte."""
    at = 0
    while head := _RECORD_HEAD.match(content, at):
        kind, size = (sum((b & 127) << 7 * n for n, b in enumerate(part)) for part in head.groups())
        at = head.end() + size
        yield kind, content[head.end() : at]


def _xlsb(name: str, archive: zipfile.ZipFile, sheet: str) -> Marks:
    from xlrd import error_text_from_code
    from xlrd.sheet import unpack_RK

    def number(body: bytes, at: int = 0) -> int:
        return int.from_bytes(body[at : at + 4], "little")

    links = {}
    for kind, body in _binary_records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:  # Its link and then its name, each after a count of its letters.
            end = 12 + 2 * number(body, 8)
            title = body[end + 4 : end + 4 + 2 * number(body, end)]
            links[title.decode("utf-16-le", "replace")] = body[12:end].decode(
                "utf-16-le", "replace"
            )
    marks, row = Marks(), 0
    part = _linked_part(name, archive, "workbook.bin", links[sheet])
    for kind, body in _binary_records(archive.read(part)):
        if kind == _ROW:
            row = number(body)
        elif kind in _ERROR_CELLS:
            marks.errors[row, number(body)] = error_text_from_code.get(number(body[8:9]), "#ERROR!")
        elif kind == _SHORT_NUMBER and body[11:12] > b"\x7f":
            marks.negatives[row, number(body)] = unpack_RK(body[8:12])
        elif kind in _NUMBER_CELLS and body[15:16] > b"\x7f":
            marks.negatives[row, number(body)] = struct.unpack("<d", body[8:16])[0]
        elif kind == _MERGED:
            top, bottom, left, right = (number(body, at) for at in (0, 4, 8, 12))
            marks.merged.append(((top, left), (bottom, right)))
    return marks


def _xlsx(name: str, archive: zipfile.ZipFile, sheet: str, has_times: bool) -> Marks:
    sheets = _elements(name, archive, "xl/workbook.xml")
    entry = next(e for e in sheets if "sheetId" in e and e["name"] == sheet)
    link = next(value for key, value in entry.items() if key.endswith(":id"))
    part = _linked_part(name, archive, "workbook.xml", link)
    scan, carried = _XlsxScan(), b""
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 22):
            if _SUSPECT.search(carried + chunk) or (has_times and b"v>-" in carried + chunk):
                stream.seek(0)
                walk(name, stream, scan.start, scan.end)
            carried = chunk[-20:]
    return scan.marks


class _XlsxScan:
    def __init__(self) -> None:
        self.marks = Marks()
        self._row = self._column = -1
        self._type, self._texts = "", dict[str, str]()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789").upper().encode()
            self._column = column_number(letters) - 1 if letters else self._column + 1
            self._type, self._texts = attributes.get("t", "n"), {}

    def end(self, tag: str, written: str) -> None:
        if tag != "c":
            self._texts[tag] = written
        elif self._type == "e":
            self.marks.errors[self._row, self._column] = self._texts.get("v") or "#ERROR!"
        elif self._type == "n" and "f" in self._texts and not self._texts.get("v"):
            self.marks.errors[self._row, self._column] = UNCALCULATED
        elif self._type == "n" and re.fullmatch(
            r"-\d*\.?\d+([eE]-?\d+)?", self._texts.get("v", "")
        ):
            self.marks.negatives[self._row, self._column] = float(self._texts["v"])


class _OdsScan:
    def __init__(self, sheet: str) -> None:
        self.marks, self._sheet, self._is_inside = Marks(), sheet, False
        self._row = self._column = self._rows = self._columns = 0
        self._is_error = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def number(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        if tag == "table":
            self._is_inside = attributes.get("table:name") == self._sheet
        elif self._is_inside and tag == "table-row":
            self._row, self._rows = self._row + self._rows, number("rows-repeated")
            self._column = self._columns = 0
        elif self._is_inside and tag in ("table-cell", "covered-table-cell"):
            self._column, self._columns = self._column + self._columns, number("columns-repeated")
            self._is_error = attributes.get("calcext:value-type") == "error" or (
                attributes.get("office:value-type") == "error"
            )
            if (rows := number("rows-spanned")) > 1:
                right = number("columns-spanned") - 1
                self.marks.merged += [
                    ((self._row, at), (self._row + rows - 1, at + right))
                    for at in range(self._column, self._column + min(self._columns, 1024))
                ]
            if "table:formula" in attributes and "office:value-type" not in attributes:
                self._mark(UNCALCULATED)

    def end(self, tag: str, written: str) -> None:
        if self._is_inside and tag == "p" and self._is_error:
            self._mark(written if written.startswith("#") else f"#{written}!")

    def _mark(self, error: str) -> None:
        # A part of a vast block of repeated cells is enough to stop its columns.
        for at in range(self._column, self._column + min(self._columns, 1024)):
            for row in range(self._row, self._row + min(self._rows, 100)):
                self.marks.errors[row, at] = error
