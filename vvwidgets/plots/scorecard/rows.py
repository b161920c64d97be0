"""Every row's deciding interval against its acceptable range."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.row import Row, amount
from vvwidgets.plots import marks, style, theme
from vvwidgets.plots.chart import Chart, Limits
from vvwidgets.plots.scorecard.strip import strip_of, subject_of

MOST_ROWS = 200
_WORST_FIRST = ("invalid", "inconclusive", "valid", "not judged")
_NAME_LETTERS = 32
_POINTS_PER_LETTER = 6.2


def _drawn_rows(card: Scorecard) -> list[Row]:
    rows: list[Row] = workings(card).rows
    if len(rows) <= MOST_ROWS:
        return rows
    return sorted(rows, key=lambda row: _WORST_FIRST.index(row.verdict))[:MOST_ROWS]


def _colour(row: Row) -> str:
    return theme.OUTCOMES[row.outcome] if row.is_judged else theme.INK


@dataclass(frozen=True)
class ScorecardChart(Chart[Scorecard]):
    names: tuple[str, ...]
    columns: tuple[tuple[str, ...], ...]
    """Each starts with its heading. The last holds the outcomes."""
    colours: tuple[str, ...]
    title: str

    @property
    def size(self) -> tuple[float, float]:
        lines = max(2, *(name.count("\n") + 1 for name in self.names))
        return 9.0, 0.4 + (0.08 + 0.16 * lines) * len(self.names)

    def frame(self, ax: Axes) -> None:
        places = range(len(self.names))
        ax.set(xlim=(-0.02, 1.02), ylim=(len(places) - 0.5, -0.5), xticks=[])
        ax.set_yticks(places, self.names, parse_math=False, fontsize=theme.CHART_TEXT)
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
        ax.hlines(np.arange(len(places) + 1) - 0.5, -0.02, 1.02, color=theme.BAND, linewidth=0.8)
        _write(ax, self.title, (0.5, -0.5), (0, 5), color=theme.MUTED, ha="center")
        offset = 8.0
        for column in self.columns:
            heading, *cells = column
            _write(ax, heading, (1, -0.5), (offset, 5), color=theme.MUTED)
            for at, (cell, colour) in enumerate(zip(cells, self.colours, strict=True)):
                look = {"color": colour, "weight": "bold"} if column is self.columns[-1] else {}
                _write(ax, cell, (1, at), (offset, 0), va="center", **look)
            offset += 6 + _POINTS_PER_LETTER * max(map(len, "\n".join(column).splitlines()))

    def marks(self, ax: Axes, shown: Scorecard) -> None:
        for at, row in enumerate(_drawn_rows(shown)):
            strip, colour = strip_of(row), _colour(row)
            top, bottom = at - 0.4, at + 0.4
            if not math.isnan(strip.band[0]):
                corners = np.repeat(strip.band, 2), [top, bottom, bottom, top]
                marks.polygon(ax, *corners, facecolor=theme.RANGE)
            upright: dict[str, Any] = {"color": theme.RANGE_EDGE, "linewidth": 1}
            for edge in strip.edges:
                marks.line(ax, [edge] * 2, [top, bottom], **upright)
            marks.line(ax, [strip.zero] * 2, [top, bottom], linestyle=":", **upright)
            marks.line(ax, strip.interval, [at, at], color=colour, linewidth=2.5)
            for place, marker in ((strip.point, "o"), *((end, "<>"[end]) for end in strip.arrows)):
                marks.line(ax, [place], [at], color=colour, marker=marker, markersize=7)


def _write(ax: Axes, words: str, at: Limits, offset: Limits, **look: Any) -> None:
    place: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
    ax.annotate(words, at, offset, size=9, parse_math=False, annotation_clip=False, **place, **look)


def _found(row: Row) -> str:
    found = f"{amount(row.difference)} {style.shorten(row.unit, 16)}".strip()
    return f"{found}\n({row.in_words()['Could be']})" if row.guard else found


def scorecard_chart(card: Scorecard) -> ScorecardChart:
    """Return the chart of all the rows. `scorecard_chart(card).figure(card)` draws it."""
    rows, n_rows = _drawn_rows(card), len(workings(card).rows)
    title = f"{subject_of(rows)}, against the acceptable range"
    return ScorecardChart(
        tuple(textwrap.fill(style.shorten(row.name, 160), _NAME_LETTERS) for row in rows),
        (
            (subject_of(rows), *map(_found, rows)),
            ("Acceptable", *(row.range.in_words() for row in rows)),
            ("Outcome", *(row.finding for row in rows)),
        ),
        tuple(map(_colour, rows)),
        title if n_rows == len(rows) else f"The worst {len(rows)} of {n_rows:,} rows",
    )
