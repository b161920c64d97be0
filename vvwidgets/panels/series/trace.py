"""Kleijnen's tests for trace-driven models."""

from functools import partial
from typing import Any

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_count, require_probability
from vvwidgets.core.notes import example
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.core.series.spectra import SeriesPair, SpectralComparison, compare_spectra
from vvwidgets.core.series.trace import METHODS, TraceMethod, TraceTest, trace_test, varying_pairs
from vvwidgets.core.skill.table import skill_scores
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.series.spectra import SpectraChart, spectra_limits
from vvwidgets.plots.series.trace import TraceChart

_PAIR_VIEWS = {
    "sums": "Differences against sums",
    "identity": "Model against real",
    "path": "Time paths",
}
_SERIES_VIEWS = {
    "autocorrelation": "Autocorrelations",
    "spectrum": "Spectra",
    "ratio": "Ratio of the spectra",
}
_MOST_LAGS = 100
_SCORES = ["pbias", "mae", "rmse", "nse", "kge", "concordance"]


def _largest_gap(result: SpectralComparison) -> str:
    model, real = result.autocorrelations
    lag = int(abs(model - real).argmax())
    return (
        f"The autocorrelations are furthest apart at lag {lag}: {text.rounded(model[lag])} in the "
        f"model and {text.rounded(real[lag])} in the reference. The test compares the spectra, "
        "which sum up all the lags."
    )


class TracePanel(Panel[TraceTest | SpectralComparison]):
    """Pictures and tests of a model that replays the system's own inputs.

    With no data it shows the airport model's share of late flights. Each attribute but `result` is
    a trait: set it, and the panel follows.

    Parameters
    ----------
    model, reference, method, log, alpha, nan_policy
        As in `trace_test`.

    Attributes
    ----------
    view : {"sums", "identity", "path", "autocorrelation", "spectrum", "ratio"}
        The display, as in `plot_trace` and `plot_spectra`.
    method, log_scale, alpha
        As in `trace_test`, where `log_scale` is called `log`.
    lags : int or None
        As in `compare_spectra`.
    result : TraceTest or SpectralComparison
        That of `trace_test` in the first three views, and of `compare_spectra` in the others.

    See Also
    --------
    trace_test, compare_spectra

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.TracePanel([1, 3, 4, 7, 9], [2, 2, 5, 6, 9])
    >>> panel.method = "paired"
    >>> round(panel.result.pvalue, 3)
    1.0
    """

    _pairs_rows = True

    view: settings.Setting[Any] = settings.choice(*_PAIR_VIEWS, *_SERIES_VIEWS)
    method: settings.Setting[TraceMethod] = settings.choice(*METHODS)  # type: ignore[arg-type]
    log_scale = settings.flag()
    alpha = settings.Setting(0.05, require_probability)
    lags = settings.optional(partial(require_count, minimum=2))

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        method: TraceMethod = "sums",
        log: bool = False,
        alpha: float = 0.05,
        nan_policy: NanPolicy = "raise",
    ) -> None:
        super().__init__()
        self._nan_policy = nan_policy
        self._method = self._bind(controls.dropdown("Test", METHODS), "method")
        self._lags = self._connect(
            controls.Slider("Lags"),
            lambda: getattr(self.result, "lags", None) if self._is_drawn else self.lags,
            lambda n: setattr(self, "lags", n),
        )
        self._arrange(
            "Test a model that replays the real inputs",
            "Each model output has a real partner. A good model has the same mean and variance, "
            "and rises and falls with the reference.",
            controls.Row(
                self._bind(controls.dropdown("Display", _PAIR_VIEWS | _SERIES_VIEWS), "view"),
                self._method,
                self._bind(controls.checkbox("Take logs"), "log_scale"),
            ),
            self._lags,
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("percent of flights late at LaGuardia.")
                model, reference = (
                    days["late_percent"] for days in examples.airport.validation_days()
                )
            self._take(model, reference)
            self.method, self.log_scale, self.alpha = method, log, alpha

    def _take(self, model: Any, reference: Any) -> None:
        varying_pairs(model, reference, self._nan_policy)
        self._data, self.lags = {"model": model, "reference": reference}, None

    def _pairs_call(self) -> Call[TraceTest]:
        options = {"method": self.method, "log": self.log_scale, "alpha": self.alpha}
        return Call(trace_test, self._data, options | {"nan_policy": self._nan_policy})

    def _tested(self) -> TraceTest:
        return self._memo(
            self._pairs_call().run, self._data, self.method, self.log_scale, self.alpha
        )

    def _series_data(self) -> dict[str, Any]:
        if not self.log_scale:
            return self._data
        logs = workings(self._tested())
        return {"model": logs.model, "reference": logs.reference}

    def _series(self) -> SeriesPair:
        return self._memo(
            lambda: SeriesPair(**self._series_data(), nan_policy=self._nan_policy),
            self._data,
            self.log_scale,
            slot="series",
        )

    def _call(self) -> Call[TraceTest | SpectralComparison]:
        if self.view in _PAIR_VIEWS:
            return self._pairs_call()
        options = {"lags": self.lags, "alpha": self.alpha, "nan_policy": self._nan_policy}
        notes = ("The data are the logs of the complete pairs.",) * self.log_scale
        return Call(compare_spectra, self._series_data(), options, notes)

    def _compute(self) -> TraceTest | SpectralComparison:
        return (
            self._tested()
            if self.view in _PAIR_VIEWS
            else self._series().compared(self.lags, self.alpha)
        )

    def _chart(self) -> tuple[Chart[Any], Any]:
        result = self.result
        if isinstance(result, TraceTest):
            return TraceChart(result, self.view), None
        most = max(result.lags, min(_MOST_LAGS, self._series().most_lags))
        return SpectraChart(
            self.view, self._steady(self.view, spectra_limits(result, self.view)), most
        ), result

    def _explain(self) -> None:
        result = self.result
        if isinstance(result, TraceTest):
            scores = self._memo(self._scores, self._data, slot="scores")
            self._readout.show(result, scores)
            return
        shared = (
            "The test assumes independent series, so it is generous to two that share their inputs."
        )
        gap = _largest_gap(result) if self.view == "autocorrelation" else ""
        self._readout.show(result, markup.paragraph(gap) + markup.paragraph(shared, "small"))

    def _scores(self) -> str:
        scores = skill_scores(**self._data, nan_policy=self._nan_policy)
        scored = workings(scores)
        return (
            markup.paragraph("Skill scores", "subheading")
            + markup.frame(scored.shown(_SCORES))
            + markup.paragraph(
                "These are of the values themselves, never their logs. Bias, the mean absolute "
                "error (MAE) and the root mean squared error (RMSE) are best at 0, and the other "
                f"three at 1. An NSE under 0 is worse than always predicting the real mean. "
                f"{scored.naive_note}",
                "small",
            )
            + markup.warnings(scored.interval_doubts)
        )

    def _show_controls(self) -> None:
        controls.set_visible(self._method, self.view in _PAIR_VIEWS)
        controls.set_visible(self._lags, self.view in _SERIES_VIEWS)
        if self._is_drawn and self.view in _SERIES_VIEWS:
            self._lags.set_range(2, min(_MOST_LAGS, self._series().most_lags), 1)
