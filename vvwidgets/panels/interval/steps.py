"""The explorer and steps 0 to 5, each a small view of the procedure."""

import math
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from vvwidgets.core import text
from vvwidgets.core.interval.decision import IntervalResult
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.interval import words
from vvwidgets.panels.interval.in_hand import SIDES
from vvwidgets.panels.interval.parts import CurveControls, Wiring
from vvwidgets.panels.interval.sample_entry import SampleEntry
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.interval import risks
from vvwidgets.plots.interval.risks import RiskChart
from vvwidgets.plots.interval.samples import samples_chart

Window = tuple[float, float] | None
Picture = tuple[Chart[Any], Any] | None


class Step:
    """`parts` are the widgets that are visible at this step. Some are shared with other steps."""

    def __init__(self, wiring: Wiring, *shared: widgets.DOMWidget) -> None:
        self.procedure, self.parts = wiring.procedure, list(shared)

    def picture(self, result: IntervalResult, plan: IntervalPlan, window: Window) -> Picture:
        """Return the chart, and what its marks show. For export, there is no window."""
        return None

    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        raise NotImplementedError

    def show(self) -> None:
        """Set what binding does not: labels, options, visibility."""


class Formulate(Step):
    def __init__(self, wiring: Wiring) -> None:
        procedure = wiring.procedure
        kinds = {"simulation": "Simulation model", "analytic": "Analytic model: one value"}
        units = {False: "The data’s units", True: "Percent of the reference’s mean"}
        methods = {"sargent": "Sargent’s", "tost": "Two one-sided tests (TOST)"}
        designs = {
            "pooled": "Independent, equal variances (pooled)",
            "welch": "Independent, unequal variances (Welch)",
            "paired": "Paired: same day, case or input trace",
        }
        self._values = {
            name: wiring.number_box(f"{name.capitalize()}’s value", f"{name}_value", "such as 7.76")
            for name in SIDES
        }
        self._design = wiring.connect(
            controls.dropdown("The two samples are", designs),
            lambda: "paired" if procedure.paired else "pooled" if procedure.equal_var else "welch",
            lambda design: procedure.choose(paired=design == "paired", equal_var=design != "welch"),
        )
        condition = controls.text_box("Experimental condition", "such as weekdays")
        self.form = controls.form(
            wiring.bind(controls.text_box("Measure", "such as mean waiting time"), "measure"),
            wiring.bind(controls.text_box("Unit", "such as minutes"), "unit"),
            wiring.number_box("L, lowest acceptable D", "lower"),
            wiring.number_box("U, highest acceptable D", "upper"),
            wiring.dropdown("L and U are in", "percent", units),
            wiring.bind(condition, "condition"),
            wiring.dropdown("Model", "model_kind", kinds),
            self._values["model"],
            wiring.dropdown("Reference", "reference_kind", {"system": "Real system", **kinds}),
            self._values["reference"],
            self._design,
            wiring.dropdown("Method", "method", methods),
        )
        controls.set_class(self.form, "vv-two-columns", True)
        super().__init__(wiring, self.form)

    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        return words.formulation(result, percent=self.procedure.percent)

    def show(self) -> None:
        for name, box in self._values.items():
            controls.set_visible(box, name not in self.procedure.sampled_sides)
        controls.set_visible(self._design, len(self.procedure.sampled_sides) == 2)


class Hypotheses(Step):
    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        return words.hypotheses(result)


class Samples(Step):
    def __init__(self, wiring: Wiring, *shared: widgets.DOMWidget) -> None:
        self._entry = SampleEntry(wiring, "Use these data", wiring.procedure.replace_data, True)
        title = markup.paragraph("Paste your own numbers, or load files", "subheading")
        self.form = controls.Column(widgets.HTML(title), self._entry)
        self.table = controls.outcome()
        super().__init__(wiring, self.form, self.table, *shared)

    def picture(self, result: IntervalResult, plan: IntervalPlan, window: Window) -> Picture:
        measure, unit = self.procedure.measure, self.procedure.unit
        label = f"{measure} ({unit})" if unit else measure
        return samples_chart(result, label.strip()), None

    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        self.table.value = words.summaries(result)
        return words.checks(result)

    def show(self) -> None:
        self._entry.show()


class Risks(Step):
    """Also the explorer, which differs in its parts and in what the procedure shows."""

    def __init__(self, wiring: Wiring, curves: CurveControls, *shared: widgets.DOMWidget) -> None:
        super().__init__(wiring, *shared)
        self._pins = curves.pins

    def picture(self, result: IntervalResult, plan: IntervalPlan, window: Window) -> Picture:
        now = self.procedure
        end = risks.ORIGINS.get(now.view)
        if window and end:
            window = (window[0] - window[1]) / 2, (window[1] - window[0]) / 2
        elif not window and now.shows_outcome and not end:
            window = risks.verdict_chart(result).window
        window = window or risks.default_window([result, plan], now.view)
        pins = tuple(p for p in self._pins if not end or math.isfinite(getattr(p[1], end)))
        chart = RiskChart(window, now.view, now.curve, now.achieved, pins, now.unit)
        return chart if now.shows_outcome else replace(chart, shows="risks"), risks.Planned(
            result, plan
        )

    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        return words.region(plan, achieved=self.procedure.achieved)


class Sizes(Risks):
    def __init__(self, wiring: Wiring, curves: CurveControls, *shared: widgets.DOMWidget) -> None:
        self._risk = widgets.Text("0.1", description="Wanted builder’s risk")
        sides = {"both": "Both sides", "model": "Model only", "reference": "Reference only"}
        self._grow, self._answer = controls.dropdown("Grow", sides), ""
        find = wiring.button("Find the sizes for me", self._find)
        self.form = controls.Row(self._risk, self._grow, find)
        super().__init__(wiring, curves, self.form, *shared)

    def _find(self) -> None:
        risk = parse_number("Wanted builder’s risk", self._risk.value)
        sizes = self.procedure.find_sizes(risk, self._grow.value)
        self._answer = markup.note(str(sizes), "info" if sizes.reachable else "warning")

    def explain(self, result: IntervalResult, plan: IntervalPlan) -> str:
        answer, self._answer = self._answer, ""
        return answer or super().explain(result, plan)

    def show(self) -> None:
        now = self.procedure
        controls.set_visible(self._grow, len(now.sampled_sides) == 2 and not now.has_pairs)


class Decide(Risks):
    def __init__(self, wiring: Wiring, curves: CurveControls, *shared: widgets.DOMWidget) -> None:
        procedure = wiring.procedure
        self._entry = SampleEntry(wiring, "Add these data", lambda new: procedure.add(**new))
        self._draw = wiring.button(
            "", lambda: procedure.run(procedure.runs_wanted(), wiring.progress), primary=True
        )
        adds = controls.checkbox("Add further observations")
        adds.observe(lambda change: controls.set_visible(entry, change["new"]), "value")
        entry = controls.Column(self._entry, css="vv-hidden")
        self.form = controls.Column(controls.Row(self._draw, adds, self._entry.undo), entry)
        super().__init__(wiring, curves, self.form, *shared)

    def show(self) -> None:
        self._entry.show()
        wanted = self.procedure.runs_wanted()
        controls.set_visible(self._draw, self.procedure.in_hand.runners)
        self._draw.disabled = not wanted
        self._draw.description = (
            "Draw " + " and ".join(text.count(n, f"more {name} run") for name, n in wanted.items())
            if wanted
            else "To draw more runs, raise the sizes at step 4"
        )
