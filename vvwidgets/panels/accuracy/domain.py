"""Where the model may be used."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from vvwidgets import examples
from vvwidgets.core.accuracy.domain import (
    LONG_COLUMNS,
    Cells,
    ValidityDomain,
    judge,
    validity_domain,
)
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.accuracy.range_editor import Question, RangesPanel
from vvwidgets.panels.host.beacon import Beacon
from vvwidgets.panels.host.figures import is_plain
from vvwidgets.panels.interval.panel import IntervalPanel
from vvwidgets.plots.accuracy.domain import DomainChart, describe_cell
from vvwidgets.plots.chart import Chart

_MOST_LEVELS = 60

_QUEUE_EXAMPLE = example("a queue whose model’s service times vary too little.")
_AIRPORT_EXAMPLE = example("LaGuardia. Its 15 days a month are too few, so try the weather.")


class DomainPanel(RangesPanel[ValidityDomain]):
    """A map of outcomes for outputs by experimental conditions.

    With no data it shows the airport model by month, or with `condition="load"`, a queue's model
    at six loads.

    Parameters
    ----------
    model, reference : DataFrame
        Either one long table, with the columns "source" ("model", or "reference" or "system"),
        "output", "value" and the condition; or a table for each side with a column for each output.
    condition : str, optional
        The column of the experimental condition. By default the one with the fewest values.
    lower, upper : float, sequence or dict, optional
        The acceptable range of model minus reference: one for all outputs, or one for each.
    paired : bool
        Whether rows pair by their index. Those of a long table whose index has no name pair in
        their order within each cell. Unpaired cells get Welch's interval.
    confidence : float
        The chance that all the intervals hold together.
    outputs : list, optional
        The columns to use. By default all.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.

    Attributes
    ----------
    result : ValidityDomain
        The verdicts for the present settings.
    condition, lower, upper, paired, confidence, outputs
        Traits, with the meanings above. Setting one updates the panel.

    See Also
    --------
    validity_domain : The same, without controls.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.DomainPanel()
    >>> panel.confidence = 0.95
    >>> panel.result.verdicts.index.tolist()
    ['mean_delay', 'late_percent']
    >>> panel.close()
    """

    condition = settings.key()
    paired = settings.flag()
    _kept_on_loading = ("condition", "paired")

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        condition: Hashable = None,
        lower: Any = None,
        upper: Any = None,
        paired: bool = False,
        confidence: float = 0.9,
        outputs: Sequence[Hashable] | None = None,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__(nan_policy)
        self._level: Any = None
        self._was_clicked = False
        self._level_box = self._menu("at", "_level", {})
        conditions = self._menu(
            "Condition", "condition", lambda: controls.named([*self._conditions, self.condition])
        )
        self._cell_text, self._opened = controls.outcome(), controls.Column()
        open_cell = self._button("Open the cell", self._open_cell, redraw=False)
        self._arrange(
            "Where may the model be used?",
            "A model can be close enough under one condition and not under another. Many tests "
            "invite lucky passes, so each interval is widened until all of them hold together. "
            "Click a cell to open it below.",
            controls.Row(conditions),
            self._range_row,
            self._confidence,
            controls.more_options(
                controls.Row(self._output_menu("Cell"), self._level_box, open_cell),
                self._cell_text,
                label="Click a cell, or choose one",
            ),
            controls.more_options(
                self._ticks, self._bind(controls.checkbox("Paired rows"), "paired")
            ),
            below=[self._opened],
        )
        with self._opening():
            if model is None and reference is None:
                if condition == "load":
                    self._example = _QUEUE_EXAMPLE
                    model, reference = examples.queues.days_by_load()
                    limits = {"mean_delay": 0.5, "late_percent": 10.0}
                else:
                    self._example, paired = _AIRPORT_EXAMPLE, True
                    model, reference = examples.airport.validation_days()
                    limits = {"mean_delay": 12, "late_percent": 15}
                    condition = condition or "month"
                if lower is None and upper is None:
                    lower, upper = {name: -limit for name, limit in limits.items()}, limits
                outputs = outputs or list(limits)
            named = [condition, *tables.as_names(outputs)]
            self._take(unnamed(model, named), unnamed(reference, named), condition)
            self.outputs = self.outputs if outputs is None else tables.as_names(outputs)
            self.lower, self.upper, self.paired, self.confidence = lower, upper, paired, confidence

    def _take(self, model: Any, reference: Any, condition: Hashable = None) -> None:
        frames = tables.named_tables(model, reference)
        first = next(iter(frames.values()))
        most = min(_MOST_LEVELS, len(first) / 4)
        self._conditions = [
            key
            for key in tables.shared_columns(frames.values())
            if key == condition or (key not in LONG_COLUMNS and 1 < first[key].nunique() <= most)
        ]
        if condition is None:
            if not self._conditions:
                raise InputError("No column has few enough values to be an experimental condition.")
            condition = min(self._conditions, key=lambda key: first[key].nunique())
        if reference is None:
            self._offer(tables.column("A long table", first, "output").dropna().unique().tolist())
        else:
            self._offer(tables.outputs(frames, [condition]), frames.values())
        self._data, self.condition = {"model": model, "reference": reference}, condition

    def _setting_changed(self, name: str) -> None:
        if name == "condition" and self.condition in self.outputs:
            self._choose_outputs([key for key in self.outputs if key != self.condition])

    def _compute(self) -> ValidityDomain:
        if not self.outputs:
            raise InputError("Choose at least one output.")
        cells = self._memo(Cells, **self._data, **self._keywords("condition", "outputs", "paired"))
        return judge(cells, confidence=self.confidence, **self._ranges())

    def _take_loaded(self, loaded: Loaded) -> None:
        super()._take_loaded(loaded)
        self.paired = loaded.paired  # The example's rows are paired, which says nothing of these.

    def _lacking(self, asked: Question) -> list[Any]:
        condition = asked.choices["condition"]
        frames = tables.named_tables(**self._data).values()
        has_condition = all(tables.has_column(frame, condition) for frame in frames)
        # The condition that was guessed for these data is not on offer, but may be an output.
        outputs = [name for name in super()._lacking(asked) if name != self.condition]
        return outputs + [condition] * (not has_condition)

    def _ask_again(self, asked: Question) -> None:
        self._take(**self._data, condition=asked.choices["condition"])
        super()._ask_again(asked)

    def _call(self) -> Call[ValidityDomain]:
        options = self._keywords("condition", "outputs", "paired", "confidence", **self._ranges())
        return Call(validity_domain, self._data, options)

    def interval_panel(self, output: Hashable, level: Hashable) -> IntervalPanel:
        """Return one cell in the interval procedure, at the risk that the map gives it.

        Parameters
        ----------
        output, level
            The cell's output, and its value of the condition.

        Returns
        -------
        IntervalPanel
            A new panel on that cell's samples.
        """
        judged = workings(self.result)
        if (output, level) not in judged.cells.samples:
            raise InputError(f"There is no cell for {output!r} at {self.condition} {level!r}.")
        row = judged.cells.outputs.index(output)
        opened = IntervalPanel(
            *judged.cells.samples[output, level],
            lower=judged.lower[row],
            upper=judged.upper[row],
            beta=float(f"{judged.tail:.6g}"),
            method="tost",
            paired=self.paired,
            equal_var=False,
            nan_policy=self._nan_policy,
            measure=str(output),
            condition=f"{self.condition} {level}",
        )
        workings(opened).mark_example(self._is_example)
        return opened

    def _open_cell(self) -> None:
        opened = self.interval_panel(self._edited, self._level)
        opened.study = self._study
        controls.replace_children(self._opened, opened, *([] if is_plain() else [Beacon()]))

    def _clicked(self, key: tuple[int, int]) -> None:
        judged = workings(self.result)
        self._edited, self._level = judged.cells.outputs[key[0]], judged.cells.levels[key[1]]
        has_range = math.isfinite(judged.lower[key[0]]) or math.isfinite(judged.upper[key[0]])
        if has_range and key in judged.cells.tested:
            self._open_cell()
            self._was_clicked = True

    def _chart(self) -> tuple[Chart[ValidityDomain], ValidityDomain]:
        return DomainChart(workings(self.result).cells), self.result

    def _draw(self) -> None:
        """Many steps of the slider change no cell, so the sentence does not wait for the map."""
        super()._draw()
        super()._explain()

    def _explain(self) -> None:
        return

    def _show_controls(self) -> None:
        super()._show_controls()
        if not self._was_clicked:
            controls.replace_children(self._opened)
        self._was_clicked = False
        if self._is_drawn:
            cells = workings(self.result).cells
            controls.set_options(self._level_box, controls.named(cells.levels))
            self._level = self._level if self._level in cells.levels else cells.levels[0]
            at = cells.outputs.index(self._edited), cells.levels.index(self._level)
            below = " It is open below." if self._opened.children else ""
            said = describe_cell(self.result, at) + below
            self._cell_text.value = markup.paragraph(said, "small")
