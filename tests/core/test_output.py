import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.stattools import acf

import vvwidgets as vv
from tests.helpers import autoregressive
from vvwidgets.core.correlation import autocorrelation, correlation_time


def test_autocorrelation_and_its_time():
    series = autoregressive(np.random.default_rng(0), 200_000, 0.9)
    assert autocorrelation(series, 29) == pytest.approx(acf(series, nlags=29))
    assert correlation_time(series) == pytest.approx(1.9 / 0.1, rel=0.1)


def test_batch_means_cover_the_mm1_mean_at_load_08():
    covered = []
    for seed in range(400):
        interval = vv.batch_means(vv.examples.queue(seed, n=40_000)["wait"], warm_up=500).interval
        covered.append(interval.low <= 4 <= interval.high)
    assert 0.91 <= np.mean(covered) <= 0.98


def test_a_short_correlated_run_is_flagged_and_independent_data_stay_as_they_are():
    rng = np.random.default_rng(1)
    assert "longer run" in str(vv.batch_means(autoregressive(rng, 300, 0.98)))
    assert vv.batch_means(rng.normal(size=50)).size == 1


def test_calendar_batches_flag_a_thin_period():
    days = pd.date_range("2020-01-01", "2020-04-03")
    batches = vv.batch_means(pd.Series(days.month, days), period="month")
    assert batches.means.tolist() == [1, 2, 3, 4]
    assert "first 2020-04" in str(batches)


def test_several_runs_give_one_mean_each_and_go_into_the_interval_test():
    batches = vv.batch_means([[9, 1, 3], [9, 2, 6], [9, 5, 7]], warm_up=1)
    assert batches.means.tolist() == [2, 4, 6]
    expected = stats.ttest_1samp([2, 4, 6], 3)
    assert vv.interval_test(batches, 3, lower=-9, upper=9).statistic == pytest.approx(
        expected.statistic
    )
    interval = batches.interval
    assert (interval.low, interval.high) == pytest.approx(tuple(expected.confidence_interval()))


@pytest.mark.parametrize("seed", range(5))
def test_mser_and_welch_follow_their_definitions(seed):
    runs = np.random.default_rng(seed).normal(size=(3, 400)) + 8 * np.exp(-np.arange(400) / 25)
    fives = runs.mean(axis=0).reshape(-1, 5).mean(axis=1)
    found = vv.warm_up(runs + 1e6)
    assert found.length == 5 * np.argmin([fives[d:].var() / (80 - d) for d in range(41)])
    smooth = found.moving_average(10) - 1e6
    assert [smooth[2], smooth[50]] == pytest.approx([runs[:, :5].mean(), runs[:, 40:61].mean()])


def test_a_drifting_run_is_too_short():
    assert "still drifting" in str(vv.warm_up(np.arange(200.0)))


@pytest.mark.parametrize(("precision", "relative"), [(0.3, False), (0.03, True)])
def test_required_replications_is_the_first_n_that_suffices(precision, relative):
    n = vv.required_replications(
        vv.Summary(n=5, mean=-10, variance=4), precision, relative=relative
    ).n
    assert (
        stats.t.ppf(0.975, n - 1) * 2 / n**0.5
        <= 0.3
        < stats.t.ppf(0.975, n - 2) * 2 / (n - 1) ** 0.5
    )


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ([], {}, "0 observations"),
        ([2] * 50, {}, "constant"),
        ([1, 2, 3], {"size": 2}, "fewer than 2"),
        ([1, 2, 3], {"period": "year"}, "needs dates"),
        ([1, 2, 3], {"warm_up": 3}, "warm_up"),
        ([1, np.nan, 3], {}, "nan_policy"),
        (pd.Series([1, 2], pd.to_datetime(["2021", "2020"])), {}, "out of order"),
    ],
)
def test_bad_input(series, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.batch_means(series, **options)
