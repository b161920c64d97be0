"""What every panel shares: a result with its code and figure, data loading and the snapshot."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.resources import files
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import ipywidgets as widgets
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from vvwidgets.core.calls import ON_EXAMPLE, Call, copy_data, remember
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, coded
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import Result
from vvwidgets.data.script import literal, script
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup
from vvwidgets.panels.compatibility import view_bundle
from vvwidgets.panels.evidence_form import EvidenceForm
from vvwidgets.panels.export import Export, data_url
from vvwidgets.panels.host.beacon import Beacon
from vvwidgets.panels.host.figures import Reactions, is_plain, live_figure
from vvwidgets.panels.host.lifeline import Lifeline
from vvwidgets.panels.loading.picker import DataPicker
from vvwidgets.panels.reactive import Reactive
from vvwidgets.panels.readout import Readout
from vvwidgets.panels.reruns import Tenancy
from vvwidgets.panels.settings import Setting
from vvwidgets.panels.snapshot import Snapshot
from vvwidgets.panels.term_list import TermList
from vvwidgets.panels.wordings import error_for_panel, for_panel
from vvwidgets.plots import theme
from vvwidgets.plots.chart import Chart, render
from vvwidgets.plots.scorecard.strip import STRIP_CSS
from vvwidgets.plots.style import shorten
from vvwidgets.study.entries.submission import Submission, Submitter

if TYPE_CHECKING:
    from vvwidgets.study.study import Study

_Result = TypeVar("_Result", bound=Result)
_Returned = TypeVar("_Returned")
_Control = TypeVar("_Control", bound=widgets.DOMWidget)

_STYLE = (
    theme.css_variables(".vv-panel")
    + STRIP_CSS
    + "".join(
        files("vvwidgets.panels").joinpath(sheet).read_text(encoding="utf-8")
        for sheet in ("panel.css", "interval/interval.css", "scorecard/scorecard.css")
    )
)


@dataclass(frozen=True)
class Handle:
    """What the workbench may do with a panel that it holds. Get it with `handle_of`."""

    edit: Callable[[], AbstractContextManager[None]]
    """Groups changes, and redraws once after the last."""
    load: Callable[[Loaded], None]
    hide_loader: Callable[[], None]
    mark_example: Callable[[str], None]
    """Says, in this sentence, that the data are made up."""
    after_each_change: Callable[[Callable[[], None]], None]
    has_failed: Callable[[], bool]
    hides_verdict: Callable[[], bool] = bool
    """Tells whether the page that is shown comes before the verdict."""
    progress: Callable[[], dict[str, Any]] = dict
    """Returns the work that the settings do not hold, such as a judge's answers."""
    go_on_from: Callable[[dict[str, Any]], None] | None = None
    take_runs: Callable[[pd.DataFrame], None] | None = None
    """Lets recorded runs stand for those of a model function."""


def handle_of(panel: "Shell[Any]") -> Handle:
    return panel._handle()  # noqa: SLF001


class Shell(Reactive, Submitter, Generic[_Result]):
    """A result with its code and figure, data loading and the snapshot. It lays out nothing."""

    _snapshot: Snapshot | None = None
    _take: Callable[..., None]
    """Replaces the data with one argument for each side, or raises and keeps them."""
    _takes_tables = False
    _pairs_rows = False

    def __init__(self, nan_policy: NanPolicy = "raise") -> None:
        super().__init__()
        self._nan_policy = nan_policy
        self._latest: _Result | None = None
        self._latest_is_bare = False
        self._title, self._guide = widgets.HTML(), widgets.HTML()
        self._example = ""
        self._title_text = ""
        self._loaded: Loaded | None = None
        self._picker: DataPicker | None = None
        self._load_button = self._button("Load data…", self._open_picker, redraw=False)
        self._data_slot = controls.Column(controls.Row(self._load_button), css="vv-data")
        # Closed with the panel, even if a subclass leaves them out of its layout.
        self._parts: list[widgets.Widget] = [self._data_slot, self._progress, self._guide]
        self._snapshot = Snapshot(self._describe, self._settings_in_words)
        self._tenancy = Tenancy(lambda: (self, *self._parts), self._snapshot.renew)
        sheet = widgets.HTML(f"<style>{_STYLE}{self._snapshot.live_style}</style>")
        self._style = controls.Column(sheet, css="vv-hidden")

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
                call = self._call()
                notes = (*call.notes, *[ON_EXAMPLE] * self._is_example)
                remember(self._latest, replace(call, notes=notes))
            return self._latest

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
            self._snapshot.renew()
            self._snapshot.abandon()
            for part in (self, *self._parts):
                controls.close_all(part)

    def __del__(self) -> None:
        if self._snapshot is not None:
            self._snapshot.abandon()  # The collector is no place to draw.
        super().__del__()  # type: ignore[no-untyped-call]

    def _call(self) -> Call[_Result]:
        raise NotImplementedError

    def _compute(self) -> _Result:
        """Return the result of `_call`. A panel may get there faster by keeping partial work."""
        return self._call().run()

    def _run_once(self, call: Call[_Returned]) -> _Returned:
        return self._memo(call.function, *call.data.values(), **call.options)

    def _keywords(self, *names: str, **others: Any) -> dict[str, Any]:
        """Return the options of a call: these settings, `nan_policy` and any others."""
        chosen = {name: getattr(self, name) for name in names}
        return chosen | {"nan_policy": self._nan_policy} | others

    def _chart(self) -> tuple[Chart[Any], Any]:
        """Return the chart, and what its marks show."""
        raise NotImplementedError

    def _figure(self) -> Figure:
        chart, shown = self._chart()
        return chart.figure(shown)

    def _still_figure(self) -> Figure:
        return self._figure()

    def _submission(self) -> Submission:
        return Submission(
            self.result, self._call(), self._still_figure, is_example=self._is_example
        )

    def _handle(self) -> Handle:
        return Handle(
            edit=self._edit,
            load=self._accept,
            hide_loader=lambda: controls.set_visible(self._load_button, False),
            mark_example=self._mark_example,
            after_each_change=self._views.append,
            has_failed=lambda: self._has_failed,
        )

    def _mark_example(self, note: str) -> None:
        self._example = Note(note, "example")

    def _forget(self) -> None:
        self._latest = None

    def _sync_views(self) -> None:
        super()._sync_views()
        self._title.value = self._title_text + markup.paragraph(self._example, "small")
        if self._snapshot is not None:
            self._snapshot.mark_stale()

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
            self._picker.observe(self._make_room_for_picker, "_dom_classes")
        self._loaded_before_picking = self._loaded
        self._picker.toggle(self._sides_to_load())

    def _make_room_for_picker(self, change: Any) -> None:
        is_open = controls.is_visible(picker := change["owner"])
        controls.set_class(self._data_slot, "vv-loading", is_open)
        # Once the tall picker has folded up, the page would be left scrolled past the panel.
        was_used = self._loaded is not self._loaded_before_picking
        beacon = [] if is_plain() or not was_used else [Beacon(block="nearest")]
        controls.replace_children(self._data_slot, self._data_slot.children[0], picker, *beacon)

    def _accept(self, loaded: Loaded) -> None:
        with self._edit():
            before, self._nan_policy = self._nan_policy, loaded.nan_policy
            try:
                self._take_loaded(loaded)
            except InputError:
                self._nan_policy = before
                raise
            self._loaded, self._example = loaded, " ".join(map(for_panel, loaded.notes))

    def _open_panel(self, name: str, data: Loaded | None, **traits: Any) -> Any:
        """Build another public panel on its example, and hand it any data that it can take."""
        panel: Shell[Any] = getattr(import_module("vvwidgets"), name)()
        try:
            with panel._edit():
                if data is not None and (sides := panel._sides_to_load()):
                    panel._accept(data.for_panel(sides, takes_tables=panel._takes_tables))
                    if getattr(panel, "output", None) is not None:
                        traits = {"output": data.main_output} | traits
                for trait, value in traits.items():
                    setattr(panel, trait, value)
        except BaseException:
            panel.close()
            raise
        return panel

    def _set_guide(self, title: str, guide: str) -> None:
        self._title_text, self._guide.value = markup.heading(title), markup.guide(guide)

    @property
    def _is_example(self) -> bool:
        return bool(coded(self._example, "example") or (self._loaded and self._loaded.is_example))

    @property
    def _data(self) -> dict[str, Any]:
        """The data by side. They are copies, since the user may go on to change the originals."""
        return self._copied_data

    @_data.setter
    def _data(self, data: dict[str, Any]) -> None:
        self._copied_data: dict[str, Any] = copy_data(data)

    def _describe(self) -> tuple[str, str]:
        with self._lock:
            try:
                result, picture = self.result, render(self._still_figure(), "png", dpi=80)
            except Exception as error:
                said = error_for_panel(error)
                return markup.paragraph(said), said
            notes = "".join(markup.paragraph(note) for note in self._call().notes)
        image = f'<img alt="Figure of the result below" src="{data_url(picture, "image/png")}">'
        html = f'{image}{result._repr_html_()}<div class="tex2jax_ignore">{notes}</div>'
        return html, str(result)

    def _settings_in_words(self) -> str:
        values = {name: getattr(self, name) for name in sorted(self._setting_names())}
        values |= {name: literal(v) for name, v in values.items() if hasattr(v, "dist")}
        return ", ".join(
            f"{name.replace('_', ' ')} = {shorten(str(value), 200)}"
            for name, value in values.items()
            if value is not None and str(value)
        )

    def _ipython_display_(self) -> None:
        if self._snapshot is None or self.comm is None:
            display({"text/plain": "This panel has been closed."}, raw=True)
            return
        if len(self._style.children) == 1 and not is_plain():
            self._style.children += (Lifeline(still=self._snapshot.css_class),)
        self._tenancy.note_display()
        display(view_bundle(self), raw=True)
        self._snapshot.display()

    def __repr__(self) -> str:
        return f"{type(self).__name__} (run this cell to use it)"


class Panel(Shell[_Result]):
    """Shows a figure, words and a footer. A subclass gives `_call`, `_chart` and its `_body`."""

    step: Setting[int]
    """Only a panel with steps has it."""
    _body: list[widgets.Widget]
    _gives_evidence = True
    _study: "Study | None" = None
    _evidence_form: EvidenceForm | None = None

    def __init__(self, nan_policy: NanPolicy = "raise") -> None:
        super().__init__(nan_policy)
        self._export = Export()
        self._terms = TermList()
        self._terms.box.observe(
            lambda _: self._act(lambda: self._terms.renew(self), redraw=False), "value"
        )
        self._live = live_figure(
            Reactions(
                dragged=lambda name, value: self._act(lambda: self._dragged(name, value)),
                released=lambda: self._act(lambda: None),
                clicked=lambda key: self._act(lambda: self._clicked(key)),
                guarded=lambda work: self._act(work, redraw=False),
            )
        )
        self._readout = Readout(self._guide, self._terms)
        self._parts += [self._live, self._readout.answer]

    @property
    def study(self) -> "Study | None":
        """A `Study`. While one is set, the panel has a button that adds its result to it."""
        return self._study

    @study.setter
    def study(self, study: "Study | None") -> None:
        from vvwidgets.study.study import Study  # Late, since it imports every method.

        if not isinstance(study, Study | None):
            raise InputError(f"study must be a vv.Study, not a {type(study).__name__}.")
        self._study = study
        if self._evidence_form is None and self._gives_evidence:
            add = self._button("Add to the study", self._add_evidence, primary=True, redraw=False)
            self._evidence_form = EvidenceForm(add)
            self.children = (*self.children, self._evidence_form)
        if self._evidence_form is not None:
            controls.set_visible(self._evidence_form, study is not None)

    def _add_evidence(self) -> None:
        if self._evidence_form is not None and self._study is not None:
            self._evidence_form.add(self._study, None if self._has_failed else self)

    def _arrange(
        self,
        title: str,
        guide: str,
        *beside: widgets.Widget,
        under_chart: Sequence[widgets.Widget] = (),
        below: Sequence[widgets.Widget] = (),
    ) -> None:
        """Use the usual layout: a title, the answer, and the chart with its controls beside it."""
        self._set_guide(title, guide)
        controls.set_visible(self._data_slot, self._sides_to_load())
        self._body = [
            controls.Row(self._title, self._data_slot, css="vv-header"),
            controls.Column(self._error, self._readout.answer, css="vv-banner"),
            controls.Split(beside, [self._live, *under_chart]),
            *below,
        ]

    def _arrange_steps(self, guides: dict[str, tuple[str, str]], *beside: widgets.Widget) -> None:
        """Use the usual layout under a bar of steps, each with its own title and guide."""
        self._arrange("", "", *beside)
        self._steps = self._step_bar(list(guides))
        self._body.insert(0, self._steps)
        self._rules.append(lambda: self._set_guide(*list(guides.values())[self.step]))

    def _step_bar(self, names: Sequence[str]) -> controls.StepBar:
        bar = controls.StepBar(names, lambda step: self._act(lambda: setattr(self, "step", step)))
        self._rules.append(lambda: bar.show(self.step))
        return bar

    def _at_steps(self, steps: Collection[int], control: _Control) -> _Control:
        return self._only_if(lambda: self.step in steps, control)

    def _assemble(self) -> None:
        self._export_button = self._button("Export…", self._show_export, redraw=False)
        words = self._readout
        self._footer = controls.Row(
            words.toggle, words.caution, self._progress, self._export_button, css="vv-footer"
        )
        self.children = (self._style, *self._body, self._footer, words.details, self._export)

    def _show_export(self) -> None:
        self._export.show(self.code(), self.figure())

    @property
    def _dragging(self) -> bool:
        return self._live.is_held or super()._dragging

    def _dragged(self, name: str, value: float) -> None:
        """Follow a grip on the chart. By default it moves as the slider of that trait does."""
        slider = self._controls_by_name[name]
        assert isinstance(slider, controls.Slider)
        setattr(self, name, slider.nearest(value))

    def _clicked(self, key: Any) -> None:
        """Open what was clicked on the chart."""

    def _draw(self) -> None:
        self._live.show(*self._chart())

    def _explain(self) -> None:
        self._readout.show(self.result)

    def _sync_views(self) -> None:
        super()._sync_views()
        self._export.clear()
        if not self._dragging:
            self._terms.renew(self)
