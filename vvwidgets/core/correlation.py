"""How long a series remembers."""

import numpy as np
from scipy import fft

from vvwidgets.core import assumptions
from vvwidgets.core.samples import summarize
from vvwidgets.core.values import Floats


def autocorrelation(values: Floats) -> Floats:
    """Return the autocorrelation at every lag from 0, as R's `acf` defines it."""
    centred = values - values.mean()
    size = fft.next_fast_len(2 * len(values), real=True)
    sums = fft.irfft(np.abs(fft.rfft(centred, size)) ** 2, size)[: len(values)]
    return np.asarray(sums / sums[0]) if sums[0] else np.r_[1.0, np.zeros(len(values) - 1)]


def is_correlated(values: Floats) -> bool:
    return (
        len(values) > 1
        and assumptions.check_independence("", summarize("", values)).status == "doubt"
    )


def correlation_time(values: Floats) -> float:
    """Return how many observations are worth one independent one.

    This is 1 + 2 × the sum of the autocorrelations, by Geyer's (1992) initial positive sequence.
    """
    rho = autocorrelation(values)
    pairs = rho[: len(rho) // 2 * 2].reshape(-1, 2).sum(axis=1)
    ends = np.flatnonzero(pairs <= 0)
    return max(1.0, 2 * float(pairs[: ends[0] if len(ends) else None].sum()) - 1)
