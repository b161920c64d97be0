"""What a card decides at its edges, on numbers that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from vvwidgets.core.calls import call_of
from vvwidgets.core.guard.estimates import Estimate
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.notes import coded
from vvwidgets.core.results import claims_of, workings
from vvwidgets.core.scorecard.advice import more_to_settle
from vvwidgets.core.scorecard.setup import Setup


def side(seed, level=10.0, runs=20):
    values = np.random.default_rng(seed).normal(0, 1, 10 * runs)
    return pd.DataFrame({"run": np.arange(runs).repeat(10), "x": values - values.mean() + level})


def card(model, real, *checks, **options):
    named = [vv.Check(str(n), "x", **check) for n, check in enumerate(checks)]
    return vv.validate(model, real, named, **{"run": "run"} | options)


def row(model, real, **check):
    return card(model, real, check).to_frame().iloc[0]


@pytest.mark.parametrize(
    ("thresholds", "share"),
    [({"above": 2}, 0.6), ({"below": 2}, 0.2), ({"above": 1, "below": 5}, 0.6)],
)
def test_a_value_at_a_threshold_is_left_out_of_a_share(thresholds, share):
    table = pd.DataFrame({"run": [0, 1] * 5, "x": [1, 2, 3, 4, 5] * 2})
    assert row(table, table, statistic="share", **thresholds).model == pytest.approx(share)


def test_a_setup_holds_pairs_and_gives_back_what_was_written():
    setup = replace(Setup(run="day", time=["a", "b"]), beta=0.5)
    assert (setup.run, setup.time) == (("day", "day"), ("a", "b"))
    assert (setup.options["run"], setup.options["time"]) == ("day", ["a", "b"])
    again = card(side(0), side(1), {}).with_checks(beta=0.1)
    assert (call_of(again).options["run"], workings(again).setup.beta) == ("run", 0.1)
    assert call_of(again).run().beta == 0.1


def test_claims_are_keyed_by_values_and_the_references_column():
    checks = [
        vv.Check("a", ("y", "x"), statistic=0.9, upper=1),
        vv.Check("b", ("y", "x"), statistic="share", above=10, upper=1),
    ]
    found = claims_of(vv.validate(side(0).rename(columns={"x": "y"}), side(1), checks, run="run"))
    assert [(c.statistic, c.output) for c in found] == [("0.9", "x"), ("share above=10.0", "x")]


def test_doubts_and_advice_keep_their_codes():
    model, real = side(0), side(1)
    real.loc[0, "x"] = np.nan
    with pytest.raises(vv.InputError) as error:
        card(model, real, {})
    assert coded(str(error.value), "omit missing")
    walks = [
        pd.DataFrame({"x": np.random.default_rng(n).normal(size=400).cumsum()}) for n in (0, 1)
    ]
    found = card(*walks, {"upper": 1}, run=None)
    assert any(coded(doubt, "correlated") for doubt in found.warnings)
    assert any(coded(doubt, "correlated") for doubt in claims_of(found)[0].doubts)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("upper", "verdict"), [(110, "valid"), (90, "invalid")])
def test_a_percentage_is_of_the_size_of_the_reference(sign, upper, verdict):
    found = row(side(0, sign * 10 + 10), side(1, sign * 10), upper=upper, percent=True)
    assert (found.difference, found.percent_error) == pytest.approx((10, 100))
    assert (found.upper, found.verdict) == (pytest.approx(upper / 10), verdict)


@pytest.mark.parametrize(("upper", "verdict"), [(130, "valid"), (70, "invalid")])
def test_an_area_in_percent_ignores_the_sign_of_the_reference(upper, verdict):
    found = row(side(0, -20), side(1, -10), statistic="area", upper=upper, percent=True)
    assert found.verdict == verdict


@pytest.mark.parametrize("order", [1, -1])
def test_a_failure_outranks_an_open_row_which_outranks_a_pass(order):
    passing, open_, failing = {"upper": 5}, {"upper": 0}, {"upper": -5}
    sides = side(0), side(1)
    assert card(*sides, *[open_, passing][::order]).outcome == "inconclusive"
    assert card(*sides, *[failing, open_, passing][::order]).outcome == "failed"


def test_a_range_must_hold_more_than_one_value():
    with pytest.raises(vv.InputError):
        vv.Check("x", "x", lower=1, upper=1)


@pytest.mark.parametrize("level", [0.01, 0.99])
def test_a_percentile_needs_three_rows_beyond_it(level):
    wide = {"statistic": level, "lower": -50, "upper": 50}
    assert np.isnan(row(side(0, runs=29), side(1, runs=29), **wide).low)
    assert not np.isnan(row(side(0, runs=31), side(1, runs=31), **wide).low)


def test_paired_runs_meet_by_name_when_one_side_has_more():
    real = side(1).assign(x=lambda table: table.x + 10 * table.run)
    model = real.assign(x=real.x + side(0, 1).x)
    found = card(model, real[real.run >= 5], {"lower": 0, "upper": 2}, paired=True).to_frame()
    assert found.difference[0] == pytest.approx((model.x - real.x)[real.run >= 5].mean())
    assert found.verdict[0] == "valid"


def test_a_positive_bias_means_that_the_model_is_too_high():
    assert row(side(0, 12), side(1, 10), statistic="pbias").difference == pytest.approx(20)


def test_real_days_are_asked_for_when_no_number_of_model_runs_would_do():
    found = row(side(0, runs=400), side(1, runs=10), lower=-0.13, upper=0.13)
    assert (found.more_model, found.more_reference > 0) == (0, True)


def test_a_single_run_has_a_difference_but_no_pass():
    found = row(side(0, 12), side(1, runs=1), lower=-50, upper=50)
    assert (found.difference, found.verdict) == (pytest.approx(2), "inconclusive")


def test_a_range_for_a_condition_that_neither_side_has_gives_no_pass():
    sides = (side(seed).assign(site="north") for seed in (0, 1))
    assert card(*sides, {"by": "site", "upper": {"north": 5, "south": 5}}).outcome == "inconclusive"


def test_a_card_with_no_range_has_not_passed():
    assert card(side(0), side(1), {}).outcome == "inconclusive"


def test_a_risk_over_a_half_is_refused():
    with pytest.raises(vv.InputError):
        card(side(0), side(1), {"upper": 1}, beta=0.51)


def test_a_narrow_miss_is_never_said_to_be_out_of_reach():
    model = Estimate(7.9368, 12, 0.2801, -0.269, 4.9797, 1.5608, "positive")
    real = Estimate(7.8593, 21, 0.49924, 0.8967, 2.1263, 1.4745, "positive")
    guard = Judgement(Gap(model, real), -1, 1, (0.05, 0.05))
    assert guard.outcome == "inconclusive"
    assert max(more_to_settle(guard)) < 200
