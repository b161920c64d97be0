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
    assert "Your range is kept for a." in user.text
    assert "model from side0.csv, reference from side1.csv" in user.text


@pytest.mark.parametrize("make", PANELS)
def test_a_new_output_gets_no_range_and_a_lost_one_is_named(make, opened, tmp_path):
    panel = opened(make(table(), table(), lower=-2, upper=2, outputs=["a", "b"]))
    user = load(panel, tmp_path, table(0, "ac"), table(0, "ac"))
    assert (panel.outputs, panel.lower) == (["a", "c"], {"a": -2})
    assert panel.result.outcome == "inconclusive"
    assert "These data lack b, for which you had a range." in user.text


@pytest.mark.parametrize("make", PANELS)
def test_the_example_s_ranges_are_not_handed_on(make, opened, tmp_path):
    own = [table(0, ["mean_delay", "late_percent"]) for _ in range(2)]
    assert load(opened(make()), tmp_path, *own).panel.upper is None


def test_the_map_keeps_its_condition(opened, tmp_path):
    panel = opened(vv.DomainPanel(table(), table(), condition="site", lower=-2, upper=2))
    load(panel, tmp_path, table(), table())
    assert panel.result.valid_conditions == ["x", "y", "z"]
