"""From one long run to nearly independent observations."""

from functools import partial
from typing import Any

import numpy as np

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_count, require_positive, require_probability
from vvwidgets.core.notes import example
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.periods import PERIODS, useful_periods
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import sentence_of
from vvwidgets.core.series.batches import BatchMeans, Output, as_runs, batch_means
from vvwidgets.core.series.precision import RequiredReplications, required_replications
from vvwidgets.core.series.transient import WarmUp, warm_up
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.series.output import (
    CorrelogramChart,
    PrecisionChart,
    WelchChart,
    default_window,
)

_GUIDES = {
    "0 Warm-up": (
        "Delete up to where the curve levels off",
        "The start of a run is not yet typical. Widen the window until the curve is smooth, "
        "and drag the cut to where it levels off. Real data seldom need this.",
    ),
    "1 Batches": (
        "Enlarge the batches until the bars stay in the band",
        "Neighbouring observations are alike, which makes a t test overconfident. Make the batches "
        "large enough for the bars to stay within the band.",
    ),
    "2 Precision": (
        "Check that there are enough",
        "More batches or runs narrow the interval for the mean. Its half-width is the ± around it.",
    ),
}


class OutputPanel(Panel[BatchMeans]):
    """Warm-up, batch means and the precision of their mean. Pass `result` on to `IntervalPanel`.

    With no data it shows a long run of a queue. Nothing is deleted from your own data until you
    choose a warm-up. Each attribute but `result` is a trait: set it, and the panel follows.

    Parameters
    ----------
    series, size, period, warm_up, confidence, nan_policy
        As in `batch_means`.

    Attributes
    ----------
    step : int
        The page: 0 for the warm-up, 1 for the batches and 2 for the precision.
    warm_up : int
        How many observations are deleted from the start of each run.
    window : int
        How many observations each way are averaged in Welch's plot.
    size, period, confidence
        As in `batch_means`. Setting `size` clears `period`, and the other way round.
    precision, relative
        The wanted half-width, as in `required_replications`.
    result : BatchMeans
        The batch means of what is left after the warm-up.

    See Also
    --------
    warm_up, batch_means, required_replications

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.OutputPanel(vv.examples.queue(0, n=1100)["wait"], warm_up=100, size=50)
    >>> len(panel.result.means)
    20
    """

    step = settings.count(0, 0, 2)
    warm_up, window = settings.count(0, 0), settings.count(1, 0)
    size = settings.optional(partial(require_count, minimum=1))
    period = settings.choice(None, *PERIODS)
    confidence = settings.Setting(0.95, require_probability)
    precision = settings.Setting(0.05, require_positive)
    relative = settings.flag(True)

    def __init__(
        self,
        series: Any = None,
        *,
        size: int | None = None,
        period: str | None = None,
        warm_up: int = 0,
        confidence: float = 0.95,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__(nan_policy)
        self._window = self._bind(controls.Slider("Window"), "window")
        self._deleted = self._bind(controls.Slider("Delete first"), "warm_up")
        self._size = self._bind(controls.Slider("Batch size"), "size", self._size_shown)
        periods = self._menu("Batch by", "period", lambda: self._periods)
        self._only_if(lambda: len(self._periods) > 1, periods)
        cut = controls.Row(self._button("Use the suggested cut", self._suggest_cut))
        use_size = self._button("Use the suggested size", self._suggest_size)
        kinds = {True: "A share of the mean", False: "In the data’s units"}
        precision = controls.Row(
            self._number_box("Wanted half-width", "precision"),
            self._menu("as", "relative", kinds),
            self._number_box("Confidence", "confidence"),
        )
        self._arrange_steps(
            _GUIDES,
            self._at_steps((0,), controls.Column(self._window, self._deleted, cut)),
            self._at_steps((1,), controls.Column(self._size, controls.Row(periods, use_size))),
            self._at_steps((2,), precision),
        )
        with self._opening():
            if series is None:
                self._example = example("waits in a queue that opens with 250 in line.")
                arrivals = np.cumsum(np.random.default_rng(0).exponential(1.25, 31_240))
                waits = examples.queue(1, arrivals=np.r_[np.zeros(250), arrivals])["wait"]
                series, warm_up = waits[250:].reset_index(drop=True), warm_up or 1000
            self._take(series)
            self.size, self.period = size, period
            self.warm_up, self.confidence = warm_up, confidence

    def _take(self, series: Any) -> None:
        series = unnamed(series)
        self._runs = as_runs(series, self._nan_policy)
        self._data, first = {"series": series}, self._runs[0][0]
        n = min(map(len, self._runs[0]))
        self._label = "" if first.name in (None, "value") else str(first.name)
        self._periods = {None: "Number of observations"} | {
            period: period.capitalize() for period in useful_periods(first.index)
        }
        self.size, self.period, self.warm_up = None, None, 0
        self.window = default_window(n)
        for slider, low, high in (
            (self._window, 0, n / 8),
            (self._deleted, 0, n / 2),
            (self._size, 1, n / 5),
        ):
            slider.set_range(low, high, max(1, controls.round_step(high / 200)))

    def _sides_to_load(self) -> tuple[str]:
        return ("series",)

    def _dragged(self, name: str, value: float) -> None:
        # Finer than the slider's steps, for a chart that is zoomed in.
        self.warm_up = min(max(round(value), 0), len(self._transient().average) // 2)

    def _size_shown(self) -> int | None:
        return self.result.size if self._is_drawn and self.step == 1 else self.size

    def _suggest_cut(self) -> None:
        self.warm_up = self._transient().length

    def _suggest_size(self) -> None:
        self.size = self.period = None

    def _setting_changed(self, name: str) -> None:
        if name in ("size", "period") and getattr(self, name) is not None:
            setattr(self, "period" if name == "size" else "size", None)

    def _transient(self) -> WarmUp:
        return self._memo(warm_up, self._data["series"], nan_policy=self._nan_policy)

    def _compute(self) -> BatchMeans:
        output = self._memo(Output, *self._runs, self.warm_up)
        return output.batched(self.size, self.period, self.confidence)

    def _needed(self) -> RequiredReplications:
        return required_replications(
            self.result, self.precision, relative=self.relative, confidence=self.confidence
        )

    def _call(self) -> Call[BatchMeans]:
        options = self._keywords("size", "period", "warm_up", "confidence")
        return Call(batch_means, self._data, options)

    def _chart(self) -> tuple[Chart[Any], Any]:
        if self.step == 0:
            return WelchChart(self._transient(), self._label), (self.window, self.warm_up)
        if self.step == 1:
            return CorrelogramChart(), self.result
        return PrecisionChart(self._needed()), None

    def _explain(self) -> None:
        if self.step == 0:
            self._readout.show(self._transient())
            return
        onward = "These batch means can now serve as the observations of the interval panel."
        more = markup.paragraph(onward, "small")
        if self.step == 1:
            self._readout.show(self.result, more)
        else:
            more = markup.paragraph(sentence_of(self.result)) + more
            self._readout.say(sentence_of(self._needed()), self.result.warnings, more)
