import asyncio

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User, run_code
from vvwidgets.core.results import workings
from vvwidgets.data.selection import Loaded
from vvwidgets.panels.base import handle_of
from vvwidgets.panels.scorecard import findings, searching

pytestmark = pytest.mark.usefixtures("without_layout")


@pytest.fixture(autouse=True)
def searches(monkeypatch):
    made, search_in = [], searching.search_in
    monkeypatch.setattr(searching, "search_in", lambda *a: made.append(a) or search_in(*a))
    monkeypatch.setattr(findings, "_image", lambda lead: "")
    return made


def logs(shift=5.0, seed=0):
    rng, n = np.random.default_rng(seed), 600
    day = np.arange(n) // 30
    return [pd.DataFrame({"run": day, "size": rng.normal(20 + by, 2, n)}) for by in (shift, 0)]


def clinic(**reading):
    files = vv.examples.clinic_files()
    real = vv.read_table(files["log"], derive={"wait": "service_start - arrived in minutes"})
    return vv.read_table(files["model_v1"], **reading), real


def test_the_card_comes_first_and_a_range_or_a_risk_starts_no_new_search(opened, searches):
    async def work():
        user = User(opened(vv.ScorecardPanel(*logs())))
        assert user.panel.result is not None
        assert not searches
        while "These are leads" not in user.text:
            await asyncio.sleep(0.02)
        user.set("Acceptable range, row 1", "1")
        user.panel.beta = 0.1
        assert "“size” failed. The mean size is" in user.text
        assert len(searches) == 1
        handle_of(user.panel).load(Loaded.of(*logs(shift=0)))
        assert "These are leads" not in user.text
        while "no pass" not in user.text:
            await asyncio.sleep(0.02)
        assert len(searches) == 2

    asyncio.run(asyncio.wait_for(work(), 60))


def test_large_logs_wait_for_a_press_and_a_failed_search_leaves_the_verdict(opened, monkeypatch):
    monkeypatch.setattr(searching, "_MOST_ROWS_UNASKED", 100)
    monkeypatch.setattr(searching, "search_in", lambda *_: 1 / 0)
    user = User(opened(vv.ScorecardPanel(*logs(), [vv.Check("Size", "size", lower=-1, upper=1)])))
    assert "only when you ask" in user.text
    user.click("Search the logs")
    assert "could not be searched" in user.text
    assert not user.error
    assert user.panel.result.verdict == "invalid"


@pytest.mark.slow
@pytest.mark.parametrize("reading", [{}, {"drop_before": {"arrival_time": 1}}])
def test_a_finding_by_hour_asks_for_the_clock_which_stays_in_the_plan(opened, reading):
    user = User(opened(vv.ScorecardPanel(*clinic(**reading))))
    user.click("Search the logs")
    before = user.panel.checks
    user.click("Add as a check")
    assert (user.panel.checks, user.find("since").value) == (before, "08:00")
    user.set("since", "eight")
    user.click("Use this clock")
    assert "is not a time" in user.text
    assert not user.error
    user.set("since", "08:00")
    user.click("Use this clock")
    added = user.panel.checks[-1]
    assert (added.by, added.lower, added.upper) == ("hour of day", None, None)
    assert "clock start?" not in user.text
    card = user.panel.result
    model = clinic(**reading)[0]
    first_hour = next(row for row in workings(card).rows if row.cell.label == "8")
    expected = (model.arrival_time < 60).sum() / model.replication.nunique()
    assert first_hour.cell.values[0] == pytest.approx(expected)
    assert vv.Plan(card).run().to_frame().equals(card.to_frame())


@pytest.mark.slow
def test_the_clock_stays_in_the_code_of_loaded_files(opened):
    user, (model, real) = User(opened(vv.ScorecardPanel())), clinic()
    files = vv.examples.clinic_files()
    code = (
        f"model = vv.read_table({str(files['model_v1'])!r})",
        f"reference = vv.read_table({str(files['log'])!r}, **{real.attrs['recipe']['options']})",
    )
    handle_of(user.panel).load(Loaded({"model": model, "reference": real}, code))
    user.set("since", "08:00")
    user.click("Use this clock")
    user.set("By", "hour of day")
    assert "minutes since 08:00" in user.panel.code()
    assert run_code(user.panel).to_frame().equals(user.panel.result.to_frame())


@pytest.mark.slow
def test_the_workbench_keeps_the_clock_for_the_next_version(opened):
    user = User(opened(vv.Workbench()))
    for label in ("Try the example", "Search the logs", "Add as a check", "Use this clock"):
        user.click(label)
    assert "Arrivals" in user.find("Name").value
    for label in ("Versions", "Add the example’s version 2", "Scorecard"):
        user.click(label)
    assert not user.error
    job = workings(user.panel.study).job
    assert job.checks[-1].by == "hour of day"
    assert [v.source.table().arrival_time.dtype.kind for v in job.versions] == ["M", "M"]


def test_the_workbench_goes_on_with_a_model_alone(opened):
    user = User(opened(vv.Workbench(logs()[0])))
    user.click("Scorecard")
    user.click("Go on with the model alone")
    user.set("Published figure", "25")
    user.set("Acceptable range, row 1", "1")
    assert "Passed" in user.text
    assert "Where the model differs" not in user.text


@pytest.mark.parametrize("is_dated", [False, True])
def test_paired_rows_open_on_their_pairs(opened, is_dated):
    index = pd.date_range("2020-01-01", periods=600) if is_dated else pd.RangeIndex(600)
    model, real = (log[["size"]].set_axis(index) for log in logs())
    user = User(opened(vv.ScorecardPanel(model, real, paired=True)))
    assert "vv-current" in user.find("Over time" if is_dated else "1:1 plot")._dom_classes
    user.click("1:1 plot")
    points = user.panel._live.layers.figure.axes[0].lines[0].get_xydata()
    assert points == pytest.approx(np.column_stack([real["size"], model["size"]]))
