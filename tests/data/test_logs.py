import datetime

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv

LOG = """id,Arrived at,start-time,Stay (min),a,b,lap
1,2026-03-02 08:00:00,2026-03-02 08:15:00,30,6,3,0:01:30
2,2026-03-02 08:10:00,2026-03-02 08:40:00,90,1,4,0:02:00
3,2026-03-03 09:00:00,2026-03-03 09:00:30,15,9,2,1:00:00
"""


def derived(formula, source=LOG):
    return vv.read_table(source, derive={"x": formula})


@pytest.mark.parametrize(
    ("formula", "values", "unit"),
    [
        ("start-time - Arrived at in minutes", [15, 30, 0.5], "minutes"),
        ("'start-time'-\"arrived AT\" in seconds", [900, 1800, 30], "seconds"),
        ("a + b * 2", [12, 9, 13], None),
        ("a - b - 1", [2, -4, 6], None),
        ("-(a-b) * 1e3", [-3000, 3000, -7000], None),
        ("a / b / 2", [1, 0.125, 2.25], None),
        ("Stay (min) in hours", [0.5, 1.5, 0.25], "hours"),
        ("Stay * 2", [60, 180, 30], None),
        ("lap in minutes", [1.5, 2, 60], "minutes"),
        ("Stay (min) + lap", [31.5, 92, 75], "minutes"),
        ("(a + b) seconds in ms", [9000, 5000, 11000], "milliseconds"),
        ("a / (start-time - Arrived at in hours)", [24, 2, 1080], None),
        ("day of month of Arrived at", [2, 2, 3], None),
        ("day number of Arrived at % 2", [1, 1, 0], None),
        ("hour of day of (a hours after 08:00)", [14, 9, 17], None),
        ("count between Arrived at and start-time", [0, 1, 0], None),
    ],
)
def test_formulas_give_what_is_worked_by_hand(formula, values, unit):
    table = derived(formula)
    assert table["x"].tolist() == pytest.approx(values)
    assert table.attrs["units"].get("x") == unit


def test_model_time_becomes_timestamps():
    stamps = derived("Stay (min) minutes after 2026-03-02 23:00")["x"]
    assert stamps[1] == pd.Timestamp("2026-03-03 00:30")
    assert derived("Arrived at + a minutes")["x"][0] == pd.Timestamp("2026-03-02 08:06")


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("start-time - Arrived at", "needs a unit.*seconds, minutes, hours"),
        ("(start-time - Arrived at) / 60", "needs a unit"),
        ("start-time - Arived at in minutes", "Did you mean 'Arrived at'"),
        ("start-time - Arrived at in moons", "Expected a unit of time"),
        ("a in minutes", "unit of a is not known"),
        ("Stay (min) hours after 08:00", "is in minutes, not in hours"),
        ("a minutes after 2026-13-40", "is not a time"),
        ("Arrived at * 2", "holds timestamps"),
        ("weekday of a", "holds numbers"),
        ("(a + b", "closing bracket"),
        ("a +", "a column or a number at the end"),
        ("print(1)", "no column 'print'"),
    ],
)
def test_a_bad_formula_says_why(formula, cause):
    with pytest.raises(vv.InputError, match=cause):
        derived(formula)


def test_other_options_see_the_new_columns():
    recipe = {
        "rename": {"a": "b", "b": "a", "arrived at": "t"},
        "derive": {"half": "day number of t % 2", "c": "a * 10", "d": "c + b"},
    }
    assert vv.read_sample(LOG, "d", where={"half": 1}, **recipe).tolist() == [36, 41]
    assert vv.read_sample(LOG, "d", group="half", **recipe).to_dict() == {0: 29, 1: 38.5}
    assert vv.read_table(LOG, columns=["d"], key="c", **recipe)["d"][40] == 41
    with pytest.raises(vv.InputError, match="two columns 'b'"):
        vv.read_table(LOG, rename={"a": "b"})


@pytest.mark.parametrize(
    ("limit", "kept"),
    [
        ({"a": 6}, [1, 3]),
        ({"Arrived at": "2026-03-02 08:10"}, [2, 3]),
        ({"Arrived at": datetime.date(2026, 3, 3)}, [3]),
        ({"start-time": "08:30"}, [2, 3]),
    ],
)
def test_a_warm_up_is_dropped_and_counted(limit, kept):
    table = vv.read_table(LOG, drop_before=limit)
    assert table["id"].tolist() == kept
    assert f"Dropped {3 - len(kept)} row" in table.attrs["report"]


@pytest.mark.parametrize("limit", [{"a": 100}, {"a": "soon"}, {"Arrived at": 120}, 120])
def test_a_warm_up_that_makes_no_sense_is_refused(limit):
    with pytest.raises(vv.InputError):
        vv.read_table(LOG, drop_before=limit)


def test_negative_and_unfinished_rows_are_kept_and_told(caplog):
    source = LOG.replace("2026-03-02 08:40:00", "").replace("09:00:30", "08:59:00")
    table = derived("start-time - Arrived at in minutes", source)
    np.testing.assert_array_equal(table["x"], [15, np.nan, -1])
    negative, unfinished = table.attrs["cautions"]
    assert "negative difference in 1 of 3 rows" in negative
    assert "line 4" in negative
    assert "unfinished" in unfinished
    assert all(c in caplog.text and c in table.attrs["report"] for c in (negative, unfinished))
    assert derived("start-time - Arrived at in minutes").attrs["cautions"] == ()
    assert "is zero" in derived("a / (b - 3)").attrs["cautions"][0]


def test_counts_match_a_look_at_every_pair_with_ties_and_unfinished_customers():
    rng = np.random.default_rng(0)
    run, start = rng.integers(3, size=300), rng.integers(60, size=300)
    end = np.where(rng.random(300) < 0.05, np.nan, start + rng.integers(-1, 9, 300))
    source = pd.DataFrame({"run": run, "s": start, "e": end}).to_csv(index=False)
    expected = [
        sum(
            run[j] == run[i] and (start[j], j) < (start[i], i) and not end[j] <= start[i]
            for j in range(300)
        )
        for i in range(300)
    ]
    formula = "count between s and e per run"
    assert derived(formula, source)["x"].tolist() == expected
    late = vv.read_table(source, derive={"x": formula}, drop_before={"s": 30})
    assert late["x"].tolist() == np.array(expected)[start >= 30].tolist()
    assert "all runs together" in derived("count between s and e", source).attrs["cautions"][0]
