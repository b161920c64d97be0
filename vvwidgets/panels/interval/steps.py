"""The form and the picture of each of steps 0 to 5. The explorer has step 5's picture."""

import math
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from vvwidgets.core import text
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup
from vvwidgets.panels.interval.parts import Wiring
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.interval.sample_entry import SampleEntry
from vvwidgets.plots.chart import Chart, Limits
from vvwidgets.plots.interval import risks
from vvwidgets.plots.interval.samples import samples_chart


def picture(
    now: Procedure,
    shown: risks.Planned,
    pins: list[tuple[str, IntervalPlan]],
    window: Limits | None,
) -> tuple[Chart[Any], Any] | None:
    """Return the chart, if there is one, and what its marks show. For export there is no window."""
    if not now.is_exploring and now.step < 2:
        return None
    if not now.is_exploring and now.step == 2:
        label = f"{now.measure} ({now.unit})" if now.unit else now.measure
        return samples_chart(shown.result, label.strip()), None
    end = risks.ORIGINS.get(now.view)
    if window and end:
        window = (window[0] - window[1]) / 2, (window[1] - window[0]) / 2
    elif not window and now.shows_outcome and not end:
        window = risks.verdict_chart(shown.result).window
    window = window or risks.default_window(shown, now.view)
    pinned = tuple(pin for pin in pins if not end or math.isfinite(getattr(pin[1], end)))
    chart = risks.RiskChart(window, now.view, now.curve, now.achieved, pinned, now.unit)
    return chart if now.shows_outcome else replace(chart, shows="risks"), shown


def formulation_form(wiring: Wiring) -> controls.Column:
    now = wiring.procedure
    kinds = {"simulation": "Simulation model", "analytic": "Analytic model: one value"}
    units = {False: "The data’s units", True: "Percent of the reference’s mean"}
    methods = {"sargent": "Sargent’s", "tost": "Two one-sided tests (TOST)"}
    designs = {
        "pooled": "Independent, equal variances (pooled)",
        "welch": "Independent, unequal variances (Welch)",
        "paired": "Paired: same day, case or input trace",
    }

    def value_box(side: str) -> Any:
        box = wiring.number_box(f"{side.capitalize()}’s value", f"{side}_value", "such as 7.76")
        return wiring.only_if(lambda: side not in now.sampled_sides, box)

    design = wiring.connect(
        controls.dropdown("The two samples are", designs),
        lambda: "paired" if now.paired else "pooled" if now.equal_var else "welch",
        lambda design: now.choose(paired=design == "paired", equal_var=design != "welch"),
    )
    form = controls.form(
        wiring.bind(controls.text_box("Measure", "such as mean waiting time"), "measure"),
        wiring.bind(controls.text_box("Unit", "such as minutes"), "unit"),
        wiring.number_box("L, lowest acceptable D", "lower"),
        wiring.number_box("U, highest acceptable D", "upper"),
        wiring.menu("L and U are in", "percent", units),
        wiring.bind(controls.text_box("Experimental condition", "such as weekdays"), "condition"),
        wiring.menu("Model", "model_kind", kinds),
        value_box("model"),
        wiring.menu("Reference", "reference_kind", {"system": "Real system", **kinds}),
        value_box("reference"),
        wiring.only_if(lambda: len(now.sampled_sides) == 2, design),
        wiring.menu("Method", "method", methods),
    )
    controls.set_class(form, "vv-two-columns", True)
    return form


class SizesForm(controls.Row):
    def __init__(self, wiring: Wiring) -> None:
        now = self._procedure = wiring.procedure
        self._risk = widgets.Text("0.1", description="Wanted builder’s risk")
        sides = {"both": "Both sides", "model": "Model only", "reference": "Reference only"}
        self._grow, self._answer = controls.dropdown("Grow", sides), ""
        wiring.only_if(lambda: len(now.sampled_sides) == 2 and not now.has_pairs, self._grow)
        super().__init__(self._risk, self._grow, wiring.button("Find the sizes for me", self._find))

    def _find(self) -> None:
        risk = parse_number("Wanted builder’s risk", self._risk.value)
        sizes = self._procedure.find_sizes(risk, self._grow.value)
        self._answer = markup.note(str(sizes), "info" if sizes.reachable else "warning")

    def take_answer(self) -> str:
        """Return what the button found, once."""
        answer, self._answer = self._answer, ""
        return answer


class FurtherDataForm(controls.Column):
    def __init__(self, wiring: Wiring) -> None:
        now = self._procedure = wiring.procedure
        self._entry = SampleEntry(wiring, "Add these data", lambda new: now.add(**new))
        self._draw = wiring.button(
            "", lambda: now.run(now.runs_wanted(), wiring.progress), primary=True
        )
        adds = controls.checkbox("Add further observations")
        adds.observe(lambda change: controls.set_visible(entry, change["new"]), "value")
        entry = controls.Column(self._entry, css="vv-hidden")
        super().__init__(controls.Row(self._draw, adds, self._entry.undo), entry)

    def show(self) -> None:
        self._entry.show()
        wanted = self._procedure.runs_wanted()
        controls.set_visible(self._draw, self._procedure.in_hand.runners)
        self._draw.disabled = not wanted
        self._draw.description = (
            "Draw " + " and ".join(text.count(n, f"more {name} run") for name, n in wanted.items())
            if wanted
            else "To draw more runs, raise the sizes at step 4"
        )
