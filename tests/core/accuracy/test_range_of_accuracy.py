import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats import multivariate

import vvwidgets as vv
from tests.helpers import assert_rate, reference_values

CASE = reference_values("multivariate_case")
MODEL, REAL = (pd.DataFrame(CASE[side], columns=list("abc")) for side in ("model", "reference"))


@pytest.mark.parametrize("approach", ["I", "II", "III"])
def test_intervals_match_r_with_columns_in_any_order(approach):
    for sides in ((CASE["model"], CASE["reference"]), (MODEL, REAL[list("cab")])):
        r = vv.range_of_accuracy(*sides, approach=approach, confidence=0.9)
        assert np.column_stack([r.low, r.high]) == pytest.approx(
            np.array(CASE[f"approach_{approach}"])
        )


def test_variance_ratios_match_r():
    r = vv.range_of_accuracy(MODEL, REAL, quantity="variance")
    assert [r.low[0], r.high[0]] == pytest.approx(reference_values("techniques")["variance_ratio"])


@pytest.mark.parametrize(("paired", "key"), [(False, "hotelling"), (True, "hotelling_paired")])
def test_the_joint_region_matches_r_and_its_shadows_are_the_t2_intervals(paired, key):
    scale = [1e-8, 1, 1e9]
    region = vv.joint_region(MODEL * scale, REAL * scale, paired=paired)
    assert {"statistic": region.statistic, "pvalue": region.pvalue} == pytest.approx(CASE[key])
    intervals = vv.range_of_accuracy(
        MODEL * scale, REAL * scale, method="t2", approach="III" if paired else "I"
    )
    assert region.to_frame()["high"].to_numpy() == pytest.approx(intervals.high, abs=0, rel=1e-9)


def test_analytic_values_give_the_one_sample_form():
    expected = multivariate.test_mvmean(MODEL, [10, 10.5, 9])
    assert vv.joint_region(MODEL, {"c": 9, "a": 10, "b": 10.5}).pvalue == pytest.approx(
        expected.pvalue
    )


def trials(n_trials, *, paired, correlation=0.0, n=25):
    rng = np.random.default_rng(0)
    covariance = np.full((3, 3), correlation) + (1 - correlation) * np.eye(3)
    for _ in range(n_trials):
        model, real = rng.multivariate_normal([0, 0, 0], covariance, (2, n))
        yield (0.6 * model + 0.8 * real if paired else model), real


@pytest.mark.long
@pytest.mark.parametrize(
    ("approach", "method", "quantity", "least", "most"),
    [
        ("I", "bonferroni", "mean", 0.86, 0.94),
        ("III", "bonferroni", "mean", 0.86, 0.94),
        ("I", "bonferroni", "variance", 0.86, 0.94),
        ("III", "bonferroni", "variance", 0.86, 0.94),
        ("I", "bootstrap", "mean", 0.85, 0.96),
        ("III", "bootstrap", "variance", 0.83, 0.96),
        ("III", "t2", "mean", 0.9, 1),
        ("II", "bonferroni", "mean", 0.9, 1),
        ("II", "bonferroni", "variance", 0.9, 1),
    ],
)
def test_joint_coverage(approach, method, quantity, least, most):
    truth, options = (
        float(quantity == "variance"),
        {"approach": approach, "method": method, "quantity": quantity},
    )
    results = [
        vv.range_of_accuracy(*sides, **options, rng=1)
        for sides in trials(200 if method == "bootstrap" else 400, paired=approach == "III")
    ]
    assert least <= np.mean([((r.low <= truth) & (truth <= r.high)).all() for r in results]) <= most


@pytest.mark.long
@pytest.mark.parametrize("paired", [False, True])
def test_the_joint_region_covers_exactly(paired):
    sides = trials(500, paired=paired, correlation=0.7, n=8)
    assert_rate([vv.joint_region(*s, paired=paired).contains([0, 0, 0]) for s in sides], 0.9)


def test_the_verdict_names_the_outputs_and_the_remedy():
    r = vv.range_of_accuracy(MODEL + np.array([0, 0, 5]), REAL, lower=-0.9, upper=0.9)
    assert r.verdict == "invalid"
    assert "outside the range for c, and needs revising" in str(r)
    assert "The data do not decide b. For b, about" in str(r)
    assert vv.range_of_accuracy(MODEL, REAL, lower=-2, upper=2).verdict == "valid"
    assert "Give an acceptable range for b and c" in str(
        vv.range_of_accuracy(MODEL, REAL, upper={"a": 2})
    )


def test_a_large_budget_is_split_by_the_square_root_rule():
    r = vv.range_of_accuracy(3 * MODEL[["a"]], MODEL[["a"]], lower=-1, upper=1)
    best = r.best_split(100_000, model_cost=1, reference_cost=16)
    assert best.model / best.reference == pytest.approx(3 * 4, rel=0.02)
    assert 99_984 <= best.cost <= 100_000
    assert r.half_lengths(model=best.model, reference=best.reference) == pytest.approx(
        [best.worst_ratio]
    )


def test_paired_tables_align_and_missing_rows_are_counted():
    holed = REAL.assign(b=REAL["b"].mask(REAL.index == 3))
    r = vv.range_of_accuracy(MODEL, holed[::-1], approach="III", nan_policy="omit")
    assert r.estimate == pytest.approx((MODEL - REAL).drop(3).mean().to_numpy())
    assert "Left out 1 row" in str(r)


@pytest.mark.parametrize(
    ("model", "reference", "message"),
    [
        (MODEL[:2], REAL[:2], "3 outputs need at least 1 more rows"),
        (
            MODEL.assign(d=MODEL.a + MODEL.c),
            REAL.assign(d=REAL.a + REAL.c),
            "'d' follows exactly from 'a', 'c'",
        ),
        (MODEL.assign(b=0.3), REAL.assign(b=0.6), "'b' has no variance"),
        (MODEL, REAL.rename(columns={"c": "C"}), "model has the column 'c' and reference has not"),
        (MODEL.assign(b="x"), REAL, "column 'b' of model must hold numbers"),
        (MODEL, REAL.assign(c=np.nan), "'c' of reference has missing values"),
    ],
)
def test_bad_tables_name_the_column(model, reference, message):
    with pytest.raises(vv.InputError, match=message):
        vv.joint_region(model, reference)


def test_missing_values_do_not_shift_pairs_that_share_a_label():
    model, real = (side.set_axis(["Mon"] * len(side)) for side in (MODEL, REAL))
    model.iloc[0, 0] = real.iloc[-1, 1] = np.nan
    r = vv.range_of_accuracy(model, real, approach="III", nan_policy="omit")
    assert r.estimate == pytest.approx((MODEL - REAL)[1:-1].mean().to_numpy())
    assert "no partner" not in str(r)


@pytest.mark.parametrize(
    "sides",
    [(MODEL[["a"]], REAL[["a"]]), (MODEL, REAL[["a"]]), (MODEL, REAL["a"]), (MODEL, {"z": 5})],
)
def test_a_lone_column_does_not_stand_in_for_another_output(sides):
    with pytest.raises(vv.InputError, match="no column 'b'"):
        vv.range_of_accuracy(*sides, outputs=["b"])


def test_a_lone_column_may_have_a_name_of_its_own():
    r = vv.range_of_accuracy(MODEL, REAL["b"].rename("observed"), outputs=["b"])
    assert r.estimate == pytest.approx([MODEL["b"].mean() - REAL["b"].mean()])


def test_unequal_sizes_make_milder_differences_in_spread_worth_a_warning():
    model, real = (
        stats.norm.ppf(np.random.default_rng(0).permutation(np.linspace(0.02, 0.98, n)))
        for n in (100, 10)
    )
    assert "variances differ" in str(vv.joint_region(model, 1.25 * real))
