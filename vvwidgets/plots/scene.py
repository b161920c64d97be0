"""Translates between a drawn chart and the page, which knows places as shares of its size."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.plots.chart import Limits
from vvwidgets.plots.layers import Layers
from vvwidgets.plots.touch import Handle

Place: TypeAlias = tuple[float, float]

_DEEPEST_ZOOM = 1e-7


def place_of(ax: Axes, at: tuple[float, float]) -> list[float]:
    x, y = ax.figure.transFigure.inverted().transform(ax.transData.transform(at))
    return [round(float(x), 5), round(float(1 - y), 5)]


def box_of(ax: Axes) -> list[float]:
    """Return the left, top, right and bottom."""
    left, bottom, right, top = map(float, ax.bbox.extents / np.tile(ax.figure.bbox.size, 2))
    return [round(edge, 5) for edge in (left, 1 - top, right, 1 - bottom)]


def _data_at(ax: Axes, place: Place) -> tuple[float, float]:
    pixels = ax.figure.transFigure.transform((place[0], 1 - place[1]))
    x, y = ax.transData.inverted().transform(pixels)
    return float(x), float(y)


def _holds(ax: Axes, place: Place) -> bool:
    left, top, right, bottom = box_of(ax)
    return left <= place[0] <= right and top <= place[1] <= bottom


def _grip(handle: Handle) -> dict[str, Any]:
    return {
        "name": handle.name,
        "label": handle.label,
        "at": place_of(handle.ax, handle.at),
        "along": handle.along,
        "isLine": handle.is_line,
        "box": box_of(handle.ax),
    }


def frame_grips(layers: Layers) -> list[dict[str, Any]]:
    return list(map(_grip, layers.touches[0].handles))


def scene_of(layers: Layers) -> dict[str, Any]:
    """Describe what the page must know in order to offer grips, clicks and a brush."""
    frame, marks = layers.touches
    return {
        "size": (layers.figure.get_size_inches() * layers.figure.dpi).round(1).tolist(),
        "handles": list(map(_grip, marks.handles)),
        "reads": bool(frame.readers or marks.readers),
        "clickable": [box_of(ax) for ax, _ in (*frame.targets, *marks.targets)],
        "zoomable": [box_of(ax) for ax in frame.zoomable],
        "isZoomed": any(ax.get_xlim() != whole for ax, whole in frame.zoomable.items()),
    }


def description(layers: Layers) -> str:
    """Say in words what the chart shows, for those who cannot see it."""
    said = []
    for ax in layers.figure.axes:
        against = " against ".join(filter(None, (ax.get_ylabel(), ax.get_xlabel())))
        keys = [key.get_text() for key in legend.get_texts()] if (legend := ax.get_legend()) else []
        titles = [ax.get_title(side) for side in ("left", "center")]
        said += [*titles, against, f"It shows: {'; '.join(keys)}" * bool(keys)]
    sentences = ["Chart", *filter(None, said), "The text beside it gives the result"]
    return " ".join(f"{sentence.rstrip('.')}." for sentence in sentences).replace("\n", " ")


def reading_at(layers: Layers, place: Place) -> dict[str, Any] | None:
    for ax, read in reversed([reader for layer in layers.touches for reader in layer.readers]):
        if _holds(ax, place) and (found := read(*_data_at(ax, place))):
            at = place_of(ax, found.at) if found.at and np.isfinite(found.at).all() else None
            return {"text": found.text, "at": at}
    return None


def target_at(layers: Layers, place: Place) -> Any:
    targets = (target for layer in layers.touches for target in layer.targets)
    found = (find(*_data_at(ax, place)) for ax, find in targets if _holds(ax, place))
    return next((key for key in found if key is not None), None)


def dragged_value(layers: Layers, name: str, place: Place) -> float | None:
    for handle in (handle for layer in layers.touches for handle in layer.handles):
        if handle.name == name:
            return handle.to_value(_data_at(handle.ax, place)[handle.along == "y"])
    return None


def zoom_to(layers: Layers, shares: tuple[float, float] | None) -> None:
    """Show the stretch between two shares of the present one, or with None, the whole."""
    for ax, whole in list(layers.touches[0].zoomable.items())[:1]:
        shown: Limits = whole
        if shares is not None:
            left, right = ax.get_xlim()
            length = whole[1] - whole[0]
            wanted = (shares[1] - shares[0]) * (right - left)
            width = min(max(wanted, _DEEPEST_ZOOM * length), length)
            low = min(max(left + shares[0] * (right - left), whole[0]), whole[1] - width)
            shown = whole if width == length else (low, low + width)
        layers.figure.zoom = whole, shown
        layers.forget_frame()
