"""Shared bins that suit counts, heavy tails and data that are mostly zero."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.values import Floats

_TAIL = 0.01
_MANY_ZEROS = 0.15


def sorted_quantile(ordered: Floats, share: Floats | float) -> Floats:
    """Return NumPy's default quantiles without touching more than a few of the values."""
    position = np.asarray(share) * (len(ordered) - 1)
    below = np.floor(position).astype(int)
    above = np.minimum(below + 1, len(ordered) - 1)
    return np.asarray(ordered[below] + (position - below) * (ordered[above] - ordered[below]))


@dataclass(frozen=True)
class Aside:
    """Values that are counted beside the bins, with their share of each sample."""

    label: str
    shares: tuple[float, ...]
    is_high: bool = False


@dataclass(frozen=True, eq=False)
class Histogram:
    """`heights` has a row for each sample: its share for each unit of x, or each factor of ten."""

    edges: Floats
    heights: Floats


class Binning:
    """Counts sorted samples by bisection, so that new bins cost the same for any amount of data."""

    def __init__(
        self, samples: Sequence[Floats], *, log: bool = False, plain: bool = False
    ) -> None:
        """With `plain`, every value goes into the bins."""
        self.log = log
        self._sizes = [len(sample) for sample in samples]
        self._binned = list(samples)
        self.asides: list[Aside] = []
        zeros = [np.searchsorted(sample, 0, "right") for sample in samples]
        if log and not any(sample[-1] > 0 for sample in samples):
            raise InputError("A log scale needs values above zero, and there are none.")
        self.are_counts = not log and all(_are_whole(sample) for sample in samples)
        spike = (
            all(sample[0] >= 0 for sample in samples)
            and any(sample[-1] > (30 if self.are_counts else 0) for sample in samples)
            and any(
                n > max(2, _MANY_ZEROS * size) for n, size in zip(zeros, self._sizes, strict=True)
            )
        )
        if log or (spike and not plain):
            self._set_aside(
                "≤ 0" if log else "= 0", [s[n:] for s, n in zip(samples, zeros, strict=True)]
            )
        if not log and not plain:
            self._trim_tails()
        self.low = min(float(sample[0]) for sample in self._present)
        self.high = max(float(sample[-1]) for sample in self._present)

    @property
    def _present(self) -> list[Floats]:
        return [sample for sample in self._binned if len(sample)]

    def _set_aside(self, label: str, kept: list[Floats], *, is_high: bool = False) -> None:
        parts = zip(self._binned, kept, self._sizes, strict=True)
        shares = tuple((len(before) - len(after)) / size for before, after, size in parts)
        if any(shares):
            self.asides.append(Aside(label, shares, is_high))
        self._binned = kept

    def _trim_tails(self) -> None:
        """Set the extremes aside when they would squeeze the bulk into a few bins."""
        shares = np.array([_TAIL, 0.1, 0.9, 1 - _TAIL])
        ends = np.array([sorted_quantile(sample, shares) for sample in self._present])
        (low, lowish), (highish, high) = ends[:, :2].min(axis=0), ends[:, 2:].max(axis=0)
        if bulk := highish - lowish:
            low, high = max(low, lowish - 2 * bulk), min(high, highish + 2 * bulk)
        width = high - low
        if not width:
            return
        unit = 10 ** math.floor(math.log10(width) - 1)
        if max(sample[-1] for sample in self._present) > high + width:
            high = math.ceil(high / unit) * unit
            kept = [sample[: np.searchsorted(sample, high, "right")] for sample in self._binned]
            self._set_aside(f"> {text.short(high)}", kept, is_high=True)
        if min(sample[0] for sample in self._present) < low - width:
            low = math.floor(low / unit) * unit
            kept = [sample[np.searchsorted(sample, low) :] for sample in self._binned]
            self._set_aside(f"< {text.short(low)}", kept)

    @cached_property
    def most_bins(self) -> int:
        """The most bins worth offering."""
        most = min(200, max(20, 4 * round(math.sqrt(min(self._sizes)))))
        return min(most, int(self.high - self.low) + 1) if self.are_counts else most

    @property
    def suggested_bins(self) -> int:
        if self.are_counts and self.high - self.low < 30:
            return int(self.high - self.low) + 1
        usual = min(40, max(5, round(2 * min(self._sizes) ** (1 / 3))))
        # Samples that lie apart leave the bins between them empty, and need more.
        widest = max(float(sample[-1] - sample[0]) for sample in self._present)
        if not self.log and 0 < 2 * widest < self.high - self.low:
            return min(self.most_bins, round(usual * (self.high - self.low) / widest))
        return usual

    def edges(self, bins: int) -> Floats:
        if self.are_counts:
            # Each bin must hold equally many whole numbers, or the bars would form a comb.
            n_values = self.high - self.low + 1
            width = math.ceil(n_values / bins)
            return np.asarray(self.low - 0.5 + width * np.arange(math.ceil(n_values / width) + 1))
        margin = 0 if self.high > self.low else abs(self.low) / 100
        spread = np.geomspace if self.log else np.linspace
        return np.asarray(spread(self.low - margin, self.high + margin, bins + 1))

    def histogram(self, bins: int) -> Histogram:
        edges = self.edges(bins)
        counts = [
            np.diff([0, *np.searchsorted(sample, edges[1:-1]), len(sample)])
            for sample in self._binned
        ]
        widths = np.diff(np.log10(edges) if self.log else edges)
        return Histogram(edges, np.array(counts) / np.array(self._sizes)[:, None] / widths)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The outermost edges of all the offered numbers of bins."""
        options = [self.edges(bins) for bins in range(min(5, self.most_bins), self.most_bins + 1)]
        return float(options[0][0]), max(float(edges[-1]) for edges in options)


def _are_whole(values: Floats) -> bool:
    return bool(all((part == np.round(part)).all() for part in (values[-100:], values)))
