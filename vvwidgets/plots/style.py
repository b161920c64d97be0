"""The colours, labels and legends that all plots share."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

# Okabe and Ito's colour-blind-safe palette. A dash or a marker always goes with the colour.
MODEL = "#0072B2"
REFERENCE = "#D55E00"
GOOD = "#007F5F"
BAD = "#A8327D"
INK = "#222222"
MUTED = "#6B6B6B"
BAND = "#E4E4E4"

MODEL_LINE: dict[str, Any] = {"color": MODEL, "linestyle": "-"}
REFERENCE_LINE: dict[str, Any] = {"color": REFERENCE, "linestyle": (0, (4, 1.5))}
DASHES = [(0, (6, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)), (0, (3, 3))]

_LONGEST_LABEL = 70


def shorten(label: str, length: int = _LONGEST_LABEL) -> str:
    """Fit a user's label on one line. Control characters would break the SVG."""
    label = "".join(char if char.isprintable() else " " for char in label)
    return label if len(label) <= length else label[: length - 1] + "…"


def label_axes(ax: Axes, x: str = "", y: str = "", title: str = "") -> None:
    """Label the axes in plain text, so that dollar signs stay dollar signs."""
    ax.set_xlabel(shorten(x, 90), parse_math=False, fontsize=11)
    ax.set_ylabel(shorten(y, 40), parse_math=False, fontsize=11)
    ax.set_title(shorten(title), parse_math=False, fontsize=11, loc="left")
    ax.spines[["top", "right"]].set_visible(False)


def legend(ax: Axes, handles: Sequence[Artist], *, columns: int = 3) -> None:
    """Put the legend above the axes, where no mark can cover it."""
    drawn = ax.legend(
        handles,
        [shorten(str(handle.get_label()), 42) for handle in handles],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize=10,
        borderaxespad=0.1,
        columnspacing=1.2,
        handlelength=2.4,
    )
    for entry in drawn.get_texts():
        entry.set_parse_math(False)


def line_key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **style)


def area_key(label: str, **style: Any) -> Patch:
    return Patch(label=label, **style)


def padded(low: float, high: float, fraction: float = 0.05) -> tuple[float, float]:
    margin = fraction * (high - low) or fraction * abs(high) or 1.0
    return low - margin, high + margin
