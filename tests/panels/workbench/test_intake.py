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


@pytest.mark.slow
def test_swapping_and_changing_the_data_keep_the_pairs(opened):
    user = User(opened(vv.Workbench()))
    drop(user, *map(file, ("sim.csv", "real.csv"), requests()))
    user.click("Pair them")
    user.click("Swap the two")
    assert asked(user, RMSE).difference == pytest.approx(TRUE_RMSE)
    user.click("Change the data…")
    assert user.find("Key").value not in dict(user.find("Column").options).values()
    user.click("Use the loaded data")
    assert asked(user, RMSE).difference == pytest.approx(TRUE_RMSE)


@pytest.mark.slow
def test_changing_the_data_shows_a_later_version_and_the_renames(opened):
    user, rng = User(opened(vv.Workbench())), np.random.default_rng(0)
    tables = [pd.DataFrame({name: rng.normal(9, 1, n)}) for name, n in (("a", 20), ("b", 30))]
    drop(user, *map(file, ("sim.csv", "real.csv"), tables))
    user.click("Versions")
    drop(user, file("v2.csv", tables[0][:15]), on="Add a model version")
    user.click("Scorecard")
    user.click("Change the data…")
    assert "model, 15 rows; reference, 30 rows" in user.text
    user.click("Use the loaded data")
    assert asked(user, vv.Check("A", "a")).reference == pytest.approx(tables[1]["b"].mean())


def test_changing_the_data_of_one_file_keeps_each_sides_columns(opened):
    user, rng = User(opened(vv.Workbench())), np.random.default_rng(0)
    table = pd.DataFrame({"site": list("ab") * 9, "pred": rng.random(18), "obs": rng.random(18)})
    drop(user, file("both.csv", table))
    user.click("Change the data…")
    assert "model, 18 rows; reference, 18 rows" in user.text
    user.click("Use the loaded data")
    assert asked(user, vv.Check("V", "value")).reference == pytest.approx(table["obs"].mean())


@pytest.mark.slow
def test_a_reopened_study_reads_its_files_as_before(opened, tmp_path):
    options = {
        "timestamps": {"t": "minutes since 2026-03-02 08:00"},
        "rename": {"w": "wait"},
        "derive": {"double": "wait * 2"},
        "drop_before": {"n": 3},
        "where": {"site": "b"},
        "missing": ["lost"],
    }
    paths, n = [tmp_path / "sim.csv", tmp_path / "real.csv"], np.arange(40)
    for seed, path in enumerate(paths):
        waits = np.random.default_rng(seed).random(40)
        table = pd.DataFrame({"n": n, "t": n * 7.5, "w": waits, "site": list("ab") * 20})
        table.to_csv(path, index=False)
    first = opened(vv.Workbench(*(vv.read_table(path, **options) for path in paths)))
    first.study.save(tmp_path / "s.json")
    kept = paths[1].read_bytes()
    paths[1].unlink()
    user = User(opened(vv.Workbench(study=vv.Study.load(tmp_path / "s.json"))))
    user.click("Scorecard")
    user.click("Change the data…")
    assert "does not hold real.csv" in user.text
    user.set("From", "Pasted text", 1)
    user.set("Text", kept.decode())
    assert "model, 19 rows; reference, 19 rows" in user.text
    user.click("Use the loaded data")
    by_hour = vv.Check("D", "double", where={"hour of day": 9})
    assert asked(user, by_hour).reference == pytest.approx(2 * waits[9:16:2].mean())
