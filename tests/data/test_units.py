"""A unit holds only while the values are those that were read."""

import json

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.values import unit_of
from vvwidgets.core.provenance import Provenance, noted, provenance_of


def _log(n, unit="s", digits=2):
    waits = np.random.default_rng(n).exponential(300, n).round(digits)
    rows = (f"{at % 6},{wait:g} {unit}\n" for at, wait in enumerate(waits))
    return vv.read_table("day,wait\n" + "".join(rows))


@pytest.fixture(params=[(30, 2), (3000, 2), (3000, 0)])
def log(request):
    return _log(request.param[0], digits=request.param[1])


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t.sort_values("wait"),
        lambda t: t[t["day"] == 2],
        lambda t: t.nlargest(3, "wait"),
        lambda t: t[t["wait"] < t["wait"].quantile(0.2)],
        lambda t: t.assign(wait=t["wait"].mask(t.index == 0, 1e7)),
        lambda t: noted(t.groupby("day").mean(), provenance_of(t)),
    ],
)
def test_a_unit_outlasts_filters_sorting_mending_and_means(log, change):
    assert unit_of(change(log)["wait"]) == log.attrs["units"]["wait"]


@pytest.mark.parametrize("factor", [1 / 60, 1000, 1 / 7, 2.2])
def test_a_rescaled_column_has_no_unit_until_the_user_gives_one(log, factor):
    log["wait"] *= factor
    assert provenance_of(log).units == {}
    assert unit_of(log[log["day"] < 4]["wait"]) is None
    log.attrs["units"]["wait"] = "minutes"
    assert unit_of(log["wait"]) == "minutes"


def test_whole_minutes_are_not_taken_for_the_shortest_waits(log):
    log["wait"] //= 60
    assert provenance_of(log).units == {}


def test_a_unit_is_still_watched_after_saving_and_renaming(log):
    saved = json.loads(json.dumps(provenance_of(log).attrs()))
    opened = noted(pd.DataFrame({"wait": log["wait"].to_numpy()}), Provenance.from_attrs(saved))
    renamed = noted(log.rename(columns={"wait": "delay"}), units={"delay": "s"})
    for table in (opened, renamed):
        assert provenance_of(table).units
        assert not provenance_of(table / 60).units


def test_sides_in_different_units_are_refused_until_one_is_converted():
    model = vv.read_sample("wait\n60 s\n180 s\n120 s\n")
    real = vv.read_sample("wait\n1 min\n2 min\n6 min\n")
    with pytest.raises(InputError, match="Convert"):
        vv.interval_test(model, real, lower=-1, upper=1)
    model /= 60
    assert vv.interval_test(model, real, lower=-1, upper=1).difference == pytest.approx(-1)


def test_the_documented_keys_are_there_when_empty():
    table = vv.read_table("wait\n1\n2\n")
    assert (table.attrs["units"], table.attrs["cautions"]) == ({}, ())
    assert vv.read_sample("wait\n1\n2\n").attrs["unit"] == ""


def test_steps_leave_out_the_layout_and_outlast_pairing():
    side = vv.read_sample("site,wait\na,1\na,2\nb,3\n", "wait", where={"site": "a"})
    steps = provenance_of(side).steps
    assert steps[1:] == tuple(side.attrs["report"].splitlines()[2:])
    assert provenance_of(vv.pair_samples(side, side)[0]).steps[:-1] == steps


def test_validate_takes_a_converted_side_and_refuses_an_unconverted_one():
    model, real = _log(60), _log(66, "min")
    checks = [vv.Check("Wait", "wait", lower=-1, upper=1)]
    with pytest.raises(InputError):
        vv.validate(model, real, checks, run="day")
    model["wait"] /= 60
    assert vv.validate(model, real, checks, run="day").outcome == "failed"
