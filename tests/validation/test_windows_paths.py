"""Plans that were written on Windows."""

import pytest

import vvwidgets as vv
from vvwidgets.validation import plan_file


def files(path, folder):
    written = f"version = 1\r\n[model]\r\nfile = {path}\r\n"
    written += '[[check]]\r\nname = "w"\r\nmeasure = "w"\r\nupper = 1'
    return plan_file.parse("plan.toml", written.encode("utf-8-sig"), folder).recipes[0].file


@pytest.mark.parametrize("path", [r'"C:\Users\me\model.csv"', r'"data\new.csv"'])
def test_backslashes_between_double_quotes_get_advice(path, tmp_path):
    with pytest.raises(vv.InputError, match=r"with /.*single quotes"):
        files(path, tmp_path)


@pytest.mark.parametrize("path", [r"'data\new.csv'", r'"data\\new.csv"', '"data/new.csv"'])
def test_a_relative_path_leads_to_the_same_file(path, tmp_path):
    assert files(path, tmp_path) == str(tmp_path / "data" / "new.csv")


def test_a_drive_is_not_looked_for_beside_the_plan(tmp_path):
    assert files(r"'D:\data\new.csv'", tmp_path).replace("\\", "/") == "D:/data/new.csv"
