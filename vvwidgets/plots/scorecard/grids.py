"""Still pictures of many panels. Seaborn loads pyplot, so no live panel may import this file."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import pyplot

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import for_python
from vvwidgets.core.observations.tables import has_column, is_numeric
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import measures_of
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots import style
from vvwidgets.plots.scorecard.behind import SIDES, measure_in_words, sides_of

_MOST_PANELS = 36
_MOST_MEASURES = 6
_MOST_POINTS = 1000
_BINS = 24


def _edges(samples: Sequence[Any]) -> tuple[Any, bool]:
    """Return common bins, and whether the last also holds a far tail."""
    low, top = min(s[0] for s in samples), max(s[-1] for s in samples)
    high = max(s[round(0.995 * (len(s) - 1))] for s in samples)
    high = high if top - high > 0.2 * (high - low) > 0 else top
    if all((s[:: len(s) // 500 + 1] % 1 == 0).all() for s in samples):
        width = max(1, math.ceil((high - low) / _BINS))
        edges = np.arange(low - 0.5, high + width, width)
    else:
        edges = np.linspace(low, high if high > low else low + 1, _BINS + 1)
    return edges, bool(top > edges[-1])


def _add_keys(figure: Any, title: str, *, points: bool = False) -> None:
    keys = style.source_keys(SIDES, points=points)
    figure.legend(handles=keys, loc="outside upper right", ncols=2, frameon=False, title=title)


def distributions(rows: Sequence[Row]) -> Any:
    """Draw a histogram of both sides for each row. Seaborn gets the counts, not the events."""
    if len(rows) > _MOST_PANELS:
        raise InputError(
            f"This check has {len(rows):,} conditions, and at most {_MOST_PANELS} histograms fit. "
            "Draw its profile, or filter it."
        )
    samples = [side.ordered for row in rows for side in sides_of(row) if len(side.ordered)]
    if not samples:
        raise InputError(f"The check “{rows[0].check.name}” has no rows to draw.")
    edges, has_tail = _edges(samples)
    across = min(len(rows), 3 if len(rows) <= 9 else 4)
    down = math.ceil(len(rows) / across)
    figure = pyplot.figure(figsize=(max(6, 2.9 * across), 1.1 + 2 * down), layout="constrained")
    axes = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for ax, row in zip(axes, rows, strict=False):
        for side, look in zip(sides_of(row), style.looks(SIDES), strict=True):
            if n := len(side.ordered):
                counts = np.diff([0, *np.searchsorted(side.ordered, edges[1:-1]), n])
                bars = {"x": edges[:-1], "weights": counts, "bins": edges.tolist()}
                sns.histplot(**bars, stat="percent", element="step", fill=False, ax=ax, **look.line)
        title = f"{style.shorten(row.cell.label or 'all', 16)}: {row.finding.lower()}"
        style.label_axes(ax, "", "Percent", title)
    for ax in axes[len(rows) :]:
        ax.remove()
    tail = ". The last bar also holds all larger values." * has_tail
    figure.supxlabel(style.shorten(measure_in_words(rows[0])) + tail, size=11, parse_math=False)
    _add_keys(figure, "")
    return axes[: len(rows)]


def _points(log: Log, measures: dict[str, Any], *, by_run: bool) -> pd.DataFrame:
    table = pd.DataFrame({name: log.values(key) for name, key in measures.items()})
    if by_run and log.runs:
        runs = table.groupby(log.runs.codes)
        table = runs.mean().add_prefix("Mean ").assign(Rows=runs.size())
    return table.sample(_MOST_POINTS, random_state=0) if len(table) > _MOST_POINTS else table


def behavior_matrix(card: Scorecard) -> Any:
    """Draw each measure against each other, with a point for each run if both sides have runs."""
    logs = [log for log in workings(card).logs.sides if len(log.table)]
    by_run = all(log.runs for log in logs)
    pairs = [
        pair
        for pair in dict.fromkeys(map(measures_of, card.checks))
        if all(
            key is not None and has_column(log.table, key) and is_numeric(log.column(key))
            for log, key in zip(logs, pair, strict=False)
        )
    ]
    if not 2 - by_run <= len(pairs) <= _MOST_MEASURES:
        raise InputError(
            f"The checks have {text.count(len(pairs), 'measure')}, and a matrix takes from "
            f"{2 - by_run} to {_MOST_MEASURES}."
            + for_python(" Choose the checks with card.with_checks.")
        )
    named = {" / ".join(dict.fromkeys(map(str, pair))): pair for pair in pairs}
    sides = [
        _points(log, {name: pair[at] for name, pair in named.items()}, by_run=by_run)
        for at, log in enumerate(logs)
    ]
    names = list(sides[0])
    n = len(names)
    figure = pyplot.figure(figsize=(1.5 + 2.1 * n, 1 + 2 * n), layout="constrained")
    axes = figure.subplots(n, n, sharex="col", squeeze=False)
    for (down, across), ax in np.ndenumerate(axes):
        for side, look in zip(sides, style.looks(SIDES), strict=False):
            x, y = side[names[across]].to_numpy(), side[names[down]].to_numpy()
            if down == across:
                sns.ecdfplot(x=x, stat="percent", ax=ax, **look.line)
            else:
                dots = {"color": look.color, "marker": look.marker, "s": 16, "alpha": 0.7}
                sns.scatterplot(x=x, y=y, linewidth=0 if look.marker == "o" else 1, ax=ax, **dots)
        y_label = "% up to this value" if down == across else style.shorten(names[down], 24)
        style.label_axes(ax, style.shorten(names[across], 24) * (down == n - 1), y_label)
    drawn = f", {_MOST_POINTS:,} at random" * any(len(side) == _MOST_POINTS for side in sides)
    _add_keys(figure, f"Each point is a {'run' if by_run else 'row'}{drawn}", points=True)
    return axes
