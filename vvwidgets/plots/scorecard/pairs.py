"""The paired rows behind one row of a card: one against the other, or both over time."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vvwidgets.core.scorecard.cell import Cell
from vvwidgets.core.scorecard.check import by_of, measures_of
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import paths, readings, style, theme
from vvwidgets.plots.chart import StillChart
from vvwidgets.plots.scorecard.behind import SIDES, measure_in_words


@dataclass(frozen=True, eq=False)
class Pairs:
    """The sides share their index, which holds the dates if there are any."""

    model: pd.Series
    reference: pd.Series
    name: str

    @property
    def is_dated(self) -> bool:
        return isinstance(self.model.index, pd.DatetimeIndex)


_PAIRS: WeakKeyDictionary[Cell, Pairs | None] = WeakKeyDictionary()


def pairs_of(row: Row, logs: Logs) -> Pairs | None:
    """Return None unless the row compares the values of paired rows."""
    if row.cell not in _PAIRS:
        _PAIRS[row.cell] = _pairs(row, logs) if logs.paired else None
    return _PAIRS[row.cell]


def _pairs(row: Row, logs: Logs) -> Pairs | None:
    check, reference = row.check, logs.sides[1]
    is_of_values = all(row.cell.events) and row.cell.category is None
    if not is_of_values or row.statistic.is_for_each_run or isinstance(check.where, tuple):
        return None
    if check.per or not logs.pairs_rows:
        return None
    if (group := reference.groups(by_of(check), check.where).get(row.cell.label)) is None:
        return None
    values = [log.values(key) for log, key in zip(logs.sides, measures_of(check), strict=True)]
    both = pd.DataFrame(dict(enumerate(values)))
    if reference.is_dated and not (dates := pd.DatetimeIndex(reference.times(""))).hasnans:
        both.index = dates
    both = both.iloc[group.rows].replace([np.inf, -np.inf], np.nan).dropna()
    both = both.sort_index(kind="stable")
    return Pairs(both[0], both[1], measure_in_words(row)) if len(both) else None


@dataclass(frozen=True)
class PairsChart(StillChart):
    pairs: Pairs
    over_time: bool
    size: tuple[float, float] = (8.0, 3.5)

    def frame(self, ax: Axes) -> None:
        model, reference, name = self.pairs.model, self.pairs.reference, self.pairs.name
        if self.over_time:
            sides = dict(zip(SIDES, (model, reference), strict=True))
            style.legend(ax, paths.compare(ax, sides, "Date"))
            style.label_axes(ax, "", style.shorten(name, 28))
            return
        style.scatter(ax, reference, model, style.MODEL_LOOK)
        readings.points(ax, reference, model, lambda at: readings.row_name(model.index, at, "Pair"))
        style.identity_line(ax)
        style.label_axes(ax, f"Reference: {name}", "Model")
        style.name_lines(ax, [("Equal", ax.get_xlim()[1], theme.MUTED)])
