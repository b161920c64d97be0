"""How long a series remembers."""

import numpy as np
from scipy import fft

from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.samples import summarize
from vvwidgets.core.observations.values import Floats


def lagged_sums(values: Floats, lags: int) -> Floats:
    """Return the sums of the products of values that are from 0 to `lags` apart."""
    # Short transforms of overlapping stretches keep the time in proportion to the length.
    size = fft.next_fast_len(max(8 * lags, 4096), real=True)
    stride = size - lags
    spectrum = sum(
        fft.rfft(values[at : at + stride], size).conj() * fft.rfft(values[at : at + size], size)
        for at in range(0, len(values), stride)
    )
    return np.asarray(fft.irfft(spectrum, size)[: lags + 1])


def autocorrelation(values: Floats, lags: int) -> Floats:
    """Return the autocorrelations from lag 0 to `lags`, as R's `acf` defines them."""
    lags = min(lags, len(values) - 1)
    sums = lagged_sums(values - values.mean(), lags)
    return np.asarray(sums / sums[0]) if sums[0] else np.append(1.0, np.zeros(lags))


def is_correlated(values: Floats) -> bool:
    return (
        len(values) > 1
        and assumptions.check_independence("", summarize("", values)).status == "doubt"
    )


def correlation_time(values: Floats) -> float:
    """Return how many observations are worth one independent one.

    This is 1 + 2 × the sum of the autocorrelations, by Geyer's (1992) initial positive sequence.
    """
    lags = 255
    while True:
        rho = autocorrelation(values, lags)
        pairs = rho[: len(rho) // 2 * 2].reshape(-1, 2).sum(axis=1)
        ends = np.flatnonzero(pairs <= 0)
        if len(ends) or lags >= len(values):
            return max(1.0, 2 * float(pairs[: ends[0] if len(ends) else None].sum()) - 1)
        lags *= 8


def memory_of(values: Floats) -> float:
    """Return the correlation time, or 0 if the values pass for independent."""
    return correlation_time(values) if is_correlated(values) else 0.0
