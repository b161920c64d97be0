import json

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from vvwidgets.core.calls import call_of
from vvwidgets.data.script import script
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.study import from_bytes, to_bytes

BY_SITE = vv.Check("Wait", "wait", by="site", lower=-1, upper=1, note="A minute is noticed.")


def log(seed, south=0.0, runs=20, each=40):
    rng, n = np.random.default_rng(seed), runs * each
    site = np.resize(["north", "south"], n)
    wait = (rng.normal(5, 1, n) + south * (site == "south")).round(1)
    return pd.DataFrame({"run": np.arange(n) // each, "site": site, "wait": wait, "unused": 0})


def card(model, *checks, real=None):
    return vv.validate(model, log(0) if real is None else real, checks or [BY_SITE], run="run")


def standing(study):
    found = findings_of(from_bytes("study", to_bytes(study))._workings)
    return [(f.number, str(f.place), f.status) for f in found if f.stands]


def test_a_mended_model_replaces_each_row_even_with_fewer_events_and_other_names():
    study = vv.Study()
    study.add(card(log(1, south=3)))
    assert standing(study) == [(1, "site is north", "passed"), (1, "site is south", "failed")]
    mended = log(2, each=30).rename(columns={"wait": "w", "run": "rep"})
    check = vv.Check("Wait", ("w", "wait"), by="site", lower=-1, upper=1)
    study.add(vv.validate(mended, log(0), [check], run=("rep", "run")))
    assert standing(study) == [(2, "site is north", "passed"), (2, "site is south", "passed")]


@pytest.mark.parametrize(
    "other", [{"statistic": "median"}, {"where": {"site": "north"}}, {"upper": 2}, {"by": None}]
)
def test_another_question_replaces_no_failure(other):
    study = vv.Study()
    study.add(card(log(1, south=3)))
    passed = card(log(2), vv.Check(**vars(BY_SITE) | other))
    passed.assert_valid()
    study.add(passed)
    assert (1, "site is south", "not rechecked") in standing(study)


def test_dropping_the_worst_events_of_every_run_replaces_no_failure():
    model, study = log(1), vv.Study()
    model.loc[model.index % 8 == 1, "wait"] += 20
    study.add(card(model))
    assert study.add(card(model[model["wait"] < 15])).outcome == "passed"
    assert (1, "site is south", "not rechecked") in standing(study)


def test_more_runs_are_a_further_look():
    model, study = log(1, runs=30, each=4), vv.Study()
    check = vv.Check("Wait", "wait", lower=-0.6, upper=0.6)
    assert study.add(card(model[:8], check)).outcome == "inconclusive"
    study.add(card(model, check))
    assert standing(study) == [(2, "", "passed")]
    assert "Evidence 2 is look 2" in repr(study)


def test_each_check_is_an_element_and_the_tables_are_stored_once(tmp_path):
    study, count = vv.Study(), vv.Check("Count", statistic="count", upper=15)
    study.add(card(log(1, south=3, each=42), BY_SITE, count, vv.Check("Described", "wait")))
    assert [element.name for element in study.elements] == ["Wait", "Count"]
    stored = [d for d in json.loads(to_bytes(study))["data"].values() if isinstance(d, dict)]
    tables = sorted(table["names"] for table in stored if "names" in table)
    assert tables == [["run", "site", "wait"]] * 2 + [["run", "site", "wait", "unused"]] * 2
    assert sum("packed" in column for column in stored) == 2 * 4
    study.export_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<td>Wait, south</td>" in page
    assert "Failed</td>" in page
    assert BY_SITE.note in page
    entry, names = from_bytes("study", to_bytes(study)).evidence[0], {}
    exec(script(call_of(entry)), names)
    pd.testing.assert_frame_equal(names["result"].to_frame(), entry.table)


def test_a_refusal_adds_nothing():
    study, fine = vv.Study(), vv.Check("Wide", "wait", lower=-9, upper=9)
    with pytest.raises(vv.InputError, match="cannot be accepted"):
        study.add(card(log(1, south=3), fine, BY_SITE), accept=True)
    with pytest.raises(vv.InputError, match="Name the element"):
        study.add(vv.interval_test([1, 2, 3], [1, 2, 4], lower=-1, upper=1))
    assert study.evidence == ()


def test_a_year_settles_the_undecided_days_in_it_even_if_they_end_within_a_run():
    year, study = log(0, runs=200, each=4), vv.Study(threshold=0)
    year.loc[:13, "wait"] -= 0.8
    check = vv.Check("Wait", "wait", lower=-1, upper=1)
    assert study.add(card(log(1), check, real=year[:14])).outcome == "inconclusive"
    study.add(card(log(1), check, real=year))
    assert standing(study) == [(2, "", "passed")]


def test_a_month_that_passes_does_not_clear_one_with_the_same_mean_that_failed():
    january, study = log(0), vv.Study(threshold=0)
    january["wait"] = 5 + 3 * (january["wait"] - 5)
    for real in (january, log(2)):
        study.add(card(log(1), vv.Check("Long", "wait", statistic=0.9, lower=-1), real=real))
    assert standing(study) == [(1, "", "failed"), (2, "", "passed")]


def test_a_step_that_always_takes_five_minutes_is_no_copy():
    sides = [log(seed).eval("wait = wait * (site == 'north') + 5") for seed in (0, 1)]
    (study := vv.Study(threshold=0)).add(card(sides[0], real=sides[1]))
    assert study.conclusion.verdict == "valid"


def test_chance_correlation_blocks_nothing_and_a_slow_drift_does():
    rng = np.random.default_rng(0)

    def conclusion(draw):
        sides = [
            pd.DataFrame({"run": np.repeat(range(n), 30), "site": [*range(30)] * n, "x": draw(n)})
            for n in (100, 30)
        ]
        check = vv.Check("Mean", "x", by="site", lower=-500, upper=500)
        (study := vv.Study(threshold=0)).add(vv.validate(*sides, [check], run="run"))
        assert study.scorecard.verdict == "valid"
        return study.conclusion.verdict

    assert [conclusion(lambda n: rng.normal(0, 3, 30 * n)) for _ in range(4)] == ["valid"] * 4
    assert conclusion(lambda n: rng.normal(0, 1, 30 * n).cumsum() / 9) == "inconclusive"


def test_a_try_on_part_of_a_column_is_a_look_even_within_the_same_tables():
    model, real = (log(seed, runs=30, each=4) for seed in (1, 0))
    model, real = model.assign(pilot=model["wait"][:8]), real.assign(pilot=real["wait"])
    checks = [vv.Check(name, name, lower=-0.6, upper=0.6) for name in ("pilot", "wait")]
    (study := vv.Study()).add(vv.validate(model, real, checks, run="run", nan_policy="omit"))
    assert [finding.look for finding in findings_of(study._workings)] == [1, 2]


def test_a_conclusion_reads_no_data_of_other_checks_that_did_not_pass():
    model, real = (log(seed).assign(queue=lambda t, s=seed: t["wait"] + 9 * s) for seed in (1, 0))
    checks = [vv.Check(name, name, lower=-1, upper=1) for name in ("queue", "wait")]
    (study := vv.Study()).add(card(model, *checks, real=real))
    found = findings_of(study._workings)
    assert [(f.status, "samples" in vars(f.question)) for f in found] == [
        ("failed", False),
        ("passed", True),
    ]
