"""Reads a user's file into a typed table, with an account of every guess."""

import copy
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded, option
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.core.provenance import provenance_of
from vvwidgets.data.cells import disguises, shapes, stamps, times
from vvwidgets.data.cells.columns import (
    Column,
    convert_all,
    with_compact_dates,
    with_distinct_ids,
    without_own_codes,
)
from vvwidgets.data.cells.typed import parse_numbers
from vvwidgets.data.formats import delimited, foreign, markup, records, stores, workbooks, xes
from vvwidgets.data.formats.declared import missing_codes
from vvwidgets.data.formats.encodings import Decoding, guess_decoding
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import TELLING_COLUMNS
from vvwidgets.data.formats.marks import run_columns
from vvwidgets.data.formats.nameless import with_shared_names
from vvwidgets.data.formats.sources import Source, is_line_of_numbers
from vvwidgets.data.options import Options
from vvwidgets.data.rows import strays
from vvwidgets.data.rows.blocks import find_blocks
from vvwidgets.data.rows.remarks import chief_parts, describe_aside, doubts, elsewhere
from vvwidgets.data.rows.summaries import summary_rows
from vvwidgets.data.rows.unions import unite_blocks
from vvwidgets.data.rows.widths import require_even_rows

_UNIT_IN_NAME = re.compile(r"\s*[(\[][^(\[]*[)\]]$")
_RUN_NAME = re.compile(
    r"(?i)(run|rep|replication|replicate|seed|iteration|trial)([ _]?(id|no|number))?"
)


@dataclass(frozen=True)
class Flag:
    """Rows that the user should hear about, and the words before and after their count."""

    rows: pd.Series
    finding: str
    cause: str


class Table:
    """A file that has been read. A doubtful column raises only when it is asked for."""

    def __init__(self, source: Source | pd.DataFrame, options: Options) -> None:
        is_file = isinstance(source, Source)
        self.name = source.name if is_file else "The table"
        grid = _grid(source, options) if is_file else records.from_frame(self.name, source, "row")
        self._grid = grid
        self.sheets = grid.sheets
        options = _with_declared_codes(grid, options)
        unite_blocks(grid)
        blocks = find_blocks(grid, options)
        body = grid.body.drop(list(blocks.aside)) if blocks.aside else grid.body
        aside = blocks.aside | (strays.stray_rows(grid, body, options) if is_file else {})
        body = grid.body.drop(list(aside)) if aside else grid.body
        # What is set aside may have been wider than the table.
        while (
            aside
            and body.shape[1] > max(1, len(grid.layout.names))
            and body.iloc[:, -1].isna().all()
        ):
            body = body.iloc[:, :-1]
        if body.empty:
            raise InputError(f"{self.name} has no rows of data.")
        require_even_rows(self.name, grid, body)
        converted = convert_all([column for _, column in body.items()], options, grid.separator)
        doubtful: list[int] = []
        if is_file and not options.keep_summaries:
            typed = pd.DataFrame(
                dict(enumerate(c.values for c in converted[:TELLING_COLUMNS])), copy=False
            )
            summaries, doubtful = summary_rows(typed, set(aside))
            aside |= dict.fromkeys(summaries, strays.SUMMARY)
            for column in converted if summaries else ():
                column.values = column.values.drop(summaries)
        if is_file:
            grid.layout = with_shared_names(grid.layout, converted)
        self._name_columns(converted)
        if not self.columns:
            raise InputError(f"{self.name} has no rows of data.")
        for name, unit in provenance_of(source).units.items():
            if name in self.columns:
                self.columns[name].unit = unit
        self._options = options
        given = options.rename if isinstance(options.rename, Mapping) else {}
        old = {str(new): name for name, new in given.items()}
        self.read_timestamps({old.get(k, k): v for k, v in (options.timestamps or {}).items()})
        self._blank_own_codes(self.columns)
        self._size = len(converted[0].values)
        self._block_columns = {
            name: values
            for name, values in blocks.columns(converted[0].values.index).items()
            if name not in self.columns
        }
        for name, values in self._block_columns.items():
            self.add(name, Column(values))
        self.steps: list[str] = []
        self.partly_typed: list[str] = []
        """The columns that have values only in the rows that a filter keeps."""
        self.flags: list[Flag] = []
        self._aside, self._set_aside = aside, describe_aside(grid, aside)
        self._doubts = doubts(grid, body, blocks, doubtful, converted[0])
        runs = run_columns(grid.layout.names) if options.transpose is None else []
        self.has_runs_across = bool(runs) and converted[0].values.dtype.kind == "O"
        self.names_its_runs = self.has_runs_across and not grid.layout.names[runs[0]].isdecimal()
        if self.names_its_runs:
            self._doubts.append(
                "Each column is one run. To take one row over all the runs, ask for it by its "
                "name, or set " + option("transpose") + "."
            )
        inner = [
            row
            for row in aside
            if aside[row] == strays.BLANK
            and row not in blocks.aside
            and aside.get(row - 1) != strays.RULE
            and body.index[0] < row < body.index[-1]
        ]
        # A row of empty cells and a blank line look the same. Double spacing is neither.
        self.gaps = [] if len(inner) == len(body) - 1 else body.index.searchsorted(inner).tolist()
        if self.gaps:
            self._doubts.append(
                f"Skipped {text.count(len(inner), 'blank line')}, which may be missing values."
            )
        self._has_lost_rows = (
            any(reason != strays.BLANK for reason in aside.values())
            or any(
                any(map(shapes.label, row))
                for n, row in enumerate(grid.above)
                if n not in grid.layout.header_rows[-1:]
            )
            or any(coded(note, "set aside") for note in grid.notes)
        )

    def _name_columns(self, converted: list[Column]) -> None:
        layout = self._grid.layout
        self.columns: dict[str, Column] = {}
        self._positions: dict[str, int] = {}
        self._aliases: dict[str, list[str]] = {}
        self._numbered: set[str] = set()
        seen: Counter[str] = Counter()
        index = converted[0].values.index
        for at in range(max(len(converted), len(layout.names))):
            given = layout.names[at] if at < len(layout.names) else ""
            column = (
                converted[at]
                if at < len(converted)
                else Column(pd.Series(index=index, dtype=float))
            )
            if not given and column.values.isna().all():
                continue
            seen[given] += 1
            name = given or f"column {at + 1}"
            if given and seen[given] > 1:
                name = f"{given} (column {at + 1})"
                self._numbered.add(name)
            column = with_compact_dates(given, column)
            if given.casefold() in ("id", "case") and at < len(converted):
                column = with_distinct_ids(column, self._grid.body[at])
            if at < len(converted) and not column.unit and disguises.is_named_as_time(given):
                guess = disguises.disguise_of(column.values, self._grid.body[at])
                column.notes += ["read as numbers. " + guess.advice(name)] if guess else []
            column.origins = self._grid.origins.get(at)
            self.columns[name], self._positions[name] = column, at
            aliases = layout.aliases[at] if at < len(layout.aliases) else []
            self._aliases[name] = [
                *aliases,
                _UNIT_IN_NAME.sub("", name),
                f"column {at + 1}",
            ]
        self._repeated = {name for name, n in seen.items() if name and n > 1}

    def read_timestamps(self, kinds: Mapping[str, str]) -> None:
        zone = self._options.timezone
        for key, kind in kinds.items():
            name = self.find(key)
            column = self.columns[name]
            self.columns[name] = (
                stamps.from_pattern(column, self.written(name), kind)
                if "%" in kind
                else stamps.from_epoch(column, kind, zone)
            )
        if zone:
            self.columns = {name: stamps.in_zone(c, zone) for name, c in self.columns.items()}

    def _blank_own_codes(self, names: Iterable[str]) -> None:
        for name in names if self._options.missing else ():
            self.columns[name] = without_own_codes(name, self.columns[name], self._options.missing)

    def retype(self, name: str, rows: pd.Index) -> None:
        """Read a column of text again, if in these rows it holds only numbers or dates."""
        old = self.columns[name]
        is_mixed = not old.problem or coded(old.problem[1], "unlike")
        if old.values.dtype.kind != "O" or not is_mixed or old.values[rows].isna().all():
            return
        (new,) = convert_all([old.values[rows]], self._options, self._grid.separator)
        new = with_distinct_ids(new, old.values)
        new = stamps.in_zone(new, zone) if (zone := self._options.timezone) else new
        if new.values.dtype.kind in "fiuM":
            notes = [*new.notes, "read from the chosen rows alone, since others hold text"]
            values = new.values.reindex(old.values.index)
            self.columns[name] = replace(new, values=values, notes=notes, origins=old.origins)
            self.partly_typed.append(name)

    @property
    def rows(self) -> pd.Index:
        return next(iter(self.columns.values())).values.index

    @property
    def run_columns(self) -> list[str]:
        """Those that have the name of a run's number, and more than one value."""
        named = filter(self._names_runs, self.columns)
        return [name for name in named if self.columns[name].values.nunique() > 1]

    def _names_runs(self, name: str) -> bool:
        return bool(_RUN_NAME.fullmatch(name))

    def has(self, key: str) -> bool:
        try:
            self.find(key)
        except InputError:
            return False
        return True

    def name_parts(self, kind: str, chosen: str, names: list[str]) -> None:
        records.name_parts(self._grid, kind, chosen, names)
        self.sheets = self._grid.sheets

    def place(self, row: int) -> str:
        return self._grid.place(row, 0)

    def copy(self) -> "Table":
        """Return a table that shares the cells, and whose columns can be changed."""
        twin = copy.copy(self)
        vars(twin).update(
            {k: v.copy() for k, v in vars(self).items() if isinstance(v, dict | list)}
        )
        return twin

    def rename(self, names: Mapping[str, str]) -> None:
        new = {name: name for name in self.columns} | {self.find(k): v for k, v in names.items()}
        if twice := [name for name, n in Counter(new.values()).items() if n > 1]:
            raise InputError(f"After renaming, {self.name} would have two columns {twice[0]!r}.")
        self.columns = {new[name]: column for name, column in self.columns.items()}
        self._positions = {new[name]: at for name, at in self._positions.items()}
        self._aliases = {new[name]: others for name, others in self._aliases.items()}
        self._blank_own_codes(names.values())
        self.steps += [f'Renamed "{old}" to "{name}".' for old, name in new.items() if old != name]

    def add(self, name: str, column: Column) -> None:
        self.columns[name], self._aliases[name] = column, []
        self._positions.pop(name, None)
        self._blank_own_codes([name])

    def is_derived(self, name: str) -> bool:
        return name not in self._positions

    def keep(self, rows: pd.Series) -> None:
        self.columns = {name: replace(c, values=c.values[rows]) for name, c in self.columns.items()}

    def flagged(self, rows: pd.Index) -> list[str]:
        """Return a sentence for each flag that is on some of these rows."""
        return [
            f"{flag.finding} in {int(marked.sum()):,} of {text.count(len(rows), 'row')} of "
            f"{self.name} (first at {self._grid.place(marked.idxmax(), 0)}){flag.cause}"
            for flag in self.flags
            if (marked := flag.rows[rows]).any()
        ]

    def find(self, key: str | int) -> str:
        """Return the name of the column at a position, or with this name in any case or spacing."""
        names = list(self.columns)
        if isinstance(key, int) and -len(names) <= key < len(names):
            return names[key]
        wanted = _folded(key)
        for found in (
            [name for name in names if name == key and name not in self._repeated],
            [name for name in names if _folded(name) == wanted and name not in self._repeated],
            [name for name in names if wanted in map(_folded, [name, *self._aliases[name]])],
        ):
            if len(found) == 1 and wanted:
                return found[0]
            if found and wanted:
                numbers = " or ".join(
                    f'"column {self._positions[name] + 1}"'
                    if name in self._repeated | self._numbered and name in self._positions
                    else f'"{name}"'
                    for name in found
                )
                raise InputError(
                    f"{self.name} has several columns named {key!r}. Ask for {numbers}."
                )
        sheets = (
            f" Other sheets: {', '.join(map(repr, self.sheets[1:]))}. To read one, set "
            + option("sheet")
            + "."
            if self.sheets[1:]
            else ""
        )
        if n := list(map(_folded, self.columns[names[0]].values.iloc[:1000])).count(wanted):
            sheets += f' It is a row, in the column "{names[0]}". ' + (
                "Keep only that row, or set " + option("transpose") + "."
                if n == 1
                else "Choose a column, and keep only the rows with that name."
            )
        raise InputError(
            f"{self.name} has no column {key!r}. {near_matches(key, names)}"
            + sheets
            + self.elsewhere(key)
        )

    def is_only_a_row(self, key: object) -> bool:
        """Tell whether a name is no column's, and stands among the labels of the rows."""
        wanted = _folded(key)
        known = (other for name in self.columns for other in (name, *self._aliases[name]))
        labels = (c.values for c in self.columns.values() if c.values.dtype.kind == "O")
        return (
            isinstance(key, str)
            and wanted not in map(_folded, known)
            and any(wanted in map(_folded, values) for values in labels)
        )

    def elsewhere(self, key: object) -> str:
        """Return a sentence about a name that stands in a part of the file that was set aside."""
        return elsewhere(self._grid, self._aside, key)

    @property
    def numeric(self) -> list[str]:
        """The columns of numbers, doubtful ones included."""
        return [
            name
            for name, column in self.columns.items()
            if name not in self._block_columns
            and (
                column.problem
                or (column.values.dtype.kind in "fiub" and column.values.notna().any())
            )
        ]

    def fault(self, name: str, row: int, cause: str) -> str:
        place = self._grid.place(row, self._positions.get(name, 0))
        return f'{self.name}, {place}, column "{name}": ' + cause + "."

    def values(self, name: str) -> pd.Series:
        """Return a column, indexed by the file's rows, unless it is in doubt."""
        if problem := self.columns[name].problem:
            raise InputError(self.fault(name, *problem))
        return self.columns[name].values

    def quantities(self, name: str) -> pd.Series:
        """Return a column of numbers or timestamps, or name the cell that is neither."""
        values = self.values(name)
        if values.dtype.kind in "fiubM":
            return values
        cells = values.dropna()
        odd = (row for row, cell in cells.items() if shapes.kind(cell) in ("text", "garbled"))
        row = next(odd, (cells if len(cells) else values).index[0])
        cause = f'"{str(values[row])[:60]}" is text, where a number or a timestamp is needed'
        if re.search(r"\d\D+\d", str(values[row])):
            cause += ". If it is a time, set " + option("timestamps")
            cause += ' to its pattern, such as "%Y-%m-%d/%H:%M:%S"'
        raise InputError(self.fault(name, row, cause))

    def written(self, name: str) -> pd.Series:
        """Return a column as the file has it."""
        if self.is_derived(name):
            return self.columns[name].values
        rows = self.columns[name].values.index
        return self._grid.body.reindex(index=rows, columns=[self._positions[name]]).iloc[:, 0]

    def says_only_missing(self, name: str) -> bool:
        return bool(self.columns[name].values.isna().all() and self.written(name).notna().any())

    def frame(self, names: Sequence[str] | None = None) -> pd.DataFrame:
        """Return the named columns, or all, with the doubtful ones as text."""
        if names is None:
            columns = {name: column.values for name, column in self.columns.items()}
        else:
            columns = {name: self.values(name) for name in names}
        if len(columns) <= TELLING_COLUMNS:
            return pd.DataFrame(columns, copy=False)
        # pandas is slow to align thousands of columns, and to work on them unless they are joined.
        index, parts = next(iter(columns.values())).index, []
        for dtype in (np.float64, np.int64):
            if alike := {name: c.to_numpy() for name, c in columns.items() if c.dtype == dtype}:
                parts.append(pd.DataFrame(np.array(list(alike.values())).T, index, list(alike)))
        others = {name: c for name, c in columns.items() if c.dtype not in (np.float64, np.int64)}
        return pd.concat([*parts, pd.DataFrame(others, index)], axis=1)[list(columns)]

    def report(self, names: Iterable[str], *, with_layout: bool = True) -> list[str]:
        rows = self._grid.layout.header_rows
        header = " and ".join(self._grid.place(row, 0) for row in rows)
        n = self._size if self.columns else 0
        names_from = f", names from {header}" if rows else ", no header"
        is_usual = list(rows) == [0]
        return [
            f"{self.name}: {n:,} rows{names_from if with_layout or not is_usual else ''}.",
            *(note for note in self._grid.notes if with_layout or not coded(note, "layout")),
            *self._grid.cautions,
            *self._column_notes(names),
            *self._doubts,
            *self._set_aside,
            *self.steps,
        ]

    def _column_notes(self, names: Iterable[str], *, with_plain: bool = True) -> list[str]:
        notes = []
        for name in names:
            column = self.columns[name]
            if column.problem:
                notes.append("Left as text. " + self.fault(name, *column.problem))
            elif column.notes and (with_plain or column.notes != [times.PLAIN_DATES]):
                said = reduce(lambda first, second: first + "; " + second, column.notes)
                notes.append(f'Column "{name}": ' + said + ".")
        return notes

    def doubts(self, names: Iterable[str]) -> list[str]:
        """Return the notes that must go along with the values of these columns."""
        notes = (*self._grid.cautions, *self._column_notes(names))
        return [note for note in notes if coded(note, "doubt")]

    def cautions(self, names: Iterable[str]) -> list[str]:
        """Return the part of the report that bears on the numbers."""
        notes = self._column_notes(names, with_plain=False)
        notes += self._grid.cautions + self._doubts
        if self._has_lost_rows or self.sheets[1:]:
            parts = [n for n in self._grid.notes if coded(n, "set aside", "other parts")]
            notes = parts + notes + chief_parts(self._set_aside)
        return (
            notes
            if len(notes) <= 12
            else [*notes[:11], f"And {len(notes) - 11} more: see the report."]
        )


def _with_declared_codes(grid: Grid, options: Options) -> Options:
    notes = (row for n, row in enumerate(grid.above) if n not in grid.layout.header_rows)
    lines = (" ".join(map(shapes.label, row[:TELLING_COLUMNS])) for row in notes)
    codes = missing_codes([*grid.declarations, *lines])
    grid.cautions += [f"Took {code} as no data, as the file says to." for code in codes]
    return replace(options, missing=(*options.missing, *codes))


def _grid(source: Source, options: Options) -> Grid:
    foreign.refuse_foreign(source)
    if workbooks.is_workbook(source):
        return workbooks.read_workbook(source, options)
    if stores.is_sqlite(source):
        return stores.read_sqlite(source, options)
    if markup.is_xml(source):
        return (xes.read_xes if xes.is_xes(source) else markup.read_xml)(source, options)
    if options.sheet is not None:
        raise InputError(f"{source.name} is not a workbook, so it has no sheet {options.sheet!r}.")
    if kind := stores.arrow_format(source):
        return stores.read_arrow(source, kind)
    given = Decoding(source, options.encoding) if options.encoding else None
    for thorough in (False, True):
        decoding = given or guess_decoding(source, thorough=thorough)
        try:
            grid = _text_grid(decoding.source, decoding.encoding, options)
        except UnicodeError:
            continue
        grid.cautions += decoding.cautions
        return grid
    raise InputError(
        f"{source.name} is not text in {decoding.encoding}. Set " + option("encoding") + "."
    )


def _text_grid(source: Source, encoding: str, options: Options) -> Grid:
    if records.is_json(source, encoding):
        return records.read_records(source, encoding, options)
    start = source.start().decode(encoding, "ignore").strip()
    if len(start.splitlines()) == 1 and is_line_of_numbers(start) and options == Options():
        with source.text(encoding) as stream:
            line = stream.readline()
            if not stream.read().strip():
                column = "\n".join(map(repr, parse_numbers(source.name, line).tolist()))
                source, encoding = Source(source.name, column.encode()), "utf-8"
    return delimited.read_delimited(source, encoding, options)


def _folded(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
