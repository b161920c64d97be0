"""Behaviour graphs of any measure against any other."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.graphs.behavior import MEASURES, Behavior, Measure, behavior, measure_label
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.periods import PERIODS
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.graphs.behavior import BehaviorChart

_MEASURES = {name: name.capitalize() for name in (*MEASURES, "quantile")}


def _check_measure(name: str, measure: Measure) -> Measure:
    measure_label(name, measure)
    return measure[0], measure[1]


class BehaviorPanel(Panel[Behavior]):
    """One measure against another, for each run or time window.

    With no data it shows queues with uniform and exponential service. Each attribute but `result`
    is a trait: set it, and the panel follows.

    Parameters
    ----------
    model, reference : DataFrame, optional
        One row for each event or entity. The reference may be left out.
    x, y : (column, measure), optional
        By default the means of the first and of the last numeric column.
    run, time, window, nan_policy
        As in `behavior`.

    Attributes
    ----------
    x, y : (column, measure)
        What each axis shows, such as ``("wait", "mean")``.
    run, time : str or None
        The columns that name the run and hold the time.
    window : float, str or None
        The stretch of time that makes one point.
    result : Behavior
        The points that are shown.

    See Also
    --------
    behavior, plot_behavior

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.BehaviorPanel()
    >>> panel.y = ("wait", "maximum")
    >>> panel.result.y
    'Maximum of wait'
    """

    _takes_tables = True

    x: settings.Setting[Measure] = settings.Setting((None, "mean"), _check_measure)
    y: settings.Setting[Measure] = settings.Setting((None, "mean"), _check_measure)
    run, time, window = settings.key(), settings.key(), settings.key()

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        x: Measure | None = None,
        y: Measure | None = None,
        run: Hashable = None,
        time: Hashable = None,
        window: float | str | None = None,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__(nan_policy)
        groups = controls.Row(
            self._menu("Run", "run", lambda: {None: "None"} | self._columns),
            self._menu("Time", "time", lambda: {None: "Index"} | self._columns),
        )
        window_box = self._connect(
            controls.text_box("Window", "100, or day"), self._window_shown, self._type_window
        )
        self._arrange(
            "See how one measure moves with another",
            "A model can match the means and still get the relationships wrong. Each point is one "
            "run, or one window of time.",
            *map(self._axis_controls, "yx"),
            controls.Row(window_box),
            controls.more_options(groups, label="Runs and time"),
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("a queue and its simplified model.")
                model = examples.queue(0, n=6000, service="uniform")
                reference, time, window = examples.queue(1, n=6000), "arrival", window or 50
                x, y = x or ("arrival", "count"), y or ("wait", "mean")
            axes = [axis for axis in (x, y) if isinstance(axis, tuple | list)]
            named = [run, time, *(name for axis in axes for name in axis[:1])]
            self._take(unnamed(model, named), unnamed(reference, named))
            self.x, self.y = x or self.x, y or self.y
            self.run, self.time, self.window = run, time, window

    def _take(self, model: Any, reference: Any) -> None:
        sources = tables.named_tables(model, reference)
        numeric = tables.shared_columns(sources.values(), numeric=True)
        self._variables = numeric or tables.outputs(sources)
        self._columns = controls.named(key for table in sources.values() for key in table)
        self._data = {"model": model, "reference": reference}
        self.x, self.y = (self._variables[0], "mean"), (self._variables[-1], "mean")
        self.run = self.time = self.window = None

    def _axis_controls(self, axis: str) -> controls.Row:
        def kind() -> str:
            measure = getattr(self, axis)[1]
            return measure if isinstance(measure, str) else "quantile"

        def change(part: int, value: Any) -> None:
            variable, measure = getattr(self, axis)
            value = 0.9 if part and value == "quantile" else value
            setattr(self, axis, (variable, value) if part else (value, measure))

        measures = controls.dropdown(f"{axis.upper()} measure", _MEASURES)
        variables = controls.dropdown(f"{axis.upper()} variable")
        self._rules.append(lambda: controls.set_options(variables, controls.named(self._variables)))
        quantile = self._connect(
            controls.text_box(f"{axis.upper()} quantile"),
            lambda: str(getattr(self, axis)[1]) if kind() == "quantile" else "",
            lambda typed: change(1, parse_number("The quantile", typed)),
        )
        return controls.Row(
            self._connect(measures, kind, partial(change, 1)),
            self._connect(variables, lambda: getattr(self, axis)[0], partial(change, 0)),
            self._only_if(lambda: kind() == "quantile", quantile),
        )

    def _window_shown(self) -> str:
        return self.window if isinstance(self.window, str) else controls.write_number(self.window)

    def _type_window(self, typed: str) -> None:
        typed = typed.strip().lower()
        self.window = (
            typed if typed in PERIODS else parse_number("Window", typed) if typed else None
        )

    def _call(self) -> Call[Behavior]:
        return Call(behavior, self._data, self._keywords("x", "y", "run", "time", "window"))

    def _chart(self) -> tuple[Chart[None], None]:
        return BehaviorChart(self.result), None
