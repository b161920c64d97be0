import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import vvwidgets as vv
from benchmarks.risk_cases import cases, results_of_looks
from benchmarks.risks import clean_test, results
from vvwidgets.cli import main
from vvwidgets.core.interval.looks import beta_for_each_look, risk_over_looks
from vvwidgets.core.results import claims_of

G = np.random.default_rng
SHAPES = {
    "normal": lambda g, n: g.normal(10, 1, n),
    "signed": lambda g, n: g.standard_t(4, n),
    "skewed": lambda g, n: g.lognormal(0, 1, n),
    "binary": lambda g, n: np.append(g.random(n - 2) < 0.3, [0.0, 1.0]),
}


@st.composite
def samples(draw):
    g, shape = G(draw(st.integers(0, 9999))), SHAPES[draw(st.sampled_from(list(SHAPES)))]
    return shape(g, draw(st.integers(12, 80))), shape(g, draw(st.integers(4, 40)))


def within(reach):
    return {"lower": -reach, "upper": reach}


def test_a_pass_that_rests_on_equal_spreads_is_doubted_and_quotes_no_risk():
    g = G(16)
    result = vv.interval_test(g.normal(10, 0.5, 100), g.normal(10.7, 1, 5), **within(0.7))
    assert (result.verdict, result.outcome) == ("valid", "inconclusive")
    assert "same spread" in result.warnings[0]
    assert "more reference observations" in str(result)
    assert "%" not in str(result)


def test_a_pass_on_a_small_skewed_sample_is_doubted():
    g = G(13)
    result = vv.range_of_accuracy(
        {"w": g.gamma(3, 1, 200)}, {"w": g.gamma(3, 4 / 3, 10)}, **within(1)
    )
    assert (result.verdict, result.outcome) == ("valid", "inconclusive")
    assert "alone would pass w" in result.warnings[0]


@pytest.mark.parametrize("flip", [False, True])
def test_a_sample_with_no_event_proves_little_in_any_function(flip):
    model, real = (abs(flip - side) for side in (1.0 * (G(0).random(5000) < 0.01), np.zeros(20)))
    tables = [pd.DataFrame({"lost": side, "site": "a"}) for side in (model, real)]
    for result in (
        vv.interval_test(model, real, **within(0.02), equal_var=False),
        vv.range_of_accuracy(*tables, outputs="lost", **within(0.02)),
        vv.range_of_accuracy(*tables, outputs="lost", **within(0.005)),
        vv.validity_domain(*tables, condition="site", **within(0.02)),
    ):
        assert (result.verdict, result.outcome) == ("inconclusive", "inconclusive")
    # No event in 20 allows 0.139 at 95%, by Clopper and Pearson.
    outcomes = [vv.interval_test(model, real, **within(r)).outcome for r in (0.12, 0.16)]
    assert outcomes == ["inconclusive", "passed"]


@pytest.mark.parametrize("twin", [lambda x: x, np.sort, lambda x: x[:20]])
def test_data_against_themselves_establish_nothing(twin):
    x = G(1).normal(size=60)
    tables = [pd.DataFrame({"x": side, "site": "a"}) for side in (x, twin(x))]
    for result in (
        vv.interval_test(x, twin(x), **within(3)),
        vv.range_of_accuracy(*tables, outputs="x", **within(3)),
        vv.validity_domain(*tables, condition="site", **within(3)),
    ):
        assert (result.verdict, result.outcome) == ("valid", "inconclusive")
        assert "with themselves" in str(result)
        assert claims_of(result)[0].doubts


def test_rounded_samples_that_share_their_values_are_not_taken_for_the_same_data():
    g = G(0)
    assert vv.interval_test(g.poisson(4, 500), g.poisson(4, 20), **within(3)).outcome == "passed"


def test_a_huge_error_is_invalid_however_tight_the_range():
    model, real = G(0).normal([[100], [10]], 1, (2, 5))
    for reach in (50, 0.5, 1e-6):
        result = vv.interval_test(model, real, **within(reach))
        assert (result.verdict, result.outcome) == ("invalid", "failed")


def test_a_perfect_model_with_few_data_is_not_shown_and_is_told_how_many_more():
    result = vv.interval_test(*G(2).normal(10, 1, (2, 15)), **within(0.75))
    assert (result.verdict, result.outcome) == ("invalid", "inconclusive")
    assert all(said in str(result) for said in ("9.995", "9.853", "0.14 too high"))
    assert ("edge" in str(result), "would settle it" in str(result)) == (False, True)


def test_the_further_data_that_it_asks_for_do_settle_it():
    def test(n, looks):
        sides = (vv.Summary(n=n, mean=mean, variance=1) for mean in (0.2, 0))
        return vv.interval_test(*sides, **within(0.6), looks=looks)

    more = int(str(test(10, 1)).split("About ")[1].split()[0])
    assert [test(10 + n, 2).outcome for n in (more - 1, more)] == ["inconclusive", "passed"]


def test_a_further_look_does_not_soften_a_failure():
    sides = vv.Summary(n=10, mean=1.9, variance=1), vv.Summary(n=10, mean=0, variance=1)
    assert {vv.interval_test(*sides, **within(1), looks=n).outcome for n in (1, 5)} == {"failed"}


def test_a_thousandfold_error_is_shown_however_skewed_the_runs():
    runs = G(0).lognormal(0, 2, 10) / 1e5
    assert vv.interval_test(runs, 3.2, **within(20), percent=True).outcome == "failed"


def test_a_lenient_beta_neither_passes_a_bad_model_nor_condemns_a_doubtful_one():
    sides = vv.Summary(n=10, mean=1.3, variance=1), vv.Summary(n=10, mean=0, variance=1)
    result = vv.interval_test(*sides, **within(1), beta=0.99)
    assert (result.verdict, result.outcome) == ("valid", "inconclusive")
    assert vv.interval_test(*sides, **within(1), beta=0.4).outcome == "inconclusive"


@pytest.mark.parametrize("sign", [1, -1])
def test_percent_limits_follow_fiellers_test(sign):
    def pvalue(limit):
        factor = 1 + limit / 100
        return stats.ttest_ind_from_stats(
            13, 2, 200, 10 * factor, 3 * factor, 20, equal_var=False, alternative="less"
        ).pvalue

    edge = optimize.brentq(lambda limit: pvalue(limit) - 0.05, 31, 99)
    sides = (
        vv.Summary(n=200, mean=sign * 13, variance=4),
        vv.Summary(n=20, mean=sign * 10, variance=9),
    )
    below, above = (
        vv.interval_test(*sides, **within(edge + by), percent=True, equal_var=False)
        for by in (-0.01, 0.01)
    )
    assert (below.verdict, below.outcome, above.outcome) == ("valid", "inconclusive", "passed")
    assert "itself uncertain" in below.warnings[0]


@given(samples(), st.floats(0.05, 3), st.sampled_from([0.01, 0.05, 0.2]))
def test_every_function_gives_the_same_outcome(sides, reach, beta):
    tables = [pd.DataFrame({"x": side, "site": "a"}) for side in sides]
    options = within(reach) | {"confidence": 1 - 2 * beta}
    found = [
        vv.interval_test(*sides, **within(reach), beta=beta),
        vv.interval_test(*sides, **within(reach), beta=beta, equal_var=False, method="tost"),
        vv.range_of_accuracy(*tables, outputs="x", **options),
        vv.validity_domain(*tables, condition="site", **options),
    ]
    assert len({result.outcome for result in found}) == 1


@given(samples(), st.floats(-2, 2), st.floats(0.01, 3))
def test_the_outcome_is_that_of_an_interval_around_welchs(sides, centre, reach):
    lower, upper = centre - reach, centre + reach
    result = vv.interval_test(*sides, lower=lower, upper=upper)
    low, high = result._guard.interval.low, result._guard.interval.high
    welch = stats.ttest_ind(*sides, equal_var=False).confidence_interval(0.9)
    assert low <= welch.low + 1e-9 and welch.high - 1e-9 <= high
    expected = (
        "passed"
        if lower <= low and high <= upper
        else "failed"
        if high < lower or low > upper
        else "inconclusive"
    )
    assert result.outcome == expected


@given(samples(), st.sampled_from([1e-9, 1e9]))
def test_the_unit_does_not_matter(sides, unit):
    model, real = (side + G(0).random(len(side)) for side in sides)
    first, second = (vv.interval_test(model * u, real * u, **within(0.8 * u)) for u in (1, unit))
    assert first.outcome == second.outcome


@pytest.mark.slow
@pytest.mark.parametrize("case", cases(), ids=lambda case: case.data)
def test_a_model_at_the_limit_seldom_passes(case):
    # 7% and two standard errors of 400 trials. benchmarks/risks.py has the long runs.
    outcomes = [result.outcome for result in results(case.test, 400)]
    assert max(outcomes.count("passed"), outcomes.count("failed")) / 400 <= 0.095


@pytest.mark.slow
def test_good_passes_on_clean_data_mostly_stay_clean():
    valid = [r.outcome for r in results(clean_test(20, 20), 400) if r.verdict == "valid"]
    assert valid.count("passed") / len(valid) >= 0.85


@pytest.mark.slow
def test_a_ratio_of_variances_is_doubted_on_long_tails():
    g, found = G(0), []
    for _ in range(200):
        sides = {"x": g.standard_t(5, 60) * 3**0.5}, {"x": g.standard_t(5, 60)}
        found.append(vv.range_of_accuracy(*sides, lower=0, upper=3, quantity="variance"))
    assert np.mean([r.verdict == "valid" for r in found]) > 0.09
    assert np.mean([r.outcome == "passed" for r in found]) <= 0.07


@pytest.mark.slow
def test_looking_again_and_again_holds_the_risk():
    g = G(0)
    passes = [
        any(r.outcome == "passed" for r in results_of_looks(g, planned=False)) for _ in range(300)
    ]
    assert np.mean(passes) <= 0.095


@pytest.mark.parametrize(("looks", "two_sided"), [(2, 0.0294), (3, 0.0221), (5, 0.0158)])
def test_the_beta_for_planned_looks_is_pococks(looks, two_sided):
    assert beta_for_each_look(0.025, looks) == pytest.approx(two_sided / 2, abs=1e-4)


def test_the_risk_over_two_looks_is_that_of_the_bivariate_normal():
    both = stats.multivariate_normal(cov=[[1, 0.5**0.5], [0.5**0.5, 1]]).cdf([1.644854] * 2)
    assert math.isclose(risk_over_looks(0.05, 2), 1 - both, abs_tol=1e-4)


@pytest.mark.parametrize(
    ("reach", "shift", "codes"),
    [(0.7, 0, [0, 3]), (3, 0, [0, 0]), (0.5, 0, [1, 3]), (0.1, 9, [1, 1])],
)
def test_strict_exits_by_the_outcome(reach, shift, codes, tmp_path):
    g = G(16)
    np.savetxt(tmp_path / "model.txt", g.normal(10, 0.5, 100) + shift)
    np.savetxt(tmp_path / "real.txt", g.normal(10.7, 1, 5))
    words = [
        "check",
        str(tmp_path / "model.txt"),
        str(tmp_path / "real.txt"),
        f"--lower=-{reach}",
        f"--upper={reach}",
    ]
    assert [main(words), main([*words, "--strict"])] == codes
