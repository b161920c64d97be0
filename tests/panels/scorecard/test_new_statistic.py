import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.core.scorecard.figures import mean_of
from vvwidgets.core.scorecard.statistics import STATISTICS, Statistic

pytestmark = pytest.mark.usefixtures("without_layout")


def test_one_entry_reaches_validate_a_plan_the_plots_and_the_menu(monkeypatch, tmp_path, opened):
    entry = Statistic(
        name="size", figure=lambda events, _: mean_of(events, abs(events.values)), words="mean size"
    )
    monkeypatch.setitem(STATISTICS, entry.name, entry)
    rng, files = np.random.default_rng(0), [tmp_path / "model.csv", tmp_path / "real.csv"]
    for file in files:
        columns = {"run": np.arange(200) // 20, "kind": ["a", "b"] * 100, "x": rng.normal(size=200)}
        pd.DataFrame(columns).to_csv(file, index=False)
    model, real = map(vv.read_table, files)
    check = vv.Check("Size", "x", statistic="size", lower=-1, upper=1, by="kind")

    card = vv.validate(model, real, [check], run="run")
    expected = model.x.abs().groupby(model.kind).mean()
    assert card.to_frame().model.tolist() == pytest.approx(expected.tolist())
    assert card.outcome == "passed"

    vv.Plan(card).save(tmp_path / "plan.toml")
    assert vv.Plan.load(tmp_path / "plan.toml").run().to_frame().equals(card.to_frame())

    assert vv.plot_scorecard(card, check="Size").get_ylabel() == "Mean size"
    assert len(vv.plot_scorecard(card, view="distributions")) == 2

    user = User(opened(vv.ScorecardPanel(model, real)))
    user.set("Statistic", "Mean size")
    assert user.panel.checks == (vv.Check("Mean size of x", "x", statistic="size"),)
    assert user.panel.result.to_frame().model[0] == pytest.approx(model.x.abs().mean())


def test_an_entry_needs_its_computation():
    with pytest.raises(TypeError, match="figure"):
        Statistic(name="max", words="maximum")
