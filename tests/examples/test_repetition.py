import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import assert_rate


@pytest.mark.parametrize("difference", [0, 0.75, -1.2])
def test_the_passes_pile_up_to_the_achieved_curve(difference):
    found = vv.examples.repeat_validation(difference, n=10, beta=0.3, repeats=20_000)
    assert_rate(found.passed, found.plan.achieved_acceptance_probability(difference))
    critical, shift = stats.t.ppf(0.975, 18), difference / (1.65 * np.sqrt(2 / 10))
    assert_rate(found.not_significant, np.diff(stats.nct.cdf([-critical, critical], 18, shift))[0])


@pytest.mark.parametrize("difference", [0.75, -1.5])
def test_failures_are_as_common_as_the_interval_test_finds_them(difference):
    found = vv.examples.repeat_validation(difference, n=20, repeats=20_000)
    beyond = (abs(difference) - 0.75) / (1.65 * np.sqrt(2 / 20))
    chance = stats.nct.sf(stats.t.ppf(0.95, 38), 38, beyond)
    assert_rate(found.failed, chance)
    samples = np.random.default_rng(0).normal([[difference], [0]], 1.65, (300, 2, 20))
    sides = [[vv.Summary(n=20, mean=x.mean(), variance=x.var(ddof=1)) for x in s] for s in samples]
    results = [vv.interval_test(*pair, lower=-0.75, upper=0.75, beta=0.2) for pair in sides]
    assert_rate([result.outcome == "failed" for result in results], chance)


def test_too_few_data_leave_the_question_open_and_get_no_credit():
    found = vv.examples.repeat_validation(1.0, n=5, beta=0.05)
    assert found.failed.mean() < 0.15
    assert (found.outcomes == "inconclusive").mean() > 0.8
    assert "even a model in the middle of the range" in str(found)
    assert "in the middle" not in str(vv.examples.repeat_validation(1.0, n=200))


@pytest.mark.parametrize(("n", "beta"), [(8, 0.4), (25, 0.2), (100, 0.01)])
def test_each_outcome_is_the_interval_tests_on_the_same_summaries(n, beta):
    found = vv.examples.repeat_validation(0.8, n=n, beta=beta, repeats=150, rng=3)
    shares, df = np.random.default_rng(3).random((150, 2)), 2 * n - 2
    means = stats.norm.ppf(shares[:, 0], 0.8, 1.65 * np.sqrt(2 / n))
    variances = 1.65**2 * stats.chi2.isf(shares[:, 1], df) / df
    outcomes = [
        vv.interval_test(
            *(vv.Summary(n=n, mean=at, variance=variance) for at in (mean, 0)),
            lower=-0.75,
            upper=0.75,
            beta=beta,
        ).outcome
        for mean, variance in zip(means, variances, strict=True)
    ]
    assert len(set(outcomes)) > 1
    assert found.outcomes.tolist() == outcomes


@pytest.mark.parametrize(("n", "beta"), [(2, 0.01), (2, 0.9), (5, 0.2), (25, 0.05), (200, 0.5)])
def test_each_repeat_is_judged_as_scipy_s_noncentral_t_judges_it(n, beta):
    found = vv.examples.repeat_validation(0.6, lower=-np.inf, n=n, beta=beta, rng=3)
    shares, df = np.random.default_rng(3).random((1000, 2)), 2 * n - 2
    spread = 1.65 * np.sqrt(2 / n)
    error = spread * np.sqrt(stats.chi2.isf(shares[:, 1], df) / df)
    t = stats.norm.ppf(shares[:, 0], 0.6, spread) / error
    chance = stats.nct.cdf(t, df, 0.75 / error)
    known = ~np.isnan(chance)
    assert known.mean() > 0.99
    assert (found.passed == (chance <= beta))[known].all()
