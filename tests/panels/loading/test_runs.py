"""Several files, and times that need the user's word, in the loader."""

import gzip
import zipfile

import openpyxl
import pytest

import vvwidgets as vv
from tests.helpers import User, run_code
from vvwidgets.data.formats.sources import Source


@pytest.mark.parametrize("way", ["A path", "An upload"])
def test_one_file_for_each_run(opened, tmp_path, monkeypatch, way):
    monkeypatch.chdir(tmp_path)
    for n in (1, 2, 10):
        (tmp_path / f"run{n}.gz").write_bytes(gzip.compress(f"wait\n{n}.5\n{n + 1}.5\n".encode()))
    user = User(opened(vv.OutputPanel()))
    user.click("Load data…")
    user.set("From", way)
    if way == "A path":
        user.set("Path", "run*.gz")
    else:
        user.find("Upload").deliver([Source(p.name, p.read_bytes()) for p in tmp_path.iterdir()])
    user.set("Reading options", True)
    user.set("One mean for each", "run")
    assert "Stacked 3 files" in user.text
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == pytest.approx((2 + 3 + 11) / 3)


def test_numbers_that_are_times(opened):
    user = User(opened(vv.OutputPanel()))
    user.click("Load data…")
    user.set("From", "Pasted text")
    user.set("Text", "t,wait\n45000.25,1.5\n45000.75,2.5\n45001.5,6\n45002.5,7")
    user.set("Reading options", True)
    user.set("Those times are", "Spreadsheet dates")
    user.set("Numeric times", "t")
    user.set("Column", "wait")
    user.set("One mean for each", "day")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == 5


def test_the_statistics_are_offered_when_each_column_is_a_run(opened):
    user = User(opened(vv.OutputPanel()))
    user.click("Load data…")
    user.set("From", "Pasted text")
    user.set("Text", "Statistic,Rep 1,Rep 2,Rep 3\nwait,1.5,2.5,5\nqueue,7,8,9")
    user.set("Column", "wait")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == 3


def test_another_part_can_be_chosen_when_the_first_cannot_be_read(opened, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "all.zip", "w") as archive:
        archive.writestr("manual", "%PDF" + "." * 99)
        archive.writestr("waits.csv", "wait\n1.5\n2.5\n5\n")
    user = User(opened(vv.OutputPanel()))
    user.click("Load data…")
    user.set("From", "A path")
    user.set("Path", str(path))
    assert "is a PDF" in user.text
    user.set("Sheet", "waits.csv")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == 3


def test_a_sheet_of_notes_is_passed_over_and_the_rows_of_the_next_are_shown(opened, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Logger 7, building B"])
    book.active.append(["Exported in January"])
    book.create_sheet("Form").append(["day", "wait"])
    sheet = book.create_sheet("Readings")
    for row in (["day", "wait"], ["1/15", 1.5], ["1/16", 2.5]):
        sheet.append(row)
    book.save(path := tmp_path / "log.xlsx")
    user = User(opened(vv.OutputPanel()))
    user.click("Load data…")
    user.set("From", "A path")
    user.set("Path", str(path))
    assert "2 rows with a mean of 2" in user.text
    assert "“day” has no year" in user.text
    user.set("Reading options", True)
    lines = user.find("First lines: click the one with the names of the columns").options
    assert lines[1].split() == ["1", "day", "|", "wait"]
