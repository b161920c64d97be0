"""JSON: records, one record on each line, a dict of columns, or a list of numbers."""

import json
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import grids
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options


def is_json(source: Source, encoding: str) -> bool:
    start = source.start(400).decode(encoding, "ignore")
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*(\{|\]|(-?[\d.]+|null)\s*[,\]]))', start))


def read_records(source: Source, encoding: str, options: Options) -> Grid:
    with source.text(encoding) as stream:
        content = _decode(source.name, stream.read())
    try:
        table = _as_frame(content)
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{source.name} is JSON, but not a list of records: {error}") from None
    table = table.astype(object).map(
        lambda cell: str(cell) if isinstance(cell, list | dict) else cell
    )
    rows = [list(table.columns), *table.to_numpy().tolist()]
    plain = replace(options, header=1, transpose=False)
    grid = grids.from_rows(
        source.name, rows if len(table) else [], plain, lambda row, _: f"record {row}"
    )
    grid.notes.insert(0, "JSON records.")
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
    except (RecursionError, ValueError) as error:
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
            raise ValueError("it holds several lists of records. Save the one that you want alone.")
        if not lists:
            return pd.DataFrame(content)
        content = lists[0]
    if any(isinstance(record, dict) for record in content):
        return pd.json_normalize(content)
    return pd.DataFrame({"value": content})
