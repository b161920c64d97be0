import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User, autoregressive


def test_output_goes_straight_into_the_interval_panel(opened):
    user = User(opened(vv.OutputPanel()))
    user.click("Use the MSER-5 point")
    assert user.panel.warm_up > 1000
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
