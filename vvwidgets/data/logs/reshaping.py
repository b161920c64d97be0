"""From a log with a row for each event to a table with a row for each entity or case."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.data import extraction
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.file_table import Flag, Table
from vvwidgets.data.logs.formulas import quoted
from vvwidgets.data.logs.preparation import prepared

_EXAMPLES = {"pivot": '["entity", "event", "time"]', "cases": '["case_id", "start", "end"]'}
_MOST_EVENTS = 200


def reshaped(
    table: Table,
    pivot: Sequence[Any] | None = None,
    cases: Sequence[Any] | None = None,
    where: Mapping[str, Any] | None = None,
) -> tuple[Table, Mapping[str, Any] | None]:
    """Return a changed copy, and the conditions that are left to apply.

    A condition on a column that varies within an entity chooses the rows that are gathered.
    """
    if pivot is None and cases is None:
        return table, where
    if pivot is not None and cases is not None:
        raise InputError("Give pivot or cases, not both.")
    names = _three("cases", cases) if pivot is None else _three("pivot", pivot)
    *keys, first, second = map(table.find, names)
    if {first, second} & set(keys) or (pivot is not None and first == second):
        raise InputError(f"A column is given twice in {', '.join(names)}. Choose different ones.")
    table = table.copy()
    keys += [name for name in table.run_columns if name not in (*keys, first, second)]
    labels = [extraction.row_labels(table, key, table.rows) for key in keys]
    # An entity is known by its first row, so that a message can still point into the file.
    entity = table.rows.to_series().groupby(labels, sort=False).transform("first")
    early = {
        name: wanted
        for name, wanted in (where or {}).items()
        if table.has(name) and _varies(table.columns[table.find(name)], entity)
    }
    if early:
        entity, account = extraction.filtered(table, entity, early)
        table = extraction.typed_for(table, early, keys)
        table.keep(table.rows.to_series().isin(entity.index))
        table.steps += account.steps
        entity = entity.index.to_series().groupby(entity).transform("first")
    gather = _cases if pivot is None else _events
    table = gather(table, entity, keys, first, second)
    return table, {name: wanted for name, wanted in (where or {}).items() if name not in early}


def _three(option: str, given: Any) -> list[str]:
    names = list(given) if isinstance(given, list | tuple) else []
    if names and isinstance(names[0], list | tuple):
        names[:1] = names[0]
    if len(names) < 3 or not all(isinstance(name, str) for name in names):
        raise InputError(f"{option} must name three columns, as in {_EXAMPLES[option]}.")
    return names


def _varies(column: Column, entity: pd.Series) -> bool:
    return bool((column.filled().groupby(entity).nunique() > 1).any())


def _gather(
    table: Table, entity: pd.Series, keys: list[str], used: set[str], new: dict[str, Column]
) -> None:
    """Keep one row for each entity, with the columns that are constant for it and the new ones."""
    others = {name: column for name, column in table.columns.items() if name not in used}
    varying = [name for name, column in others.items() if _varies(column, entity)]
    table.columns = {
        name: replace(column, values=column.filled().groupby(entity).first(), origins=None)
        for name, column in others.items()
        if name not in varying
    }
    for name, column in new.items():
        if name in table.columns:
            raise InputError(f'{table.name} has a column "{name}" already. Rename that column.')
        table.add(name, column)
    table.gaps, table.partly_typed = [], []
    table.steps.append(
        f"Gathered {text.count(len(entity), 'row')} into {len(table.rows):,}, one for each "
        f"{' and '.join(keys)}, with the new columns {', '.join(new)}."
    )
    if varying:
        table.steps.append(f"Left out the columns that vary within one: {', '.join(varying)}.")


def _events(table: Table, entity: pd.Series, keys: list[str], event: str, time: str) -> Table:
    events, times = extraction.row_labels(table, event, table.rows), table.values(time)
    kinds = events.unique()
    if len(kinds) > _MOST_EVENTS:
        raise InputError(f"{event} has {len(kinds):,} different values, too many for events.")
    if (is_again := pd.DataFrame({"entity": entity, "event": events}).duplicated()).any():
        row = is_again.idxmax()
        cause = (
            f'"{events[row]}" happens again to the same {" and ".join(keys)} '
            f"({text.count(int(is_again.sum()), 'repeat')} in all), and a row has room for one "
            "time. Add a column that tells them apart to those that name the entity, or keep only "
            "the events that happen once"
        )
        raise InputError(table.fault(event, row, cause))
    new = {}
    for kind in kinds:
        own = times[events == kind]
        values = own.set_axis(entity[own.index].to_numpy()).reindex(entity.unique())
        new[shapes.label(kind)] = Column(
            values, table.columns[time].unit, table.columns[time].notes
        )
    _gather(table, entity, keys, {event, time}, new)
    return table


def _cases(table: Table, case: pd.Series, keys: list[str], start: str, end: str) -> Table:
    names = (start, end) if start != end else ("start", "end")
    new = {}
    for name, source, extreme in zip(names, (start, end), ("min", "max"), strict=True):
        times = table.quantities(source)
        # With one time missing, the first start or the last end is not known.
        values = times.groupby(case).agg(extreme).mask(times.isna().groupby(case).any())
        new[name] = Column(values, table.columns[source].unit, table.columns[source].notes)
    new["activities"] = Column(case.groupby(case).size())
    span = f"{quoted(names[1])} - {quoted(names[0])}"
    span += " in minutes" if table.values(start).dtype.kind == "M" else ""
    firsts, lasts = table.values(start), table.values(end)
    _gather(table, case, keys, {start, end}, new)
    table = prepared(table, derive={"cycle_time": span})
    is_reversed = (lasts < firsts).groupby(case).any()
    table.flags.append(Flag(is_reversed, "An activity ends before it starts", "."))
    return table
