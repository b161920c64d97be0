"""Loading a model's next version keeps what the user chose for the last one."""

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User

RNG = np.random.default_rng(0)
PANELS = [vv.AccuracyPanel, vv.DomainPanel]


def table(shift=0, columns="ab"):
    labels = {"site": np.tile(list("xyz"), 40), "shift": np.repeat(["early", "late"], 60)}
    return pd.DataFrame({name: RNG.normal(shift, 1, 120) for name in columns} | labels)


def load(panel, folder, *tables):
    user = User(panel)
    user.click("Load data…")
    for side, data in enumerate(tables):
        data.to_csv(path := folder / f"side{side}.csv", index=False)
        user.set("From", "A path", side)
        user.set("Path", str(path), side)
    user.click("Use the loaded data")
    assert not user.error
    return user


@pytest.mark.parametrize("make", PANELS)
def test_the_ranges_and_outputs_stay_and_the_panel_says_so(make, opened, tmp_path):
    panel = opened(make(table(), table(), lower=-2, upper=2, outputs=["a"]))
    user = load(panel, tmp_path, table(6), table())
    assert (panel.result.outcome, panel.outputs, panel.upper) == ("failed", ["a"], {"a": 2})
    assert "Your ranges and choices are kept." in user.text
    assert "model from side0.csv, reference from side1.csv" in user.text


@pytest.mark.parametrize("make", PANELS)
def test_a_new_output_gets_no_range(make, opened, tmp_path):
    panel = opened(make(table(), table(), lower=-2, upper=2, outputs=["a", "b"]))
    load(panel, tmp_path, table(0, "abc"), table(0, "abc"))
    assert (panel.outputs, panel.lower) == (["a", "b", "c"], {"a": -2, "b": -2})
    assert panel.result.outcome == "inconclusive"


@pytest.mark.parametrize(
    ("make", "lost"), [(vv.AccuracyPanel, "b"), (vv.DomainPanel, "b"), (vv.DomainPanel, "shift")]
)
def test_data_that_lack_a_part_of_the_question_cannot_pass(make, lost, opened, tmp_path):
    panel = opened(make(table(), table(), lower=-2, upper=2, outputs=["a", "b"]))
    assert panel.result.outcome == "passed"
    user = load(panel, tmp_path, table().drop(columns=lost), table())
    assert panel.result.outcome == "inconclusive"
    assert f"These data lack {lost}, so your earlier ranges are not used." in user.text
    load(panel, tmp_path, table(), table())
    assert (panel.result.outcome, panel.upper) == ("passed", {"a": 2, "b": 2})


@pytest.mark.slow
def test_the_pairing_and_the_ranges_of_the_other_quantity_stay(opened, tmp_path):
    panel = opened(vv.AccuracyPanel(table(), table(), upper=2, outputs=["a"]))
    panel.quantity = "variance"
    panel.upper = 3
    load(panel, tmp_path, table(), table())
    assert panel.upper == {"a": 3}
    panel.quantity = "mean"
    panel.driven = "trace"
    assert panel.result.upper.tolist() == [2]
    load(panel, tmp_path, table(), table())
    assert (panel.driven, panel.approach) == ("trace", "III")


@pytest.mark.parametrize("make", PANELS)
def test_the_example_s_ranges_are_not_handed_on(make, opened, tmp_path):
    own = [table(0, ["mean_delay", "late_percent"]) for _ in range(2)]
    assert load(opened(make()), tmp_path, *own).panel.upper is None


def test_the_map_keeps_its_condition(opened, tmp_path):
    def by_load():
        return table().assign(load=np.arange(120) % 4)

    panel = opened(vv.DomainPanel(by_load(), by_load(), paired=True))
    panel.condition = "load"
    panel.outputs, panel.lower, panel.upper = ["a"], -2, 2
    load(panel, tmp_path, by_load(), by_load())
    assert (panel.result.valid_conditions, panel.outputs) == ([0, 1, 2, 3], ["a"])
    assert panel.paired
