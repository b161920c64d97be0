import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv
from vvwidgets.plots import theme


def test_the_pile_on_a_limit_reaches_beta_and_the_curve_follows_theory():
    result = vv.examples.repeat_validation(1, lower=-2, upper=1, beta=0.2, n=100, repeats=5000)
    ax = vv.plot_repetition(result, ax=Figure().gca())
    bars = [mark._path.get_extents() for mark in ax.artists if not hasattr(mark, "position")]
    passed, _, failed = bars
    assert passed.intervalx.mean() == pytest.approx(1)
    assert passed.height == pytest.approx(0.2, abs=0.017)  # Three binomial standard deviations.
    assert failed.height == pytest.approx(0.05, abs=0.01)
    assert failed.y1 == pytest.approx(1)
    d, foretold = next(line for line in ax.lines if line.get_color() == theme.INK).get_data()
    # The limits are far apart, so each end has a noncentral t of its own.
    error, reach = 1.65 * np.sqrt(2 / 100), stats.t.isf(0.2, 198)
    room = np.minimum(1 - d, d + 2) / error
    assert foretold == pytest.approx(np.nan_to_num(stats.nct.sf(reach, 198, room)), abs=0.002)


def test_each_intervals_colour_can_be_read_from_its_place():
    ax = vv.plot_repetition(vv.examples.repeat_validation(0.9, n=60), ax=Figure().gca())
    ends = {
        (line.get_color(), line.get_linewidth()): line.get_xdata().reshape(-1, 3)[:, :2].T
        for line in ax.lines
        if line.get_linewidth() in (1, 4) and line.get_color() in theme.OUTCOMES.values()
    }
    assert sum(both.shape[1] for both in ends.values()) == 2 * 20
    for outcome, colour in theme.OUTCOMES.items():
        assert ((np.abs(ends[colour, 4]) <= 0.75).all(axis=0) == (outcome == "passed")).all()
        assert ((ends[colour, 1][0] > 0.75) == (outcome == "failed")).all()


def test_numbers_are_refused():
    with pytest.raises(vv.InputError, match="repeat_validation, but was given a list"):
        vv.plot_repetition([1, 2, 3])
