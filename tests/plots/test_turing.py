import numpy as np
import pytest
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.plots import theme


def deck():
    return vv.turing_deck([[7, 9, 8]], [[1, 3, 2]], n_cards=2, rng=0)


def test_each_card_shows_its_record_on_the_same_axes():
    dealt, records = deck(), {"real": [1, 3, 2], "simulated": [7, 9, 8]}
    for card, source in enumerate(dealt.key, 1):
        ax = vv.plot_turing_card(dealt, card, ax=Figure().add_subplot())
        assert np.array_equal(ax.lines[0].get_data(), [[1, 2, 3], records[source]])
        assert ax.get_ylim() == pytest.approx((0.6, 9.4))
        assert ax.lines[0].get_color() == theme.INK


def test_the_score_counts_the_judges_who_were_right_on_each_card():
    key = ["real", "simulated"] * 2
    result = vv.turing_test(key, {"Ann": key, "Bo": ["real", "real", "simulated", "simulated"]})
    ax = vv.plot_turing_test(result, ax=Figure().add_subplot())
    assert {line.get_label(): line.get_xydata().tolist() for line in ax.lines[:2]} == {
        "Real card": [[1, 2], [3, 1]],
        "Simulated card": [[2, 1], [4, 2]],
    }


def test_the_handout_has_the_records_and_only_the_key_has_the_answers():
    dealt = deck()
    page, answers = vv.turing_handout(dealt, form="table"), vv.turing_handout(dealt, key=True)
    assert "<td>7</td><td>9</td><td>8</td>" in page
    assert "<li>" not in page
    assert "<li>{}</li><li>{}</li>".format(*dealt.key) in answers


def test_plot_turing_card_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.turing_deck.* given a list"):
        vv.plot_turing_card([1, 2], 1)


def test_turing_handout_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.turing_deck.* given a list"):
        vv.turing_handout([1, 2])


def test_plot_turing_test_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.turing_test.* given a list"):
        vv.plot_turing_test([1, 2])
