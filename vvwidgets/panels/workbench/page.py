"""What the workbench's pages have in common."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from vvwidgets.panels import controls, markup
from vvwidgets.panels.workbench.state import Bench


class Page(controls.Column):
    """A view of a `Bench`. Whatever it does goes through `act`, which shows any refusal."""

    def __init__(self, bench: Bench, act: controls.Act) -> None:
        super().__init__()
        self._bench, self._act = bench, act

    def show(self) -> None:
        raise NotImplementedError

    def _button(
        self, label: str, action: Callable[[], object], *, primary: bool = False
    ) -> widgets.Button:
        return controls.button(label, lambda: self._act(action), primary=primary)

    def _wired(self, control: Any, write: Callable[[Any], object]) -> Any:
        return controls.wired(self._act, control, write)


def words(content: str, kind: str = "") -> widgets.HTML:
    return widgets.HTML(markup.paragraph(content, kind))


def card(title: str, *parts: widgets.Widget) -> controls.Column:
    return controls.Column(words(title, "subheading"), *parts, css="vv-card")
