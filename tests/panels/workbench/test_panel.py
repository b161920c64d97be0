import pytest

import vvwidgets as vv
from tests.helpers import User


@pytest.fixture
def bench(opened, without_layout):
    model, real = (
        days.drop(columns="flights")
        for days in (vv.examples.airport_model(0), vv.examples.airport_system())
    )
    return User(opened(vv.Workbench(model, real, paired=True)))


def test_the_plan_opens_a_technique_and_keeps_the_checklist(bench):
    bench.click("Plan")
    bench.click("Checklist")
    bench.set("P11. Are several outputs tested together?", True)
    bench.click("Techniques")
    bench.set("Run", "Principal Component Analysis")
    bench.click("Open its panel")
    assert "Principal component analysis (correlation matrix)" in bench.text
    assert bench.panel.study.checklist["Principle 11"][0]


def test_coverage_follows_the_evidence_and_takes_edits(bench):
    bench.click("Coverage")
    bench.click("Evidence")
    for label, value in (
        ("Element", "Wait"),
        ("Reviewer", "the ward's head nurse"),
        ("Outcome", "passed"),
    ):
        bench.set(label, value)
    bench.click("Add the review")
    bench.click("Coverage")
    assert "Coverage is 14.3%" in bench.text
    bench.set("Result validation", "not applicable")
    assert "Coverage is 20.0%" in bench.text
    assert [label for label, _ in bench.find("Animation").options] == [
        "not applicable",
        "not tried",
    ]


def test_the_hospital_case_by_hand(opened):
    user = User(opened(vv.CoveragePanel()))
    user.set("Element", "WaitingTime")
    user.set("Model comparison", "passed")
    assert "Coverage is 83.5%, which meets" in user.text


def test_a_panels_result_carries_its_call(opened):
    panel = opened(vv.IntervalPanel())
    panel.step, panel.lower = 5, -1
    entry = vv.Study().add(panel.result, element="Transit")
    assert (entry.outcome, entry.settings["lower"]) == ("passed", -1)
    assert "Changed after the verdict" in vv.Study().add(panel, element="Transit").warnings[0]


def test_evidence_from_an_example_says_so(opened):
    study = vv.Study(threshold=0)
    study.add(opened(vv.SensitivityPanel()), element="Wait")
    assert "not yet enough" in repr(study)
    assert "Checked on a built-in example" in repr(study)


@pytest.mark.slow
def test_inputs_are_fitted_on_the_reference_and_checked_on_the_model(opened):
    gaps = vv.examples.lane(4).rvs(200, random_state=0)
    user = User(opened(vv.Workbench(gaps / 60, gaps)))
    user.click("Questions")
    user.set("Question", "Are the inputs right?")
    user.click("Check")
    user.set("Intended distribution", "weibull_min(0.8773, scale=8.71858)")
    assert "a factor of 60" in user.text


def test_a_panel_is_not_moved_by_later_changes_to_the_users_table(opened):
    model, real = vv.examples.airport.validation_days()
    panel = opened(vv.AccuracyPanel(model, real, lower=-9, upper=9, outputs=["mean_delay"]))
    model["mean_delay"] += 100
    assert vv.Study().add(panel, element="Delay").result.verdict == panel.result.verdict == "valid"


def test_a_new_study_asks_for_coverage_only_once_that_is_turned_on(bench):
    study = bench.panel.study
    study.add_review(element="Wait", reviewer="a nurse", outcome="passed")
    bench.click("Coverage")
    for asks, verdict in ((True, "inconclusive"), (False, "valid")):
        assert study.conclusion.verdict != verdict
        bench.set("Ask for coverage before the study can pass", asks)
        assert (study.threshold, study.conclusion.verdict) == (0.8 * asks, verdict)


def test_the_score_beside_the_evidence_follows_the_weights_and_the_threshold(bench):
    bench.panel.study.add_review(element="Wait", reviewer="a nurse", outcome="passed")
    bench.click("Coverage")
    bench.set("weight", "12")
    bench.set("Threshold", 45)
    bench.click("Evidence")
    assert "50.0% of a wanted 45%" in bench.text
    bench.click("Coverage")
    bench.panel.study.threshold = 0.9
    assert "50.0%, which is below the threshold of 90%" in bench.text


def test_the_workbench_builds_no_figure_of_its_own_but_still_hands_one_over(monkeypatch):
    for part in ("live_figure", "Export"):
        monkeypatch.delattr(f"vvwidgets.panels.base.{part}")
    bench = vv.Workbench(study=vv.Study())
    assert bench.figure().axes[0].get_yticklabels()[0].get_text() == "Whole model"
    assert "validation_coverage" in bench.code()
    bench.close()
