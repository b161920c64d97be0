"""All that a study holds, as plain state."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal
from weakref import WeakMethod

from vvwidgets.core.coverage import Element
from vvwidgets.study.entries.calibration import Calibration
from vvwidgets.study.entries.evidence import Evidence, origin_of
from vvwidgets.study.entries.question import Question
from vvwidgets.study.entries.rows import Cards
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.versioning.job import Job


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Ruling:
    """The analyst's word on the entry of that `number`. An acceptance lists the `doubts` it saw."""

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
    author: str = ""
    job: Job | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    """Plain data that a workbench keeps with the study."""
    model: Any = None
    files: dict[Path, str] = field(default_factory=dict)
    """The digest of each file, as this study last read or wrote it."""
    listeners: list[WeakMethod[Callable[[], None]]] = field(default_factory=list)
    """Weak, so that a study does not keep the panel of a cell that was run again."""
    # Entries never change, so what was worked out from them is kept. None of it is saved.
    questions: dict[Evidence, list[Question]] = field(default_factory=dict)
    cards: Cards = field(default_factory=Cards)
    written: dict[Evidence, str] = field(default_factory=dict)
    datasets: Datasets = field(default_factory=Datasets)

    @property
    def version(self) -> int:
        return len(self.job.versions) if self.job else 1

    def version_name(self, entry: Evidence) -> str:
        number = origin_of(entry).version
        return self.job.versions[number - 1].name if self.job and number else ""

    def is_outdated(self, entry: Evidence) -> bool:
        return 0 < origin_of(entry).version < self.version

    def is_on_other_data(self, entry: Evidence) -> bool:
        """Tell whether the files of its version have been replaced since it was added."""
        origin, job = origin_of(entry), self.job
        return bool(
            job and origin.data not in ("", job.fingerprints(job.versions[origin.version - 1]))
        )

    def forget(self, entry: Evidence) -> None:
        """Drop what was worked out from an entry that has been rewritten."""
        self.questions.pop(entry, None)
        self.written.pop(entry, None)
        self.cards.forget(entry)

    def changed(self) -> None:
        self.listeners[:] = [listener for listener in self.listeners if listener()]
        for listener in filter(None, [listener() for listener in self.listeners]):
            listener()

    def on_calibration(self, entries: Iterable[Evidence] | None = None) -> set[Evidence]:
        return self.calibration.used_by(
            self.evidence if entries is None else entries, self.evidence
        )
