"""Opens a file, an archive, or several files as one table."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.file_table import Table
from vvwidgets.data.formats.archives import likeliest_first, unpacked
from vvwidgets.data.formats.records import chosen_part
from vvwidgets.data.formats.runs import Runs, are_numbered, as_runs
from vvwidgets.data.formats.sources import Source, require_size
from vvwidgets.data.options import Options, checked_options


def open_table(source: Source | Runs, options: Options, wanted: Iterable[object] = ()) -> Table:
    """A table with a run in each column is transposed if a name in `wanted` is one of its rows."""
    if isinstance(source, Runs):
        table: Table = StackedTable(source, options)
    else:
        table = _from_files(source.name, unpacked(source), options)
    if table.has_runs_across and any(map(table.is_only_a_row, wanted)):
        return open_table(source, replace(options, transpose=True))
    return table


def open_with_runs_as_rows(
    source: Source | Runs, options: dict[str, Any]
) -> tuple[Table, dict[str, bool]]:
    """Return the table, and the options that were added to read it so.

    Someone who picks from a list of columns is looking for the statistics, not the runs.
    """
    table = open_table(source, checked_options(options))
    if not table.names_its_runs:
        return table, {}
    turning = {"transpose": True}
    return open_table(source, checked_options(options | turning)), turning


def _from_files(name: str, files: list[Source], options: Options) -> Table:
    if len(files) == 1:
        return Table(Source(name, files[0].content), options)
    names = [file.name for file in likeliest_first(files)]
    runs = [file for file in files if are_numbered([names[0], file.name])]
    if len(runs) > 1 and options.sheet not in names:
        others = [other for other in names if not are_numbered([names[0], other])]
        return StackedTable(as_runs(runs, name), options, others)
    chosen = chosen_part(name, names, options.sheet, "file")
    content = next(file.content for file in files if file.name == chosen)
    table = Table(Source(name, content), replace(options, sheet=None))
    table.name_parts("Archive, file", chosen, names)
    return table


class StackedTable(Table):
    """Each file is read by itself, so that its own title and totals are set aside."""

    def __init__(self, runs: Runs, options: Options, others: Sequence[str] = ()) -> None:
        parts = []
        size = 0
        for file in runs.files:
            inner = unpacked(file)
            size += sum(part.size for part in inner)
            require_size(f"{runs.name}, unpacked,", size)
            parts.append(_from_files(file.name, inner, options))
        spelled = {name.casefold(): name for name in parts[0].columns}
        for part in parts[1:]:
            new = {
                n: spelled.get(n.casefold(), n) for n in part.columns if n not in parts[0].columns
            }
            part.rename({old: name for old, name in new.items() if name not in part.columns})
        vars(self).update(vars(parts[0].copy()))
        self._others = others
        self._parts: list[Table] = parts
        self.name = runs.name
        rows = [next(iter(part.columns.values())).values.index for part in self._parts]
        self._starts = [0, *accumulate(int(index[-1]) + 1 for index in rows)][:-1]
        self._rows = [index + start for index, start in zip(rows, self._starts, strict=True)]
        self._grid = replace(self._grid, place=lambda row, _: self.place(row))
        names = dict.fromkeys(name for part in self._parts for name in part.columns)
        self.columns = {name: self._stacked(name) for name in names}
        self._aliases = {name: self._aliases.get(name, []) for name in names}
        self._origins = list(names)
        self._positions = {name: at for at, name in enumerate(names)}
        before = accumulate(map(len, rows), initial=0)
        self.gaps = [
            n + gap for n, part in zip(before, self._parts, strict=False) for gap in part.gaps
        ]
        taken = {name.casefold() for name in names}
        self._run = next(
            name for name in ("run", "file", f"file {len(taken)}") if name not in taken
        )
        labels = pd.Series(runs.labels).repeat(list(map(len, rows)))
        self.add(self._run, Column(labels.set_axis(self._rows[0].append(self._rows[1:]))))

    def _joined(self, pieces: list[pd.Series]) -> pd.Series:
        pairs = zip(pieces, self._rows, strict=True)
        return pd.concat([piece.set_axis(rows) for piece, rows in pairs])

    def _stacked(self, name: str) -> Column:
        found = [part.columns.get(name) for part in self._parts]
        present = [column for column in found if column]
        filled = [column for column in present if column.values.notna().any()] or present
        first, problem = filled[0], None
        pieces = []
        for column, start, rows in zip(found, self._starts, self._rows, strict=True):
            is_filled = any(column is other for other in filled)
            blank = first.values.iloc[:0].reindex(rows)
            pieces.append(column.values if column and is_filled else blank)
            if column is None:
                problem = problem or (rows[0], "this file lacks the column")
            elif column.problem:
                problem = problem or (column.problem[0] + start, column.problem[1])
            elif is_filled and not first.problem and _content(column) != _content(first):
                cause = f"this file has {_content(column)}, and an earlier one {_content(first)}"
                problem = problem or (rows[0], cause)
        if not problem and getattr(first.values.dtype, "tz", None):
            pieces = [piece.dt.tz_convert(first.values.dt.tz) for piece in pieces]
        notes = list(dict.fromkeys(note for column in present for note in column.notes))
        values = self._joined([piece.astype(object) for piece in pieces] if problem else pieces)
        are_dates = bool(problem) and any(
            c.is_meant_as_dates or c.values.dtype.kind == "M" for c in present
        )
        origins = [
            (column.origins + start * (column.origins >= 0)).set_axis(column.origins.index + start)
            for column, start in zip(found, self._starts, strict=True)
            if column and column.origins is not None
        ]
        return replace(
            first,
            values=values,
            notes=notes,
            problem=problem,
            is_meant_as_dates=are_dates,
            origins=pd.concat(origins) if origins else None,
        )

    def place(self, row: int) -> str:
        at = bisect_right(self._starts, row) - 1
        return f"{self._parts[at].place(row - self._starts[at])} of {self._parts[at].name}"

    def written(self, name: str) -> pd.Series:
        if self.is_derived(name):
            return self.columns[name].values
        own = self._origins[self._positions[name]]
        pieces = [
            part.written(own).astype(object) if own in part.columns else pd.Series(None, rows)
            for part, rows in zip(self._parts, self._rows, strict=True)
        ]
        return self._joined(pieces)[self.columns[name].values.index]

    def _names_runs(self, name: str) -> bool:
        return name == self._run or super()._names_runs(name)

    def elsewhere(self, key: object) -> str:
        return self._parts[0].elsewhere(key)

    @property
    def numeric(self) -> list[str]:
        return [name for name in super().numeric if name != self._run]

    def _opening(self) -> str:
        first, last = self._parts[0].name, self._parts[-1].name
        return (
            f"Stacked {text.count(len(self._parts), 'file')}, from {first} to {last}. The column "
            f'"{self._run}" tells them apart; group by it for one mean for each file.'
        ) + f" Not read: {', '.join(self._others[:20])}." * bool(self._others)

    def report(self, names: Iterable[str], *, with_layout: bool = True) -> list[str]:
        lines = [line for part in self._parts for line in part.report([], with_layout=with_layout)]
        return [self._opening(), *self._column_notes(names), *lines, *self.steps]

    def cautions(self, names: Iterable[str]) -> list[str]:
        files: dict[str, list[str]] = {}
        for part in self._parts:
            for note in part.cautions([]):
                files.setdefault(note, []).append(part.name)
        notes = [
            f"{at[0]}{f' and {len(at) - 1} more' * (len(at) > 1)}: " + n for n, at in files.items()
        ]
        own = self._column_notes(names, with_plain=False)
        rest = [f"And {len(notes) - 10} more: see the report."] * (len(notes) > 10)
        return [self._opening(), *own, *notes[:10], *rest]


def _content(column: Column) -> str:
    dtype = column.values.dtype
    if dtype.kind == "M":
        return f"times {'with' if getattr(dtype, 'tz', None) else 'without'} a time zone"
    unit = f" in {column.unit}" if column.unit else ""
    return f"numbers{unit}" if dtype.kind in "fiub" else "text"
