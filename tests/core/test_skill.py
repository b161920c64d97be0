import math

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from benchmarks import skill_risks
from tests.helpers import reference_values
from vvwidgets.core.guard.judgement import Judgement
from vvwidgets.core.results import grade_of
from vvwidgets.core.skill import SCORES, score_gap

CASE = reference_values("skill_scores")
MODEL, REAL = np.array(CASE["model"]), np.array(CASE["reference"])
EXPECTED = CASE["scores"] | {"geh": np.mean(np.array(CASE["geh"]) < 5)}


def test_scores_match_hydroerr_and_sumolib():
    scores = vv.skill_scores(MODEL, REAL)
    assert {name: getattr(scores, name) for name in EXPECTED} == pytest.approx(EXPECTED)
    assert list(scores.geh_values) == pytest.approx(CASE["geh"])
    for name in SCORES:
        assert score_gap(name, MODEL, REAL, None).difference == pytest.approx(EXPECTED[name])


def test_geh_is_of_counts_an_hour():
    hourly = np.array(CASE["geh_of_quarter_hours"])
    scores = vv.skill_scores(MODEL, REAL, count_minutes=15, geh_below=4)
    assert list(scores.geh_values) == pytest.approx(hourly)
    gap = score_gap("geh", MODEL, REAL, None, below=4, count_minutes=15)
    assert scores.geh == gap.difference == np.mean(hourly < 4)
    assert vv.skill_scores([0, 0], [0, 0]).geh == 1


def test_a_large_offset_costs_no_digits():
    assert vv.skill_scores(MODEL + 1e11, REAL + 1e11).nse == pytest.approx(EXPECTED["nse"])


@pytest.mark.parametrize(
    ("name", "model", "real", "why"),
    [
        ("nse", [1, 2, 3], [0.1, 0.1, 0.1], "the reference never varies"),
        ("kge", [2, 2, 2], [1, 2, 3], "the model never varies"),
        ("pbias", [1, 2, 3], [-0.3, 0.1, 0.2], "mean is not above 0"),
        ("cv_rmse", [1, 2, 3], [-1, -2, -3], "mean is not above 0"),
        ("concordance", [1, 1], [1, 1], "neither side ever varies"),
        ("geh", [1, -2, 3], [1, 2, 3], "counts cannot be negative"),
    ],
)
def test_an_undefined_score_says_why(name, model, real, why):
    scores = vv.skill_scores(model, real, limits={name: (0, None)})
    assert math.isnan(getattr(scores, name))
    assert why in " ".join(scores.warnings)
    with pytest.raises(vv.InputError, match=why):
        score_gap(name, np.array(model, float), np.array(real, float), None)


def test_sites_follow_their_pairs_through_sorting_and_gaps():
    days = pd.date_range("2024-01-01", periods=40)
    model, real = pd.Series(MODEL.copy(), days)[::-1], pd.Series(REAL, days).drop(days[0])
    model.iloc[0] = np.nan
    site = np.array(["b"] * 20 + ["a"] * 20)
    for by in (site, pd.Series(site, model.index).sort_index()):
        table = vv.skill_scores(model, real, by=by, nan_policy="omit").to_frame()
        for label, rows in (("a", slice(1, 20)), ("b", slice(20, 39)), ("Overall", slice(1, 39))):
            expected = np.abs(MODEL - REAL)[rows].mean()
            assert table.loc[(label, "mae"), "value"] == pytest.approx(expected)


def test_the_naive_forecast_stays_within_a_site():
    index = pd.MultiIndex.from_product([range(4), ["a", "b"]], names=["day", "gauge"])
    real = pd.Series([1, 101, 2, 102, 3, 103, 4, 104], index)
    scores = vv.skill_scores(real + 5, real, by="gauge", naive_lag=2)
    assert scores.to_frame().loc[("Overall", "mae"), "naive"] == 2
    assert scores.nse > 0.9
    assert "At 2 sites, the site's own mean predicts better" in str(scores)


def test_a_limit_is_met_only_by_the_whole_interval():
    near = EXPECTED["mae"] * 1.01
    scores = vv.skill_scores(MODEL, REAL, limits={"mae": (None, near), "rmse": (None, 1e4)})
    assert list(scores.to_frame()["meets"][["mae", "rmse"]]) == ["unclear", "yes"]
    assert grade_of(scores) == "unjudged"
    assert grade_of(vv.skill_scores(3 * MODEL, REAL, limits="streamflow")) == "failed"
    assert "hourly energy: under 30" in vv.skill_scores(MODEL, REAL)._repr_html_()


def test_the_seed_fixes_the_intervals():
    first, again, other = (vv.skill_scores(MODEL, REAL, rng=k).to_frame() for k in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limits": "river"}, "streamflow"),
        ({"limits": {"nse": 0.5}}, "must be a pair"),
        ({"limits": {"geh": (85, None)}}, "write 0.85"),
        ({"by": "site"}, "not a level"),
        ({"by": [1, 2]}, "a label for each"),
        ({"by": [None] + ["a"] * 39}, "no label for 1 pair"),
        ({"count_minutes": 0}, "above 0"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.skill_scores(MODEL, REAL, **options)


def test_one_run_shows_no_uncertainty():
    with pytest.raises(vv.InputError, match="One run"):
        score_gap("mae", MODEL, REAL, np.full(40, 3))


def test_a_clear_case_is_settled():
    model, real = skill_risks.autocorrelated(np.random.default_rng(0), 30, 50).reshape(2, -1)
    gap = score_gap("nse", model, real, np.arange(30).repeat(50))  # The truth is 0.58.
    outcomes = [Judgement(gap, low, math.inf, (0.05, 0.05)).outcome for low in (0.3, 0.8)]
    assert outcomes == ["passed", "failed"]


@pytest.mark.slow
def test_a_score_at_its_limit_is_seldom_settled():
    assert max(map(max, skill_risks.wrong_sides(skill_risks.queue, 10, 100, 250).values())) < 0.08


@pytest.mark.slow
def test_intervals_cover_on_an_autocorrelated_series():
    assert skill_risks.misses(skill_risks.autocorrelated, 200, 100).max() < 0.12
