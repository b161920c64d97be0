"""Says, once for each measure, how its values differ as a whole."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.diagnosis.columns import Measure, share
from vvwidgets.core.diagnosis.dealing import Answer
from vvwidgets.core.diagnosis.lead import Lead, both, curves, lead_from
from vvwidgets.core.diagnosis.pool import Pool
from vvwidgets.core.diagnosis.questions import TAIL, Kind
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.check import Check

_UNITS = {60: "seconds and minutes, or minutes and hours", 100: "percent and shares"}
_UNITS |= {1000: "milliseconds and seconds", 1440: "minutes and days", 3600: "seconds and hours"}
_UNITS |= {
    86_400: "seconds and days",
    10**6: "micro and whole units",
    10**9: "nano and whole units",
}
_NEAR_A_UNIT = 1.3
_MOST_EXTREME, _LEFT_OF_GAP = 0.15, 0.25
_MANY_ZEROS = 0.4
_TAILS: list[tuple[Kind, float]] = [("low", TAIL), ("high", 1 - TAIL), ("high", 0.99)]


@dataclass(frozen=True, eq=False)
class Shape:
    pool: Pool
    measure: Measure

    @cached_property
    def sides(self) -> list[Floats]:
        return [side[np.isfinite(side)] for side in self.pool.apart(self.measure.values)]

    def of(self, statistic: Any, *arguments: Any) -> Floats:
        return np.array([statistic(side, *arguments) for side in self.sides], float)

    @cached_property
    def means(self) -> Floats:
        return self.of(np.mean)

    def matters(self, values: Floats) -> bool:
        """A gap must show against both the level and the spread, and clearly against one."""
        gap, level, spread = np.ptp(values), np.abs(values).max(), self.sides[1].std()
        return bool(
            gap > max(0.01 * level, 0.02 * spread) and gap > min(0.05 * level, 0.2 * spread)
        )

    @cached_property
    def extremes(self) -> tuple[float, Floats, Floats]:
        """A value that one side hardly passes, the shares above it, and the means without them."""
        cut = float(f"{self.of(np.quantile, 0.999).min():.2g}")
        cut = max(cut, float(self.of(np.quantile, 0.99).min()))
        kept = self.of(lambda side: side[side <= cut].mean() if side.min() <= cut else np.nan)
        return cut, self.of(lambda side: np.mean(side > cut)), kept

    def _lead(self, answer: Answer, title: str, said: str, check: Check, values: Floats) -> Lead:
        return lead_from(answer, title, said, check, values, curves(self.sides, self.measure.title))

    def _share_above(self, cut: float) -> Check:
        name = f"Share of {self.measure.name} above {text.short(cut)}"
        return Check(name, self.measure.key, statistic="share", above=cut)

    def in_words(self, values: Floats) -> str:
        return both(values, self.measure.amount)

    def lead(self, found: list[Answer]) -> Lead | None:
        """Choose the plainest account of the answers that chance does not explain."""
        kinds = {one.question.kind: one for one in sorted(found, key=lambda one: one.strength)}
        best = max(found, key=lambda one: one.strength)
        mean, zeros = kinds.get("mean"), kinds.get("zeros")
        is_off = self.matters(self.means)
        is_level = mean is not None and is_off and mean.strength > best.strength / 2
        is_gross = is_off and (mean or "high" in kinds)
        if is_gross and (lead := self._units(best) or self._extremes(best)):
            return lead
        if zeros and (lead := self._zeros(zeros, least=_MANY_ZEROS if is_level else 0.03)):
            return lead
        if is_level:
            return self._level(best)
        spreads = self.of(np.std)
        if "spread" in kinds and np.ptp(spreads) > 0.1 * spreads.max() and not (is_off and mean):
            name, way = self.measure.name, "more" if spreads[0] > spreads[1] else "less"
            said = f"Its standard deviation is {self.in_words(spreads)}."
            check = Check(f"Spread of {name}", self.measure.key, statistic="sd")
            return self._lead(best, f"The model’s {name} varies {way}", said, check, spreads)
        tails = [(kinds[kind], level) for kind, level in _TAILS if kind in kinds]
        for answer, level in sorted(tails, key=lambda tail: -tail[0].strength):
            if lead := self._tail(answer, level):
                return lead
        return self._level(mean) if mean and is_off else None

    def _level(self, answer: Answer) -> Lead:
        name, means = self.measure.name, self.means
        title = f"The model’s {name} is too {'high' if means[0] > means[1] else 'low'}"
        check = Check(f"Mean {name}", self.measure.key)
        return self._lead(answer, title, f"Its mean is {self.in_words(means)}.", check, means)

    def _units(self, answer: Answer) -> Lead | None:
        levels = np.abs([self.means, self.of(np.quantile, 0.9)])
        if not levels.all():
            return None
        ratios = levels.max(1) / levels.min(1)
        for factor, units in _UNITS.items():
            if (np.abs(np.log(ratios / factor)) < np.log(_NEAR_A_UNIT) * np.array([1, 2])).all():
                said = f"Its mean is {both(self.means, text.rounded)}. That is about {factor:,} "
                said += f"to 1, as between {units}."
                title = f"The model’s {self.measure.name} seems to be in other units"
                return replace(self._level(answer), title=title, sentence=said, _strength=np.inf)
        return None

    def _extremes(self, answer: Answer) -> Lead | None:
        cut, shares, kept = self.extremes
        if not (shares.max() <= _MOST_EXTREME and np.ptp(kept) < _LEFT_OF_GAP * np.ptp(self.means)):
            return None
        way = "few" if shares[0] < shares[1] else "many"
        title = f"The model has too {way} very high values of {self.measure.name}"
        said = f"The share above {self.measure.amount(cut)} is {both(shares, share)}. "
        said += f"Without those rows, the mean is {self.in_words(kept)}."
        return self._lead(answer, title, said, self._share_above(cut), shares)

    def _zeros(self, answer: Answer, least: float) -> Lead | None:
        zeros, name = self.of(lambda side: np.mean(side == 0)), self.measure.name
        if np.ptp(zeros) < least:
            return None
        title = f"The model’s {name} is 0 too {'often' if zeros[0] > zeros[1] else 'seldom'}"
        said = f"The share of rows in which it is 0 is {both(zeros, share)}."
        lead = self._lead(answer, title, said, self._share_above(0), 1 - zeros)
        # So many zeros distort every other question about this measure.
        return replace(lead, _strength=np.inf) if np.ptp(zeros) > 1 - _MANY_ZEROS else lead

    def _tail(self, answer: Answer, level: float) -> Lead | None:
        ends, name = self.of(np.quantile, level), self.measure.name
        if not self.matters(ends):
            return None
        side, beyond = ("lowest", "under") if level < 0.5 else ("highest", "over")
        way = "high" if ends[0] > ends[1] else "low"
        title = f"The model’s {side} values of {name} are too {way}"
        said = f"The {side} {min(level, 1 - level):.0%} lie {beyond} {self.in_words(ends)}."
        check = Check(f"{side.capitalize()} {name}", self.measure.key, statistic=level)
        return self._lead(answer, title, said, check, ends)
