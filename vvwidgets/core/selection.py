"""Which rows were kept, and how they were grouped, as values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

Filter: TypeAlias = tuple[str, tuple[str, ...]]
"""A column, and the labels of which a row must have one."""


def label_of(value: object) -> str:
    """Write a condition so that 8, 8.0 and "8" are the same one."""
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return f"{value + 0.0:.15g}"
    return str(value).strip()


@dataclass(frozen=True)
class Selection:
    """Equal for the same rows, in whatever order and by whatever means they were chosen."""

    filters: tuple[Filter, ...] = ()
    grouping: tuple[str, ...] = ()
    """Each observation is the mean of one of these."""

    @classmethod
    def of(cls, where: Mapping[Any, Any] | None, grouping: Iterable[object] = ()) -> "Selection":
        listed = {k: v if pd.api.types.is_list_like(v) else [v] for k, v in (where or {}).items()}
        filters = ((str(k), tuple(sorted(set(map(label_of, v))))) for k, v in listed.items())
        return cls(tuple(sorted(filters)), tuple(map(str, grouping)))

    def __and__(self, other: "Selection") -> "Selection":
        both = {*self.filters, *other.filters}
        narrowest = (
            (column, labels)
            for column, labels in both
            if not any(column == name and set(others) < set(labels) for name, others in both)
        )
        return Selection(
            tuple(sorted(narrowest)), tuple(dict.fromkeys((*self.grouping, *other.grouping)))
        )

    @property
    def columns(self) -> set[str]:
        return {column for column, _ in self.filters}

    def without(self, column: object) -> "Selection":
        return Selection(tuple(f for f in self.filters if f[0] != str(column)), self.grouping)

    def __str__(self) -> str:
        """Write the filters, as in "site is north or south, shift is night"."""
        return ", ".join(f"{column} is {' or '.join(labels)}" for column, labels in self.filters)
