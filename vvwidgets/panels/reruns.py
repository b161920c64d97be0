"""Lets go of a panel once its cells have been run again and nothing else holds it."""

import gc
import re
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython

from vvwidgets.panels.compatibility import open_widgets

_OUTPUT_CACHE = re.compile(r"_{1,3}|_\d+")
# A display that belongs to no cell is never known to have been cleared.
_ELSEWHERE = "elsewhere"


class Tenancy:
    """The cells that made or show a panel, and the widgets that go when it does."""

    def __init__(
        self, parts: Callable[[], Iterable[widgets.Widget]], after_cell: Callable[[], None]
    ) -> None:
        self.parts, self.after_cell = parts, after_cell
        self.cells: set[str] = set()
        if (shell := get_ipython()) is not None and (cell := _running_cell(shell)):
            self.cells.add(cell)
            _watch(shell).tenancies.add(self)

    def note_display(self) -> None:
        if (shell := get_ipython()) is not None:
            # An Output widget can be shown by any other cell.
            outputs = [w for w in list(open_widgets.values()) if isinstance(w, widgets.Output)]
            is_captured = any(output.msg_id for output in outputs)
            self.cells.add(_ELSEWHERE if is_captured else _running_cell(shell) or _ELSEWHERE)
            _watch(shell).tenancies.add(self)


class _Watch:
    """One pair of hooks for all panels. It keeps none of them alive."""

    def __init__(self, shell: Any) -> None:
        self.tenancies: weakref.WeakSet[Tenancy] = weakref.WeakSet()
        self._shell, self._is_due = shell, False
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)

    def _before_cell(self, info: Any) -> None:
        for tenancy in list(self.tenancies):
            if info.cell_id in tenancy.cells:
                tenancy.cells.remove(info.cell_id)
                self._is_due |= not tenancy.cells

    def _after_cell(self, _result: object) -> None:
        if self._is_due:
            self._is_due = False
            cleared = [weakref.ref(each) for each in list(self.tenancies) if not each.cells]
            release_unheld(cleared, _cached_outputs(self._shell))
        for tenancy in list(self.tenancies):
            tenancy.after_cell()


_watch = cache(_Watch)


def _running_cell(shell: Any) -> str | None:
    request = shell.get_parent() if hasattr(shell, "get_parent") else None
    cell: str | None = (request or {}).get("metadata", {}).get("cellId")
    return cell


def _cached_outputs(shell: Any) -> list[tuple[dict[Any, Any], Any]]:
    """Return where IPython keeps cells' values, which is not the user holding them."""
    spaces = shell.user_ns, shell.user_ns_hidden, vars(shell.displayhook)
    named = [(s, name) for s in spaces for name in list(s) if _OUTPUT_CACHE.fullmatch(str(name))]
    numbered = shell.history_manager.output_hist
    return [*named, *((numbered, number) for number in numbered)]


def release_unheld(
    tenancies: list[weakref.ref[Tenancy]], caches: Iterable[tuple[dict[Any, Any], Any]] = ()
) -> None:
    """Only the collector knows what the user holds, so step aside, let it run, and step back.

    A widget closes itself when it is collected.
    """
    loosened = _loosen(tenancies)
    emptied = []
    try:
        for space, key in caches:
            if id(space[key]) in loosened:
                emptied.append((space, key, loosened[id(space[key])]))
                space[key] = None
        gc.collect()
    finally:
        for reference in loosened.values():
            if (widget := reference()) is not None and widget.comm is not None:
                open_widgets[widget.model_id] = widget
        for space, key, reference in emptied:
            space[key] = reference()


def _loosen(tenancies: list[weakref.ref[Tenancy]]) -> dict[int, weakref.ref[widgets.Widget]]:
    """Take away the hold that ipywidgets and the kernel have on each widget."""
    loosened = {}
    for tenancy in filter(None, (reference() for reference in tenancies)):
        for widget in _with_all_within(tenancy.parts()):
            if widget.comm is not None and open_widgets.pop(widget.model_id, None) is not None:
                widget.comm.on_msg(_weakly(widget._handle_msg))  # noqa: SLF001
                loosened[id(widget)] = weakref.ref(widget)
    return loosened


def _weakly(receive: Callable[[Any], None]) -> Callable[[Any], None]:
    reference = weakref.WeakMethod(receive)
    return lambda message: None if (method := reference()) is None else method(message)


def _with_all_within(roots: Iterable[widgets.Widget]) -> Iterator[widgets.Widget]:
    seen = set()
    waiting: list[object] = list(roots)
    while waiting:
        widget = waiting.pop()
        if isinstance(widget, widgets.Widget) and widget not in seen:
            seen.add(widget)
            yield widget
            waiting += [getattr(widget, "layout", None), getattr(widget, "style", None)]
            waiting += getattr(widget, "children", ())
            if inner := getattr(widget, "_tenancy", None):
                waiting += inner.parts()
