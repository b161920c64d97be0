"""The Schruben-Turing test: can experts tell the model's records from the system's?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.answers import headline, headline_of_test
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import (
    InputError,
    require_choice,
    require_count,
    require_flag,
    require_probability,
)
from vvwidgets.core.notes import sentences
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.values import Floats, NanPolicy
from vvwidgets.core.results import Grade, Result
from vvwidgets.core.seeds import Rng, as_generator

SOURCES = ("real", "simulated")
_MOST_CARDS = 100
_KEEN = 0.8
# The share of alpha that is kept for judges who tell the records apart, but swap their names.
_SWAPPED_SHARE = 0.2
_SWAPS = {
    "right": "",
    "swapped": "Real records were taken for simulated ones, and the reverse.",
    "opposed": "The judges sorted the cards alike, but some swapped the two names.",
}


@dataclass(frozen=True, eq=False, repr=False)
class TuringDeck(Result):
    """Shuffled records. Printing it, or its table, gives no answer away.

    Attributes
    ----------
    cards : 2-D array
        One record in each row, all rounded alike.
    key : tuple of str
        "real" or "simulated" for each card.
    counts_known : bool
        Whether half the cards are real and the judges are told so. Otherwise a coin decides each.
    digits : int
        The decimals of every card.
    warnings : tuple of str
        Values that were left out, or that may not be data.
    """

    cards: Floats
    key: tuple[str, ...]
    counts_known: bool
    digits: int
    _workings: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._workings

    def _sentence(self) -> str:
        n = len(self.key)
        mix = (
            f"Exactly {n // 2} are real"
            if self.counts_known
            else "A coin decided whether each is real"
        )
        return f"There are {n} cards. {mix}, and the rest are simulated."

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.cards, pd.RangeIndex(1, len(self.cards) + 1, name="card"))


def _records(name: str, data: Any, length: int, nan_policy: NanPolicy) -> tuple[Floats, list[str]]:
    if (
        isinstance(data, list | np.ndarray | pd.DataFrame)
        and len(np.shape(data[:1])) == 2
        and np.shape(data[:1])[1] > 1
    ):
        rows = data.to_numpy() if isinstance(data, pd.DataFrame) else data
        if len({len(row) for row in rows}) > 1:
            raise InputError(f"The records of {name} differ in length, which would give them away.")
        data, length, nan_policy = np.ravel(rows), np.shape(data[:1])[1], "raise"
    series, notes = screened_series(name, data, nan_policy)
    return series.to_numpy()[: len(series) // length * length].reshape(-1, length), notes


def _digits(values: Floats) -> int:
    """Return the decimals that the values were recorded to, or else enough for three digits."""
    spread = np.ptp(np.quantile(values, [0.1, 0.9])) or np.ptp(values) or 1
    most = max(0, 2 - int(np.floor(np.log10(spread))))
    return next((d for d in range(most) if (np.round(values, d) == values).all()), most)


def turing_deck(
    model: Any,
    reference: Any,
    *,
    n_cards: int = 12,
    length: int = 14,
    counts_known: bool = True,
    digits: int | None = None,
    nan_policy: NanPolicy = "raise",
    rng: Rng = None,
) -> TuringDeck:
    """Deal a shuffled mix of real and simulated records.

    Show the cards to people who know the system. If they can tell which are simulated, their
    reasons point at what to fix.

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
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Returns
    -------
    TuringDeck
        The `cards`, and the `key` to keep from the judges.

    See Also
    --------
    plot_turing_card, turing_handout : Show the cards, on screen or on paper.
    turing_test : Score the guesses.

    References
    ----------
    Schruben (1980), as described by Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.turing_deck(range(200), range(200), n_cards=8, rng=0).key.count("real")
    4
    """
    n = require_count("n_cards", n_cards, minimum=2, maximum=_MOST_CARDS)
    length = require_count("length", length, minimum=2)
    real, real_notes = _records("reference", reference, length, nan_policy)
    simulated, notes = _records("model", model, length, nan_policy)
    needed = n - n // 2 if require_flag("counts_known", counts_known) else n
    if min(len(real), len(simulated)) < needed:
        raise InputError(
            f"{n} cards need {needed} records of each side, but the model has {len(simulated)} and "
            f"the reference has {len(real)}. Use fewer cards or shorter records."
        )
    if real.shape[1] != simulated.shape[1]:
        raise InputError("The two sides' records differ in length, which would give them away.")
    generator = as_generator(rng)
    is_real = generator.permutation(n) < n // 2 if counts_known else generator.random(n) < 0.5
    cards = np.empty((n, real.shape[1]))
    for records, chosen in ((real, is_real), (simulated, ~is_real)):
        cards[chosen] = records[generator.permutation(len(records))[: chosen.sum()]]
    digits = (
        min(_digits(real), _digits(simulated))
        if digits is None
        else require_count("digits", digits, minimum=0)
    )
    key = tuple(SOURCES[not flag] for flag in is_real)
    return TuringDeck(cards.round(digits) + 0.0, key, counts_known, digits, (*notes, *real_notes))


def _guessing(votes: Any, is_real: Any, n_judges: int, counts_known: bool) -> tuple[Floats, int]:
    """Return each score's chance had the cards been dealt again, guesses unchanged, and the score.

    `votes` counts the judges who called each card real. For one judge this is the hypergeometric
    or the binomial. For several, the cards are the units, so agreement earns nothing extra.
    """
    # ways[k, s]: the share of deals that have k real cards and give s right answers.
    ways = np.zeros((len(votes) + 1, len(votes) * n_judges + 1))
    ways[0, 0] = 1
    for vote in votes:
        ways = (np.roll(ways, (1, vote), (0, 1)) + np.roll(ways, n_judges - vote, 1)) / 2
    deals = ways[is_real.sum()] if counts_known else ways.sum(axis=0)
    right = np.where(is_real, votes, n_judges - votes).sum()
    return deals / deals.sum(), int(right)


def _at_least(chances: Floats) -> Floats:
    return np.asarray(np.minimum(1, chances[::-1].cumsum()[::-1]))


def _levels(chances: Floats, swapped: Floats, tails: Floats, alpha: float) -> tuple[float, float]:
    """Split alpha between high scores and swapped names. Each gets what the other cannot use."""
    high = alpha - swapped[tails <= _SWAPPED_SHARE * alpha].sum()
    return high, alpha - chances[_at_least(chances) <= high].sum()


def _dissenters(called_real: Any) -> Any:
    """Mark the fewer judges who sort the cards like the rest, but under the opposite names.

    The key plays no part in this, so a test of the turned answers is still exact.
    """
    centred = called_real - called_real.mean(axis=1, keepdims=True)
    loadings = np.linalg.svd(centred, full_matrices=False)[0][:, 0].round(9)
    return min(loadings < 0, loadings > 0, key=np.sum)


@dataclass(frozen=True)
class Separation:
    """How the judges came nearest to telling the records apart, and whether that is shown."""

    way: Literal["right", "swapped", "opposed"]
    pvalue: float
    is_shown: bool


@dataclass(frozen=True)
class Answers:
    """What each judge said of each card."""

    guesses: dict[str, tuple[str, ...]]
    reasons: dict[str, tuple[str, ...]]
    separation: Separation


def _separation(called_real: Any, is_real: Any, counts_known: bool, alpha: float) -> Separation:
    n, turned = len(called_real), _dissenters(called_real)
    chances, score = _guessing(called_real.sum(axis=0), is_real, n, counts_known)
    votes = (called_real ^ turned[:, None]).sum(axis=0)
    swapped, turned_score = _guessing(votes, is_real, n, counts_known)
    tails = swapped.cumsum()
    if turned.any():
        tails = 2 * np.minimum(tails, _at_least(swapped))
    high_level, swapped_level = _levels(chances, swapped, tails, alpha)
    high, low = float(_at_least(chances)[score]), float(tails[turned_score])
    if high <= high_level or (high <= low and low > swapped_level):
        return Separation("right", high, bool(high <= high_level))
    is_opposed = turned.any() and chances[: score + 1].sum() > alpha
    return Separation("opposed" if is_opposed else "swapped", low, bool(low <= swapped_level))


@dataclass(frozen=True, eq=False, repr=False)
class TuringResult(Result):
    """The outcome of `turing_test`. `to_frame` has a row for each judge.

    Attributes
    ----------
    score : int
        The number of right answers, of all the judges.
    pvalue : float
        The exact chance that guessing does as well as all the judges together. It is near 1 for a
        very low score, which also tells the records apart: the printed result says so.
    power : float
        The chance of flagging one judge who is right on each card with probability 0.8.
    reasons : DataFrame
        The reasons that were given, those for right answers first.
    key : tuple of str
        "real" or "simulated" for each card.
    counts_known : bool
        Whether half the cards are real and the judges are told so. Otherwise a coin decides each.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    warnings : tuple of str
        Always empty.
    """

    key: tuple[str, ...]
    counts_known: bool
    alpha: float
    _workings: Answers

    def _pvalue(self, judges: Sequence[str]) -> float:
        votes = np.sum([np.array(self._workings.guesses[judge]) == "real" for judge in judges], 0)
        is_real = np.array(self.key) == "real"
        chances, score = _guessing(votes, is_real, len(judges), self.counts_known)
        return float(_at_least(chances)[score])

    @property
    def pvalue(self) -> float:
        """The exact chance that guessing does as well as all the judges together."""
        return self._pvalue(list(self._workings.guesses))

    @property
    def score(self) -> int:
        """The number of right answers, of all the judges."""
        return int((np.array(list(self._workings.guesses.values())) == self.key).sum())

    @cached_property
    def power(self) -> float:
        """The chance of flagging one judge who is right on each card with probability 0.8."""
        n, n_real = len(self.key), self.key.count("real")
        on_real, on_simulated = np.ogrid[: n_real + 1, : n - n_real + 1]
        if self.counts_known:
            called, hits = np.broadcast_arrays(on_real + n - n_real - on_simulated, on_real)
            nulls = stats.hypergeom.pmf(np.arange(n_real + 1), n, n_real, np.arange(n + 1)[:, None])
        else:
            called, hits = np.broadcast_arrays(np.array(0), on_real + on_simulated)
            nulls = stats.binom.pmf(np.arange(n + 1), n, 0.5)[None]
        flags = []
        for null in nulls * (1 - 1e-12):  # Rounding must not lift a chance of 1 in 20 over 0.05.
            high, low = _levels(null, null, null.cumsum(), self.alpha)
            flags.append((_at_least(null) <= high) | (null.cumsum() <= low))
        chance = stats.binom.pmf(on_real, n_real, _KEEN) * stats.binom.pmf(
            on_simulated, n - n_real, _KEEN
        )
        return float(chance[np.array(flags)[called, hits]].sum())

    @property
    def reasons(self) -> pd.DataFrame:
        """The reasons that were given, those for right answers first: they point at what to fix."""
        rows = [
            (card, source, judge, guess == source, reason)
            for judge, reasons in self._workings.reasons.items()
            for card, (source, guess, reason) in enumerate(
                zip(self.key, self._workings.guesses[judge], reasons, strict=True), 1
            )
            if reason.strip()
        ]
        table = pd.DataFrame(rows, columns=["card", "source", "judge", "right", "reason"])
        return table.sort_values("right", ascending=False, kind="stable").set_index("card")

    def to_frame(self) -> pd.DataFrame:
        rows = {
            judge: (int((np.array(guesses) == self.key).sum()), len(guesses), self._pvalue([judge]))
            for judge, guesses in self._workings.guesses.items()
        }
        return pd.DataFrame(
            rows.values(), pd.Index(list(rows), name="judge"), ["right", "cards", "pvalue"]
        )

    def _table(self) -> pd.DataFrame:
        headings = ["Right answers", "Cards judged", "Chance of doing as well by guessing"]
        return self.to_frame().set_axis(headings, axis=1).rename_axis("Judge")

    def _grade(self) -> Grade:
        found = self._workings.separation
        if found.is_shown:
            return "failed"
        return "inconclusive" if found.pvalue <= self.alpha else "unjudged"

    def _sentence(self) -> str:
        grade, found = self._grade(), self._workings.separation
        n = len(self._workings.guesses) * len(self.key)
        if found.is_shown:
            meaning = "The records can be told apart, and the reasons point at what to fix."
        elif grade == "inconclusive" or self.score == 0:
            meaning = "This hints that the records can be told apart. More cards would settle it."
        else:
            meaning = "Guessing could do as well. This is not a pass."
        return sentences(
            headline(grade) if grade == "inconclusive" else headline_of_test(found=found.is_shown),
            f"{self.score} of {n} answers were right.",
            _SWAPS[found.way] if found.pvalue <= self.alpha else "",
            meaning,
        )

    def _details(self) -> Iterator[str]:
        found = self._workings.separation
        if found.way != "right" and found.pvalue <= self.alpha:
            yield f"Guessing seldom sorts the cards so well (exact {text.pvalue(found.pvalue)})."
        else:
            yield f"The score was compared with guessing (exact {text.pvalue(self.pvalue)})."
        yield (
            f"If a judge were right 80% of the time, a deck of {len(self.key)} cards would show it "
            f"{text.about(self.power)} of the time."
        )


@recorded
def turing_test(
    key: Sequence[str],
    guesses: Sequence[str] | Mapping[str, Sequence[str]],
    *,
    counts_known: bool = True,
    reasons: Sequence[str] | Mapping[str, Sequence[str]] | None = None,
    alpha: float = 0.05,
) -> TuringResult:
    """Score judges who saw the same cards.

    A very high score shows that the records can be told apart. So does a very low one, in which
    only the names are swapped. A middling score does not show that the model is close enough.

    Parameters
    ----------
    key : sequence of {"real", "simulated"}
        The deck's `key`.
    guesses : sequence, or dict of sequences by judge
        "real" or "simulated" for each card.
    counts_known : bool
        Whether half the cards are real and the judges are told so. Otherwise a coin decides each.
    reasons : sequence, or dict of sequences by judge, optional
        A text for each guess.
    alpha : float
        The risk you accept of reporting a fault that is not there.

    Returns
    -------
    TuringResult
        The `score`, its exact `pvalue`, and the `reasons`.

    See Also
    --------
    turing_deck : Deal the cards.
    plot_turing_test : Draw the score of each card.

    References
    ----------
    Schruben (1980), as described by Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> key = ["real", "simulated"] * 4
    >>> round(vv.turing_test(key, key).pvalue, 4)
    0.0143
    """
    answers, texts = (
        {str(k): tuple(v) for k, v in given.items()}
        if isinstance(given, Mapping)
        else {"Judge": tuple(given)}
        for given in (guesses, {} if reasons is None else reasons)
    )
    require_count("The number of cards", len(key), minimum=2, maximum=_MOST_CARDS)
    if not answers or texts.keys() - answers.keys():
        raise InputError("Give the guesses of at least one judge, and of each who gave reasons.")
    for judge, given in [*answers.items(), *texts.items()]:
        if len(given) != len(key):
            raise InputError(f"{judge} has {len(given)} entries for {len(key)} cards.")
    for source in {*key, *(guess for given in answers.values() for guess in given)}:
        require_choice("Each answer", source, SOURCES)
    counts_known = require_flag("counts_known", counts_known)
    alpha = require_probability("alpha", alpha)
    called_real = np.array(list(answers.values())) == "real"
    found = _separation(called_real, np.array(key) == "real", counts_known, alpha)
    return TuringResult(tuple(key), counts_known, alpha, Answers(answers, texts, found))
