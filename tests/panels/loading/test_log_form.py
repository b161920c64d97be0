import re

import pytest

import vvwidgets as vv
from tests.helpers import run_code
from tests.panels.loading.test_picker import picking
from vvwidgets.core.provenance import Recipe
from vvwidgets.data.formats.sources import Source
from vvwidgets.panels.loading.picker_side import PickerSide

TICK = "Prepare a log"


def test_two_raw_logs_need_no_formula_and_the_code_repeats_them(opened):
    user, files = picking(opened(vv.IntervalPanel())), vv.examples.clinic_files()
    for side, name in enumerate(("model_v2", "log")):
        user.set("From", "A path", side)
        user.set("Path", str(files[name]), side)
    log = vv.examples.clinic_log()
    waits = (log["service_start"] - log["arrived"]).dt.total_seconds() / 60
    assert [user.find("Column", side).value for side in (0, 1)] == ["wait", "duration"]
    user.set("Rename", "arrived")
    user.set("New name", "came at")
    user.set("Warm-up by", "came at")
    assert "fill in “Drop rows before”" in user.text
    user.set("Drop rows before", "09:00")
    assert f"Dropped {(log['arrived'].dt.hour < 9).sum()} rows" in user.text
    user.click("Use the loaded data")
    expected = (
        vv.read_sample(files["model_v2"], "wait").mean() - waits[log["arrived"].dt.hour >= 9].mean()
    )
    assert user.panel.result.difference == pytest.approx(expected)
    assert run_code(user.panel) == user.panel.result


@pytest.mark.parametrize(
    ("kind", "fields", "mean"),
    [
        ("Time between two columns", {"Start": "s", "End": "it's e", "Recorded in": "hours"}, 150),
        ("One column minus another", {"First column": "it's e", "Second column": "s"}, 2.5),
        ("One column divided by another", {"First column": "it's e", "Second column": "s"}, 2.75),
        ("A column times a number", {"Made from": "s", "Times": "-1e3"}, -1500),
        ("A time in another unit", {"Made from": "s", "Recorded in": "hours"}, 90),
        ("Number in queue or in system", {"Start": "s", "End": "it's e"}, 0.5),
        ("A formula", {"Formula": "s + 1"}, 2.5),
    ],
)
def test_each_kind_of_new_column_becomes_the_sample(opened, kind, fields, mean):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "s,it's e\n1,3\n2,5")
    user.set(TICK, True)
    user.set("New column", kind)
    assert user.find("Use the loaded data").disabled
    for label, value in fields.items():
        user.set(label, value)
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == user.panel.result.mean == mean


def test_a_clock_of_minutes_and_a_long_log_give_a_row_for_each_entity(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "run,id,event,t\n1,1,in,0\n1,1,out,30\n2,1,in,5\n2,1,out,17")
    user.set(TICK, True)
    user.set("Clock column", "t")
    user.set("The clock counts", "minutes")
    user.set("Time zero is", "2026-03-02 08:00")
    user.set("One row for each", "Entity, from its events")
    for label, value in {"Entity": "id", "Event": "event", "Time of the event": "t"}.items():
        user.set(label, value)
    user.set("New column", "Time between two columns")
    user.set("Start", "in")
    user.set("End", "out")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == user.panel.result.mean == 21


def test_a_log_of_activities_gives_its_cycle_times(opened):
    user = picking(opened(vv.OutputPanel()))
    rows = [(1, "08:00", "08:10"), (1, "08:30", "08:40"), (2, "09:00", "09:20")]
    lines = [f"{case},2026-03-02 {start},2026-03-02 {end}" for case, start, end in rows]
    user.set("From", "Pasted text")
    user.set("Text", "\n".join(["case,s,e", *lines]))
    user.set("One row for each", "Case, from its activities")
    for label, value in {"Case": "case", "Activity starts": "s", "Activity ends": "e"}.items():
        user.set(label, value)
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == user.panel.result.mean == 30


def test_a_filter_makes_a_mixed_column_one_of_numbers(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "id,event,value\n1,in,a\n1,out,3.5\n2,in,b\n2,out,4.5\n3,in,c")
    user.set("Only rows where", "event")
    user.set("is", "out")
    user.set("Column", "value")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == user.panel.result.mean == 4


def test_times_without_a_colon_can_be_read_by_mouse(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "start,end\n0950,1010\n1040,1110\n1155,1220")
    user.set("Reading options", True)
    user.set("Those times are", "Such as 0950 (%H%M)")
    user.set("Numeric times", "start, end")
    user.set(TICK, True)
    user.set("New column", "A formula")
    user.set("Formula", "end - start in minutes")
    user.click("Use the loaded data")
    assert user.panel.result.mean == 25


def test_the_advice_on_disguised_dates_can_be_typed_as_it_stands(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "flow,day\n5,990201\n7,990202\n6,990203")
    user.set("Column", "day")
    user.set("Reading options", True)
    user.set("Numeric times", re.search(r"use “(.*?)” for", user.text)[1])
    assert "1999-02-03" in user.text


def test_a_reopened_file_keeps_each_kind_of_time_and_names_that_hold_a_comma():
    file = Source("log.csv", b'"start, local",end,day\n0950,1010,990201\n1040,1110,990202\n')
    kinds = {"start, local": "%H%M", "end": "%H%M", "day": "%y%m%d"}
    side = PickerSide("model", lambda _: None, takes_table=True, model=None)
    side.take_file(file, Recipe("log.csv", {"timestamps": kinds, "columns": ["end"]}))
    assert side.choice(keyed=False, shares_rows=False).read_options["timestamps"] == kinds
