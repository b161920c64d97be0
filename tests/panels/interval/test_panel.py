import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL, User, run_code
from vvwidgets.study.entries.submission import submission_of

MODEL, REFERENCE = np.random.default_rng(0).normal(10, 1, (2, 20))


@pytest.fixture
def user(opened):
    return User(opened(vv.IntervalPanel()))


@pytest.fixture
def own(opened):
    return lambda model=MODEL, reference=REFERENCE, **options: User(
        opened(vv.IntervalPanel(model, reference, **{"lower": -1, "upper": 1} | options))
    )


def test_the_published_case_goes_from_initial_to_final_summaries(user):
    expected = [
        "pooled two-sample t test",
        "H₀: −0.75 ≤ D ≤ 0.75",
        "Pooled 2.480",
        "With 15 model and 10 reference",
        "Projection for 25 model and 20 reference",
        "Inconclusive",
    ]
    user.click("Step by step")
    for step, words in enumerate(expected):
        assert (user.panel.step, user.error) == (step, "")
        assert words in user.text
        if step < 5:
            user.click("Next")
    assert "T = −1.369, and the region for T is (−1.262, 1.262)" in user.text
    user.click("Back")
    assert user.panel.step == 4


def test_a_change_after_the_verdict_is_noted_but_not_one_before(user):
    user.panel.upper = 0.8
    user.panel.step = 5
    assert "Changed after" not in user.text
    user.set("L, exact value", "-1")
    assert "Passed" in user.text
    assert "“inconclusive” was seen: L from −0.75 to −1" in user.text
    assert "L from −0.75 to −1" in user.panel.code()


@pytest.mark.parametrize(
    ("step", "label"),
    [(3, "β"), (4, "Model n"), (5, "L"), (None, "U"), (None, "Reference n")],
)
def test_axes_hold_still_from_one_end_of_a_slider_to_the_other(user, step, label):
    if step:
        user.panel.step = step
    slider, frame, marks = user.find(label), user.frame, user.marks
    ends = slider.min, slider.max
    for position in ends:
        slider.value = position
        assert (user.frame, user.error, (slider.min, slider.max)) == (frame, "", ends)
        assert user.marks != marks
        assert len(user.panel._live.drawing["marks"]) < 20_000


@pytest.mark.parametrize("scale", [1e-8, 1, 1e9])
def test_sliders_fit_the_scale_and_boxes_go_beyond_them(own, scale):
    user = own(MODEL * scale, REFERENCE * scale, lower=-scale, upper=scale)
    user.panel.step = 3
    user.find("U").value += 1
    assert 1 < user.panel.upper / scale < 1.05
    user.set("U, exact value", repr(123.456789 * scale))
    assert user.panel.upper == 123.456789 * scale
    user.set("β, exact value", "0.0001")
    assert (user.panel.beta, user.error) == (0.0001, "")


def test_beta_can_be_set_for_each_end(user):
    user.panel.step = 3
    user.set("Same β at L and at U", False)
    user.set("β at U", 10)
    assert user.panel.result.beta == (0.4, 0.1)


@pytest.mark.parametrize(
    ("label", "typed", "cause"),
    [
        ("L, exact value", "0.9", "L (0.9) must be below U (0.75)"),
        ("β, exact value", "5", "above 0 and below 1"),
        ("U, exact value", "1,5", "point for decimals"),
    ],
)
def test_an_error_shows_and_hides_the_old_verdict(user, label, typed, cause):
    user.panel.step = 5
    before = user.find(label).value
    user.set(label, typed)
    assert cause in user.error
    assert "Inconclusive" not in user.text
    user.set(label, before)
    assert "Inconclusive" in user.text


def test_bad_values_from_python_raise(user):
    with pytest.raises(vv.InputError, match="beta"):
        user.panel.beta = 2
    user.panel.lower = 3
    with pytest.raises(vv.InputError, match="must be below"):
        user.panel.result  # noqa: B018
    with pytest.raises(vv.InputError, match="Give lower and upper"):
        vv.IntervalPanel(MODEL, REFERENCE)
    with pytest.raises(vv.InputError, match="no variance"):
        vv.IntervalPanel([1, 1], [2, 2], lower=-1, upper=1)
    with pytest.raises(TypeError, match="betta"):
        vv.IntervalPanel(betta=0.1)


def test_planned_sizes_never_enter_the_verdict(own):
    user = own()
    before = user.panel.result
    user.panel.step = 4
    user.set("Wanted builder’s risk", "0.01")
    user.click("Find the sizes for me")
    fewer, found = (
        before.with_sample_sizes(model=n, reference=n).pass_probability(0)
        for n in (user.panel.n_model - 1, user.panel.n_model)
    )
    assert fewer < 0.99 <= found
    user.click("Next")
    assert user.panel.result == before
    assert f"Fewer were collected than planned: 20 of {user.panel.n_model} model" in user.text


def test_sizes_out_of_reach_get_a_plain_answer(user):
    user.panel.step = 4
    user.set("Grow", "Model only")
    user.click("Find the sizes for me")
    assert "No number of model observations" in user.text
    assert user.panel.n_model == 25


def test_a_newcomer_replaces_the_example_and_can_undo_it(user):
    user.panel.step = 2
    user.set("Model observations", "1, 2, 4")
    user.click("Use these data")
    assert "reference has no observations yet" in user.error
    user.set("Enter as", "Summaries: n, mean, variance")
    for label, typed in (("n", "8"), ("mean", "2"), ("variance", "1.5")):
        user.set(label, typed, index=1)
    user.click("Use these data")
    assert user.panel.result.reference == vv.Summary(n=8, mean=2, variance=1.5)
    assert "Still as in the paper’s example" in user.text
    assert "paper’s example" in submission_of(user.panel.result).cautions[0]
    assert user.panel.beta == 0.05
    user.click("Undo")
    user.click("Undo")
    assert (user.panel.result.df, user.panel.beta) == (43, 0.4)


def test_it_opens_on_the_explorer_until_a_step_is_set(user):
    assert user.panel.step == 0
    assert all(map(user.find, ("β", "L", "U", "Model n", "Reference n")))
    assert "Inconclusive" in user.text
    assert "Looks in all" not in [getattr(part, "description", "") for part in user.visible()]
    user.panel.step = 0
    assert user.find("L, lowest acceptable D")
    assert "Inconclusive" not in user.text
    user.click("Explore")
    assert "Inconclusive" in user.text


def test_planned_sizes_move_the_risks_and_not_the_headline(user):
    answer, numbers = user.panel._readout.answer.value, user.panel._numbers.value
    user.set("Model n", 100)
    user.set("Reference n", 100)
    assert user.panel._readout.answer.value == answer
    assert user.panel._numbers.value != numbers


def test_a_drag_in_the_explorer_is_recorded_and_not_flagged(user):
    user.set("L, exact value", "-1")
    assert "L from −0.75 to −1" in user.panel.code()
    assert not user.panel._readout.caution.value


def test_a_program_that_never_shows_the_explorer_has_had_no_look(own):
    panel = own().panel
    panel.upper = 2
    panel.add_observations(model=[9.5, 10.5])
    assert "looks=" not in panel.code()
    assert not submission_of(panel.result).cautions


def test_own_data_are_not_judged_by_the_papers_range(user):
    user.panel.step = 2
    user.set("Model observations", "1, 2, 4")
    user.set("Reference observations", "2, 3, 3.5")
    user.click("Use these data")
    user.click("Explore")
    for name, typed in (("L", "-9"), ("U", "0.75")):
        assert user.find(f"{name}, exact value").value == ""
        assert "vv-headline" not in user.html
        user.set(f"{name}, exact value", typed)
    assert "vv-headline" in user.html


def test_a_refused_paste_stays_in_its_box_and_changes_nothing(own):
    user = own()
    user.panel.step = 5
    user.set("Add further observations", True)
    user.set("Model observations", "9\n1O")
    user.click("Add these data")
    assert 'line 2: "1O"' in user.error
    assert (user.find("Model observations").value, user.panel.result.df) == ("9\n1O", 38)
    user.set("Model observations", "9\n10")
    user.click("Add these data")
    assert user.panel.result.model.values.tolist() == [*MODEL, 9, 10]


def test_further_data_merge_with_a_summary(own):
    summary = vv.Summary(n=12, mean=MODEL[:12].mean(), variance=MODEL[:12].var(ddof=1))
    panel = own(summary).panel
    panel.add_observations(model=MODEL[12:])
    assert panel.result.statistic == pytest.approx(stats.ttest_ind(MODEL, REFERENCE).statistic)


def test_paired_series_grow_by_whole_pairs(own):
    days = pd.date_range("2020-01-01", periods=20)
    panel = own(pd.Series(MODEL, days), pd.Series(REFERENCE, days)[:0:-1], paired=True).panel
    with pytest.raises(vv.InputError, match="whole pairs"):
        panel.add_observations(model=[1, 2], reference=[1])
    panel.add_observations(model=[9, 11], reference=[10, 10.5])
    expected = stats.ttest_rel([*MODEL[1:], 9, 11], [*REFERENCE[1:], 10, 10.5])
    assert panel.result.statistic == pytest.approx(expected.statistic)
    assert run_code(panel) == panel.result
    assert panel.result.n_left_out == 1


def test_the_button_draws_the_planned_runs_on_fresh_streams(own):
    def run(rng):
        return rng.normal()

    user = own(run, run, rng=5)
    first = user.panel.result.model.values
    assert not set(first) & set(user.panel.result.reference.values)
    user.panel.n_model, user.panel.step = 25, 5
    user.click("Draw 15 more model runs")
    values = user.panel.result.model.values
    assert (len(set(values)), list(values[:10])) == (25, list(first))
    assert run_code(user.panel) == user.panel.result


def test_a_failing_model_keeps_its_finished_runs(own):
    runs = iter(range(13))
    user = own(lambda rng: next(runs))
    user.panel.n_model, user.panel.step = 20, 5
    user.click("Draw 10 more model runs")
    assert "Run 13 failed" in user.error
    assert user.panel.result.model.n == 13


def test_step_0_picks_the_test(own):
    user = own(step=0)
    user.set("The two samples are", "Independent, unequal variances (Welch)")
    assert "Welch two-sample" in user.text
    user.set("Reference", "Analytic model: one value")
    assert "analytic value" in user.error
    user.set("Reference’s value", "10")
    user.set("L and U are in", "Percent of the reference’s mean")
    assert "one-sample t test. In the data’s units the range is ±0.1" in user.text
    assert run_code(user.panel) == user.panel.result
    user.set("Reference", "Real system")
    assert user.panel.result.reference.n == 20


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"lower": -math.inf},
        {"upper": math.inf, "lower": 0, "method": "tost"},
        {"paired": True, "beta": (0.1, 0.2)},
        {"equal_var": False, "lower": -1e-3, "upper": 1e-3},
        {"model": 10.0, "percent": True},
        {"model": vv.Summary(n=9, mean=0.1, variance=1), "reference": 0, "paired": True},
    ],
)
def test_every_step_works_for_every_test(own, options):
    user = own(**options)
    user.panel.achieved = True
    for step in range(6):
        user.panel.step = step
        assert user.error == ""
    assert run_code(user.panel) == user.panel.result


def test_pins_join_the_figure(user):
    user.panel.step = 3
    user.click("Pin curve")
    user.panel.beta = 0.5
    user.set("Axis", "D − L")
    ax = user.panel.figure().axes[0]
    assert ax.get_xlabel() == "D − L"
    assert ax.get_legend().get_texts()[-1].get_text().startswith("β 0.4, n 15 + 10")


def test_labels_stay_text(own):
    user = own(measure=AWKWARD_LABEL, unit=AWKWARD_LABEL, condition=AWKWARD_LABEL)
    for step in range(6):
        user.panel.step = step
        assert user.error == ""
        assert "<script>" not in user.html
    assert "<script>" not in user.panel._describe()[0]
    assert run_code(user.panel) == user.panel.result


def test_traits_that_are_set_together_all_reach_the_result(opened):
    panel = opened(vv.IntervalPanel())
    with panel.hold_trait_notifications():
        panel.lower, panel.upper, panel.beta = 2, 3, 0.1
    assert (panel.result.lower, panel.result.upper, panel.result.beta) == (2, 3, (0.1, 0.1))
