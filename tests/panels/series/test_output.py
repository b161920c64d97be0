import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User, autoregressive


def test_output_goes_straight_into_the_interval_panel(opened):
    user = User(opened(vv.OutputPanel()))
    user.click("Use the suggested cut")
    assert user.panel.warm_up == pytest.approx(
        1000, abs=250
    )  # The line shrinks by 0.25 a customer.
    interval = opened(vv.IntervalPanel(user.panel.result, 4.0, lower=-1, upper=1))
    assert interval.result.verdict == "valid"


@pytest.mark.parametrize("paired", [True, False])
def test_the_autocorrelation_warning_offers_batching(opened, paired):
    rng, days = np.random.default_rng(0), pd.date_range("2001-01-01", "2012-12-31")
    model, system = (pd.Series(autoregressive(rng, len(days), 0.9), days) for _ in range(2))
    user = User(opened(vv.IntervalPanel(model, system, lower=-1, upper=1, paired=paired)))
    user.panel.step = 5
    user.click("Use batch means")
    assert "autocorrelated" not in user.text
    user.click("Undo")
    user.set("Batch by", "Year")
    user.click("Use batch means")
    assert user.panel.result.model.values == pytest.approx(model.groupby(days.year).mean())
    assert "means of one year" in user.panel.code()


def test_next_gives_the_true_mean_and_a_kept_warm_up_is_named_as_the_cause(opened):
    user = User(opened(vv.OutputPanel()))
    user.click("Next")
    low, high = user.panel.result.interval.low, user.panel.result.interval.high
    assert 3 < low < 4 < high < 5  # Theory gives 4.
    assert user.panel.result.warnings == ()
    user.panel.warm_up = 0
    assert "warm-up seems to be still in the data" in user.text
    assert "larger batches" not in user.text
    assert "too short" not in user.text


@pytest.mark.parametrize("n", [500, 5000])
def test_the_ordinary_swings_of_a_queue_are_seldom_called_a_warm_up(n):
    runs = (vv.examples.queue(seed, n=n + 1000)["wait"][1000:] for seed in range(100))
    assert sum("still in the data" in str(vv.batch_means(run).warnings) for run in runs) <= 5
