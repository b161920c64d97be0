"""One widget from the data to the report."""

from dataclasses import replace
from typing import Any
from weakref import WeakMethod

import ipywidgets as widgets

from vvwidgets.core.calls import Call
from vvwidgets.core.coverage import Coverage, percent_covered, validation_coverage
from vvwidgets.core.results import workings
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Shell
from vvwidgets.panels.loading.shared_data import SharedData
from vvwidgets.panels.workbench.coverage import CoveragePanel
from vvwidgets.panels.workbench.planning import PlanPage
from vvwidgets.panels.workbench.study_pages import EvidencePage, ExportPage
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.coverage import coverage_chart
from vvwidgets.study.findings import findings_of
from vvwidgets.study.standing import tally
from vvwidgets.study.study import Study

_PAGES = {
    "Data": "Name the study and load the data once. Without data, each panel opens on its example.",
    "Plan": "",
    "Validate": "Pick a question. Under its panel, “Add to the study” puts the result on the "
    "record.",
    "Evidence": "Everything stays on the record, whether it passed or not.",
    "Coverage": "",
    "Export": "Download what you want to keep: on a hosted service, files vanish with the session.",
}
_QUESTIONS = {
    None: "Choose…",
    "IntervalPanel": "Is the mean close enough?",
    "AccuracyPanel": "Are several outputs close enough?",
    "DomainPanel": "Under which conditions?",
    "ComparisonPanel": "Do the distributions look alike?",
    "ReferencePanel": "Could the model give the real value?",
    "BehaviorPanel": "Do the measures move together?",
    "TracePanel": "Does it follow the real trace?",
    "PlaybackPanel": "Does it look right in motion?",
    "TuringPanel": "Can an expert tell them apart?",
    "TechniquePanel": "What does a given test say?",
    "InputPanel": "Are the inputs right?",
    "OutputPanel": "How do I batch a long run?",
    "SensitivityPanel": "Does it respond as it should? (example)",
    "TheoryPanel": "How does a check against theory go? (example)",
}


class Workbench(Shell[Coverage]):
    """Carry out a whole validation study, from the data to the report.

    Load the data once, plan, open any panel on them, add evidence, watch the coverage and export.

    Parameters
    ----------
    model, reference : array_like or DataFrame, optional
        The model's output and the real system's. They can also be loaded in the widget.
    paired : bool
        Whether their rows belong together, by index.
    study : Study, optional
        A study to go on with. By default a new one.

    Attributes
    ----------
    step : int
        The page, from 0 to 5: Data, Plan, Validate, Evidence, Coverage and Export.
    study : Study
        The record of the evidence so far.
    result : Coverage
        The study's coverage, which `figure` draws and `code` computes again.

    See Also
    --------
    Study, MethodPanel, CoveragePanel

    Examples
    --------
    >>> import vvwidgets as vv
    >>> bench = vv.Workbench(vv.examples.airport_model(0), vv.examples.airport_system())
    >>> bench.study.title = "Runway model"
    >>> bench.result.score
    0.0
    """

    _takes_tables = True

    step = settings.count(0, 0, len(_PAGES) - 1)

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        paired: bool = False,
        study: Study | None = None,
    ) -> None:
        super().__init__()
        self._study = Study()
        self._shared: SharedData | None = None
        self._built: dict[str, Any] = {}
        self._shelved: dict[tuple[Any, bool], dict[str, Any]] = {}
        self._question: str | None = None
        self._steps = self._step_bar(list(_PAGES))
        self._score, self._stage = widgets.HTML(), controls.Column()
        self._output = self._shared_field(controls.dropdown("Main output"), "output")
        self._data_options = controls.Row(
            self._output,
            self._shared_field(
                controls.checkbox("The rows are paired, by key or by position"), "paired"
            ),
        )
        names = [self._study_field("title"), self._study_field("purpose")]
        self._first_page = controls.Column(
            controls.form(*names), self._data_slot, self._data_options
        )
        self._chooser = controls.form(
            self._connect(
                controls.dropdown("Question", _QUESTIONS), lambda: self._question, self._ask
            )
        )
        with self._opening():
            self._attach(study)
            if model is not None:
                self._shared = replace(SharedData.of(model, reference), paired=paired)

    @property
    def study(self) -> Study:
        """The `Study` that the pages fill in. Setting another closes the open panels."""
        return self._study

    @study.setter
    def study(self, study: Study | None) -> None:
        self._attach(study)

    def _assemble(self) -> None:
        above = self._steps, self._score, self._guide, self._first_page, self._chooser
        self.children = (self._style, *above, self._error, self._stage)

    def _study_field(self, name: str) -> widgets.Text:
        return self._connect(
            controls.text_box(name.capitalize()),
            lambda: getattr(self._study, name),
            lambda typed: setattr(self._study, name, typed),
        )

    def _shared_field(self, control: Any, name: str) -> Any:
        def read() -> Any:
            if self._shared is None:
                return control.value
            return self._shared.main_output if name == "output" else self._shared.paired

        return self._connect(control, read, lambda value: self._choose(**{name: value}))

    def _choose(self, **choice: Any) -> None:
        """Change the main output or the pairing. The open panels wait for a change back."""
        if self._shared is None:
            return
        self._shelved[self._shared.main_output, self._shared.paired] = self._built
        self._shared, self._question = replace(self._shared, **choice), None
        self._built = self._shelved.pop((self._shared.main_output, self._shared.paired), {})

    def _take_loaded(self, loaded: Loaded) -> None:
        shared = SharedData(loaded)
        shared.outputs  # noqa: B018 - raises if the tables have no output in common.
        self._shared, self._question = shared, None
        self._discard()

    def _discard(self) -> None:
        parts = [
            part for built in (self._built, *self._shelved.values()) for part in built.values()
        ]
        self._built, self._shelved, self._stage.children = {}, {}, ()
        for part in parts:
            part.close() if isinstance(part, Shell) else controls.close_all(part)

    def _attach(self, study: Study | None) -> None:
        self._leave_study()
        self._study = study or Study()
        workings(self._study).listeners.append(WeakMethod(self._follow_study))
        self._discard()
        self._refresh()

    def _leave_study(self) -> None:
        if WeakMethod(self._follow_study) in workings(self._study).listeners:
            workings(self._study).listeners.remove(WeakMethod(self._follow_study))

    def close(self) -> None:
        self._leave_study()
        if self._is_open:
            self._discard()
        super().close()

    def _ask(self, name: str | None, **traits: Any) -> None:
        if name is not None and name not in self._built:
            # The published case's lenient β must not carry over to a user's data.
            usual = {"beta": 0.05} if name == "IntervalPanel" and self._shared else {}
            self._built[name] = self._open_panel(name, self._shared, **usual)
            self._built[name].study = self._study
        for trait, value in traits.items():
            setattr(self._built[str(name)], trait, value)
        self._question, self.step = name, list(_PAGES).index("Validate")

    def _ask_from_plan(self, name: str, **traits: Any) -> None:
        self._act(lambda: self._ask(name, **traits))

    def _build(self, page: str) -> Any:
        if page == "Plan":
            data = self._shared.loaded.data if self._shared else {}
            return PlanPage(data, self._study, self._ask_from_plan)
        if page == "Coverage":
            return CoveragePanel(self._study)
        if page == "Evidence":
            return EvidencePage(self._study)
        return ExportPage(self._study, self._attach)

    def _draw(self) -> None:
        self._show_controls()  # At once, since building a page can take a moment.
        page: str | None = list(_PAGES)[self.step]
        if page in ("Data", "Validate"):
            page = self._question if page == "Validate" else None
        elif page not in self._built:
            self._built[str(page)] = self._build(str(page))
        self._stage.children = tuple(self._built.values())
        for name, part in self._built.items():
            controls.set_visible(part, name == page)

    def _explain(self) -> None:
        self._follow_study()

    def _follow_study(self) -> None:
        self._show_score()
        if (page := list(_PAGES)[self.step]) in ("Evidence", "Export") and page in self._built:
            self._built[page].refresh()

    def _show_score(self) -> None:
        self._latest = None
        study, data = self._study, self._shared.loaded.data if self._shared else {}
        self._score.value = markup.facts(
            {
                "Study": study.title,
                "Rows of data": " + ".join(f"{len(d):,}" for d in data.values()) or "none loaded",
                "Evidence": tally(findings_of(workings(study)), len(study.evidence)),
                "Coverage": f"{percent_covered(study.coverage)} of a wanted "
                f"{100 * study.threshold:g}%",
            }
        )

    def _show_controls(self) -> None:
        self._steps.show(self.step)
        page, guide = list(_PAGES.items())[self.step]
        self._set_guide("", guide)
        self._example = (
            " ".join(self._shared.loaded.notes) if self._shared and page == "Data" else ""
        )
        controls.set_visible(self._first_page, page == "Data")
        controls.set_visible(self._chooser, page == "Validate")
        controls.set_visible(self._data_options, self._shared)
        controls.set_options(
            self._output, controls.named(self._shared.outputs if self._shared else [])
        )

    def _call(self) -> Call[Coverage]:
        options = {"weights": self._study.weights, "threshold": self._study.threshold}
        return Call(validation_coverage, {"elements": list(self._study.elements)}, options)

    def _compute(self) -> Coverage:
        return self._study.coverage

    def _chart(self) -> tuple[Chart[float], float]:
        return coverage_chart(self.result), self.result.threshold
