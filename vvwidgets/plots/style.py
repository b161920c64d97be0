"""The colours, labels and legends that all plots share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from vvwidgets.core.observations import tables
from vvwidgets.plots import theme

_Value = TypeVar("_Value")

DASHES = [(0, (6, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)), (0, (3, 3))]

_MOST_VECTOR_POINTS = 1000
_MOST_SCATTERED = 50_000
_LONGEST_LABEL = 70
_LETTERS_PER_INCH = 14
_KEY_LETTERS = 9


def shorten(label: str, length: int = _LONGEST_LABEL) -> str:
    """Fit a user's label on one line. Control characters would break the SVG."""
    label = "".join(char if char.isprintable() else " " for char in label)
    half = length // 2  # Long names often differ only at their ends.
    return label if len(label) <= length else f"{label[: half - 1]}…{label[-half:]}"


def label_axes(ax: Axes, x: str = "", y: str = "", title: str = "") -> None:
    """Label the axes in plain text, so that dollar signs stay dollar signs."""
    ax.set_xlabel(shorten(x, 90), parse_math=False, fontsize=theme.CHART_LABEL)
    ax.set_ylabel(shorten(y, 40), parse_math=False, fontsize=theme.CHART_LABEL)
    ax.set_title(shorten(title), parse_math=False, fontsize=theme.CHART_LABEL, loc="left")
    ax.spines[["top", "right"]].set_visible(False)


def _columns_that_fit(ax: Axes, labels: Sequence[str], most: int) -> int:
    """Judge by the number of letters, since the axes have not been laid out yet."""
    is_named = isinstance(ax.yaxis.get_major_locator(), FixedLocator)
    names = [len(name.get_text()) for name in ax.get_yticklabels()] if is_named else []
    room = ax.figure.bbox.width / ax.figure.dpi * _LETTERS_PER_INCH - max([7, *names]) - 2
    for columns in range(most, 1, -1):
        parts = np.array_split([len(label) for label in labels], columns)
        if sum(part.max() + _KEY_LETTERS for part in parts if len(part)) <= room:
            return columns
    return 1


def legend(ax: Axes, handles: Sequence[Artist], *, columns: int = 3) -> None:
    """Put the legend above the axes, where no mark can cover it."""
    if not handles:
        return
    labels = [shorten(str(handle.get_label()), 42) for handle in handles]
    drawn = ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=_columns_that_fit(ax, labels, columns),
        frameon=False,
        fontsize=theme.CHART_TEXT,
        borderaxespad=0.1,
        columnspacing=1.2,
        handlelength=2.4,
    )
    ax.yaxis.get_offset_text().set_horizontalalignment("right")  # Clear of the legend.
    for entry in drawn.get_texts():
        entry.set_parse_math(False)


def name_lines(ax: Axes, ends: Iterable[tuple[str, float, str]]) -> None:
    """Write each (name, height, colour) beside the right edge, where its line ends.

    Call it once the limits are set. Names that would overlap are moved apart.
    """
    to_share = ax.transData + ax.transAxes.inverted()
    named = sorted(
        (float(np.clip(to_share.transform((ax.get_xlim()[1], height))[1], 0, 1)), name, colour)
        for name, height, colour in ends
    )
    apart = 1.7 * theme.CHART_TEXT / (ax.bbox.height * 72 / ax.figure.dpi)
    place = -apart
    for rank, (share, name, colour) in enumerate(named):
        place = min(max(share, place + apart), 1 - apart * (len(named) - 1 - rank))
        write(ax, 1.01, place, shorten(name, 24), colour, transform=ax.transAxes)


def write(ax: Axes, x: float, y: float, label: str, color: str = theme.INK, **place: Any) -> None:
    """Name a thing where it is."""
    look: dict[str, Any] = {"fontsize": theme.CHART_TEXT, "weight": "bold", "va": "center"} | place
    ax.text(x, y, label, color=color, parse_math=False, **look)


def line_key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **style)


def area_key(label: str, **style: Any) -> Patch:
    return Patch(label=label, **style)


def padded(low: float, high: float, fraction: float = 0.05) -> tuple[float, float]:
    margin = fraction * (high - low) or fraction * abs(high) or 1.0
    return low - margin, high + margin


@dataclass(frozen=True)
class Look:
    color: str
    dashes: Any
    marker: str

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.color, "linestyle": self.dashes, "linewidth": 1.6}

    def area(self, alpha: float) -> dict[str, Any]:
        return {"facecolor": (self.color, alpha), "edgecolor": self.color}

    @property
    def points(self) -> dict[str, Any]:
        return {"color": self.color, "marker": self.marker, "markersize": 4, "linestyle": ""}


MODEL_LOOK = Look(theme.MODEL, "-", "o")
REFERENCE_LOOK = Look(theme.REFERENCE, (0, (4, 1.2)), "x")
_MODEL_LOOKS = [
    MODEL_LOOK,
    Look(theme.MORE_MODELS[0], DASHES[1], "^"),
    Look(theme.MORE_MODELS[1], DASHES[2], "s"),
    Look(theme.MORE_MODELS[2], DASHES[3], "v"),
    Look(theme.INK, DASHES[0], "P"),
]


def looks(names: Iterable[str]) -> list[Look]:
    """Give the reference its own look, and the models theirs in turn."""
    models = cycle(_MODEL_LOOKS)
    return [REFERENCE_LOOK if name == tables.REFERENCE else next(models) for name in names]


def with_looks(sides: Mapping[str, _Value]) -> list[tuple[str, _Value, Look]]:
    return list(zip(sides, sides.values(), looks(sides), strict=True))


def source_keys(names: Collection[str], *, points: bool = False) -> list[Artist]:
    pairs = zip(names, looks(names), strict=True)
    return [line_key(name, **(look.points if points else look.line)) for name, look in pairs]


def log_axis(ax: Axes, which: Literal["x", "y"]) -> None:
    """Use a log scale with plain labels, since Matplotlib's own go through mathtext."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis

    def minor(value: float, _: object) -> str:
        low, high = axis.get_view_interval()
        has_room = high < 4 * low or (high < 100 * low and f"{value:e}"[0] in "25")
        return f"{value:g}" if has_room else ""

    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(FuncFormatter(minor))


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def name_ticks(axis: Axis, places: ArrayLike, names: Iterable[object], length: int = 24) -> None:
    axis.set_ticks(places, [shorten(str(name), length) for name in names], parse_math=False)


def category_ticks(ax: Axes, names: Sequence[object]) -> None:
    name_ticks(ax.xaxis, range(len(names)), names)
    if len(names) * max(len(str(name)) for name in names) > 70:
        for label in ax.get_xticklabels():
            label.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")


def zero_line(ax: Axes, label: str = "") -> Artist:
    return ax.axhline(0, color=theme.INK, linewidth=1, linestyle=DASHES[0], label=label)


def identity_line(ax: Axes, label: str = "Equal") -> Artist:
    low, high = zip(ax.get_xlim(), ax.get_ylim(), strict=True)
    ends = [min(low), max(high)]
    ax.set(xlim=ends, ylim=ends)
    return ax.plot(ends, ends, color=theme.INK, linewidth=1, linestyle=DASHES[0], label=label)[0]


def scatter(ax: Axes, x: ArrayLike, y: ArrayLike, look: Look) -> None:
    """Plot points. Many become a bitmap, and of very many only one is kept for each pixel."""
    points = np.column_stack([x, y])
    if len(points) > _MOST_SCATTERED:
        shares = (points - points.min(axis=0)) / (np.ptp(points, axis=0) + 1e-300)
        cells = (shares * 400).astype(int)
        points = points[np.unique(cells[:, 0] * 401 + cells[:, 1], return_index=True)[1]]
    many = len(points) > _MOST_VECTOR_POINTS
    size: dict[str, Any] = {"markersize": 2 if many else 4.5, "alpha": 0.4 if many else 0.7}
    ax.plot(*points.T, rasterized=many, **look.points | size)
