"""One widget from the data to the report."""

import os
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any
from weakref import WeakMethod

import ipywidgets as widgets

from vvwidgets.core.calls import Call
from vvwidgets.core.coverage import Coverage, validation_coverage
from vvwidgets.core.errors import InputError, require_flag
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Shell
from vvwidgets.panels.controls import replace_children
from vvwidgets.panels.host.figures import is_plain
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.term_list import TermList
from vvwidgets.panels.timers import Debounced
from vvwidgets.panels.workbench.card_page import CardPage
from vvwidgets.panels.workbench.coverage import CoveragePanel
from vvwidgets.panels.workbench.evidence_page import EvidencePage
from vvwidgets.panels.workbench.export_page import ExportPage
from vvwidgets.panels.workbench.keeping import PLACE, Keeper
from vvwidgets.panels.workbench.page import Page, words
from vvwidgets.panels.workbench.plan_page import PlanPage
from vvwidgets.panels.workbench.planning import SCORECARD
from vvwidgets.panels.workbench.question_page import QuestionPage
from vvwidgets.panels.workbench.start_page import StartPage, draft_in_words
from vvwidgets.panels.workbench.state import Bench, new_study
from vvwidgets.panels.workbench.versions_page import VersionsPage
from vvwidgets.panels.workbench.visitor import Visitor
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.coverage import coverage_chart
from vvwidgets.study.drafts import Draft, Drafts
from vvwidgets.study.study import Study
from vvwidgets.study.versioning.sources import MissingData

# A page's `step` is its place here. The tabs stand in the order of the work.
_STEPS = ("Scorecard", "Plan", "Questions", "Evidence", "Coverage", "Export", "Versions")
_TABS = ("Scorecard", "Versions", "Questions", "Plan", "Evidence", "Coverage", "Export")
_OF_THE_RECORD = ("Versions", "Evidence", "Coverage", "Export")
_OF_WORDS = ("Versions", "Evidence")
_REST_SECONDS = 1.0
_STYLE = files("vvwidgets.panels.workbench").joinpath("workbench.css").read_text(encoding="utf-8")


class Workbench(Shell[Coverage]):
    """Carry out a whole validation study, from the data to the report.

    Drop two files, type the errors that you can accept, add each new version of the model, and
    download the report. A draft is kept as you go, and offered again.

    Parameters
    ----------
    model, reference : array_like or DataFrame, optional
        The model's output and the real system's. They can also be dropped on the widget. The model
        may be a function of `rng` that returns one run's table, and is then run 30 times.
    paired : bool
        Whether their rows belong together, by index.
    study : Study, optional
        A study to go on with. By default a new one.

    Attributes
    ----------
    step : int
        The page, from 0 to 6: Scorecard, Plan, Questions, Evidence, Coverage, Export and Versions.
    study : Study
        The data, the checks and the record of the evidence so far.
    result : Coverage
        The study's coverage, which `figure` draws and `code` computes again.

    See Also
    --------
    Study, ScorecardPanel, MethodPanel, CoveragePanel

    Examples
    --------
    >>> import vvwidgets as vv
    >>> bench = vv.Workbench(vv.examples.airport_model(0), vv.examples.airport_system())
    >>> bench.study.title = "Runway model"
    >>> bench.result.score
    0.0
    """

    step = settings.count(0, 0, len(_STEPS) - 1)
    _is_shared = False

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        paired: bool = False,
        study: Study | None = None,
    ) -> None:
        super().__init__()
        self._bench, self._keeper = Bench(blank := new_study()), Keeper(blank)
        self._pages: dict[str, Any] = {}
        self._is_starting = self._is_due = False
        self._offered: Draft | None = None
        self._waiting: Callable[[], None] | None = None
        self._rest = Debounced(_REST_SECONDS, self._keep)
        self._lay_out()
        with self._opening():
            bench = Bench(_checked(study))
            if model is not None:
                bench.take_arguments(model, reference, require_flag("paired", paired))
            self._attach(bench)
        self._keeper.start()
        if not is_plain():
            self._unseen.children += (Visitor(self._meet),)
        elif not any(name.startswith("VOILA_") for name in os.environ):
            self._meet("the owner of this account")  # Nobody else can reach a notebook's kernel.

    @property
    def study(self) -> Study:
        """The `Study` that the pages fill in. Setting another closes the open panels."""
        self._bench.commit()
        return self._bench.study

    @study.setter
    def study(self, study: Study | None) -> None:
        with self._edit():
            self._keep()
            self._attach(Bench(_checked(study)))
        self._keeper.start()

    def close(self) -> None:
        if getattr(self, "_is_open", False) and self._keeper.drafts:
            self._keep()
        if hasattr(self, "_rest"):
            self._leave()
        super().close()

    def _lay_out(self) -> None:
        self._tabs = {name: self._button(name, partial(self._go, name)) for name in _TABS}
        self._status, self._banner = widgets.HTML(), controls.Column()
        self._stage = controls.Column(css="vv-stage-of-bench")
        self._bar = controls.Row(
            controls.Row(*self._tabs.values(), css="vv-tabs"),
            self._status,
            self._button("Save", self._save),
            self._button("New or open…", lambda: setattr(self, "_is_starting", True)),
            css="vv-bar",
        )
        self._terms = TermList()
        self._terms.box.observe(lambda _: self._act(lambda: None), "value")
        self._asking: object = None
        self._parts.append(self._title)
        controls.set_class(self, "vv-workbench", True)

    def _assemble(self) -> None:
        self._unseen = sheet = controls.Column(
            widgets.HTML(f"<style>{_STYLE}</style>"), css="vv-hidden"
        )
        self.children = (
            self._style,
            sheet,
            self._bar,
            self._banner,
            self._error,
            self._stage,
            self._terms,
        )

    def _leave(self) -> None:
        self._rest.cancel()
        listeners = self._bench.record.listeners
        listeners[:] = [one for one in listeners if one != WeakMethod(self._follow_study)]

    def _attach(self, bench: Bench) -> None:
        self._leave()
        self._bench = bench
        self._keeper = Keeper(bench.study, self._keeper.drafts, is_shared=self._is_shared)
        self._pages, self._is_starting, self._offered, self._waiting = {}, False, None, None
        replace_children(self._stage)
        bench.record.listeners.append(WeakMethod(self._follow_study))
        bench.on_setting = self._keep_soon
        step = bench.kept(PLACE).get("step")
        self.step = step if isinstance(step, int) and 0 <= step < len(_STEPS) else 0

    def _switch(
        self,
        study: Study,
        fill: Callable[[Bench], object] | None = None,
        draft: Draft | None = None,
    ) -> None:
        """Go on with another study, once the work in this one is safe."""
        bench, file = Bench(study), self._keeper.file
        is_same = study is self._bench.study

        def go() -> None:
            if fill:
                fill(bench)
                bench.kept(PLACE).clear()
            self._attach(bench)
            self._keeper.draft = draft
            if is_same:
                self._keeper.file = file
            if not (fill or draft):
                self._keeper.start()
            self._keep_soon()

        self._keep()
        if self._keeper.is_at_risk and not is_same:
            self._waiting = go
        else:
            go()

    def _go(self, page: str) -> None:
        self.step, self._is_starting = _STEPS.index(page), False

    def _ask(self, name: str, **traits: Any) -> None:
        def ask() -> None:
            if name == SCORECARD:
                self._go("Scorecard")
                return
            self._page("Questions").ask(name, **traits)
            self._go("Questions")

        self._act(ask)

    def _open_check(self, name: str) -> None:
        self._page("Scorecard").card.open_row((name, ""))
        self._go("Scorecard")

    def _meet(self, key: str) -> None:
        def meet() -> None:
            self._keeper.drafts = Drafts(key)
            self._offered = None if self._is_blank else self._keeper.later_draft()
            self._keep_soon()

        if self._keeper.drafts is None:
            self._act(meet)

    def _keep_soon(self) -> None:
        self._rest.soon()
        if not self._is_due:
            self._is_due = True
            self._show_status()

    def _show_status(self) -> None:
        is_saving = self._is_due and self._keeper.drafts
        controls.set_class(self._status, "vv-unsaved", bool(is_saving) or self._keeper.is_at_risk)
        self._status.value = markup.paragraph(
            "Saving…" if is_saving else self._keeper.status, "small"
        )

    def _keep(self) -> None:
        with self._lock, self._quietly():
            self._bench.commit()
            self._bench.on_rest()
            self._rest.cancel()
            self._keeper.keep()
            self._is_due = False
            self._show_keeping()
            if self._shown == "Scorecard" and (page := self._pages.get("Scorecard")):
                page.recount()

    def _save(self) -> None:
        if self._keeper.file is None:
            self._go("Export")
        else:
            self._bench.commit()
            self._keeper.save(self._keeper.file)

    def _follow_study(self) -> None:
        self._latest = None
        self._keep_soon()
        if self._is_open and not (self._editing or self._showing):
            # A scorecard that is being typed in has drawn itself.
            is_typed = self._bench.is_following or self._shown == "Plan"
            if not is_typed:
                self._act(lambda: None)

    @property
    def _is_blank(self) -> bool:
        return not (self._bench.has_data or self._bench.record.evidence or self._bench.record.model)

    @property
    def _shown(self) -> str:
        page = _STEPS[self.step]
        lacks_data = page == "Scorecard" and self._bench.record.job is None
        return "Start" if self._is_starting or lacks_data else page

    def _page(self, name: str) -> Any:
        bench, act = self._bench, self._act
        builders: dict[str, Callable[[], Any]] = {
            "Start": lambda: StartPage(bench, act, self._keeper, self._switch),
            "Scorecard": lambda: CardPage(bench, act),
            "Versions": lambda: VersionsPage(bench, act),
            "Questions": lambda: QuestionPage(bench, act, self._page("Scorecard")),
            "Plan": lambda: PlanPage(bench, self._ask),
            "Evidence": lambda: EvidencePage(bench, act, self._open_check),
            "Coverage": lambda: CoveragePanel(bench.study),
            "Export": lambda: ExportPage(bench, act, self._keeper),
        }
        if name not in self._pages:
            self._pages[name] = page = builders[name]()
            controls.set_visible(page, False)
            self._stage.children += (page,)
        return self._pages[name]

    def _draw(self) -> None:
        self._show_controls()  # At once, since building a page can take a moment.
        shown = self._shown
        if self._bench.kept(PLACE).get("step", 0) != self.step:
            self._bench.note(PLACE, step=self.step)
        if shown in _OF_THE_RECORD:
            self._bench.commit()
        page = self._page(shown)
        try:
            if isinstance(page, Page):
                page.show()
        except MissingData as error:  # The study opens all the same.
            raise Pending(str(error)) from None
        finally:
            for part in self._pages.values():
                controls.set_visible(part, part is page)
            # The other pages, or the panels that they hold, explain their own terms.
            is_words = shown in _OF_WORDS and not getattr(page, "holds_panel", False)
            controls.set_visible(self._terms, is_words)
            if is_words:
                self._terms.renew(page)

    def _explain(self) -> None:
        """Each page has its own words."""

    def _show_error(self, error: BaseException | None) -> None:
        super()._show_error(error)
        controls.set_class(self, "vv-failed", False)  # A refusal here spoils no page's result.

    def _show_controls(self) -> None:
        for name, tab in self._tabs.items():
            is_current = name == _STEPS[self.step] and not self._is_starting
            controls.set_class(tab, "vv-current", is_current)
        controls.set_visible(self._bar, not (self._is_blank and self._shown == "Start"))
        self._show_keeping()

    def _show_keeping(self) -> None:
        """Show where the work is kept, and ask whatever has to be settled about it."""
        keeper = self._keeper
        self._show_status()
        asking = (
            keeper.conflict,
            self._waiting,
            self._offered,
            keeper.trouble,
            self._bench.is_example,
        )
        if asking == self._asking:
            return
        self._asking = asking
        said, answers = self._question()
        buttons = [self._button(label, action) for label, action in answers.items()]
        asked = controls.Row(widgets.HTML(markup.note(said, "warning")), *buttons, css="vv-line-up")
        example = words("These are the example’s made-up data, and not yours.", "small")
        replace_children(self._banner, asked, example)
        controls.set_visible(asked, said)
        controls.set_visible(example, self._bench.is_example)

    def _question(self) -> tuple[str, dict[str, Callable[[], object]]]:
        keeper = self._keeper
        if self._waiting:
            return "The study that is open has work that is not saved.", {
                "Keep it open": partial(setattr, self, "_waiting", None),
                "Discard it and go on": self._waiting,
            }
        if conflict := keeper.conflict:
            path = conflict.path
            return conflict.cause, {
                "Keep both": partial(keeper.save_beside, path),
                "Replace it with mine": partial(keeper.save, path, overwrite=True),
                "Open that one": lambda: self._switch(Study.load(path)),
                "Cancel": partial(setattr, keeper, "conflict", None),
            }
        if (draft := self._offered) and (drafts := keeper.drafts):
            return f"You have a draft of {draft_in_words(draft)}.", {
                "Go on with it": lambda: self._switch(drafts.open(draft), draft=draft),
                "Not now": partial(setattr, self, "_offered", None),
            }
        return keeper.trouble, {}

    def _describe(self) -> tuple[str, str]:
        """The still picture is the conclusion, over the scorecard if there is one."""
        with self._lock:
            study = self._bench.study
            if self._is_blank:
                return markup.paragraph(said := "The workbench has no data yet."), said
            try:
                card = study.scorecard
            except InputError:
                card = None
            html = markup.heading(study.title) + markup.paragraph(repr(study.conclusion))
            return html + ("" if card is None else card._repr_html_()), repr(study)

    def _call(self) -> Call[Coverage]:
        study = self.study
        options = {"weights": study.weights, "threshold": study.threshold}
        return Call(validation_coverage, {"elements": list(study.elements)}, options)

    def _compute(self) -> Coverage:
        return self.study.coverage

    def _chart(self) -> tuple[Chart[float], float]:
        return coverage_chart(self.result), self.result.threshold


def _checked(study: object) -> Study:
    if not isinstance(study, Study | None):
        raise InputError(f"study must be a vv.Study, not a {type(study).__name__}.")
    return study or new_study()
