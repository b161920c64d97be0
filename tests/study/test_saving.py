import datetime
import json
from pathlib import Path

import pandas as pd
import pytest
from dateutil import tz

import vvwidgets as vv
from tests.study.test_rows import card, log
from vvwidgets.core.results import workings
from vvwidgets.study import jobs
from vvwidgets.study.drafts import Drafts
from vvwidgets.study.saving import datasets
from vvwidgets.study.saving.encoding import decode, encode
from vvwidgets.study.saving.files import SaveConflict
from vvwidgets.study.study import from_bytes, look_beside, to_bytes
from vvwidgets.study.versioning import sources

HERE = Path(__file__).parent


def test_the_version_2_file_opens_whole_and_can_go_on():
    study = vv.Study.load(HERE / "version-2.json")
    record = workings(study)
    assert (study.author, record.settings) == ("The analyst", {"page": "Scorecard"})
    assert [check.name for check in study.scorecard.checks] == ["Wait", "Spread"]
    assert (study.versions.names, study.versions.improved) == (("version 1", "mended"), ("Wait",))
    assert record.job.reference.recipe.options == {"derive": {"wait": "seconds / 60"}}
    assert jobs.settings_of(record, study.evidence[1])["range"] == (0, 9)
    assert [e.outcome for e in study.evidence] == ["failed", "passed", "passed", "passed"]
    assert "The last 8 runs of the real data were held back" in repr(study)
    assert not jobs.commit(record)


def test_a_version_1_file_is_saved_as_version_2_and_can_start_a_job():
    old = vv.Study.load(HERE / "version-1.json")
    content = to_bytes(old)
    assert json.loads(content)["version"] == 2
    new = from_bytes("study", content)
    assert repr(new) == repr(old)
    new.add(card(log(1)))
    assert new.add_version(log(2)).names == ("version 1", "version 2")


@pytest.mark.parametrize("n", [3, 300])
@pytest.mark.parametrize(
    "zone", [tz.gettz("Europe/Paris"), tz.tzutc(), tz.tzoffset(None, -12600), tz.tzlocal(), None]
)
def test_columns_of_every_kind_come_back(n, zone):
    times = pd.date_range("2024-03-29 12:00", periods=n, freq="D", tz=zone)
    table = pd.DataFrame({"day": times.date, "n": range(n), "x": 0.1, "flag": True, "word": "é"})
    table["kind"] = pd.Categorical(table["n"] % 2, [1, 0], ordered=True)
    table.loc[1, ["x", "word", "kind"]] = None
    back = decode(json.loads(json.dumps(encode(table.assign(time=times)), allow_nan=False)))
    pd.testing.assert_frame_equal(back.drop(columns="time"), table)
    assert type(back["day"][0]) is datetime.date
    assert list(map(str, back["time"])) == list(map(str, times))


def test_saving_again_encodes_no_data(monkeypatch):
    (study := vv.Study()).add(card(log(1)))
    loaded = from_bytes("study", first := to_bytes(study))
    monkeypatch.setattr(datasets, "encode", None)
    assert to_bytes(loaded) == first
    study.title = "New"
    assert from_bytes("study", to_bytes(study)).title == "New"


def test_a_large_file_is_linked_and_nothing_else_goes_with_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "LARGE_BYTES", 100)
    (moved := tmp_path / "moved").mkdir()
    log(1, south=3).to_csv(file := tmp_path / "runs.csv", index=False)
    (study := vv.Study()).add(card(vv.read_table(file)))
    look_beside(study, moved / "study.json")
    study.save(moved / "study.json")
    content = file.read_bytes()
    for damage, cause in ((file.unlink, "is not there"), (file.touch, "has changed")):
        damage()
        loaded = vv.Study.load(moved / "study.json")
        with pytest.raises(vv.InputError, match=f"runs.csv {cause}"):
            _ = loaded.scorecard
        assert repr(loaded) == repr(study)
        assert to_bytes(loaded) == to_bytes(study)
    assert "could not be computed for version 1" in loaded.add_version(log(2)).warnings[0]
    (moved / "runs.csv").write_bytes(content)
    assert vv.Study.load(moved / "study.json").scorecard.verdict == "invalid"


def test_saves_take_a_tilde_and_clear_up_after_a_kill(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    for name in (".s.json.lock", ".s.json.0123abcd.tmp", ".s.json.mine.tmp"):
        Path(name).touch()
    vv.Study().save("~/s.json")
    vv.Study.load("~/s.json").export_tables("~/tables")
    assert {path.name for path in tmp_path.iterdir()} == {"s.json", ".s.json.mine.tmp", "tables"}
    with pytest.raises(SaveConflict) as caught:
        vv.Study().save("~/s.json")
    assert not caught.value.was_changed
    assert "overwrite" not in caught.value.cause


def test_a_draft_is_offered_to_its_owner_alone_and_remembers_its_file(tmp_path):
    study, mine, theirs = vv.Study("A"), Drafts("me", tmp_path), Drafts("../me", tmp_path)
    study.save(file := tmp_path / "study.json")
    mine.save(study)
    study.title = "B\nC"
    draft = mine.save(study)
    assert theirs.list() == []
    with pytest.raises(vv.InputError):
        theirs.open(draft)
    later = Drafts("me", tmp_path)
    assert [(d.title, d.file) for d in later.list()] == [("B\nC", str(file))]
    (again := later.open(draft)).save(file)
    later.save(again)
    study.title = "Another page"
    mine.save(study)
    assert {d.title for d in mine.list()} == {"B\nC", "Another page"}
    for kept in mine.list():
        mine.discard(kept)
    assert list(mine.folder.iterdir()) == []
