"""For a class: what the risks mean."""

import ipywidgets as widgets

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_number, require_probability
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.examples.repetition import Repetition, repeat_validation
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.teaching.repetition import RepetitionChart

_TOTAL = 1000


class RepeatPanel(Panel[Repetition]):
    """Validate the same model a thousand times, for a true difference that you choose.

    The acceptable range is that of the published case, from -0.75 to 0.75.

    Parameters
    ----------
    difference : float
        The true difference D of the means, model minus reference.
    beta : float
        The user's risk: the chance that a model passes when D is on a limit of the range.
    n : int
        The number of observations on each side.
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.

    Attributes
    ----------
    difference, beta, n
        As above. Setting one redraws the panel.
    repeats : int
        How many of the 1,000 validations are shown.
    result : Repetition
        Which of them passed, and which showed the model to be too far off.

    See Also
    --------
    examples.repeat_validation

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.RepeatPanel(beta=0.2)
    >>> panel.difference = 0.75
    >>> round(float(panel.result.passed.mean()), 1)
    0.2
    """

    _gives_evidence = False

    difference = settings.Setting(0.5, require_number)
    beta = settings.Setting(0.2, require_probability)
    n, repeats = settings.count(25, 2), settings.count(_TOTAL, 1, _TOTAL)

    def __init__(
        self, difference: float = 0.5, *, beta: float = 0.2, n: int = 25, rng: Rng = 0
    ) -> None:
        super().__init__()
        self._kept: tuple[tuple[float, int], ...] = ()
        play = self._bind(
            widgets.Play(min=1, max=_TOTAL, step=27, interval=100, show_repeat=False), "repeats"
        )
        self._keep_button = self._button("Keep this pile, and draw new samples", self._keep)
        self._arrange(
            "Validate the same model a thousand times",
            "In real life you see one verdict and never learn the true D. Here you choose D. Press "
            "■ and then ▶ to watch the passes pile up to the curve.",
            self._bind(controls.Slider("True D", -1.5, 1.5, 0.05), "difference"),
            self._bind(controls.Slider("β", 0.01, 0.5, 0.01), "beta"),
            self._bind(controls.Slider("n, each side", 5, 200, 5), "n"),
            controls.Row(play, self._keep_button),
        )
        with self._opening():
            self._seed = as_seed(rng)
            self.difference, self.beta, self.n = difference, beta, n

    def _sides_to_load(self) -> tuple[()]:
        return ()

    def _keep(self) -> None:
        self._kept = (*self._kept[-30:], (self.difference, int(self.result.passed.sum())))
        self._seed += 1

    def _setting_changed(self, name: str) -> None:
        if name in ("beta", "n"):
            self._kept = ()  # They belong to another curve.

    def _call(self) -> Call[Repetition]:
        options = {"beta": self.beta, "n": self.n, "repeats": self.repeats, "rng": self._seed}
        return Call(repeat_validation, {"difference": self.difference}, options)

    def _chart(self) -> tuple[Chart[Repetition], Repetition]:
        reach = max(1.7, 1.1 * abs(self.difference))
        return RepetitionChart((-reach, reach), _TOTAL, self._kept), self.result

    def _show_controls(self) -> None:
        self._keep_button.disabled = self.repeats < _TOTAL
