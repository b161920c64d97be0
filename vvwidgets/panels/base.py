"""What every panel shares: settings as traits, one error boundary, export and the snapshot."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from typing import Any, Generic, TypeVar, cast

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure

from vvwidgets.core.calls import Call, copy_data, remember
from vvwidgets.core.errors import InputError
from vvwidgets.core.results import Result
from vvwidgets.core.values import NanPolicy
from vvwidgets.data.script import script
from vvwidgets.data.selection import Loaded
from vvwidgets.data.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.evidence_form import EvidenceForm
from vvwidgets.panels.export import Export, data_url
from vvwidgets.panels.live_figure import LiveFigure
from vvwidgets.panels.picker import DataPicker
from vvwidgets.panels.settings import Setting
from vvwidgets.panels.snapshot import Snapshot
from vvwidgets.panels.timers import Debounced, call_later
from vvwidgets.plots.chart import Chart, Limits, render
from vvwidgets.simulate.execution import describe

_Result = TypeVar("_Result", bound=Result)
_Kept = TypeVar("_Kept")
_Control = TypeVar("_Control", bound=widgets.DOMWidget)

_WORDS_DELAY = 0.025
_REST_SECONDS = 0.8
_STYLE = files("vvwidgets.panels").joinpath("panel.css").read_text(encoding="utf-8")


class Pending(InputError):
    """There is no result yet, because the user has still to do something."""


class Panel(controls.Column, Generic[_Result]):
    """The base of all panels.

    A subclass declares its settings as `Setting` traits, binds controls to them, lists those in
    `_body`, and takes its arguments inside `_opening`. Any change then ends in `_draw`,
    `_explain` and `_show_controls`.
    """

    _body: list[widgets.Widget]
    _snapshot: Snapshot | None = None
    _take: Callable[..., None]
    """Replaces the data with one argument for each side, or raises and keeps them."""
    _takes_tables = False
    _pairs_rows = False
    _gives_evidence = True
    _study: Any = None
    _nan_policy: NanPolicy = "raise"

    def __init__(self) -> None:
        super().__init__(css="vv-panel")
        self._lock = threading.RLock()
        self._editing = False
        self._showing = False
        self._is_open = self._is_drawn = self._words_are_due = False
        self._sliders: list[controls.Slider] = []
        self._views: list[Callable[[], None]] = []
        self._latest: _Result | None = None
        self._latest_is_bare = False
        self._live = LiveFigure()
        self._guide, self._error = widgets.HTML(), widgets.HTML()
        self._readout = controls.outcome("vv-readout")
        self._example = ""
        self._evidence_form: EvidenceForm | None = None
        self._guide_text = ""
        self._loaded: Loaded | None = None
        self._picker: DataPicker | None = None
        self._load_button = self._button("Load data…", self._open_picker, redraw=False)
        self._data_slot = controls.Column(controls.Row(self._load_button))
        self._memos: dict[str, tuple[tuple[object, ...], Any]] = {}
        self._limits: dict[str, Limits] = {}
        self._refit = Debounced(_REST_SECONDS, lambda: self._act(lambda: None))
        self._progress = widgets.IntProgress(_dom_classes=["vv-hidden"])
        self._progress_shown_at = 0.0
        self._export = Export()
        self._snapshot = Snapshot(self._describe)
        self._style = widgets.HTML(
            f"<style>{_STYLE}.{self._snapshot.css_class} {{display: none}}</style>",
            _dom_classes=["vv-hidden"],
        )

    @property
    def result(self) -> _Result:
        """The result for the current settings. Raises `InputError` if they allow none."""
        with self._lock:
            if self._latest is None:
                self._latest = self._compute()
                self._latest_is_bare = True
            # A study needs the call, and drawing does not.
            if self._latest_is_bare and not self._showing:
                self._latest_is_bare = False
                remember(self._latest, self._call())
            return self._latest

    @property
    def study(self) -> Any:
        """A `Study`. While one is set, the panel has a button that adds its result to it."""
        return self._study

    @study.setter
    def study(self, study: Any) -> None:
        self._attach(study)

    def _attach(self, study: Any) -> None:
        if study is not None and not hasattr(study, "add_review"):
            raise InputError(f"study must be a vv.Study, not a {type(study).__name__}.")
        self._study = study
        if self._evidence_form is None and self._gives_evidence:
            form: EvidenceForm = EvidenceForm(
                self._button(
                    "Add to the study",
                    lambda: form.add(self._study, self),
                    primary=True,
                    redraw=False,
                )
            )
            self._evidence_form, self.children = form, (*self.children, form)
        if self._evidence_form is not None:
            controls.set_visible(self._evidence_form, study is not None)

    def code(self) -> str:
        """Return Python source that reproduces `result`, in a variable of that name."""
        with self._lock:
            call, loaded = self._call(), self._loaded
            if (
                loaded
                and loaded.code
                and all(data.equals(call.data.get(side)) for side, data in loaded.data.items())
            ):
                return script(call, loaded.code, loaded.data)
            return script(call)

    def figure(self) -> Figure:
        """Return a new Matplotlib figure of the result, to save or to restyle."""
        with self._lock:
            return self._figure()

    def close(self) -> None:
        """Remove the panel and release its widgets. Its still picture stays in the notebook."""
        if self._snapshot is not None and self.comm is not None:
            self._is_open = False
            self._snapshot.close()
            controls.close_all(self)
            # A subclass may leave some of the common parts out of its layout.
            for part in (self._live, self._readout, self._data_slot):
                controls.close_all(part)

    def _call(self) -> Call[_Result]:
        raise NotImplementedError

    def _compute(self) -> _Result:
        """Return the result of `_call`. A panel may get there faster by keeping partial work."""
        return self._call().run()

    def _chart(self) -> tuple[Chart[Any], Any]:
        """Return the chart, and what its marks show."""
        raise NotImplementedError

    def _figure(self) -> Figure:
        chart, shown = self._chart()
        return chart.figure(shown)

    def _still_figure(self) -> Figure:
        return self._figure()

    def _draw(self) -> None:
        """Compute the outcome and show its picture. It may raise."""
        self._live.show(*self._chart())

    def _explain(self) -> None:
        """Put the outcome that `_draw` found into words and tables. It may raise."""
        self._readout.value = markup.result(self.result)

    def _show_controls(self) -> None:
        """Set what binding does not: labels, options, visibility. It must not raise."""

    def _setting_changed(self, name: str) -> None:
        """Adjust whatever follows from a setting, before the panel is drawn."""

    def _sides_to_load(self) -> Sequence[str]:
        return "model", "reference"

    def _take_loaded(self, loaded: Loaded) -> None:
        self._take(*(loaded.data.get(side) for side in self._sides_to_load()))

    def _open_picker(self) -> None:
        if self._picker is None:
            self._picker = DataPicker(
                self._accept, takes_tables=self._takes_tables, pairs=self._pairs_rows
            )
            self._data_slot.children = (*self._data_slot.children, self._picker)
        self._picker.toggle(self._sides_to_load())

    def _accept(self, loaded: Loaded) -> None:
        with self._edit():
            before, self._nan_policy = self._nan_policy, loaded.nan_policy
            try:
                self._take_loaded(loaded)
            except InputError:
                self._nan_policy = before
                raise
            self._loaded, self._example = loaded, " ".join(loaded.notes)

    def _arrange(
        self, title: str, guide: str, *above: widgets.Widget, below: Sequence[widgets.Widget] = ()
    ) -> None:
        """Use the usual order: a guide, the controls, any error, the figure and the words."""
        self._set_guide(title, guide)
        controls.set_visible(self._data_slot, self._sides_to_load())
        self._body = [
            self._guide,
            self._data_slot,
            *above,
            self._error,
            self._live,
            self._readout,
            *below,
        ]

    def _set_guide(self, title: str, guide: str) -> None:
        self._guide_text = markup.heading(title) + markup.paragraph(guide)

    def _step_bar(self, names: Sequence[str]) -> controls.StepBar:
        return controls.StepBar(names, lambda step: self._act(lambda: setattr(self, "step", step)))

    def _memo(self, compute: Callable[[], _Kept], *inputs: object, slot: str = "") -> _Kept:
        """Compute again only if an input has changed. Data count as changed when replaced."""
        before, kept = self._memos.get(slot, ((), None))
        if len(before) != len(inputs) or not all(map(_is_same, before, inputs)):
            kept = compute()
            self._memos[slot] = inputs, kept
        return cast(_Kept, kept)

    def _steady(self, axis: str, needed: Limits) -> Limits:
        """Return limits that hold still under a slider, and are fitted again once it rests."""
        low, high = self._limits.get(axis, (math.inf, -math.inf))
        width = needed[1] - needed[0]
        if low > needed[0] or needed[1] > high or width < 0.4 * (high - low):
            if self._dragging and axis in self._limits:
                self._refit.soon()
            else:
                self._limits[axis] = (
                    needed[0] and needed[0] - 0.2 * width,
                    needed[1] + 0.2 * width,
                )
        return self._limits[axis]

    @contextmanager
    def _opening(self) -> Iterator[None]:
        """Take the arguments, then draw. Bad ones raise, as they do in the plain function."""
        export = self._button("Export code and figure", self._show_export, redraw=False)
        self._footer = controls.Row(export, self._progress)
        self.children = (self._style, *self._body, self._footer, self._export)
        try:
            yield
            with self._lock, self._quietly():
                self._latest = None
                try:
                    self._draw()
                    self._is_drawn = True
                    self._explain()
                except Pending as pending:
                    self._show_error(pending)
                self._sync_views()
        except BaseException:
            self.close()
            raise
        names = [name for name, trait in self.traits().items() if isinstance(trait, Setting)]
        self.observe(self._on_setting, names)
        self._is_open = True

    @property
    def _is_example(self) -> bool:
        return self._example.startswith("Example:")

    @property
    def _data(self) -> dict[str, Any]:
        """The data by side. They are copies, since the user may go on to change the originals."""
        return self._copied_data

    @_data.setter
    def _data(self, data: dict[str, Any]) -> None:
        self._copied_data: dict[str, Any] = copy_data(data)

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
            self._latest = None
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
        self._latest = None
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
            self._export.clear()
            if self._snapshot is not None:
                self._snapshot.mark_stale()

    def _guarded(self, stage: Callable[[], None]) -> bool:
        try:
            with self._quietly():
                stage()
        except Exception as error:
            self._show_error(error)
            return False
        return True

    def _sync_views(self) -> None:
        self._show_controls()
        self._guide.value = self._guide_text + markup.paragraph(self._example, "small")
        for view in self._views:
            view()

    def _show_error(self, error: BaseException | None) -> None:
        kind = "info" if isinstance(error, Pending) else "error"
        self._error.value = "" if error is None else markup.note(describe(error), kind)
        controls.set_class(self, "vv-failed", error is not None)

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
        button = widgets.Button(description=label, button_style="primary" if primary else "")
        button.on_click(lambda _: self._act(action, redraw=redraw))
        return button

    def _connect(
        self, control: _Control, read: Callable[[], Any], write: Callable[[Any], object]
    ) -> _Control:
        """Make a control a view of whatever `read` returns."""
        if isinstance(control, controls.Slider):
            self._sliders.append(control)
            control.on_edit(lambda value: self._act(lambda: write(value())))
            self._views.append(lambda: control.show(read()))
        else:
            control.observe(lambda change: self._act(lambda: write(change["new"])), "value")
            self._views.append(lambda: _show_value(control, read()))
        return control

    def _bind(self, control: _Control, name: str) -> _Control:
        return self._connect(
            control, lambda: getattr(self, name), lambda value: setattr(self, name, value)
        )

    def _number_box(self, label: str, name: str, placeholder: str = "") -> widgets.Text:
        """Return a box bound to a numeric setting. With a placeholder, it may be left empty."""

        def write(typed: str) -> None:
            is_unset = placeholder and not typed.strip()
            setattr(self, name, None if is_unset else parse_number(label, typed))

        box = controls.text_box(label, placeholder)
        return self._connect(box, lambda: controls.write_number(getattr(self, name)), write)

    def _report_progress(self, done: int, total: int) -> None:
        if done == total or time.monotonic() - self._progress_shown_at > 0.1:
            self._progress_shown_at = time.monotonic()
            with self._progress.hold_sync():
                self._progress.max, self._progress.value = total, done
                self._progress.description = f"{done:,}/{total:,}"
                controls.set_visible(self._progress, done < total)

    def _show_export(self) -> None:
        self._export.show(self.code(), self.figure())

    def _describe(self) -> tuple[str, str]:
        with self._lock:
            try:
                result, picture = self.result, render(self._still_figure(), "png", dpi=80)
            except Exception as error:
                return markup.paragraph(describe(error)), describe(error)
            notes = "".join(markup.paragraph(note) for note in self._call().notes)
        image = f'<img alt="Figure of the result below" src="{data_url(picture, "image/png")}">'
        return f'{image}<div class="tex2jax_ignore">{notes}</div>{result._repr_html_()}', str(
            result
        )

    def _ipython_display_(self) -> None:
        display(self._repr_mimebundle_(), raw=True)  # type: ignore[no-untyped-call]
        if self._snapshot is not None:
            self._snapshot.display()

    def __repr__(self) -> str:
        return f"{type(self).__name__} (run this cell to use it)"


def _is_same(first: object, second: object) -> bool:
    return first is second or (isinstance(first, str | int | float) and first == second)


def _show_value(control: Any, value: Any) -> None:
    if control.value != value:
        offered = (
            not isinstance(control, widgets.Dropdown) or value in dict(control.options).values()
        )
        control.value = value if offered else None
