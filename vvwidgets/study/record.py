"""All that a study holds, as plain state."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal
from weakref import WeakMethod

from vvwidgets.core.coverage import Element
from vvwidgets.core.results import Claim
from vvwidgets.study.calibration import Calibration
from vvwidgets.study.evidence import Evidence
from vvwidgets.study.question import Question


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Ruling:
    """The analyst's word on the entry of that `number`. An acceptance covers only its `doubts`."""

    kind: Literal["withdrawn", "accepted"]
    number: int
    words: str
    time: str
    doubts: tuple[str, ...] = ()


@dataclass(eq=False)
class Record:
    title: str
    purpose: str
    weights: dict[str, float]
    threshold: float
    elements: dict[str, Element] = field(default_factory=dict)
    evidence: list[Evidence] = field(default_factory=list)
    rulings: list[Ruling] = field(default_factory=list)
    checklist: dict[str, tuple[bool, str]] = field(default_factory=dict)
    calibration: Calibration = field(default_factory=Calibration)
    listeners: list[WeakMethod[Callable[[], None]]] = field(default_factory=list)
    """Weak, so that a study does not keep the panel of a cell that was run again."""
    # Entries never change, so what was worked out from them is kept. Neither is saved.
    questions: dict[Evidence, list[Question]] = field(default_factory=dict)
    later_looks: dict[tuple[Evidence, int], tuple[Claim, ...]] = field(default_factory=dict)

    def changed(self) -> None:
        self.listeners[:] = [listener for listener in self.listeners if listener()]
        for listener in filter(None, [listener() for listener in self.listeners]):
            listener()

    def uses_calibration(self, entry: Evidence) -> bool:
        return self.calibration.is_used_by(entry, self.evidence)
