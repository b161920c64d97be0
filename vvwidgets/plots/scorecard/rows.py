"""Every row's difference and interval against its acceptable band."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import marks, style, theme
from vvwidgets.plots.chart import Chart

MOST_ROWS = 200
# The colour and the marker of each verdict, worst first.
_LOOKS = {
    "invalid": (theme.FAILED, "X"),
    "inconclusive": (theme.INK, "D"),
    "valid": (theme.PASSED, "o"),
    "not judged": (theme.MUTED, "s"),
}


@dataclass(frozen=True)
class Strip:
    """A row's places on its own scale, from 0 to 1. What the row lacks is NaN."""

    zero: float
    point: float
    interval: tuple[float, float]
    band: tuple[float, float]


def strip_of(row: Row) -> Strip:
    band = (row.limits.low, row.limits.high) if row.range else (math.nan, math.nan)
    values = np.array([0, row.difference, row.interval.low, row.interval.high, *band])
    finite = values[np.isfinite(values)]
    reach = float(np.abs(finite).max())
    # Differences share the place of zero, so that a column of them can be scanned.
    low, high = style.padded(
        *((-reach, reach) if row.is_difference else (min(finite), max(finite)))
    )
    zero, point, *ends = np.clip((values - low) / (high - low), 0, 1).tolist()
    return Strip(zero, point, (ends[0], ends[1]), (ends[2], ends[3]))


def _drawn_rows(card: Scorecard) -> list[Row]:
    rows: list[Row] = workings(card).rows
    if len(rows) <= MOST_ROWS:
        return rows
    return sorted(rows, key=lambda row: list(_LOOKS).index(row.verdict))[:MOST_ROWS]


@dataclass(frozen=True)
class ScorecardChart(Chart[Scorecard]):
    names: tuple[str, ...]
    numbers: tuple[str, ...]
    n_rows: int

    @property
    def size(self) -> tuple[float, float]:
        return 9.0, 1.0 + 0.36 * len(self.names)

    def frame(self, ax: Axes) -> None:
        places = range(len(self.names))
        ax.set(xlim=(0, 1), ylim=(len(places) - 0.5, -0.5), xticks=[])
        ax.set_yticks(places, self.names, parse_math=False, fontsize=10)
        ax.tick_params(length=0)
        for at, numbers in enumerate(self.numbers):
            place = ax.get_yaxis_transform()
            ax.text(1.02, at, numbers, transform=place, va="center", size=9, parse_math=False)
        left_out = f" The worst {len(places)} of {self.n_rows:,} rows." * (
            self.n_rows > len(places)
        )
        style.label_axes(ax, "Model minus reference, each row on its own scale." + left_out)
        ax.spines[["left", "bottom"]].set_visible(False)
        keys = [
            style.area_key("Acceptable", facecolor=theme.BAND),
            style.line_key("Could be", color=theme.INK, linewidth=2),
            style.line_key("Zero", color=theme.MUTED, linestyle=":"),
        ]
        style.legend(ax, keys)

    def marks(self, ax: Axes, shown: Scorecard) -> None:
        for at, row in enumerate(_drawn_rows(shown)):
            strip, (color, marker) = strip_of(row), _LOOKS[row.verdict]
            top, bottom = at - 0.36, at + 0.36
            if not math.isnan(strip.band[0]):
                corners = np.repeat(strip.band, 2), [top, bottom, bottom, top]
                marks.polygon(ax, *corners, facecolor=theme.BAND)
            marks.line(ax, [strip.zero] * 2, [top, bottom], color=theme.MUTED, linestyle=":")
            marks.line(ax, strip.interval, [at, at], color=color, linewidth=2)
            marks.line(ax, [strip.point], [at], color=color, marker=marker, markersize=7)


def _numbers(row: Row) -> str:
    said = row.in_words()
    could_be = f" ({said['Could be']})" * (row.guard is not None)
    allowed = f"; range {said['Acceptable']}" * row.is_judged
    found = f"{said['Difference']} {row.unit}".strip() + could_be
    return f"{style.shorten(row.finding + allowed, 52)}\n{style.shorten(found, 52)}"


def scorecard_chart(card: Scorecard) -> ScorecardChart:
    """Return the chart of all the rows. `scorecard_chart(card).figure(card)` draws it."""
    rows = _drawn_rows(card)
    names = tuple(style.shorten(row.name, 44) for row in rows)
    return ScorecardChart(names, tuple(map(_numbers, rows)), len(workings(card).rows))
