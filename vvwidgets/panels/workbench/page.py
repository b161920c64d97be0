"""What the workbench's pages have in common."""

from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets

from vvwidgets.panels import controls, markup
from vvwidgets.panels.workbench.state import Bench

Act = Callable[[Callable[[], object]], None]


class Page(controls.Column):
    """A view of a `Bench`. Whatever it does goes through `act`, which shows any refusal."""

    def __init__(self, bench: Bench, act: Act) -> None:
        super().__init__()
        self._bench, self._act = bench, act

    def show(self) -> None:
        raise NotImplementedError

    def _button(self, label: str, action: Callable[[], object], style: str = "") -> widgets.Button:
        button = widgets.Button(description=label, button_style=style)
        button.on_click(lambda _: self._act(action))
        return button

    def _wired(self, control: Any, write: Callable[[Any], object]) -> Any:
        control.observe(lambda change: self._act(lambda: write(change["new"])), "value")
        return control


def words(content: str, kind: str = "") -> widgets.HTML:
    return widgets.HTML(markup.paragraph(content, kind))


def card(title: str, *parts: widgets.Widget) -> controls.Column:
    return controls.Column(words(title, "subheading"), *parts, css="vv-card")


def replace_children(box: widgets.Box, *children: widgets.Widget) -> None:
    earlier, box.children = box.children, children
    for child in earlier:
        if child not in children:
            child.close() if hasattr(child, "figure") else controls.close_all(child)


def within(widget: widgets.Widget) -> Iterator[Any]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from within(child)
