"""Records with named values, and JSON: records, a dict of columns, or a list of numbers."""

import datetime
import json
import re
from dataclasses import replace
from numbers import Number
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.data.cells import shapes
from vvwidgets.data.formats import foreign, grids
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import Layout
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options

MOST_VALUES = 5 * 10**8
_FLATTEN = "pandas.json_normalize, whose record_path names the list that you want"


def require_cells(name: str, cells: int) -> None:
    if cells > MOST_VALUES:
        raise InputError(
            f"{name} has {cells:,} cells, over the limit of {MOST_VALUES:,}. Export fewer columns."
        )


def chosen_part(file: str, names: list[str], wanted: str | int | None, noun: str) -> str:
    """Return the sheet, table, element or file that the option sheet names, or else the first."""
    if wanted is None and names:
        return names[0]
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return names[wanted]
    alike = [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]
    if not alike:
        raise InputError(f"{file} has no {noun} {wanted!r}. {near_matches(wanted, names)}")
    return str(wanted) if wanted in alike else alike[0]


def name_parts(grid: Grid, kind: str, chosen: str, names: list[str]) -> None:
    """Say which part of a file was read, and which others there are."""
    grid.sheets = [chosen, *(other for other in names if other != chosen)]
    listed = ", ".join(map(repr, grid.sheets[1:21])) + ", …" * (len(names) > 21)
    others = Note(f" The others are {listed}.", "other parts") if listed else ""
    grid.notes.insert(0, f"{kind} {chosen!r}." + others)


def from_frame(name: str, table: pd.DataFrame, noun: str) -> Grid:
    """Make a grid of columns that have their names already. Rows count from 1."""
    if table.empty:
        raise InputError(f"{name} has no rows of data.")
    is_labelled = any(table.index.names) or table.index.dtype.kind != "i"
    table = table.reset_index(drop=not is_labelled, allow_duplicates=True)
    names = [shapes.label(str(title)) for title in table.columns]
    body = pd.DataFrame({at: _cells(table.iloc[:, at]) for at in range(len(names))}, copy=False)
    body.index = pd.RangeIndex(1, len(body) + 1)
    values = [at for at in body if body[at].dtype.kind != "O"]
    aliases = [[title.rpartition(".")[2]] if "." in title else [] for title in names]
    layout = Layout([0], 1, names, aliases, values)
    # A record with no value is a missing value, and never a blank line.
    empty = frozenset(body.index[body.isna().all(axis=1)])
    return Grid(
        body,
        layout,
        [list(names)],
        lambda row, _: grids.numbered(noun, row) if row else "the file itself",
        spelled_missing=empty,
    )


def _cells(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "fiu":
        return column.astype(
            "float64" if column.hasnans or column.dtype.kind == "f" else column.dtype.type
        )
    if column.dtype.kind == "M":
        return column
    cells = column.astype(object)
    if pd.api.types.infer_dtype(cells) == "string":
        return cells
    plain = (str, Number, datetime.date, datetime.time, datetime.timedelta)
    return cells.map(
        lambda cell: cell if isinstance(cell, plain) else str(cell)[:200], na_action="ignore"
    ).astype(object)


def is_json(source: Source, encoding: str) -> bool:
    start = source.start(400).decode(encoding, "ignore")
    return bool(
        re.match(r'\s*(\{\s*["}]|\[\s*(\{|\]|\[\s*"|[\[\s]*(\{|(-?[\d.]+|null)\s*[,\]])))', start)
    )


def read_records(source: Source, encoding: str, options: Options) -> Grid:
    with source.text(encoding) as stream:
        content = _decode(source.name, stream.read())
    try:
        table = _as_frame(content)
        nested = [t for t, cells in table.items() if any(isinstance(c, list | dict) for c in cells)]
        table = table.astype(object).map(lambda c: str(c) if isinstance(c, list | dict) else c)
    except RecursionError:
        raise InputError(f"{source.name} {foreign.TOO_DEEP}") from None
    except (ValueError, TypeError, AttributeError) as error:
        kind = f"JSON, but not a list of records ({error})"
        raise foreign.not_read(source.name, kind, _FLATTEN) from None
    if nested and not any(table[title].nunique() > 1 for title in table if title not in nested):
        raise foreign.not_read(source.name, "nested JSON", _FLATTEN)
    rows = [list(table.columns), *table.to_numpy().tolist()]
    plain = replace(options, header=1, transpose=False)
    grid = grids.from_rows(
        source.name, rows if len(table) else [], plain, lambda row, _: grids.numbered("record", row)
    )
    grid.notes.insert(0, "JSON records.")
    if nested:
        listed = ", ".join(map(repr, nested[:5]))
        grid.cautions.append(
            f"Left the nested JSON in {listed} as text. To read it, use {_FLATTEN}."
        )
    return grid


def _decode(name: str, written: str) -> Any:
    decoder, values, at = json.JSONDecoder(), [], 0
    following = re.compile(r"\S")
    try:
        while found := following.search(written, at):
            value, at = decoder.raw_decode(written, found.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError(f"{name} {foreign.TOO_DEEP}") from None
    except ValueError as error:
        raise InputError(f"{name} is not usable JSON ({error}).") from None
    return values[0] if len(values) == 1 else values


def _as_frame(content: Any) -> pd.DataFrame:
    if isinstance(content, dict):
        if {"columns", "data"} <= content.keys():
            return pd.DataFrame(content["data"], columns=content["columns"])
        lists = [
            v for v in content.values() if isinstance(v, list) and v and isinstance(v[0], dict)
        ]
        if len(lists) > 1:
            raise ValueError("it holds several lists of records")
        if not lists:
            return pd.DataFrame(content)
        content = lists[0]
    if any(isinstance(record, dict) for record in content):
        return pd.json_normalize(content)
    return pd.DataFrame({"value": content})
