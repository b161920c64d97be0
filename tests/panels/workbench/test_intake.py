import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.core.scorecard.test_pairing import RMSE, TRUE_RMSE, requests
from tests.helpers import User
from tests.panels.workbench.test_pages import drafts, drop  # noqa: F401
from vvwidgets.data.formats.sources import Source

pytestmark = pytest.mark.usefixtures("without_layout", "drafts")
OPENED = vv.Check("Opened", statistic="count", where={"activity": "Open"})


def file(name, table):
    return Source(name, table.to_csv(index=False).encode())


def log(name, seed):
    """Ten cases a day for six days, with two activities each."""
    rng, case = np.random.default_rng(seed), np.arange(120) // 2
    minutes = case // 10 * 1440 + case % 10 * 40 + rng.integers(30, size=120)
    start = pd.Timestamp("2024-03-04 08:00") + pd.to_timedelta(minutes, "min")
    end = start + pd.to_timedelta(rng.integers(5, 15, 120), "min")
    columns = {"case_id": case, "activity": ["Open", "Stamp"] * 60, "start": start, "end": end}
    return file(name, pd.DataFrame(columns))


def asked(user, check):
    (row,) = user.panel.study.scorecard.with_checks([check]).to_frame().itertuples()
    return row


@pytest.mark.slow
def test_files_dropped_together_are_runs_and_so_are_those_of_a_later_version(opened):
    user = User(opened(vv.Workbench()))
    drop(user, *(log(f"sim_{n}.csv", n) for n in (1, 2, 3)), log("real_log.csv", 0))
    assert (asked(user, OPENED).model, asked(user, OPENED).reference) == (10, 10)
    assert not [
        w
        for w in user.visible()
        if "case_id" in str(getattr(w, "options", "")) and w.description == "Measure"
    ]
    user.click("Change the data…")
    assert "model, 360 rows; reference, 120 rows" in user.text
    user.click("Versions")
    drop(user, log("new_1.csv", 4), log("new_2.csv", 5), on="Add a model version")
    assert "new_*.csv 240" in user.text
    assert asked(user, OPENED).model == 10
    drop(user, log("last.csv", 6), on="Add a model version")
    assert "last.csv 120" in user.text
    assert asked(user, OPENED).model == 10


def test_versions_are_not_taken_for_runs(opened):
    user = User(opened(vv.Workbench()))
    drop(user, log("model_v1.csv", 1), log("model_v2.csv", 2), log("real.csv", 0))
    assert user.error
    assert user.panel.study.scorecard is None


@pytest.mark.parametrize("answer", ["Pair them", "Do not pair them"])
def test_pairs_by_id_are_shown_before_they_are_used(opened, answer):
    user = User(opened(vv.Workbench()))
    drop(user, *map(file, ("sim.csv", "real.csv"), requests()))
    assert "0 req-0 1 req-1" in user.text
    assert user.panel.study.scorecard is None
    user.click(answer)
    expected = TRUE_RMSE if answer == "Pair them" else np.nan
    assert asked(user, RMSE).difference == pytest.approx(expected, nan_ok=True)
