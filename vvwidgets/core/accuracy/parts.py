"""Balci's verdict and the guard's outcome for one output, or one cell of a map."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.guard.samples import lacks_events
from vvwidgets.core.results import VERDICTS, Outcome

_MOST_EXPLAINED = 3


class Part(NamedTuple):
    """`guard` is None for a part that could not be tested."""

    name: str
    verdict: str
    guard: Judgement | None

    @property
    def outcome(self) -> Outcome:
        return self.guard.outcome if self.guard else "inconclusive"


def judged_part(name: str, verdict: str, guard: Judgement | None) -> Part:
    # A t interval takes a side with no event for exact, so its verdict there means nothing.
    if guard and verdict != "inconclusive" and lacks_events(guard.gap):
        verdict = VERDICTS[guard.outcome]
    return Part(name, verdict, guard)


def doubted_passes(parts: Iterable[Part]) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for part in parts:
        if (
            part.guard
            and part.verdict == "valid" != VERDICTS[part.outcome]
            and not part.guard.obstacle
        ):
            reasons.setdefault(words.doubted_assumption(part.guard), []).append(part.name)
    return [
        f"The plain interval alone passes {words.listed(n)}, but do not rely on that. {why}"
        for why, n in reasons.items()
    ]


def more_data(parts: Iterable[Part]) -> list[str]:
    """Say what would settle the first few of the parts that more data could settle."""
    unsettled = (
        (part.name, part.guard)
        for part in parts
        if part.guard
        and part.guard.has_range
        and not part.guard.obstacle
        and part.outcome == "inconclusive"
    )
    said = [(name, words.more_data(guard)) for name, guard in islice(unsettled, _MOST_EXPLAINED)]
    return [f"For {name}, {sentence[0].lower()}{sentence[1:]}" for name, sentence in said]
