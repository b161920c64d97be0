"""Renames, derives and drops the warm-up, in that order."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import option
from vvwidgets.core.observations.periods import NO_DATE
from vvwidgets.data import moments
from vvwidgets.data.cells.columns import Column
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.data.file_table import Flag, Table
from vvwidgets.data.logs.formulas import Formula


def prepared(
    table: Table,
    rename: Mapping[str, str] | None = None,
    derive: Mapping[str, str] | None = None,
    drop_before: Mapping[str, Any] | None = None,
) -> Table:
    """Return a changed copy, so that a file need not be read again for another recipe."""
    table = table.copy()
    if names := _texts("rename", rename, '{"old name": "new name"}'):
        table.rename(names)
    for name, written in _texts("derive", derive, '{"wait": "start - arrived in minutes"}').items():
        try:
            formula = Formula(table, name, written)
        except InputError as error:
            raise InputError(
                f'Cannot work out "{name}" as "{written[:200]}". ' + str(error)
            ) from None
        action = "Replaced" if name in table.columns else "Worked out"
        values, unit = formula.result.values, formula.result.unit
        table.add(name, Column(values, unit, formula.doubts, made_from=formula.operands))
        table.steps.append(f'{action} "{name}" as {written}.')
        table.flags += formula.flags
    if not isinstance(drop_before, Mapping | None):
        raise InputError('drop_before must give a column and a time, as in {"arrival_time": 120}.')
    for name, limit in (drop_before or {}).items():
        _drop_warm_up(table, table.find(name), limit)
    return table


def _texts(name: str, given: Any, example: str) -> dict[str, str]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(
        isinstance(part, str) and part.strip() for pair in given.items() for part in pair
    ):
        raise InputError(f"{name} must pair a name with a text, as in {example}.")
    return dict(given)


def _drop_warm_up(table: Table, name: str, limit: Any) -> None:
    times = table.quantities(name)
    is_early = _is_before(times, table.columns[name].unit, name, limit)
    if is_early.all():
        raise InputError(
            f"The warm-up leaves no rows of {table.name}: {name} is always before {limit}. "
            f"Its last value is {times.max()}."
        )
    table.keep(~is_early)
    table.steps.append(
        f"Dropped {text.count(int(is_early.sum()), 'row')} as warm-up, where {name} is before "
        f"{text.exact(limit) if isinstance(limit, float) else limit}, and kept "
        f"{int((~is_early).sum()):,}."
    )
    if times.hasnans:
        cause = ". Such rows are kept, though they may belong to the warm-up."
        table.flags.append(Flag(times.isna(), f'"{name}" has no value', cause))


def _is_before(times: pd.Series, unit: str, name: str, limit: Any) -> pd.Series:
    written = str(limit).strip()
    if moments.is_time_of_day(written) and (times.dtype.kind == "M" or unit == "seconds"):
        clock = moments.moment(written) - pd.Timestamp(NO_DATE)
        if times.dtype.kind == "M":
            return moments.since_midnight(times) < clock
        return times < clock.total_seconds()
    if times.dtype.kind != "M":
        if moments.MOMENT.fullmatch(written):
            raise InputError(
                f"The warm-up ends at {written}, but {name} holds numbers. Give a number, or set "
                + option("timestamps")
                + "."
            )
        is_number = isinstance(limit, Real) and not isinstance(limit, bool) and math.isfinite(limit)
        return times < (limit if is_number else parse_number(f"The warm-up of {name}", written))
    end = moments.moment(written)
    if end.tz is not None and times.dt.tz is None:
        raise InputError(f"The end of the warm-up has a time zone, and {name} has none.")
    return (times if end.tz else times.dt.tz_localize(None)) < end
