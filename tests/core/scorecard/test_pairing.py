import math

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv

RMSE = vv.Check("RMSE", "time", statistic="rmse", upper=1)
RNG = np.random.default_rng(0)
REAL, ERROR, ORDER = RNG.exponential(20, 60), RNG.normal(0, 0.1, 60), RNG.permutation(60)
TRUE_RMSE = np.sqrt(np.mean(ERROR**2))


def requests(ours=int, theirs="req-{}".format, order=ORDER):
    model = pd.DataFrame({"request id": list(map(ours, order)), "time": (REAL + ERROR)[order]})
    return model, pd.DataFrame({"request_id": list(map(theirs, range(60))), "time": REAL})


def keyed(tables):
    return [table.set_index(table.columns[0]) for table in tables]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (int, "req-{}".format),
        (int, "R{:04}.json".format),
        ("sim_{}".format, "bench-{:03}".format),
        (str, "{:03}".format),
        ("x{}y".format, "real-x{}y".format),
    ],
)
def test_ids_pair_once_each_side_s_own_prefix_and_suffix_are_set_aside(ours, theirs):
    model, real = keyed(requests(ours, theirs))
    card = vv.validate(model, real, [RMSE], paired=True)
    assert card.to_frame()["difference"][0] == pytest.approx(TRUE_RMSE)
    assert f"Paired {ours(0)} with {theirs(0)}" in " ".join(card.warnings)
    assert vv.skill_scores(model, real).rmse == pytest.approx(TRUE_RMSE)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (pd.Index([1, 2, 3], name="id"), ["req-1", "req-01", "req-2"]),
        (pd.Index([1, 2, 3], name="id"), ["a-1", "b-2", "a-3"]),
        (pd.Index([0, 1, 2], name="id"), ["req-10", "req-11", "req-12"]),
        (["2020-01", "2020-02", "2020-03"], ["2021-01", "2021-02", "2021-03"]),
        (["-1", "-2", "-3"], ["1", "2", "3"]),
        (None, ["req-2", "req-0", "req-1"]),
    ],
)
def test_keys_that_are_ambiguous_or_differ_are_never_paired(ours, theirs):
    with pytest.raises(ValueError, match=r"ambiguous|share no"):
        vv.skill_scores(pd.Series([1.0, 2, 4], ours), pd.Series([1.0, 2, 3], theirs))


@pytest.mark.parametrize("paired", [False, True])
def test_pairs_by_position_get_no_verdict_when_the_ids_are_in_another_order(paired):
    model, real = requests()
    twice = pd.concat([model, model], ignore_index=True)
    for sides in (
        (model, real),
        (model.rename(columns={"request id": "id"}), real),
        (twice, twice.sort_values("request id", ignore_index=True)),
    ):
        (row,) = vv.validate(*sides, [RMSE], paired=paired).to_frame().itertuples()
        assert row.verdict == "inconclusive"
        assert math.isnan(row.difference)
    assert vv.validate(*requests(order=np.arange(60)), [RMSE], paired=paired).outcome == "passed"


def test_a_plan_pairs_by_id(tmp_path):
    for name, table in zip(("sim", "real"), requests(), strict=True):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "plan.toml").write_text(
        'version = 1\npaired = true\n[model]\nfile = "sim.csv"\nkey = "request id"\n'
        '[reference]\nfile = "real.csv"\nkey = "request_id"\n'
        '[[check]]\nname = "RMSE"\nmeasure = "time"\nstatistic = "rmse"\nupper = 1\n'
    )
    card = vv.Plan.load(tmp_path / "plan.toml").run()
    assert card.to_frame()["difference"][0] == pytest.approx(TRUE_RMSE)


def test_a_score_s_interval_stays_possible_and_that_decides_nothing():
    real = np.zeros(365)
    real[[40, 200]] = 0.01, 4
    model = real / 2 + np.random.default_rng(1).exponential(3, 365)
    sides = pd.DataFrame({"flow": model}), pd.DataFrame({"flow": real})
    check = vv.Check("Bias", "flow", statistic="pbias", lower=-101)
    (row,) = vv.validate(*sides, [check], paired=True).to_frame().itertuples()
    assert (row.low, row.high, row.verdict) == (-100, math.inf, "inconclusive")
    real[::30] = np.random.default_rng(2).lognormal(0, 3, 13)
    scores = vv.skill_scores(model, real, limits={"pbias": (-101, None)}).to_frame()
    assert tuple(scores.loc["pbias", ["low", "meets"]]) == (-100, "unclear")
    below_zero = vv.skill_scores(model - 1, real).to_frame()
    assert below_zero["low"]["pbias"] < -100
