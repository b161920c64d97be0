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
