"""Rates, time averages, categories and published figures, against pandas and by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import vvwidgets as vv
from vvwidgets.core.results import facts_of

MONDAY = pd.Timestamp("2026-03-02")
WITHIN_A_TENTH = {"lower": -10, "upper": 10, "percent": True}


def even(days, a_day=100, start=MONDAY):
    steps = pd.to_timedelta(np.arange(round(days * a_day)) / a_day, unit="D")
    return pd.DataFrame({"arrived": pd.Timestamp(start) + steps})


def poisson(seed, days, a_day=100, start=MONDAY):
    rng = np.random.default_rng(seed)
    times = np.sort(rng.uniform(0, days, rng.poisson(days * a_day)))
    table = pd.DataFrame({"arrived": start + pd.to_timedelta(times, unit="D").round("s")})
    stays = pd.to_timedelta(rng.exponential(5, len(table)), unit="h").round("s")
    kinds = rng.choice(["a", "b"], len(table), p=[0.7, 0.3])
    return table.assign(left=table["arrived"] + stays, x=rng.gamma(2, 3, len(table)), kind=kinds)


def runs(make, n=10):
    return pd.concat([make(i).assign(replication=i) for i in range(n)], ignore_index=True)


def rows(model, real, run=None, options=(), **check):
    card = vv.validate(model, real, [vv.Check("Check", **check)], run=run, **dict(options))
    return card.to_frame().set_index("condition")


def row(*arguments, **check):
    return rows(*arguments, **check).iloc[0]


@pytest.mark.parametrize(
    ("model", "real", "run", "expected"),
    [
        (runs(lambda _: even(7)), even(28), "day", (100, 100)),
        (runs(lambda _: even(14)), even(28), ("replication", "day"), (100, 100)),
        (runs(lambda _: even(2, 50)), even(28), ("replication", "day"), (50, 100)),
        (runs(lambda _: even(1.5, start="2026-01-01 08:00")), even(28), "day", (100, 100)),
        (
            runs(lambda _: even(7)),
            even(56, start="2026-03-05"),
            ("replication", "week"),
            (700,) * 2,
        ),
        (runs(lambda _: even(7)), even(9, start="2026-03-05 14:00"), "day", (100, 100)),
    ],
)
def test_a_count_is_over_the_time_that_was_watched(model, real, run, expected):
    found = row(model, real, run, statistic="count", **WITHIN_A_TENTH)
    assert (found["model"], found["reference"]) == pytest.approx(expected, rel=0.01)
    assert (found["verdict"] == "valid") == (expected[0] == expected[1])


@pytest.mark.parametrize(
    ("per", "rule"), [("hour", "h"), ("day", "D"), ("week", "W"), ("month", "MS")]
)
@pytest.mark.parametrize(
    ("statistic", "method"), [("count", "count"), ("total", "sum"), ("max", "max"), ("min", "min")]
)
def test_each_period_s_figure_is_that_of_pandas(per, rule, statistic, method):
    start = pd.Timestamp("2027-02-01")  # A Monday, and so is 1 March.
    days = 89 if per == "month" else 28
    model, real = poisson(1, days, 60, start), poisson(2, days, 60, start)
    found = row(model, real, measure="x", statistic=statistic, per=per)
    expected = [
        getattr(t.set_index("arrived")["x"].resample(rule), method)().mean() for t in (model, real)
    ]
    assert [found["model"], found["reference"]] == pytest.approx(expected, rel=0.003)


def test_rates_by_the_calendar_and_by_a_column_are_those_of_pandas():
    model, real = runs(lambda i: poisson(i, 7), 4), poisson(9, 28)
    real["shift"], model["shift"] = (t["arrived"].dt.day % 2 for t in (real, model))
    dates = real["arrived"].dt
    for by, groups, days in [
        ("hour of day", dates.hour, 28),
        ("weekday", dates.day_of_week, 4),
        ("kind", real["kind"], 28),
        ("shift", real["shift"], 14),
    ]:
        found = rows(model, real, ("replication", None), statistic="count", per="day", by=by)
        assert found["reference"].tolist() == pytest.approx(
            (real.groupby(groups).size() / days).tolist()
        )


def test_empty_days_count_as_0_if_chance_explains_them_and_are_left_out_if_not():
    rare = poisson(1, 300, 0.3)
    days = (rare["arrived"].max().normalize() - rare["arrived"].min().normalize()).days + 1
    assert (
        row(poisson(2, 300, 0.3), rare, "day", statistic="count")["reference"] == len(rare) / days
    )
    spread = pd.concat([even(1, start=MONDAY + pd.Timedelta(days=18 * i)) for i in range(20)])
    found = row(even(30), spread, "day", statistic="count")
    assert found["reference"] == 100
    assert "left out" in found["note"]


def test_holidays_on_one_weekday_are_left_out():
    log = even(24, 15)
    working = log[~(log["arrived"] - MONDAY).dt.days.isin([4, 11])]
    assert row(even(24, 15), working, "day", statistic="count")["reference"] == pytest.approx(15)


def test_a_working_week_has_five_days():
    real = even(26).loc[lambda table: table["arrived"].dt.day_of_week < 5]
    model = runs(lambda _: even(5))
    for per, expected in (("day", 100), ("week", 500)):
        found = row(model, real, ("replication", None), statistic="count", per=per)
        assert (found["model"], found["reference"]) == pytest.approx((expected, expected))


def test_a_rate_an_hour_leaves_out_the_nights():
    real = even(10, 144).loc[lambda table: table["arrived"].dt.hour.between(8, 15)]
    model = runs(lambda _: even(1 / 12, 144, "2026-01-01 09:00"))
    found = row(model, real, ("replication", "day"), statistic="count", per="hour")
    assert (found["model"], found["reference"]) == pytest.approx((6, 6))


@pytest.mark.parametrize(("step", "days"), [("D", 1), ("7D", 7)])
def test_events_are_set_against_totals(step, days):
    real = pd.DataFrame({"date": pd.date_range(MONDAY, periods=20, freq=step), "calls": 7 * days})
    check = {"measure": (None, "calls"), "statistic": ("count", "total"), "per": "day"}
    found = row(even(30, 7), real.drop(index=5), **check)
    assert (found["model"], found["reference"]) == pytest.approx((7, 7))


def numbered(length, rate, n=10):
    return runs(lambda _: pd.DataFrame({"time": np.arange(length * rate) / rate}), n)


@pytest.mark.parametrize(
    ("model", "real", "run", "check"),
    [
        (numbered(200, 0.5), numbered(100, 1, 12), "replication", {}),
        (runs(lambda _: even(2, 50)), runs(lambda _: even(1), 12), "replication", {}),
        (numbered(2880, 100 / 2880), even(28), ("replication", "day"), {}),
        (numbered(100, 1).drop(columns="time"), even(28), ("replication", None), {"per": "day"}),
    ],
)
def test_equal_counts_over_runs_of_unlike_length_do_not_pass(model, real, run, check):
    found = row(model, real, run, statistic="count", **WITHIN_A_TENTH, **check)
    assert found["verdict"] == "inconclusive"
    assert np.isnan(found["low"])


def monitor(seed, busy, n=20):
    def run(_):
        spells = np.random.default_rng([seed, _]).exponential([busy, 1 - busy], (60, 2)).ravel()
        return pd.DataFrame({"time": spells.cumsum() - spells, "busy": [1, 0] * 60})

    return runs(run, n)


def test_a_monitor_has_a_time_average_and_no_plain_mean():
    model, real = monitor(1, 0.1), monitor(2, 0.9)
    asked = {"measure": "busy", "lower": -0.1, "upper": 0.1}
    assert row(model, real, "replication", **asked)["verdict"] == "inconclusive"
    found = row(model, real, "replication", statistic="time average", **asked)
    held = real.groupby("replication")["time"].shift(-1) - real["time"]
    assert found["reference"] == pytest.approx((held * real["busy"]).sum() / held.sum())
    assert found["verdict"] == "invalid"


def test_a_flag_of_independent_events_is_no_monitor():
    model, real = (poisson(seed, 30).assign(late=lambda t: 1 * (t["x"] > 5)) for seed in (1, 2))
    assert row(model, real, "day", measure="late", lower=-0.1, upper=0.1)["verdict"] == "valid"


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 50), st.integers(0, 30)), min_size=4))
def test_the_number_between_two_times_is_counted_minute_by_minute(stays):
    table = pd.DataFrame(stays, columns=["run", "start", "stay"]).assign(
        end=lambda t: t["start"] + t["stay"]
    )
    minutes = [
        ((own["start"] <= minute) & (minute < own["end"])).sum()
        for _, own in table.groupby("run")
        for minute in range(own["start"].min(), own["end"].max())
    ]
    found = row(table, None, "run", statistic="time average", between=("start", "end"), reference=1)
    assert found["model"] == pytest.approx(np.mean(minutes) if minutes else np.nan, nan_ok=True)


def test_hours_cut_the_time_so_overnight_stays_count_and_empty_hours_are_0():
    def ward(hours):
        arrived = pd.Series(pd.date_range("2026-03-02 20:30", periods=20).repeat(3))
        return pd.DataFrame({"arrived": arrived, "left": arrived + pd.Timedelta(hours=hours)})

    check = {"statistic": "time average", "between": ("arrived", "left"), "by": "hour of day"}
    found = rows(ward(2), ward(9), "day", lower=-1, upper=1, **check)
    assert found.loc[[12, 20, 21, 22, 3], "model"].tolist() == pytest.approx([0, 1.5, 3, 1.5, 0])
    assert found.loc[3, "reference"] == pytest.approx(3 * 19 / 20)
    assert found.loc[[3, 12], "verdict"].tolist() == ["invalid", "valid"]


def test_a_dated_monitor_holds_its_level_over_midnight():
    times = MONDAY + pd.to_timedelta(np.cumsum([0, *[20, 16] * 10]), unit="h")
    table = pd.DataFrame({"time": times, "beds": [*[9, 0] * 10, 9]})
    found = row(table, None, "day", measure="beds", statistic="time average", reference=5)
    assert found["model"] == pytest.approx(5)


def test_an_average_with_nights_is_not_set_against_one_without():
    real = poisson(1, 20).loc[lambda t: t["arrived"].dt.hour.between(8, 15)]
    model = runs(lambda i: pd.DataFrame({"arrived": np.arange(30.0), "left": np.arange(30.0) + i}))
    check = {"statistic": "time average", "between": ("arrived", "left"), "lower": -99, "upper": 99}
    assert row(model, real, ("replication", "day"), **check)["verdict"] == "inconclusive"


def test_shares_of_categories_are_those_of_pandas():
    model, real = poisson(1, 20), poisson(2, 20).replace({"kind": {"b": "c"}})
    mix = rows(model, real, "day", measure="kind", statistic="share", lower=-0.1, upper=0.1)
    shares = real["kind"].value_counts(normalize=True).reindex(list("abc"), fill_value=0)
    assert mix["reference"].tolist() == pytest.approx(shares.tolist())
    assert mix["verdict"].tolist() == ["valid", "invalid", "invalid"]
    one = row(model, real, "day", measure="kind", statistic="share", equals="b")
    assert one["model"] == pytest.approx((model["kind"] == "b").mean())
    with pytest.raises(vv.InputError, match="'d'"):
        row(model, real, "day", measure="kind", statistic="share", equals="d")


def test_a_share_that_its_own_filter_decides_does_not_pass():
    model, real = poisson(1, 30), poisson(2, 30).replace({"kind": {"a": "b", "b": "a"}})
    check = {"measure": "x", "statistic": "share", "above": 0, "lower": -0.1, "upper": 0.1}
    assert row(model, real, "day", where={"kind": "b"}, **check)["verdict"] == "inconclusive"
    filters = {"kind": "b"}, {"kind": "a"}
    assert row(model, real, "day", where=filters, **check)["verdict"] == "valid"


@pytest.mark.parametrize("figure", [6.0, vv.Summary(n=30, mean=6.0, variance=2.0)])
def test_a_published_figure_is_judged_as_the_interval_test_judges_it(figure):
    model = pd.DataFrame({"x": np.random.default_rng(1).normal(6.2, 1, 25)})
    for limit in (0.1, 0.5, 2):
        card = vv.validate(
            model, None, [vv.Check("x", "x", reference=figure, lower=-limit, upper=limit)]
        )
        assert (
            card.outcome == vv.interval_test(model["x"], figure, lower=-limit, upper=limit).outcome
        )


def test_each_condition_needs_its_figure():
    found = rows(
        poisson(1, 20),
        None,
        "day",
        measure="x",
        by="kind",
        reference={"a": 6, "c": 6},
        lower=-1,
        upper=1,
    )
    assert found["verdict"].to_dict() == {"a": "valid", "b": "inconclusive", "c": "inconclusive"}


@pytest.mark.parametrize(("level", "verdict"), [(6, "valid"), (60, "invalid")])
def test_a_deterministic_model_is_exact(level, verdict):
    model, real = pd.DataFrame({"run": 0, "x": np.linspace(0.9, 1.1, 50) * level}), poisson(1, 40)
    check = {"measure": "x", "lower": -1, "upper": 1}
    assert row(model, real, ("run", "day"), **check)["verdict"] == "inconclusive"
    found = row(model, real, ("run", "day"), {"deterministic": True}, **check)
    assert found["verdict"] == verdict
    daily = real.groupby(real["arrived"].dt.date)["x"].mean()
    by_t = stats.sem(daily) * stats.t.ppf(0.95, 39)
    assert by_t * 0.9 < (found["high"] - found["low"]) / 2 < by_t * 1.5


def test_one_real_day_decides_nothing():
    model, real = runs(lambda i: poisson(i, 1)), poisson(20, 1, 500)
    found = row(model, real, ("replication", None), measure="x", lower=-9, upper=9)
    assert found["verdict"] == "inconclusive"


def calls(rng, days, factor=1.0):
    week = np.resize([140, 140, 140, 140, 140, 55, 25], days)
    counts = rng.poisson(factor * week * rng.lognormal(0, 0.08, days))
    return pd.DataFrame({"time": np.repeat(pd.date_range(MONDAY, periods=days), counts)})


def test_quiet_weekends_are_no_noise_and_every_weekday_weighs_the_same():
    rng = np.random.default_rng(7)
    model, real = calls(rng, 140), calls(rng, 24)
    found = row(model, real, "day", statistic="count", lower=-15, upper=15, percent=True)
    daily = real.groupby("time").size()
    assert found["reference"] == pytest.approx(daily.groupby(daily.index.day_of_week).mean().mean())
    assert found["verdict"] == "valid"


def days(seed, n, per=100):
    rng = np.random.default_rng(seed)
    level = np.repeat(rng.lognormal(0, 0.4, n), per)
    return pd.DataFrame(
        {"run": np.repeat(np.arange(n), per), "x": 10 * level * rng.exponential(size=n * per)}
    )


def test_one_long_run_is_as_good_as_its_days():
    model, real, check = days(1, 200), days(2, 60), {"measure": "x", "lower": -3, "upper": 3}
    long, cut = row(model[["x"]], real, (None, "run"), **check), row(model, real, "run", **check)
    assert (long["low"], long["high"]) == pytest.approx((cut["low"], cut["high"]))


def test_model_runs_are_asked_for_before_real_days_and_never_absurdly_many():
    def side(n, seed):
        return pd.DataFrame(
            {"x": 10 + stats.zscore(np.random.default_rng(seed).normal(size=n), ddof=1)}
        )

    found = row(side(20, 3), side(20, 0), measure="x", lower=-0.7, upper=0.7)
    assert (found["verdict"], found["more_reference"]) == ("inconclusive", 0)
    enough = side(20 + int(found["more_model"]), 3)
    assert row(enough, side(20, 0), measure="x", lower=-0.7, upper=0.7)["verdict"] == "valid"
    assert (
        row(side(20, 3), side(20, 0), measure="x", lower=-0.05, upper=0.05)["more_model"] == np.inf
    )


def test_many_numbers_go_into_the_reference_s_bins():
    model, real = poisson(1, 20), poisson(2, 20)
    found = rows(model, real, "day", statistic="count", by="x")
    assert found["reference"].tolist() == pytest.approx([len(real) / 100] * 5, rel=0.1)
    assert found["model"].sum() == pytest.approx(len(model) / 20)


def test_the_card_names_its_dates():
    card = vv.validate(poisson(1, 9), poisson(2, 26), [vv.Check("x", "x")], run="day")
    assert "2 to 27 March 2026" in facts_of(card)["Covers"]


def test_assertions_that_would_pass_in_silence_warn():
    model, real, check = days(1, 40), days(2, 40), vv.Check("x", "x", lower=-9, upper=9)
    failed = vv.validate(model.assign(x=model["x"] + 99), real, [check], run="run")
    for truthy in (failed, failed.verdict):
        with pytest.warns(UserWarning, match="true"):
            assert truthy
    vv.validate(model, real, [check], run="run").assert_valid()
    model.loc[::2, "x"] = np.nan
    with pytest.warns(UserWarning, match="2,000"):
        vv.validate(model, real, [check], run="run", nan_policy="omit").assert_valid()


def nights(seed, days, a_night=100):
    """Shifts from 22:00 to 06:00 that start on Monday to Friday, with calls of five minutes."""
    rng = np.random.default_rng(seed)
    hours = [
        24 * day + 22 + np.sort(rng.uniform(0, 8, rng.poisson(a_night)))
        for day in range(days)
        if day % 7 < 5
    ]
    arrived = MONDAY + pd.to_timedelta(np.concatenate(hours), unit="h").round("s")
    return pd.DataFrame({"arrived": arrived, "left": arrived + pd.Timedelta(minutes=5)})


def test_a_night_shift_is_one_day_of_work():
    model, real, run = runs(lambda i: nights(i + 1, 1), 30), nights(0, 28), ("replication", "day")
    each = np.array([len(model) / 30, len(real) / 20])
    in_use = {"statistic": "time average", "between": ("arrived", "left")}
    for check, expected in [
        ({"statistic": "count"}, each),
        ({"statistic": "count", "per": "hour"}, each / 8),
        (in_use, each * 5 / 1440),
    ]:
        found = row(model, real, run, **check, **WITHIN_A_TENTH)
        assert [found["model"], found["reference"]] == pytest.approx(expected, rel=0.02)
        assert found["verdict"] == "valid"
    by_hour = rows(model, real, run, statistic="count", by="hour of day")["reference"]
    expected = real.groupby(real["arrived"].dt.hour).size() / 20
    assert by_hour.to_dict() == pytest.approx(expected.to_dict())
    busy = rows(model, real, run, **in_use, by="hour of day")["reference"]
    assert (busy[3], busy[12]) == pytest.approx((expected[3] / 12, 0), rel=0.1)


def machines(seed, loads, labels):
    rng, parts = np.random.default_rng(seed), []
    for run in range(10):
        for load, label in zip(loads, labels, strict=True):
            spells = rng.exponential(np.tile([load, 1 - load], 100))
            own = {
                "run": run,
                "unit": label,
                "time": spells.cumsum() - spells,
                "busy": [1, 0] * 100,
            }
            parts.append(pd.DataFrame(own))
    return pd.concat(parts).query("time < 70").sort_values(["run", "time"], ignore_index=True)


@pytest.mark.parametrize("labels", [["saw", "drill"], [1, 2]])
def test_the_levels_of_several_machines_are_not_averaged_as_one(labels):
    model, real = machines(0, [0.2, 0.8], labels), machines(1, [0.8, 0.2], labels)
    check = {"measure": "busy", "lower": -0.1, "upper": 0.1}
    for statistic in ("mean", "time average"):
        assert row(model, real, "run", statistic=statistic, **check)["verdict"] == "inconclusive"
    apart = rows(model, real, "run", statistic="time average", by="unit", **check)
    assert apart.loc[labels, "model"].tolist() == pytest.approx([0.2, 0.8], abs=0.04)


@pytest.mark.parametrize("load", [0.1, 0.5, 0.9])
def test_a_column_of_events_does_not_make_one_queue_several(load):
    def queue(seed):
        rng = np.random.default_rng(seed)
        walk = np.where(rng.random(600) < load / (1 + load), 1, -1).cumsum()
        level = walk - np.minimum(np.minimum.accumulate(walk), 0)
        steps = np.diff(level, prepend=0)
        own = {"time": rng.exponential(size=600).cumsum(), "n": level, "event": steps}
        return pd.DataFrame(own | {"kind": rng.choice(["a", "b"], 600)})[steps != 0]

    model, real = runs(queue), runs(lambda i: queue(i + 10))
    assert row(model, real, "replication", measure="n", statistic="time average")["model"] > 0


def test_replications_under_an_unknown_name_are_not_added_up():
    model = runs(lambda i: poisson(i + 1, 7)).rename(columns={"replication": "Lauf"})
    check = {"statistic": "count", **WITHIN_A_TENTH}
    assert row(model, poisson(0, 28), "day", **check)["verdict"] == "inconclusive"
    assert row(model, poisson(0, 28), ("Lauf", "day"), **check)["verdict"] == "valid"


def test_daily_totals_say_nothing_of_hours():
    totals = pd.DataFrame({"date": pd.date_range(MONDAY, periods=20), "calls": range(90, 110)})
    asked = {"measure": (None, "calls"), "statistic": ("count", "total"), "by": "hour of day"}
    found = rows(poisson(0, 20), totals, "day", **asked, **WITHIN_A_TENTH)
    assert found["verdict"].tolist() == ["inconclusive"]


@pytest.mark.parametrize(
    ("ours", "theirs", "is_warned"),
    [
        ("Asia/Tokyo", "UTC", True),
        (None, "UTC", True),
        (None, "Asia/Tokyo", False),
        ("UTC", "UTC", False),
    ],
)
def test_hours_in_different_zones_get_a_warning(ours, theirs, is_warned):
    model, real = (
        log.assign(arrived=log["arrived"].dt.tz_localize(zone))
        for log, zone in ((poisson(0, 10), ours), (poisson(1, 10), theirs))
    )
    card = vv.validate(model, real, [vv.Check("x", "x", by="hour of day")], run="day")
    assert any("timezone" in warning for warning in card.warnings) == is_warned


def test_a_weekend_that_every_replication_skips_is_closed_and_no_gap():
    def weekdays(seed, days):
        return poisson(seed, days).loc[lambda log: log["arrived"].dt.day_of_week < 5]

    model, check = runs(lambda i: weekdays(i + 1, 14)), vv.Check("n", statistic="count")
    assert not vv.validate(model, weekdays(0, 28), [check], run=("replication", "day")).warnings


def by_day(seed, days, a_day):
    return poisson(seed, days, a_day).loc[lambda log: log["arrived"].dt.hour.between(8, 17)]


@pytest.mark.parametrize(
    "check",
    [
        {"statistic": "count", "per": "hour"},
        {"statistic": "time average", "between": ("arrived", "left")},
    ],
)
def test_hours_that_short_runs_do_not_cover_are_not_taken_for_empty(check):
    model, run = runs(lambda i: by_day(i + 1, 1, 240), 30), ("replication", "day")
    found = row(model, poisson(0, 60), run, **check, lower=-20, upper=20, percent=True)
    assert found["verdict"] == "inconclusive"


def test_a_few_rows_out_of_hours_do_not_make_the_days_unlike_the_runs():
    model = runs(lambda i: by_day(i + 2, 1, 240), 30)
    real = pd.concat([by_day(0, 28, 240), poisson(1, 28, 4)], ignore_index=True)
    found = row(model, real, ("replication", "day"), statistic="count", lower=-20, upper=20)
    assert (found["reference"], found["verdict"]) == (
        pytest.approx(len(real) / 28, rel=0.02),
        "valid",
    )
