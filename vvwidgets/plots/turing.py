"""Cards for a Turing test, on screen and on paper."""

import base64
from dataclasses import dataclass
from html import escape
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_choice, require_count, require_result
from vvwidgets.core.results import workings
from vvwidgets.core.turing import TuringDeck, TuringResult
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart, StillChart, render

Form: TypeAlias = Literal["plot", "table"]

_SEPARATIONS = {
    "right": "The records were told apart",
    "swapped": "The records were told apart, with the names swapped",
    "opposed": "The records were told apart, but some judges swapped the names",
}
_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>
body {{font: 15px sans-serif; max-width: 46em; margin: auto}} img {{width: 100%}}
section {{break-inside: avoid; border-top: 1px solid #888}}
td {{padding: 2px 8px; text-align: right}}
</style><h1>{title}</h1>{body}</html>"""


@dataclass(frozen=True)
class CardChart(Chart[int]):
    """Every card has the same axes, and a colour that belongs to neither side."""

    deck: TuringDeck
    label: str = ""
    height: float = 2.6

    @property
    def size(self) -> tuple[float, float]:
        return theme.CHART_INCHES[0], self.height

    def frame(self, ax: Axes) -> None:
        cards = self.deck.cards
        ax.set(xlim=(0.5, cards.shape[1] + 0.5), ylim=style.padded(cards.min(), cards.max()))
        style.whole_ticks(ax.xaxis)
        style.label_axes(ax, "Observation", self.label)

    def marks(self, ax: Axes, shown: int) -> None:
        card = self.deck.cards[shown]
        marks.line(
            ax, np.arange(1, len(card) + 1), card, color=theme.INK, marker="." * (len(card) < 60)
        )

        def describe(at: int) -> str:
            # No more digits than the printed card has, which could give its source away.
            return f"Observation {at + 1}: {card[at]:.{self.deck.digits}f}"

        touch.curve(ax, range(1, len(card) + 1), card, describe)


def card_rows(deck: TuringDeck, card: int) -> list[list[str]]:
    written = [f"{value:.{deck.digits}f}" for value in deck.cards[card]]
    return [written[at : at + 10] for at in range(0, len(written), 10)]


@dataclass(frozen=True)
class ScoreChart(StillChart):
    result: TuringResult

    def frame(self, ax: Axes) -> None:
        key, guesses = np.array(self.result.key), workings(self.result).guesses
        right = (np.array(list(guesses.values())) == key).sum(axis=0)
        for source, look in (("real", style.REFERENCE_LOOK), ("simulated", style.MODEL_LOOK)):
            cards = np.flatnonzero(key == source)
            points: dict[str, Any] = look.points | {"markersize": 9, "mew": 2}
            ax.plot(cards + 1, right[cards], label=f"{source.capitalize()} card", **points)
        style.legend(ax, list(ax.lines))

        def describe(at: int) -> str:
            return f"Card {at + 1} was {key[at]}. Right answers: {right[at]} of {len(guesses)}."

        touch.curve(ax, range(1, len(key) + 1), right, describe)
        ax.set_ylim(-0.3, len(guesses) + 0.3)
        for axis in (ax.xaxis, ax.yaxis):
            style.whole_ticks(axis)
        ax.axhline(len(guesses) / 2, color=theme.MUTED, linestyle=style.DASHES[0], zorder=1)
        style.name_lines(ax, [("Guessing", len(guesses) / 2, theme.MUTED)])
        style.label_axes(ax, "Card", "Judges who were right")
        if (found := workings(self.result).separation).is_shown:
            above_legend = 2.4 * theme.CHART_TEXT
            ax.set_title(
                _SEPARATIONS[found.way], loc="left", pad=above_legend, fontsize=theme.CHART_LABEL
            )


def plot_turing_card(deck: TuringDeck, card: int, *, ax: Axes | None = None) -> Axes:
    """Plot one card, counted from 1, on the axes that all the cards share.

    Parameters
    ----------
    deck : TuringDeck
        From `turing_deck`.
    card : int
        The card's number.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    See Also
    --------
    turing_handout : All the cards on a printable page.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> deck = vv.turing_deck(range(200), range(200), n_cards=4, rng=0)
    >>> ax = vv.plot_turing_card(deck, 1)
    """
    require_result(deck, TuringDeck, "vv.turing_deck")
    card = require_count("card", card, minimum=1, maximum=len(deck.key))
    return CardChart(deck).plot(card - 1, ax)


def plot_turing_test(result: TuringResult, *, ax: Axes | None = None) -> Axes:
    """Plot how many judges were right on each card.

    Look again at the simulated cards that most judges got right. If nearly all the answers are
    wrong, the judges told the records apart too, and the title says so.

    Parameters
    ----------
    result : TuringResult
        From `turing_test`.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> key = ["real", "simulated"] * 2
    >>> ax = vv.plot_turing_test(vv.turing_test(key, {"Ann": key, "Bo": ["real"] * 4}))
    """
    require_result(result, TuringResult, "vv.turing_test")
    return ScoreChart(result).plot(None, ax)


def turing_handout(
    deck: TuringDeck, *, form: Form = "plot", key: bool = False, label: str = ""
) -> str:
    """Return a printable HTML page of the cards, or with `key` of the answers.

    Parameters
    ----------
    deck : TuringDeck
        From `turing_deck`.
    form : {"plot", "table"}
        Whether a card shows its record as a line or as numbers.
    key : bool
        Whether to give the answers in place of the cards.
    label : str
        The output's name and unit, to show with the cards.

    Returns
    -------
    str
        The page. Save it as UTF-8 in a file that ends in .html, and print it from a browser.

    See Also
    --------
    turing_test : Score the guesses.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> deck = vv.turing_deck(range(200), range(200), n_cards=4, rng=0)
    >>> vv.turing_handout(deck, form="table").count("Why?")
    4
    """
    require_result(deck, TuringDeck, "vv.turing_deck")
    if key:
        return _PAGE.format(
            title="Key", body="<ol>" + "".join(f"<li>{s}</li>" for s in deck.key) + "</ol>"
        )
    require_choice("form", form, ("plot", "table"))
    cards = []
    for card in range(len(deck.key)):
        if form == "plot":
            picture = base64.b64encode(render(CardChart(deck, label).figure(card), "svg")).decode()
            shown = f'<img alt="Card {card + 1}" src="data:image/svg+xml;base64,{picture}">'
        else:
            rows = "".join(
                f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in card_rows(deck, card)
            )
            shown = f"<table>{rows}</table>"
        cards.append(
            f"<section><h2>Card {card + 1}</h2>{shown}<p>☐ Real &emsp; ☐ Simulated &emsp; "
            "Why?</p></section>"
        )
    return _PAGE.format(
        title="Real or simulated?",
        body=f"<p>{escape(label)} {escape(str(deck))}</p>{''.join(cards)}",
    )
