"""What a picture needs from a cell's events, worked out once for all ranges and risks."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import Check, measures_of, statistic_in_words
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.statistics import Events, by_run

SIDES = ("Model", "Reference")
FOR_EACH_RUN = ("count", "total")


@dataclass(frozen=True, eq=False)
class Side:
    events: Events | None
    check: Check

    @cached_property
    def runs(self) -> Floats:
        """The statistic of each run by itself."""
        events, is_total = self.events, self.check.statistic in FOR_EACH_RUN
        has_rows = events is not None and (is_total or len(events.values))
        return by_run(events, self.check) if events and has_rows else np.empty(0)

    @cached_property
    def spread(self) -> Floats:
        """The values between which the middle 80% of the runs lie."""
        return np.quantile(self.runs, [0.1, 0.9]) if len(self.runs) > 1 else np.full(2, np.nan)

    @cached_property
    def ordered(self) -> Floats:
        """The values whose distribution is shown: those of the runs for a count or a total."""
        if self.events is None or self.check.statistic in FOR_EACH_RUN:
            return np.sort(self.runs)
        return self.events.ordered


_SIDES: WeakKeyDictionary[Cell, list[Side]] = WeakKeyDictionary()


def sides_of(row: Row) -> list[Side]:
    if row.cell not in _SIDES:
        _SIDES[row.cell] = [Side(events, row.check) for events in row.cell.events]
    return _SIDES[row.cell]


def measure_in_words(row: Row) -> str:
    """Name the values in `Side.ordered`."""
    if row.check.statistic == "count":
        return f"Count for each {row.measured.nouns[1]}"
    name = " / ".join(dict.fromkeys(map(str, measures_of(row.check))))
    name = f"Total {name}" if row.check.statistic == "total" else name
    return f"{name} ({row.measured.unit})" if row.measured.unit else name


def statistic_label(row: Row) -> str:
    said = statistic_in_words(row.check).partition(" between")[0]
    return said[0].upper() + said[1:] + f" ({row.unit})" * bool(row.unit)
