"""How many customers are between two events when another arrives."""

import numpy as np
from numpy.typing import NDArray

from vvwidgets.core.observations.values import Floats


def found_on_arrival(start: Floats, end: Floats, runs: NDArray[np.intp]) -> Floats:
    """Count, for each row, the others of its run that have started and have not ended.

    A row without an end stays until its run is over. At one instant, those who leave go first,
    and those who arrive come in the order of the rows.
    """
    end = np.where(np.isnan(end), np.inf, end)
    stays = end > start
    leaving = int(stays.sum())
    steps = np.concatenate([np.full(leaving, -1), stays])
    order = np.lexsort((np.concatenate([end[stays], start]), np.concatenate([runs[stays], runs])))
    # Each run's steps add up to zero, so one running total serves them all.
    present = np.empty(len(steps))
    present[order] = steps[order].cumsum()
    return np.where(np.isnan(start), np.nan, present[leaving:] - stays)
