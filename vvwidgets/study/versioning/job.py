"""The job that a study holds: the data, the checks and the model's versions, as plain state."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.study.versioning.sources import Source, fingerprint_of


@dataclass(frozen=True)
class Sighting:
    """A verdict that was on show. `layout` and `data` are keys for what it was worked out from."""

    check: Check
    beta: float
    outcome: str
    unmet: tuple[str, ...]
    """The conditions under which it did not pass."""
    layout: str = ""
    data: str = ""
    held: int = 0
    """How many runs were held back."""
    first_read: str = ""
    """As in `Version`."""


@dataclass
class Watch:
    """What was seen of one check on one version, and the `number` of the entry that follows it."""

    latest: Sighting
    earlier: list[Sighting] = field(default_factory=list)
    recorded: Sighting | None = None
    number: int | None = None


@dataclass(eq=False, kw_only=True)
class Version:
    """`reference` is the fingerprint of the real data that it was last checked against."""

    name: str
    added: str
    source: Source
    reference: str
    run: Any = None
    time: Any = None
    note: str = ""
    skipped: tuple[str, ...] = ()
    first_read: str = ""
    """The fingerprints that the same files gave at first, if they have been read anew since."""
    watches: dict[str, Watch] = field(default_factory=dict)
    card: tuple[str, Scorecard] | None = field(default=None, repr=False)
    """The last scorecard, under a key for its data. It is not saved."""


@dataclass(frozen=True, kw_only=True)
class Held:
    """The reference's runs that wait for a final check. `run` and `time` say what a run was."""

    labels: tuple[str, ...]
    noun: str
    run: Any
    time: Any
    was_seen: bool
    checked_on: int | None = None


@dataclass(eq=False, kw_only=True)
class Job:
    """Each version has its own run and time. All else that is `asked` holds for them all."""

    reference: Source
    versions: list[Version]
    asked: Setup = field(default_factory=Setup)
    held: Held | None = None
    is_example: bool = False

    checks = property(lambda self: self.asked.checks)
    run = property(lambda self: self.asked.run[1], doc="The reference's.")
    time = property(lambda self: self.asked.time[1], doc="The reference's.")

    @property
    def current(self) -> Version:
        return self.versions[-1]

    @property
    def sources(self) -> list[Source]:
        return [self.reference, *(version.source for version in self.versions)]

    @property
    def setup(self) -> Setup:
        return self.setup_for(self.current)

    @setup.setter
    def setup(self, setup: Setup) -> None:
        self.asked, self.current.run, self.current.time = setup, setup.run[0], setup.time[0]

    def setup_for(self, version: Version) -> Setup:
        return replace(self.asked, run=(version.run, self.run), time=(version.time, self.time))

    @property
    def options(self) -> dict[str, Any]:
        return self.setup.options

    def fingerprint_of(self, table: pd.DataFrame, earlier: Iterable[str] = ()) -> str:
        """Rows that the study has met keep the fingerprint that they had then."""
        known = {*earlier, *(source.fingerprint for source in self.sources)}
        for version in self.versions:
            seen = (old.data for watch in version.watches.values() for old in watch.earlier)
            known.update([version.reference], *map(str.split, seen))
        return fingerprint_of(table, self.sources, known)

    def layout_key(self, version: Version) -> str:
        key = repr((version.run, self.run, version.time, self.time, self.asked.paired))
        return f"{key} deterministic" if self.asked.deterministic else key

    def fingerprints(self, version: Version) -> str:
        return f"{version.source.fingerprint} {self.reference.fingerprint}"

    @property
    def n_held(self) -> int:
        return len(self.held.labels) if self.held else 0

    def data_key(self, version: Version) -> str:
        return f"{self.fingerprints(version)} {self.n_held}"
