import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv
from vvwidgets.plots import theme

MODEL = pd.DataFrame({"wait": [4.0, 5, 7, 5], "cost": [19.0, 18, 19, 17]})
SYSTEM = pd.DataFrame({"wait": [5.0, 5, 6, 3], "cost": [10.0, 10, 9, 10]})


def paired():
    return vv.range_of_accuracy(MODEL, SYSTEM, lower=-5, upper=5, approach="III")


def test_each_interval_is_drawn_in_its_row_in_the_colour_of_its_verdict():
    ax = vv.plot_range_of_accuracy(paired(), ax=Figure().add_subplot())
    bars = {line.get_color(): line.get_xydata()[:2] for line in ax.lines}
    for row, (name, color) in enumerate([("wait", theme.PASSED), ("cost", theme.FAILED)]):
        low, high = stats.ttest_rel(MODEL[name], SYSTEM[name]).confidence_interval(0.95)
        assert bars[color] == pytest.approx(np.array([[low / 5, row], [high / 5, row]]))
    assert [(band.get_x(), band.get_width()) for band in ax.patches] == [(-1, 2)] * 2
    assert [float(text.get_text().replace("−", "-")) for text in ax.texts] == [
        -5,
        5,
        0,
        0.5,
        -5,
        5,
        0,
        8.5,
    ]


def test_the_trade_off_follows_the_t_interval_of_the_pairs_that_a_cost_buys():
    def ratio(n, confidence):
        return stats.t.isf((1 - confidence) / 4, n - 1) * (MODEL - SYSTEM).std().max() / n**0.5 / 5

    ax = vv.plot_trade_off(paired(), 50, reference_cost=4, ax=Figure().add_subplot())
    *curves, budget, plan = ax.lines
    for curve, confidence in zip(curves, (0.8, 0.9, 0.95, 0.99), strict=True):
        expected = [[0, ratio(4, confidence)], [100, ratio(24, confidence)]]
        assert curve.get_xydata()[[0, -1]] == pytest.approx(np.array(expected))
    assert budget.get_xdata() == [50, 50]
    assert plan.get_xydata()[0] == pytest.approx([50, ratio(14, 0.9)])


def test_long_names_that_differ_at_the_end_stay_apart():
    names = ["Mean waiting time in theatre", "Mean waiting time in therapy"]
    sides = (
        pd.DataFrame(side, columns=names)
        for side in np.random.default_rng(0).normal(size=(2, 9, 2))
    )
    ax = vv.plot_range_of_accuracy(vv.range_of_accuracy(*sides), ax=Figure().add_subplot())
    assert [label.get_text()[-7:] for label in ax.get_yticklabels()] == ["theatre", "therapy"]


def test_plot_range_of_accuracy_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.range_of_accuracy.* given a list"):
        vv.plot_range_of_accuracy([1, 2])


def test_plot_trade_off_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.range_of_accuracy.* given a list"):
        vv.plot_trade_off([1, 2], 50)
