"""Behaviour graphs of any measure against any other."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.graphs.behavior import MEASURES, Behavior, Measure, behavior, measure_label
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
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
        super().__init__()
        self._nan_policy = nan_policy
        self._axes = {axis: self._axis_controls(axis) for axis in "yx"}
        self._groups = [
            self._bind(controls.dropdown(name.capitalize()), name) for name in ("run", "time")
        ]
        window_box = self._connect(
            controls.text_box("Window", "100, or day"), self._window_shown, self._type_window
        )
        self._arrange(
            "See how one measure moves with another",
            "A model can match the means and still get the relationships wrong. Each point is one "
            "run, or one window of time.",
            *self._axes.values(),
            controls.Row(window_box),
            controls.more_options(controls.Row(*self._groups), label="Runs and time"),
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("a queue and its simplified model.")
                model = examples.queue(0, n=6000, service="uniform")
                reference, time, window = examples.queue(1, n=6000), "arrival", window or 50
                x, y = x or ("arrival", "count"), y or ("wait", "mean")
            self._take(model, reference)
            self.x, self.y = x or self.x, y or self.y
            self.run, self.time, self.window = run, time, window

    def _take(self, model: Any, reference: Any) -> None:
        sources = tables.named_tables(model, reference)
        self._variables = tables.shared_columns(sources.values(), numeric=True) or tables.outputs(
            sources
        )
        self._columns = [key for table in sources.values() for key in table]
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

        name = axis.upper()
        return controls.Row(
            self._connect(
                controls.dropdown(f"{name} measure", _MEASURES), kind, partial(change, 1)
            ),
            self._connect(
                controls.dropdown(f"{name} variable"),
                lambda: getattr(self, axis)[0],
                partial(change, 0),
            ),
            self._connect(
                controls.text_box(f"{name} quantile"),
                lambda: str(getattr(self, axis)[1]) if kind() == "quantile" else "",
                lambda typed: change(1, parse_number("The quantile", typed)),
            ),
        )

    def _window_shown(self) -> str:
        return self.window if isinstance(self.window, str) else controls.write_number(self.window)

    def _type_window(self, typed: str) -> None:
        typed = typed.strip().lower()
        self.window = (
            typed if typed in PERIODS else parse_number("Window", typed) if typed else None
        )

    def _call(self) -> Call[Behavior]:
        options = {name: getattr(self, name) for name in ("x", "y", "run", "time", "window")}
        return Call(behavior, self._data, options | {"nan_policy": self._nan_policy})

    def _chart(self) -> tuple[Chart[None], None]:
        return BehaviorChart(self.result), None

    def _show_controls(self) -> None:
        for axis, row in self._axes.items():
            controls.set_options(row.children[1], controls.named(self._variables))
            controls.set_visible(row.children[2], not isinstance(getattr(self, axis)[1], str))
        for picker, default in zip(self._groups, ("None", "Index"), strict=True):
            controls.set_options(picker, {None: default} | controls.named(self._columns))
