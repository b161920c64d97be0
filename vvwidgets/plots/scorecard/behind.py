"""What a picture needs from a cell's events, worked out once for all ranges and risks."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import Check, measures_of, statistic_in_words
from vvwidgets.core.scorecard.figures import Events
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.statistics import statistic_of

SIDES = ("Model", "Reference")


@dataclass(frozen=True, eq=False)
class Side:
    events: Events | None
    check: Check

    @cached_property
    def runs(self) -> Floats:
        """The statistic of each run by itself."""
        return (
            statistic_of(self.check).by_run(self.events, self.check) if self.events else np.empty(0)
        )

    @cached_property
    def spread(self) -> Floats:
        """The values between which the middle 80% of the runs lie."""
        return np.quantile(self.runs, [0.1, 0.9]) if len(self.runs) > 1 else np.full(2, np.nan)

    @cached_property
    def ordered(self) -> Floats:
        """The values whose distribution is shown: those of the runs for a count or a total."""
        if self.events is None or statistic_of(self.check).is_for_each_run:
            return np.sort(self.runs)
        return self.events.ordered


_SIDES: WeakKeyDictionary[Cell, list[Side]] = WeakKeyDictionary()


def sides_of(row: Row) -> list[Side]:
    if row.cell not in _SIDES:
        _SIDES[row.cell] = [Side(events, row.check) for events in row.cell.events]
    return _SIDES[row.cell]


def measure_in_words(row: Row) -> str:
    """Name the values in `Side.ordered`."""
    measure = " / ".join(dict.fromkeys(map(str, measures_of(row.check))))
    name = row.statistic.filled(
        row.statistic.values, row.check, measure=measure, run=row.measured.nouns[1]
    )
    return f"{name} ({row.measured.unit})" if row.measured.unit else name


def statistic_label(row: Row) -> str:
    said = statistic_in_words(row.check, brief=True)
    return said[0].upper() + said[1:] + (f" ({row.unit})" if row.unit else "")
