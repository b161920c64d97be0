"""One check across its conditions, such as the hours of the day."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.check import is_mix, is_split
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import marks, style, theme
from vvwidgets.plots.chart import Chart, Limits
from vvwidgets.plots.scorecard import behind
from vvwidgets.plots.scorecard.behind import SIDES, sides_of

_LETTERS_PER_INCH = 11
_FEWEST_LETTERS = 10
_SHIFT = 0.12


def _places(rows: Sequence[Row]) -> tuple[float, ...]:
    """Whole numbers keep their distances, so that an hour with no rows leaves a gap."""
    parts = [row.cell.parts[0] if len(row.cell.parts) == 1 else None for row in rows]
    numbers = [part for part in parts if isinstance(part, int) and not is_mix(rows[0].check)]
    is_spaced = len(numbers) == len(rows) and np.ptp(numbers) < 3 * len(rows)
    return tuple(map(float, numbers if is_spaced else range(len(rows))))


def _series(rows: Sequence[Row]) -> Floats:
    """Return each line's value and the ends of its bar, by line, quantity and row."""
    if rows[0].is_difference:
        found = [
            [(value, *side.spread) for value, side in zip(r.cell.values, sides_of(r), strict=True)]
            for r in rows
        ]
    else:
        found = [[(r.difference, r.interval.low, r.interval.high)] for r in rows]
    return np.transpose(np.array(found, float), (1, 2, 0))


def _band(row: Row) -> Limits:
    if not row.range:
        return math.nan, math.nan
    base = row.cell.values[1] if row.is_difference else 0.0
    return base + row.limits.low, base + row.limits.high


@dataclass(frozen=True)
class ProfileChart(Chart[Sequence[Row]]):
    labels: tuple[str, ...]
    places: tuple[float, ...]
    window: Limits
    x_label: str
    y_label: str
    is_difference: bool
    has_runs: bool
    has_range: bool
    size: tuple[float, float] = (8.0, 3.5)

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=(min(self.places) - 0.5, max(self.places) + 0.5), ylim=self.window)
        # Long labels are wrapped or thinned out, since slanted ones would take the chart's height.
        room = _LETTERS_PER_INCH * (self.size[0] - 1) / (np.ptp(self.places) + 1)
        step = math.ceil((min(max(map(len, self.labels)), _FEWEST_LETTERS) + 1) / room)
        width = max(int(step * room) - 1, 1)
        labels = [textwrap.fill(style.shorten(one, 2 * width), width) for one in self.labels]
        ax.set_xticks(self.places[::step], labels[::step], parse_math=False)
        style.label_axes(ax, self.x_label, self.y_label)
        named = zip(SIDES, style.looks(SIDES), strict=True)
        keys = [style.line_key(name, **look.line, marker=look.marker) for name, look in named]
        bar = "80% of runs" if self.has_runs else ""
        if not self.is_difference:
            keys, bar = [], "Could be"
        style.legend(ax, [*keys, *behind.range_keys(bar, has_band=self.has_range)], columns=4)

    def marks(self, ax: Axes, shown: Sequence[Row]) -> None:
        x, is_ordered = np.array(self.places), shown[0].measured.is_ordered
        half = 0.5 if is_ordered else 0.35
        for at, row in zip(x, shown, strict=True):
            low, high = np.clip(_band(row), *self.window)
            if not math.isnan(low):
                corners = at + np.array([-half, -half, half, half]), [low, high, high, low]
                marks.polygon(ax, *corners, facecolor=theme.RANGE)
                edges = [at - half, at + half, np.nan] * 2, np.repeat([low, high], 3)
                marks.line(ax, *edges, color=theme.RANGE_EDGE, linewidth=0.8)
        gaps = np.flatnonzero(np.diff(x) > 1) + 1
        lines = zip(_series(shown), style.looks(SIDES), (-_SHIFT, _SHIFT), strict=False)
        for (values, lows, highs), look, shift in lines:
            own = x + shift * self.is_difference
            bars = np.column_stack([lows, highs, np.full(len(x), np.nan)]).ravel()
            marks.line(ax, np.repeat(own, 3), bars, color=look.color, linewidth=1.6, alpha=0.5)
            drawn = look.line | {"marker": look.marker} | ({} if is_ordered else {"linestyle": ""})
            marks.line(ax, np.insert(own, gaps, np.nan), np.insert(values, gaps, np.nan), **drawn)


def profile_chart(rows: Sequence[Row], inches: tuple[float, float] = (8.0, 3.5)) -> ProfileChart:
    """Return the chart for the rows of one check."""
    first = rows[0]
    if not is_split(first.check):
        raise InputError(f"The check “{first.check.name}” has no conditions, so it has no profile.")
    series, bands = _series(rows), np.ravel([_band(row) for row in rows])
    values = np.append(series, bands)
    finite = values[np.isfinite(values)]
    return ProfileChart(
        tuple(row.cell.label for row in rows),
        _places(rows),
        style.padded(finite.min(), finite.max()) if len(finite) else (0, 1),
        behind.conditions_in_words(first.check),
        behind.statistic_label(first),
        first.is_difference,
        bool(np.isfinite(series[:, 1]).any()),
        not np.isnan(bands).all(),
        inches,
    )
