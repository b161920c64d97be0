import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from vvwidgets.core.notes import coded
from vvwidgets.core.results import lead_of

A, B = np.random.default_rng(2).normal(size=(2, 200, 2))
TESTS = {
    "trace": lambda fault: vv.trace_test(A[:, 0] + fault, B[:, 0]),
    "spectra": lambda fault: vv.compare_spectra(A[:, 0] * (1 + fault), B[:, 0]),
    "joint": lambda fault: vv.joint_region(A + fault, B, confidence=0.99),
    "check": lambda fault: vv.check_input(A[:, 0] + fault, stats.norm()),
    "stream": lambda fault: vv.check_stream(stats.norm.cdf(A[:, 0]) ** (1 + fault)),
    "fit": lambda fault: vv.fit_inputs(
        A[:, 0] + fault * np.sign(B[:, 0]), families=["normal"], n_resamples=39, rng=0
    ),
    "technique": lambda fault: vv.apply_technique(A[:, 0] + fault, B[:, 0], technique="t"),
}


@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize(("fault", "title"), [(0, "No difference found"), (4, "Difference found")])
def test_a_test_with_no_range_finds_a_difference_or_none_and_never_passes(name, fault, title):
    headline = coded(lead_of(TESTS[name](fault)), "headline")
    assert headline.values == {"title": title, "outcome": None}
