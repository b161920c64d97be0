"""The map of outcomes."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.path import Path

from vvwidgets.core import answers, text
from vvwidgets.core.accuracy.domain import Cells, ValidityDomain
from vvwidgets.core.accuracy.parts import deciding_ends, error_in_words
from vvwidgets.core.errors import require_result
from vvwidgets.core.results import workings
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart

_MOVE, _LINE = Path.MOVETO, Path.LINETO
_TICK = Path([(-0.5, 0), (-0.15, -0.4), (0.5, 0.45)], [_MOVE, _LINE, _LINE])
_QUERY = Path(
    [(-0.3, 0.3), (-0.2, 0.52), (0.2, 0.52), (0.3, 0.25), (0, 0), (0, -0.2), (0, -0.4), (0, -0.6)],
    [_MOVE, *[_LINE] * 5, _MOVE, _LINE],
)
_CROSS = Path([(-0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (0.5, -0.5)], [_MOVE, _LINE] * 2)
_SYMBOL_SIZE = 12
_SYMBOL_RISE = 0.17
_DIGITS_PER_INCH = 11
_LOOKS = {
    "passed": (theme.PASSED, _TICK),
    "inconclusive": (theme.OUTCOMES["inconclusive"], _QUERY),
    "failed": (theme.FAILED, _CROSS),
}


@dataclass(frozen=True)
class DomainChart(Chart[ValidityDomain]):
    cells: Cells

    @property
    def size(self) -> tuple[float, float]:
        width, usual = theme.CHART_INCHES
        rows = len(self.cells.outputs)
        return width, max(min(1.8 + rows, usual), 1.2 + 0.42 * rows)

    def frame(self, ax: Axes) -> None:
        outputs, levels = self.cells.outputs, self.cells.levels
        ax.set(xlim=(-0.5, len(levels) - 0.5), ylim=(len(outputs) - 0.5, -0.5))
        style.name_ticks(ax.yaxis, range(len(outputs)), outputs)
        style.category_ticks(ax, levels)
        style.label_axes(ax, str(self.cells.condition))
        touch.clickable(ax, self._cell_at)
        keys: list[Artist] = [
            style.area_key(answers.LABELS[name], facecolor=(color, 0.2))
            for name, (color, _) in _LOOKS.items()
        ]
        if self._write_differences(ax):
            keys.append(style.line_key("Number: the error", linestyle=""))
        style.legend(ax, keys, columns=4)

    def _write_differences(self, ax: Axes) -> bool:
        """Write each cell's estimate, and tell whether there was room."""
        room = ax.bbox.width / ax.figure.dpi * _DIGITS_PER_INCH / len(self.cells.levels)
        for digits in (3, 2):
            written = {
                cell: text.short(float(f"{self.cells.estimate[cell]:.{digits}g}"))
                for cell in self.cells.tested
            }
            if max(map(len, written.values())) <= room + 1:
                for (row, column), number in written.items():
                    ax.text(column, row + 0.22, number, ha="center", va="center", fontsize=9)
                return True
        return False

    def _cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        cell = round(y), round(x)
        return cell if cell in self.cells.names else None

    def marks(self, ax: Axes, shown: ValidityDomain) -> None:
        outcomes = workings(shown).outcomes
        for outcome, (color, shape) in _LOOKS.items():
            rows, columns = np.nonzero(outcomes == outcome)
            if len(rows):
                marks.tiles(ax, columns, rows, facecolor=color, alpha=0.2)
                marks.symbols(ax, columns, rows - _SYMBOL_RISE, shape, _SYMBOL_SIZE, color)

        def read(x: float, y: float) -> touch.Reading | None:
            cell = self._cell_at(x, y)
            return cell and touch.Reading(describe_cell(shown, cell))

        touch.readout(ax, read)


def describe_cell(result: ValidityDomain, cell: tuple[int, int]) -> str:
    judged = workings(result)
    name = judged.cells.names[cell]
    guard = judged.cells.guard(cell, judged.lower, judged.upper, judged.tail)
    if guard is None:
        return f"{name} could not be tested."
    label = answers.LABELS[judged.outcomes[cell]]
    return f"{label}.\nFor {name}, {error_in_words(guard, *deciding_ends(guard))}"


def plot_domain(result: ValidityDomain, *, ax: Axes | None = None) -> Axes:
    """Plot the outcome of each output under each condition.

    A tick is close enough, a cross is too far off, and a question mark is inconclusive.

    Parameters
    ----------
    result : ValidityDomain
        From `validity_domain`.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model, system = vv.examples.airport.validation_days()
    >>> result = vv.validity_domain(
    ...     model, system, condition="month", outputs=["mean_delay"], lower=-12, upper=12
    ... )
    >>> vv.plot_domain(result).get_xlabel()
    'month'
    """
    require_result(result, ValidityDomain, "vv.validity_domain")
    return DomainChart(workings(result).cells).plot(result, ax)
