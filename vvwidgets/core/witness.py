"""Tells whether a column still has the values whose unit is known.

pandas keeps `attrs` through arithmetic, so seconds divided by 60 would still be called seconds.
"""

import json
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_SAMPLED, _GLANCED = 64, 1000
_SAME_LEVEL = 0.05
# Means of some of the rows stray from the level of all, but units of time are at least 7 apart.
_LIKE_LEVEL = 5


def _floats(column: pd.Series) -> NDArray[np.float64]:
    return np.asarray(column.to_numpy(dtype=float, na_value=np.nan))


def _glance(values: NDArray[np.float64]) -> float:
    some = values[:: len(values) // _GLANCED + 1]
    return float(np.abs(some[np.isfinite(some)]).sum())


def _hashes(values: NDArray[np.float64]) -> NDArray[np.uint64]:
    return np.asarray(pd.util.hash_array(values + 0.0) >> np.uint64(32))


class Witness(NamedTuple):
    """`sample` has the smallest hashes of the values, so no order or filter changes who is in."""

    unit: str
    rows: int
    glance: float
    level: float
    low: float
    high: float
    sample: list[int]

    @classmethod
    def of(cls, column: pd.Series, unit: str) -> "Witness | None":
        if column.dtype.kind not in "fiu":
            return None
        every = _floats(column)
        if not len(values := every[np.isfinite(every)]):
            return None
        hashes = pd.unique(_hashes(values))
        sample = np.partition(hashes, min(_SAMPLED, len(hashes)) - 1)[:_SAMPLED]
        level, low, high = map(float, (np.abs(values).mean(), values.min(), values.max()))
        return cls(unit, len(every), _glance(every), level, low, high, sorted(sample.tolist()))

    @classmethod
    def from_text(cls, written: str) -> "Witness":
        return cls(*json.loads(written))

    def as_text(self) -> str:
        """One text costs pandas nothing to copy."""
        return json.dumps(self, separators=(",", ":"))

    def recognizes(self, column: pd.Series) -> bool:
        """Tell whether these are the values seen, perhaps filtered, sorted, mended or averaged."""
        if column.dtype.kind not in "fiu":
            return bool(column.dtype.kind == "O")
        every = _floats(column)
        has_all_rows = len(every) == self.rows
        if has_all_rows and self.glance and _glance(every) == self.glance:
            return True
        if not len(values := every[np.isfinite(every)]):
            return True
        level = float(np.abs(values).mean())
        if abs(level - self.level) <= _SAME_LEVEL * self.level:
            return True
        hashes = _hashes(values)
        if len(self.sample) == _SAMPLED:
            hashes = hashes[hashes <= self.sample[-1]]
        found = set(pd.unique(hashes).tolist())
        known = len(found.intersection(self.sample))
        if has_all_rows:
            return 2 * known > max(len(found), len(self.sample))
        slack = 1e-6 * self.level
        if values.min() < self.low - slack or values.max() > self.high + slack:
            return False
        if found and known == len(found):
            return True
        return level > self.level / _LIKE_LEVEL and (level < self.level * _LIKE_LEVEL or not found)
