"""An expert tries to tell real records from simulated ones."""

from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from vvwidgets import examples
from vvwidgets.core.answers import plain_headline
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import example, sentences
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.core.turing import SOURCES, TuringDeck, TuringResult, turing_deck, turing_test
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Handle, Panel
from vvwidgets.panels.export import download_link
from vvwidgets.plots import theme
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.turing import CardChart, Form, ScoreChart, card_rows, turing_handout

_RIGHT: dict[object, str] = {True: "Yes", False: "No"}


class TuringPanel(Panel[TuringDeck | TuringResult]):
    """The Schruben-Turing test. The answers stay in the kernel until the reveal.

    Judges call each card real or simulated. With no data it shows fortnights of the airport's
    delays.

    Parameters
    ----------
    model, reference : array_like
        A 2-D array with a record in each row, or a series to cut into records of `length`.
    n_cards : int
        The number of cards, from 2 to 100.
    length : int
        The number of values on a card that is cut from a series.
    counts_known : bool
        Whether half the cards are real and the judges are told so. Otherwise a coin decides each.
    digits : int, optional
        The decimals of every card. By default those of the coarser side, up to three significant.
    form : {"plot", "table"}
        Whether a card shows its record as a line or as numbers.
    label : str
        The output's name and unit, to show with the cards.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Attributes
    ----------
    result : TuringDeck or TuringResult
        The deck until the reveal, and then the judges' score.
    n_cards, length, counts_known, form
        Traits, with the meanings above. Setting one updates the panel.

    See Also
    --------
    turing_deck, turing_test : The same, without controls.

    References
    ----------
    Schruben (1980), as described by Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.TuringPanel(n_cards=8, rng=0)
    >>> panel.result.cards.shape
    (8, 14)
    >>> panel.close()
    """

    form: settings.Setting[Form] = settings.choice("plot", "table")
    n_cards, length = settings.count(12, 2), settings.count(14, 2)
    counts_known = settings.flag(True)

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        n_cards: int = 12,
        length: int = 14,
        counts_known: bool = True,
        digits: int | None = None,
        form: Form = "plot",
        label: str = "",
        nan_policy: NanPolicy = "raise",
        rng: Rng = None,
    ) -> None:
        super().__init__(nan_policy)
        self._digits, self._label, self._dealt = digits, label, -1
        self._lay_out()
        with self._opening():
            self._seed = as_seed(rng)
            if model is None and reference is None:
                self._example = example("LaGuardia’s delays, day by day.")
                model = examples.airport_model(0)["mean_delay"]
                reference = examples.airport_system()["mean_delay"]
                self._label = "Mean delay (minutes)"
            self.n_cards, self.length = n_cards, length
            self.counts_known, self.form = counts_known, form
            self._take(model, reference)

    def _take(self, model: Any, reference: Any) -> None:
        self._data = {"model": model, "reference": reference}
        self._deal()

    def _take_loaded(self, loaded: Any) -> None:
        super()._take_loaded(loaded)
        self._label = ""

    def _deal(self) -> None:
        self._answers: dict[str, list[tuple[str, str]]] = {}
        self._current: list[tuple[str, str]] = []
        self._is_revealed = False
        self._dealt += 1
        self._downloads.value = ""

    def _handle(self) -> Handle:
        return replace(super()._handle(), progress=self._so_far, go_on_from=self._go_on_from)

    def _so_far(self) -> dict[str, Any]:
        """Return plain data from which `_go_on_from` deals the same cards, with the answers."""
        return {
            "seed": self._seed,
            "dealt": self._dealt,
            "answers": {judge: list(given) for judge, given in self._answers.items()},
            "current": list(self._current),
            "judge": self._judge.value,
            "is_revealed": self._is_revealed,
        }

    def _go_on_from(self, kept: dict[str, Any]) -> None:
        self._seed, self._dealt = kept["seed"], kept["dealt"]
        self._answers, self._current = dict(kept["answers"]), list(kept["current"])
        self._judge.value, self._is_revealed = kept["judge"], kept["is_revealed"]

    def _lay_out(self) -> None:
        self._setup = controls.Row(
            self._number_box("Cards", "n_cards"),
            self._number_box("Length", "length"),
            self._bind(controls.checkbox("Half are real, and the judges know"), "counts_known"),
        )
        self._judge = widgets.Text("Judge 1", description="Judge")
        self._reason = widgets.Text(
            description="Reason", placeholder="what makes you think so?", _dom_classes=["vv-wide"]
        )
        self._reasons, self._downloads = controls.outcome("vv-short-table"), widgets.HTML()
        self._numbers = controls.outcome()
        self._guessing = controls.Row(
            self._reason,
            *(self._button(s.capitalize(), partial(self._guess, s), primary=True) for s in SOURCES),
        )
        self._buttons = {
            label: self._button(label, action, redraw=redraw)
            for label, action, redraw in (
                ("Take back", lambda: self._current.pop(), True),
                ("Next judge", self._next_judge, True),
                ("Reveal", self._reveal, True),
                ("Deal again", self._deal, True),
                ("Printable deck", partial(self._print, False), False),
                ("Printable key", partial(self._print, True), False),
            )
        }
        forms = self._menu("Show as", "form", {"plot": "Plots", "table": "Tables"})
        buttons = list(self._buttons.values())
        self._judging = controls.Column(
            controls.Row(self._judge),
            self._guessing,
            controls.Row(*buttons[:4]),
            controls.more_options(
                self._setup,
                controls.Row(forms, *buttons[4:]),
                self._downloads,
                label="Deck and printing",
            ),
        )
        self._arrange(
            "Real or simulated?",
            "In a Turing test, someone who knows the system judges each record and says why. Right "
            "answers show what the model lacks.",
            self._judging,
            self._reasons,
            under_chart=[self._numbers],
        )

    def _setting_changed(self, name: str) -> None:
        if name != "form":
            self._deal()

    def _deck_call(self) -> Call[TuringDeck]:
        dealing = {"digits": self._digits, "rng": self._seed + self._dealt}
        options = self._keywords("n_cards", "length", "counts_known", **dealing)
        return Call(turing_deck, self._data, options)

    def _deck(self) -> TuringDeck:
        return self._run_once(self._deck_call())

    def _guess(self, source: str) -> None:
        if len(self._current) < self.n_cards:
            self._current.append((source, self._reason.value))
            self._reason.value = ""

    def _next_judge(self) -> None:
        name = self._judge.value.strip()
        if not name or name in self._answers:
            raise InputError("Give this judge a name of their own.")
        self._answers[name], self._current = self._current, []
        self._judge.value = f"Judge {len(self._answers) + 1}"

    def _reveal(self) -> None:
        if self._current:
            self._next_judge()
        self._is_revealed = True

    def _print(self, key: bool) -> None:
        name = "key.html" if key else "deck.html"
        page = turing_handout(self._deck(), form=self.form, key=key, label=self._label)
        self._downloads.value = (
            f"<p>Download {download_link(name, name, page.encode(), 'text/html')}</p>"
        )

    def _call(self) -> Call[TuringDeck | TuringResult]:
        if not self._is_revealed:
            return self._deck_call()
        guesses, reasons = (
            {judge: [a[part] for a in given] for judge, given in self._answers.items()}
            for part in (0, 1)
        )
        data = {"key": list(self._deck().key), "guesses": guesses}
        return Call(turing_test, data, {"counts_known": self.counts_known, "reasons": reasons})

    def _compute(self) -> TuringDeck | TuringResult:
        return super()._compute() if self._is_revealed else self._deck()

    @property
    def _at(self) -> int:
        return min(len(self._current), self.n_cards - 1)

    def _chart(self) -> tuple[Chart[Any], Any]:
        if isinstance(self.result, TuringResult):
            return ScoreChart(self.result), None
        return CardChart(self._deck(), self._label, theme.CHART_INCHES[1]), self._at

    def _explain(self) -> None:
        result = self.result
        if isinstance(result, TuringResult):
            rows = [
                [f"{row.Index}, {row.source}", str(row.judge), _RIGHT[row.right], str(row.reason)]
                for row in result.reasons.itertuples()
            ]
            header = ["Card", "Judge", "Right", "Reason"]
            self._reasons.value = markup.table(header, rows, numeric=False) if rows else ""
            self._readout.show(result)
            return
        title = f"Card {self._at + 1} of {self.n_cards}"
        if len(self._current) == self.n_cards:
            title = "All cards are judged. Choose Next judge, or Reveal"
        self._reasons.value = ""
        self._numbers.value = markup.table([], card_rows(result, self._at))
        self._readout.say(sentences(plain_headline(title), str(result)))

    def _show_controls(self) -> None:
        is_done = len(self._current) == self.n_cards
        has_begun = bool(self._current or self._answers)
        controls.set_visible(self._setup, not has_begun)
        controls.set_visible(self._guessing, not (is_done or self._is_revealed))
        is_drawn = self.form == "plot" or self._is_revealed
        controls.set_visible(self._live, is_drawn)
        controls.set_visible(self._numbers, not is_drawn)
        # The code holds the data, and so the answers.
        controls.set_visible(self._export_button, self._is_revealed)
        usable = {
            "Take back": self._current,
            "Next judge": is_done,
            "Reveal": not self._is_revealed and (is_done or (self._answers and not self._current)),
            "Deal again": self._is_revealed or not has_begun,
        }
        for label, is_usable in usable.items():
            self._buttons[label].disabled = not is_usable
