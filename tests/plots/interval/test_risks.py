import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.examples.published import FINAL

RESULT = vv.interval_test(*FINAL, lower=-1, upper=0.75, beta=(0.1, 0.4))


@pytest.mark.parametrize(("view", "origin"), [("D", 0), ("D-L", -1), ("D-U", 0.75)])
def test_the_two_risks_meet_at_the_limits_and_add_up_to_one(view, origin):
    builder, user = vv.plot_risk_curves(RESULT, view=view, ax=Figure().add_subplot()).lines
    x, y = builder.get_data()
    assert [x[0], x[-1]] == pytest.approx([-1 - origin, 0.75 - origin])
    assert [y[0], y[-1]] == pytest.approx([0.9, 0.6], abs=0.02)
    assert y[-1] + user.get_ydata()[user.get_xdata() == x[-1]] == pytest.approx(1)


def test_a_steep_curve_is_resolved():
    r = vv.interval_test(vv.Summary(n=10**6, mean=0, variance=1), 0, lower=-1, upper=1)
    heights = vv.plot_risk_curves(r, curve="oc", ax=Figure().add_subplot()).lines[0].get_ydata()
    assert np.abs(np.diff(heights)).max() < 0.15


def test_a_view_from_an_infinite_limit_is_refused():
    r = vv.interval_test(*FINAL, lower=-math.inf, upper=1)
    with pytest.raises(vv.InputError, match="finite L"):
        vv.plot_risk_curves(r, view="D-L", ax=Figure().add_subplot())


def test_region_and_samples_show_the_numbers():
    region = vv.plot_acceptance_region(RESULT, ax=Figure().add_subplot())
    assert any("−0.680" in label.get_text() for label in region.texts)
    samples = vv.plot_samples(RESULT, ax=Figure().add_subplot())
    assert [bars[0].get_xdata()[0] for bars in samples.containers] == [7.12, 7.8]
