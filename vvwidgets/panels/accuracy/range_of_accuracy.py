"""Balci's range of accuracy for several outputs."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.accuracy.joint import JointRegion, joint_region
from vvwidgets.core.accuracy.range_of_accuracy import (
    RangeOfAccuracy,
    deciding_intervals,
    judge,
    prepare,
    range_of_accuracy,
    yardsticks,
)
from vvwidgets.core.accuracy.simultaneous import Approach, IntervalMethod, Quantity, Simultaneous
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError, require_count, require_positive
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import as_frame, is_analytic_row, shared_names
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.accuracy.range_editor import Question, RangesPanel
from vvwidgets.plots.accuracy.joint import joint_chart
from vvwidgets.plots.accuracy.range_of_accuracy import TradeOffChart, accuracy_chart, grip_name
from vvwidgets.plots.chart import Chart

_GUIDES = {
    "0 Set up": (
        "Set the ranges",
        "Testing outputs one at a time understates the risk of a mistake, so these intervals hold "
        "all together. Type each output’s range for model minus reference, and drag its ends.",
    ),
    "1 Intervals": (
        "Judge each interval against its range",
        "A bold interval inside its acceptable range passes. One wholly outside fails, and one "
        "across a limit is inconclusive. For one output, 90% confidence matches β = 0.05.",
    ),
    "2 Trade-off": (
        "Weigh confidence, precision and cost",
        "An interval that is wider than its acceptable range (above 1 in the chart) can "
        "never pass. "
        "An output that lacks a limit is compared with its present interval instead.",
    ),
    "3 Joint region": (
        "See the differences together",
        "Hotelling’s region allows for the correlation between outputs. It holds the differences "
        "that fit the data, seen along the outputs that you choose.",
    ),
}
_APPROACHES: dict[str, dict[Approach, str]] = {
    "self": {"I": "I: independent samples", "II": "II: each side, combined"},
    "trace": {"III": "III: paired rows", "II": "II: each side, combined"},
}
"""Those that suit each kind of model, the usual one first."""


class AccuracyPanel(RangesPanel[RangeOfAccuracy]):
    """Simultaneous intervals, their trade-off with cost, and Hotelling's joint region.

    With no data it shows the airport model on its validation days.

    Parameters
    ----------
    model, reference : DataFrame or 2-D array
        One row for each independent observation. Columns match by name. The reference may be a dict
        of analytic values.
    lower, upper : float, sequence or dict, optional
        The acceptable range of the difference or ratio: one for all outputs, or one for each.
    driven : {"self", "trace"}, optional
        Whether the model samples its own inputs or replays the system's. By default "trace" for
        approach III, and otherwise "self".
    approach : {"I", "II", "III"}
        Independent samples (self-driven models); an interval for each side, combined (any model);
        or paired differences (trace-driven models).
    confidence : float
        The chance that all the intervals hold together.
    method : {"bonferroni", "t2", "bootstrap"}
        How the intervals are made to hold together: by sharing the risk among t intervals, by
        Hotelling's T², or by resampling the rows.
    quantity : {"mean", "variance"}
        Differences of means, or ratios of variances.
    outputs : list, optional
        The columns to use. By default all.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Attributes
    ----------
    result : RangeOfAccuracy
        The intervals and the verdict for the present settings.
    lower, upper, driven, approach, confidence, method, quantity, outputs
        Traits, with the meanings above. Setting one updates the panel.
    step : int
        The step on show: 0 set up, 1 intervals, 2 trade-off or 3 joint region.
    n_model, n_reference : int or None
        Planned total sample sizes, which never change the verdict.
    budget : float
        What you can spend on further observations.
    model_cost, reference_cost : float
        The cost of one more observation of each side.
    axes : list or None
        The 2 or 3 outputs of the joint region's picture.

    See Also
    --------
    range_of_accuracy, joint_region : The same, without controls.

    References
    ----------
    Balci and Sargent (1984), Validation of simulation models via simultaneous confidence intervals.
    Balci (1998), Principle 11 and Figure 10.11.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.AccuracyPanel()
    >>> panel.confidence = 0.95
    >>> panel.result.confidence
    0.95
    >>> panel.close()
    """

    _kept_on_loading = ("driven", "approach", "quantity", "_other_ranges")
    step = settings.count(0, 0, 3)
    driven = settings.choice("self", "trace")
    approach: settings.Setting[Approach] = settings.choice("I", "II", "III")
    method: settings.Setting[IntervalMethod] = settings.choice("bonferroni", "t2", "bootstrap")
    quantity: settings.Setting[Quantity] = settings.choice("mean", "variance")
    n_model = settings.optional(partial(require_count, minimum=2))
    n_reference = settings.optional(partial(require_count, minimum=2))
    budget = settings.Setting(100.0, require_positive)
    model_cost = settings.Setting(1.0, require_positive)
    reference_cost = settings.Setting(1.0, require_positive)
    axes = settings.key()

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        lower: Any = None,
        upper: Any = None,
        driven: str | None = None,
        approach: Approach | None = None,
        confidence: float = 0.9,
        method: IntervalMethod = "bonferroni",
        quantity: Quantity = "mean",
        outputs: Sequence[Hashable] | None = None,
        nan_policy: NanPolicy = "raise",
        rng: Rng = None,
    ) -> None:
        super().__init__(nan_policy)
        self._other_ranges: tuple[Any, Any] = None, None
        self._scaled_for: Any = None
        self._lay_out()
        with self._opening():
            self._seed = as_seed(rng)
            if model is None and reference is None:
                self._example = example("182 days at LaGuardia.")
                model, reference = examples.airport.validation_days()
                limits = examples.airport.TOLERANCES
                if lower is None and upper is None and quantity == "mean":
                    lower, upper = {name: -limit for name, limit in limits.items()}, limits
                outputs, driven = outputs or list(limits), driven or "trace"
            self._take(model, reference)
            self.driven = driven or ("trace" if approach == "III" else "self")
            self.approach = approach or next(iter(_APPROACHES[self.driven]))
            if self.approach not in _APPROACHES[self.driven]:
                raise InputError(f"Approach {approach} does not suit a {driven}-driven model.")
            self.outputs = shared_names(self._frames, outputs)
            self.lower, self.upper, self.confidence = lower, upper, confidence
            self.method, self.quantity = method, quantity

    def _take(self, model: Any, reference: Any) -> None:
        if model is None or reference is None:
            raise InputError("This panel needs both the model's and the reference's data.")
        self._frames = {"model": as_frame("model", model)}
        if not is_analytic_row(reference):
            self._frames["reference"] = as_frame("reference", reference)
        self._offer(tables.outputs(self._frames), self._frames.values())
        self._data = {"model": model, "reference": reference}
        self.n_model = self.n_reference = self.axes = None
        self._other_ranges, self._scaled_for = (None, None), None

    def _take_loaded(self, loaded: Loaded) -> None:
        super()._take_loaded(loaded)
        self.driven = "trace" if loaded.paired else "self"
        model, reference = (as_frame(side, data) for side, data in loaded.data.items())
        # A column that counts up, or is the same on both sides, is an input or a label.
        self.outputs = [
            key
            for key in self.outputs
            if key not in reference
            or not (model[key].equals(reference[key]) or tables.is_counter(model[key]))
        ] or self.outputs

    def _ask_again(self, asked: Question) -> None:
        super()._ask_again(asked)
        lower, upper = map(self._on_offer, self._other_ranges)
        self._other_ranges = lower, upper

    def _lay_out(self) -> None:
        drives = {
            "self": "Self-driven: it samples its own inputs",
            "trace": "Trace-driven: it replays the real inputs",
        }
        methods = {"bonferroni": "Bonferroni t", "t2": "Hotelling’s T²", "bootstrap": "Bootstrap"}
        quantities = {"mean": "Differences of means", "variance": "Ratios of variances"}
        drive = controls.form(self._menu("The model is", "driven", drives))
        form = controls.form(
            self._menu("Approach", "approach", lambda: _APPROACHES[self.driven]),
            self._menu("Intervals by", "method", methods),
            self._menu("Intervals for", "quantity", quantities),
        )
        self._sizes = [
            self._bind(controls.Slider(""), name, partial(self._planned, at))
            for at, name in enumerate(("n_model", "n_reference"))
        ]
        costs = controls.Row(
            self._number_box("Cost: model run", "model_cost"),
            self._number_box("Cost: reference", "reference_cost"),
            self._number_box("Budget", "budget"),
            self._button("Find the best split", self._split),
        )
        self._axis_boxes = [
            self._connect(
                controls.dropdown(label), partial(self._axis, at), partial(self._set_axis, at)
            )
            for at, label in enumerate("XYZ")
        ]
        setting_up = drive, self._range_row, controls.more_options(self._ticks, form)
        self._arrange_steps(
            _GUIDES,
            self._at_steps((0,), controls.Column(*setting_up)),
            self._at_steps((1, 2, 3), controls.Column(self._confidence)),
            self._at_steps((1, 2), controls.Column(*self._sizes)),
            self._at_steps((2,), costs),
            self._at_steps((3,), controls.Row(*self._axis_boxes)),
        )
        self._at_steps((0,), self._data_slot)

    def _setting_changed(self, name: str) -> None:
        if not (self._live.is_held or name in ("confidence", "n_model", "n_reference")):
            self._scaled_for = None
        if name == "driven" and self.approach not in _APPROACHES[self.driven]:
            self.approach = next(iter(_APPROACHES[self.driven]))
        elif name == "approach" and self.approach != "II":
            self.driven = "trace" if self.approach == "III" else "self"
        elif name == "quantity":
            # A range for a difference means nothing for a ratio, so each keeps its own.
            waiting, self._other_ranges = self._other_ranges, (self.lower, self.upper)
            self.lower, self.upper = waiting
        elif name == "outputs":
            self.axes = None

    def _options(self) -> dict[str, Any]:
        independent = self.approach == "II" and self.driven == "self"
        return self._keywords("approach", "method", "quantity", "outputs", independent=independent)

    def _intervals(self) -> Simultaneous:
        return self._memo(prepare, **self._data, **self._options(), seed=self._seed)

    def _compute(self) -> RangeOfAccuracy:
        return judge(self._intervals(), confidence=self.confidence, **self._ranges())

    def _call(self) -> Call[RangeOfAccuracy]:
        seed = self._seed if self.method == "bootstrap" else None
        options = self._ranges() | self._options() | {"confidence": self.confidence, "rng": seed}
        return Call(range_of_accuracy, self._data, options)

    def _planned(self, at: int) -> int | None:
        return self._plan()[at] if self._is_drawn else None

    def _plan(self) -> tuple[int, int]:
        intervals = self._intervals()
        n_model = self.n_model or intervals.sizes[0]
        return n_model, n_model if intervals.data.paired else self.n_reference or intervals.sizes[1]

    def _split(self) -> None:
        best = self.result.best_split(
            self.budget, model_cost=self.model_cost, reference_cost=self.reference_cost
        )
        self.n_model, self.n_reference = best.model, best.reference

    def _cost_and_ratio(self) -> tuple[float, float]:
        plan, have = self._plan(), self._intervals().sizes
        more_model, more_reference = max(plan[0] - have[0], 0), max(plan[1] - have[1], 0)
        cost = more_model * self.model_cost + more_reference * self.reference_cost
        lengths = self.result.half_lengths(model=plan[0], reference=plan[1])
        return cost, float((lengths / yardsticks(self.result)).max())

    def _axis(self, at: int) -> Any:
        return [*(self.axes or self.outputs[:2]), None, None, None][at]

    def _set_axis(self, at: int, name: Any) -> None:
        axes = [self._axis(place) for place in range(3)]
        axes = [axes[at] if axis == name and name is not None else axis for axis in axes]
        axes[at] = name
        self.axes = [axis for axis in axes if axis is not None]

    def _region(self) -> JointRegion:
        options = self._keywords("outputs", paired=self.driven == "trace")
        region = self._memo(joint_region, **self._data, **options)
        return replace(region, confidence=self.confidence)

    def _chart(self) -> tuple[Chart[Any], Any]:
        if self.step == 3:
            return joint_chart(self._region(), self.axes), self._region()
        if self.step == 2:
            # An earlier result serves for the frame, which then holds still as confidence moves.
            steady = self._memo(lambda *_: self.result, self._intervals(), self.lower, self.upper)
            costs = self.model_cost, self.reference_cost
            return TradeOffChart(steady, self.budget, costs), self._cost_and_ratio()
        is_planned = self.step == 1 and self._plan() != self._intervals().sizes
        planned = deciding_intervals(self.result, self._plan()) if is_planned else None
        chart = accuracy_chart(self.result, with_plan=self.step == 1)
        if self._scaled_for:
            held = replace(chart, scaled_for=self._scaled_for)
            if self._live.is_held or not held.is_cramped:
                return held, (self.result, planned)
            self._scaled_for = None
        return chart, (self.result, planned)

    def _dragged(self, name: str, value: float) -> None:
        grips = product(("lower", "upper"), range(len(self.outputs)))
        end, row = next(grip for grip in grips if grip_name(*grip) == name)
        self._scaled_for = self._scaled_for or (tuple(self.result.lower), tuple(self.result.upper))
        self._edited = self.outputs[row]
        setattr(self, end, self._limits_by_name(end) | {self._edited: value})

    def _explain(self) -> None:
        if self.step != 2:
            self._readout.show(self._region() if self.step == 3 else self.result)
            return
        (cost, ratio), plan = self._cost_and_ratio(), self._plan()
        table = self.result.to_frame()[[]].rename_axis("Output")
        table["Half-width now"] = self.result.half_lengths()
        table["Projected half-width"] = self.result.half_lengths(model=plan[0], reference=plan[1])
        said = (
            f"Projection: with {plan[0]:,} model and {plan[1]:,} reference observations, at a "
            f"further cost of {text.short(cost)}, Balci’s widest interval would be {ratio:.2f} "
            "times as wide as its range. The deciding interval can be wider."
        )
        self._readout.say(said, more=markup.frame(table))

    def _show_controls(self) -> None:
        super()._show_controls()
        outputs = controls.named(self.outputs)
        for at, box in enumerate(self._axis_boxes):
            controls.set_options(box, {None: "None"} | outputs if at == 2 else outputs)
        if self._is_drawn:
            intervals = self._intervals()
            labels = ("Pairs", "") if intervals.data.paired else ("Model n", "Reference n")
            for slider, label, n in zip(self._sizes, labels, intervals.sizes, strict=True):
                slider.set_label(label)
                slider.set_range(n, max(100, 5 * n), 1)
                controls.set_visible(slider, label)
