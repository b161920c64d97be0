"""What one action leaves behind for the next."""

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.core.notes import about_side
from vvwidgets.panels.interval.in_hand import InHand

pytestmark = pytest.mark.usefixtures("without_layout")

RNG = np.random.default_rng(0)
MODEL, REAL = (
    pd.DataFrame({"run": range(40), "wait": RNG.normal(5, 1, 40), "cost": RNG.normal(cost, 1, 40)})
    for cost in (80, 50)
)


def load(user, *tables, column=None):
    user.click("Load data…")
    for side, table in enumerate(tables):
        user.set("From", "Pasted text", side)
        user.set("Text", table.to_csv(index=False), side)
    if column:
        user.set("Column", column)
    user.click("Use the loaded data")


@pytest.fixture
def interval(opened):
    user = User(opened(vv.IntervalPanel(lower=-3, upper=3, beta=0.05)))
    user.panel.study = vv.Study()
    user.panel.step = 2
    return user


@pytest.mark.slow
def test_the_measure_follows_the_loaded_column_until_it_is_typed(interval):
    for column in ("cost", "wait"):
        load(interval, MODEL, REAL, column=column)
        interval.click("Add to the study")
    assert [(e.element, e.outcome) for e in interval.panel.study.evidence] == [
        ("cost", "failed"),
        ("wait", "passed"),
    ]
    interval.panel.measure = "Mine"
    load(interval, MODEL, REAL, column="cost")
    assert interval.panel.measure == "Mine"


def test_files_of_unequal_length_are_not_paired_by_a_later_switch(interval, opened):
    load(interval, MODEL, REAL.drop([7, 8]), column="wait")
    interval.panel.paired = True
    assert "equal lengths" in interval.error
    accuracy = User(opened(vv.AccuracyPanel()))
    load(accuracy, MODEL, REAL.drop([7, 8]))
    assert accuracy.panel.outputs == ["wait", "cost"]
    accuracy.panel.approach = "III"
    assert "equal lengths" in accuracy.error


def test_daily_means_keep_their_days_for_a_later_pairing(opened):
    hours = pd.date_range("2020", periods=24 * 40, freq="h")
    model, real = (pd.Series(RNG.normal(size=len(hours)).cumsum(), hours) for _ in range(2))
    user = User(opened(vv.IntervalPanel(model[240:], real[:-240], lower=-9, upper=9)))
    user.panel.step = 2
    user.set("Batch by", "Day")
    user.click("Use batch means")
    user.panel.paired = True
    assert user.panel.result.difference == pytest.approx((model - real)[240:-240].mean())


def test_a_summary_of_differences_is_no_side_of_later_data(opened):
    differences = vv.Summary(n=20, mean=0.2, variance=1)
    user = User(opened(vv.IntervalPanel(differences, 0, paired=True, lower=-1, upper=1)))
    user.panel.paired, user.panel.step = False, 2
    user.set("Model observations", "10, 11, 12")
    user.click("Use these data")
    assert "The reference has no observations yet" in user.error


def test_undo_brings_back_data_with_missing_values_and_a_reference_function(opened):
    user = User(
        opened(
            vv.IntervalPanel(
                [5, np.nan, 6], lambda rng: rng.normal(), lower=-9, upper=9, nan_policy="omit"
            )
        )
    )
    user.panel.step = 2
    load(user, MODEL, REAL)
    assert user.panel.reference_kind == "system"
    user.click("Undo")
    assert (user.error, user.panel.reference_kind) == ("", "simulation")


def test_remarks_on_a_side_go_when_its_data_are_replaced():
    notes = about_side("model", "a"), about_side("reference", "b") + "c", "The reference: d"
    in_hand = InHand({"model": np.arange(3.0), "reference": np.arange(3.0)}, notes=notes)
    assert in_hand.replaced({"model": [1, 2]}).notes == ("bc",)


def test_nothing_is_added_while_an_error_hides_the_result(interval):
    interval.click("5 Test")
    interval.set("U, exact value", "0.1 min")
    interval.click("Add to the study")
    assert (interval.panel.study.evidence, "no result to add" in interval.text) == ((), True)


@pytest.mark.slow
def test_an_example_stays_one_in_a_cell_a_result_and_the_picker(opened, interval):
    interval.click("Load data…")
    for side in range(2):
        interval.set("From", "An example", side)
    interval.click("Use the loaded data")
    cell = opened(opened(vv.DomainPanel(condition="load")).interval_panel("mean_delay", 0.3))
    for source in (cell, opened(vv.IntervalPanel()).result, interval.panel):
        assert "on an example" in vv.Study().add(source, element="x").warnings[-1]


def test_limits_stay_with_their_outputs_and_cannot_change_unseen(opened):
    upper = {"wait": 3, "cost": 40}
    panel = opened(vv.AccuracyPanel(MODEL, REAL, outputs=list(upper), lower=[-3, 20], upper=upper))
    upper["cost"], panel.outputs = 21, ["cost", "wait"]
    assert panel.result.verdict == "valid"
    panel.upper = upper
    assert panel.result.verdict == "invalid"
    with pytest.raises(TypeError):
        panel.upper["cost"] = 40


def test_spectra_in_the_panel_are_those_of_the_function(opened):
    model = MODEL["wait"].mask(MODEL.index == 3)
    panel = opened(vv.TracePanel(model, REAL["wait"], nan_policy="omit"))
    panel.view = "ratio"
    assert str(panel.result) == str(vv.compare_spectra(model, REAL["wait"], nan_policy="omit"))


@pytest.mark.parametrize(
    "question",
    [
        "Is the mean close enough?",
        "Are several outputs close enough?",
        "Do the distributions look alike?",
    ],
)
def test_the_workbench_refuses_minutes_against_seconds(question, opened):
    sides = (
        vv.read_table(
            side.assign(wait=side["wait"].map(f"{{:.1f}} {unit}".format)).to_csv(index=False)
        )
        for side, unit in ((MODEL, "min"), (REAL, "s"))
    )
    user = User(opened(vv.Workbench(*sides)))
    user.click("Questions")
    user.set("Question", question)
    if question == "Is the mean close enough?":
        user.set("Acceptable error", "1")
    assert "The model is in min and the reference in s" in user.text


@pytest.mark.slow
def test_the_measure_reaches_each_panel_and_a_change_loses_none(opened):
    user, panels = User(opened(vv.Workbench(MODEL, REAL))), []
    user.click("Questions")
    user.set("Question", "What does a given test say?")
    for measure in ("wait", "cost", "wait"):
        user.set("Measure", measure)
        panels.append(user.panel._pages["Questions"].panel)
    assert [panel.output for panel in panels] == ["wait", "cost", "wait"]
    assert panels[0] is panels[2]
    user.panel.close()
    assert panels[1].comm is None
