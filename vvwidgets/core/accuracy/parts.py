"""Balci's verdict and the guard's outcome for one output, or one cell of a map."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from vvwidgets.core import text
from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING, Judgement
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


def deciding_ends(guard: Judgement) -> tuple[float, float]:
    """Return the interval whose place against the range gives the outcome.

    It is a ratio for limits in percent, and has no ends if the data can establish nothing.
    """
    if guard.obstacle:
        return -math.inf, math.inf
    # The end that faces the range from outside decides a failure, whose risk is capped.
    estimate, limits = guard.gap.difference, guard.limits
    below, above = (
        min(risk, MOST_RISK_OF_FAILING) if faces_range else risk
        for risk, faces_range in zip(
            guard.risk, (estimate > limits.high, estimate < limits.low), strict=True
        )
    )
    ends = replace(guard, risk=(below, above)).interval_for_range
    if not guard.percent:
        return ends.low, ends.high
    base = guard.gap.reference.value
    return max(1 + ends.low / base, 0), 1 + ends.high / base


def error_in_words(guard: Judgement, low: float, high: float) -> str:
    """Say how far off the model is and could be, to follow a part's name."""
    gap = guard.gap
    if guard.percent:
        ratio = text.rounded(gap.model.value / gap.reference.value)
        said, truth = f"the model's variance is {ratio} times the reference's", "The true ratio"
    else:
        said, truth = f"the model is {text.off_by(gap.difference)}", "Its true error"
    if math.isinf(low) and math.isinf(high):
        return f"{said}, but these data set no bounds on that."
    return f"{said}. {truth} could be {text.span(low, high)}."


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
        f"Do not rely on Balci's interval, which alone would pass {words.listed(n)}. {why}"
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
