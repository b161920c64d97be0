import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL, autoregressive
from vvwidgets.data.suspects import removable, without
from vvwidgets.examples.office import FAULTS, Office
from vvwidgets.plots.chart import render

REAL = Office().log(20, 0)
QUICK = ("load", "mix", "quick appeals", "no referrals", "units", "warm-up")


def clinic(version):
    files = vv.examples.clinic_files()
    real = vv.read_table(files["log"], derive={"wait": "service_start - arrived in minutes"})
    return vv.read_table(files[f"model_v{version}"]), real


def sides(runs=(40, 20), rows=50, seed=0):
    rng = np.random.default_rng(seed)
    return [
        pd.DataFrame(
            {
                "run": np.arange(n).repeat(rows),
                "kind": rng.choice(["a", "b"], n * rows),
                "x": rng.gamma(9, 1, n * rows),
            }
        )
        for n in runs
    ]


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in FAULTS],
)
def test_a_planted_fault_is_found_and_its_check_gives_the_same_numbers(name):
    model = FAULTS[name].planted_in(Office()).log(60, 2)
    found = vv.diagnose(model, REAL, run="day", rng=0).findings[:3]
    lead = next(f for f in found if (f.check.measure, f.check.by) in FAULTS[name].shows_in)
    rows = vv.validate(model, REAL, [lead.check], run="day").to_frame().set_index("condition")
    row = rows.loc["all" if lead.condition is None else lead.condition]
    assert [row["model"], row["reference"]] == pytest.approx([lead.model, lead.reference], rel=0.02)


def test_the_clinic_s_flat_arrivals_come_first_and_its_mended_model_has_nothing():
    first = vv.diagnose(*clinic(1), run=("replication", "day"), rng=0).to_frame().iloc[0]
    assert (first["measure"], first["statistic"], first["by"]) == (None, "count", "hour of day")
    model, real = clinic(1)
    in_hour = (model["arrival_time"] // 60 + 8 == first["condition"]).sum()
    assert first["model"] == pytest.approx(in_hour / 30)
    assert first["reference"] == (real["arrived"].dt.hour == first["condition"]).sum() / 20
    mended = vv.diagnose(*clinic(2), run=("replication", "day"), rng=0)
    assert mended.to_frame().empty
    assert mended._grade() == "unjudged"


@pytest.mark.slow
def test_a_perfect_model_seldom_has_a_finding_on_skewed_days():
    def has_finding(seed):
        tables = sides((24, 10), 20, seed)
        levels = np.random.default_rng(seed).lognormal(0, 1, (2, 24))
        skewed = [t.assign(x=t["x"] * own[t["run"]]) for t, own in zip(tables, levels, strict=True)]
        return bool(vv.diagnose(*skewed, run="run", rng=seed).findings)

    assert sum(map(has_finding, range(150))) <= 14  # 5% gives more than this once in 100 tries.


def test_a_certain_but_tiny_difference_is_left_out():
    model, real = sides(rows=4000)
    assert not vv.diagnose(model.assign(x=model["x"] * 1.008), real, run="run", rng=0).findings
    assert vv.diagnose(model.assign(x=model["x"] * 1.1), real, run="run", rng=0).findings


def test_a_gap_that_is_all_mix_is_put_down_to_the_mix():
    model, real = sides()
    model.loc[model.index % 2 == 0, "kind"] = "b"
    model, real = (t.assign(x=t["x"] + 10 * (t["kind"] == "b")) for t in (model, real))
    checks = [lead.check for lead in vv.diagnose(model, real, "x", run="run", rng=0).findings]
    assert ("kind", "share") in [(check.measure, check.statistic) for check in checks]
    assert all(check.by is None for check in checks)


def river(values):
    return pd.DataFrame(
        {"flow": values}, pd.date_range("2020-01-01", periods=len(values), name="date")
    )


def test_paired_series_show_dry_days_and_early_peaks():
    flow = np.exp(autoregressive(np.random.default_rng(0), 1500, 0.7))
    dry = vv.diagnose(river(flow), river(flow * (flow > 8)), paired=True, rng=0).findings[0]
    assert (dry.check.statistic, dry.check.above) == ("share", 0)
    assert (dry.model, dry.reference) == pytest.approx((1, np.mean(flow > 8)))
    early = vv.diagnose(river(np.log(flow[2:])), river(np.log(flow[:-2])), paired=True, rng=0)
    assert "2 days early" in early.findings[0].title


def test_a_warm_up_shows_in_the_first_day_of_long_runs():
    def log(runs, days, seed):
        rng, hours = (
            np.random.default_rng(seed),
            np.arange(days * 48) / 2 + 0.1 * (np.arange(days * 48) % 3),
        )
        table = {
            "replication": np.arange(runs).repeat(len(hours)),
            "x": rng.gamma(9, 1, runs * len(hours)),
        }
        return pd.DataFrame(table).assign(
            time=pd.Timestamp(0) + pd.to_timedelta(np.tile(hours, runs), "h")
        )

    model, real = log(10, 14, 0), log(1, 28, 1).drop(columns="replication")
    model.loc[model["time"].dt.day == 1, "x"] *= 0.6
    found = vv.diagnose(model, real, run=("replication", "day"), rng=0)
    assert "first day" in found.to_frame()["condition"].tolist()


def test_without_runs_counts_are_not_compared_and_it_says_so():
    model, real = (table[["x"]] for table in sides())
    found = vv.diagnose(model, real, rng=0)
    assert (found.findings, len(found.warnings)) == ((), 1)


def test_rows_with_no_value_are_a_finding_with_a_check_that_runs():
    model, real = sides()
    real.loc[::10, "x"] = np.nan
    (lead,) = vv.diagnose(model, real, run="run", rng=0).findings
    assert vv.validate(model, real, [lead.check], run="run").to_frame()["reference"][0] == 0.1


def test_users_labels_stay_text_and_every_finding_has_a_picture():
    model, real = sides()
    model = model.assign(x=model["x"] * 2).replace({"kind": {"a": AWKWARD_LABEL}})
    found = vv.diagnose(model, real, run="run", rng=0)
    assert "<script>" not in found._repr_html_()
    figure = vv.plot_diagnosis(found)
    assert len(figure.axes) == len(found.findings) > 1
    assert render(figure, "svg")


def test_an_unknown_measure_is_named():
    with pytest.raises(vv.InputError, match="'y'"):
        vv.diagnose(*sides(), "y", run="run")


def test_a_code_is_named_and_is_no_finding_once_it_is_left_out():
    model, real = sides()
    real.loc[::10, "x"] = -999
    coded = vv.diagnose(model, real, run="run", rng=0)
    assert any("999" in warning for warning in coded.warnings)
    pressed = without(real, removable(coded.warnings))
    for mended in (pressed, vv.read_table(real.to_csv(index=False), missing=[-999])):
        assert not vv.diagnose(model, mended, run="run", rng=0).findings
    unfinished = real.assign(x=real["x"].mask(real["x"] < 0))
    assert vv.diagnose(model, unfinished, run="run", rng=0).findings[0].reference == 0.1


@pytest.mark.parametrize("odd", [np.nan, "long", pd.Timedelta(minutes=5)])
def test_a_column_that_cannot_be_compared_gets_a_warning(odd):
    model, real = sides()
    assert len(vv.diagnose(model.assign(x=odd), real, run="run", rng=0).warnings) == 1


def test_one_row_for_each_run_is_not_set_against_single_events():
    model, real = sides()
    with pytest.raises(vv.InputError, match="one row for each run"):
        vv.diagnose(model.groupby("run", as_index=False)["x"].mean(), real, run="run")


def test_the_order_of_shuffled_rows_is_not_taken_for_time():
    model, real = (s.assign(time=s.index % 50, x=s["x"] + s.index % 50 / 5) for s in sides())
    assert not vv.diagnose(model.sample(frac=1, random_state=0), real, run="run", rng=0).findings


def test_pairs_with_no_column_in_common_are_refused_with_both_names():
    flow = np.random.default_rng(0).gamma(9, 1, 200)
    with pytest.raises(vv.InputError, match=r"Qsim.*Qobs"):
        vv.diagnose(pd.DataFrame({"Qsim": flow + 1}), pd.DataFrame({"Qobs": flow}), paired=True)
