"""Series along time, with as much detail as the stretch on show has room for."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter, date2num

from vvwidgets.core.observations.values import Floats
from vvwidgets.plots import readings, style, theme, touch

_MOST_JOINED = 1000
_STRETCHES = 200


def _places(index: pd.Index) -> Floats:
    is_dated = isinstance(index, pd.DatetimeIndex)
    places: Any = date2num(index.values) if is_dated else index  # type: ignore[no-untyped-call]
    return np.asarray(places, np.float64)


def time_axis(ax: Axes, indexes: Iterable[pd.Index], room: float = 0) -> None:
    """Make x a time that can be zoomed, with a share of `room` after it."""
    ends = [index[[0, -1]] for index in indexes]
    if isinstance(ends[0], pd.DatetimeIndex):
        ax.xaxis_date(ends[0].tz)
        locator = ax.xaxis.get_major_locator()
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator, ends[0].tz))  # type: ignore[no-untyped-call]
    places = np.concatenate([_places(pair) for pair in ends])
    start, stop = float(places.min()), float(places.max())
    whole = (start, stop + room * (stop - start)) if start < stop else style.padded(start, stop)
    touch.zoomed(ax, whole)


def in_view(ax: Axes, index: pd.Index) -> slice:
    """Return the rows on show, and one more each way so that a line reaches the edges."""
    first, last = np.searchsorted(_places(index), ax.get_xlim())
    return slice(max(first - 1, 0), last + 1)


def draw(ax: Axes, series: pd.Series, **look: Any) -> bool:
    """Plot the part on show, and tell whether it had to be condensed.

    Joined up, very many values are a solid block. They become a line through the mean of each
    stretch, in a band that keeps every extreme.
    """
    series = series.iloc[in_view(ax, series.index)]
    if len(series) <= _MOST_JOINED:
        ax.plot(series.index, series.to_numpy(), **look)
        return False
    places = _places(series.index)
    stretch = np.searchsorted(np.linspace(places[0], places[-1], _STRETCHES + 1)[1:-1], places)
    parts = series.groupby(stretch).agg(["min", "mean", "max"])
    x = pd.Series(places).groupby(stretch).mean()
    ax.fill_between(x, parts["min"], parts["max"], color=look["color"], alpha=0.14, linewidth=0)
    ax.plot(x.to_numpy(), parts["mean"].to_numpy(), **look)
    return True


def compare(ax: Axes, paths: Mapping[str, pd.Series], across: str, room: float = 0) -> list[Artist]:
    """Plot each side's path on an axis that zooms and reads out. Return keys for shading."""
    time_axis(ax, (path.index for path in paths.values()), room)
    sides = style.with_looks(paths)
    condensed = [draw(ax, path, **look.line | {"linewidth": 1.1}) for _, path, look in sides]

    def read(x: float, y: float) -> touch.Reading:
        nearest = {}
        for name, path in paths.items():
            places = _places(path.index)
            at = int(np.abs(places - x).argmin())
            nearest[name] = path.index[at], float(places[at]), float(path.iloc[at])
        time, place, _ = min(nearest.values(), key=lambda found: abs(found[1] - x))
        lines = [
            f"{name}: {readings.value(height)}" + f" at {readings.label(own)}" * bool(own != time)
            for name, (own, _, height) in nearest.items()
        ]
        heights = [height for own, _, height in nearest.values() if own == time]
        title = f"{across} " * (not isinstance(time, pd.Timestamp)) + readings.label(time)
        at_point = place, min(heights, key=lambda height: abs(height - y))
        return touch.Reading("\n".join([title, *lines]), at_point)

    touch.readout(ax, read)
    ends = [path.iloc[in_view(ax, path.index)].dropna().tail(5).mean() for path in paths.values()]
    colours = [look.color for _, _, look in sides]
    style.name_lines(ax, zip(paths, np.nan_to_num(ends), colours, strict=True))
    extremes = style.area_key("Extremes around local means", color=(theme.MUTED, 0.14))
    return [extremes] if any(condensed) else []
