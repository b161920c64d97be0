"""Keeps charts legible under any Matplotlib style.

An artist takes its defaults from rcParams, which other threads share and we must not change.
So the artists are corrected instead.
"""

from collections.abc import Iterable
from typing import Any

from matplotlib import rcParams, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from vvwidgets.plots import theme

_TEXT_SIZE, _LARGEST_TEXT = theme.CHART_TEXT, 12
_ON_DARK = {
    to_hex(color): lighter
    for color, lighter in {
        theme.INK: "#E6E6E6",
        theme.MUTED: "#A6A6A6",
        theme.BAND: "#3C3C3C",
        theme.RANGE: "#2B3A4F",
        theme.RISK: "#A79BFF",
        theme.OUTCOMES["inconclusive"]: "#A3AFBE",
        theme.MODEL: "#3D9BE0",
        theme.REFERENCE: "#F07F2A",
        theme.PASSED: "#2DB892",
        theme.FAILED: "#E070B5",
    }.items()
}


def _is_styled(*settings: Any) -> bool:
    return any(rcParams[setting] != rcParamsDefault[setting] for setting in settings)


def blank(figure: Figure) -> None:
    """Give a figure of our own white paper and plain axes, before anything is drawn on it."""
    figure.set(facecolor="white", edgecolor="white", frameon=True)
    for ax in figure.axes:
        ax.set_facecolor("white")
        ax.set_prop_cycle(rcParamsDefault["axes.prop_cycle"])
        if _is_styled("axes.grid"):
            ax.grid(visible=False, which="both")
        if _is_styled("axes.edgecolor", "axes.linewidth"):
            ax.spines[:].set(edgecolor="black", linewidth=0.8)
        if _is_styled("xtick.color", "ytick.color", "xtick.labelcolor", "ytick.labelcolor"):
            ax.tick_params(which="both", colors="black")
        if _is_styled("font.size", "xtick.labelsize", "ytick.labelsize"):
            ax.tick_params(which="both", labelsize=_TEXT_SIZE)


def ink(artists: Iterable[Artist]) -> None:
    """Undo what the style did to these artists, and to all within them, on white paper."""
    is_big = _is_styled("font.size", "axes.labelsize", "axes.titlesize", "legend.fontsize")
    is_coloured = _is_styled("text.color", "axes.labelcolor")
    is_outlined = _is_styled("patch.force_edgecolor")
    if not (is_big or is_coloured or is_outlined or _is_styled("text.usetex")):
        return
    for artist in (inner for outer in artists for inner in outer.findobj()):
        _without_tex(artist)
        if isinstance(artist, Text):
            # The very same object, since a chart may itself have asked for white text.
            if any(artist.get_color() is rcParams[of] for of in ("text.color", "axes.labelcolor")):
                artist.set_color("black")
            if is_big and float(artist.get_fontsize()) > _LARGEST_TEXT:
                artist.set_fontsize(_TEXT_SIZE)
        elif is_outlined and isinstance(artist, Patch) and _has_style_s_outline(artist):
            artist.set_edgecolor("none")


def _has_style_s_outline(patch: Patch) -> bool:
    return patch.get_fill() and to_hex(patch.get_edgecolor()) == to_hex(rcParams["patch.edgecolor"])


def _without_tex(artist: Any) -> None:
    """TeX may not be installed, and would read a user's label as commands."""
    if isinstance(artist, Text):
        artist.set_usetex(False)
    elif hasattr(artist, "get_major_formatter"):
        formatter = artist.get_major_formatter()
        if isinstance(formatter, ScalarFormatter):
            formatter.set_useMathText(False)
        # Formatters of dates and of percents have no setters for these.
        vars(formatter).update(_usetex=False, _is_latex=True)


def _is_dark(*backgrounds: Any) -> bool:
    for red, green, blue, alpha in map(to_rgba, backgrounds):
        if alpha > 0.5:
            return 0.3 * red + 0.59 * green + 0.11 * blue < 0.4
    return False


def suit(ax: Axes, artists: Iterable[Artist]) -> None:
    """Lighten our colours in these artists, if the user's Axes are dark."""
    page = ax.figure.get_facecolor()
    if not _is_dark(ax.get_facecolor(), page):
        return
    face = to_rgba(ax.get_facecolor())
    swaps = _ON_DARK | {"#ffffff": to_hex(face if face[3] else page)}
    if not _is_dark(page):
        # The legend is then on a light page, and its keys must match the marks.
        swaps[to_hex(theme.INK)] = "#909090"
    own = rcParams["text.color"], rcParams["lines.color"], rcParams["patch.edgecolor"]

    def swapped(color: Any) -> Any:
        rgba = to_rgba(color)
        is_kept = any(color is setting for setting in own) or not rgba[3]
        return color if is_kept else to_rgba(swaps.get(to_hex(rgba), rgba), rgba[3])

    for artist in {inner for outer in artists for inner in outer.findobj()}:
        if isinstance(artist, Collection):
            faces: Any = artist.get_facecolor()
            edges: Any = artist.get_edgecolor()
            artist.set(facecolor=[*map(swapped, faces)], edgecolor=[*map(swapped, edges)])
        else:
            colors = {name: getattr(artist, f"get_{name}")() for name in _color_names(artist)}
            artist.set(**{name: swapped(color) for name, color in colors.items()})


def _color_names(artist: Artist) -> tuple[str, ...]:
    if isinstance(artist, Line2D):
        return "color", "markerfacecolor", "markeredgecolor"
    if isinstance(artist, Patch):
        return "facecolor", "edgecolor"
    return ("color",) if hasattr(artist, "get_color") else ()
