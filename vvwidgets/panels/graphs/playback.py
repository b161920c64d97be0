"""Play a recorded trace for face validation."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.calls import Call
from vvwidgets.core.graphs.comparison import Comparison, compare
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.graphs.playback import PlaybackChart, require_position
from vvwidgets.study.entries.submission import Submission

_FRAMES = 200


class PlaybackPanel(Panel[Comparison]):
    """Play, pause and scrub through a trace, with the model beside the system.

    With no data it shows the airport's year. Each attribute but `result` is a trait: set it, and
    the panel follows.

    Parameters
    ----------
    model, reference, output, time, nan_policy
        As in `compare`.

    Attributes
    ----------
    output : str
        The column that is shown.
    time : str or None
        The column that holds the time, or None for the index.
    position : float
        The moment that is shown, from 0 for the start to 1 for the end.
    result : Comparison
        The whole of the output, whatever the position.

    See Also
    --------
    compare, plot_playback

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.PlaybackPanel([1, 4, 2, 6], [2, 3, 3, 7])
    >>> panel.position = 0.5
    """

    _takes_tables = True

    output, time = settings.key(), settings.key()
    position = settings.Setting(0.25, require_position)

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        output: Hashable = None,
        time: Hashable = None,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__(nan_policy)
        outputs = self._menu("Output", "output", lambda: controls.named(self._outputs))
        times = self._menu("Time", "time", lambda: {None: "Index"} | controls.named(self._times))
        play = self._connect(
            widgets.Play(max=_FRAMES, interval=120, show_repeat=False),
            lambda: round(self.position * _FRAMES),
            lambda frame: setattr(self, "position", frame / _FRAMES),
        )
        self._arrange(
            "Watch the model beside the reference",
            "Someone who knows the system will often spot at a glance what no statistic was "
            "told to look for.",
            controls.Row(play, outputs, times),
            self._bind(controls.Slider("Position", 0, 1, 1 / _FRAMES), "position"),
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("LaGuardia’s departures, day by day.")
                model, reference = examples.airport_model(0), examples.airport_system()
            self._take(unnamed(model, (output, time)), unnamed(reference, (output, time)), time)
            self.output = self.output if output is None else output

    def _take(self, model: Any, reference: Any, time: Hashable = None) -> None:
        sources = tables.named_tables(model, reference)
        self._outputs = tables.outputs(sources, [time])
        first = next(iter(sources.values()))
        shared = tables.shared_columns(sources.values())
        self._times = [key for key in shared if first[key].dtype.kind in "fiuM"]
        self._data = {"model": model, "reference": reference}
        self.output, self.time = self._outputs[0], time

    def _submission(self) -> Submission:
        return replace(super()._submission(), technique="animation")

    def _call(self) -> Call[Comparison]:
        return Call(compare, self._data, self._keywords("output", "time"))

    def _compute(self) -> Comparison:
        return self._run_once(self._call())

    def _chart(self) -> tuple[Chart[float], float]:
        return PlaybackChart(self.result), self.position

    def _dragged(self, name: str, value: float) -> None:
        # Finer than the slider's steps, for a chart that is zoomed in.
        self.position = min(max(round(value, 6), 0.0), 1.0)

    def _explain(self) -> None:
        now, values = workings(self.result).moment(self.position)
        when = text.short(now) if isinstance(now, float) else f"{now:%Y-%m-%d %H:%M}"
        shown = {"Time": when} | {name: text.cell(value) for name, value in values.items()}
        self._readout.say("", self.result.warnings)
        self._readout.answer.value = markup.facts(shown)
