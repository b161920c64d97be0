"""Recognises the data that were used to fit the model."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.scorecard.check import measures_of
from vvwidgets.study.entries.evidence import Evidence


class Calibration:
    def __init__(self) -> None:
        self.marks: set[int] = set()
        self._by_argument: dict[Evidence, dict[str, set[int]]] = {}

    def used_by(self, entries: Iterable[Evidence], record: Iterable[Evidence]) -> set[Evidence]:
        # Only the system's data count, since one set of model runs may serve many checks.
        fitted = [self._fingerprints(other) for other in record if other.calibration]
        marked = self.marks.union(*(f.get(k, ()) for f in fitted for k in ("reference", "data")))
        return {
            entry
            for entry in entries
            if entry.calibration
            or (marked and not all(map(marked.isdisjoint, self._fingerprints(entry).values())))
        }

    def _fingerprints(self, entry: Evidence) -> dict[str, set[int]]:
        if entry not in self._by_argument:
            self._by_argument[entry] = {
                name: fingerprints(_measured(data, entry))
                for name, data in entry.data.items()
                if name != "checks"
            }
        return self._by_argument[entry]


def _measured(data: Any, entry: Evidence) -> Any:
    """Leave out the columns that only lay the data out, which other data may share."""
    if not isinstance(data, pd.DataFrame):
        return data
    settings = entry.settings
    measures = [name for check in entry.data.get("checks", ()) for name in measures_of(check)]
    named = data.columns.isin(measures or as_names(settings.get("outputs", settings.get("output"))))
    layout = [key for name in ("condition", "time", "run") for key in as_names(settings.get(name))]
    return data.loc[:, named if named.any() else ~data.columns.isin(layout)]


def fingerprints(data: Any) -> set[int]:
    """Return numbers by which the same data can be known again.

    Rows with a named or dated index are known one by one, so any overlap shows. Other data are
    known by each whole column.
    """
    if isinstance(data, dict):
        return {mark for item in data.values() for mark in fingerprints(item)}
    if not isinstance(data, list | tuple | np.ndarray | pd.Series | pd.DataFrame):
        return set()
    marks: set[int] = set()
    for _, column in pd.DataFrame(data).select_dtypes("number").astype(float).items():
        marks.add(int(pd.util.hash_array(column.to_numpy()).sum()))
        if isinstance(column.index, pd.DatetimeIndex):
            column = column.set_axis(column.index.as_unit("us").asi8).rename_axis("date")
        if column.index.names != [None]:
            marks.update(pd.util.hash_pandas_object(column).tolist())
    return {mark >> 11 for mark in marks}  # 53 bits survive any JSON reader.
