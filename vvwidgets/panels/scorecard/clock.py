"""Turns a model's count of time into times of day, as the reader would have."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.provenance import Recipe, noted, provenance_of
from vvwidgets.data.logs.formulas import quoted
from vvwidgets.data.reading import read_table

_LATER_STEPS = ("derive", "drop_before", "where", "pivot", "cases")


def with_clock(
    model: pd.DataFrame, column: Hashable, unit: str, start: str
) -> tuple[pd.DataFrame, str, dict[str, Any]]:
    """Return the model, its column of times, and the reader's options that gave them."""
    known, name = provenance_of(model), str(column)
    recipe = known.recipe or Recipe()
    options = dict(recipe.options)
    kind, value = "timestamps", f"{unit} since {start}"
    # Timestamps are read first, which would spoil a later step that needs the numbers.
    if any(name.casefold() in str(options.get(step, "")).casefold() for step in _LATER_STEPS):
        kind, value, name = "derive", f"{quoted(name)} {unit} after {start}", f"{name} by the clock"
        if options.get("columns"):
            options["columns"] = [*options["columns"], name]
    step: dict[str, Any] = {kind: {name: value}}
    options[kind] = {**options.get(kind, {}), name: value}
    if zone := options.get("timezone"):
        step["timezone"] = zone
    if n := int(model[column].isna().sum()):
        raise InputError(f"The model’s {column} has no value in {n:,} of its rows.")
    times = read_table(model[[column]], **step)[name]
    said = f'Took "{column}" as {unit} since {start}.'
    dated = noted(
        model.assign(**{name: times.array}),
        known,
        recipe=Recipe(recipe.file, options),
        units={key: own for key, own in known.units.items() if key != name},
        steps=(*known.steps, said),
        report=f"{known.report}\n{said}".strip(),
    )
    return dated, name, step
