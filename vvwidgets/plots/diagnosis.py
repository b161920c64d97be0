"""A small picture for each finding of a diagnosis."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from vvwidgets.core.diagnosis.diagnosis import Diagnosis
from vvwidgets.core.diagnosis.lead import Lead, Picture
from vvwidgets.core.errors import InputError
from vvwidgets.core.results import lead_of, workings
from vvwidgets.plots import style, theme
from vvwidgets.plots.chart import StillChart

_SIDES = {"Model": style.MODEL_LOOK, "Reference": style.REFERENCE_LOOK}
_INCHES, _IN_A_ROW = (4.0, 2.3), 3


def _curves(ax: Axes, picture: Picture) -> list[float]:
    for values, look in zip(picture.sides, _SIDES.values(), strict=True):
        ax.plot(values, np.linspace(0, 1, len(values)), **look.line)
    # A long tail would squeeze the rest into a corner, so it shows only if the sides part in it.
    ours, theirs = picture.sides
    last = -3 if abs(ours[-5] - theirs[-5]) > 0.4 * max(abs(ours[-5]), abs(theirs[-5])) else -12
    low, high = min(ours[1], theirs[1]), max(ours[last], theirs[last])
    ax.set(xlim=style.padded(low, high), ylim=(0, 1.04))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return [float(np.mean(side <= (low + high) / 2)) for side in picture.sides]


def _profile(ax: Axes, picture: Picture) -> list[float]:
    places = np.arange(len(picture.labels))
    for at in picture.marked:
        ax.axvspan(at - 0.5, at + 0.5, color=theme.BAND, linewidth=0)
    for shift, values, look in zip((-0.18, 0.18), picture.sides, _SIDES.values(), strict=True):
        if picture.is_ordered:
            ax.plot(places, values, marker=look.marker, markersize=3, **look.line)
        else:
            hatch = "////" if shift > 0 else ""
            ax.bar(places + shift, values, 0.34, color=look.color, hatch=hatch, edgecolor="white")
    longest = min(max(map(len, picture.labels)), 12)
    every = -(-len(places) // (30 // (longest + 2) + 2))
    shown = places[next(iter(picture.marked), 0) % every :: every]
    labels = [textwrap.fill(style.shorten(picture.labels[at], 24), 9) for at in shown]
    ax.set_xticks(shown, labels, parse_math=False)
    ax.set_xlim(-0.5, len(places) - 0.5)
    if np.nanmin(picture.sides) >= 0:
        ax.set_ylim(bottom=0)
    return [float(np.append(0, side[np.isfinite(side)])[-1]) for side in picture.sides]


def draw(ax: Axes, picture: Picture) -> None:
    ends = _profile(ax, picture) if picture.labels else _curves(ax, picture)
    style.label_axes(ax, picture.x, style.shorten(picture.y or "Share below", 24))
    ax.yaxis.set_major_locator(MaxNLocator(4))
    named = zip(_SIDES.items(), ends, strict=True)
    style.name_lines(ax, [(name, end, look.color) for (name, look), end in named])


@dataclass(frozen=True)
class FindingsChart(StillChart):
    """With `titles`, each picture has its finding above it."""

    findings: tuple[Lead, ...]
    titles: bool = True

    @property
    def _grid(self) -> tuple[int, int]:
        return -(-len(self.findings) // _IN_A_ROW), min(len(self.findings), _IN_A_ROW)

    @property
    def size(self) -> tuple[float, float]:
        rows, columns = self._grid
        return _INCHES[0] * columns, (_INCHES[1] + 0.5 * self.titles) * rows

    def make_axes(self, figure: Figure) -> Any:
        return [figure.add_subplot(*self._grid, at + 1) for at in range(len(self.findings))]

    def frame(self, ax: Any) -> None:
        for own, lead in zip(ax, self.findings, strict=True):
            draw(own, workings(lead))
            if self.titles:
                title = textwrap.fill(style.shorten(lead.title, 100), 38)
                own.set_title(title, loc="left", fontsize=theme.CHART_TEXT, parse_math=False)


@dataclass(frozen=True)
class _Nothing(StillChart):
    said: str

    @property
    def size(self) -> tuple[float, float]:
        return _INCHES

    def frame(self, ax: Any) -> None:
        ax.set_axis_off()
        ax.text(0.5, 0.5, textwrap.fill(self.said, 40), ha="center", va="center")


def plot_diagnosis(found: Diagnosis) -> Figure:
    """Draw a small picture of each finding, strongest first.

    Parameters
    ----------
    found : Diagnosis
        What `diagnose` returned.

    Returns
    -------
    Figure
        The model is blue and the reference orange. Grey marks where they differ most.

    See Also
    --------
    diagnose

    Examples
    --------
    >>> import vvwidgets as vv
    >>> files = vv.examples.clinic_files()
    >>> model, real = vv.read_table(files["model_v1"]), vv.read_table(files["log"])
    >>> figure = vv.plot_diagnosis(vv.diagnose(model, real, run=("replication", "day"), rng=0))
    """
    if not isinstance(found, Diagnosis):
        raise InputError(
            f"plot_diagnosis takes what diagnose returns, not a {type(found).__name__}."
        )
    chart = FindingsChart(found.findings) if found.findings else _Nothing(lead_of(found))
    return chart.figure(None)
