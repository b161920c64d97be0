"""Settings as traits, controls as their views, and one boundary for errors."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import starmap
from typing import Any, ParamSpec, TypeVar, cast

import ipywidgets as widgets

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.settings import Setting
from vvwidgets.panels.timers import Debounced, call_later
from vvwidgets.panels.wordings import error_for_panel
from vvwidgets.plots.chart import Limits

_Arguments = ParamSpec("_Arguments")
_Kept = TypeVar("_Kept")
_Control = TypeVar("_Control", bound=widgets.DOMWidget)

_WORDS_DELAY = 0.025
_REST_SECONDS = 0.8


class Pending(InputError):
    """There is no result yet, because the user has still to do something."""


class Reactive(controls.Column):
    """A widget that redraws when a setting changes.

    A subclass declares its settings as `Setting` traits, binds controls to them, and takes its
    arguments inside `_opening`. Any change then ends in `_draw`, `_explain` and `_show_controls`.
    """

    def __init__(self) -> None:
        super().__init__(css="vv-panel")
        self._lock = threading.RLock()
        self._editing = self._showing = False
        self._is_open = self._is_drawn = self._words_are_due = self._has_failed = False
        self._sliders: list[controls.Slider] = []
        self._controls_by_name: dict[str, widgets.DOMWidget] = {}
        self._rules: list[Callable[[], None]] = []
        """These show, hide and fill controls. The views then give them their values."""
        self._views: list[Callable[[], None]] = []
        self._memos: dict[str, tuple[object, Any]] = {}
        self._limits: dict[str, Limits] = {}
        self._refit = Debounced(_REST_SECONDS, lambda: self._act(lambda: None))
        self._error = widgets.HTML()
        self._progress = widgets.IntProgress(_dom_classes=["vv-hidden"])
        self._progress_shown_at = 0.0

    def _assemble(self) -> None:
        """Set the children."""
        raise NotImplementedError

    def _forget(self) -> None:
        """Drop whatever was computed for the earlier settings."""
        raise NotImplementedError

    def _draw(self) -> None:
        """Compute the outcome and show its picture. It may raise."""
        raise NotImplementedError

    def _explain(self) -> None:
        """Put the outcome that `_draw` found into words and tables. It may raise."""
        raise NotImplementedError

    def _show_controls(self) -> None:
        """Set what `_bind`, `_menu` and `_only_if` do not. It must not raise."""

    def _setting_changed(self, name: str) -> None:
        """Adjust whatever follows from a setting, before the panel is drawn."""

    def _memo(
        self,
        function: Callable[_Arguments, _Kept],
        /,
        *arguments: _Arguments.args,
        **options: _Arguments.kwargs,
    ) -> _Kept:
        """Call a function, unless its last call had these arguments. Data are known by identity."""
        inputs = *arguments, *options, *options.values()
        before, kept = self._memos.get(function.__qualname__, (None, None))
        if not _is_same(before, inputs):
            kept = function(*arguments, **options)
            self._memos[function.__qualname__] = inputs, kept
        return cast(_Kept, kept)

    def _steady(self, axis: str, needed: Limits) -> Limits:
        """Return limits that hold still under a slider, and are fitted again once it rests."""
        low, high = self._limits.get(axis, (math.inf, -math.inf))
        width = needed[1] - needed[0]
        if low > needed[0] or needed[1] > high or width < 0.4 * (high - low):
            if self._dragging and axis in self._limits:
                self._refit.soon()
            else:
                room = 0.2 * width
                self._limits[axis] = needed[0] and needed[0] - room, needed[1] + room
        return self._limits[axis]

    @contextmanager
    def _opening(self) -> Iterator[None]:
        """Take the arguments, then draw. Bad ones raise, as they do in the plain function."""
        self._assemble()
        try:
            yield
            with self._lock, self._quietly():
                self._forget()
                try:
                    self._draw()
                    self._is_drawn = True
                    self._explain()
                except Pending as pending:
                    self._show_error(pending)
                self._sync_views()
        except BaseException:
            self.close()  # type: ignore[no-untyped-call]
            raise
        self.observe(self._on_setting, self._setting_names())
        self._is_open = True

    def _setting_names(self) -> list[str]:
        return [name for name, trait in self.traits().items() if isinstance(trait, Setting)]

    @property
    def _dragging(self) -> bool:
        return any(slider.was_dragged for slider in self._sliders)

    def _on_setting(self, change: Any) -> None:
        with self._edit():
            self._setting_changed(change["name"])

    @contextmanager
    def _edit(self) -> Iterator[None]:
        """Group changes, and redraw once after the last."""
        with self._lock:
            outermost, self._editing = not self._editing, True
            self._forget()
            try:
                yield
            except BaseException as error:
                # Finished runs are kept when a later one fails, and must be shown.
                if outermost and not isinstance(error, InputError):
                    self._refresh()
                raise
            else:
                if outermost:
                    self._refresh()
            finally:
                self._editing = not outermost

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Set controls without their changes counting as the user's."""
        before, self._showing = self._showing, True
        try:
            yield
        finally:
            self._showing = before

    def _refresh(self) -> None:
        self._forget()
        if not self._is_open:
            return
        self._refit.cancel()
        self._is_drawn = self._guarded(self._draw)
        # The words' messages would compete with the picture's, which a hand on a slider waits for.
        if self._dragging and self._is_drawn:
            self._words_are_due = self._words_are_due or call_later(_WORDS_DELAY, self._finish)
            if self._words_are_due:
                return
        self._finish()

    def _finish(self) -> None:
        with self._lock, self._quietly():
            self._words_are_due = False
            if not self._is_open:
                return
            if self._is_drawn and self._guarded(self._explain):
                self._show_error(None)
            self._sync_views()

    def _guarded(self, stage: Callable[[], None]) -> bool:
        try:
            with self._quietly():
                stage()
        except Exception as error:
            self._show_error(error)
            return False
        return True

    def _sync_views(self) -> None:
        for rule in self._rules:
            rule()
        self._show_controls()
        for view in self._views:
            view()

    def _show_error(self, error: BaseException | None) -> None:
        kind = "info" if isinstance(error, Pending) else "error"
        labels = {name: controls.label_of(part) for name, part in self._controls_by_name.items()}
        said = "" if error is None else error_for_panel(error, labels)
        self._error.value = markup.note(said, kind)
        self._has_failed = error is not None
        controls.set_class(self, "vv-failed", self._has_failed)

    def _act(self, action: Callable[[], object], *, redraw: bool = True) -> None:
        """Do what a user asked for. JupyterLab would hide an exception, so it is shown here."""
        with self._lock:
            if self._showing:
                return
            try:
                if redraw:
                    with self._edit():
                        action()
                else:
                    action()
            except (Exception, KeyboardInterrupt) as error:
                self._show_error(error)
            finally:
                controls.set_visible(self._progress, False)

    def _button(
        self,
        label: str,
        action: Callable[[], object],
        *,
        primary: bool = False,
        redraw: bool = True,
    ) -> widgets.Button:
        return controls.button(label, lambda: self._act(action, redraw=redraw), primary=primary)

    def _connect(
        self, control: _Control, read: Callable[[], Any], write: Callable[[Any], object]
    ) -> _Control:
        """Make a control a view of whatever `read` returns."""

        def enter(value: Any) -> None:
            try:
                write(value)
            except InputError as refusal:
                if named := coded(str(refusal), "argument"):
                    self._controls_by_name[named.values["name"]] = control
                raise

        if isinstance(control, controls.Slider):
            self._sliders.append(control)
            control.on_edit(lambda value: self._act(lambda: enter(value())))
            self._views.append(lambda: control.show(read()))
        else:
            control.observe(lambda change: self._act(lambda: enter(change["new"])), "value")
            self._views.append(lambda: _show_value(control, read()))
        return control

    def _bind(
        self, control: _Control, name: str, shown: Callable[[], Any] | None = None
    ) -> _Control:
        """Make a control a view of an attribute. `shown` may fill in for one that is unset."""
        self._controls_by_name[name] = control
        read = shown or partial(getattr, self, name)
        return self._connect(control, read, partial(setattr, self, name))

    def _menu(
        self, label: str, name: str, options: dict[Any, str] | Callable[[], dict[Any, str]]
    ) -> widgets.Dropdown:
        """Return a bound dropdown. Options that are a function follow the data and settings."""
        if isinstance(options, dict):
            return self._bind(controls.dropdown(label, options), name)
        box = controls.dropdown(label)
        self._rules.append(lambda: controls.set_options(box, options()))
        return self._bind(box, name)

    def _only_if(self, is_wanted: Callable[[], object], control: _Control) -> _Control:
        self._rules.append(lambda: controls.set_visible(control, is_wanted()))
        return control

    def _number_box(self, label: str, name: str, placeholder: str = "") -> widgets.Text:
        """Return a box bound to a numeric setting. With a placeholder, it may be left empty."""

        def write(typed: str) -> None:
            is_unset = placeholder and not typed.strip()
            setattr(self, name, None if is_unset else parse_number(label, typed))

        box = self._controls_by_name[name] = controls.text_box(label, placeholder)
        return self._connect(box, lambda: controls.write_number(getattr(self, name)), write)

    def _report_progress(self, done: int, total: int) -> None:
        if done == total or time.monotonic() - self._progress_shown_at > 0.1:
            self._progress_shown_at = time.monotonic()
            with self._progress.hold_sync():
                self._progress.max, self._progress.value = total, done
                self._progress.description = f"{done:,}/{total:,}"
                controls.set_visible(self._progress, done < total)


def _is_same(first: object, second: object) -> bool:
    if first is second:
        return True
    if isinstance(first, dict) and isinstance(second, dict):
        return _is_same(list(first.items()), list(second.items()))
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        differing = [pair for pair in zip(first, second, strict=False) if pair[0] is not pair[1]]
        return len(first) == len(second) and all(starmap(_is_same, differing))
    return isinstance(first, str | int | float) and type(first) is type(second) and first == second


def _show_value(control: Any, value: Any) -> None:
    if control.value != value:
        offered = (
            not isinstance(control, widgets.Dropdown) or value in dict(control.options).values()
        )
        control.value = value if offered else None
