"""The one way for a result or a panel to become evidence."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.figure import Figure

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Code, coded
from vvwidgets.core.results import Result, workings
from vvwidgets.core.scorecard.card import Scorecard

PANEL_CAUTIONS: tuple[Code, ...] = ("changed late", "fewer than planned", "as published")


@dataclass(frozen=True)
class Submission:
    """A result and its call. What is left empty takes the usual value for the call's function."""

    result: Result
    call: Call[Any] | None
    draw: Callable[[], Figure] | None = None
    technique: str = ""
    condition: str = ""
    cautions: tuple[str, ...] = ()
    is_example: bool = False
    element: str = ""
    """What a panel's form names the element, if its user does not."""


class Submitter:
    """A panel, as a study sees it."""

    @abstractmethod
    def _submission(self) -> Submission: ...


def submission_of(source: object) -> Submission:
    if isinstance(source, Submitter):
        return source._submission()  # noqa: SLF001
    if isinstance(source, Result):
        # A panel's result carries its cautions and its condition only in the notes of its call.
        notes = call.notes if (call := call_of(source)) else ()
        labels = (found.values["label"] for note in notes if (found := coded(note, "condition")))
        cautions = tuple(note for note in notes if coded(note, *PANEL_CAUTIONS))
        return Submission(source, call, condition=next(labels, ""), cautions=cautions)
    raise InputError(f"Add a result or a panel, not a {type(source).__name__}.")


def check_by_check(given: Submission) -> list[tuple[str, Submission]]:
    """Split a scorecard into its checks that have a range, each under its name."""
    card = given.result
    if not isinstance(card, Scorecard):
        raise InputError('Name the element that this is evidence on, such as element="Mean wait".')
    judged = {row.check.name for row in workings(card).rows if row.is_judged}
    if not judged:
        raise InputError("No check has an acceptable range yet, so none is evidence. Give one.")
    parts = (card.with_checks([check]) for check in card.checks if check.name in judged)
    return [
        (part.checks[0].name, replace(given, result=part, call=call_of(part), draw=None))
        for part in parts
    ]
