import pytest

import vvwidgets as vv
from tests.helpers import User, run_code


@pytest.mark.slow
def test_the_input_examples_show_a_slip_and_a_poor_stream(opened):
    user = User(opened(vv.InputPanel()))
    user.click("Check")
    assert "a factor of 60 too small" in user.text
    user.set("Intended distribution", "weibull_min(0.8773, scale=0.1453)")
    assert "No difference found" in user.text
    user.click("Stream")
    assert run_code(user.panel).pvalue < 0.001
