"""The map of verdicts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.domain import Cells, ValidityDomain
from vvwidgets.plots import marks, style
from vvwidgets.plots.chart import Chart

_LOOKS = {
    "valid": (style.GOOD, "o"),
    "inconclusive": (style.MUTED, "_"),
    "invalid": (style.BAD, "X"),
}


def _symbol(verdict: str) -> dict[str, Any]:
    color, marker = _LOOKS[verdict]
    return {"color": color, "marker": marker, "markersize": 8, "linestyle": ""}


@dataclass(frozen=True)
class DomainChart(Chart[ValidityDomain]):
    cells: Cells

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.2 + min(0.55 * len(self.cells.outputs), 1 + 0.25 * len(self.cells.outputs))

    def frame(self, ax: Axes) -> None:
        outputs, levels = self.cells.outputs, self.cells.levels
        ax.set(xlim=(-0.5, len(levels) - 0.5), ylim=(len(outputs) - 0.5, -0.5))
        style.name_ticks(ax.yaxis, range(len(outputs)), outputs)
        style.category_ticks(ax, levels)
        style.label_axes(ax, str(self.cells.condition))
        style.legend(ax, [style.line_key(name.capitalize(), **_symbol(name)) for name in _LOOKS])

    def marks(self, ax: Axes, shown: ValidityDomain) -> None:
        for verdict, (color, _) in _LOOKS.items():
            rows, columns = np.nonzero(shown._verdicts == verdict)
            if len(rows):
                marks.tiles(ax, columns, rows, facecolor=color, alpha=0.2)
                marks.line(ax, columns, rows, **_symbol(verdict))


def plot_domain(result: ValidityDomain, *, ax: Axes | None = None) -> Axes:
    """Plot the verdict of each output under each condition."""
    return DomainChart(result._cells).plot(result, ax)
