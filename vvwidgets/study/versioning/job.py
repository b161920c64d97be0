"""The job that a study holds: the data, the checks and the model's versions, as plain state."""

from dataclasses import dataclass, field
from typing import Any

from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check
from vvwidgets.study.versioning.sources import Source


@dataclass(frozen=True)
class Sighting:
    """A verdict that was on show. `layout` and `data` are keys for what it was worked out from."""

    check: Check
    beta: float
    layout: str
    data: str
    outcome: str
    unmet: tuple[str, ...]
    """The conditions under which it did not pass."""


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
    reference: Source
    versions: list[Version]
    run: Any = None
    time: Any = None
    checks: tuple[Check, ...] = ()
    beta: float = 0.05
    paired: bool = False
    nan_policy: NanPolicy = "raise"
    held: Held | None = None
    is_example: bool = False

    @property
    def current(self) -> Version:
        return self.versions[-1]

    @property
    def options(self) -> dict[str, Any]:
        return self.options_for(self.current)

    def options_for(self, version: Version) -> dict[str, Any]:
        """Return the keywords of `validate`."""
        return {
            "run": (version.run, self.run),
            "time": (version.time, self.time),
            "beta": self.beta,
            "paired": self.paired,
            "nan_policy": self.nan_policy,
        }

    def layout_key(self, version: Version) -> str:
        return repr((version.run, self.run, version.time, self.time, self.paired))

    def fingerprints(self, version: Version) -> str:
        return f"{version.source.fingerprint} {self.reference.fingerprint}"

    def data_key(self, version: Version) -> str:
        held = len(self.held.labels) if self.held else 0
        return f"{self.fingerprints(version)} {held}"
