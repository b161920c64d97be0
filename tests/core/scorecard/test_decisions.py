"""What a card decides at its edges, on numbers that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from vvwidgets.core.calls import call_of
from vvwidgets.core.notes import coded
from vvwidgets.core.results import claims_of, workings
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
