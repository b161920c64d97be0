"""Brings observations of any shape into long tables, and finds their columns."""

import difflib
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.frames import as_pandas
from vvwidgets.core.observations.periods import TO_DATES
from vvwidgets.core.observations.values import as_series, require_one_unit
from vvwidgets.core.provenance import Provenance, noted, provenance_of

VALUE, RUN, TIME = "value", "replication", "step"
MODEL, REFERENCE = "Model", "Reference"


def as_table(name: str, data: Any) -> pd.DataFrame:
    """Return a DataFrame as it is, numbers as its one column, and runs of a path stacked."""
    data = as_pandas(data)
    if isinstance(data, pd.Series) and len(data) and np.ndim(data.iloc[0]) == 1:
        data = data.to_frame(data.name or VALUE)
    if isinstance(data, pd.DataFrame):
        if data.columns.has_duplicates:
            twice = data.columns[data.columns.duplicated()][0]
            raise InputError(argument(name) + f" has two columns named {twice!r}.")
        return _stacked(name, without_records(data))
    is_nested = isinstance(data, list | tuple | np.ndarray) and len(np.shape(data[:1])) == 2
    if is_nested and not (isinstance(data, np.ndarray) and data.shape[1] == 1):
        return _stacked(name, pd.DataFrame({VALUE: list(data)}))
    series = as_series(name, data)
    table = series.to_frame(VALUE if series.name is None else series.name)
    known = provenance_of(data) if isinstance(data, pd.Series) else Provenance(rows=len(table))
    return noted(table, known)


def without_records(runs: pd.DataFrame) -> pd.DataFrame:
    """Drop the column in which `replicate` repeats each run's records whole."""
    if VALUE not in runs or not len(runs) or runs.shape[1] < 2:
        return runs
    if not isinstance(runs[VALUE].iloc[0], np.ndarray):
        return runs
    run = np.atleast_1d(max(runs[VALUE], key=np.size))
    is_records = run.ndim > 1 or run.dtype.names or isinstance(next(iter(run), None), Mapping)
    return runs.drop(columns=VALUE) if is_records else runs


def _stacked(name: str, table: pd.DataFrame) -> pd.DataFrame:
    paths = [key for key, column in table.items() if len(table) and np.ndim(column.iloc[0]) == 1]
    if not paths:
        return table
    lengths = table[paths[0]].map(np.size).to_numpy()
    if any((table[key].map(np.size) != lengths).any() for key in paths):
        raise InputError(f"The arrays in {name}'s columns {paths} differ in length within a run.")
    long = {
        key: np.concatenate(column.tolist()) if key in paths else column.to_numpy().repeat(lengths)
        for key, column in table.items()
    }
    steps = np.concatenate([np.arange(length) for length in lengths])
    return pd.DataFrame({RUN: np.arange(len(table)).repeat(lengths), TIME: steps} | long)


def named_tables(model: Any, reference: Any) -> dict[str, pd.DataFrame]:
    """Return each model, then the reference if there is one, under the names that plots show."""
    models = {str(k): v for k, v in model.items()} if isinstance(model, Mapping) else {MODEL: model}
    if not models or REFERENCE in models:
        raise InputError(f'A dict of models needs at least one, and none named "{REFERENCE}".')
    sources = models if reference is None else models | {REFERENCE: reference}
    tables = {name: as_table(name, data) for name, data in sources.items()}
    for name, table in tables.items():
        if table.empty:
            raise InputError(argument(name) + " is empty.")
    return tables


def as_names(given: Any) -> list[Any]:
    return list(given) if pd.api.types.is_list_like(given) else [given]


def did_you_mean(wanted: object, names: Iterable[object]) -> str:
    """Return nothing if no name is close."""
    written, key = {str(name).casefold(): name for name in names}, str(wanted).casefold().strip()
    near = difflib.get_close_matches(key, written)
    near += [name for name in written if key and key in name and name not in near][:3]
    return f"Did you mean {' or '.join(repr(written[name]) for name in near)}?" if near else ""


def near_matches(wanted: object, names: Iterable[object]) -> str:
    names = list({str(name).casefold(): name for name in names}.values())
    listed = f"It has {', '.join(map(repr, names[:20]))}{', …' if len(names) > 20 else '.'}"
    return did_you_mean(wanted, names) or listed


def column(name: str, table: pd.DataFrame, key: Hashable) -> pd.Series:
    """Return a column, or a level of the index."""
    if key in table.columns:
        return table[key]
    if key is not None and key in table.index.names:
        return pd.Series(table.index.get_level_values(key), table.index, name=key)
    raise InputError(argument(name) + f" has no column {key!r}. {near_matches(key, table.columns)}")


def select(name: str, table: pd.DataFrame, where: Mapping[Any, Any] | None) -> pd.DataFrame:
    """Keep the rows in which each named column has the value, or one of the listed values."""
    for key, wanted in (where or {}).items():
        values = column(name, table, key)
        keep = values.isin(wanted if isinstance(wanted, list | tuple) else [wanted]).to_numpy()
        if not keep.any():
            found = reprlib.repr(values.drop_duplicates().tolist())
            raise InputError(
                argument(name) + f" has no rows where {key} is {wanted!r}. It has {found}."
            )
        table = table[keep]
    return table


def shared_columns(tables: Iterable[pd.DataFrame], *, numeric: bool = False) -> list[Any]:
    first, *others = tables
    return [
        key
        for key in first.columns
        if all(key in table.columns for table in others) and (not numeric or is_numeric(first[key]))
    ]


def is_numeric(values: pd.Series) -> bool:
    return bool(values.infer_objects().dtype.kind in "fiub")


def outputs(tables: Mapping[str, pd.DataFrame], exclude: Sequence[object] = ()) -> list[Any]:
    """Return the numeric columns that all tables share. Lone columns match whatever their names."""
    skipped = (*exclude, RUN, TIME)
    own = {name: [key for key in table if key not in skipped] for name, table in tables.items()}
    wide = [tables[name][keys] for name, keys in own.items() if len(keys) != 1]
    if not wide:
        return next(iter(own.values()))
    if len(wide) < len(tables):
        wide = [tables[name][keys] for name, keys in own.items() if keys != [VALUE]]
    if shared := shared_columns(wide, numeric=True):
        return shared
    listed = "; ".join(f"{name} has {reprlib.repr(keys)}" for name, keys in own.items())
    raise InputError(f"The tables share no numeric column: {listed}.")


def require_output(tables: Mapping[str, pd.DataFrame], output: Hashable) -> None:
    """Refuse a table whose lone column, which would stand in for the output, is plainly another."""
    own = {name: [key for key in table if key not in (RUN, TIME)] for name, table in tables.items()}
    is_anywhere = any(has_column(table, output) for table in tables.values())
    for name, keys in own.items():
        if len(keys) == 1 and keys[0] not in (output, VALUE, 0):
            is_shared = sum(keys[0] in others for others in own.values()) > 1
            if is_shared or not is_anywhere:
                column(name, tables[name], output)


def output_column(name: str, table: pd.DataFrame, output: Hashable) -> pd.Series:
    own = [key for key in table if key not in (RUN, TIME)]
    return column(name, table, own[0] if len(own) == 1 else output)


def require_units_alike(tables: Mapping[str, pd.DataFrame], names: Sequence[Any]) -> None:
    """Refuse an output that the file reader found in one unit here and in another there."""
    for pair, key in product(combinations(tables.values(), 2), names):
        require_one_unit(*(table.get(key, table) for table in pair))


def is_counter(values: pd.Series, *, loosely: bool = False) -> bool:
    """Tell whether a column mostly counts up, and so numbers the rows: in whole numbers, by one.

    Loosely, any even step will do, and a number may repeat. That would take some outputs for
    counters, so it must not decide which columns are tested.
    """
    if values.dtype.kind not in ("fi" if loosely else "iu"):
        return False
    steps = values.diff().dropna().round(9)
    rises, moves = (steps > 0, (steps != 0).sum()) if loosely else (steps == 1, len(steps))
    return bool(steps[rises].value_counts().max() > (0.6 if loosely else 0.8) * moves)


def run_labels(name: str, table: pd.DataFrame, run: Hashable) -> pd.Series | None:
    """Return each row's run. A table without the column, such as the system's, is one run."""
    if run is None and TIME in table.columns:
        run = RUN
    return column(name, table, run) if has_column(table, run) else None


def time_labels(name: str, table: pd.DataFrame, time: Hashable) -> pd.Series:
    """Return each row's time: the named column, or else the step or the index."""
    if time is None and TIME in table.columns:
        time = TIME
    times = table.index.to_series() if time is None else column(name, table, time)
    if times.dtype.kind in "fiuM":
        return times
    if time is None:
        return pd.Series(np.arange(len(table)), table.index)
    raise InputError(
        argument(name)
        + f"'s column {time!r} must hold numbers or dates. For dates, "
        + TO_DATES
        + "."
    )


def has_column(table: pd.DataFrame, key: Hashable) -> bool:
    return key is not None and (key in table.columns or key in table.index.names)


def require_anywhere(tables: Mapping[str, pd.DataFrame], key: Hashable) -> None:
    if key is not None and not any(has_column(table, key) for table in tables.values()):
        column(*next(iter(tables.items())), key)
