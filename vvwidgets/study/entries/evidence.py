"""One piece of evidence, and how a result becomes one."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import pandas as pd

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError
from vvwidgets.core.results import Grade, Result
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.plots.chart import render
from vvwidgets.plots.scorecard.rows import scorecard_chart
from vvwidgets.study.entries.basis import Basis

DPI = 110
OUTCOMES = ("passed", "failed", "inconclusive")
_OF_THE_INPUTS = ("fit_inputs", "check_stream", "queue_means", "queue_exercise")


@dataclass
class Origin:
    """`version` counts from 1, or is 0 if not about the model. `settings` are a panel's."""

    version: int = 1
    is_final: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    data: str = ""
    """The fingerprints of its version's tables, noted only once others were put in their place."""
    successor: int = 0
    """The entry in which the study itself asked this again, of a new version or after an edit."""
    is_deleted: bool = False
    """Whether its check has left the scorecard."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """An entry in a study's record. It holds what was seen when it was added.

    Attributes
    ----------
    element, condition, note, title : str
    technique : str
        The coverage technique that it counts as, or "" for supporting work.
    outcome : {"passed", "failed", "inconclusive"}
        As it was when it was added. The study's `conclusion` says how it counts now.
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
    data, settings : dict
        The arguments of the function that gave it, with the seed as "rng".
    result : Result or None
        The result, computed again from the saved data. A review has none.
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
    _figure: bytes | None = field(default=None, repr=False)
    _call: Call[Result] | None = field(default=None, repr=False)
    _basis: Basis | None = field(default=None, repr=False)
    _origin: Origin = field(default_factory=Origin, repr=False)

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

    @cached_property
    def figure(self) -> bytes | None:
        """A PNG image. A scorecard's is drawn when it is asked for, since a study has many."""
        if self._figure is None and "checks" in self.data:
            card = cast(Scorecard, self.result)
            return render(scorecard_chart(card).figure(card), "png", dpi=DPI)
        return self._figure

    def __repr__(self) -> str:
        return (
            f"{self.element}, {self.technique or 'supporting work'}: {self.outcome}. {self.summary}"
        )


def recorded_figure(entry: Evidence) -> bytes | None:
    return entry._figure  # noqa: SLF001


def origin_of(entry: Evidence) -> Origin:
    return entry._origin  # noqa: SLF001


def is_about_the_model(call: Call[Any] | None) -> bool:
    return call is None or call.function.__name__ not in _OF_THE_INPUTS


def recorded_basis(entry: Evidence) -> Basis:
    """Return what the entry's result established. For a review, that is just its outcome."""
    return entry._basis or Basis(grade=cast(Grade, entry.outcome))  # noqa: SLF001


def outcome_of(basis: Basis, accept: bool | None, note: str) -> str:
    """Only a verdict passes by itself. Anything else that did not fail needs the analyst's word."""
    found = "inconclusive" if basis.grade == "unjudged" else basis.grade
    if not accept:
        return found if accept is None else "failed"
    if basis.grade in ("passed", "unjudged"):
        return "passed"
    if not basis.is_valid:
        raise InputError(
            f"This result {'failed' if found == 'failed' else 'is inconclusive'}, so it cannot be "
            "accepted. Add it as it is, with a note."
        )
    return "passed" if note.strip() and found != "failed" else found
