import math

import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import assert_rate

SAMPLE = vv.Summary(n=16, mean=0.1, variance=4)


def test_one_sample_gives_the_shifted_t_power_of_two_one_sided_tests():
    result, d = vv.interval_test(SAMPLE, 0, lower=-2, upper=1.5, beta=(0.05, 0.2)), np.arange(-3, 3)
    t = stats.t(15)
    expected = t.cdf((1.5 - d) / 0.5 - t.ppf(0.8)) - t.cdf((-2 - d) / 0.5 + t.ppf(0.95))
    assert result.pass_probability(d) == pytest.approx(expected.clip(0))


def test_a_projection_is_the_curve_of_a_sample_of_that_size():
    small, large = (
        vv.interval_test(vv.Summary(n=n, mean=0, variance=4), SAMPLE, lower=-1.5, upper=1.5)
        for n in (9, 90)
    )
    projected = small.with_sample_sizes(model=90)
    assert projected.pass_probability(0.3) == pytest.approx(large.pass_probability(0.3))


@pytest.mark.parametrize(("beta", "at_limit"), [(0.05, 0.05), (0.4, 0.4), (0.9, 0.5)])
def test_an_open_range_passes_at_its_limit_as_beta_says_up_to_a_half(beta, at_limit):
    result = vv.interval_test(SAMPLE, 0, lower=-math.inf, upper=1, beta=beta)
    found = result.pass_probability([-math.inf, 1, math.inf])
    assert found == pytest.approx([1, at_limit, 0], abs=0.002)


def test_it_is_near_the_share_of_perfect_models_that_pass():
    trials = np.random.default_rng(1).normal(size=(200, 20))
    results = [vv.interval_test(row[:12], row[12:], lower=-1.15, upper=1.15) for row in trials]
    expected = np.mean([result.pass_probability(0) for result in results])
    assert_rate([result.outcome == "passed" for result in results], expected)
