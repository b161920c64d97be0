import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv

COUNT = vv.Check("Count", statistic="count", lower=-3, upper=3)


def log(seed):
    rng = np.random.default_rng(seed)
    columns = {"wait": rng.exponential(5, 600), "kind": rng.choice(["a", "b"], 600)}
    return pd.DataFrame({"run": np.arange(600) // 30} | columns)


def test_a_run_that_gives_no_rows_counts_as_zero(tmp_path):
    sizes = []

    def model(rng):
        sizes.append(rng.poisson(30) * (rng.random() < 0.5))
        return pd.DataFrame({"wait": rng.exponential(5, sizes[-1])})

    card = vv.validate(model, log(0), [COUNT], run="run", rng=1)
    assert card.to_frame()["model"][0] == pytest.approx(np.mean(sizes))
    assert card.verdict == "invalid"
    study = vv.Study("Counts")
    study.add(card)
    study.save(tmp_path / "study.json")
    assert vv.Study.load(tmp_path / "study.json").conclusion == study.conclusion


@pytest.mark.parametrize("statistic", ["count", "total"])
def test_paired_sides_count_their_own_conditions(statistic):
    real = log(0).rename_axis("patient")
    model = real.assign(kind=np.where(np.arange(600) % 10, "a", "b"), wait=real["wait"] + 0.01)
    check = vv.Check("By kind", "wait", statistic=statistic, by="kind", lower=-3, upper=3)
    card = vv.validate(model, real, [check], run="run", paired=True)
    expected = model.groupby("kind")["wait"].agg(statistic.replace("total", "sum")) / 20
    assert card.to_frame()["model"].tolist() == pytest.approx(expected.tolist())
    assert card.verdict == "invalid"
    assert (
        "different conditions" in card.with_checks([vv.Check("a", "wait", by="kind")]).warnings[0]
    )


def test_a_paired_model_that_loses_rows_fails_its_count():
    real = log(0).rename_axis("patient")
    card = vv.validate(real[real["wait"] < 5], real, [COUNT], run="run", paired=True)
    assert card.verdict == "invalid"


@pytest.mark.parametrize("run", ["run", None])
def test_no_event_on_either_side_does_not_show_that_the_shares_are_equal(run):
    check = vv.Check("Rare", "wait", statistic="share", above=99, lower=-0.002, upper=0.002)
    row = vv.validate(log(0), log(1), [check], run=run).to_frame().iloc[0]
    assert row["verdict"] == "inconclusive"
    assert min(row["high"], -row["low"]) > 0.95 * (1 - 0.05 ** (1 / 600))  # The exact bound.


def test_a_card_keeps_the_data_as_they_were():
    model = log(0)
    card, before = vv.validate(model, log(1), run="run"), model["wait"].sum() / 600
    model["wait"] += 100
    again = card.with_checks([vv.Check("a", "wait", where={"kind": ["a", "b"]})])
    assert again.to_frame()["model"][0] == pytest.approx(before)


def test_days_that_a_filter_removed_are_not_empty_and_labels_are_not_measures():
    times = pd.date_range("2026-03-02", periods=400, freq="144min")
    table = pd.DataFrame({"Session": np.arange(400) * 7, "at": times, "wait": log(0)["wait"][:400]})
    written = table[times.normalize() != "2026-03-12"].to_csv(index=False)
    derive = {"half": "day number of at % 2"}
    halves = [vv.read_table(written, derive=derive, where={"half": half}) for half in (0, 1)]
    card = vv.validate(*halves, run="day")
    assert [check.name for check in card.checks] == ["wait"]
    notes = [note for note in card.with_checks([COUNT]).warnings if "no rows in" in note]
    assert notes
    assert all("no rows in 1 day " in note for note in notes)


def test_an_interval_with_no_end_says_why():
    model, real = ({"x": np.random.default_rng(seed).normal(0, 1, 30)} for seed in (0, 1))
    card = vv.validate(model, real, [vv.Check("a", "x", lower=-9, upper=9, percent=True)])
    assert "could be near 0" in card.to_frame()["note"][0]


def test_a_label_spelt_differently_is_pointed_out():
    model, real = (log(at).replace({"a": name}) for at, name in enumerate(["walk-in", "Walk in"]))
    card = vv.validate(model, real, [vv.Check("a", "wait", by="kind", upper=9)], run="run")
    assert card.verdict == "inconclusive"
    assert "spelt “walk-in”" in card.warnings[0]


def test_an_efficiency_could_not_be_above_one():
    real = pd.DataFrame({"flow": np.exp(np.arange(40) / 4)})
    check = vv.Check("KGE", "flow", statistic="kge", lower=0.5)
    model = real * np.random.default_rng(0).uniform(0.5, 1.5, (40, 1))
    assert vv.validate(model, real, [check]).to_frame()["high"][0] == 1


@pytest.mark.parametrize("minutes", [15, 60])
def test_a_geh_check_says_that_it_is_for_hourly_counts_and_notices_shorter_ones(minutes):
    rng = np.random.default_rng(0)
    times = pd.date_range("2026-03-02", periods=96, freq=f"{minutes}min")
    model, real = (pd.DataFrame({"at": times, "cars": rng.poisson(90, 96)}) for _ in range(2))
    check = vv.Check("Flows", "cars", statistic="geh", lower=0.85)
    card = vv.validate(model, real, [check], paired=True)
    assert "GEH takes each row as one hour's count" in str(card)
    doubts = " ".join(card.warnings)
    assert ("15 minutes apart" in doubts and "both sides by 4" in doubts) == (minutes == 15)
    assert "Skill scores" not in str(card.with_checks([vv.Check("Mean", "cars")]))


def test_a_water_year_is_a_run_in_a_plan_and_a_study_too(tmp_path):
    days = pd.date_range("2000-10-01", "2006-09-30")
    years = np.repeat(np.arange(6), [365, 365, 365, 366, 365, 365])
    for name, flows in ("model", [3, 5, 4, 8, 6, 7]), ("real", [4, 4, 6, 5, 9, 5]):
        table = pd.DataFrame({"date": days, "flow": np.array(flows)[years] + 0.5})
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    sides = [vv.read_table(tmp_path / f"{name}.csv") for name in ("model", "real")]
    checks = [vv.Check("Flow", "flow", lower=-5, upper=5)]
    card = vv.validate(*sides, checks, run="water year")
    assert "in 6 water years" in repr(card)  # These days touch 7 calendar years.
    numbered = vv.validate(*(side.assign(run=years) for side in sides), checks, run="run")
    numbers = card.to_frame().select_dtypes("float")
    pd.testing.assert_frame_equal(numbers, numbered.to_frame().select_dtypes("float"))
    vv.Plan(card).save(tmp_path / "plan.toml")
    assert "in 6 water years" in repr(vv.Plan.load(tmp_path / "plan.toml").run())
    study = vv.Study()
    study.add(card)
    study.hold_back(0.3)
    study.save(tmp_path / "study.json")
    assert "The last 2 water years" in repr(vv.Study.load(tmp_path / "study.json").conclusion)
