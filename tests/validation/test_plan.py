import inspect
import json
import math
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vvwidgets as vv
from vvwidgets.cli import main
from vvwidgets.core.provenance import Recipe
from vvwidgets.core.scorecard.check import range_of
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.data.options import ReadOptions
from vvwidgets.validation import plan_file

PLAN = """version = 1
[model]
file = "model.csv"
run = "run"
derive = { wait = "seconds / 60" }
drop_before = { at = 1 }
[reference]
file = "real.csv"
run = "run"
[[check]]
name = "<b>Wait</b> | *x*"
measure = "wait"
lower = -1
upper = 1
"""


def day(rng, mean=5):
    return pd.DataFrame({"at": range(10), "seconds": 60 * rng.normal(mean, 1, 10)})


def days(seed, mean=5):
    rng = np.random.default_rng(seed)
    return pd.concat([day(rng, mean).assign(run=n) for n in range(12)], ignore_index=True)


@pytest.fixture
def path(tmp_path):
    days(0).to_csv(tmp_path / "model.csv", index=False)
    days(1, 9).to_csv(tmp_path / "slow.csv", index=False)
    days(2).eval("wait = seconds / 60").to_csv(tmp_path / "real.csv", index=False)
    (tmp_path / "plan.toml").write_text(PLAN, encoding="utf-8")
    return tmp_path / "plan.toml"


def test_a_file_a_table_and_a_function_are_all_prepared_by_the_recipe(path):
    plan, expected = vv.Plan.load(path), days(1, 9).query("at >= 1")["seconds"].mean() / 60
    for model in (path.with_name("slow.csv"), days(1, 9)):
        assert plan.run(model).to_frame()["model"][0] == pytest.approx(expected)
    plan.run(day, replications=10, rng=1).assert_valid()


def test_a_plan_from_a_scorecard_repeats_it_from_another_folder(path):
    card, saved = vv.Plan.load(path).run(), path.parent / "plans" / "again.toml"
    saved.parent.mkdir()
    vv.Plan(card).save(saved)
    assert 'file = "../model.csv"' in saved.read_text(encoding="utf-8")
    assert vv.Plan.load(saved) == vv.Plan.load(path)
    with pytest.raises(vv.InputError, match="already exists"):
        vv.Plan(card).save(path)
    assert path.read_text(encoding="utf-8") == PLAN


def test_a_table_that_was_changed_after_reading_makes_no_plan(path):
    real = vv.read_table(path.with_name("real.csv"))
    with pytest.raises(vv.InputError, match="model is no longer what real"):
        vv.Plan(vv.validate(real[real["wait"] < 6], real, run="run"))


def test_every_option_has_a_key():
    options = {*inspect.signature(vv.read_table).parameters, *ReadOptions.__annotations__}
    assert options - set(plan_file.SIDE_KEYS) == {"source", "options"}
    assert {field.name for field in fields(vv.Check)} == set(plan_file.CHECK_KEYS)


LABELS = st.text(min_size=1).filter(str.strip) | st.sampled_from(["[check]", 'a."b"\n', "0.5"])
NUMBERS = st.floats(-1e9, 1e9)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(LABELS, st.dictionaries(NUMBERS | LABELS, NUMBERS, min_size=1), st.lists(LABELS | NUMBERS))
def test_awkward_plans_round_trip(label, limits, wanted):
    ranged = vv.Check(label, label, by=label, lower=limits, upper=math.inf, note=label)
    plain = vv.Check(
        label + "b", (label, "x"), statistic=0.9, lower=-math.inf, where={label: wanted}
    )
    options = {"header": None, "derive": {label: label}, "missing": wanted}
    side = Recipe(str(Path.cwd() / "a b.csv"), options)
    plan = plan_file.PlanFile(Setup((ranged, plain), label, None, 0.1, True, "omit"), (side, side))
    content = plan_file.written(plan, Path.cwd())
    again = plan_file.parse("plan", content, Path.cwd())
    assert (again.recipes, again.setup.layout) == (plan.recipes, plan.setup.layout)
    assert (again.setup.checks[1], again.setup.checks[0].name) == (plain, label)
    assert len(again.setup.checks[0].lower) > 0
    for condition in again.setup.checks[0].lower:
        assert range_of(again.setup.checks[0], condition) == range_of(ranged, condition)
    assert plan_file.written(again, Path.cwd()) == content


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lower", "lowr", "[[check]] number 1: There is no key 'lowr'. Did you mean 'lower'"),
        ("upper = 1", 'upper = "1"', "upper must be a number"),
        ("upper = 1", "upper = { 0.5 = 1 }", "Put quotes round"),
        ("upper = 1", "upper = 1\nbeta = 0.1", "beta belongs at the top"),
        ("real.csv", "reel.csv", "Did you mean 'real.csv'"),
        ("version = 1", "version = 2", "Upgrade"),
        ("version = 1", "", "version = 1"),
        ("[[check]]", "[check]", "each written [[check]]"),
        ("seconds / 60", "print(1)", "[model]: Cannot work out"),
        ("lower = -1", "lower = ", "line 13"),
    ],
)
def test_a_fault_is_named_with_its_place(path, capsys, old, new, message):
    path.write_text(PLAN.replace(old, new), encoding="utf-8")
    assert main(["validate", str(path)]) == 2
    assert message in capsys.readouterr().err


def test_the_command_exits_by_the_verdict_and_keeps_labels_as_text(path, capsys, monkeypatch):
    monkeypatch.chdir(path.parent)
    assert main(["validate", "plan.toml", "--markdown", "a.md", "--html", "a.html"]) == 0
    assert "close enough" in capsys.readouterr().out.casefold()
    assert r"| \<b\>Wait\</b\> \| \*x\* |" in Path("a.md").read_text(encoding="utf-8")
    assert "base64,iVBOR" in Path("a.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Wait" in Path("a.html").read_text(encoding="utf-8")
    assert main(["validate", "plan.toml", "--model", "slow.csv", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["rows"][0]["verdict"] == "invalid"
    assert main(["validate", "plan.toml", "--json", "real.csv"]) == 2
    path.write_text(PLAN.replace("lower = -1\nupper = 1", ""), encoding="utf-8")
    assert main(["validate", "plan.toml"]) == 3


def test_a_failed_card_has_findings_and_a_search_that_breaks_changes_no_exit_code(
    path, capsys, monkeypatch
):
    command = ["validate", str(path), "--model", str(path.with_name("slow.csv"))]
    assert main([*command, "--json"]) == 1
    first, *_ = json.loads(capsys.readouterr().out)["findings"]
    assert (main(command), first["sentence"] in capsys.readouterr().out) == (1, True)
    monkeypatch.setattr("vvwidgets.validation.diagnosis.search_in", lambda *_: 1 / 0)
    assert main([*command, "--json", "--html", str(path.with_name("a.html"))]) == 1
    assert json.loads(capsys.readouterr().out)["findings"] == []


def test_advice_names_the_key_of_the_plan(path, capsys):
    path.with_name("real.csv").write_text("run,wait\n1,2\n1,NA\n2,3\n2,4\n", encoding="utf-8")
    assert main(["validate", str(path)]) == 2
    assert 'nan_policy = "omit"' in capsys.readouterr().err
