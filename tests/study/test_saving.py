import datetime
import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import vvwidgets as vv
from tests.release import make_851d332 as made
from tests.study.test_rows import card, log
from vvwidgets.core.results import workings
from vvwidgets.core.selection import Selection
from vvwidgets.study import jobs
from vvwidgets.study.drafts import Drafts
from vvwidgets.study.saving import datasets
from vvwidgets.study.saving.encoding import decode, encode
from vvwidgets.study.saving.files import SaveConflict
from vvwidgets.study.study import from_bytes, to_bytes
from vvwidgets.study.versioning import sources

HERE = Path(__file__).parent


def reopened(study):
    return from_bytes("study", to_bytes(study))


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


@pytest.mark.slow
def test_a_version_1_file_is_saved_as_version_3_and_can_start_a_job():
    old = vv.Study.load(HERE / "version-1.json")
    content = to_bytes(old)
    assert json.loads(content)["version"] == 3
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


def typed_table():
    times = pd.date_range("2025-01-01", periods=4, freq="h")
    columns = {
        "time": times.tz_localize("Europe/Paris"),
        "n": np.array([-1, 2, 3, 4], "int32"),
        "x": np.array([0.5, -np.nan, 2, 3], "float32"),
        "some": pd.array([1, None, 3, 4], "Int64"),
        "word": pd.array(["a", None, "c", "d"], "string"),
        "kind": pd.Categorical(list("abab")),
    }
    return pd.DataFrame(columns, pd.MultiIndex.from_arrays([times, list("wxyz")]))


def test_a_fingerprint_goes_by_the_values_and_not_by_their_types():
    table = typed_table()
    other = table.astype({"time": "datetime64[s, Europe/Paris]", "word": object, "kind": object})
    other.index = table.index.set_levels(table.index.levels[0].as_unit("ms"), level=0)
    back = decode(json.loads(json.dumps(encode(table))))
    # As found under both pandas 2.2 and pandas 3.
    assert set(map(sources.fingerprint_of, (table, other, back))) == {"9be73feeec4a5d49"}
    assert sources.fingerprint_of(table.assign(word="a")) != sources.fingerprint_of(table)


# Commit 851d332 wrote these from the same logs, under pandas 3 and under pandas 2.2.
@pytest.mark.parametrize("file", ["../release/study-851d332.json", "version-2-pandas-2.json"])
def test_format_2_knows_its_data_again_under_any_pandas(file, tmp_path):
    made.write_logs(tmp_path)
    record = workings(study := reopened(vv.Study.load(HERE / file)))
    known = record.job.reference.provenance
    assert known.selection == Selection.of({"holiday": "no"})
    assert "Kept 324 rows where holiday is no." in known.steps
    with pytest.raises(vv.InputError, match="mended"):
        study.add_version(tmp_path / "second.csv")
    before = record.job.data_key(record.job.current)
    sides = (vv.read_table(tmp_path / f"{name}.csv", **made.READING) for name in ("second", "log"))
    jobs.set_data(record, *sides)
    assert record.job.data_key(record.job.current) == before
    assert not jobs.commit(record)
    study.add(made.card(tmp_path, "third"))
    assert [version.reference for version in record.job.versions] == [before.split()[1]] * 3


@pytest.mark.parametrize("unit", ["us", "ns"])
def test_a_format_2_fingerprint_is_known_with_no_rows_to_compare(unit):
    table = pd.DataFrame({"time": pd.date_range("2025-01-01", periods=3), "word": list("abc")})
    rows = pd.util.hash_pandas_object(table.astype({"time": f"datetime64[{unit}]"}))
    old = hashlib.sha256(rows.to_numpy().tobytes()).hexdigest()[:16]
    assert sources.fingerprint_of(table, earlier={old}) == old


def test_a_study_holds_no_whole_path_and_moves_with_its_files(tmp_path, monkeypatch):
    (old := tmp_path / "old").mkdir()
    for folder in ("logs", "studies"):
        (old / folder).mkdir()
    made.write_logs(old / "logs")
    (study := vv.Study()).add(made.card(old / "logs", "first"))
    monkeypatch.setattr(sources, "LARGE_BYTES", 100)
    study.add_version(old / "logs/second.csv")
    assert tmp_path.name.encode() not in to_bytes(study)
    drafts = Drafts("me", tmp_path / "drafts")
    assert drafts.open(drafts.save(study)).scorecard.outcome == "passed"
    study.save(file := old / "studies/study.json")
    with pytest.raises(vv.InputError, match="does not exist"):
        study.save(old / "no/such/folder.json")
    assert to_bytes(study) == file.read_bytes()
    assert tmp_path.name.encode() not in file.read_bytes()
    moved = vv.Study.load(old.rename(tmp_path / "new") / "studies/study.json")
    assert moved.scorecard.outcome == "passed"


def test_a_check_is_written_once_however_many_versions_ask_it():
    (study := vv.Study()).add(card(log(1)))
    study.add_version(log(2))
    assert json.dumps(json.loads(to_bytes(study))["job"]).count('"type": "check"') == 1


@pytest.mark.parametrize("folder", ["/clinic/", "C:\\\\clinic\\\\"])
def test_format_2_loses_its_whole_paths_when_saved_again(folder, tmp_path):
    old = (HERE / "version-2-pandas-2.json").read_text(encoding="utf-8")
    (file := tmp_path / "study.json").write_text(old.replace("/clinic/", folder), encoding="utf-8")
    assert b"clinic" not in to_bytes(vv.Study.load(file))


def test_format_2_keeps_the_assertions_that_it_wrote_beside_a_table():
    runs = vv.extreme_conditions(lambda rng, a: a, {"a": (0, 1)}).runs
    for extra, outcome in (({}, "inconclusive"), ({"assertions": ["always"]}, "passed")):
        old = {key: value for key, value in encode(runs).items() if key != "provenance"} | extra
        assert vv.extreme_conditions(decode(old), {"a": (0, 1)}).outcome == outcome
