import pytest

import vvwidgets as vv
from tests.helpers import User, run_code
from vvwidgets.core.techniques import TECHNIQUES


def test_the_approaches_on_offer_follow_the_drive(opened):
    user = User(opened(vv.AccuracyPanel()))
    assert [value for _, value in user.find("Approach").options] == ["III", "II"]
    user.set("The model is", "Self-driven: it samples its own inputs")
    assert [value for _, value in user.find("Approach").options] == ["I", "II"]
    assert user.panel.approach == "I"


def test_ranges_are_typed_for_each_output_and_survive_a_change_of_mind(opened):
    user = User(opened(vv.AccuracyPanel()))
    user.set("Acceptable range of", "late_percent")
    user.set("U", "9")
    for label, there, back in (
        ("late_percent", False, True),
        ("Intervals for", "Ratios of variances", "Differences of means"),
    ):
        user.set(label, there)
        assert user.error == ""
        user.set(label, back)
    assert user.panel.result.upper.tolist() == [4, 9, 40]


def test_a_plan_costs_money_and_leaves_the_verdict(opened):
    user = User(opened(vv.AccuracyPanel()))
    before = user.panel.result.to_frame()
    user.panel.step = 2
    user.click("Find the best split")
    assert "232 model and 232 reference observations cost 100 more" in user.text
    assert user.panel.result.to_frame().equals(before)


def test_each_cell_passes_in_the_interval_procedure_exactly_when_it_is_valid(opened):
    panel = opened(vv.DomainPanel())
    verdicts = panel.result.verdicts.loc["mean_delay"]
    for month in verdicts.drop_duplicates().index:
        cell = opened(panel.interval_panel("mean_delay", month))
        assert (cell.result.verdict == "valid") == (verdicts[month] == "valid")
    assert verdicts.nunique() > 1


def test_spectra_have_their_own_result_and_code(opened):
    user = User(opened(vv.TracePanel()))
    user.set("Display", "Ratio of the spectra")
    frame = user.frame
    user.set("Lags", 30)
    assert (user.frame, run_code(user.panel).pvalue) == (frame, user.panel.result.pvalue)
    assert len(user.panel.result.ratio) == 29


def test_all_18_techniques_run_from_the_panel(opened):
    user = User(opened(vv.TechniquePanel()))
    for technique in TECHNIQUES.values():
        user.set("Technique", technique.title)
        assert user.error == ""
        assert technique.assumptions in user.text


@pytest.mark.parametrize(
    ("technique", "label", "typed"),
    [
        ("t", "Or against values", "10"),
        ("hotelling", "Or against values", "10, 17, 200"),
        ("kuiper", "Or against a distribution", "gamma(3, scale=4)"),
    ],
)
def test_one_sample_forms(opened, technique, label, typed):
    user = User(opened(vv.TechniquePanel(technique=technique)))
    user.set(label, typed)
    assert "(one" in user.text
    assert run_code(user.panel).pvalue == user.panel.result.pvalue
