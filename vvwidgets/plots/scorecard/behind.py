"""What a picture needs from a cell's events, worked out once for all ranges and risks."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.artist import Artist

from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.plots import style, theme

SIDES = ("Model", "Reference")


@dataclass(frozen=True, eq=False)
class Side:
    events: Events | None
    check: Check
    is_of_runs: bool

    @cached_property
    def runs(self) -> Floats:
        """The statistic of each run by itself."""
        statistic = statistic_of(self.check)
        return statistic.by_run(self.events, self.check) if self.events else np.empty(0)

    @cached_property
    def spread(self) -> Floats:
        """The values between which the middle 80% of the runs lie."""
        return np.quantile(self.runs, [0.1, 0.9]) if len(self.runs) > 1 else np.full(2, np.nan)

    @cached_property
    def ordered(self) -> Floats:
        """The values whose distribution is shown: those of the runs, or of the rows."""
        if self.events is None or self.is_of_runs:
            return np.sort(self.runs)
        return self.events.ordered


_SIDES: WeakKeyDictionary[Cell, list[Side]] = WeakKeyDictionary()


def shows_runs(row: Row) -> bool:
    """A count has no value for one row, and a category has only yes or no."""
    has_runs = all(events.runs is not None for events in row.cell.events if events)
    return row.statistic.is_for_each_run or (row.cell.category is not None and has_runs)


def sides_of(row: Row) -> list[Side]:
    if row.cell not in _SIDES:
        sides = zip(row.cell.events, checks.sides_of(row.check), strict=True)
        _SIDES[row.cell] = [Side(events, own, shows_runs(row)) for events, own in sides]
    return _SIDES[row.cell]


def range_keys(upright: str, *, has_band: bool) -> list[Artist]:
    """Return the legend's keys for the upright lines, if they have a name, and for the band."""
    line = style.line_key(upright, color=theme.MUTED, marker="|", markersize=11, linestyle="")
    band = style.area_key("Acceptable", facecolor=theme.RANGE, edgecolor=theme.RANGE_EDGE)
    return [key for key, is_drawn in ((line, upright), (band, has_band)) if is_drawn]


def _measures(check: Check) -> str:
    sides = checks.logged_sides(check)
    return " / ".join(dict.fromkeys(str(own.measure) for own in sides if own.measure is not None))


def measure_in_words(row: Row) -> str:
    """Name the values in `Side.ordered`."""
    measure, noun = _measures(row.check), row.measured.nouns[1]
    if row.cell.category is not None:
        return f"Share in each {noun}" if shows_runs(row) else f"1 if in the category of {measure}"
    name = row.statistic.filled(row.statistic.values, row.check, measure=measure, run=noun)
    if row.check.between:
        name = f"Average number in each {noun}"
    elif row.check.per and "{per}" not in row.statistic.values:
        name += f" for each {row.check.per}"
    return f"{name} ({row.measured.unit})" if row.measured.unit else name


def conditions_in_words(check: Check) -> str:
    categories = [_measures(check)] if checks.is_mix(check) else []
    return " and ".join([*map(str, checks.by_of(check)), *categories])


def statistic_label(row: Row) -> str:
    words = "average number" if row.check.between else row.statistic.brief or row.statistic.words
    said = row.statistic.filled(words, row.check, run=row.measured.nouns[1])
    return said[0].upper() + said[1:] + (f" ({row.unit})" if row.unit else "")
