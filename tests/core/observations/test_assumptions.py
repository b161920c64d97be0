import numpy as np
import pytest

import vvwidgets as vv
from tests.helpers import assert_rate, autoregressive
from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.samples import summarize


def doubts(model, reference, **options):
    return " ".join(vv.interval_test(model, reference, lower=-1, upper=1, **options).warnings)


def test_each_doubt_says_what_to_do():
    rng = np.random.default_rng(1)
    assert doubts(rng.normal(size=30), rng.normal(size=30)) == ""
    assert "batch means" in doubts(autoregressive(rng, 200, 0.8), 0)
    assert "not normal" in doubts(rng.lognormal(0, 1.5, 20), 0)
    assert "not normal" not in doubts(rng.exponential(size=500), 0)
    unequal = rng.normal(0, 4, 10), rng.normal(0, 1, 40)
    assert "equal_var=False" in doubts(*unequal)
    assert "equal_var=False" not in doubts(*unequal, equal_var=False)


def test_pairs_are_checked_by_their_differences():
    rng = np.random.default_rng(2)
    shared = autoregressive(rng, 100, 0.95)
    assert doubts(shared + rng.normal(size=100), shared, paired=True) == ""


@pytest.mark.slow
@pytest.mark.parametrize("check", [assumptions.check_independence, assumptions.check_normality])
def test_false_alarms_come_at_the_stated_level(check):
    samples = np.random.default_rng(3).normal(size=(4000, 40))
    alarms = [check("model", summarize("model", row)).status == "doubt" for row in samples]
    assert_rate(alarms, assumptions.LEVEL)


def test_false_alarms_about_variances():
    samples = np.random.default_rng(4).normal(size=(4000, 2, 15))
    checks = [
        assumptions.check_equal_variances(summarize("m", a), summarize("r", b)) for a, b in samples
    ]
    assert_rate([check.status == "doubt" for check in checks], assumptions.LEVEL)
