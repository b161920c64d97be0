"""The guard's findings in plain words."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vvwidgets.core import text
from vvwidgets.core.guard.judgement import Judgement

_MOST_TIMES_THE_DATA, _ALWAYS_IN_REACH = 30, 500
_DOUBTS = {
    "spreads": "The test assumes that both sides have the same spread, or that it knows what the "
    "spread is, and these data are too few to be sure of that.",
    "skewness": "The test assumes bell-shaped data, but these lean to one side, and a small sample "
    "easily misses the long tail.",
    "level": "The test assumes that the spread is the same at any level, but for a quantity that "
    "cannot be negative it usually grows with the mean.",
    "rarity": "The test assumes bell-shaped data, but these only say yes or no, and a few more "
    "events would change the picture.",
}


def doubted_assumption(judged: Judgement) -> str:
    """Say why the guard does not pass what a plainer test does."""
    if judged.obstacle:
        return judged.obstacle
    gap, direction = judged.gap, judged.open_direction
    if judged.looks > 1 and _passes(judged, looks=1):
        return (
            f"The test assumes a single look at the data, but this is look {judged.looks}, and "
            "each look is one more chance for a poor model to pass."
        )
    if any(side.memory > 1.5 for _, side in gap.sampled):
        return (
            "The test assumes independent observations, but each of these resembles the one "
            "before it. Means over longer stretches would be nearer to independent."
        )
    limits = judged.limits
    if judged.percent and _passes(judged, percent=False, lower=limits.low, upper=limits.high):
        return "The test takes your percentages of the reference's mean, which is itself uncertain."
    return _DOUBTS[gap.widest_allowance(judged.spent[direction > 0], direction)]


def _passes(judged: Judgement, **changes: Any) -> bool:
    return replace(judged, **changes).outcome == "passed"


def more_data(judged: Judgement, nouns: Sequence[str] = ("observation", "observation")) -> str:
    """Say how much more data would settle an inconclusive outcome."""
    units = judged.units_to_settle
    fewest = min(side.units for _, side in judged.gap.sampled)
    if units is None or units > max(_MOST_TIMES_THE_DATA * fewest, _ALWAYS_IN_REACH):
        remedy = (
            "Ask" if judged.gap.pairs or len(judged.gap.sampled) == 1 else "Pair the rows, or ask"
        )
        return (
            "No practical amount of such data will settle it, since the estimate lies too near a "
            f"limit. {remedy} whether the range can be wider."
        )
    names = {1: "model ", -1: "reference "}
    wanted = [
        text.count(
            more, "more pair" if judged.gap.pairs else f"more {names[sign]}{nouns[sign < 0]}"
        )
        for sign, side in judged.gap.sampled
        if (more := units - int(side.units)) > 0
    ]
    finding = "close enough" if judged.is_estimate_inside else "too far off"
    return f"About {' and '.join(wanted)} would settle it as {finding}, if the estimates hold."


def signed(value: float, resolution: float) -> str:
    """Write an error with its sign, down to the first digit of `resolution`."""
    if math.isinf(value) or not 1e-7 < resolution < 1e11:
        written = text.number(value, resolution=100 * resolution)
    else:
        decimals = max(0, -math.floor(math.log10(resolution)))
        written = f"{value:,.{decimals}f}".replace("-", "−")
    return f"+{written}" if value > 0 else written


def listed(names: Iterable[object], joint: str = "and", most: int = 12) -> str:
    """Write names as "a, b and c"."""
    written = list(map(str, names))
    *others, last = (
        written
        if len(written) <= most
        else [*written[: most - 1], f"{len(written) - most + 1:,} more"]
    )
    return f"{', '.join(others)} {joint} {last}" if others else last


def by_finding(findings: Mapping[str, list[Any]], joint: str = "and") -> list[str]:
    """Fill each sentence with its names, and leave out those that have none."""
    return [sentence.format(listed(names, joint)) for sentence, names in findings.items() if names]
