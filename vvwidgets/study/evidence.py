"""One piece of evidence, and how a result becomes one."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.results import GRADES, Result, grade_of

OUTCOMES = ("passed", "failed", "inconclusive")
_AGAINST_A_RANGE = ("interval_test", "range_of_accuracy", "validity_domain")


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """An entry in a study's record. It holds what was seen when it was added.

    Attributes
    ----------
    element, condition, note, title : str
    technique : str
        The coverage technique that it counts as, or "" for supporting work.
    outcome : {"passed", "failed", "inconclusive"}
    accepted : bool or None
        The analyst's judgement, where one was given.
    calibration : bool
        Whether it was added with its data marked as used for calibration.
    time : str
        When it was added, in ISO 8601.
    summary, assumptions : str
    warnings : tuple of str
    facts : dict
    table : DataFrame or None
        The result's `to_frame()`.
    figure : bytes or None
        A PNG image.
    """

    element: str
    technique: str
    condition: str
    outcome: str
    title: str
    summary: str
    time: str
    note: str = ""
    accepted: bool | None = None
    calibration: bool = False
    assumptions: str = ""
    warnings: tuple[str, ...] = ()
    facts: dict[str, str] = field(default_factory=dict, repr=False)
    table: pd.DataFrame | None = field(default=None, repr=False)
    figure: bytes | None = field(default=None, repr=False)
    _call: Call[Result] | None = field(default=None, repr=False)

    @property
    def data(self) -> dict[str, Any]:
        return {} if self._call is None else dict(self._call.data)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that were given, with the seed as "rng"."""
        return {} if self._call is None else dict(self._call.options)

    @cached_property
    def result(self) -> Result | None:
        """The result, computed again from the saved data. A review has none."""
        return None if self._call is None else self._call.run()

    @property
    def _function(self) -> str:
        return "" if self._call is None else self._call.function.__name__

    @property
    def _measured(self) -> dict[str, Any]:
        """The data without the columns that only lay them out, which other data may share."""
        settings = self.settings
        chosen = settings.get("outputs", settings.get("output"))
        layout = [settings.get(name) for name in ("condition", "time", "run")]

        def measured(table: pd.DataFrame) -> pd.DataFrame:
            named = table.columns.isin(as_names(chosen))
            return table.loc[:, named if named.any() else ~table.columns.isin(layout)]

        return {k: measured(v) if isinstance(v, pd.DataFrame) else v for k, v in self.data.items()}

    @cached_property
    def _fingerprints(self) -> set[int]:
        return fingerprints(self._measured)

    @cached_property
    def _observed_fingerprints(self) -> set[int]:
        """Those of the system's data alone, since one set of model runs may serve many checks."""
        return fingerprints({k: v for k, v in self._measured.items() if k in ("reference", "data")})

    def _outlasts(self, later: "Evidence", outcome: str) -> bool:
        """Tell whether a finding stands, since the later one ignores its range or its output."""
        if self._function == later._function == "range_of_accuracy":
            assert self.table is not None and later.table is not None
            return not set(self.table.query("verdict != 'valid'").index) <= set(later.table.index)
        ignores_range = later._function not in ("", *_AGAINST_A_RANGE)
        return outcome == "failed" and self._function in _AGAINST_A_RANGE and ignores_range

    @property
    def _findings(self) -> dict[tuple[str, str], str]:
        """The outcome for each (part, condition). A map has one for each of its cells."""
        if self.table is None or self._function != "validity_domain":
            return {(self.element, self.condition): self.outcome}
        within = f" ({self.condition})" if self.condition else ""
        return {
            (
                f"{self.element}: {cell.output}",
                f"{self.settings['condition']} {cell.condition}{within}",
            ): ("failed" if self.accepted is False else GRADES[cell.verdict])
            for cell in self.table.itertuples()
        }

    def __repr__(self) -> str:
        return (
            f"{self.element}, {self.technique or 'supporting work'}: {self.outcome}. {self.summary}"
        )


def outcome_of(result: Result, accept: bool | None) -> str:
    """Only a verdict passes by itself. Anything else that did not fail needs the analyst's word."""
    grade = grade_of(result)
    found = "inconclusive" if grade == "unjudged" else grade
    if accept and grade not in ("passed", "unjudged"):
        raise InputError(
            f"This result {'failed' if found == 'failed' else 'is inconclusive'}, so it cannot be "
            "accepted. Add it as it is, with a note."
        )
    return found if accept is None else "passed" if accept else "failed"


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
