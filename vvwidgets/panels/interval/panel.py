"""Sargent's interval procedure, step by step."""

import math
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_count
from vvwidgets.core.interval.acceptance import Method
from vvwidgets.core.interval.decision import Beta, IntervalResult, require_beta
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import Summary, is_analytic, mean_of
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.examples import published
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.interval import batching as interval_batching
from vvwidgets.panels.interval import words as interval_text
from vvwidgets.panels.interval.in_hand import SIDES, InHand, Runner
from vvwidgets.panels.interval.sample_entry import SampleEntry
from vvwidgets.panels.interval.sliders import RangeSliders
from vvwidgets.panels.interval.state import IntervalState
from vvwidgets.plots.interval.risks import (
    Curve,
    RegionChart,
    RiskChart,
    VerdictChart,
    View,
    curve_label,
    default_window,
    verdict_chart,
)
from vvwidgets.plots.interval.samples import SamplesChart
from vvwidgets.simulate.replications import Runnable, is_runnable

_MOST_PINS = 4


class IntervalPanel(IntervalState):
    """Steps 0 to 5 of Sargent's interval procedure, with risk curves that follow the sliders.

    With no data it walks through the published case. Options that are not listed here are those
    of `interval_test`.

    Parameters
    ----------
    model, reference : array_like, Summary, float or callable
        Observations, their summary, an analytic value, or a function of `rng` that returns one
        observation.
    lower, upper : float
        The acceptable range of model minus reference. Required with your own data.
    beta : float or (float, float)
        The user's risk: 0.05, or the paper's 0.4 in the published case.
    measure, unit, condition : str
        Labels for what is validated, and under which experimental condition.
    initial_runs : int
        How often a side that is a function is run at the start.
    rng : int or Generator, optional
        The seed of those runs.

    Attributes
    ----------
    step, lower, upper, beta, n_model, n_reference
        Traits that can be set and observed, as can the other options and `view`, `curve` and
        `achieved`. The two sizes are planned totals, and never change the verdict.
    result
        The `interval_test` of all the data in hand, whatever the step.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.IntervalPanel()
    >>> panel.lower = -1
    >>> print(panel.result.verdict)
    valid
    >>> panel.close()
    """

    view: settings.Setting[View] = settings.choice("D", "D-L", "D-U")
    curve: settings.Setting[Curve] = settings.choice("risk", "oc")
    achieved = settings.flag()

    def __init__(
        self,
        model: ArrayLike | Summary | Runnable | None = None,
        reference: ArrayLike | Summary | Runnable | None = None,
        *,
        lower: float | None = None,
        upper: float | None = None,
        beta: Beta | None = None,
        paired: bool = False,
        equal_var: bool = True,
        method: Method = "sargent",
        percent: bool = False,
        nan_policy: NanPolicy = "raise",
        measure: str = "",
        unit: str = "",
        condition: str = "",
        initial_runs: int = 10,
        rng: Rng = None,
    ) -> None:
        super().__init__(nan_policy)
        self._pins: tuple[tuple[str, IntervalPlan], ...] = ()
        self._sizes_answer = ""
        self._sizes_fitted_to: dict[str, int | None] = {}
        self._lay_out()
        with self._opening():
            self.paired, self.equal_var, self.method = paired, equal_var, method
            self.percent, self.measure, self.unit, self.condition = (
                percent,
                measure,
                unit,
                condition,
            )
            if model is None and reference is None:
                self._load_published()
            elif model is None or reference is None:
                raise InputError(
                    "Give both model and reference, or neither for the published case."
                )
            elif lower is None or upper is None:
                raise InputError(
                    "Give lower and upper: the range of model minus reference that your purpose "
                    'can accept. For no limit on one side, use float("inf") or float("-inf").'
                )
            else:
                self._load({"model": model, "reference": reference}, initial_runs, as_seed(rng))
            for name, value in (("lower", lower), ("upper", upper), ("beta", beta)):
                if value is not None:
                    setattr(self, name, value)
            self._earlier.clear()
            self._plan_no_more()

    def _load_published(self) -> None:
        final = dict(zip(SIDES, published.FINAL, strict=True))
        self._in_hand = InHand(final, is_published=True, is_example=True)
        self.beta = published.BETA
        self.measure = self.measure or published.MEASURE
        self.condition = self.condition or published.CONDITION

    def _load(self, given: dict[str, Any], initial_runs: int, seed: int) -> None:
        runners, data = {}, {}
        for offset, (name, side) in enumerate(given.items()):
            if is_runnable(side):
                # Paired runs share their random numbers; others must not.
                runners[name] = Runner(side, seed + offset * (not self.paired))
            elif is_analytic(side) and not self.paired:
                setattr(self, f"{name}_kind", "analytic")
                setattr(self, f"{name}_value", side)
            else:
                data[name] = side
        if "reference" in runners:
            self.reference_kind = "simulation"
        self._in_hand = InHand(self._in_hand.replaced(data).sides, runners)
        self._run(
            dict.fromkeys(runners, require_count("initial_runs", initial_runs, minimum=2)), True
        )

    def _lay_out(self) -> None:
        self._steps = self._step_bar(interval_text.STEP_NAMES)
        self._summary = widgets.HTML()
        self._above_figure, self._headline = controls.outcome(), controls.outcome("vv-headline")
        self._hint = widgets.HTML()
        self._undo_buttons = [self._button("Undo", self._undo) for _ in range(2)]
        self._draw_button = self._button(
            "", lambda: self._run(self._runs_wanted(), self._report_progress), primary=True
        )
        self._own = SampleEntry(
            self._button("Use these data", self._use_entered, primary=True), self._undo_buttons[0]
        )
        self._further = SampleEntry(
            self._button("Add these data", self._add_entered), self._undo_buttons[1]
        )
        self._batch_by = controls.dropdown("Batch by")
        self._batching = controls.Row(
            self._batch_by, self._button("Use batch means", self._batch, primary=True)
        )
        own_title = widgets.HTML(
            markup.paragraph("Use your own data: load files, or paste numbers", "subheading")
        )
        further_title = widgets.HTML(markup.paragraph("Add further observations", "subheading"))
        self._sections: dict[widgets.DOMWidget, tuple[int, ...]] = {
            self._formulation_form(): (0,),
            controls.Column(own_title, self._data_slot, self._own): (2,),
            self._headline: (5,),
            self._risk_sliders(): (3, 5),
            self._size_controls(): (4,),
            self._above_figure: (2,),
            self._live: (2, 3, 4, 5),
            self._curve_controls(): (3, 4),
            self._readout: (0, 1, 2, 3, 4, 5),
            controls.Column(self._batching): (2, 5),
            controls.Column(further_title, controls.Row(self._draw_button), self._further): (5,),
        }
        sections = list(self._sections)
        self._body = [self._steps, self._summary, self._guide, self._hint, *sections[:5]]
        self._body += [self._error, *sections[5:]]

    def _formulation_form(self) -> widgets.VBox:
        def choose(label: str, name: str, options: dict[Any, str]) -> widgets.Dropdown:
            return self._bind(controls.dropdown(label, options), name)

        kinds = {"simulation": "Simulation model", "analytic": "Analytic model: one value"}
        self._value_boxes = {
            name: self._number_box(f"{name.capitalize()}’s value", f"{name}_value", "such as 7.76")
            for name in SIDES
        }
        designs = {
            "pooled": "Independent, equal variances (pooled)",
            "welch": "Independent, unequal variances (Welch)",
            "paired": "Paired: same day, case or input trace",
        }
        self._design = self._connect(
            controls.dropdown("The two samples are", designs),
            lambda: "paired" if self.paired else "pooled" if self.equal_var else "welch",
            self._set_design,
        )
        return controls.form(
            self._bind(controls.text_box("Measure", "such as mean waiting time"), "measure"),
            self._bind(controls.text_box("Unit", "such as minutes"), "unit"),
            self._bind(
                controls.text_box("Experimental condition", "such as weekdays"), "condition"
            ),
            self._number_box("L, lowest acceptable D", "lower"),
            self._number_box("U, highest acceptable D", "upper"),
            choose(
                "L and U are in",
                "percent",
                {False: "The data’s units", True: "Percent of the reference’s mean"},
            ),
            choose("Model", "model_kind", kinds),
            self._value_boxes["model"],
            choose("Reference", "reference_kind", {"system": "Real system", **kinds}),
            self._value_boxes["reference"],
            self._design,
            choose(
                "Method", "method", {"sargent": "Sargent’s", "tost": "Two one-sided tests (TOST)"}
            ),
        )

    def _set_design(self, design: str) -> None:
        self.paired, self.equal_var = design == "paired", design != "welch"

    def _risk_sliders(self) -> widgets.VBox:
        self._betas = [
            self._connect(
                controls.Slider(label, 0.01, 0.99, 0.01),
                partial(self._beta_at, end),
                partial(self._set_beta, end),
            )
            for end, label in enumerate(("β", "β at U"))
        ]
        self._range = RangeSliders()
        self._bind(self._range.lower, "lower")
        self._bind(self._range.upper, "upper")
        linked = self._connect(
            controls.checkbox("Same β at L and at U"),
            lambda: not isinstance(self.beta, tuple),
            lambda on: setattr(self, "beta", self._beta_at(0) if on else require_beta(self.beta)),
        )
        return controls.Column(
            controls.Row(linked), *self._betas, self._range.lower, self._range.upper
        )

    def _beta_at(self, end: int) -> float:
        return require_beta(self.beta)[end]

    def _set_beta(self, end: int, value: float) -> None:
        if isinstance(self.beta, tuple):
            self.beta = (value, self.beta[1]) if end == 0 else (self.beta[0], value)
        else:
            self.beta = value

    def _size_controls(self) -> widgets.VBox:
        self._size_sliders = {name: self._bind(controls.Slider(""), f"n_{name}") for name in SIDES}
        self._wanted_risk = widgets.Text("0.1", description="Wanted builder’s risk")
        self._grow = controls.dropdown(
            "Grow", {"both": "Both sides", "model": "Model only", "reference": "Reference only"}
        )
        find = self._button("Find the sizes for me", self._find_sizes)
        return controls.Column(
            *self._size_sliders.values(), controls.Row(self._wanted_risk, self._grow, find)
        )

    def _find_sizes(self) -> None:
        risk = parse_number("Wanted builder’s risk", self._wanted_risk.value)
        result = self._tested()
        grow: Any = self._grow.value if len(result._data.samples) == 2 else "both"
        sizes = result.required_sample_sizes(risk, grow=grow)
        if sizes.reachable:
            self.n_model, self.n_reference = sizes.model, sizes.reference
        self._sizes_answer = markup.note(str(sizes), "info" if sizes.reachable else "warning")

    def _curve_controls(self) -> widgets.HBox:
        self._pin_button = self._button("Pin curve", self._pin)
        self._unpin_button = self._button("Clear pins", lambda: setattr(self, "_pins", ()))
        return controls.Row(
            self._bind(
                controls.dropdown("Axis", {"D": "D", "D-L": "D − L", "D-U": "D − U"}), "view"
            ),
            self._bind(
                controls.dropdown("Show", {"risk": "Risks", "oc": "Operating characteristic"}),
                "curve",
            ),
            self._bind(controls.checkbox("Achieved risk"), "achieved"),
            self._pin_button,
            self._unpin_button,
        )

    def _pin(self) -> None:
        plan = self._projected(self._tested()) if self.step == 4 else self._tested()
        self._pins += ((curve_label(plan), plan),)

    def _batch(self) -> None:
        comparison = self._comparison(self._in_hand)
        period = self._batch_by.value
        self._commit(interval_batching.batched(self._in_hand, comparison, period, self._nan_policy))
        # Means of batches of different sizes have different variances.
        self.equal_var = self.equal_var and not comparison.is_pooled
        self._plan_no_more()

    def _show_batching(self) -> None:
        sides = interval_batching.correlated(self._shown[0]._data) if self._is_drawn else []
        controls.set_visible(self._batching, sides)
        if sides:
            periods = self._memo(
                lambda: interval_batching.periods(self._in_hand, sides), self._in_hand
            )
            options = {None: "The suggested size"} | {name: name.capitalize() for name in periods}
            controls.set_options(self._batch_by, options)

    def _use_entered(self) -> None:
        self._replace_data(self._own.read())
        self._own.clear()

    def _add_entered(self) -> None:
        self.add_observations(**self._further.read())
        self._further.clear()

    def _draw(self) -> None:
        result = self._tested()
        self._shown = result, self._projected(result) if self.step == 4 else result
        self._fit_range(result)
        if self.step == 2:
            self._live.show(self._samples_chart(result), None)
        elif self.step in (3, 4):
            self._live.show(self._risk_chart(result, self._view_window()), self._shown[1])
        elif self.step == 5:
            region = RegionChart(self._window, result.difference, result.standard_error)
            self._live.show(VerdictChart(region, RiskChart(self._window, unit=self.unit)), result)

    def _explain(self) -> None:
        result, plan = self._shown
        answer, self._sizes_answer = self._sizes_answer, ""
        if self.step == 0:
            self._readout.value = interval_text.formulation(result, percent=self.percent)
        elif self.step == 1:
            self._readout.value = interval_text.hypotheses(result)
        elif self.step == 2:
            self._above_figure.value = interval_text.summaries(result)
            self._readout.value = interval_text.checks(result)
        elif self.step == 5:
            self._first_seen = self._first_seen or (self._choices(), result.verdict.value)
            self._headline.value = interval_text.headline(result)
            self._readout.value = interval_text.verdict(
                result, self._cautions(), self._in_hand.notes
            )
        else:
            self._readout.value = answer + interval_text.risks(plan, achieved=self.achieved)

    def _fit_range(self, result: IntervalResult) -> None:
        per_unit = abs(mean_of(result.reference)) / 100 if self.percent else 1.0
        error = result.standard_error / per_unit
        self._range.fit(self.lower, self.upper, error, (error, self.percent), held=self._dragging)
        low, high = self._range.window
        self._window = (low * per_unit, high * per_unit)

    def _view_window(self) -> tuple[float, float]:
        if self.view == "D":
            return self._window
        half = (self._window[1] - self._window[0]) / 2
        return -half, half

    def _risk_chart(self, result: IntervalResult, window: tuple[float, float]) -> RiskChart:
        projected = self.step == 4
        initial = ((f"Now: {curve_label(result)}", result),) if projected else ()
        end = {"D-L": "lower", "D-U": "upper"}.get(self.view)
        pins = tuple(pin for pin in self._pins if not end or math.isfinite(getattr(pin[1], end)))
        return RiskChart(
            window, self.view, self.curve, self.achieved, initial + pins, self.unit, projected
        )

    def _samples_chart(self, result: IntervalResult) -> SamplesChart:
        label = f"{self.measure} ({self.unit})" if self.unit else self.measure
        return SamplesChart(result.model, result.reference, label.strip())

    def _figure(self) -> Figure:
        """Steps 2 to 4 give the picture that they show, and the others give the test's."""
        if self.step not in (2, 3, 4):
            return self._still_figure()
        result = self._tested()
        if self.step == 2:
            return self._samples_chart(result).figure(None)
        plan = self._projected(result) if self.step == 4 else result
        return self._risk_chart(result, default_window([result, plan], self.view)).figure(plan)

    def _still_figure(self) -> Figure:
        return verdict_chart(self.result, unit=self.unit).figure(self.result)

    def _show_controls(self) -> None:
        self._example = ""  # The notes on loaded data belong to the data, which Undo can replace.
        self._steps.show(self.step)
        self._set_guide(*interval_text.guide(self.step))
        self._summary.value = markup.facts(self._settings_in_words())
        self._hint.value = markup.note(self._hint_text())
        for section, steps in self._sections.items():
            controls.set_visible(section, self.step in steps)
        sampled, paired = self._sampled_sides, self._data_options["paired"]
        for name, box in self._value_boxes.items():
            controls.set_visible(box, name not in sampled)
        for control in (self._design, self._grow):
            controls.set_visible(
                control, len(sampled) == 2 and (control is self._design or not paired)
            )
        for entry in (self._own, self._further):
            entry.show(sampled, paired=paired)
        for button in self._undo_buttons:
            button.disabled = not self._earlier
        self._pin_button.disabled = len(self._pins) >= _MOST_PINS
        self._unpin_button.disabled = not self._pins
        self._show_sliders(paired=paired)
        self._show_batching()
        wanted = self._runs_wanted()
        controls.set_visible(self._draw_button, self._in_hand.runners)
        self._draw_button.disabled = not wanted
        self._draw_button.description = (
            "Draw " + " and ".join(text.count(n, f"more {name} run") for name, n in wanted.items())
            if wanted
            else "To draw more runs, raise the sizes at step 4"
        )

    def _show_sliders(self, *, paired: bool) -> None:
        separate = isinstance(self.beta, tuple)
        self._betas[0].set_label("β at L" if separate else "β")
        controls.set_visible(self._betas[1], separate)
        self._range.lower.set_label("L, %" if self.percent else "L")
        self._range.upper.set_label("U, %" if self.percent else "U")
        sizes = self._sizes(self._planning_data)
        for name, slider in self._size_sliders.items():
            slider.set_label("Pairs" if paired else f"{name.capitalize()} n")
            controls.set_visible(slider, sizes[name] and not (paired and name == "reference"))
            usual, planned = max(100, 5 * (sizes[name] or 0)), getattr(self, f"n_{name}") or 2
            if not slider.covers(planned) or self._sizes_fitted_to != sizes:
                slider.set_range(2, usual if planned <= usual else 2 * planned, 1)
        self._sizes_fitted_to = sizes

    def _settings_in_words(self) -> dict[str, str]:
        try:
            data = self._comparison(self._in_hand if self.step == 5 else self._planning_data)
            test = data.test_name.replace(" t test", "")
            sizes = "n = " + " + ".join(f"{sample.n:,}" for sample in data.samples.values())
        except InputError:
            test, sizes = "data in hand", "–"
        unit = "% of the reference" if self.percent else f" {self.unit}"
        return {
            self.condition or "Measure": self.measure or "Not named",
            "Acceptable range of D": interval_text.range_in_words(self.lower, self.upper) + unit,
            "β, the user’s risk" + ", by TOST" * (self.method == "tost"): (
                interval_text.beta_in_words(require_beta(self.beta))
            ),
            test[0].upper() + test[1:]: sizes,
        }

    def _hint_text(self) -> str:
        if self._in_hand.is_published:
            return {
                0: "This is the paper’s example. Press Next to follow it, or put in your own "
                "range here and your own numbers at step 2.",
                5: "The paper’s further observations are in: these are its final samples.",
            }.get(self.step, "")
        notes = self._in_hand.notes if self.step == 2 else ()
        return " ".join((*notes, *(self._leftovers() if self.step in (2, 4) else ())))
