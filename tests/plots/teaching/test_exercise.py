import numpy as np
import pytest
from matplotlib.figure import Figure

import vvwidgets as vv


def test_the_intervals_centre_on_each_programs_mean_and_are_thick_where_they_miss_theory():
    result = vv.examples.queue_exercise(load=0.5, run_length=1000, warm_up=200, replications=20)
    theory, *lines = vv.plot_queue_exercise(result, ax=Figure().gca()).lines
    assert list(theory.get_ydata()) == [1, 1]
    thin, thick = (
        np.column_stack([line.get_xdata()[::3], line.get_ydata().reshape(-1, 3)[:, :2]])
        for line in sorted(lines, key=lambda line: line.get_linewidth())
    )
    assert ((thin[:, 1] <= 1) & (thin[:, 2] >= 1)).all()
    assert ((thick[:, 1] > 1) | (thick[:, 2] < 1)).all()
    x, low, high = np.vstack([thin, thick]).T
    # An M/M/1 queue's mean wait is λs² / (1 − λs), for a mean service time s.
    for side, s in ((x < 32, 1), (x > 32, 0.95)):
        assert side.sum() == 30
        assert (low + high)[side].mean() / 2 == pytest.approx(s**2 / (2 - s), abs=0.025)
    # Daley (1968): n times the variance of the mean wait is 29 at this load. t(19) is 2.093.
    assert (high - low)[x < 32].mean() / 2 == pytest.approx(2.093 * (29 / 20_000) ** 0.5, rel=0.15)


def test_another_result_is_refused():
    with pytest.raises(vv.InputError, match="queue_exercise, but was given a QueueMeans"):
        vv.plot_queue_exercise(vv.examples.queue_theory())
