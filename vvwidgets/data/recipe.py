"""How one side is read, as plain data, so that the next version's file can be read in that way."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from vvwidgets.core.provenance import Recipe, noted
from vvwidgets.data.formats.runs import matches, pattern_of
from vvwidgets.data.options import OPTIONS


def file_of(source: object) -> str:
    """Return the whole path of what `read_table` was given, or nothing if it is no path.

    A list becomes a pattern, if one matches just those files.
    """
    if isinstance(source, list | tuple):
        files = list(map(file_of, source))
        pattern = pattern_of(files) if all(files) else ""
        return pattern if pattern and set(map(str, matches(Path(pattern)))) == set(files) else ""
    is_path = isinstance(source, os.PathLike) or (
        isinstance(source, str) and not {"\n", "\r"} & set(source)
    )
    return str(Path(str(source)).expanduser().resolve()) if is_path else ""


def note_recipe(table: pd.DataFrame, file: str, options: Mapping[str, Any]) -> None:
    """Keep the options as plain values, since pandas copies, compares and saves them."""
    given = {name: _plain(v) for name, v in options.items()}
    given = {name: v for name, v in given.items() if v != OPTIONS[name].default}
    noted(table, recipe=Recipe(file, given))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if pd.api.types.is_list_like(value):
        return [_plain(item) for item in value]
    return value.item() if pd.api.types.is_number(value) and hasattr(value, "item") else value
