"""A row of the scorecard: a measured cell, judged against its range."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vvwidgets.core import answers, text
from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.observations.tables import did_you_mean
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import VERDICTS, Bounds, Claim, Outcome
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard.advice import more_to_settle
from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.measuring import Measured
from vvwidgets.core.scorecard.statistics import Statistic, statistic_of
from vvwidgets.core.selection import Selection, label_of
from vvwidgets.core.skill import SCORES
from vvwidgets.core.skill.limits import open_ended

NOT_JUDGED = "not judged"
ALL = "all"


def amount(value: float) -> str:
    return "–" if math.isnan(value) else text.rounded(value)


def could_be(interval: Bounds) -> str:
    low, high = interval.low, interval.high
    return "–" if math.isnan(low) else open_ended(low, high) or f"{amount(low)} to {amount(high)}"


def condition_in_words(check: Check, label: str) -> str:
    """A bare number says nothing without the name of its column."""
    by = checks.by_of(check)
    if len(by) == 1 and label.isdecimal() and not checks.is_mix(check):
        # A column called just "month" or "hour" may count from the start of a run.
        part = str(by[0]).casefold().replace("_", " ")
        if part == "month of year" and int(label) in range(1, 13):
            return calendar.month_name[int(label)]
        if part == "hour of day":
            return f"{label}:00"
    return f"{' and '.join(map(str, by))} {label}".strip() if label[:1].isdigit() else label


@dataclass(frozen=True, eq=False)
class Row:
    """`range` is as it was given. `guard` is None where there can be no interval."""

    check: Check
    measured: Measured
    cell: Cell
    range: Range
    beta: float
    guard: Judgement | None
    obstacle: str

    @property
    def name(self) -> str:
        return f"{self.check.name} ({self.condition})" if self.condition else self.check.name

    @property
    def condition(self) -> str:
        return condition_in_words(self.check, self.cell.label)

    @property
    def selection(self) -> Selection:
        parts = dict(zip(checks.by_of(self.check), self.cell.parts, strict=False))
        return Selection.of(checks.where_of(self.check)) & Selection.of(parts)

    @property
    def is_judged(self) -> bool:
        return bool(self.range or checks.listed_conditions(self.check))

    @property
    def outcome(self) -> Outcome:
        return self.guard.outcome if self.guard else "inconclusive"

    @property
    def verdict(self) -> str:
        return VERDICTS[self.outcome].value if self.is_judged else NOT_JUDGED

    @property
    def statistic(self) -> Statistic:
        return statistic_of(self.check)

    @property
    def is_difference(self) -> bool:
        """Whether the range is on model minus reference, and not on an area or a score."""
        return self.statistic.gap is None

    @property
    def difference(self) -> float:
        if self.cell.gap:
            return self.cell.gap.difference
        return self.cell.values[0] - self.cell.values[1] if self.is_difference else math.nan

    @property
    def percent_error(self) -> float:
        base = abs(self.cell.values[1])
        return 100 * self.difference / base if base and not self.statistic.pairs_rows else math.nan

    @property
    def unit(self) -> str:
        return self.measured.unit if self.statistic.has_unit else ""

    @cached_property
    def interval(self) -> Bounds:
        if self.guard is None:
            return Bounds(math.nan, math.nan)
        found, possible = self.guard.interval_for_range, self.statistic.bounds
        if self.statistic.pairs_rows and (model := self.cell.events[0]):
            score, ends = SCORES[str(self.statistic.name)], (found.low, found.high)
            found = Bounds(*score.within_reason(self.difference, ends, model.values))
        return Bounds(max(found.low, possible.lower), min(found.high, possible.upper))

    @property
    def limits(self) -> Bounds:
        """The range in the data's units."""
        per_unit = abs(self.cell.values[1]) / 100 if self.range.percent else 1.0
        ends = self.range.lower, self.range.upper
        return Bounds(*(end * per_unit if math.isfinite(end) else end for end in ends))

    @property
    def why_unbounded(self) -> str:
        if not (math.isinf(self.interval.low) or math.isinf(self.interval.high)):
            return ""
        if self.statistic.pairs_rows:
            return (
                "The interval has no useful bound, because a few of the pairs decide the score. "
                "That happens when the real values are mostly near 0, or a few are far larger."
            )
        if self.guard and math.isfinite(self.guard.interval.high - self.guard.interval.low):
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

    @cached_property
    def more(self) -> tuple[float, float]:
        """How many more units of the model and of the reference would settle it."""
        return more_to_settle(self.guard) if self.needs_data and self.guard else (math.nan,) * 2

    @property
    def wanted(self) -> str:
        """Name the further data that would settle it, if they are within reach."""
        if not (self.guard and math.isfinite(most := max(self.more))):
            return ""
        gap, (first, second) = self.guard.gap, self.measured.nouns
        if self.statistic.pairs_rows:
            return f"{1 + most / gap.model.units:,.1f} times the data"
        if gap.pairs:
            noun = "more pair" if second == "row" else f"more paired {second}"
            return text.count(int(most), noun)
        nouns = f"more model {first}", f"more reference {second}"
        return " and ".join(
            text.count(int(n), noun) for n, noun in zip(self.more, nouns, strict=True) if n
        )

    @property
    def remark(self) -> str:
        if not (self.needs_data and self.guard):
            return self.obstacle
        if self.wanted:
            return f"About {self.wanted} would settle it, if the estimates hold."
        is_paired = self.statistic.pairs_rows or len(self.guard.gap.sampled) < 2
        advice = "Ask" if is_paired else "Pair the data if they share their inputs, or ask"
        return (
            "More data of this kind are unlikely to settle it. "
            f"{advice} whether the range can be wider."
        )

    @property
    def statement(self) -> str:
        """Say what the row found, in the data's units."""
        if math.isnan(self.difference):
            return f"{self.name} cannot be compared."
        unit = f" {self.unit}".rstrip()
        if not self.is_difference:
            statistic = checks.statistic_in_words(self.check)
            found = f"the {statistic} is {amount(self.difference)}{unit}"
        elif self.difference:
            size = f"{amount(abs(self.difference))}{unit}"
            if self.range.percent and math.isfinite(self.percent_error):
                size += f" ({amount(abs(self.percent_error))}%)"
            found = f"the model is {text.off_by(self.difference, size)}"
        else:
            found = "the model equals the reference"
        if self.range:
            verb = "allowed" if self.is_difference else "asked for"
            found += f", and you {verb} {self.range_in_words}"
        return f"{self.name}: {found}."

    @property
    def uncertainty(self) -> str:
        low, high = self.interval.low, self.interval.high
        if not (math.isfinite(low) and math.isfinite(high)):
            return ""
        subject = "The true error" if self.is_difference else "Its true value"
        return f"{subject} could be {amount(low)} to {amount(high)} {self.unit}".rstrip() + "."

    @property
    def finding(self) -> str:
        return answers.LABELS[self.outcome] if self.is_judged else "Not judged"

    @property
    def range_in_words(self) -> str:
        return self.range.in_words(self.unit)

    def record(self) -> dict[str, Any]:
        cell = self.cell
        is_one_value = len(cell.parts) == 1 and not checks.is_mix(self.check)
        return {
            "check": self.check.name,
            "condition": cell.parts[0] if is_one_value else cell.label or ALL,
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
        kind = f" ({checks.statistic_in_words(self.check, brief=True)})"
        error = self.percent_error
        return {
            "Condition": self.condition or ALL,
            "Model": amount(self.cell.values[0]),
            "Reference": amount(self.cell.values[1]),
            "Difference": amount(self.difference) + ("" if self.is_difference else kind),
            "Could be": could_be(self.interval),
            "Error": "–" if math.isnan(error) else f"{error:+,.1f}%".replace("-", "−"),
            "Acceptable": self.range_in_words,
            "Verdict": self.finding,
        }

    def claim(self, cautions: tuple[str, ...]) -> Claim:
        names = *self.statistic.thresholds, *self.statistic.takes
        given = {name: getattr(self.check, name) for name in names} | {"equals": self.cell.category}
        thresholds = (f"{name}={value!r}" for name, value in given.items() if value is not None)
        return Claim(
            outcome=self.outcome,
            lower=self.range.lower,
            upper=self.range.upper,
            risk=(self.beta, self.beta),
            percent=self.range.percent,
            statistic=" ".join([str(self.check.statistic), *thresholds]),
            # A corrected model may name its columns anew, so the reference's name decides.
            output=str(checks.measures_of(self.check)[1] or "rows"),
            selection=self.selection,
            doubts=tuple(filter(None, (self.obstacle, *self.cell.doubts, *cautions))),
        )


def judged_rows(check: Check, measured: Measured, beta: float) -> list[Row]:
    labels = [cell.label for cell in measured.cells]
    is_mix = checks.is_mix(check)
    figures = check.reference if isinstance(check.reference, Mapping) else ()
    absent = [
        Cell(label, (label,), obstacle=_absence(label, labels), category=label if is_mix else None)
        for label in dict.fromkeys([*checks.listed_conditions(check), *map(label_of, figures)])
        if label not in labels and labels != [""]
    ]
    empty = [] if labels else [Cell("", (), obstacle="No rows pass the filter.")]
    return [judged_row(check, measured, cell, beta) for cell in (*measured.cells, *absent, *empty)]


def _absence(label: str, labels: list[str]) -> str:
    known = f"They have {words.listed([*map(repr, labels)] or ['none'])}."
    hint = did_you_mean(label, labels) or known
    return f"It has a range, but neither side has this condition. {hint}"


def judged_row(check: Check, measured: Measured, cell: Cell, beta: float) -> Row:
    asked, obstacle, percent = checks.range_of(check, cell.label), cell.obstacle, check.percent
    if checks.lacks_range(check, cell.label):
        obstacle = obstacle or "No range was given for this condition."
    if percent and not cell.values[1]:
        percent = False
        obstacle = obstacle or "The reference's value is 0, so a percentage of it is no range."
    limits = asked.lower, asked.upper
    guard = Judgement(cell.gap, *limits, (beta, beta), percent, 1, obstacle) if cell.gap else None
    return Row(check, measured, cell, asked, beta, guard, obstacle)
