"""Rates, time averages, categories and figures: by mouse, in a plan and in a study."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.core.scorecard.test_like_with_like import monitor, poisson
from tests.helpers import User, run_code
from vvwidgets.cli import main
from vvwidgets.data.selection import Loaded

pytestmark = pytest.mark.usefixtures("without_layout")
ROW = "Acceptable range, row {}".format
STAY = ("arrived", "left")
SUMMARY = vv.Summary(n=30, mean=6.0, variance=4.0)
WIDE = {"lower": -50, "upper": 50}
FIGURES = [
    vv.Check("Figure", "x", reference=SUMMARY, **WIDE),
    vv.Check("Figures", "x", by="kind", reference={"a": 6, "b": SUMMARY}, **WIDE),
]
CHECKS = [
    vv.Check("Peak", "x", statistic="max", per="day", **WIDE),
    vv.Check("Totals", (None, "x"), statistic=("count", "total"), per="day", **WIDE),
    vv.Check("Busy", statistic="time average", between=STAY, **WIDE),
    vv.Check("Level", ("x", None), statistic="time average", between=(None, STAY), **WIDE),
    vv.Check("Mix", "kind", statistic="share", **WIDE),
    vv.Check("One", "kind", statistic="share", equals="b", **WIDE),
    vv.Check("Sides", "x", statistic=(0.5, "mean"), where=(None, {"kind": "a"}), **WIDE),
    vv.Check("Bins", "x", by="x", **WIDE),
    *FIGURES,
]


def logs():
    return poisson(1, 12, 30), poisson(2, 12, 30)


@pytest.fixture
def user(opened):
    return User(opened(vv.ScorecardPanel(*logs())))


def found(user, column="reference"):
    return user.panel.result.to_frame()[column].tolist()


@pytest.mark.slow
def test_a_figure_for_each_period(user):
    daily = logs()[1].set_index("arrived")["x"].resample("D")
    user.set("Statistic", "Highest value")
    user.set("For each", "day")
    assert found(user) == pytest.approx([daily.max().mean()])
    user.set("Statistic", "Count, against the reference’s totals")
    assert found(user) == pytest.approx([daily.sum().mean()])
    assert found(user, "model") == pytest.approx([len(logs()[0]) / 12])
    user.set(ROW(1), "5")
    user.set("For each", "week")
    assert user.panel.checks[0].upper is None
    user.set("Statistic", "Mean")
    assert user.panel.checks == (vv.Check("Mean x", "x"),)


@pytest.mark.slow
def test_the_number_between_two_times_by_hour(user):
    user.set("Statistic", "Number between two times")
    user.set("By", "hour of day")
    asked = {"statistic": "time average", "between": STAY, "by": "hour of day"}
    assert user.panel.checks == (vv.Check("Number between arrived and left", **asked),)
    user.set("Measure", "x")
    assert (user.panel.checks[0].measure, user.panel.checks[0].between) == (
        ("x", None),
        (None, STAY),
    )
    user.click("Add a check")
    assert not user.error


def test_a_monitor_is_mended_by_the_controls_that_its_messages_name(opened):
    sides = (monitor(seed, 0.3, 5) for seed in (1, 2))
    user = User(opened(vv.ScorecardPanel(*sides)))
    assert "“Time average of a level”" in user.text
    assert "statistic=" not in user.text
    sides = (monitor(seed, 0.3, 5).rename(columns={"time": "at"}) for seed in (1, 2))
    check = vv.Check("Busy", "busy", statistic="time average")
    user = User(opened(vv.ScorecardPanel(*sides, [check])))
    assert "time=" not in user.text
    user.set("Model’s time", "at")
    user.set("Reference’s time", "at")
    assert found(user) == pytest.approx([0.3], abs=0.05)


def test_the_share_of_each_category_or_of_one(user):
    shares = logs()[1]["kind"].value_counts(normalize=True)
    user.set("Statistic", "Share of a category")
    assert found(user) == pytest.approx([shares["a"], shares["b"]])
    user.set("A range for each condition", True)
    user.set(ROW(1), "0.2")
    user.set("Category", "b")
    assert found(user) == pytest.approx([shares["b"]])


def test_published_figures_need_no_log(opened):
    user = User(opened(vv.ScorecardPanel(logs()[0])))
    user.set("Published figure", "6, sd 2, n 30")
    user.set(ROW(1), "3")
    assert (user.panel.checks[0].reference, user.panel.result.outcome) == (SUMMARY, "passed")
    assert run_code(user.panel).outcome == "passed"
    user.set("By", "kind")
    user.set("Published figure", "60")
    assert found(user, "verdict") == ["invalid", "inconclusive"]


def test_a_deterministic_model_is_a_tick(opened):
    model = pd.DataFrame({"run": 0, "x": np.linspace(50, 70, 20)})
    check = vv.Check("x", "x", lower=-1, upper=1)
    user = User(opened(vv.ScorecardPanel(model, logs()[1], [check], run=("run", "day"))))
    assert user.panel.result.outcome == "inconclusive"
    assert "deterministic=" not in user.text
    user.set("The model is deterministic", True)
    assert (user.panel.deterministic, user.panel.result.outcome) == (True, "failed")


@pytest.mark.slow
@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.name)
def test_any_check_is_drawn_and_survives_editing(opened, check):
    user = User(opened(vv.ScorecardPanel(*logs(), [check], run="day")))
    user.set("Why this range", "Staffing")
    assert not user.error
    assert user.panel.checks == (replace(check, note="Staffing"),)


@pytest.mark.slow
def test_any_check_has_its_still_pictures():
    card = vv.validate(*logs(), CHECKS, run="day")
    assert vv.plot_scorecard(card, check="Mix").get_xlabel() == "kind"
    assert vv.plot_scorecard(card, view="behavior").shape == (2, 2)
    for name in ("Totals", "Busy", "One", "Figure"):
        assert "None" not in vv.plot_scorecard(card, check=name)[0].figure.get_supxlabel()


@pytest.mark.parametrize("has_log", [True, False])
def test_a_plan_keeps_every_field(tmp_path, has_log):
    files = tmp_path / "model.csv", tmp_path / "real.csv"
    for file, table in zip(files, logs(), strict=True):
        table.to_csv(file, index=False)
    model, real = map(vv.read_table, files)
    checks, real = (CHECKS, real) if has_log else (FIGURES, None)
    card = vv.validate(
        model, real, checks, run=("day", "day" if has_log else None), deterministic=True
    )
    vv.Plan(card).save(tmp_path / "plan.toml")
    plan, written = vv.Plan.load(tmp_path / "plan.toml"), (tmp_path / "plan.toml").read_text()
    assert list(plan.checks) == checks
    assert ("[reference]" in written, "deterministic = true" in written) == (has_log, True)
    pd.testing.assert_frame_equal(plan.run().to_frame(), card.to_frame())


def test_a_plan_s_advice_names_its_keys(tmp_path, capsys):
    (tmp_path / "model.csv").write_text("run,x\n1,2\n1,3\n")
    (tmp_path / "plan.toml").write_text(
        'version = 1\n[model]\nfile = "model.csv"\nrun = "run"\n'
        '[[check]]\nname = "x"\nmeasure = "x"\nreference = 2\nupper = 1\n'
    )
    for flags in ([], ["--json"]):
        assert main(["validate", str(tmp_path / "plan.toml"), *flags]) == 3
        said = capsys.readouterr().out
        assert "deterministic = true" in said
        assert "deterministic=True" not in said


@pytest.mark.slow
@pytest.mark.parametrize("has_log", [True, False])
def test_a_study_keeps_them_and_asks_them_again(tmp_path, has_log):
    model, real = logs()
    checks, real = (CHECKS, real) if has_log else (FIGURES, None)
    study = vv.Study()
    study.add(vv.validate(model, real, checks, run="day", deterministic=True))
    study.save(tmp_path / "study.json")
    study = vv.Study.load(tmp_path / "study.json")
    study.add_version(newer := poisson(3, 12, 30))
    expected = vv.validate(newer, real, checks, run="day", deterministic=True)
    pd.testing.assert_frame_equal(study.scorecard.to_frame(), expected.to_frame())
    study.export_notebook(tmp_path / "study.ipynb")
    study.export_markdown(tmp_path / "report.md")
    assert "None" not in (tmp_path / "report.md").read_text()


def test_one_category_s_pass_does_not_clear_another_s_failure():
    model, real = logs()
    asked = {"statistic": "share", "lower": -0.15, "upper": 0.15}
    study, mix = vv.Study(), [vv.Check("Mix", "kind", **asked)]
    study.add(vv.validate(model.replace({"kind": {"b": "c"}}), real, mix, run="day"), element="Mix")
    only_a = [vv.Check("Mix", "kind", equals="a", **asked)]
    newer = poisson(3, 12, 30).replace({"kind": {"b": "c"}})
    study.add(card := vv.validate(newer, real, only_a, run="day"), element="Mix")
    assert card.outcome == "passed"
    assert study.conclusion.verdict != "valid"
    assert "Mix, b" in str(study.conclusion)


def test_the_workbench_needs_no_log_and_its_export_tells_of_a_bad_range(
    opened, monkeypatch, tmp_path
):
    monkeypatch.setenv("VVWIDGETS_DRAFTS", str(tmp_path))
    user = User(opened(vv.Workbench()))
    user.panel._pages["Start"]._loader._accept(
        replace(Loaded.of(*logs()), data={"model": logs()[0]})
    )
    user.set("Published figure", "6")
    user.set(ROW(1), "3")
    assert user.panel.study.scorecard.outcome == "passed"
    user.click("Questions")
    assert not user.error
    user.click("Scorecard")
    user.set(ROW(1), "3 min")
    user.click("Export")
    assert "last checks that could be answered" in user.text
