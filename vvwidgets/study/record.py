"""All that a study holds, as plain state."""

from collections.abc import Callable
from dataclasses import dataclass, field

from vvwidgets.core.coverage import Element
from vvwidgets.study.calibration import Calibration
from vvwidgets.study.evidence import Evidence


@dataclass(eq=False)
class Record:
    title: str
    purpose: str
    weights: dict[str, float]
    threshold: float
    elements: dict[str, Element] = field(default_factory=dict)
    evidence: list[Evidence] = field(default_factory=list)
    checklist: dict[str, tuple[bool, str]] = field(default_factory=dict)
    calibration: Calibration = field(default_factory=Calibration)
    listeners: list[Callable[[], None]] = field(default_factory=list)

    def changed(self) -> None:
        for listener in list(self.listeners):
            listener()

    def uses_calibration(self, entry: Evidence) -> bool:
        return self.calibration.is_used_by(entry, self.evidence)
