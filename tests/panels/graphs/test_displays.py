import numpy as np

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL, User, run_code


def test_comparison_picks_output_and_condition(opened):
    system = vv.examples.airport_system().rename(columns={"late_percent": AWKWARD_LABEL})
    user = User(opened(vv.ComparisonPanel({AWKWARD_LABEL: system}, system)))
    user.set("Output", AWKWARD_LABEL)
    user.set("Condition", "month")
    user.set("Level", "2")
    assert user.panel.result.to_frame()["n"].tolist() == [28, 28]
    assert "<script>" not in user.html
    assert run_code(user.panel).to_frame().equals(user.panel.result.to_frame())


def test_behavior_works_without_system_data(opened):
    user = User(opened(vv.BehaviorPanel(vv.examples.queue(0), time="arrival", window=100)))
    user.set("Y measure", "Quantile")
    user.set("Y quantile", "0.75")
    assert "0.75 quantile of system_time" in user.text
    assert "With no real data" in user.text


def test_a_slider_never_runs_the_model(opened):
    calls = []
    panel = vv.ReferencePanel(lambda rng: calls.append(1) or rng.normal(), [0, 1], n_samples=100)
    user = User(opened(panel))
    user.set("Samples", 4)
    assert (len(calls), len(panel.result.values)) == (200, 100)
    user.click("Do the 200 runs that these settings need")
    assert run_code(panel).values.tolist() == panel.result.values.tolist()
    assert len(panel.result.values) == 200


def test_a_users_statistic_is_recorded_in_the_code(opened):
    panel = opened(vv.ReferencePanel(np.arange(500.0) % 37, [1, 9, 30], statistic=np.ptp))
    assert run_code(panel).pvalue == panel.result.pvalue
