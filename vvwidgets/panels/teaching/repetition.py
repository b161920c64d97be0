"""For a class: what the risks mean."""

from bisect import bisect
from dataclasses import replace

import ipywidgets as widgets
from matplotlib.figure import Figure

from vvwidgets.core.answers import SIGNS, plain_headline
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_count, require_number, require_probability
from vvwidgets.core.notes import sentences
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.examples.repetition import Repetition, repeat_validation, tally, truth_in_words
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.teaching.repetition import RepetitionChart

_TOTAL = 1000
# A playback starts one by one, and then gathers speed.
_FRAMES = (*range(1, 21), 25, 30, 40, 50, 70, *range(100, _TOTAL + 1, 100))


class RepeatPanel(Panel[Repetition]):
    """Validate the same model a thousand times, for a true difference that you choose.

    The acceptable range is that of the published case, from -0.75 to 0.75. The panel opens with
    its answer hidden, so that a class can guess. Changing `repeats` shows it.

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
        Their outcomes, whether or not these are hidden.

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
        self._is_hidden = True
        self._guess: int | None = None
        play = self._connect(
            widgets.Play(max=len(_FRAMES), interval=350, show_repeat=False),
            lambda: bisect(_FRAMES, self._landed),
            lambda frame: self._land((0, *_FRAMES)[frame]),
        )
        guess = self._connect(
            controls.text_box("Your guess", "0 to 1000"),
            lambda: controls.write_number(self._guess),
            self._type_guess,
        )
        self._one_more = self._button("One more", lambda: self._land(max(self._landed, 1) + 1))
        self._show_all = self._button("Show all", lambda: self._land(_TOTAL), primary=True)
        self._hide = self._button("Guess again", lambda: self._land(0))
        self._keep_button = self._button("Keep pile", self._keep)
        rule = "A pass needs the thick part inside the range. A failure needs all of it outside."
        self._arrange(
            "Validate the same model a thousand times",
            "In real life you see one interval and never learn the true error. Here you choose it. "
            "Keep piles at several errors, and their passes trace the curve.",
            self._bind(controls.Slider("True error", -1.5, 1.5, 0.05), "difference"),
            self._bind(controls.Slider("β, user’s risk", 0.01, 0.5, 0.01), "beta"),
            self._bind(controls.Slider("n, each side", 5, 200, 5), "n"),
            controls.Row(guess),
            controls.Row(self._one_more, play),
            controls.Row(self._show_all, self._hide, self._keep_button),
            widgets.HTML(markup.paragraph(rule, "small")),
        )
        with self._opening():
            self._seed = as_seed(rng)
            self.difference, self.beta, self.n = difference, beta, n

    def _sides_to_load(self) -> tuple[()]:
        return ()

    @property
    def _landed(self) -> int:
        return 0 if self._is_hidden else self.repeats

    def _land(self, repeats: int) -> None:
        self.repeats = repeats or _TOTAL
        self._is_hidden = not repeats

    def _type_guess(self, typed: str) -> None:
        if not typed.strip():
            self._guess = None
            return
        guess = parse_number("Your guess", typed)
        self._guess = require_count("Your guess", guess, minimum=0, maximum=_TOTAL)

    def _keep(self) -> None:
        self._kept = (*self._kept[-30:], (self.difference, tally(self.result)["passed"]))
        self._seed += 1

    def _setting_changed(self, name: str) -> None:
        if name in ("beta", "n"):
            self._kept = ()  # They belong to another curve.
        elif name == "repeats":
            self._is_hidden = False

    def _call(self) -> Call[Repetition]:
        options = {"beta": self.beta, "n": self.n, "repeats": self.repeats, "rng": self._seed}
        return Call(repeat_validation, {"difference": self.difference}, options)

    def _chart(self) -> tuple[RepetitionChart, Repetition]:
        reach, plan = max(2.2, 1.2 * abs(self.difference)), self.result.plan
        window, limits = (-reach, reach), (plan.lower, plan.upper)
        return RepetitionChart(window, limits, _TOTAL, self._kept, self._is_hidden), self.result

    def _figure(self) -> Figure:
        chart, shown = self._chart()
        return replace(chart, is_hidden=False).figure(shown)

    def _explain(self) -> None:
        if self._is_hidden:
            title, more = f"How many of {_TOTAL:,} validations will pass?", ""
            aside = "Below is the first validation. Guess, and then play the rest."
        else:
            counts = tally(self.result).items()
            title = ", ".join(f"{SIGNS[outcome]} {n:,} {outcome}" for outcome, n in counts)
            more = markup.particulars(self.result)
            aside = "" if self._guess is None else f"You guessed that {self._guess:,} would pass."
        said = sentences(plain_headline(title), truth_in_words(self.result), aside)
        self._readout.say(said, more=more)

    def _show_controls(self) -> None:
        self._one_more.disabled = self._show_all.disabled = self._landed == _TOTAL
        self._keep_button.disabled = self._landed < _TOTAL
        self._hide.disabled = self._is_hidden
