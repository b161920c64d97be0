import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.helpers import reference_values
from vvwidgets.core.interval import noncentral_t


@pytest.mark.parametrize("case", reference_values("noncentral_t"))
def test_cdf_matches_high_precision_quadrature(case):
    found = noncentral_t.cdf(case["t"], case["df"], case["noncentrality"])
    assert found == pytest.approx(case["cdf"], abs=1e-9)


@pytest.mark.parametrize("df", [1, 1.3, 2, 7.5, 43, 1e4])
def test_no_noncentrality_is_students_t(df):
    t = np.array([-300, -4, -0.5, 0, 1, 12])
    assert noncentral_t.cdf(t, df, 0) == pytest.approx(stats.t.cdf(t, df), abs=1e-8)


@pytest.mark.parametrize("noncentrality", [1e6, 1e12, 1e100])
def test_far_out_it_is_a_reciprocal_chi(noncentrality):
    expected = noncentrality / np.sqrt(stats.chi2.isf(0.05, 9) / 9)
    assert noncentral_t.quantile(0.05, 9, noncentrality) == pytest.approx(expected, rel=1e-8)


@given(
    p=st.floats(1e-9, 1 - 1e-9),
    df=st.floats(0, 6).map(lambda power: 10**power),
    noncentrality=st.floats(-25, 25).map(np.sinh),
)
def test_quantile_inverts_cdf(p, df, noncentrality):
    t = noncentral_t.quantile(p, df, noncentrality)
    assert noncentral_t.cdf(t, df, noncentrality) == pytest.approx(p, rel=1e-5)
