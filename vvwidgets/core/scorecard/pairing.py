"""Pairs the rows of two logs, or their runs."""

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import complete_pairs, require_equal_lengths
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.guesses import has_key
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
        key: column.to_numpy()
        for key, column in model.items()
        if not tables.has_column(reference, key) and column.dtype.kind != "f"
    }
    return [model, reference.assign(**{str(key): values for key, values in lent.items()})], [
        part.message for part in left_out
    ]


def matched_runs(first: Events, second: Events, *, with_empty: bool) -> tuple[Events, Events, int]:
    """Number the runs that both sides have alike, and count those that are left out."""
    sides = first, second
    names = [
        {
            label_of(side.names[at]): at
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
