import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL, User, run_code
from vvwidgets.core.ranges import Range
from vvwidgets.core.scorecard.statistics import STATISTICS
from vvwidgets.panels.ranges import parse_range

pytestmark = pytest.mark.usefixtures("without_layout")
ROW = "Acceptable range, row {}".format


def logs():
    rng, n = np.random.default_rng(0), 1200
    model, real = (
        pd.DataFrame({"wait": rng.exponential(10, n), "kind": rng.choice(["a", "b"], n)})
        for _ in range(2)
    )
    model["replication"] = np.arange(n) // 60
    real["arrived"] = pd.date_range("2026-03-02", periods=n, freq="24min")
    return model, real


@pytest.fixture
def user(opened):
    return User(opened(vv.ScorecardPanel(*logs())))


@pytest.mark.parametrize(
    ("typed", "statistic", "expected"),
    [
        ("5", "mean", Range(-5, 5)),
        ("+/- 10 %", "mean", Range(-10, 10, True)),
        ("−2 to 1e9", "mean", Range(-2, 1e9)),
        ("<= 3", "mean", Range(upper=3)),
        ("At least -10%", "mean", Range(lower=-10, percent=True)),
        ("2", "area", Range(upper=2)),
        ("2", "rmse", Range(upper=2)),
        ("0.5", "nse", Range(lower=0.5)),
        (" ", "mean", Range()),
    ],
)
def test_a_range_is_read_as_typed_and_as_shown(typed, statistic, expected):
    bare = STATISTICS[statistic].bare
    assert parse_range(typed, bare) == expected == parse_range(expected.typed(), bare)


def test_two_tables_are_described_with_guessed_runs_and_no_range(user):
    model, real = logs()
    assert (user.panel.run, user.panel.paired) == (("replication", "day"), False)
    assert f"{model.wait.mean() - real.wait.mean():+.3f}" in user.text
    assert "Nothing is judged yet" in user.text
    assert user.find(ROW(1)).value == ""
    user.click("Confirm these guesses")
    user.set("Model’s runs", "None: single rows")
    assert user.panel.run == (None, "day")
    assert "seems to number runs" in user.text


def test_rows_that_share_dates_are_guessed_to_be_paired(opened):
    flows = pd.DataFrame({"flow": np.sin(np.arange(50))}, pd.date_range("2020-01-01", periods=50))
    panel = opened(vv.ScorecardPanel(flows[2:] * 1.1, flows))
    assert (panel.paired, panel.run) == (True, (None, None))


@pytest.mark.slow
def test_three_checks_by_kind_take_eight_actions(user):
    user.set("By", "kind")
    user.set(ROW(1), "5")
    user.click("Add a check")
    user.set(ROW(3), "30%")
    user.click("Add a check")
    user.set("Statistic", "Share above")
    user.set("above", "15")
    user.set(ROW(5), "0.1")
    share = {"statistic": "share", "above": 15, "lower": -0.1, "upper": 0.1}
    assert user.panel.checks == (
        vv.Check("Mean wait", "wait", lower=-5, upper=5, by="kind"),
        vv.Check(
            "90th percentile of wait",
            "wait",
            statistic=0.9,
            lower=-30,
            upper=30,
            percent=True,
            by="kind",
        ),
        vv.Check("Share of wait above 15", "wait", **share, by="kind"),
    )
    pd.testing.assert_frame_equal(run_code(user.panel).to_frame(), user.panel.result.to_frame())


@pytest.mark.parametrize("typed", ["5 min", "1,5", "-5", "3 to 2", "nan"])
def test_a_bad_range_hides_the_verdict_and_loses_nothing(user, typed):
    user.set(ROW(1), "5")
    user.set(ROW(1), typed)
    assert typed in user.error
    assert "Passed" not in user.text
    assert user.panel.checks[0].upper == 5


def test_a_bad_range_marks_only_its_row_and_stops_a_pass_until_it_is_mended(user):
    user.panel.checks = [vv.Check(name, "wait", lower=-5, upper=5) for name in "ab"]
    user.set(ROW(1), "5 min")
    user.set(ROW(2), "6")
    assert (user.html.count("vv-is-refused"), user.html.count("vv-is-passed")) == (1, 1)
    assert user.find(ROW(1)).value == "5 min"
    with pytest.raises(vv.InputError, match="5 min"):
        user.panel.result.assert_valid()
    user.click("Undo")
    assert (user.find(ROW(1)).value, user.panel.result.outcome) == ("±5", "passed")


def test_a_bad_risk_leaves_no_outcome_in_view(user):
    user.set(ROW(1), "5")
    user.set("Risk β", "lots")
    assert "Passed" not in user.text
    user.set("Risk β", "0.1")
    assert "Passed" in user.text


def test_a_percent_sign_on_a_score_in_percent_is_its_unit(opened):
    real = logs()[1][["wait"]]
    check = vv.Check("Bias", "wait", statistic="pbias")
    user = User(opened(vv.ScorecardPanel(real * 1.01, real, [check])))
    user.set(ROW(1), "25%")
    assert user.panel.checks == (vv.Check("Bias", "wait", statistic="pbias", lower=-25, upper=25),)


def test_ranges_by_condition_leave_no_row_passed_over(user):
    user.set("By", "kind")
    user.set("A range for each condition", True)
    user.set(ROW(1), "5")
    assert user.panel.result.to_frame().verdict.tolist() == ["valid", "inconclusive"]
    user.set(ROW(2), "5%")
    assert "cannot mix" in user.text
    user.set(ROW(2), "at most 4")
    assert user.panel.checks[0].upper == {"a": 5, "b": 4}


def test_undo_brings_back_a_range_and_a_removed_check(user):
    user.set(ROW(1), "5")
    user.set("Why this range", "Staffing")
    user.set("Only where", "kind")
    user.set("is", "b")
    before = user.panel.checks
    assert (before[0].where, before[0].note, before[0].upper) == ({"kind": "b"}, "Staffing", 5)
    user.set("Statistic", "Share above")
    assert "so it is cleared" in user.text
    assert user.panel.checks[0].upper is None
    user.click("Undo")
    user.click("Remove")
    assert "no check yet" in user.error
    user.click("Undo")
    assert user.panel.checks == before


def test_missing_values_are_mended_by_a_control(opened):
    model, real = logs()
    real.loc[:2, "wait"] = np.nan
    user = User(opened(vv.ScorecardPanel(model, real)))
    assert "nan_policy" not in user.text
    user.set("Leave out missing values", True)
    assert "Left out 3 rows" in user.text


def test_a_check_that_fails_can_still_be_opened_and_mended(user):
    user.panel.checks = [vv.Check("Fine", "wait"), vv.Check("Slip", "wiat")]
    assert "wiat" in user.error
    user.click("Slip")
    assert user.html.count("vv-is-refused") == 1
    user.set("Measure", "wait")
    assert (user.error, user.panel.checks[1].measure) == ("", "wait")


def test_columns_of_different_names_can_be_matched(opened):
    model, real = logs()
    user = User(opened(vv.ScorecardPanel(model, real.rename(columns={"wait": "delay"}))))
    user.click("Add a check")
    assert user.panel.checks[0].measure == ("wait", "delay")


def test_a_new_range_or_risk_does_not_pass_over_the_events(user, monkeypatch):
    user.set("By", "kind")
    user.click("Profile")
    for name in ("measuring.Logs._measure", "statistics.Statistic.by_run"):
        monkeypatch.setattr(f"vvwidgets.core.scorecard.{name}", None)
    user.set(ROW(1), "5")
    user.set("Risk β", "0.1")
    assert (user.error, user.panel.result.beta, str(user.panel.result.verdict)) == (
        "",
        0.1,
        "valid",
    )


def test_risk_curves_open_on_the_rows_own_difference(user):
    assert user.find("Risk curves").disabled
    user.set(ROW(1), "5")
    user.click("Risk curves")
    model, real = logs()
    inner = user.panel._opened.children[1].result
    assert inner.difference == pytest.approx(model.wait.mean() - real.wait.mean())
    assert inner.model.n == 20
    user.click("Back to the scorecard")
    assert not user.panel._opened.children


def test_the_one_bad_row_of_200_is_a_click_away(opened):
    rng, sites = np.random.default_rng(0), np.arange(4000) % 200
    model, real = (pd.DataFrame({"site": sites, "x": rng.normal(size=4000)}) for _ in range(2))
    model.loc[sites == 137, "x"] += 20
    check = vv.Check(AWKWARD_LABEL, "x", by="site", lower=-5, upper=5)
    user = User(opened(vv.ScorecardPanel(model, real, [check])))
    user.click("Next problem")
    assert "131–140 of 200" in user.text
    assert "(site 137): the model is" in user.text
    assert "<script>" not in user.html


@pytest.mark.slow
def test_checks_are_asked_again_of_the_next_model(opened):
    user, files = User(opened(vv.ScorecardPanel())), vv.examples.clinic_files()
    user.click("Load data…")
    for side, name in enumerate(("model_v1", "log")):
        user.set("From", "A path", side)
        user.set("Path", str(files[name]), side)
    user.set("Call it", "wait")
    user.click("Use the loaded data")
    assert user.panel.checks == (vv.Check("wait", "wait"),)
    user.set(ROW(1), "4")
    assert str(user.panel.result.verdict) == "invalid"
    user.click("Load data…")
    user.set("Path", str(files["model_v2"]))
    user.click("Use the loaded data")
    assert "clinic_model_v2.csv" in user.panel.code()
    assert str(run_code(user.panel).verdict) == str(user.panel.result.verdict) == "valid"


def test_a_model_function_gives_what_validate_gives(opened):
    real, options = logs()[1], {"replications": 5, "rng": 1}
    panel = opened(vv.ScorecardPanel(vv.examples.clinic_model, real, **options))
    card = vv.validate(vv.examples.clinic_model, real, run="day", **options)
    pd.testing.assert_frame_equal(panel.result.to_frame(), card.to_frame())


@pytest.mark.slow
def test_it_loads_neither_seaborn_nor_pyplot():
    code = (
        "import sys, vvwidgets as vv; vv.ScorecardPanel().figure();"
        "print({'seaborn', 'matplotlib.pyplot'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_example_has_no_warning_and_joins_a_study_check_by_check(opened):
    panel = opened(vv.ScorecardPanel())
    assert panel.result.warnings == ()
    assert "Sat, Sun" in User(panel).text
    panel.study = vv.Study("Clinic")
    User(panel).click("Add to the study")
    elements = [entry.element for entry in panel.study.evidence]
    assert elements == ["Mean wait", "Long waits", "Patients a day"]


def test_the_column_of_dates_can_be_chosen(opened):
    model, real = logs()
    real["left"] = real["arrived"] + pd.Timedelta(hours=12)
    user = User(opened(vv.ScorecardPanel(model, real)))
    assert "in 20 days" in user.text
    user.set("Reference’s time", "left")
    assert "in 21 days" in user.text
    assert run_code(user.panel).to_frame().equals(user.panel.result.to_frame())


@pytest.mark.parametrize("name", ["wait", "time_in_system"])
def test_a_duration_is_offered_as_the_match_of_a_wait(opened, name):
    model, real = logs()
    model = model.rename(columns={"wait": name})
    panel = opened(vv.ScorecardPanel(model, real.rename(columns={"wait": "duration"})))
    assert [check.measure for check in panel.checks] == [(name, "duration")]
    assert "as a guess" in User(panel).text


def test_an_area_is_not_headed_as_an_error(user):
    assert ">Error<" in user.html
    user.panel.checks = [vv.Check("Shape", "wait", statistic="area")]
    assert ">Score<" in user.html
