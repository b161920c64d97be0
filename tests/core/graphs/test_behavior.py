import pandas as pd
import pytest

import vvwidgets as vv

LOG = pd.DataFrame({"run": [0, 0, 0, 1, 1], "t": [1, 4, 12, 2, 3], "wait": [1.0, 3, 8, 2, 6]})


def points(**options):
    return vv.behavior(LOG, **options).points["Model"].to_numpy().tolist()


def test_measures_by_run_and_by_window():
    assert points(x=("wait", "variance"), y=("wait", 0.5), run="run") == [[13, 3], [8, 4]]
    by_window = points(x=("t", "count"), y=("wait", "maximum"), run="run", time="t", window=10)
    assert by_window == [[2, 3], [1, 8], [2, 6]]


def test_a_system_without_runs_is_one_run():
    graph = vv.behavior(LOG, LOG[["wait"]], x=("wait", "mean"), y=("wait", "sum"), run="run")
    assert graph.points["Reference"].to_numpy().tolist() == [[4, 20]]


def test_calendar_windows():
    table = pd.DataFrame({"x": 1.0}, pd.date_range("2021-01-01", "2021-02-28"))
    graph = vv.behavior(table, x=("x", "count"), y=("x", "mean"), window="month")
    assert graph.to_frame()["x"].tolist() == [31, 28]


def test_points_that_cannot_be_measured_are_counted_or_refused():
    measures = {"x": ("t", "mean"), "y": ("wait", "variance")}
    assert "Left out 1 point" in str(vv.behavior(LOG, **measures, time="t", window=10))
    with pytest.raises(vv.InputError, match="too few rows"):
        vv.behavior(LOG, **measures)
