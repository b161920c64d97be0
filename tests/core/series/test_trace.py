import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.stattools import acovf

import vvwidgets as vv
from tests.helpers import assert_rate, autoregressive, reference_values

CASE, R = reference_values("multivariate_case"), reference_values("techniques")
MODEL, REAL = (np.array(CASE[side])[:, 0] for side in ("model", "reference"))


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("sums", list(CASE["trace_sums"].values())),
        ("naive", list(CASE["trace_naive"].values())),
        ("paired", R["t_paired"]),
        ("correlation", R["correlation"]),
    ],
)
def test_matches_r(method, expected):
    r = vv.trace_test(MODEL, REAL, method=method)
    assert [r.statistic, r.pvalue] == pytest.approx(expected)
    assert vv.trace_test(
        np.exp(MODEL), np.exp(REAL), method=method, log=True
    ).pvalue == pytest.approx(r.pvalue)
    assert ("rejects valid models" in str(r)) == (method == "naive")


@pytest.mark.long
@pytest.mark.parametrize(
    ("method", "n", "rho", "rate"),
    [
        ("sums", 25, 0.7, 0.05),
        ("sums", 100, 0.7, 0.05),
        ("naive", 25, 0.7, 0.40),
        ("naive", 100, 0.7, 0.96),
        ("paired", 25, 0.7, 0.05),
        ("correlation", 25, 0, 0.05),
    ],
)
def test_how_often_a_valid_model_is_rejected(method, n, rho, rate):
    draws = np.random.default_rng(0).multivariate_normal([5, 5], [[1, rho], [rho, 1]], (800, n))
    assert_rate([vv.trace_test(*pairs.T, method=method).pvalue <= 0.05 for pairs in draws], rate)


def skewed_pairs(rng, n):
    return np.exp(0.5 * rng.normal(size=n) + 0.33 * rng.normal(size=(2, n)))


def test_a_perfect_model_of_skewed_outputs_is_not_rejected_and_the_result_says_how():
    pairs = skewed_pairs(np.random.default_rng(3), 100)
    result = vv.trace_test(*pairs)
    assert stats.f.sf(result.statistic, 2, 98) < 0.0001
    assert result.pvalue > 0.05
    assert result.pvalue == vv.trace_test(*pairs).pvalue
    assert "swapping the two sides" in str(result)
    assert "swapping" not in str(vv.trace_test(MODEL, REAL))
    assert "fewer than 6 pairs" in str(vv.trace_test(*pairs[:, :5]))


@pytest.mark.parametrize(("n", "tolerance"), [(9, 1e-9), (100, 0.03), (600, 0.03)])
def test_the_pvalue_is_that_of_really_swapping_the_sides(n, tolerance):
    rng = np.random.default_rng(0)
    model, real = skewed_pairs(rng, n) ** 2
    signs = list(itertools.product([1, -1], repeat=n)) if n < 10 else rng.choice([1, -1], (4000, n))
    swapped = (np.vstack([np.ones(n), signs]) * (model - real)).T
    residual = np.linalg.lstsq(np.c_[np.ones(n), model + real], swapped)[1]
    expected = np.mean(residual[1:] <= residual[0] * (1 + 1e-9))
    result = vv.trace_test(model, real)
    assert "swapping" in str(result)
    assert result.pvalue == pytest.approx(expected, abs=tolerance)


def test_skewed_outputs_keep_the_level_and_a_real_error_is_still_found():
    rng = np.random.default_rng(0)
    draws = [skewed_pairs(rng, 100) for _ in range(300)]
    assert_rate([vv.trace_test(*pairs).pvalue <= 0.05 for pairs in draws], 0.05)
    assert np.mean([vv.trace_test(1.3 * w, v).pvalue <= 0.05 for w, v in draws[:50]]) > 0.8


@pytest.mark.parametrize("method", ["sums", "paired", "correlation"])
def test_autocorrelated_pairs_keep_the_level(method):
    rng = np.random.default_rng(0)
    draws = [[autoregressive(rng, 200, 0.8) for _ in range(2)] for _ in range(200)]
    assert np.mean([vv.trace_test(*pairs, method=method).pvalue <= 0.05 for pairs in draws]) < 0.1
    real, error = draws[0]
    assert vv.trace_test(real + 2 + error / 2, real, method=method).pvalue < 0.01


def test_an_autocorrelation_is_called_that_of_what_it_was_measured_on():
    rng = np.random.default_rng(0)
    real = 9 * rng.normal(size=300)
    model = 1.1 * real + autoregressive(rng, 300, 0.8)
    line = stats.linregress(model + real, model - real)
    for method, noun, errors in (
        ("sums", "residuals about the line", model - real - line.slope * (model + real)),
        ("paired", "paired differences", model - real),
    ):
        (doubt,) = vv.trace_test(model, real, method=method).warnings
        lag_one = acovf(errors)[1] / errors.var()
        assert doubt.startswith(
            f"The {noun} are autocorrelated (lag-1 autocorrelation {lag_one:.3f}"
        )


def test_theils_shares():
    theil = vv.trace_test([2, 4, 3, 7], [1, 2, 4, 5]).theil
    assert theil.coefficient == pytest.approx(2.5**0.5 / (19.5**0.5 + 11.5**0.5))
    assert (theil.bias, theil.variance) == pytest.approx(
        (1 / 2.5, (3.5**0.5 - 2.5**0.5) ** 2 / 2.5)
    )
    assert theil.bias + theil.variance + theil.covariance == pytest.approx(1)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [(REAL, {}, "exact linear"), (REAL * 0, {}, "constant"), (MODEL - 10, {"log": True}, "no log")],
)
def test_bad_input(model, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.trace_test(model, REAL, **options)


def test_the_spectrum_follows_its_definition():
    series = autoregressive(np.random.default_rng(0), 500, 0.6)
    r, covariances, lags = (
        vv.compare_spectra(series, series[:100], lags=10),
        acovf(series),
        np.arange(1, 10),
    )
    waves = np.cos(2 * np.pi * np.outer(r.frequencies, lags))
    expected = (covariances[0] + 2 * waves @ ((1 - lags / 10) * covariances[lags])) / np.pi
    assert r.spectra[0] == pytest.approx(expected)


@pytest.mark.slow
def test_the_band_holds_at_all_frequencies_for_unequal_lengths():
    rng = np.random.default_rng(1)
    rejected = [
        vv.compare_spectra(autoregressive(rng, 2000, 0.5), autoregressive(rng, 500, 0.5)).pvalue
        <= 0.05
        for _ in range(800)
    ]
    assert 0.02 < np.mean(rejected) < 0.08


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [lambda rng: rng.lognormal(size=1000), lambda rng: vv.examples.queue(rng, n=10_000)["wait"]],
)
def test_the_band_holds_for_skewed_series_and_for_queues(draw):
    rng = np.random.default_rng(2)
    assert (
        np.mean([vv.compare_spectra(draw(rng), draw(rng)).pvalue <= 0.05 for _ in range(150)])
        < 0.09
    )


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [(2000, 100), (100, 100)])
def test_the_band_holds_for_a_short_skewed_series(sizes):
    rng = np.random.default_rng(0)
    results = [vv.compare_spectra(*(rng.lognormal(size=n) for n in sizes)) for _ in range(200)]
    assert np.mean([result.pvalue <= 0.05 for result in results]) < 0.08


def test_spectra_that_differ_are_told_apart_in_the_order_of_their_dates():
    rng, days = np.random.default_rng(3), pd.date_range("2020", periods=1000)
    slow, same, quick = (pd.Series(autoregressive(rng, 1000, phi), days) for phi in (0.6, 0.6, 0.2))
    assert vv.compare_spectra(slow, quick).pvalue < 0.001
    shuffled, expected = same.sample(frac=1, random_state=0), vv.compare_spectra(slow, same).pvalue
    assert vv.compare_spectra(slow, shuffled).pvalue == expected
    assert vv.apply_technique(slow, shuffled, technique="spectral").pvalue == expected


def test_a_series_that_is_short_beside_its_memory_draws_a_warning():
    rng = np.random.default_rng(4)
    slow, quick = (autoregressive(rng, 300, phi) for phi in (0.95, 0.2))
    (doubt,) = vv.apply_technique(slow, quick, technique="spectral").warnings
    assert doubt.startswith("The model is correlated over about")
