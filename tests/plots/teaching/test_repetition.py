import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import vvwidgets as vv


def test_the_pile_on_a_limit_reaches_beta_and_the_curve_follows_theory():
    result = vv.examples.repeat_validation(1, lower=-2, upper=1, beta=0.2, n=100, repeats=5000)
    ax = vv.plot_repetition(result, ax=Figure().gca())
    acceptable, repeats, not_failed, passes = (mark._path.get_extents() for mark in ax.artists)
    assert (acceptable.x0, acceptable.x1) == (-2, 1)
    assert (repeats.y0, repeats.y1) == (0, 5000)
    assert passes.intervalx.mean() == pytest.approx(1)
    assert passes.y1 == pytest.approx(1000, abs=85)  # Three binomial standard deviations.
    assert not_failed.y1 == pytest.approx(4750, abs=47)  # On a limit, 5% fail.
    (curve,) = ax.lines
    d, foretold = curve.get_data()
    # By the normal approximation to the noncentral t, an estimate passes between these two ends.
    error, limits = 1.65 * np.sqrt(2 / 100), np.array([-2, 1])
    low, high = limits + np.array([1, -1]) * norm.isf(0.2) * np.sqrt(
        error**2 + limits**2 / (2 * 198)
    )
    expected = norm.cdf(high, d, error) - norm.cdf(low, d, error)
    assert foretold / 5000 == pytest.approx(expected, abs=0.01)


def test_numbers_are_refused():
    with pytest.raises(vv.InputError, match="repeat_validation, but was given a list"):
        vv.plot_repetition([1, 2, 3])
