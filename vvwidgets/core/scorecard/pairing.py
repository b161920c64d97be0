"""Pairs the rows of two logs, or their runs."""

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import complete_pairs, require_equal_lengths
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.guesses import has_key
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.statistics import statistic_of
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


def matched_runs(
    first: Events, second: Events, logs: list[Log], check: Check
) -> tuple[Events, Events, int]:
    """Number the runs that both sides have alike, and count those that are left out."""
    sides = first, second
    is_total = statistic_of(check).is_for_each_run
    names = [
        {
            label_of(log.runs.values[at]): at
            for at in (np.flatnonzero(side.possible) if is_total else side.present)
        }
        for side, log in zip(sides, logs, strict=True)
        if log.runs
    ]
    shared = [name for name in names[1] if name in names[0]]
    matched = []
    for side, own in zip(sides, names, strict=True):
        numbers = np.full(len(side.possible), -1)
        numbers[[own[name] for name in shared]] = range(len(shared))
        runs = numbers[side.runs]
        matched.append(Events(side.values[runs >= 0], runs[runs >= 0], np.ones(len(shared), bool)))
    if not shared:
        raise InputError("The sides are paired, but no run has the same name on both.")
    return matched[0], matched[1], len(names[0]) + len(names[1]) - 2 * len(shared)
