from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import vvwidgets as vv
from vvwidgets.core.results import grade_of

KEY = ["real"] * 5 + ["simulated"] * 7


@given(st.lists(st.sampled_from(["real", "simulated"]), min_size=12, max_size=12))
def test_one_judge_gets_the_binomial_or_fishers_exact_test(guesses):
    table = stats.contingency.crosstab(KEY, guesses, levels=[["real", "simulated"]] * 2).count
    assert vv.turing_test(KEY, guesses).pvalue == pytest.approx(
        stats.fisher_exact(table, "greater").pvalue
    )
    expected = stats.binomtest(int(table.trace()), 12, alternative="greater").pvalue
    assert vv.turing_test(KEY, guesses, counts_known=False).pvalue == pytest.approx(expected)


def test_judges_who_copy_each_other_count_as_one():
    guesses = KEY[1:] + KEY[:1]
    assert vv.turing_test(KEY, dict.fromkeys("abcde", guesses)).pvalue == pytest.approx(
        vv.turing_test(KEY, guesses).pvalue
    )


@pytest.mark.slow
@pytest.mark.parametrize("counts_known", [True, False])
def test_judges_who_follow_a_useless_cue_are_seldom_flagged(counts_known):
    rng, flagged = np.random.default_rng(0), []
    for _ in range(600):
        deck = vv.turing_deck(*rng.normal(size=(2, 20, 5)), counts_known=counts_known, rng=rng)
        cue = deck.cards.mean(axis=1) + rng.normal(0, 0.2, (3, 12))
        guesses = dict(enumerate(np.where(cue > 0, "real", "simulated")))
        flagged.append(vv.turing_test(deck.key, guesses, counts_known=counts_known).pvalue <= 0.05)
    assert 0.01 < np.mean(flagged) <= 0.065


def test_power_and_reasons():
    r = vv.turing_test(KEY, KEY, counts_known=False, reasons=[""] * 11 + ["too smooth"])
    # Of 12 cards, 10 right are the fewest that are significant at 5%, as are 2 or fewer.
    assert r.power == pytest.approx(stats.binom.sf(9, 12, 0.8) + stats.binom.cdf(2, 12, 0.8))
    assert r.reasons.loc[12, "reason"] == "too smooth"


def test_cards_are_rounded_alike_and_the_handout_has_no_answers():
    rng = np.random.default_rng(0)
    deck = vv.turing_deck(rng.normal(9, 3, 200), rng.poisson(9, 200), n_cards=4, rng=0)
    assert (deck.cards == deck.cards.round()).all()
    page = vv.turing_handout(deck, form="table", label="<script>")
    assert (page.count("<table>"), "<script>" in page, "<li>" in page) == (4, False, False)
    assert vv.turing_handout(deck, key=True).count("<li>real") == 2
    with pytest.raises(vv.InputError, match="need 6 records"):
        vv.turing_deck(range(50), range(500))


HALVES = ["real"] * 6 + ["simulated"] * 6


@pytest.mark.parametrize("counts_known", [True, False])
@pytest.mark.parametrize(
    "judges",
    [
        [HALVES[::-1]],
        [["real", *HALVES[:-1][::-1]]],
        [HALVES[::-1], ["real", *HALVES[:-1][::-1]], [*HALVES[1:][::-1], "simulated"]],
        [HALVES, HALVES[::-1]],
    ],
)
def test_swapped_names_tell_the_records_apart(judges, counts_known):
    r = vv.turing_test(HALVES, dict(enumerate(judges)), counts_known=counts_known)
    assert (grade_of(r), "Guessing could" in str(r)) == ("failed", False)
    assert "can be told apart" in str(r)
    assert (
        "swapped" in vv.plot_turing_test(r).get_title("left") + vv.plot_turing_test(r).get_title()
    )


@pytest.mark.slow
@pytest.mark.parametrize("n_judges", [1, 2, 5])
def test_the_level_holds_over_every_deal(n_judges):
    rng, names = np.random.default_rng(n_judges), np.array(["simulated", "real"])
    cue = rng.normal(size=10) + rng.normal(0, 0.7, (n_judges, 10))
    guesses = dict(enumerate(names[(cue * rng.choice([-1, 1], (n_judges, 1)) > 0) * 1]))
    halves = [np.isin(range(10), real) * 1 for real in combinations(range(10), 5)]
    for known, deals in ((True, halves), (False, product([0, 1], repeat=10))):
        results = [vv.turing_test(names[list(d)], guesses, counts_known=known) for d in deals]
        assert 0 < np.mean([grade_of(r) == "failed" for r in results]) <= 0.05


def test_the_power_counts_a_perfect_score_whose_chance_is_exactly_alpha():
    key = ["real", "simulated"] * 3  # One deal in 20 is right, and no other score is as rare.
    perfect = vv.turing_test(key, key)
    assert "can be told apart" in str(perfect)
    assert perfect.power == pytest.approx(0.8**6)
