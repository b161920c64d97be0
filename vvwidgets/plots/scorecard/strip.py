"""A row as a line of a table, in a panel or a report: its interval drawn against its range."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files

import numpy as np

from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import style
from vvwidgets.plots.chart import Limits

STRIP_CSS = files(__package__).joinpath("strip.css").read_text(encoding="utf-8")
_RANGES_ACROSS = 3.5


@dataclass(frozen=True)
class Strip:
    """A row's places on its own scale, from 0 to 1. What it lacks, or lies beyond, is NaN."""

    zero: float
    point: float
    interval: Limits
    band: Limits
    edges: tuple[float, ...]
    arrows: tuple[int, ...]
    """The ends of the scale, 0 or 1, off which the interval runs."""


def _window(found: Sequence[float], low: float, high: float) -> Limits:
    """Limits stand at the same places in every row, so that a column of them can be scanned."""
    reach = max(abs(value) for value in (0, *found) if math.isfinite(value)) or 1.0
    if not (low < high and (math.isfinite(low) or math.isfinite(high))):
        return style.padded(-reach, reach)
    if math.isinf(low):
        low = high - 2 * (abs(high) or reach / 2)
    elif math.isinf(high):
        high = low + 2 * (abs(low) or reach / 2)
    return style.padded(low, high, (_RANGES_ACROSS - 1) / 2)


def strip_of(row: Row) -> Strip:
    limits = (row.limits.low, row.limits.high) if row.range else (math.nan, math.nan)
    low, high = np.clip(limits, row.statistic.bounds.lower, row.statistic.bounds.upper).tolist()
    zero = 0 if row.statistic.bare == "both" else math.nan
    return placed((row.difference, row.interval.low, row.interval.high), low, high, zero)


def placed(found: Sequence[float], low: float, high: float, zero: float = 0) -> Strip:
    """`found` holds the estimate and the ends of its interval."""
    left, right = _window(found, low, high)
    values = np.array([zero, *found, low, high])
    places = (values - left) / (right - left)
    zero, point, _, _, *edges = np.where((places < 0) | (places > 1), np.nan, places).tolist()
    start, end, *band = np.clip(places[2:], 0, 1).tolist()
    beyond = np.any(places[1:4] < 0), np.any(places[1:4] > 1)
    return Strip(
        zero,
        point,
        (start, end),
        (band[0], band[1]),
        tuple(edge for edge in edges if not math.isnan(edge)),
        tuple(side for side in (0, 1) if beyond[side]),
    )


def subject_of(rows: Sequence[Row]) -> str:
    """An area or a score stands where other rows have their error, so name that to suit."""
    kinds = {row.is_difference for row in rows}
    return "Error" if False not in kinds else "Result" if True in kinds else "Score"


def as_svg(strip: Strip, title: str) -> str:
    (left, right), (start, end) = strip.band, strip.interval
    shapes = [
        (left, f'<rect x="{left:.2%}" width="{right - left:.2%}" height="100%"/>'),
        *((x, f'<line x1="{x:.2%}" x2="{x:.2%}" y2="100%"/>') for x in strip.edges),
        (x := strip.zero, f'<line class="vv-zero" x1="{x:.2%}" x2="{x:.2%}" y2="100%"/>'),
        (start, f'<line class="vv-reach" x1="{start:.2%}" x2="{end:.2%}" y1="50%" y2="50%"/>'),
        (strip.point, f'<circle cx="{strip.point:.2%}" cy="50%" r="0.4em"/>'),
        *(
            (x, f'<svg x="{x:.0%}" y="50%"><path d="M{10 * x - 5} 0L{7 - 14 * x} 7v-14z"/></svg>')
            for x in strip.arrows
        ),
    ]
    drawn = "".join(shape for place, shape in shapes if math.isfinite(place))
    return f'<svg class="vv-strip" role="img"><title>{escape(title)}</title>{drawn}</svg>'
