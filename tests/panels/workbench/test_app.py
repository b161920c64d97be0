"""What a visitor to the app can reach and replace."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.data import reach, saving
from vvwidgets.panels.workbench.app import App
from vvwidgets.panels.workbench.keeping import Keeper
from vvwidgets.study.drafts import Drafts
from vvwidgets.study.versioning import sources


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A served folder that holds the drafts and a link to the folder around it."""
    (folder := tmp_path / "served" / "drafts").mkdir(parents=True)
    for place in (tmp_path, folder, folder.parent):
        (place / "run1.csv").write_text("wait\n1\n2\n")
        vv.Study("Theirs").save(place / "study.json")
    (folder.parent / "link").symlink_to(tmp_path)
    monkeypatch.chdir(folder.parent)
    monkeypatch.setenv("VVWIDGETS_DRAFTS", str(folder))
    reach.confine([folder.parent], [folder])
    yield folder.parent
    reach.confine([], [])


@pytest.mark.parametrize("way", ["..", "link", "drafts", "link/served/drafts", "{around}"])
def test_no_path_leaves_the_folder_or_enters_the_drafts(served, way):
    way = way.format(around=served.parent)
    for use, name in (
        (vv.read_table, "run1.csv"),
        (vv.read_table, "absent.csv"),
        (vv.read_table, "run*.csv"),
        (vv.Study.load, "study.json"),
        (Keeper(vv.Study()).save, "new.json"),
    ):
        with pytest.raises(reach.OutOfReach):
            use(f"{way}/{name}")
    assert not Path(way, "new.json").exists()


def test_a_pattern_is_held_to_what_it_matches(served):
    assert len(vv.read_table("run*.csv")) == 2
    for pattern in ("l*/run1.csv", "d*/*.csv"):
        with pytest.raises(reach.OutOfReach) as caught:
            vv.read_table(pattern)
        assert str(caught.value).startswith(pattern)


@pytest.mark.parametrize("name", ["run1.csv", "study.json"])
def test_what_is_no_study_or_is_read_only_is_never_replaced(served, name):
    Path("study.json").chmod(0o444)
    before = Path(name).read_bytes()
    with pytest.raises(vv.InputError):
        Keeper(vv.Study()).save(name, overwrite=True)
    assert Path(name).read_bytes() == before


def test_visitors_who_keep_the_same_name_get_a_file_each(served, opened):
    for title in ("Ann", "Bo"):
        user = User(opened(App()))
        user.panel.study.title = title
        user.panel.step = 5
        user.click("Save the file")
        user.click("Save the file")
    titles = [vv.Study.load(path).title for path in served.glob("*.json")]
    assert sorted(titles) == ["Ann", "Bo", "Theirs"]


@pytest.mark.slow
@pytest.mark.parametrize("is_deleted", [True, False])
def test_a_study_opens_without_its_linked_file(served, opened, monkeypatch, is_deleted):
    monkeypatch.setattr(sources, "LARGE_BYTES", 100)
    reach.confine([], [])
    model, real = np.random.default_rng(0).normal(10, 1, (2, 40))
    pd.DataFrame({"wait": real}).to_csv(log := served.parent / "log.csv", index=False)
    study, check = vv.Study(), vv.Check("Mean wait", measure="wait", lower=-2, upper=2)
    study.add(vv.validate(pd.DataFrame({"wait": model}), vv.read_table(log), [check]))
    study.save("linked.json")
    if is_deleted:
        log.unlink()
    else:
        reach.confine([served], [])
    user = User(opened(App("linked.json")))
    assert "does not hold log.csv" in user.text
    for page in ("Versions", "Questions", "Plan", "Evidence", "Coverage", "Export"):
        user.click(page)
    assert "Download report.html" in user.text
    assert len(user.panel.study.evidence) == 1


def test_data_from_outside_the_folder_are_asked_for_again(served, opened):
    reach.confine([], [])
    real = vv.read_table(served.parent / "run1.csv")
    user = User(opened(vv.Workbench(real + 1, real)))
    reach.confine([served], [])
    user.click("Change the data…")
    assert not user.error
    assert "does not hold run1.csv" in user.text


def test_every_draft_can_be_listed(served, opened):
    for number in range(10):
        Drafts("me").save(vv.Study(f"Draft number {number}"))
    user = User(opened(App()))
    user.panel._meet("me")
    user.click("Show all 10 drafts")
    assert user.text.count("Draft number") == 10


def test_a_file_that_is_held_for_a_moment_is_saved(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 2, Path.replace

    def held(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    saving.write_atomically(tmp_path / "file", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no fcntl")
def test_saving_needs_no_flock(tmp_path, monkeypatch):
    with monkeypatch.context() as pyodide:
        pyodide.delattr("fcntl.flock")
        pyodide.setattr("sys.platform", "emscripten")
        vv.Study("Kept").save(tmp_path / "study.json")
    assert vv.Study.load(tmp_path / "study.json").title == "Kept"
