from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import vvwidgets as vv
from benchmarks.scorecard_risks import rates
from tests.helpers import AWKWARD_LABEL, autoregressive
from vvwidgets.core.notes import coded
from vvwidgets.core.scorecard.log import Log

G = np.random.default_rng
WIDE = {"lower": -9, "upper": 9}


def log(seed, days=12, level=5):
    g = G(seed)
    day = np.arange(days).repeat(g.integers(30, 60, days))
    minutes = pd.to_timedelta(1440 * day + g.uniform(480, 720, len(day)), "min")
    return pd.DataFrame(
        {
            "day_number": day,
            "arrived": pd.Timestamp("2025-09-25") + minutes,
            "kind": g.choice(["a", "b"], len(day)),
            "wait": g.exponential(level, len(day)),
        }
    )


MODEL, REAL = log(0, 30), log(1)


def rows(*checks, model=MODEL, real=REAL, run=("day_number", "day"), **options):
    return vv.validate(model, real, checks, run=run, **options).to_frame()


@pytest.mark.parametrize(
    ("options", "statistic"),
    [
        ({}, lambda w: w.mean()),
        ({"statistic": "median"}, lambda w: w.median()),
        ({"statistic": 0.9}, lambda w: w.quantile(0.9)),
        ({"statistic": "sd"}, lambda w: w.std()),
        ({"statistic": "share", "above": 4}, lambda w: (w > 4).mean()),
        ({"statistic": "share", "above": 2, "below": 4}, lambda w: w.between(2, 4).mean()),
    ],
)
def test_a_statistic_is_that_of_all_the_rows_together(options, statistic):
    found = rows(vv.Check("x", "wait", by="kind", **options))
    for name, side in (("model", MODEL), ("reference", REAL)):
        assert found[name].tolist() == pytest.approx(
            side.groupby("kind")["wait"].agg(statistic).tolist()
        )
    assert found["percent_error"].tolist() == pytest.approx(
        (100 * (found.model / found.reference - 1)).tolist()
    )
    assert (found.low < found.difference).all() and (found.difference < found.high).all()
    assert set(found.verdict) == {"not judged"}


def test_the_area_is_scipys_and_does_not_condemn_a_perfect_model():
    (row,) = rows(vv.Check("x", "wait", statistic="area", upper=0.01)).itertuples()
    assert row.difference == pytest.approx(stats.wasserstein_distance(MODEL.wait, REAL.wait))
    assert (row.difference > 0.1, row.verdict, row.low) == (True, "inconclusive", 0)
    narrow = MODEL.assign(wait=5 + (MODEL.wait - 5) / 5)
    for percent, upper in ((False, 1), (True, 20)):
        check = vv.Check("x", "wait", statistic="area", upper=upper, percent=percent)
        assert rows(check, model=narrow).verdict[0] == "invalid"


def test_counts_are_for_each_run_in_which_the_condition_could_occur():
    by_hour, by_weekday = (
        rows(vv.Check("x", statistic="count", by=by)) for by in ("hour of day", "weekday")
    )
    assert by_hour.condition.tolist() == [8, 9, 10, 11]
    assert by_hour.reference.tolist() == (REAL.groupby(REAL.arrived.dt.hour).size() / 12).tolist()
    daily = REAL.groupby(REAL.arrived.dt.floor("D")).size()
    assert by_weekday.condition.tolist() == ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    assert by_weekday.reference.tolist() == daily.groupby(daily.index.day_of_week).mean().tolist()
    total = rows(vv.Check("x", "wait", statistic="total", where={"weekday": ["Sat", "Sun"]}))
    assert total.reference[0] == pytest.approx(REAL.wait[REAL.arrived.dt.day_of_week > 4].sum() / 4)


def test_an_hour_with_no_arrivals_counts_as_none():
    found = rows(
        vv.Check("x", statistic="count", by="hour", lower=-2, upper=2),
        model=MODEL[MODEL.arrived.dt.hour > 8],
    )
    assert (found.model[0], found.verdict[0]) == (0, "invalid")


def test_the_water_year_starts_in_october_and_conditions_combine():
    found = rows(vv.Check("x", "wait", by=["water year", "kind"]))
    assert found.condition.tolist() == ["2025, a", "2025, b", "2026, a", "2026, b"]
    assert found.reference[0] == pytest.approx(
        REAL.query("arrived < '2025-10-01' and kind == 'a'").wait.mean()
    )


@pytest.mark.slow
@given(st.integers(0, 999), st.floats(0.2, 4), st.booleans(), st.booleans())
def test_a_mean_has_the_outcome_of_the_interval_test(seed, reach, paired, percent):
    model, real = G(seed).gamma(3, size=(2, 15, 4))
    limits = {"lower": -reach * 20**percent, "upper": reach * 20**percent, "percent": percent}
    expected = vv.interval_test(model.mean(1), real.mean(1), paired=paired, **limits).outcome
    logs = [pd.DataFrame({"run": np.arange(15).repeat(4), "x": s.ravel()}) for s in (model, real)]
    check = vv.Check("x", "x", **limits)
    card = vv.validate(*logs, [check], run="run", paired=paired)
    assert card.outcome == expected
    assert (
        vv.validate({"x": model.mean(1)}, {"x": real.mean(1)}, [check], paired=paired).outcome
        == expected
    )
    (row,) = card.to_frame().itertuples()
    assert (row.lower <= row.low and row.high <= row.upper) == (expected == "passed")


def test_repeating_each_row_adds_no_certainty():
    check = vv.Check("x", "wait", **WIDE)
    once, tenfold = (rows(check, real=REAL.loc[REAL.index.repeat(n)]) for n in (1, 10))
    assert tenfold.high[0] >= once.high[0] - 1e-9


def test_without_runs_correlated_rows_widen_the_interval_even_when_shuffled():
    days = pd.date_range("2020-01-01", periods=2000)
    sides = [
        pd.DataFrame({"day": days, "x": autoregressive(G(s), 2000, 0.9)}).sample(
            frac=1, random_state=s
        )
        for s in (0, 1)
    ]
    card = vv.validate(*sides, [vv.Check("x", "x")])
    # The mean of n values of this series has the variance 1 / (1 − 0.9)² / n.
    assert card.to_frame().eval("high - low")[0] >= 0.8 * 2 * 1.645 * (2 * 100 / 2000) ** 0.5
    assert not any(coded(warning, "correlated") for warning in card.warnings)


def test_paired_rows_join_on_their_dates_and_take_the_references_conditions():
    days, g = pd.date_range("2020-01-01", periods=400, name="day"), G(0)
    real = pd.DataFrame({"flow": g.normal(50, 9, 400), "site": ["up", "down"] * 200}, days)
    model = pd.DataFrame({"q": real.flow + g.normal(1, 1, 400)})[::-1][:-10]
    checks = [
        vv.Check("Flow", ("q", "flow"), by="site", lower=0.5, upper=1.5),
        vv.Check("NSE", ("q", "flow"), statistic="nse", lower=0.9),
    ]
    card = vv.validate(model, real, checks, paired=True, run="month")
    errors = (model.q - real.flow).dropna()
    expected = [
        *errors.groupby(real.site).mean(),
        1 - (errors**2).mean() / real.flow[10:].var(ddof=0),
    ]
    assert card.to_frame().difference.tolist() == pytest.approx(expected)
    assert card.verdict == "valid"
    assert "Left out 10 observations" in card.warnings[0]


@pytest.mark.parametrize(
    ("check", "sides", "note"),
    [
        ({"by": "kind"}, {"real": REAL[REAL.kind == "a"]}, "no rows for this in the reference"),
        ({}, {"real": REAL[REAL.day_number == 0]}, "only 1 day"),
        ({"statistic": 0.999}, {}, "beyond the data"),
        ({"by": "kind", "lower": {"a": -9}}, {}, "No range was given"),
        ({"by": "kind", "lower": {"a": -9, "b": -9, "bb": -9}}, {}, "Did you mean 'b'"),
        ({}, {"model": REAL}, "with themselves"),
        (
            {},
            {"model": pd.concat([MODEL[:40].assign(day_number=n) for n in range(9)])},
            "different seeds",
        ),
        ({"statistic": "share", "above": 999, "percent": True}, {}, "percentage of it"),
    ],
)
def test_what_cannot_be_judged_gets_a_row_that_says_why(check, sides, note):
    last = rows(vv.Check("x", "wait", **WIDE | check), **sides).iloc[-1]
    assert last.verdict == "inconclusive"
    assert note in last.note


def test_each_statistic_of_copied_rows_is_refused_and_only_of_those():
    model = pd.concat([REAL[REAL.kind == "a"], MODEL[MODEL.kind == "b"]], ignore_index=True)
    for_each = [vv.Check(s, "wait", statistic=s, by="kind", **WIDE) for s in ("mean", "median")]
    notes = rows(*for_each, model=model).note
    assert ["with themselves" in note for note in notes] == [True, False, True, False]


@pytest.mark.parametrize(
    ("check", "options", "message"),
    [
        ({"measure": "wiat"}, {}, "Did you mean 'wait'"),
        ({"by": "knd"}, {}, "Did you mean 'kind'"),
        ({"where": {"kind": "c"}}, {}, "no rows where kind is 'c'"),
        ({"measure": "kind"}, {}, "must hold numbers"),
        ({"statistic": "count"}, {"run": None}, "say what the model's runs are"),
        ({"statistic": 90}, {}, "write 0.9"),
        ({"statistic": "meen"}, {}, "Did you mean 'mean'"),
        ({"statistic": "share"}, {}, "above, or below"),
        ({"lower": 2, "upper": 1}, {}, "must be below"),
        ({}, {"run": "day", "model": MODEL.drop(columns="arrived")}, "no dates"),
        ({}, {"real": REAL.assign(wait=REAL.wait.mask(REAL.wait > 20))}, "rows with no wait"),
        ({}, {"beta": 0.99}, "at most 0.5"),
    ],
)
def test_bad_input_names_its_cause(check, options, message):
    with pytest.raises(vv.InputError, match=message):
        rows(vv.Check("x", **{"measure": "wait"} | check), **options)


def test_rows_with_no_value_or_no_condition_are_counted():
    real = REAL.assign(
        wait=REAL.wait.mask(REAL.index < 3), kind=REAL.kind.mask(REAL.index % 9 == 8)
    )
    assert (
        "Left out 3 rows of the reference"
        in rows(vv.Check("x", "wait"), real=real, nan_policy="omit").note[0]
    )
    assert rows(vv.Check("x", statistic="count", by="kind"), real=real).condition.tolist() == [
        "a",
        "b",
        "(missing)",
    ]


def test_rows_that_a_filter_cannot_place_and_days_with_no_rows_are_doubts():
    real = REAL.assign(kind=REAL.kind.mask(REAL.index < 4))
    filtered = rows(vv.Check("x", "wait", where={"kind": "a"}), real=real)
    assert "Left out 4 rows of the reference with no kind" in filtered.note[0]
    counted = rows(vv.Check("x", statistic="count"), real=REAL[REAL.day_number != 3])
    assert "no rows in 1 day" in counted.note[0]


def test_the_card_is_valid_only_if_every_judged_row_is_and_its_assertion_shows_the_table():
    described, wide = vv.Check("Spread", "wait", statistic="sd"), vv.Check("Mean", "wait", **WIDE)
    card = vv.validate(MODEL, REAL, [described, wide], run="day")
    card.assert_valid()
    assert card.with_checks([described]).verdict == "inconclusive"
    shifted = vv.Check(AWKWARD_LABEL, "wait", by="kind", lower={"a": -9, "b": 5}, upper=9)
    card = card.with_checks([wide, shifted])
    assert (card.verdict, card.to_frame().verdict.tolist()) == (
        "invalid",
        ["valid", "valid", "invalid"],
    )
    assert "<script" not in card._repr_html_()
    with pytest.raises(AssertionError, match=r"(?s)Condition.*✗ Failed"):
        card.assert_valid()


def test_a_new_range_or_risk_never_touches_the_events(monkeypatch):
    check = vv.Check("x", "wait", statistic=0.9, by="kind", **WIDE)
    card = vv.validate(MODEL, REAL, [check], run="day")
    expected = rows(replace(check, upper=0.5), beta=0.2, run="day")
    monkeypatch.delattr(Log, "groups")
    pd.testing.assert_frame_equal(
        card.with_checks([replace(check, upper=0.5)], beta=0.2).to_frame(), expected
    )


def test_the_runs_that_it_asks_for_shrink_as_the_range_widens():
    more = [rows(vv.Check("x", "wait", lower=-r, upper=r)).iloc[0] for r in (0.3, 0.45, 5)]
    assert more[0].more_reference > more[1].more_reference > 0
    assert "more reference days would settle it" in more[0].note
    assert np.isnan(more[2].more_reference)


def test_a_model_function_is_run_and_its_runs_are_the_units():
    def day(rng):
        return {"wait": rng.exponential(5, 40)}

    with ThreadPoolExecutor(2) as pool:
        found = rows(
            vv.Check("x", "wait", **WIDE),
            model=day,
            run="day",
            rng=3,
            replications=8,
            executor=pool,
        )
    runs = np.stack(vv.replicate(day, 8, rng=3)["wait"])
    table = pd.DataFrame({"day_number": np.arange(8).repeat(40), "wait": runs.ravel()})
    pd.testing.assert_frame_equal(found, rows(vv.Check("x", "wait", **WIDE), model=table))


def test_with_no_checks_the_shared_measures_are_described_and_overlooked_runs_are_named():
    card = vv.validate(MODEL.rename(columns={"day_number": "replication"}), REAL)
    assert card.to_frame().check.tolist() == ["wait"]
    assert "'replication' seems to number runs" in card.warnings[0]


def test_a_check_is_plain_data():
    check = vv.Check(
        "x", ["a", "b"], statistic=np.float64(0.9), by=["c"], upper={8: 1}, where={"d": (1, 2)}
    )
    assert vv.Check(**asdict(check)) == check == eval(repr(check), {"Check": vv.Check})


@pytest.mark.slow
def test_a_queue_at_the_limit_seldom_passes_or_fails():
    # 7% and two standard errors of 120 trials. benchmarks/scorecard_risks.py has the long runs.
    valid, invalid = rates(0.66, 10, trials=120)
    assert max(valid.max(), invalid.max()) <= 0.115


def test_a_column_of_codes_is_no_measure_and_its_rows_are_named_by_it():
    rng = np.random.default_rng(0)
    sides = [
        pd.DataFrame({name: rng.integers(1, 3, 60) for name in ("truckType", "gate_no", "NO")})
        for _ in range(2)
    ]
    assert [check.name for check in vv.validate(*sides).checks] == ["NO"]
    card = vv.validate(*sides, [vv.Check("Fumes", "NO", by="gate_no", lower=5, upper=6)])
    assert "Fumes (gate_no 1)" in str(card)


def test_a_range_for_each_bin_holds_when_the_check_is_asked_afresh():
    model, real = (pd.DataFrame(G(seed).normal(size=(300, 2)), columns=[*"xy"]) for seed in (0, 1))
    first = vv.validate(model, real, [vv.Check("y", "y", by="x")])
    check = vv.Check("y", "y", by="x", upper=dict.fromkeys(first.to_frame()["condition"], 9))
    again = vv.validate(model, real, [check])
    assert again.outcome == "passed"
    assert again.to_frame().equals(first.with_checks([check]).to_frame())


def test_a_share_and_a_mean_of_one_column_do_not_share_their_values():
    model, real = (pd.DataFrame({"x": G(seed).integers(3, size=99)}) for seed in (0, 1))
    share = vv.Check("Share", "x", statistic="share", equals=2)
    mixed = replace(share, name="Mixed", statistic=("share", "mean"))
    found = vv.validate(model, real, [share, mixed]).to_frame()["reference"]
    assert found.tolist() == pytest.approx([(real.x == 2).mean(), real.x.mean()])
