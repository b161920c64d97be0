import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv

VALUES = np.random.default_rng(0).uniform(size=100)


def test_the_histogram_has_the_data_and_the_intended_density():
    ax = vv.plot_inputs(vv.check_input(VALUES, stats.expon()), ax=Figure().add_subplot())
    (heights, edges, _), (density, *_) = (patch.get_data() for patch in ax.patches)
    assert heights == pytest.approx(np.histogram(VALUES, edges, density=True)[0])
    assert density == pytest.approx(np.diff(stats.expon.cdf(edges)) / np.diff(edges))


def test_the_qq_plot_uses_the_chosen_family():
    fit = vv.fit_inputs(VALUES, families=["uniform", "exponential"], n_resamples=19, rng=0)
    ax = vv.plot_inputs(fit, view="qq", family="exponential", ax=Figure().add_subplot())
    x, y = ax.lines[0].get_data()
    assert x == pytest.approx(-VALUES.mean() * np.log1p(-np.arange(0.5, 100) / 100))
    assert y.tolist() == sorted(VALUES)
    assert ax.get_xlabel() == "Fitted exponential quantile"


def test_the_lag_plot_puts_each_number_against_the_next():
    ax = vv.plot_inputs(vv.check_stream(VALUES), view="lag", ax=Figure().add_subplot())
    assert np.array_equal(ax.lines[0].get_data(), [VALUES[:-1], VALUES[1:]])


def test_plot_inputs_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.fit_inputs.* given a list"):
        vv.plot_inputs([1, 2])


def test_the_lag_plot_of_a_fit_keeps_the_order_of_the_data():
    ax = vv.plot_inputs(vv.fit_inputs(VALUES, n_resamples=19), view="lag")
    assert np.array_equal(ax.lines[0].get_data(), [VALUES[:-1], VALUES[1:]])
