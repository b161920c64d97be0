"""Tables in any form, long logs, and a model's clock."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.study.test_versions import reopened

WAITS = pd.DataFrame({"run": [1, 1, 2, 2, 3, 3], "wait": [4.0, 6, 5, 7, 3, 6]})
Record = namedtuple("Record", "run wait")
FORMS = {
    "dicts": lambda: WAITS.to_dict("records"),
    "named tuples": lambda: [Record(*row) for row in WAITS.itertuples(index=False)],
    "record array": lambda: WAITS.to_records(index=False),
    "polars": lambda: pytest.importorskip("polars").DataFrame(WAITS.to_dict("list")),
    "arrow": lambda: pytest.importorskip("pyarrow").table(WAITS.to_dict("list")),
}
LONG = (
    "run,id,kind,desk,event,t\n1,1,a,x,in,0\n1,2,b,x,in,5\n1,2,b,y,out,17\n1,1,a,y,out,30\n"
    "2,1,b,x,in,1\n2,1,b,x,out,3\n2,2,a,x,in,9\n"
)
PIVOT = ("id", "event", "t")


@pytest.mark.parametrize("form", FORMS)
def test_a_table_in_any_form_is_read_compared_and_returned_by_a_model(form):
    table, checks = FORMS[form](), [vv.Check("Wait", "wait", lower=-2, upper=2)]
    assert vv.read_table(table, where={"run": 2}, derive={"x": "wait * 2"})["x"].tolist() == [
        10,
        14,
    ]
    expected = vv.validate(WAITS, WAITS, checks, run="run").to_frame()
    assert vv.validate(table, table, checks, run="run").to_frame().equals(expected)
    assert vv.replicate(lambda rng: table, 2, rng=0)["wait"][1].tolist() == WAITS["wait"].tolist()
    assert vv.compare(table, WAITS, output="wait").to_frame()["n"].tolist() == [6, 6]


@pytest.mark.slow
def test_named_tuples_of_numbers_are_runs_unless_a_field_is_named():
    week = namedtuple("Week", [f"day_{day}" for day in range(20)])
    grid = np.random.default_rng(0).normal(size=(30, 20))
    named = [week(*row) for row in grid.tolist()]
    for ask in (
        vv.warm_up,
        lambda runs: vv.batch_means(runs, size=5),
        lambda runs: vv.compare({"First": runs}, runs),
        lambda runs: vv.reference_distribution(runs, grid[0]),
        lambda runs: vv.behavior(runs, x=("value", "mean"), y=("value", "variance")),
        lambda runs: vv.validity_domain(runs, runs[::2], condition="step", lower=-1, upper=1),
        lambda runs: vv.BehaviorPanel(runs, runs).result,
        lambda runs: vv.DomainPanel(runs, runs[::2], condition="step").result,
    ):
        assert ask(named).to_frame().equals(ask(grid).to_frame())
    assert vv.compare(named, output="day_3").to_frame()["n"].tolist() == [30]
    runs = vv.replicate(lambda rng: named, 2, rng=0)
    assert (runs["value"][1] == grid).all()
    assert vv.compare(runs, output="day_3").to_frame()["n"].tolist() == [60]


def test_a_measure_or_a_condition_names_a_field():
    records = FORMS["named tuples"]()
    for ask in (
        lambda log: vv.behavior(log, x=("run", "mean"), y=("wait", "mean")),
        lambda log: vv.validity_domain(log, log, condition="run", lower=-1, upper=1),
    ):
        assert ask(records).to_frame().equals(ask(WAITS).to_frame())


@pytest.mark.parametrize(
    "records",
    [
        [namedtuple("Visit", "wait")(wait) for wait in (4.0, 6.0)],
        [Record("a", 4.0), Record("b", 6.0)],
        [{"wait": 4.0}, {"wait": 6.0}],
        WAITS[:2].to_records(index=False),
    ],
)
def test_a_model_s_records_are_also_kept_whole_as_its_value(records):
    runs = vv.replicate(lambda rng: records, 2, rng=0)
    assert runs["value"][1].tolist() == np.array(records, object).tolist()
    study = vv.Study()
    study.add(vv.compare(runs, output="wait"), element="Wait")
    assert reopened(study).evidence[0].result.to_frame()["mean"].tolist() == [5]


def test_polars_keeps_its_time_zone():
    polars = pytest.importorskip("polars")
    stamp = pd.Timestamp("2026-07-01 08:00", tz="Europe/Berlin")
    table = vv.read_table(polars.DataFrame({"t": [stamp.to_pydatetime()], "x": [1]}))
    assert (table["t"][0], table["t"][0].hour) == (stamp, 8)


def test_a_run_with_no_records_has_empty_columns():
    runs = iter([[], [Record(1, 2.0)]])
    assert vv.replicate(lambda rng: next(runs), 2, rng=0)["wait"].map(len).tolist() == [0, 1]


def test_no_row_of_a_dataframe_is_set_aside():
    table = pd.DataFrame({"name": ["a", "b", "Total", "note"], "x": [1, 2, 3, None]})
    assert vv.read_table(table)["name"].tolist() == table["name"].tolist()


def test_a_pivot_keeps_runs_apart_and_constant_columns():
    table = vv.read_table(LONG, pivot=PIVOT, derive={"stay": "out - 'in'"})
    assert list(table) == ["run", "id", "kind", "in", "out", "stay"]
    assert table["stay"].fillna(-1).tolist() == [30, 12, 2, -1]
    assert len(table.attrs["cautions"]) == 1
    assert vv.read_table(LONG, pivot=PIVOT, where={"kind": "b"})["out"].tolist() == [17, 3]


def test_a_repeated_event_is_refused_until_it_is_told_apart_or_left_out():
    log = LONG.replace("run,", "site,")
    with pytest.raises(vv.InputError, match=r"line 6.*3 repeats"):
        vv.read_table(log, pivot=PIVOT)
    assert len(vv.read_table(log, pivot=(["site", "id"], "event", "t"))) == 4
    log = LONG + "1,1,a,x,call,4\n1,1,a,x,call,6\n"
    table = vv.read_table(log, pivot=PIVOT, where={"event": ["in", "out"]})
    assert table["in"].tolist() == [0, 5, 1, 9]


def test_cases_of_several_files_match_pandas(tmp_path):
    log = pd.DataFrame({"case": [1, 2, 1, 2, 3], "s": [9, 4, 0, 20, 7], "e": [12, 30, 5, 25, 8]})
    for run in (1, 2):
        (log * [1, run, run]).to_csv(tmp_path / f"sim_{run}.csv", index=False)
    clock = dict.fromkeys("se", "hours since 2026-03-02 08:00")
    table = vv.read_table(tmp_path / "sim_*.csv", timestamps=clock, cases=("case", "s", "e"))
    hours = log.groupby("case")["e"].max() - log.groupby("case")["s"].min()
    assert table["cycle_time"].tolist() == [*hours * 60, *hours * 120]
    assert table["activities"].tolist() == [2, 2, 1] * 2
    assert table["s"][1] == pd.Timestamp("2026-03-02 12:00")


def test_a_case_with_an_unfinished_activity_has_no_cycle_time():
    table = vv.read_table("case,s,e\n1,0,5\n1,6,\n2,1,4\n", cases=("case", "s", "e"))
    assert table["cycle_time"].fillna(-1).tolist() == [-1, 3]
    assert table.attrs["cautions"]


@pytest.mark.parametrize(
    "options",
    [
        {"pivot": "id"},
        {"pivot": ("id", "id", "t")},
        {"cases": ("id", "event", "t")},
        {"pivot": PIVOT, "cases": PIVOT},
        {"timestamps": {"t": "ticks since 08:00"}},
        {"timestamps": {"t": "minutes since Monday"}},
    ],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(vv.InputError):
        vv.read_table(LONG, **options)


def test_a_column_is_typed_by_the_rows_that_are_kept():
    log, where = "id,event,value\n1,a,walk-in\n1,b,3.5\n2,a,booked\n2,b,4.5\n", {"event": "b"}
    assert vv.read_table(log, where=where)["value"].tolist() == [3.5, 4.5]
    assert vv.read_sample(log, "v", where=where, derive={"v": "value * 2"}).tolist() == [7, 9]
    with pytest.raises(vv.InputError, match="all rows"):
        vv.read_table(log, where=where, derive={"n": "count between id and value"})


def test_a_count_for_each_day_keeps_those_who_stay_overnight_and_runs_apart():
    night = pd.DataFrame({"s": [23, 23.5, 24.5, 22, 26], "e": [33, 33, 33, None, 27]})
    log = pd.concat([night.assign(run=1), night.assign(run=2)])
    clock = dict.fromkeys("se", "hours since 2026-03-02")
    table = vv.read_table(log, timestamps=clock, derive={"n": "count between s and e per day"})
    assert table["n"].tolist() == [1, 2, 2, 0, 3] * 2


def test_a_clock_without_a_date_is_not_drawn_against_dates():
    log = {"t": [0, 60, 120], "x": [1, 2, 4]}
    bare, dated = (
        vv.read_table(log, timestamps={"t": f"minutes since {start}"})
        for start in ("08:00", "2026-03-02 08:00")
    )
    with pytest.raises(vv.InputError, match="timestamps"):
        vv.plot_comparison(vv.compare(bare, dated, output="x", time="t"), kind="path")


def test_a_plan_and_a_study_read_the_next_model_in_the_same_way(tmp_path):
    options = {
        "timestamps": {"t": "minutes since 2026-03-02 08:00"},
        "pivot": (["id", "kind"], "event", "t"),
        "derive": {"stay": "out - 'in' in minutes"},
    }
    for name in ("model", "real"):
        (tmp_path / f"{name}.csv").write_text(LONG + "2,2,a,x,out,13\n", encoding="utf-8")
    model, real = (vv.read_table(tmp_path / f"{n}.csv", **options) for n in ("model", "real"))
    card = vv.validate(model, real, [vv.Check("Stay", "stay", lower=-1, upper=1)], run="run")
    vv.Plan(card).save(tmp_path / "plan.toml")
    plan = vv.Plan.load(tmp_path / "plan.toml")
    slower = pd.read_csv(tmp_path / "model.csv").eval("t = t * 2")
    slower.to_csv(tmp_path / "v2.csv", index=False)
    for given in (slower, tmp_path / "v2.csv"):
        assert plan.run(given).to_frame()["difference"].tolist() == [12]
    study = vv.Study()
    study.add(card)
    versions = reopened(study).add_version(tmp_path / "v2.csv")
    assert versions.to_frame()["difference"].tolist() == [0, 12]
