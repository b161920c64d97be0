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


def _scores(model: Any, reference: Any, nan_policy: NanPolicy) -> str:
    scored = workings(skill_scores(model, reference, nan_policy=nan_policy))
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
        super().__init__(nan_policy)
        self._lags = self._bind(
            controls.Slider("Lags"),
            "lags",
            lambda: getattr(self.result, "lags", None) if self._is_drawn else self.lags,
        )
        methods = self._menu("Test", "method", METHODS)
        self._arrange(
            "Test a model that replays the real inputs",
            "Each model output has a real partner. A good model has the same mean and variance, "
            "and rises and falls with the reference.",
            controls.Row(
                self._menu("Display", "view", _PAIR_VIEWS | _SERIES_VIEWS),
                self._only_if(lambda: self.view in _PAIR_VIEWS, methods),
                self._bind(controls.checkbox("Take logs"), "log_scale"),
            ),
            self._only_if(lambda: self.view in _SERIES_VIEWS, self._lags),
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
        return Call(trace_test, self._data, self._keywords("method", "alpha", log=self.log_scale))

    def _series_data(self) -> dict[str, Any]:
        if not self.log_scale:
            return self._data
        logs = workings(self._run_once(self._pairs_call()))
        return {"model": logs.model, "reference": logs.reference}

    def _series(self) -> SeriesPair:
        return self._memo(SeriesPair, **self._series_data(), nan_policy=self._nan_policy)

    def _call(self) -> Call[TraceTest | SpectralComparison]:
        if self.view in _PAIR_VIEWS:
            return self._pairs_call()
        notes = ("The data are the logs of the complete pairs.",) if self.log_scale else ()
        return Call(compare_spectra, self._series_data(), self._keywords("lags", "alpha"), notes)

    def _compute(self) -> TraceTest | SpectralComparison:
        if self.view in _PAIR_VIEWS:
            return self._run_once(self._pairs_call())
        return self._series().compared(self.lags, self.alpha)

    def _chart(self) -> tuple[Chart[Any], Any]:
        result = self.result
        if isinstance(result, TraceTest):
            return TraceChart(result, self.view), None
        most = max(result.lags, min(_MOST_LAGS, self._series().most_lags))
        limits = self._steady(self.view, spectra_limits(result, self.view))
        return SpectraChart(self.view, limits, most), result

    def _explain(self) -> None:
        result = self.result
        if isinstance(result, TraceTest):
            self._readout.show(result, self._memo(_scores, **self._data, **self._keywords()))
            return
        shared = (
            "The test assumes independent series, so it is generous to two that share their inputs."
        )
        gap = _largest_gap(result) if self.view == "autocorrelation" else ""
        self._readout.show(result, markup.paragraph(gap) + markup.paragraph(shared, "small"))

    def _show_controls(self) -> None:
        if self._is_drawn and self.view in _SERIES_VIEWS:
            self._lags.set_range(2, min(_MOST_LAGS, self._series().most_lags), 1)
