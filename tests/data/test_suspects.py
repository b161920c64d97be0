"""Values that are not data are named wherever a column is used, and never dropped unasked."""

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import run_code
from vvwidgets.core.notes import coded
from vvwidgets.core.observations.screening import screen

STAYS = """id,start,end
1,2026-05-04 09:00:00,2026-05-04 09:30:00
2,2026-05-04 10:00:00,2199-12-31 00:00:00
3,2026-05-04 11:00:00,2026-05-04 11:10:00
4,1900-01-01 00:00:00,2026-05-04 12:10:00
5,2026-05-04 13:00:00,2026-05-04 13:20:00
"""
REQUESTS = """Type,Name,Request Count,Failure Count,Average Response Time
GET,/shelf,120,3,41.5
GET,/basket,80,1,66.0
POST,/pay,40,6,150.5
GET,/help,60,0,20.0
,Aggregated,300,10,58.2666
"""
NODES = """$VISION
* Table: Node Results
*
$MOVEMENTEVALUATION:SIMRUN;TIMEINT;MOVEMENT;DIRECTION;QLEN;VEHS(ALL)
1;0-900;7-1;N-S;4.10;100
1;0-900;7-3;E-W;2.30;60
1;0-900;7-4;N-W;1.10;20
1;0-900;7;Total;2.50;180
1;900-1800;7-1;N-S;5.10;110
1;900-1800;7-3;E-W;3.30;70
1;900-1800;7-4;N-W;1.50;30
1;900-1800;7;Total;3.30;210
"""
W = {"derive": {"w": "end - start in minutes"}}


def river():
    rng = np.random.default_rng(1)
    flow = 35 + 6 * np.cos(np.arange(60) / 9)
    table = pd.DataFrame({"model": flow, "gauge": flow + rng.normal(0, 0.5, 60)}).round(2)
    table.loc[::6, "gauge"] = -1.2345
    return table.assign(date=pd.date_range("2026-01-01", periods=60))


def named(result):
    notes = filter(None, (coded(warning, "suspect") for warning in result.warnings))
    return {(note.values["column"], value) for note in notes for value in note.values["values"]}


def checked(sample):
    return vv.interval_test(sample, 1, lower=-1, upper=1, nan_policy="omit")


@pytest.mark.parametrize(
    ("opening", "row", "closing"),
    [
        ("<s><noDataValue>-999999.0</noDataValue><vs>", "<value>{}</value>", "</vs></s>"),
        ("# Missing value: -999999\nday,value\n", "1,{}\n", ""),
    ],
)
def test_a_declared_code_is_honoured(opening, row, closing, caplog):
    rows = "".join(map(row.format, [31, 35, -999999, 40, 38, -999999, 33, 39]))
    sample = vv.read_sample((opening + rows + closing).encode(), "value", nan_policy="omit")
    assert (len(sample), sample.mean()) == (6, 36)
    assert "-999999" in caplog.text


def test_a_count_of_gaps_is_no_code():
    assert vv.read_sample("# Missing values: 2\nx\n1\n2\n3\n").tolist() == [1, 2, 3]


def test_a_code_in_a_dataframe_reaches_each_result():
    table, code = river(), {("gauge", "-1.2345")}
    model, gauge = table["model"], table["gauge"]
    assert named(vv.skill_scores(model, gauge)) == code
    assert named(vv.interval_test(model, gauge, lower=-9, upper=9, paired=True)) == code
    assert named(vv.validate(table, table[1:], [vv.Check("Flow", ("model", "gauge"))])) == code
    assert not named(vv.validate(table, table[1:], [vv.Check("Flow", "model")]))


@pytest.mark.parametrize(
    "result_of",
    [
        lambda m, r: vv.range_of_accuracy(m, r, outputs=["flow"], lower=-9, upper=9),
        lambda m, r: vv.joint_region(m, r, outputs=["flow", "depth"]),
        lambda m, r: vv.validity_domain(m, r, condition="site", lower=-9, upper=9),
        lambda m, r: vv.compare(m, r, output="flow"),
        lambda m, r: vv.behavior(m, r, x=("depth", "mean"), y=("flow", "mean")),
        lambda m, r: vv.apply_technique(m, r, technique="manova", outputs=["flow", "depth"]),
        lambda m, r: vv.reference_distribution(m["flow"], r["flow"][:15], rng=0),
        lambda m, r: vv.compare_spectra(m["flow"], r["flow"]),
        lambda m, r: vv.batch_means(r["flow"], size=10),
        lambda m, r: checked(vv.batch_means(r["flow"], size=60)),
        lambda m, r: vv.turing_deck(m["flow"], r["flow"], rng=0),
        lambda m, r: vv.warm_up(r["flow"]),
        lambda m, r: vv.required_replications(r["flow"], 1),
    ],
)
def test_every_method_names_a_code_and_is_silent_without_one(result_of):
    rng = np.random.default_rng(0)
    model, real = (
        pd.DataFrame(rng.normal([50, 9], [5, 1], (120, 2)), columns=["flow", "depth"]).assign(
            site=np.arange(120) % 2
        )
        for _ in range(2)
    )
    assert not named(result_of(model, real))
    real.loc[[7, 90], "flow"] = -999
    assert named(result_of(model, real)) == {("flow", "-999")}


def test_a_code_is_named_once_and_also_among_replicated_samples():
    rng = np.random.default_rng(0)
    model, real = (pd.DataFrame(rng.normal(50, 5, (120, 2)), columns=[*"xy"]) for _ in range(2))
    model.loc[7, "x"] = -999
    for result in (
        vv.reference_distribution(model["x"].to_numpy().reshape(12, 10), real["x"][:10]),
        vv.apply_technique(model, real, technique="manova"),
        vv.apply_technique(model["x"], real["x"], technique="spectral"),
    ):
        assert sum(bool(coded(doubt, "suspect")) for doubt in result.warnings) == 1


def test_means_do_not_hide_a_code_and_mending_ends_the_caution():
    written, code = river().to_csv(index=False), {("gauge", "-1.2345")}
    assert named(checked(vv.read_sample(written, "gauge", group="week"))) == code
    model, gauge = (vv.read_sample(written, name, key="date") for name in ("model", "gauge"))
    assert named(vv.skill_scores(*vv.pair_samples(model, gauge, group="week"))) == code
    assert not named(checked(gauge[gauge > 0]))


@pytest.mark.parametrize(
    ("written", "column", "options", "suspects", "mean"),
    [
        (STAYS, "w", W, {"start=1900-01-01T00:00:00", "end=2199-12-31T00:00:00"}, 20),
        (REQUESTS, "Request Count", {}, {"Request Count=300"}, 75),
        (REQUESTS, "Average Response Time", {}, {"Average Response Time=58.2666"}, 69.5),
        (NODES, "VEHS(ALL)", {}, {"VEHS(ALL)=180", "VEHS(ALL)=210"}, 65),
        ("a,b\n-1,-1\n4.5,-2\n6,3\n7.5,4\n", "a", {}, {"a=-1"}, 6),
    ],
)
def test_suspects_are_kept_and_named_until_they_are_left_out(
    written, column, options, suspects, mean
):
    sample = vv.read_sample(written, column, **options)
    assert sample.notna().all()
    assert suspects <= set(map("=".join, named(checked(sample))))
    mended = vv.read_sample(written, column, missing=list(suspects), nan_policy="omit", **options)
    assert mended.mean() == pytest.approx(mean)
    assert not named(checked(mended))


def test_a_code_of_one_column_leaves_the_others_alone():
    table = vv.read_table("a,b\n-1,-1\n4,-2\n", missing=["a=-1"])
    assert table.isna().sum().tolist() == [1, 0]


def test_a_scorecard_names_placeholder_stamps_among_its_own_rows():
    log = vv.read_table(STAYS).assign(site=list("abaaa"), n=[3, 1, 4, 1, 5])
    log = log[log["id"] != 4]
    check = {"statistic": "count", "per": "day"}
    card = vv.validate(log, log[1:], [vv.Check("Ends", **check)], time="end")
    assert ("end", "2199-12-31T00:00:00") in named(card)


@pytest.mark.parametrize("n", [12, 5000])
@pytest.mark.parametrize("codes", [[-99], [-1, -1], [9999], [1e20], [-9999, -999, 99999], [0, 0]])
def test_codes_among_ordinary_values(codes, n):
    values = np.random.default_rng(0).uniform(30, 38, n).round(2)
    values[3 : 3 + len(codes)] = codes
    (suspect,) = screen({"x": pd.Series(values)})
    assert values[suspect.rows].tolist() == codes


def test_floods_and_long_waits_are_data():
    rng = np.random.default_rng(0)
    draws = [rng.lognormal(2, 1.5, n).round(1) for n in (5, 20, 200) for _ in range(150)]
    assert np.mean([bool(screen({"x": pd.Series(x)})) for x in draws]) < 0.02


def test_a_study_keeps_the_caution(tmp_path):
    sample = vv.read_sample(river().to_csv(index=False), "gauge", group="week")
    study = vv.Study()
    study.add(checked(sample), element="Flow")
    study.save(tmp_path / "study.json")
    (entry,) = vv.Study.load(tmp_path / "study.json").evidence
    assert any("1.2345" in warning for warning in entry.warnings)
    assert named(entry.result) == {("gauge", "-1.2345")}


@pytest.mark.parametrize("levels", [[1, 2, 3], [500, 1000, 1500]])
def test_levels_that_repeat_are_no_subtotals(levels):
    assert screen({"load": pd.Series(levels * 20)}) == []


def test_blocks_that_end_in_their_sums_are_subtotals():
    (found,) = screen({"cars": pd.Series([110, 70, 180, 95, 120, 215])})
    assert np.flatnonzero(found.rows).tolist() == [2, 5]


def test_a_lone_value_far_beyond_a_short_tail_is_named():
    wind = pd.Series(12 * np.random.default_rng(0).weibull(2, 5000)).round()
    assert not screen({"wind": wind})
    wind[70] = 25 * wind.max()
    assert [np.flatnonzero(found.rows).tolist() for found in screen({"wind": wind})] == [[70]]


def test_batch_means_with_a_caution_still_pair_by_position():
    rng = np.random.default_rng(0)
    real, model = rng.normal(50, 3, 600), pd.Series(rng.normal(50, 1, 10), range(5, 15))
    real[77] = -999
    result = vv.interval_test(model, vv.batch_means(real, size=60), lower=-8, upper=8, paired=True)
    assert result.difference == pytest.approx(model.mean() - real.mean())
    assert ("value", "-999") in named(result)


@pytest.mark.parametrize("period", [None, "day"])
def test_a_code_within_batch_means_is_still_named_after_more_observations(period, opened, tmp_path):
    hours = pd.date_range("2026-03-02", periods=480, freq="h")
    real = pd.Series(np.random.default_rng(0).normal(50, 3, 480), hours)
    real.iloc[77] = -999
    means = vv.batch_means(real, size=None if period else 24, period=period)
    panel = opened(vv.IntervalPanel([49.0, 50.0, 52.0], means, lower=-8, upper=8))
    panel.add_observations(reference=[50.0])
    assert ("value", "-999") in named(panel.result)
    assert run_code(panel).difference == pytest.approx(panel.result.difference)
    study = vv.Study()
    study.add(panel, element="Wait")
    study.save(tmp_path / "study.json")
    assert ("value", "-999") in named(vv.Study.load(tmp_path / "study.json").evidence[0].result)
