"""Any other panel, on the chosen measure and condition."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import contains
from typing import Any

import ipywidgets as widgets

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded
from vvwidgets.core.scorecard.check import range_of
from vvwidgets.core.scorecard.conditions import needs_bins
from vvwidgets.core.selection import Selection
from vvwidgets.panels import controls, markup
from vvwidgets.panels.base import handle_of
from vvwidgets.panels.controls import Act, replace_children, select
from vvwidgets.panels.evidence_form import EvidenceForm
from vvwidgets.panels.ranges import EXAMPLES, parse_range
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.scorecard.board import Line
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.panels.workbench import questions
from vvwidgets.panels.workbench.card_page import CardPage
from vvwidgets.panels.workbench.page import Page
from vvwidgets.panels.workbench.samples import Samples, measures_in
from vvwidgets.panels.workbench.state import Bench, Focus
from vvwidgets.simulate.execution import describe
from vvwidgets.study import jobs
from vvwidgets.study.entries.submission import Submission, Submitter, submission_of
from vvwidgets.study.versioning import revisions

_WITHOUT_DATA = ("SensitivityPanel", "TheoryPanel")
_MOST_LEVELS = 31


class _Offer(Submitter):
    """A panel's result, with what only the workbench knows of it."""

    def __init__(self, panel: Any, seen: dict[str, Any], condition: str) -> None:
        self._panel, self._seen, self._condition = panel, seen, condition

    def _submission(self) -> Submission:
        given = submission_of(self._panel)
        is_told = any(coded(caution, "changed late") for caution in given.cautions)
        late = () if is_told else revisions.panel_doubts(self._seen, given.result)
        condition = given.condition or self._condition
        return replace(given, cautions=(*given.cautions, *late), condition=condition)


class QuestionPage(Page):
    def __init__(self, bench: Bench, act: Act, cards: CardPage) -> None:
        super().__init__(bench, act)
        self._cards = cards
        self._panels: dict[tuple[str, str], tuple[Any, list[str]]] = {}
        self._data_key = self._place = ""
        bench.on_rest = self._note_verdicts
        self.panel: Any = None
        self._wanted: dict[str, Any] = {}
        self._typed: dict[str, widgets.Text] = {}
        self._question = self._wired(controls.dropdown("Question", questions.QUESTIONS), self.ask)
        self._measure, self._condition = (
            self._wired(controls.dropdown(label), partial(self._refocus, field))
            for label, field in (("Measure", "measure"), ("Rows", "where"))
        )
        self._omit = self._wired(controls.checkbox("Leave out missing values"), bench.omit_missing)
        self._notice, self._asking, self._stage = widgets.HTML(), controls.Row(), controls.Column()
        self._form = EvidenceForm(self._button("Add to the study", self._add, primary=True))
        choosers = controls.Row(self._question, self._measure, self._condition, self._omit)
        self.children = (choosers, self._notice, self._asking, self._stage, self._form)

    @property
    def _kept(self) -> dict[str, Any]:
        return self._bench.kept("questions")

    @property
    def _name(self) -> str:
        name = str(self._kept.get("question"))
        return name if name in questions.QUESTIONS else next(iter(questions.QUESTIONS))

    def ask(self, name: str, **traits: Any) -> None:
        self._bench.note("questions", question=name)
        self._wanted = traits

    def _refocus(self, field: str, value: Any) -> None:
        focus = replace(self._focus, **{field: value})
        self._bench.note("questions", focus=(focus.measure, focus.where))

    def _offer_focus(self) -> None:
        tables = self._bench.tables
        self._lines: list[Line] = self._cards.card.lines if self._bench.record.job else []
        columns = Columns([tables[0], tables[-1]], self._bench.setup.time)
        foci = [Focus.of(line) for line in self._lines]
        pairs = [f.measure for f in foci if all(map(contains, columns.measures, f.measure))]
        # A bin of numbers is no value by which to pick rows.
        keys = {key for f in foci for key, _ in f.where if key in tables[-1]}
        binned = {key for key in keys if needs_bins(tables[-1][key])}
        foci = [f for f in foci if not any(key in binned for key, _ in f.where)]
        if not (pairs := [*pairs, *((key, key) for key in measures_in(columns))]):
            raise Pending("The two sides share no measure yet. Add a check under “Scorecard”.")
        opened = Focus(pairs[0], foci[0].where if foci else ())
        self._focus = Focus(*self._kept["focus"]) if "focus" in self._kept else opened
        labels = [key for key in columns.conditions if all(key in table for table in tables)]
        levels = [(key, columns.values_of(key)) for key in labels if (key, key) not in pairs]
        wheres = [f.where for f in foci]
        wheres += [((k, v),) for k, values in levels if len(values) <= _MOST_LEVELS for v in values]
        named = {pair: " against ".join(map(str, dict.fromkeys(pair))) for pair in pairs}
        select(self._measure, named, self._focus.measure)
        conditions = {where: str(Selection.of(dict(where))) for where in [(), *wheres]}
        select(self._condition, conditions | {(): "All rows"}, self._focus.where)

    def show(self) -> None:
        name, before, self.panel = self._name, self.panel, None
        self._question.value = name
        uses_data = name not in _WITHOUT_DATA
        controls.set_visible(self._omit, False)
        for control in (self._measure, self._condition):
            controls.set_visible(control, uses_data and self._bench.has_data)
        if self._data_key != self._bench.data_key:
            self._data_key, self._panels = self._bench.data_key, {}
            replace_children(self._stage)
        self._boxes: list[widgets.Text] = []
        try:
            self.panel, notes = self._on_data(name) if uses_data else self._without_data(name)
            self._notice.value = markup.paragraph(" ".join(notes), "small")
        except ValueError as error:
            kind = "info" if isinstance(error, Pending) else "error"
            self._notice.value = markup.note(describe(error), kind)
        for box in self._typed.values():
            controls.set_visible(box, box in self._boxes)
        self._stage.children = tuple(panel for panel, _ in self._panels.values())
        for panel in self._stage.children:
            controls.set_visible(panel, panel is self.panel)
        controls.set_visible(self._form, self.panel is not None and name != "TheoryPanel")
        if self.panel is not before:
            self._form.forget_outcome()
        if uses_data and getattr(self.panel, "output", None) is not None:
            self._suggest(self.panel.output)
        if self.panel is not None and self._wanted:
            questions.restore(self.panel, self._wanted)
            self._wanted = {}

    def _on_data(self, name: str) -> tuple[Any, list[str]]:
        bench = self._bench
        if not bench.has_data:
            raise Pending("This study has no data yet. Add them under “Scorecard”.")
        self._offer_focus()
        setup, focus = bench.setup, self._focus
        data = Samples(bench.tables, setup, focus)
        missing = data.missing(
            data.measures if name in questions.OF_ALL_MEASURES else [data.measure]
        )
        self._omit.value = setup.nan_policy == "omit"
        controls.set_visible(self._omit, missing and bench.record.job)
        if missing:
            rows = text.count(missing, "row")
            if not self._omit.value:
                raise Pending(
                    f"A value is missing in {rows}. Tick “Leave out missing values” to go on "
                    "without them."
                )
            data.notes.append(f"Missing values in {rows} are left out.")
        self._suggest(data.measure)
        self._place = place = f"{name} {focus.key}"
        layout = repr(list(setup.layout))
        if (place, layout) not in self._panels:
            given = self._range(place, data.notes) if name == "IntervalPanel" else {}
            panel = questions.on_samples(name, data, **given)
            self._adopt(panel, place, layout, data.notes)
        return self._panels[place, layout]

    def _suggest(self, measure: Any) -> None:
        means = (line for line in self._lines if line.check.statistic == "mean")
        same = (line.check.name for line in means if Focus.of(line).measure[0] == measure)
        element = f"Input: {measure}" if self._name == "InputPanel" else next(same, str(measure))
        self._form.suggest(element)

    def _range(self, place: str, notes: list[str]) -> dict[str, Any]:
        """Return the user's own range for this mean, and ask for one if there is none."""
        kept = self._bench.kept("panels").get(place, {})
        if "lower" in kept:
            return {key: kept[key] for key in ("lower", "upper", "percent")}
        typed = self._bench.kept("typed").get(place, "")
        own = (
            range_of(line.check, line.key[1])
            for line in self._lines
            if line.check.statistic == "mean" and Focus.of(line) == self._focus
        )
        if not typed and (found := next(filter(None, own), None)):
            notes.append(
                f"It opened with {found.typed()}, the range that you typed in the scorecard."
            )
        else:
            self._boxes = [self._box("Acceptable error", place, "type a range")]
            if not (found := parse_range(typed)):
                raise Pending(f"Type the error in the mean that you can accept: {EXAMPLES}.")
            self._boxes = []
        return {"lower": found.lower, "upper": found.upper, "percent": found.percent}

    def _box(self, label: str, place: str, hint: str) -> widgets.Text:
        if place not in self._typed:
            box = controls.text_box(label, hint)
            box.value = self._bench.kept("typed").get(place, "")
            self._wired(box, lambda typed: self._bench.note("typed", **{place: typed}))
            self._typed[place] = box
            self._asking.children += (box,)
        return self._typed[place]

    def _without_data(self, name: str) -> tuple[Any, list[str]]:
        model, place, layout = self._bench.study.model, name, ""
        if name == "TheoryPanel":
            notes = ["This lesson runs a textbook queue. It says nothing about your model."]
            build = questions.panel_class(name)
        else:
            if model is None:
                raise Pending(
                    "This question runs the model itself, and this study holds only its output. "
                    "It opens once the study has been given the model function, in a notebook."
                )
            factors = self._factors(model)
            notes, place, layout = [], f"{name} {factors}", str(id(model))
            build = partial(questions.on_model, model, factors)
            self._form.suggest("Response to the factors")
        if (place, layout) not in self._panels:
            self._adopt(build(), place, layout, notes)
        return self._panels[place, layout]

    def _factors(self, model: Any) -> dict[str, tuple[float, float]]:
        if not (names := questions.factors_of(model)):
            raise InputError(
                "The model function takes nothing but its generator, so there is no factor to vary."
            )
        self._boxes = [self._box(name, f"factor {name}", "low to high") for name in names]
        factors = {}
        for name, box in zip(names, self._boxes, strict=True):
            if found := parse_range(box.value, "most"):
                if found.percent or math.isinf(found.upper - found.lower):
                    raise InputError(f"Type two values for {name}, such as 2 to 4.")
                factors[name] = found.lower, found.upper
        if not factors:
            raise Pending("Type a low and a high value, such as 2 to 4, for each factor to vary.")
        return factors

    def _adopt(self, panel: Any, place: str, layout: str, notes: list[str]) -> None:
        questions.embed(panel, is_example=self._bench.is_example)
        kept = self._bench.kept("panels").setdefault(place, {})
        if kept.pop("layout", layout) != layout:  # Runs and pairing follow the scorecard.
            for name in ("paired", "driven", "approach", "run"):
                kept.pop(name, None)
        if lost := questions.restore(panel, kept):
            names = ", ".join(name.replace("_", " ") for name in lost)
            notes.append(f"These earlier settings do not suit these data, and were reset: {names}.")
        kept |= questions.traits_of(panel) | {"layout": layout}

        def keep(change: Any) -> None:
            for value in questions.savable_setting(getattr(panel, change["name"])):
                kept[change["name"]] = value
            if change["name"] == "output" and self._name not in _WITHOUT_DATA:
                self._suggest(self._focus.measure[0] if panel.output is None else panel.output)
            self._bench.on_setting()

        panel.observe(keep, questions.settings_in(panel))
        # A judge's answers are about one deck, and other data would deal another.
        dealt_from = f"{self._bench.data_key} {self._bench.setup.nan_policy}"
        before = kept.get("progress", {})
        if kept.get("progress of") != dealt_from:
            if before.get("answers") or before.get("current"):
                notes.append("The data have changed, so the cards were dealt again.")
            before = {}

        def keep_progress(progress: dict[str, Any]) -> None:
            kept.update({"progress": progress, "progress of": dealt_from})
            self._bench.on_setting()

        questions.follow_progress(panel, before, keep_progress)
        self._panels[place, layout] = panel, notes

    def _note_verdicts(self) -> None:
        if self.panel is not None and questions.shows_verdict(self.panel):
            seen = self._bench.kept("verdicts").setdefault(self._place, {})
            with suppress(InputError):  # Nothing may keep the draft from being saved.
                revisions.note_verdicts(seen, self.panel.result, self._data_key)

    def _add(self) -> None:
        offer = None
        if not handle_of(self.panel).has_failed():
            is_ranged = "lower" in questions.settings_in(self.panel)
            seen = self._bench.kept("verdicts").get(self._place, {}) if is_ranged else {}
            # The judges' answers carry no trace of the rows that the cards were cut from.
            offer = _Offer(
                self.panel, seen, str(self._focus.selection) if self._name == "TuringPanel" else ""
            )
        for entry in self._form.add(self._bench.study, offer):
            settings = {"panel": self._name, "traits": questions.traits_of(self.panel)}
            if self._name == "SensitivityPanel":  # Its seed, for any further runs.
                settings["progress"] = handle_of(self.panel).progress()
            jobs.keep_settings(self._bench.record, entry, settings)
