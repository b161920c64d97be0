import math

import pytest
from scipy import stats

import vvwidgets as vv
from vvwidgets.examples.published import INITIAL

INITIAL_TEST = vv.interval_test(*INITIAL, lower=-0.75, upper=0.75, beta=0.4)


def builder_risk_by_scipy(n_model, n_reference):
    df = n_model + n_reference - 2
    pooled = ((n_model - 1) * 2.638 + (n_reference - 1) * 2.233) / df
    high = stats.nct.ppf(0.4, df, 0.75 / math.sqrt(pooled * (1 / n_model + 1 / n_reference)))
    return 2 * stats.t.sf(high, df)


def test_both_sides_grow_to_the_smallest_sizes_that_suffice():
    sizes = INITIAL_TEST.required_sample_sizes(builder_risk=0.1)
    n = sizes.model
    assert sizes.reference == n
    assert builder_risk_by_scipy(n, n) <= 0.1 < builder_risk_by_scipy(n - 1, n - 1)


def test_one_side_grows_while_the_other_is_fixed():
    sizes = INITIAL_TEST.required_sample_sizes(builder_risk=0.3, grow="model")
    assert sizes.reference == 10
    assert (
        builder_risk_by_scipy(sizes.model, 10) <= 0.3 < builder_risk_by_scipy(sizes.model - 1, 10)
    )


def test_a_fixed_side_can_put_the_risk_out_of_reach():
    sizes = INITIAL_TEST.required_sample_sizes(builder_risk=0.1, grow="model")
    assert (sizes.reachable, sizes.model) == (False, None)
    assert sizes.builder_risk == pytest.approx(builder_risk_by_scipy(10**6, 10), abs=1e-3)
    assert "No number of model observations" in str(sizes)


def test_sizes_that_suffice_stay():
    sizes = INITIAL_TEST.required_sample_sizes(builder_risk=0.9)
    assert (sizes.model, sizes.reference) == (15, 10)
    assert "already" in str(sizes)


def test_a_projection_has_no_verdict():
    plan = INITIAL_TEST.with_sample_sizes(model=400, reference=400)
    assert not hasattr(plan, "verdict")
    assert str(plan).startswith("Projection")


def test_pairs_have_one_size():
    r = vv.interval_test([1, 2, 4], [1, 3, 3], lower=-1, upper=1, paired=True)
    assert r.with_sample_sizes(reference=12).standard_error == pytest.approx(r.standard_error / 2)
    with pytest.raises(vv.InputError, match="one size"):
        r.with_sample_sizes(model=5, reference=6)
    with pytest.raises(vv.InputError, match="Pairs grow on both sides"):
        r.required_sample_sizes(grow="model")


def test_an_analytic_value_has_no_size():
    r = vv.interval_test(2.0, [1, 3, 3], lower=-1, upper=1)
    assert r.required_sample_sizes().model is None
    with pytest.raises(vv.InputError, match="analytic"):
        r.with_sample_sizes(model=5)


def test_the_builders_risk_is_taken_inside_the_range():
    assert vv.interval_test(*INITIAL, lower=0, upper=2).required_sample_sizes().at == 1
    with pytest.raises(vv.InputError, match="inside the range"):
        INITIAL_TEST.required_sample_sizes(at=0.75)
