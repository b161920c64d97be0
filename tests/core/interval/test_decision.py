import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.weightstats import ttost_ind, ttost_paired

import vvwidgets as vv
from tests.helpers import assert_rate, reference_values
from vvwidgets.examples.published import FINAL, INITIAL

RANGE = {"lower": -0.75, "upper": 0.75}
A, B = [1.0, 2.5, 3.0, 4.5], [2.0, 2.0, 4.0, 3.0]


def test_published_pooled_variances():
    initial = vv.interval_test(*INITIAL, **RANGE, beta=0.4)
    assert initial.pooled_variance == pytest.approx(2.480, abs=5e-4)
    for n, expected in ((25, 2.459), (40, 2.505)):
        plan = initial.with_sample_sizes(model=n, reference=20)
        assert plan.pooled_variance == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("lower", "region", "difference_region", "verdict"),
    [
        (-0.75, (-1.262, 1.262), (-0.627, 0.627), "invalid"),
        (-1, (-1.766, 1.262), (-0.877, 0.627), "valid"),
    ],
)
def test_published_verdicts(lower, region, difference_region, verdict):
    r = vv.interval_test(*FINAL, lower=lower, upper=0.75, beta=0.4)
    assert r.verdict == verdict
    assert r.statistic == pytest.approx(-1.369, abs=5e-4)
    assert (r.region.low, r.region.high) == pytest.approx(region, abs=5e-4)
    found = (r.difference_region.low, r.difference_region.high)
    assert found == pytest.approx(difference_region, abs=5e-4)
    assert f"Sargent’s test says {verdict}" in str(r)
    assert "0.68 too low" in str(r)


@pytest.mark.parametrize(("upper", "beta", "achieved"), [(10, 0.5, 0.656), (5, 0.05, 0.031)])
def test_achieved_risk_in_small_samples(upper, beta, achieved):
    side = vv.Summary(n=5, mean=0, variance=1.655**2)
    r = vv.interval_test(side, side, lower=-upper, upper=upper, beta=beta)
    assert r.achieved_acceptance_probability(upper) == pytest.approx(achieved, abs=6e-4)
    assert any("achieved" in doubt for doubt in r.warnings) == (achieved > beta)


def test_achieved_risk_of_the_published_case():
    r = vv.interval_test(*FINAL, **RANGE, beta=0.4)
    # R 4.2: integrate() of the normal probability of the region over the chi-square density.
    assert r.achieved_acceptance_probability(0.75) == pytest.approx(0.399748, abs=5e-6)


@pytest.mark.parametrize("case", reference_values("interval_cases"))
def test_matches_r(case):
    sides = [case[name] for name in ("model", "reference")]
    options = {name: case[name] for name in ("lower", "upper", "beta", "equal_var", "method")}
    r = vv.interval_test(*(vv.Summary(**s) if isinstance(s, dict) else s for s in sides), **options)
    # R's script calls every empty region inconclusive, even where the t interval misses the range.
    reach = stats.t.ppf(0.95, case["df"]) * case["standard_error"]
    is_far_off = not case["lower"] - reach <= r.difference <= case["upper"] + reach
    is_proved = case["verdict"] == "inconclusive" and is_far_off
    assert r.verdict == ("invalid" if is_proved else case["verdict"])
    for name in ("df", "standard_error", "statistic"):
        assert getattr(r, name) == pytest.approx(case[name], rel=1e-9)
    assert [r.region.low, r.region.high] == pytest.approx(case["region"], abs=1e-6)
    for name, error in (
        ("acceptance_probability", 1e-6),
        ("achieved_acceptance_probability", 1e-4),
    ):
        if name in case:
            assert getattr(r, name)(case["d"]) == pytest.approx(case[name], abs=error)


@pytest.mark.long
@pytest.mark.parametrize("method", ["sargent", "tost"])
@pytest.mark.parametrize(
    ("sizes", "sds", "equal_var", "upper", "beta"),
    [
        ((5, 5), (1.655, 1.655), True, 10, 0.5),
        ((12, 8), (1, 1), True, 0.9, 0.1),
        ((3, 20), (2, 1), False, 2.5, 0.1),
        ((9, 14), (1, 3), False, 2, 0.2),
    ],
)
def test_simulation_confirms_the_achieved_risk(sizes, sds, equal_var, upper, beta, method):
    options = {"lower": -upper, "upper": upper, "beta": beta, "method": method}
    truth = [vv.Summary(n=n, mean=0, variance=sd**2) for n, sd in zip(sizes, sds, strict=True)]
    expected = vv.interval_test(*truth, **options, equal_var=equal_var)
    rng = np.random.default_rng(0)
    passes = [
        vv.interval_test(
            rng.normal(upper, sds[0], sizes[0]),
            rng.normal(0, sds[1], sizes[1]),
            **options,
            equal_var=equal_var,
        ).verdict
        == "valid"
        for _ in range(1200)
    ]
    assert_rate(passes, expected.achieved_acceptance_probability(upper))


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_scipy_and_statsmodels(seed):
    model, reference = np.random.default_rng(seed).normal([[0.3], [0]], 1, (2, 30))
    tost = {**RANGE, "method": "tost"}
    for options, ttest, (pvalue, *_) in (
        ({}, stats.ttest_ind(model, reference), ttost_ind(model, reference, -0.75, 0.75)),
        (
            {"equal_var": False},
            stats.ttest_ind(model, reference, equal_var=False),
            ttost_ind(model, reference, -0.75, 0.75, usevar="unequal"),
        ),
        (
            {"paired": True},
            stats.ttest_rel(model, reference),
            ttost_paired(model, reference, -0.75, 0.75),
        ),
    ):
        r = vv.interval_test(model, reference, **tost, **options)
        assert (r.statistic, r.df) == pytest.approx((ttest.statistic, ttest.df))
        assert (r.verdict == "valid") == (pvalue <= 0.05)
    one_sample = stats.ttest_1samp(model, 0.2).statistic
    assert vv.interval_test(model, 0.2, **RANGE).statistic == pytest.approx(one_sample)
    assert vv.interval_test(0.2, model, **RANGE).statistic == pytest.approx(-one_sample)


cases = st.fixed_dictionaries(
    {
        "lower": st.floats(-3, -0.01) | st.just(-math.inf),
        "upper": st.floats(0.01, 3),
        "beta": st.tuples(st.floats(0.001, 0.9), st.floats(0.001, 0.9)),
        "paired": st.booleans(),
        "equal_var": st.booleans(),
        "method": st.sampled_from(["sargent", "tost"]),
    }
)


@given(cases, st.integers(0, 1000), st.integers(2, 40))
def test_rescaling_and_mirroring_keep_the_verdict(case, seed, n):
    model, reference = np.random.default_rng(seed).normal([[5.4], [5]], [[1], [2]], (2, n))
    verdict = vv.interval_test(model, reference, **case).verdict
    for scale in (1e-8, 1e9):
        scaled = case | {"lower": case["lower"] * scale, "upper": case["upper"] * scale}
        assert vv.interval_test(model * scale, reference * scale, **scaled).verdict == verdict
    mirrored = case | {"lower": -case["upper"], "upper": -case["lower"], "beta": case["beta"][::-1]}
    assert vv.interval_test(reference, model, **mirrored).verdict == verdict


@pytest.mark.slow
@given(cases, st.floats(-24, 6), st.integers(2, 200))
def test_probabilities_are_probabilities(case, power, n):
    sides = (vv.Summary(n=size, mean=0, variance=10**power) for size in (n, 7))
    r = vv.interval_test(*sides, **case | {"paired": False})
    d = [-math.inf, -1e300, -3, 0, case["upper"], 1e9, math.inf]
    for curve in (r.acceptance_probability(d), r.achieved_acceptance_probability(d)):
        assert ((curve >= 0) & (curve <= 1)).all()
        assert curve[-1] == pytest.approx(0, abs=1e-9)
    if case["method"] == "sargent":
        assert r.acceptance_probability(case["upper"]) <= case["beta"][1] + 1e-6


def test_a_one_sided_range_has_exactly_beta_at_its_limit():
    r = vv.interval_test(*FINAL, lower=-math.inf, upper=0.75, beta=0.1)
    assert r.region.low == -math.inf
    assert r.region.high == pytest.approx(stats.nct.ppf(0.1, 43, 0.75 / r.standard_error))
    assert r.acceptance_probability([-50, 0.75]) == pytest.approx([1, 0.1])
    assert r.verdict == "valid"


def test_percent_limits_follow_the_size_of_the_reference():
    r = vv.interval_test([-9.0, -11.0], -20, lower=-5, upper=10, percent=True)
    assert (r.lower, r.upper) == (-1, 2)


def test_an_empty_region_is_inconclusive_and_names_the_sizes_that_open_it():
    r = vv.interval_test(*INITIAL, **RANGE)
    # The region opens once 0.75 exceeds z(0.95) standard errors, at any df.
    n = math.ceil(2 * (2.638 + 2.233) / 2 * (stats.norm.ppf(0.95) / 0.75) ** 2)
    assert r.verdict is vv.Verdict.INCONCLUSIVE
    assert r.acceptance_probability(0) == 0
    assert f"opens at {n} model and {n} reference" in str(r)


def test_series_pair_on_their_index_and_the_rest_is_counted():
    model = pd.Series([1.0, 2.0, 4.0, 7.0, np.nan], list("abcde"))
    reference = pd.Series([9.0, 3.0, 1.5, 1.0, 2.0], list("zcbae"))
    r = vv.interval_test(model, reference, **RANGE, paired=True, nan_policy="omit")
    assert (r.difference, r.df, r.n_left_out) == (0.5, 2, 3)
    assert "2 observations with no partner" in str(r)
    assert "1 pair with a missing value" in str(r)


def test_a_summary_of_differences_is_a_paired_test():
    differences = np.subtract(A, B)
    summary = vv.Summary(n=4, mean=differences.mean(), variance=differences.var(ddof=1))
    from_summary = vv.interval_test(summary, 0, **RANGE, paired=True)
    assert from_summary.statistic == pytest.approx(stats.ttest_rel(A, B).statistic)


@pytest.mark.parametrize(
    ("model", "reference", "options", "message"),
    [
        (A, B, {"lower": 0.9}, r"lower \(0.9\) must be below upper \(0.75\)"),
        (A, B, {"lower": -math.inf, "upper": math.inf}, "both infinite"),
        (A, B, {"lower": math.nan}, "lower must be a number, not NaN"),
        (A, B, {"upper": "1"}, "upper must be a number"),
        (A, B, {"beta": 0}, "above 0 and below 1"),
        (A, B, {"beta": (0.1, 5)}, r"beta \(5\)"),
        (A, B, {"beta": (0.1, 0.1, 0.1)}, "one number, or two"),
        (A, B, {"method": "TOST"}, "one of 'sargent', 'tost'"),
        (A, B, {"paired": "no"}, "True or False"),
        (A, 0, {"percent": True}, "mean is 0"),
        ([1.0], B, {}, "model has 1 observation"),
        (A, [], {}, "reference has 0 observations"),
        ([1, "2", 3], B, {}, "text at index 1: '2'"),
        ("123", B, {}, "is text"),
        ([1, 2j], B, {}, "must hold numbers"),
        ({1: 2, 3: 4}, B, {}, "must be a list"),
        (np.ones((3, 2)), B, {}, r"shape \(3, 2\)"),
        (pd.DataFrame({"a": A, "b": B}), B, {}, "Pass one column"),
        (pd.to_timedelta(A, "s"), B, {}, "dates or durations"),
        ([1, math.inf], B, {}, "1 infinite value"),
        ([1, 2, math.nan], B, {}, 'nan_policy="omit"'),
        ([1, 2, None], B, {}, 'nan_policy="omit"'),
        (np.ma.array([1, 2, 99], mask=[0, 0, 1]), B, {}, 'nan_policy="omit"'),
        ([0.3] * 10, [0.6] * 10, {}, "no variance"),
        (np.add(A, 0.1) * 1.1, np.multiply(A, 1.1), {"paired": True}, "no variance"),
        ([1e200, -1e200], B, {}, "Rescale"),
        (1, 2, {}, "both single values"),
        (A, B[:3], {"paired": True}, "model has 4 observations and reference has 3"),
        (*FINAL, {"paired": True}, "needs the observations"),
        (pd.Series(A, [1, 1, 2, 3]), pd.Series(B), {"paired": True}, "repeats the label 1"),
        (pd.Series(A, list("abcd")), pd.Series(B), {"paired": True}, "share no index label"),
    ],
)
def test_bad_input_names_its_cause(model, reference, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.interval_test(model, reference, **RANGE | options)


@pytest.mark.parametrize("bad", [{"n": 1}, {"n": 2.5}, {"variance": -1}, {"mean": math.inf}])
def test_bad_summaries(bad):
    with pytest.raises(vv.InputError, match=next(iter(bad))):
        vv.Summary(**{"n": 5, "mean": 0, "variance": 1} | bad)


def test_a_result_renders_and_tabulates():
    r = vv.interval_test(*FINAL, **RANGE, beta=0.4)
    assert "(−1.262, 1.262)" in r._repr_html_()
    assert r.to_frame().loc[0, ["verdict", "n_model", "df"]].tolist() == ["invalid", 25, 43]


def test_a_range_in_percent_is_also_given_in_the_units_of_the_data():
    result = vv.interval_test([148, 150, 153], [199, 200, 201], lower=-10, upper=10, percent=True)
    assert "±10% (here ±20)" in str(result)


def test_a_column_paired_with_itself_is_not_blamed_on_the_seeds():
    with pytest.raises(vv.InputError, match="which file and column"):
        vv.interval_test(A, A, lower=-1, upper=1, paired=True)
