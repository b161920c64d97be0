import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import assert_rate, autoregressive


def pvalues(draw, trials=400, **options):
    rng = np.random.default_rng(0)
    return np.array(
        [
            vv.reference_distribution(
                draw(rng, 8000), draw(rng, 40), n_samples=199, rng=rng, **options
            ).pvalue
            for _ in range(trials)
        ]
    )


def correlated(rng, n):
    return autoregressive(rng, n, 0.8)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (lambda rng, n: rng.exponential(size=n), {}),
        (
            lambda rng, n: rng.exponential(size=n),
            {"statistic": "variance", "alternative": "greater"},
        ),
        (correlated, {}),
        (correlated, {"sampling": "batches", "statistic": "maximum"}),
    ],
)
def test_tail_probabilities_are_uniform_for_a_correct_model(draw, options):
    found = pvalues(draw, **options)
    assert stats.kstest(found, "uniform").pvalue > 0.005
    assert_rate(found <= 0.05, 0.05)


def test_resampling_correlated_output_singly_is_too_strict_and_says_so():
    assert np.mean(pvalues(correlated, 100, sampling="resample") <= 0.05) > 0.3
    run = correlated(np.random.default_rng(1), 5000)
    assert "too narrow" in str(vv.reference_distribution(run, run[:40], sampling="resample"))
    assert vv.reference_distribution(run, run[:40]).sampling == "blocks"


def test_fresh_replications_match_the_normal_theory():
    for run in (lambda rng: rng.normal(), lambda rng: rng.normal(size=9)):
        r = vv.reference_distribution(run, [0.5] * 4, n_samples=1500, rng=0)
        assert (r.sampling, r.size, len(r.values)) == ("replications", 4, 1500)
        assert r.pvalue == pytest.approx(2 * stats.norm.sf(1), abs=0.05)


def test_ties_count_and_one_is_added():
    rows = np.array([[0.1, 0.2, 0.3], [0.3, 0.2, 0.1], [0, 0, 0], [9, 9, 9]])
    r = vv.reference_distribution(rows, [0.2, 0.3, 0.1], alternative="greater")
    assert (r.pvalue, r.percentile) == (4 / 5, 50)
    assert "cannot fall below" in str(r)


def test_a_function_as_statistic_and_a_value_as_reference():
    r = vv.reference_distribution(range(100), 5.0, statistic=np.ptp, size=10, sampling="batches")
    assert (r.values.tolist(), r.observed) == ([9] * 10, 5)
    assert "disjoint batches" in str(r)


@pytest.mark.parametrize(
    ("model", "reference", "options", "message"),
    [
        ([], [1], {}, "0 observations"),
        ([1, 2], [], {}, "no observations"),
        ([1, 2], 3.0, {}, "give the size"),
        ([1, 2], [1, 2], {"size": 3}, "exceeds"),
        ([1, 2, 3], [1, 2], {"sampling": "batches"}, "fewer than 2 batches"),
        ([1, 2], [1], {"statistic": "variance"}, "at least 2"),
        ([1, 2], [1], {"statistic": "mode"}, "must be one of"),
        ([1, 2], [1], {"statistic": lambda x: np.nan}, "NaN"),
        (lambda rng: rng.random(2), [1, 2, 3], {"n_samples": 5}, "samples need 3"),
    ],
)
def test_bad_input(model, reference, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.reference_distribution(model, reference, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"alternative": "less"}, "on the other side"), ({"sampling": "batches"}, "too few to tell")],
)
def test_a_value_beyond_every_sample_is_never_called_usual(options, words):
    model, real = np.random.default_rng(0).normal(size=600), np.full(20, 50)
    assert words in vv.reference_distribution(model, real, **options, rng=0)._sentence()
