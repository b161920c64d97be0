"""Stock widgets, arranged as the panels use them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets
import traitlets
from traitlets import CInt

from vvwidgets.core import text
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels.compatibility import Labelled

Act = Callable[[Callable[[], object]], None]
"""Does what a user asked for, and shows any refusal."""


class Row(widgets.HBox):
    def __init__(self, *children: widgets.Widget, css: str = "vv-row") -> None:
        super().__init__(children, _dom_classes=[css])  # type: ignore[no-untyped-call]


class Column(widgets.VBox):
    def __init__(self, *children: widgets.Widget, css: str = "vv-column") -> None:
        super().__init__(children, _dom_classes=[css])  # type: ignore[no-untyped-call]


class Split(Row):
    """The chart, with the controls beside it. On a narrow page they stack."""

    def __init__(self, side: Sequence[widgets.Widget], main: Sequence[widgets.Widget]) -> None:
        self.side, self.main = Column(*side, css="vv-side"), Column(*main, css="vv-main")
        super().__init__(self.main, self.side, css="vv-split")


def disclosure(label: str, folded: widgets.DOMWidget) -> widgets.ToggleButton:
    """Return a button that opens and closes a widget. It starts closed."""
    button = widgets.ToggleButton(description=label, _dom_classes=["vv-disclosure"])
    button.observe(lambda change: set_class(folded, "vv-folded", not change["new"]), "value")
    set_class(folded, "vv-folded", True)
    return button


def more_options(*rarely_used: widgets.Widget, label: str = "More options") -> Column:
    folded = Column(*rarely_used)
    return Column(disclosure(label, folded), folded)


class _Text(Labelled, widgets.Text): ...


class _Dropdown(Labelled, widgets.Dropdown): ...


class _Checkbox(Labelled, widgets.Checkbox): ...


def form(*children: widgets.Widget) -> Column:
    return Column(*children, css="vv-form")


def button(label: str, action: Callable[[], object], *, primary: bool = False) -> widgets.Button:
    made = widgets.Button(description=label, button_style="primary" if primary else "")
    made.on_click(lambda _: action())
    return made


def wired(act: Act, control: Any, write: Callable[[Any], object]) -> Any:
    """Return the control, which now hands each new value to `write`."""
    control.observe(lambda change: act(lambda: write(change["new"])), "value")
    return control


def text_box(label: str, placeholder: str = "", *, wide: bool = False) -> widgets.Text:
    box = _Text(description=label, placeholder=placeholder, continuous_update=False)  # type: ignore[no-untyped-call]
    set_class(box, "vv-wide", wide)
    return box


def dropdown(label: str, options: dict[Any, str] | None = None) -> widgets.Dropdown:
    """`options` maps each value to its label."""
    box = _Dropdown(description=label, options=_labelled(options or {}))  # type: ignore[no-untyped-call]

    def name_none(_: object = None) -> None:
        # A dropdown takes the value None for no choice at all, and would go blank.
        values = [value for _, value in box.options]
        if box.index is None and None in values:
            box.index = values.index(None)

    box.observe(name_none, "index")
    name_none()
    return box


def set_options(box: widgets.Dropdown, options: dict[Any, str]) -> None:
    if tuple(box.options) != _labelled(options):
        box.options = _labelled(options)
        box.index = box.index or (0 if options else None)


def select(box: widgets.Dropdown, options: dict[Any, str], value: Any) -> None:
    """Show a value, even one that was set from Python and is not on offer."""
    options = options if value in options else options | {value: str(value)}
    set_options(box, options)
    box.index = list(options).index(value)


def named(keys: Iterable[Any]) -> dict[Any, str]:
    return {key: str(key) for key in keys}


def _labelled(options: dict[Any, str]) -> tuple[tuple[str, Any], ...]:
    return tuple((label, value) for value, label in options.items())


def as_description(label: str) -> str:
    """Jupyter typesets what stands between two dollar signs, so a pair gets look-alikes."""
    return label.replace("$", "\uff04") if label.count("$") > 1 else label


def checkbox(label: str) -> widgets.Checkbox:
    return _Checkbox(description=label, indent=False)  # type: ignore[no-untyped-call]


def outcome(*classes: str) -> widgets.HTML:
    """Return a place for text that an error must hide, because it depends on the inputs."""
    return widgets.HTML(_dom_classes=["vv-outcome", *classes])


def set_class(widget: widgets.DOMWidget, name: str, present: bool) -> None:
    change: Callable[[str], object] = widget.add_class if present else widget.remove_class
    change(name)


def set_visible(widget: widgets.DOMWidget, visible: object) -> None:
    set_class(widget, "vv-hidden", not visible)


def is_visible(widget: widgets.DOMWidget) -> bool:
    return "vv-hidden" not in widget.get_state("_dom_classes")["_dom_classes"]


def show_only(pages: Sequence[widgets.DOMWidget], shown: int) -> None:
    for index, page in enumerate(pages):
        set_visible(page, index == shown)


def round_step(rough: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is not above `rough`."""
    power = math.floor(math.log10(rough))
    return max((s for m in (1, 2, 5) if (s := float(f"{m}e{power}")) <= rough), default=rough)


def write_number(value: float | None) -> str:
    return "" if value is None else text.exact(value).replace("−", "-").replace("∞", "inf")


class _Track(Labelled, widgets.IntSlider):
    """A slider whose position is not echoed, since the echo would travel ahead of the picture."""

    value = CInt(0).tag(sync=True, echo_update=False)


class Slider(Row):
    """A slider and a box for an exact value: two views of a number that lives elsewhere.

    The slider counts whole steps. The browser snaps a fractional position and sends it back as if
    the user had moved it, and its keyboard steps fail below 1e-7.
    """

    def __init__(self, label: str, low: float = 0, high: float = 1, step: float = 1) -> None:
        self._track = _Track(description=label, readout=False)  # type: ignore[no-untyped-call]
        self._box = text_box(f"{label}, exact value")
        super().__init__(self._track, self._box, css="vv-slider")
        self._showing = False
        self.was_dragged = False
        self.set_range(low, high, step)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._showing = True
        try:
            yield
        finally:
            self._showing = False

    def set_label(self, label: str) -> None:
        self._track.description, self._box.description = label, f"{label}, exact value"

    def set_range(self, low: float, high: float, step: float) -> None:
        self._step = step
        first = math.ceil(low / step - 1e-9)
        last = max(math.floor(high / step + 1e-9), first + 1)
        track = self._track
        # Widen, move, then narrow. Sent together, the three arrive in any order, and the browser
        # clamps the position to the old range and reports that as the user's drag.
        with self._quietly():
            track.min, track.max = min(track.min, first), max(track.max, last)
            track.value = min(max(track.value, first), last)
            track.min, track.max = first, last

    def describe(self) -> dict[str, Any]:
        """Say how the page can find this slider, and what its positions mean."""
        track = self._track
        scale = {"step": self._step, "min": track.min, "max": track.max, "position": track.value}
        return {"id": track.model_id, "label": track.description, **scale}

    def covers(self, value: float) -> bool:
        return bool(self._track.min - 0.5 <= value / self._step <= self._track.max + 0.5)

    def nearest(self, value: float) -> float:
        """Return the nearest value that a drag of this slider could give."""
        position = min(max(round(value / self._step), self._track.min), self._track.max)
        return float(f"{position * self._step:.15g}")

    def show(self, value: float | None) -> None:
        if "vv-hidden" in self._dom_classes:
            return  # Each message to the browser delays the next step of a drag.
        with self._quietly():
            self._box.value = write_number(value)
            self._track.disabled = value is None or math.isinf(value)
            if value is not None:
                position = min(max(value / self._step, self._track.min), self._track.max)
                self._track.value = round(position)

    def on_edit(self, handler: Callable[[Callable[[], float]], None]) -> None:
        """Call the handler with a function that reads the new value, or raises if it is bad."""

        def dragged(change: dict[str, Any]) -> None:
            if not self._showing:
                self.was_dragged = True
                handler(lambda: float(f"{change['new'] * self._step:.15g}"))
                self.was_dragged = False

        def typed(change: dict[str, Any]) -> None:
            if not self._showing:
                handler(lambda: parse_number(self._track.description, change["new"]))

        self._track.observe(dragged, "value")
        self._box.observe(typed, "value")


def label_of(control: widgets.DOMWidget) -> str:
    labelled = control.children[0] if isinstance(control, Slider) else control
    return str(getattr(labelled, "description", ""))


class Ticks(Row):
    """A checkbox for each of some names. `value` lists those that are ticked."""

    value: Any = traitlets.Any(None)

    def __init__(self, label: str) -> None:
        super().__init__(widgets.Label(label))
        self._boxes: dict[Any, widgets.Checkbox] = {}
        self._showing = False
        self.observe(lambda _: self._tick(), "value")

    def offer(self, names: Sequence[Any]) -> None:
        if list(self._boxes) != list(names):
            self._boxes = {name: checkbox(as_description(str(name))) for name in names}
            replace_children(self, self.children[0], *self._boxes.values())
            for box in self._boxes.values():
                box.observe(lambda _: self._read(), "value")
            self._tick()

    def _tick(self) -> None:
        self._showing = True
        for name, box in self._boxes.items():
            box.value = name in (self.value or ())
        self._showing = False

    def _read(self) -> None:
        if not self._showing:
            self.value = [name for name, box in self._boxes.items() if box.value]


class StepBar(Row):
    """Back, a button for each step, and Next."""

    def __init__(self, names: Sequence[str], go_to: Callable[[int], None]) -> None:
        self._current = 0
        self._back = widgets.Button(description="Back")
        self._next = widgets.Button(description="Next", button_style="primary")
        self._steps = [widgets.Button(description=name) for name in names]
        super().__init__(self._back, *self._steps, self._next, css="vv-steps")
        self._back.on_click(lambda _: go_to(max(self._current - 1, 0)))
        self._next.on_click(lambda _: go_to(min(self._current + 1, len(names) - 1)))
        for button in self._steps:
            button.on_click(lambda clicked: go_to(self._steps.index(clicked)))

    def show(self, current: int) -> None:
        self._current = current
        self._back.disabled, self._next.disabled = current == 0, current == len(self._steps) - 1
        for index, button in enumerate(self._steps):
            set_class(button, "vv-current", index == current)


def replace_children(box: widgets.Box, *children: widgets.Widget) -> None:
    """Close those that do not stay."""
    earlier, box.children = box.children, children
    for child in earlier:
        if child not in children:
            child.close() if hasattr(child, "figure") else close_all(child)


def close_all(widget: widgets.Widget) -> None:
    """Close a widget and all that it holds, its layout and its style included."""
    parts = [getattr(widget, "layout", None), getattr(widget, "style", None)]
    for part in [*getattr(widget, "children", ()), *parts]:
        if isinstance(part, widgets.Widget) and hasattr(part, "figure"):
            part.close()  # A panel within a panel.
        elif isinstance(part, widgets.Widget):
            close_all(part)
    widgets.Widget.close(widget)
