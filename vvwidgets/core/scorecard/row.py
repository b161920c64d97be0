"""A row of the scorecard: a measured cell, judged against its range."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vvwidgets.core import text
from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.core.results import VERDICTS, Bounds, Claim, Outcome
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.measuring import Measured
from vvwidgets.core.selection import Selection
from vvwidgets.core.skill import SCORES

NOT_JUDGED = "not judged"
ALL = "all"
_POSSIBLE = {
    "signed": (-math.inf, math.inf),
    "size": (0.0, math.inf),
    "efficiency": (-math.inf, 1.0),
    "share": (0.0, 1.0),
}


@dataclass(frozen=True, eq=False)
class Row:
    """`asked` is the range as it was given. `guard` is None where there can be no interval."""

    check: Check
    measured: Measured
    cell: Cell
    asked: tuple[float, float]
    beta: float
    guard: Judgement | None
    obstacle: str

    @property
    def name(self) -> str:
        return f"{self.check.name} ({self.condition})" if self.condition else self.check.name

    @property
    def condition(self) -> str:
        # A bare number says nothing without the name of its column.
        return self._split if self.cell.label[:1].isdigit() else self.cell.label

    @property
    def _split(self) -> str:
        by = " and ".join(map(str, checks.by_of(self.check)))
        return f"{by} {self.cell.label}".strip()

    @property
    def selection(self) -> Selection:
        parts = dict(zip(checks.by_of(self.check), self.cell.parts, strict=False))
        return Selection.of(self.check.where) & Selection.of(parts)

    @property
    def is_judged(self) -> bool:
        return any(map(math.isfinite, self.asked)) or bool(checks.listed_conditions(self.check))

    @property
    def outcome(self) -> Outcome:
        return self.guard.outcome if self.guard else "inconclusive"

    @property
    def verdict(self) -> str:
        return VERDICTS[self.outcome].value if self.is_judged else NOT_JUDGED

    @property
    def is_difference(self) -> bool:
        """Whether the range is on model minus reference, and not on an area or a score."""
        return self.check.statistic not in ("area", *SCORES)

    @property
    def difference(self) -> float:
        if self.cell.gap:
            return self.cell.gap.difference
        return self.cell.values[0] - self.cell.values[1] if self.is_difference else math.nan

    @property
    def percent_error(self) -> float:
        base = abs(self.cell.values[1])
        return (
            100 * self.difference / base
            if base and self.check.statistic not in SCORES
            else math.nan
        )

    @property
    def unit(self) -> str:
        has_unit = self.check.statistic not in ("share", *SCORES) or self.check.statistic in (
            "rmse",
            "mae",
        )
        return self.measured.unit * has_unit

    @cached_property
    def interval(self) -> Bounds:
        if self.guard is None:
            return Bounds(math.nan, math.nan)
        found = self.guard.interval_for_range
        if self.is_difference:
            return found
        shape = (
            SCORES[str(self.check.statistic)].shape if self.check.statistic != "area" else "size"
        )
        least, most = _POSSIBLE[shape]
        return Bounds(max(found.low, least), min(found.high, most))

    @property
    def limits(self) -> Bounds:
        """The range in the data's units."""
        per_unit = abs(self.cell.values[1]) / 100 if self.check.percent else 1.0
        return Bounds(*(end * per_unit if math.isfinite(end) else end for end in self.asked))

    @property
    def why_unbounded(self) -> str:
        if not (math.isinf(self.interval.low) or math.isinf(self.interval.high)):
            return ""
        if self.guard and all(
            map(math.isfinite, (self.guard.interval.low, self.guard.interval.high))
        ):
            return (
                "The interval has no end, because the reference's true value could be near 0, "
                "and any error is a huge percentage of that. Give the range in the data's units."
            )
        return (
            "The interval has no end, because the values vary so much for their number that a "
            "far higher level cannot be ruled out. More data would bound it."
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        return (*self.cell.doubts, *filter(None, [self.why_unbounded]))

    @property
    def needs_data(self) -> bool:
        return self.verdict == "inconclusive" and not self.obstacle

    @property
    def more(self) -> tuple[float, float]:
        """How many more units of the model and of the reference would settle it."""
        if not (self.needs_data and self.guard):
            return math.nan, math.nan
        units, sides = self.guard.units_to_settle or math.inf, self.guard.gap.sampled
        return max(0, units - sides[0][1].units), max(0, units - sides[-1][1].units)

    @property
    def remark(self) -> str:
        if self.needs_data and self.guard:
            if self.check.statistic in SCORES:
                times = (self.guard.units_to_settle or math.inf) / self.guard.gap.model.units
                if math.isfinite(times):
                    return (
                        f"About {times:,.1f} times the data would settle it, if the score stays "
                        "as it is."
                    )
            return words.more_data(self.guard, self.measured.nouns)
        return self.obstacle

    @property
    def range_in_words(self) -> str:
        if not any(map(math.isfinite, self.asked)):
            return "none"
        return words.range_in_words(
            *self.asked, "%" if self.check.percent else f" {self.unit}".rstrip()
        )

    def record(self) -> dict[str, Any]:
        cell, parts = self.cell, self.cell.parts
        return {
            "check": self.check.name,
            "condition": parts[0] if len(parts) == 1 else cell.label or ALL,
            "model": cell.values[0],
            "reference": cell.values[1],
            "difference": self.difference,
            "low": self.interval.low,
            "high": self.interval.high,
            "lower": self.limits.low,
            "upper": self.limits.high,
            "verdict": self.verdict,
            "percent_error": self.percent_error,
            "more_model": self.more[0],
            "more_reference": self.more[1],
            "note": " ".join(filter(None, (self.remark, *self.doubts))),
        }

    def in_words(self) -> dict[str, str]:
        """Return the row as a person reads it."""

        def amount(value: float) -> str:
            return "–" if math.isnan(value) else text.rounded(value)

        low, high, error = self.interval.low, self.interval.high, self.percent_error
        return {
            "Condition": self.cell.label or ALL,
            "Model": amount(self.cell.values[0]),
            "Reference": amount(self.cell.values[1]),
            "Difference": amount(self.difference)
            + (
                ""
                if self.is_difference
                else f" ({checks.statistic_in_words(self.check).partition(' between')[0]})"
            ),
            "Could be": "–" if math.isnan(low) else f"{amount(low)} to {amount(high)}",
            "Error": "–" if math.isnan(error) else f"{error:+,.1f}%".replace("-", "−"),
            "Acceptable": self.range_in_words,
            "Verdict": words.FINDINGS[self.outcome] if self.is_judged else "Not judged",
        }

    def claim(self, cautions: tuple[str, ...]) -> Claim:
        within = checks.filter_in_words(self.check), self._split
        return Claim(
            outcome=self.outcome,
            lower=self.asked[0],
            upper=self.asked[1],
            risk=(self.beta, self.beta),
            percent=self.check.percent,
            statistic=checks.statistic_in_words(self.check),
            output=" against ".join(
                dict.fromkeys(str(m or "rows") for m in checks.measures_of(self.check))
            ),
            condition="; ".join(filter(None, within)),
            selection=self.selection,
            doubts=tuple(filter(None, (self.obstacle, *self.cell.doubts, *cautions))),
        )


def judged_rows(check: Check, measured: Measured, beta: float) -> list[Row]:
    labels = [cell.label for cell in measured.cells]
    absent = [
        Cell(
            label,
            (label,),
            obstacle=(
                "It has a range, but neither side has this condition. "
                f"{near_matches(label, labels)}"
            ).replace("It has '", "They have '"),
        )
        for label in checks.listed_conditions(check)
        if label not in labels
    ]
    empty = [] if labels else [Cell("", (), obstacle="No rows pass the filter.")]
    return [_judged(check, measured, cell, beta) for cell in (*measured.cells, *absent, *empty)]


def _judged(check: Check, measured: Measured, cell: Cell, beta: float) -> Row:
    asked, obstacle, percent = checks.range_under(check, cell.label), cell.obstacle, check.percent
    if asked is None:
        asked, obstacle = (
            (-math.inf, math.inf),
            obstacle or "No range was given for this condition.",
        )
    if percent and not cell.values[1]:
        percent, obstacle = (
            False,
            obstacle or "The reference's value is 0, so a percentage of it is no range.",
        )
    guard = Judgement(cell.gap, *asked, (beta, beta), percent, 1, obstacle) if cell.gap else None
    return Row(check, measured, cell, asked, beta, guard, obstacle)
