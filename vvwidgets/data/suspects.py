"""Screens the columns that are taken from a table, and those that they were worked out from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import Note, coded, setting
from vvwidgets.core.observations.screening import SUSPECT, Suspect, has_value, screen
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.provenance import noted, provenance_of
from vvwidgets.data.file_table import Table


def spellings(column: object, values: Sequence[str]) -> list[str]:
    """Return what the option `missing` needs, to blank these values in this column alone."""
    return [f"{column}={value}" for value in values]


def removable(cautions: Iterable[str]) -> list[Note]:
    """Return the notes whose values can be left out without touching any other cell."""
    found = dict.fromkeys(coded(caution, SUSPECT) for caution in cautions)
    return [note for note in found if note and note.values.get("values")]


def without(table: pd.DataFrame, suspects: Iterable[Note]) -> pd.DataFrame:
    """Return a copy in which these values are missing, with a recipe that gives the same."""
    known, table, names = provenance_of(table), table.copy(), {str(key): key for key in table}
    for note in suspects:
        name, values = note.values["column"], note.values["values"]
        rows = has_value(table[names[name]], values)
        table[names[name]] = table[names[name]].mask(rows)
        said = f'Took {" and ".join(values)} in "{name}" as no data, in '
        said += f"{text.count(int(rows.sum()), 'row')}."
        if recipe := known.recipe:
            earlier = as_names(recipe.options.get("missing", ()))
            options = {**recipe.options, "missing": [*earlier, *spellings(name, values)]}
            recipe = replace(recipe, options=options)
        report = f"{known.report}\n{said}".strip()
        known = replace(known, blanked=(*known.blanked, name))
        known = replace(known, report=report, steps=(*known.steps, said), recipe=recipe)
    return noted(table, known, units=known.units)


def cautions_about(table: Table, names: Sequence[str], rows: pd.Index, hides: bool) -> list[str]:
    """With `hides`, the rows are about to be averaged, after which nobody can see their values."""

    def chosen(values: pd.Series) -> pd.Series:
        return values if len(values) == len(rows) else values[rows]

    operands = {k: chosen(v) for name in names for k, v in table.columns[name].made_from.items()}
    beneath = screen(operands)
    beside = (chosen(c.values) for name, c in table.columns.items() if name not in names)
    own = [
        suspect
        for suspect in screen({name: chosen(table.columns[name].values) for name in names}, beside)
        if not any(
            (other.rows & suspect.rows).any()
            and other.column in (suspect.column, *table.columns[str(suspect.column)].made_from)
            for other in beneath
        )
    ]
    return [_caution(one, True) for one in beneath] + [_caution(one, hides) for one in own]


def _caution(suspect: Suspect, is_hidden: bool) -> str:
    said = suspect.caution(f'The column "{suspect.column}"')
    if not suspect.values:
        return said + Note(" If it is not, delete that row.", "hidden" if is_hidden else None)
    is_plain = suspect.kind == "code" and all(abs(float(v)) >= 999 for v in suspect.values)
    wanted: list[object] = [*spellings(suspect.column, suspect.values)]
    if is_plain:  # Such a code means the same in every column.
        wanted = [int(v) if v.lstrip("-").isdecimal() else float(v) for v in suspect.values]
    advice = Note(" To leave it out, use ", "hidden" if is_hidden else None)
    return said + advice + setting("missing", wanted) + "."
