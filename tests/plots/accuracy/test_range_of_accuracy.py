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


def bars(ax, width):
    """Return the colour and the ends of the bars of one width, by row."""
    return {
        round(low[1]): (line.get_color(), low[0], high[0])
        for line in ax.lines
        if line.get_linewidth() == width and line.get_linestyle() == "-"
        for low, high, _ in line.get_xydata().reshape(-1, 3, 2)
    }


def test_balcis_interval_is_the_thin_one():
    ax = vv.plot_range_of_accuracy(paired(), ax=Figure().add_subplot())
    low, high = stats.ttest_rel(MODEL["wait"], SYSTEM["wait"]).confidence_interval(0.95)
    assert bars(ax, 1.2)[0][1:] == pytest.approx((low / 5, high / 5))
    assert [(band.get_x(), band.get_width()) for band in ax.patches] == [(-1, 2)] * 2


@pytest.mark.parametrize(
    ("options", "lower", "upper"),
    [
        ({"approach": "I"}, -0.6, 0.6),
        ({"approach": "II"}, -0.6, 0.6),
        ({"approach": "III"}, -0.6, 0.6),
        ({"quantity": "variance"}, 0.2, 3),
    ],
)
def test_the_bold_interval_alone_gives_the_outcome(options, lower, upper):
    rng = np.random.default_rng(0)
    real = pd.DataFrame(rng.gamma(4, 0.5, (150, 20)))
    model = rng.gamma(4, 0.5, (150, 20)) * np.linspace(1, 1.6, 20) ** (1 + 2 * (lower > 0))
    result = vv.range_of_accuracy(pd.DataFrame(model), real, lower=lower, upper=upper, **options)
    drawn = bars(vv.plot_range_of_accuracy(result, ax=Figure().add_subplot()), 6)
    for row, outcome in enumerate(result.to_frame()["outcome"]):
        color, low, high = drawn[row]
        inside, outside = low >= -1 and high <= 1, low > 1 or high < -1
        assert outcome == ("passed" if inside else "failed" if outside else "inconclusive")
        assert color == theme.OUTCOMES[outcome]


def test_a_failure_at_low_confidence_is_drawn_at_the_risk_that_decides_it():
    noise = np.random.default_rng(0).normal(size=200)
    model = pd.DataFrame({"x": (noise - noise.mean()) / noise.std() + 1.09})
    result = vv.range_of_accuracy(model, {"x": 0}, lower=-1, upper=1, confidence=0.5)
    _, low, _ = bars(vv.plot_range_of_accuracy(result, ax=Figure().add_subplot()), 6)[0]
    assert (result.verdict, result.outcome, low < 1) == ("invalid", "inconclusive", True)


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
