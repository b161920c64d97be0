"""Which methods and techniques suit this study?"""

from functools import partial
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.answers import plain_headline
from vvwidgets.core.calls import Call
from vvwidgets.core.guard.words import listed
from vvwidgets.core.notes import sentences
from vvwidgets.core.results import sentence_of, table_of
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.workbench.questions import QUESTIONS
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.coverage import NarrowingChart
from vvwidgets.study.planning import (
    CHECKLIST,
    METHOD_PURPOSES,
    TECHNIQUE_PURPOSES,
    Selection,
    describe_data,
    select_methods,
    select_techniques,
)
from vvwidgets.study.study import Study

_GUIDES = {
    "Signpost": ("Find your way", "Two questions tell which kind of validation is open to you."),
    "Methods": (
        "Narrow the 75 methods",
        "Answer what you can. Having source code or real data never removes a method.",
    ),
    "Techniques": (
        "Narrow the 18 statistical techniques",
        "With data loaded, most questions answer themselves.",
    ),
    "Checklist": (
        "Go through Balci’s principles and stages",
        "Your answers and notes go into the study’s report.",
    ),
}
SCORECARD = "ScorecardPanel"
# Sargent's four cases, by whether the system can be observed and whether a test is to decide.
_SIGNPOSTS = {
    (True, True): (
        "Compare with the system by statistical tests",
        (SCORECARD, "IntervalPanel", "AccuracyPanel", "TracePanel"),
    ),
    (True, False): (
        "Compare in graphs, and explore",
        (SCORECARD, "ComparisonPanel", "ReferencePanel", "BehaviorPanel"),
    ),
    (False, True): ("Test against theory or a trusted model", (SCORECARD, "IntervalPanel")),
    (False, False): (
        "Explore the model, and compare it with others",
        ("SensitivityPanel", "BehaviorPanel"),
    ),
}
_WHY_SCORECARD = "Start with the scorecard. It takes two logs, several measures or paired series."
_OPEN, _YES_NO = {None: "Not sure"}, {True: "Yes", False: "No"}
_QUESTIONS: list[dict[str, tuple[str, dict[Any, str]]]] = [
    {
        "observable": ("Can you observe it?", {True: "Yes, there are system data", False: "No"}),
        "objective": ("Decide by", {True: "A statistical test", False: "Judgement"}),
    },
    {
        "source_code": ("Source code at hand", _OPEN | _YES_NO),
        "real_data": ("Real data at hand", _OPEN | _YES_NO),
        "only_real_data": (
            "Show",
            {False: "All that remain", True: "Only those that use real data"},
        ),
        "game": ("It is a game", {False: "No", True: "Yes"}),
        "requirements": (
            "Requirements",
            _OPEN | {"hard": "Hard: measurable", "soft": "Soft: judged"},
        ),
        "purpose": ("Purpose", _OPEN | controls.named(METHOD_PURPOSES)),
    },
    {
        "datasets": ("Data sets", _OPEN | {1: "One", 2: "Two", 3: "More"}),
        "variables": ("Variables", _OPEN | {1: "One", 2: "Several"}),
        "purpose": (
            "Purpose",
            _OPEN
            | controls.named(TECHNIQUE_PURPOSES)
            | {TECHNIQUE_PURPOSES[:2]: "mean equality or goodness-of-fit"},
        ),
        "parametric": ("Distribution known", _OPEN | _YES_NO),
        "data_type": ("Data type", _OPEN | controls.named(["numerical", "categorical"])),
        "sample_size": ("Sample size", _OPEN | {"small": "Small: under 30", "large": "Large"}),
    },
    {},
]


class MethodPanel(Panel[Selection]):
    """Answer a few questions to find the methods and techniques that suit your study.

    Parameters
    ----------
    model, reference : array_like or DataFrame, optional
        Data that answer the questions on techniques, and that opened panels start with.
    study : Study, optional
        Where the checklist is kept, and where opened panels add their evidence.

    Attributes
    ----------
    step : int
        The page: 0 is Sargent's signpost, 1 the methods, 2 the statistical techniques, and 3
        Balci's checklist.
    result : Selection
        The techniques that remain on page 2, and the methods on any other page.
    study : Study
        The study that was given, or a new one.

    See Also
    --------
    select_methods, select_techniques

    References
    ----------
    Roungas, Verbraeck and Meijer (2018). A framework for optimizing simulation model validation &
    verification.

    Balci (1998). Verification, validation and testing. Handbook of Simulation, chapter 10.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.MethodPanel()
    >>> panel.step = 1
    >>> len(panel.result.to_frame()) > 18
    True
    """

    _takes_tables = True
    _gives_evidence = False
    _study: Study
    _panel_heading = "Panel"

    step = settings.count(0, 0, 3)

    def __init__(
        self, model: Any = None, reference: Any = None, *, study: Study | None = None
    ) -> None:
        super().__init__()
        self._answers: list[dict[str, Any]] = [
            {key: next(iter(options)) for key, (_, options) in page.items()} for page in _QUESTIONS
        ]
        self._shared: Loaded | None = None
        self._steps = self._step_bar(list(_GUIDES))
        self._pages = [
            controls.form(
                *(
                    self._connect(
                        controls.dropdown(*question),
                        partial(answers.get, key),
                        partial(answers.__setitem__, key),
                    )
                    for key, question in page.items()
                )
            )
            for page, answers in zip(_QUESTIONS, self._answers, strict=True)
        ]
        self._entry, self._opened = controls.dropdown("Run"), controls.Column()
        self._open_row = controls.Row(
            self._entry, self._button("Open its panel", self._open_entry, redraw=False)
        )
        self._remaining = controls.outcome("vv-short-table")
        self._offers = {
            name: self._button(
                "Open the scorecard" if name == SCORECARD else QUESTIONS[name],
                partial(self._open, name),
                primary=name == SCORECARD,
                redraw=False,
            )
            for name in dict.fromkeys(name for _, names in _SIGNPOSTS.values() for name in names)
        }
        beside = *self._pages, self._open_row, controls.Row(*self._offers.values())
        self._arrange("", "", *beside, under_chart=[self._remaining], below=[self._opened])
        self._body.insert(0, self._steps)
        with self._opening():
            self._study = study or Study()
            if model is not None:
                self._take(model, reference)

    def _take(self, model: Any, reference: Any) -> None:
        known = describe_data(model, reference)
        self._answers[2].update(
            known, datasets=min(known["datasets"], 3), variables=min(known["variables"], 2)
        )
        self._answers[0]["observable"] = self._answers[1]["real_data"] = reference is not None
        self._shared = Loaded.of(model, reference)

    def _open_entry(self) -> None:
        entry = self.result.to_frame().loc[self._entry.value]
        self._open(entry["panel"], **({"technique": entry["key"]} if "key" in entry else {}))

    def _open(self, name: str, **traits: Any) -> None:
        opened = self._open_panel(name, self._shared, **traits)
        opened.study = self._study
        controls.replace_children(self._opened, opened)

    def _call(self) -> Call[Selection]:
        if self.step == 2:
            return Call(select_techniques, {}, dict(self._answers[2]))
        return Call(select_methods, {}, dict(self._answers[1]))

    def _chart(self) -> tuple[Chart[None], None]:
        steps = self.result.steps
        total = steps[0][1]
        if len(steps) == 1:
            groups = self.result.to_frame()["purpose" if self.step == 2 else "class"].value_counts()
            steps = tuple((str(name).capitalize(), int(n)) for name, n in groups.items())
        return NarrowingChart(steps, total), None

    def _draw(self) -> None:
        if self.step in (1, 2):
            super()._draw()

    @property
    def _signpost(self) -> tuple[str, tuple[str, ...]]:
        return _SIGNPOSTS[self._answers[0]["observable"], self._answers[0]["objective"]]

    @property
    def _recommended(self) -> tuple[str, ...]:
        if self.step == 0:
            return self._signpost[1]
        answer = self._answers[self.step].get
        purpose = answer("purpose")
        if self.step == 1:
            fits = answer("real_data") is not False and purpose in (None, METHOD_PURPOSES[0])
        else:
            compares = TECHNIQUE_PURPOSES[:2]
            suited = None, compares, *compares, "time series analysis"
            fits = self.step == 2 and answer("datasets") != 1 and purpose in suited
        return (SCORECARD,) if fits else ()

    def _called(self, panel: str) -> str:
        return panel

    def _explain(self) -> None:
        advice = _WHY_SCORECARD if SCORECARD in self._recommended else ""
        if self.step == 0:
            named = listed(map(self._called, self._recommended))
            more = markup.paragraph(f"The buttons open {named}.")
            self._readout.say(sentences(plain_headline(self._signpost[0]), advice), more=more)
        elif self.step == 3:
            self._readout.say(_GUIDES["Checklist"][1])
        else:
            shown = table_of(self.result)
            assert shown is not None
            rows = shown.reset_index()
            rows[self._panel_heading] = rows.pop("panel").map(lambda at: at and self._called(at))
            self._remaining.value = markup.table(
                [name.capitalize() for name in rows], rows.to_numpy().tolist(), numeric=False
            )
            self._readout.say(sentences(sentence_of(self.result), advice))

    def _checklist_row(self, item: str) -> widgets.Widget:
        def tick(done: bool, note: str) -> None:
            self._study.tick(item, done=done, note=note)

        def read(part: int) -> Any:
            return self._study.checklist[item][part]

        box = controls.checkbox(f"{item[0]}{item.split()[1]}. {CHECKLIST[item]}")
        note = controls.text_box("Note", wide=True)
        return controls.Row(
            self._connect(box, partial(read, 0), lambda done: tick(done, read(1))),
            self._connect(note, partial(read, 1), lambda typed: tick(read(0), typed)),
        )

    def _show_controls(self) -> None:
        self._set_guide(*list(_GUIDES.values())[self.step])
        if self.step == 3 and not self._pages[3].children:
            self._pages[3].children = tuple(map(self._checklist_row, CHECKLIST))
        controls.show_only(self._pages, self.step)
        controls.set_class(self, "vv-no-chart", self.step in (0, 3))
        controls.set_visible(self._data_slot, self.step == 2)
        runnable = self.result.to_frame().query("panel != ''").index if self.step in (1, 2) else []
        controls.set_options(self._entry, controls.named(runnable))
        controls.set_visible(self._open_row, len(runnable))
        for name, button in self._offers.items():
            controls.set_visible(button, name in self._recommended)
        for part in (self._live, self._remaining, self._export_button):
            controls.set_visible(part, self.step in (1, 2))
