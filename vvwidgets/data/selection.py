"""A choice of data from files, as the picker and the command line make it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import about_side
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import NanPolicy, require_equal_lengths
from vvwidgets.data import extraction
from vvwidgets.data.file_table import Table
from vvwidgets.data.reading import pair_samples, read_sample, read_table
from vvwidgets.data.recipe import note_recipe
from vvwidgets.data.script import invocation


@dataclass(frozen=True)
class Choice:
    """One side: a table, how it was read, and what to take from it.

    `written` is the Python expression for the source.
    """

    table: Table
    written: str
    read_options: Mapping[str, Any] = field(default_factory=dict)
    column: str | int | tuple[str, ...] | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    key: tuple[str, ...] = ()
    group: str | None = None
    is_example: bool = False

    @property
    def file_name(self) -> str:
        """Empty for a table that came from no file, such as pasted text."""
        return self.table.name if Path(self.table.name).suffix else ""


@dataclass(frozen=True)
class Loaded:
    """Data by side, the Python lines that load them again, and what the user should know."""

    data: dict[str, Any]
    code: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    nan_policy: NanPolicy = "raise"
    paired: bool = False
    is_example: bool = False

    @classmethod
    def of(cls, model: Any, reference: Any) -> "Loaded":
        given = {"model": model, "reference": reference}
        return cls({side: data for side, data in given.items() if data is not None})

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {side: tables.as_table(side, data) for side, data in self.data.items()}

    @cached_property
    def main_output(self) -> Any:
        """The first that does not just number the rows."""
        name, table = next(iter(self._tables.items()))
        return min(
            tables.outputs(self._tables),
            key=lambda key: tables.is_counter(tables.output_column(name, table, key)),
        )

    def for_panel(self, sides: Sequence[str], *, takes_tables: bool) -> "Loaded":
        """Return the data in the shape that a panel takes. No code loads a lone column again."""
        if takes_tables:
            return self
        columns = {
            side: tables.output_column(side, table, self.main_output)
            for side, table in self._tables.items()
        }
        if len(sides) > len(columns):
            raise InputError("This panel needs the reference's data too.")
        # A panel with one side gets the model's output. Inputs are fitted to the observed data.
        data = dict(zip(sides, columns.values(), strict=False))
        if sides == ("data",):
            data = {"data": list(columns.values())[-1], "model": columns["model"]}
        return replace(self, data=data, code=())


def _has_example(choices: Mapping[str, Choice]) -> bool:
    return any(choice.is_example for choice in choices.values())


def _remarks(side: str, notes: list[str]) -> list[str]:
    return [about_side(side, f"{side.capitalize()}: ") + note for note in notes]


def _given(choice: Choice, options: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value not in (None, {}, [])}
    return {**given, **choice.read_options}


def _line(target: str, function: Any, choice: Choice, options: Mapping[str, Any]) -> str:
    call = Call(function, {choice.written: None}, _given(choice, options))
    return f"{target} = {invocation(call)}"


def load_samples(choices: Mapping[str, Choice], *, paired: bool, nan_policy: NanPolicy) -> Loaded:
    """Take one sample for each side. Sides that have a key are joined before they are grouped."""
    joins = len(choices) == 2 and all(choice.key for choice in choices.values())
    paired = len(choices) == 2 and (paired or joins)
    groups = {_kind_of_grouping(choice) for choice in choices.values()}
    if paired and (len(groups) > 1 or len({len(choice.key) for choice in choices.values()}) > 1):
        raise InputError("To be paired, both sides need the same kind of key and of grouping.")
    data, code = {}, []
    notes: list[str] = []
    for side, choice in choices.items():
        key, group = list(choice.key), choice.group
        if joins and group is not None:
            if extraction.is_column(choice.table, group):
                key = list(dict.fromkeys(map(choice.table.find, [*key, group])))
            group = None
        by_position = paired and not joins and group is None
        options: dict[str, Any] = {
            "column": choice.column,
            "where": dict(choice.where),
            "key": key[0] if len(key) == 1 else key,
            "group": group,
            "nan_policy": "raise" if joins or by_position else nan_policy,
        }
        data[side], account = extraction.take_sample(
            choice.table, **options, must_be_complete=nan_policy == "raise"
        )
        code.append(_line(side, read_sample, choice, options))
        notes += _remarks(side, choice.table.steps + account.notes)
    if paired:
        first = next(iter(choices.values()))
        if not joins and first.group is None:
            _require_matching_rows(choices, data)
        group = first.group if joins else None
        if group is not None and extraction.is_column(first.table, group):
            group = first.table.find(group)
        data["model"], data["reference"], account = extraction.take_pairs(
            data["model"], data["reference"], group, nan_policy
        )
        call = Call(pair_samples, data, {"group": group, "nan_policy": nan_policy})
        code.append(f"model, reference = {invocation(call)}")
        notes += account.steps
    return Loaded(data, tuple(code), tuple(notes), nan_policy, paired, _has_example(choices))


def _kind_of_grouping(choice: Choice) -> str | None:
    """Two files may name a column differently, but must agree on a period."""
    if choice.group is None or not extraction.is_column(choice.table, choice.group):
        return choice.group
    return "a column"


def _require_matching_rows(choices: Mapping[str, Choice], data: dict[str, pd.Series]) -> None:
    require_equal_lengths(*map(len, data.values()))
    has_other_gaps = len({tuple(c.table.gaps) for c in choices.values() if c.table.gaps}) > 1
    for choice in choices.values():
        if choice.table.gaps and (has_other_gaps or len(choice.table.columns) == 1):
            raise InputError(
                f"{choice.table.name} has blank lines among its values, so its rows may be out of "
                "step. Write NA for a missing value, or remove them."
            )


def load_tables(choices: Mapping[str, Choice], *, nan_policy: NanPolicy) -> Loaded:
    """Take all the numeric columns of each side, filtered, grouped and indexed by any key."""
    data, code, notes = {}, [], []
    for side, choice in choices.items():
        options: dict[str, Any] = {
            "columns": None if choice.column is None else tables.as_names(choice.column),
            "where": dict(choice.where),
            "key": list(choice.key),
            "group": choice.group,
            "nan_policy": nan_policy,
        }
        data[side], account = extraction.take_table(choice.table, **options)
        # An upload has only its name, so a plan looks for it in its own folder.
        note_recipe(data[side], choice.file_name, _given(choice, options))
        code.append(_line(side, read_table, choice, options))
        notes += _remarks(side, choice.table.steps + account.cautions)
    return Loaded(data, tuple(code), tuple(notes), nan_policy, False, _has_example(choices))
