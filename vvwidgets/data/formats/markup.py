"""XML of repeated records, such as SUMO's output. It is streamed, and refers to nothing outside."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, NoReturn
from xml.parsers import expat

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import records
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options

_MOST_DEPTH = 60
_Path = tuple[str, ...]
_Field = tuple[_Path, str]


def is_xml(source: Source) -> bool:
    start = source.start().replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html")) or bool(
        re.match(rb"<!--|<\w[^<>]*>\s*<", start) and re.search(rb"</\w|/>", start)
    )


def walk(
    name: str,
    stream: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str, str], None],
    encoding: str | None = None,
) -> None:
    """Call `start` with each element's name and attributes, and `end` with its name and text."""
    parser, pieces = expat.ParserCreate(encoding), list[str]()

    def refuse(*_: object) -> NoReturn:
        raise InputError(
            f"{name} declares XML entities or refers to another file, which is not safe to read. "
            "Remove its DOCTYPE, or export the table as CSV."
        )

    def opened(tag: str, attributes: dict[str, str]) -> None:
        pieces.clear()
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        end(tag.rpartition(":")[2], "".join(pieces).strip())
        pieces.clear()

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = lambda _, *outside: refuse() if any(outside) else None
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = pieces.append
    try:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except InputError:
        raise
    except expat.ExpatError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not valid XML ({expat.ErrorString(error.code)}). If the "
            "file ends there, the run may not have finished."
        ) from None
    except (ValueError, LookupError):
        raise InputError(f"{name} is XML in an encoding that is not read. Use UTF-8.") from None


def read_xml(source: Source, options: Options) -> Grid:
    if re.search(rb"(?i)<html|<Workbook\b", source.start(2000)):
        raise InputError(
            f"{source.name} is a web page or an XML workbook. Export the table as CSV."
        )
    survey = _Survey(source.name)
    with source.open() as stream:
        walk(source.name, stream, survey.start, survey.end, options.encoding)
    kinds = survey.kinds()
    if not kinds:
        raise InputError(f"{source.name} is XML, but holds no records.")
    name = records.chosen_part(source.name, list(kinds), options.sheet, "element")
    fields = survey.columns(kinds[name])
    records.require_cells(source.name, survey.counts[kinds[name]] * len(fields))
    collector = _Collector(kinds[name], list(fields))
    with source.open() as stream:
        walk(source.name, stream, collector.start, collector.end, options.encoding)
    table = pd.DataFrame(collector.rows, columns=list(fields.values()), dtype=object)
    table = pd.DataFrame({t: cells if t == "id" else _numeric(cells) for t, cells in table.items()})
    grid = records.from_frame(source.name, table, "record")
    records.name_parts(grid, "XML, element", name, list(kinds))
    grid.declarations = list(survey.declarations)
    return grid


def _numeric(cells: pd.Series) -> pd.Series:
    """Type plain numbers at once, since XML always has decimal points."""
    cells = cells.mask(cells == "")
    try:
        numbers = pd.to_numeric(cells)
    except (ValueError, TypeError):
        return cells
    return numbers if numbers.dtype.kind in "if" else cells


class _Survey:
    """Counts each kind of element and of value, to find which kind is the record."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._open: list[tuple[_Path, set[str]]] = [((), set())]
        self._repeated: set[_Path] = set()
        self._fields: dict[_Path, Counter[str]] = {}
        self.counts: Counter[_Path] = Counter()
        self.declarations: list[str] = []
        """The first value under each name, which may give the code for no data."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, siblings = self._open[-1]
        path = (*parent, tag)
        if len(path) > _MOST_DEPTH or len(self.counts) > 2000:
            raise InputError(f"{self._name} is XML, but too intricate to be a list of records.")
        if tag in siblings:
            self._repeated.add(path)
        siblings.add(tag)
        self._open.append((path, set()))
        self.counts[path] += 1
        if path not in self._fields:
            self._fields[path] = Counter()
            self.declarations += map(" ".join, attributes.items())
        if parent:  # The root's attributes describe the file.
            self._fields[path].update(attributes.keys())

    def end(self, _: str, written: str) -> None:
        path, _children = self._open.pop()
        if written:
            self._fields[path][""] += 1
            if self.counts[path] == 1:
                self.declarations.append(f"{path[-1]} {written}")

    def _parts(self, record: _Path) -> list[_Path]:
        """Return an element and those within it that it holds at most once."""
        return [
            path
            for path in self._fields
            if path[: len(record)] == record
            and not any(path[:n] in self._repeated for n in range(len(record) + 1, len(path) + 1))
        ]

    def kinds(self) -> dict[str, _Path]:
        """Name the elements that may be records, the one with most values first."""
        sizes = {
            path: sum(self._fields[part].total() for part in self._parts(path))
            for path in self._fields
            if path in self._repeated or len(path) == 2
        }
        paths = sorted(filter(sizes.get, sizes), key=lambda p: (self.counts[p] < 2, -sizes[p]))
        tags = Counter(path[-1] for path in paths)
        return {path[-1] if tags[path[-1]] == 1 else "/".join(path[1:]): path for path in paths}

    def columns(self, record: _Path) -> dict[_Field, str]:
        """Name a record's values and those of the elements around it. Its own names come first."""
        around = [record[:n] for n in range(2, len(record))]
        beside = [
            path
            for path, fields in self._fields.items()
            if path[:-1] in around and path not in self._repeated and list(fields) == [""]
        ]
        paths = dict.fromkeys([*around, *beside, *self._parts(record)])
        fields = [(p, key) for p in paths for key in self._fields[p] if not key.startswith("xmlns")]
        uses = Counter(key or path[-1] for path, key in fields)
        return {
            (path, key): (key or path[-1])
            if uses[key or path[-1]] == 1 or (path == record and key)
            else ".".join(filter(None, [*path[1:], key]))
            for path, key in fields
        }


@dataclass
class _Collector:
    record: _Path
    fields: list[_Field]
    rows: list[list[str | None]] = field(default_factory=list)
    _path: _Path = ()

    def __post_init__(self) -> None:
        self._places: dict[_Path, dict[str, int]] = {}
        for at, (path, key) in enumerate(self.fields):
            self._places.setdefault(path, {})[key] = at
        # For each open element down to the record: its values, and the first row within it.
        self._levels: list[tuple[dict[int, str], int]] = []

    def _is_level(self) -> bool:
        return self._path == self.record[: len(self._path)]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path = (*self._path, tag)
        if self._is_level():
            self._levels.append(({}, len(self.rows)))
        if places := self._places.get(self._path):
            self._levels[-1][0].update({places[k]: v for k, v in attributes.items() if k in places})

    def end(self, _: str, written: str) -> None:
        if written and (at := self._places.get(self._path, {}).get("")) is not None:
            self._levels[-1][0][at] = written
        if self._is_level():
            values, first = self._levels.pop()
            if self._path == self.record:
                self.rows.append(list(map(values.get, range(len(self.fields)))))
            else:
                for row in self.rows[first:]:
                    for at, value in values.items():
                        row[at] = value
        self._path = self._path[:-1]
