"""A recorded trace, shown up to a moment."""

from dataclasses import dataclass

from matplotlib.axes import Axes

from vvwidgets.core.errors import InputError, require_number, require_result
from vvwidgets.core.graphs.comparison import Comparison
from vvwidgets.core.notes import argument
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.graphs.comparison import DisplayChart

_GAUGE = 0.045


def require_position(name: str, value: object) -> float:
    if not 0 <= (position := require_number(name, value)) <= 1:
        raise InputError(argument(name) + f" ({position:g}) must be from 0 to 1, start to end.")
    return position


@dataclass(frozen=True)
class PlaybackChart(Chart[float]):
    """The whole paths are in the frame. The marks veil the future, and gauge each side now."""

    result: Comparison

    def _ends(self, ax: Axes) -> tuple[float, float]:
        times = list(workings(self.result).span)
        start, stop = map(float, ax.xaxis.convert_units(times))  # type: ignore[no-untyped-call]
        return start, stop

    @property
    def _room(self) -> float:
        return _GAUGE * (len(self.result.samples) + 0.5)

    def frame(self, ax: Axes) -> None:
        DisplayChart(self.result, "path", room=self._room).frame(ax)
        start, stop = self._ends(ax)
        if start == stop:
            raise InputError("A trace needs at least two times.")
        ax.set_ylim(ax.get_ylim())

    def marks(self, ax: Axes, shown: float) -> None:
        (start, stop), (bottom, top) = self._ends(ax), ax.get_ylim()
        now, (first, last) = start + shown * (stop - start), ax.get_xlim()
        # The gauges keep their place at the right, whatever stretch is on show.
        edge = first + (last - first) / (1 + self._room)
        width = _GAUGE * (edge - first)
        future = max(min(now, edge), first), last
        marks.rectangle(ax, future, (bottom, top), "white", 0.88, zorder=2.2)
        touch.handle(
            ax, "position", "the moment", now, to_value=lambda x: (x - start) / (stop - start)
        )
        marks.line(ax, [now, now], [bottom, top], color=theme.INK, linewidth=1, zorder=3)
        values, base = workings(self.result).moment(shown)[1], min(max(0, bottom), top)
        for at, (value, look) in enumerate(zip(values.values(), style.looks(values), strict=True)):
            if value == value:  # NaN outside a side's own times.
                x = edge + width * (at + 0.9)
                marks.bar_on_top(ax, x, 0.8 * width, (base, value), look.color)
                dots = look.points | {"markersize": 8}
                marks.line(ax, [now, x], [value, value], zorder=3, **dots)


def plot_playback(result: Comparison, position: float, *, ax: Axes | None = None) -> Axes:
    """Plot the time paths up to a moment, with a bar for each side's value at that moment.

    Parameters
    ----------
    result : Comparison
        What `compare` returns.
    position : float
        The moment, from 0 for the start to 1 for the end. What comes later is faded.
    ax : Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> ax = vv.plot_playback(vv.compare([1, 4, 2, 6], [2, 3, 3, 7]), 0.5)
    """
    require_result(result, Comparison, "vv.compare")
    return PlaybackChart(result).plot(require_position("position", position), ax)
