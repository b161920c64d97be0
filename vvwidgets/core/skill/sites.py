"""Which site each pair belongs to, and how the pairs of many sites fall into blocks."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.values import Floats, as_series, complete_pairs
from vvwidgets.core.skill.sums import Codes, error_memory, long_blocks


def rows_by_site(by: Any, model: Any, reference: Any, paired: pd.Index) -> dict[Any, Codes]:
    """Return the positions of each site's pairs. `paired` is the index of the complete pairs."""
    if isinstance(by, str):
        if by not in paired.names:
            raise InputError(
                f"by ({by!r}) is not a level of the data's index. Pass the column of sites itself."
            )
        labels = paired.get_level_values(by).to_numpy()
    else:
        labels = _labels_of_pairs(by, model, reference)
    codes, sites = pd.factorize(labels)
    if missing := int((codes < 0).sum()):
        raise InputError(f"by has no label for {text.count(missing, 'pair')}.")
    rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    return dict(zip(pd.Index(sites).tolist(), rows, strict=True))


def _labels_of_pairs(by: Any, model: Any, reference: Any) -> Any:
    side, has_index = as_series("model", model), isinstance(model, pd.Series | pd.DataFrame)
    if has_index and isinstance(by, pd.Series) and not by.index.equals(side.index):
        if by.index.has_duplicates:
            raise InputError("The index of by repeats labels, and is not that of model.")
        by = by.reindex(side.index)
    if np.ndim(by) != 1 or len(by) != len(side):
        raise InputError(
            f"by ({reprlib.repr(by)}) must hold a label for each of the model's {len(side):,} "
            "values."
        )
    # Pairing the row numbers sorts them, and leaves them out, just as it did the values.
    numbers = side * 0 + np.arange(len(side))
    kept = complete_pairs(numbers if has_index else numbers.to_numpy(), reference, "omit")[0]
    return pd.Series(by).to_numpy()[kept.to_numpy(dtype=int)]


def shared_blocks(model: Floats, reference: Floats, sites: Sequence[Codes]) -> tuple[Codes, float]:
    """Return blocks for the overall scores, and the memory in rows.

    Sites share their weather, so a block holds the same stretch of every site. If there are more
    sites than pairs at any one, it holds whole sites.
    """
    blocks, longest = np.empty(len(model), dtype=int), max(map(len, sites))
    if len(sites) > longest:
        for rows, block in zip(sites, long_blocks(len(sites), 1.0), strict=True):
            blocks[rows] = block
        return blocks, 1.0
    memory = max(error_memory(model[rows], reference[rows]) for rows in sites)
    stretches = long_blocks(longest, memory)
    for rows in sites:
        blocks[rows] = stretches[np.arange(len(rows)) * longest // len(rows)]
    return blocks, 1 + (memory - 1) * len(model) / longest
