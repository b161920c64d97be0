import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.stattools import acf

import vvwidgets as vv
from tests.helpers import autoregressive, run_code
from vvwidgets.core.observations.correlation import autocorrelation, correlation_time


def test_autocorrelation_and_its_time():
    series = autoregressive(np.random.default_rng(0), 200_000, 0.9)
    assert autocorrelation(series, 29) == pytest.approx(acf(series, nlags=29))
    assert correlation_time(series) == pytest.approx(1.9 / 0.1, rel=0.1)


@pytest.mark.slow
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


def waits(seed, n, load):
    rng = np.random.default_rng(seed)
    walk = np.cumsum(np.append(0, rng.exponential(1, n - 1) - rng.exponential(1 / load, n - 1)))
    return walk - np.minimum.accumulate(walk)


def doubts(batches):
    return [warning for warning in batches.warnings if not warning.startswith("Left out")]


@pytest.mark.slow
@pytest.mark.parametrize(("load", "n", "trimmed"), [(0.8, 1000, False), (0.9, 5000, True)])
def test_a_short_queue_run_seldom_misses_its_mean_without_a_warning(load, n, trimmed):
    misled = []
    for run in (waits(seed, n, load) for seed in range(150)):
        batches = vv.batch_means(run, warm_up=vv.warm_up(run).length * trimmed)
        covers = batches.interval.low <= load / (1 - load) <= batches.interval.high
        misled.append(not covers and not doubts(batches))
    assert np.mean(misled) < 0.07


def test_deleting_a_busy_spell_draws_a_warning_and_deleting_a_start_up_does_not():
    run = autoregressive(np.random.default_rng(0), 5000, 0.5)
    start_up, spell = run.copy(), run.copy()
    start_up[:300] += 5
    spell[0], spell[100:300] = -9, spell[100:300] + 5
    assert not doubts(vv.batch_means(start_up, warm_up=300))
    assert "Delete fewer" in str(vv.batch_means(spell, warm_up=300))


@pytest.mark.parametrize("load", [1.0, 1.1])
def test_an_unstable_queue_is_said_not_to_settle(load):
    found = [vv.warm_up(waits(seed, 2000, load)) for seed in range(60)]
    assert np.mean(["no long-run mean" in str(result) for result in found]) > 0.9


def test_a_long_stable_run_seldom_draws_a_warning():
    runs = [waits(seed, 10_000, 0.5) for seed in range(60)]
    assert np.mean([bool(vv.warm_up(run).warnings) for run in runs]) < 0.05
    assert np.mean([bool(doubts(vv.batch_means(run, warm_up=100))) for run in runs]) < 0.1


def test_calendar_batches_flag_a_thin_period():
    days = pd.date_range("2020-01-01", "2020-04-03")
    batches = vv.batch_means(pd.Series(days.month, days), period="month")
    assert batches.means.tolist() == [1, 2, 3, 4]
    assert "starting with 2020-04" in str(batches)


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
        (pd.Series([1, 2], pd.to_datetime(["2021", None])), {}, "no date"),
    ],
)
def test_bad_input(series, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.batch_means(series, **options)


def test_rows_are_taken_in_the_order_of_their_time_labels():
    runs = np.random.default_rng(0).normal(size=(3, 400)) + 9 * (np.arange(400) < 50)
    long = pd.DataFrame(runs).rename_axis(index="replication", columns="step").stack()
    shuffled = long.rename("wait").reset_index().sample(frac=1, random_state=0)
    assert vv.warm_up(shuffled.set_axis([0] * 1200)).length == vv.warm_up(runs).length == 50
    newest_first = pd.Series(runs[0], pd.period_range("2020", periods=400, freq="D"))[::-1]
    assert vv.warm_up(newest_first).length == vv.warm_up(runs[0]).length


def test_calendar_batches_pair_by_their_period(opened):
    days = pd.date_range("2001", "2008-12-31")
    real = pd.Series(days.year + np.random.default_rng(0).normal(size=len(days)), days)
    model = real + 1 + np.random.default_rng(1).normal(size=len(days))
    sides = [vv.batch_means(side, period="year") for side in (model[:"2007"], real["2002":])]
    options = {"paired": True, "lower": -0.5, "upper": 0.5}
    result, panel = vv.interval_test(*sides, **options), opened(vv.IntervalPanel(*sides, **options))
    assert (result.difference, result.n_left_out) == (pytest.approx(1, abs=0.1), 2)
    assert vv.Study().add(result, element="x").result == result == panel.result == run_code(panel)
    yearly = real["2002":].resample("YS").mean()
    assert vv.interval_test(sides[0], yearly, **options).statistic == pytest.approx(
        result.statistic
    )


def test_a_large_mean_is_written_as_finely_as_its_interval():
    assert "The mean is 20,000.4" in str(
        vv.batch_means(20_000.4 + np.array([0.01, -0.01, 0.03]), size=1)
    )


@pytest.mark.parametrize("pilot", [[-1, 0, 1], [0.1, 0.2, -0.3]])
def test_no_precision_is_a_share_of_a_mean_of_zero(pilot):
    with pytest.raises(vv.InputError, match="mean of zero"):
        vv.required_replications(pilot, 0.05, relative=True)
