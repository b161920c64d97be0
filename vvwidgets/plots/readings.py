"""The words that charts say under the pointer. Nothing is worked out until it is there."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from vvwidgets.core import text
from vvwidgets.core.graphs.histograms import Histogram
from vvwidgets.plots import touch


def value(number: Any) -> str:
    return "no value" if pd.isna(number) else text.short(float(f"{number:.5g}"))


def between(low: Any, high: Any) -> str:
    return f"{value(low)} to {value(high)}"


def label(key: Any) -> str:
    """Write a row's label: a date, a time, a run, or several of these."""
    if isinstance(key, tuple):
        return ", ".join(map(label, key))
    if isinstance(key, pd.Timestamp):
        return f"{key:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    return text.exact(float(f"{key:.9g}")) if isinstance(key, float) else str(key)


def row_name(index: pd.Index, at: int, unnamed: str = "Row") -> str:
    if isinstance(index, pd.DatetimeIndex):
        return label(index[at])
    return f"{', '.join(str(name or unnamed) for name in index.names)} {label(index[at])}"


def points(ax: Axes, x: ArrayLike, y: ArrayLike, title: Callable[[int], str] | None = None) -> None:
    """Read out the nearest point in the words of the axes' labels."""

    def describe(at: int) -> str:
        axes = (ax.get_xlabel(), x), (ax.get_ylabel(), y)
        lines = [f"{name or 'Value'}: {value(np.asarray(all_)[at])}" for name, all_ in axes]
        return "\n".join([title(at), *lines] if title else lines)

    touch.points(ax, x, y, describe)


def rows(ax: Axes, n: int, describe: Callable[[int], str]) -> None:
    """Read out the row that the pointer is in, where rows stand at 0, 1, 2 and so on."""
    touch.readout(
        ax, lambda _x, y: touch.Reading(describe(round(y))) if 0 <= round(y) < n else None
    )


def histogram(
    ax: Axes, found: Histogram, samples: Mapping[str, Sequence[Any] | Any], *, log: bool = False
) -> None:
    """Read out how many values of each sample are in the bin."""

    def describe(at: int) -> str:
        ends = found.edges[at : at + 2]
        shares = found.heights[:, at] * np.ptp(np.log10(ends) if log else ends)
        counts = [
            f"{name}: {round(share * len(sample)):,} of {len(sample):,} ({share:.1%})"
            for (name, sample), share in zip(samples.items(), shares, strict=True)
        ]
        return "\n".join([f"From {between(*ends)}", *counts])

    touch.bins(ax, found.edges, describe)
