"""Validate a model's inputs before its outputs."""

from typing import Any

import numpy as np

from vvwidgets import examples
from vvwidgets.core.calls import Call, copy_data
from vvwidgets.core.errors import require_number
from vvwidgets.core.inputs.checks import InputCheck, check_input, check_stream
from vvwidgets.core.inputs.fitting import InputFit, fit_inputs
from vvwidgets.core.notes import example
from vvwidgets.core.observations.values import NanPolicy, complete_series
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.cells.typed import parse_distribution
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.reactive import Pending
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.inputs import InputChart, InputView

_GUIDES = {
    "Fit": (
        "Fit a distribution to observed inputs",
        "Right outputs from wrong inputs are luck, so validate the inputs first. A lower AIC is "
        "better. The p-values allow for the parameters having been fitted.",
    ),
    "Check": (
        "Check what the model really samples",
        "Log the values that the model draws, and set them against the distribution that you "
        "meant.",
    ),
    "Stream": (
        "Check a stream of random numbers",
        "They should be spread evenly between 0 and 1, and none should foretell the next.",
    ),
}
_EXAMPLES = (
    example("300 gaps between vehicles at Balci’s crossing."),
    example("a model that draws minutes for seconds."),
    example("1,500 numbers from a poor generator, x → (5 x + 1) mod 2¹⁶."),
)
_VIEWS = {"histogram": "Histogram", "qq": "Q-Q plot", "lag": "Each against the next"}


def _example_data() -> list[Any]:
    gaps, states = examples.lane(4).rvs((2, 300), random_state=np.random.default_rng(0)), [1]
    for _ in range(1500):
        states.append((5 * states[-1] + 1) % 2**16)
    return [gaps[0], gaps[1] / 60, np.array(states[1:]) / 2**16]


class InputPanel(Panel[InputFit | InputCheck]):
    """Fit input distributions, check sampled inputs, or check a random stream.

    With no data it shows a lane of Balci's crossing.

    Parameters
    ----------
    data : array_like, optional
        Observed inputs, values that the model sampled, or random numbers.
    intended : frozen SciPy distribution, optional
        What the data should follow. With it the panel opens on the check, and otherwise on the fit.
    location : float
        The known least possible value, where the exponential, gamma, Weibull, lognormal and Poisson
        start.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Attributes
    ----------
    result : InputFit or InputCheck
        The outcome of the task on show.
    step : int
        The task: 0 fit, 1 check or 2 stream.
    view : {"histogram", "qq", "lag"}
        The picture, as in `plot_inputs`.
    family : str or None
        The fit that is drawn.
    intended, location
        Traits, with the meanings above. Setting one updates the panel.

    See Also
    --------
    fit_inputs, check_input, check_stream : The three tasks, without controls.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> lane = vv.examples.lane(4)
    >>> panel = vv.InputPanel(60 * lane.rvs(200, random_state=0), intended=lane)
    >>> panel.result.pvalue < 0.001
    True
    >>> panel.close()
    """

    step = settings.count(0, 0, 2)
    view: settings.Setting[InputView] = settings.choice(*_VIEWS)  # type: ignore[arg-type]
    family, intended = settings.key(), settings.key()
    location = settings.Setting(0.0, require_number)

    def __init__(
        self,
        data: Any = None,
        *,
        intended: Any = None,
        location: float = 0,
        nan_policy: NanPolicy = "raise",
        rng: Rng = None,
    ) -> None:
        super().__init__(nan_policy)
        self._family = self._menu("Family", "family", {})
        intended_box = self._connect(
            controls.text_box("Intended distribution", "such as expon(scale=3)", wide=True),
            lambda: "" if self.intended is None else literal(self.intended),
            lambda typed: setattr(self, "intended", parse_distribution(typed)),
        )
        choices = controls.Row(
            self._menu("Display", "view", _VIEWS),
            self._at_steps((0,), self._family),
            self._at_steps((0,), self._number_box("Least possible value", "location")),
            self._at_steps((1,), intended_box),
        )
        self._arrange_steps(_GUIDES, choices)
        with self._opening():
            self._seed, self._shows_example = as_seed(rng), data is None
            self.step, self.intended, self.location = int(intended is not None), intended, location
            if data is None:
                self._samples, self.intended = _example_data(), intended or examples.lane(4)
            else:
                self._take(data)

    def _sides_to_load(self) -> tuple[str]:
        return ("data",)

    def _take(self, data: Any) -> None:
        complete_series("data", data, self._nan_policy)
        self.intended = None if self._shows_example else self.intended
        self._samples, self._shows_example, self.family = [copy_data(data)] * 3, False, None

    def _take_loaded(self, loaded: Loaded) -> None:
        super()._take_loaded(loaded)
        if "model" in loaded.data:  # Fitting is for observed data, and checking for the model's.
            self._samples[1:] = [loaded.data["model"]] * 2

    def _setting_changed(self, name: str) -> None:
        if name == "step":
            self.view = "lag" if self.step == 2 else "histogram"
        elif name == "location":
            self.family = None

    def _call(self) -> Call[InputFit | InputCheck]:
        data = {"data": self._samples[self.step]}
        if self.step == 0:
            return Call(fit_inputs, data, self._keywords("location", rng=self._seed))
        if self.step == 2:
            return Call(check_stream, data, self._keywords())
        if self.intended is None:
            raise Pending(
                "Type the distribution that the model was meant to sample, as SciPy names it."
            )
        return Call(check_input, data | {"intended": self.intended}, self._keywords())

    def _compute(self) -> InputFit | InputCheck:
        return self._run_once(self._call())

    def _chart(self) -> tuple[Chart[None], None]:
        return InputChart(self.result, self.view, self.family), None

    def _show_controls(self) -> None:
        self._example = _EXAMPLES[self.step] if self._shows_example else self._example
        if self._is_drawn and isinstance(self.result, InputFit):
            controls.set_options(
                self._family, {None: "The best"} | controls.named(self.result.distributions)
            )
