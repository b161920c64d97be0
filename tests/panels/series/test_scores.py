import numpy as np

import vvwidgets as vv
from tests.helpers import User


def test_a_large_bias_is_told_even_when_timing_dominates_the_error(opened):
    real = np.tile([100.0, 1, 2, 3, 1, 2, 3, 1, 2, 3], 4)
    user = User(opened(vv.TracePanel(1.95 * np.roll(real, 1), real)))
    assert "too high (95.0%)" in user.text
    assert "mainly from timing" in user.text
    assert "Percent bias" in user.text
    user.set("Take logs", True)
    assert "geometric mean is 95.0% too high" in user.text
    user.set("Display", "Spectra")
    assert "Percent bias" not in user.text


def test_values_of_both_signs_get_no_percentage(opened):
    user = User(opened(vv.TracePanel([0, -1, 3, 2, -1], [-2, -1, 1, 2, -2])))
    assert "mean is 1.00 too high," in user.text
    assert "Undefined: the reference" in user.text
