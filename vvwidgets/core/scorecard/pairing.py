"""Pairs the rows of two logs, or their runs."""

from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.keys import comparable
from vvwidgets.core.observations.values import complete_pairs, require_equal_lengths
from vvwidgets.core.scorecard.clock import Unmatched
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.guesses import has_key, is_id, likely_ids
from vvwidgets.core.selection import label_of


def aligned_tables(
    model: pd.DataFrame, reference: pd.DataFrame
) -> tuple[list[pd.DataFrame], list[str]]:
    """Pair the rows by their index, or else by position, and lend the reference what it lacks."""
    numbers = [pd.Series(np.arange(len(table)), table.index) for table in (model, reference)]
    if not (has_key(model) or has_key(reference)):
        require_equal_lengths(len(model), len(reference))
    first, second, left_out = complete_pairs(numbers[0], numbers[1], "raise")
    model, reference = model.iloc[first.to_numpy(int)], reference.iloc[second.to_numpy(int)]
    lent = {
        str(key): column.to_numpy()
        for key, column in model.items()
        if not tables.has_column(reference, key) and column.dtype.kind != "f"
    }
    return [model, reference.assign(**lent)], [part.message for part in left_out]


def require_ids_in_step(model: pd.DataFrame, reference: pd.DataFrame) -> None:
    """Refuse rows that were paired by position, if their IDs say that they are other pairs."""
    sides = [
        table.reset_index(allow_duplicates=True) if has_key(table) else table
        for table in (model, reference)
    ]
    ids = likely_ids(sides, alike=True) or likely_ids(sides, alike=False) or _repeated_ids(*sides)
    for names in ids:
        written = [pd.Index(side[name]) for side, name in zip(sides, names, strict=True)]
        ours, theirs, _ = comparable(*written)
        if len(differing := np.flatnonzero(ours.to_numpy(object) != theirs.to_numpy(object))):
            at = differing[0]
            raise Unmatched(
                f"The rows are in different orders: by position, the model's “{names[0]}” "
                f"{written[0][at]} would be paired with the reference's “{names[1]}” "
                f"{written[1][at]}. To pair them on the column that tells the rows apart, "
                + Note("name it as each side's key", "pair on key")
                + "."
            )


def _repeated_ids(model: pd.DataFrame, reference: pd.DataFrame) -> list[tuple[Any, Any]]:
    """Return the IDs that have several rows each, and just as many on both sides."""
    return [
        (key, key)
        for key in model.columns.drop_duplicates(keep=False)
        if key in reference.columns.drop_duplicates(keep=False)
        and is_id(model, key)
        and not (model[key].hasnans or reference[key].hasnans)
        and model[key].value_counts().to_dict() == reference[key].value_counts().to_dict()
    ]


def matched_runs(first: Events, second: Events, *, with_empty: bool) -> tuple[Events, Events, int]:
    """Number the runs that both sides have alike, and count those that are left out."""
    sides = first, second
    names = [
        {
            label_of(side.names[int(at)]): at
            for at in (np.flatnonzero(side.possible) if with_empty else side.present)
        }
        for side in sides
    ]
    if not (shared := [name for name in names[1] if name in names[0]]):
        raise InputError("The sides are paired, but no run has the same name on both.")
    matched = []
    for side, own in zip(sides, names, strict=True):
        places, numbers = [own[name] for name in shared], np.full(len(side.possible), -1)
        numbers[places] = range(len(shared))
        runs, watched = numbers[side.runs], None if side.watched is None else side.watched[places]
        possible = np.ones(len(shared), bool)
        matched.append(Events(side.values[runs >= 0], runs[runs >= 0], possible, watched, shared))
    return matched[0], matched[1], len(names[0]) + len(names[1]) - 2 * len(shared)
