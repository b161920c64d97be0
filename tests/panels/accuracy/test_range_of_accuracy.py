import pytest

import vvwidgets as vv
from tests.helpers import User


def test_the_approaches_on_offer_follow_the_drive(opened):
    user = User(opened(vv.AccuracyPanel()))
    assert [value for _, value in user.find("Approach").options] == ["III", "II"]
    user.set("The model is", "Self-driven: it samples its own inputs")
    assert [value for _, value in user.find("Approach").options] == ["I", "II"]
    assert user.panel.approach == "I"


@pytest.mark.slow
def test_ranges_are_typed_for_each_output_and_survive_a_change_of_mind(opened):
    user = User(opened(vv.AccuracyPanel()))
    user.set("Acceptable range of", "late_percent")
    user.set("Range", "-5 to 9")
    for label, there, back in (
        ("late_percent", False, True),
        ("Intervals for", "Ratios of variances", "Differences of means"),
    ):
        user.set(label, there)
        assert user.error == ""
        user.set(label, back)
    assert user.panel.result.upper.tolist() == [4, 9, 40]


@pytest.mark.slow
def test_a_range_may_have_one_limit_or_none_but_no_percentage(opened):
    user = User(opened(vv.AccuracyPanel()))
    assert user.find("Range").value == "±4"
    user.set("Range", "10%")
    assert user.error
    assert user.panel.upper["mean_delay"] == 4
    user.set("Range", "at most 3")
    assert user.panel.lower == {"late_percent": -5, "longest_delay": -40}
    assert user.panel.upper["mean_delay"] == 3
    user.set("Range", "")
    assert user.panel.upper == {"late_percent": 5, "longest_delay": 40}


def test_a_plan_costs_money_and_leaves_the_verdict(opened):
    user = User(opened(vv.AccuracyPanel()))
    before = user.panel.result.to_frame()
    user.panel.step = 2
    user.click("Find the best split")
    assert "232 model and 232 reference observations, at a further cost of 100" in user.text
    assert user.panel.result.to_frame().equals(before)
