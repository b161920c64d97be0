"""Model against system, in six kinds of graph."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_count
from vvwidgets.core.graphs.comparison import Comparison, compare
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.graphs.comparison import HistogramChart, Kind, comparison_chart

_KINDS = {
    "histogram": "Histograms",
    "box": "Box plots",
    "violin": "Violin plots",
    "ecdf": "Distribution functions (ECDF)",
    "qq": "Q-Q plot",
    "path": "Time paths",
}
_MOST_LEVELS = 60


def _levels_of(sources: Mapping[str, pd.DataFrame], key: Hashable) -> list[Any]:
    name, table = next(iter(sources.items()))
    values = tables.column(name, table, key).dropna()
    levels = pd.Index(values.unique()).sort_values() if values.dtype != object else values.unique()
    return list(levels.tolist()) if len(levels) <= max(len(values) // 2, 1) else []


class ComparisonPanel(Panel[Comparison]):
    """Graphs of one or more models against the reference, with a summary table.

    With no data it shows a queue and a simplified model of it. Each attribute but
    `result` is a trait: set it, and the panel follows.

    Parameters
    ----------
    model, reference, output, time, run, nan_policy
        As in `compare`.
    condition : str, optional
        The column that holds the experimental condition.
    kind, bins, stacked, log
        As in `plot_comparison`.

    Attributes
    ----------
    output, condition : str or None
        The columns of the output and of the experimental condition.
    level : object
        The value of the condition whose rows are shown, or None for all rows.
    kind, bins, stacked, log_scale
        The display, as in `plot_comparison`, where `log_scale` is called `log`.
    result : Comparison
        The samples that are shown.

    See Also
    --------
    compare, plot_comparison

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.ComparisonPanel([1, 2, 6], [2, 3, 7], kind="box")
    >>> panel.result.to_frame()["mean"].tolist()
    [3.0, 4.0]
    """

    _takes_tables = True

    kind: settings.Setting[Kind] = settings.choice(*_KINDS)  # type: ignore[arg-type]
    output, condition, level = settings.key(), settings.key(), settings.key()
    bins = settings.optional(lambda name, n: require_count(name, n, minimum=1, maximum=5000))
    stacked, log_scale = settings.flag(), settings.flag()

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        output: Hashable = None,
        condition: Hashable = None,
        time: Hashable = None,
        run: Hashable = None,
        kind: Kind = "histogram",
        bins: int | None = None,
        stacked: bool = False,
        log: bool = False,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__(nan_policy)
        self._pickers = {
            name: self._menu(name.capitalize(), name, {})
            for name in ("output", "condition", "level")
        }
        self._bins = self._bind(controls.Slider("Bins"), "bins", self._bins_shown)
        self._stacked = self._bind(controls.checkbox("Stacked"), "stacked")
        self._arrange(
            "Compare the model with the reference",
            "Look for differences in place, spread and shape. Graphs need neither independent nor "
            "normal data, but the judgement is yours.",
            controls.Row(*self._pickers.values()),
            controls.Row(
                self._menu("Display", "kind", _KINDS),
                self._bind(controls.checkbox("Log scale"), "log_scale"),
                self._stacked,
            ),
            self._bins,
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("time spent in a queue, and in its simplified model.")
                model, reference = (
                    examples.queue(seed, n=5000, load=0.5, service=service)["system_time"]
                    for seed, service in enumerate(examples.queues.SERVICES)
                )
            self._take(model, reference, time=time, run=run, output=output, condition=condition)
            self.kind, self.bins, self.stacked, self.log_scale = kind, bins, stacked, log

    def _take(
        self,
        model: Any,
        reference: Any,
        *,
        time: Hashable = None,
        run: Hashable = None,
        output: Hashable = None,
        condition: Hashable = None,
    ) -> None:
        named = time, run, output, condition
        model, reference = unnamed(model, named), unnamed(reference, named)
        sources = tables.named_tables(model, reference)
        outputs = tables.outputs(sources, (time, run, condition))
        tables.require_anywhere(sources, condition)
        self._data = {"model": model, "reference": reference}
        self._outputs, self._layout_keys = outputs, {"time": time, "run": run}
        self._levels: dict[Hashable, list[Any]] = {}
        for key in dict.fromkeys([*tables.shared_columns(sources.values()), condition]):
            levels = [] if key is None else _levels_of(sources, key)
            could_group = len(levels) <= _MOST_LEVELS and outputs != [key]
            if levels and (could_group or key == condition):
                self._levels[key] = levels
        self.output = outputs[0] if output is None else output
        self.condition, self.level, self.bins = condition, None, None

    def _setting_changed(self, name: str) -> None:
        if name == "condition":
            self.level = None
        elif name == "output":
            self.bins = None

    def _call(self) -> Call[Comparison]:
        where = None if self.level is None else {self.condition: self.level}
        return Call(compare, self._data, self._keywords("output", where=where, **self._layout_keys))

    def _compute(self) -> Comparison:
        return self._run_once(self._call())

    def _chart(self) -> tuple[Chart[Any], Any]:
        chart, shown = comparison_chart(
            self.result, self.kind, self.bins, stacked=self.stacked, log=self.log_scale
        )
        if isinstance(chart, HistogramChart):
            chart = replace(chart, height=self._steady("y", (0, chart.height))[1])
        return chart, shown

    def _bins_shown(self) -> int | None:
        if self.bins is not None or not self._is_drawn or self.kind != "histogram":
            return self.bins
        return workings(self.result).binning(log=self.log_scale).suggested_bins

    def _show_controls(self) -> None:
        options = {
            "output": controls.named(self._outputs),
            "condition": {None: "None"} | controls.named(self._levels),
            "level": {None: "All"} | controls.named(self._levels.get(self.condition, [])),
        }
        for name, picker in self._pickers.items():
            controls.set_options(picker, options[name])
            controls.set_visible(picker, len(options[name]) > 1)
        for control in (self._bins, self._stacked):
            controls.set_visible(control, self.kind == "histogram")
        if self._is_drawn and self.kind == "histogram":
            most = workings(self.result).binning(log=self.log_scale).most_bins
            self._bins.set_range(5 if most > 10 else 1, most, 1)
