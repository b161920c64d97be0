import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import ROOT, User, run_code


def picking(panel):
    user = User(panel)
    if isinstance(panel, vv.IntervalPanel | vv.MethodPanel):
        panel.step = 2
    user.click("Load data…")
    return user


@pytest.mark.slow
def test_two_paths_paired_on_the_date_and_grouped_by_year(opened, river):
    user = picking(opened(vv.IntervalPanel()))
    for side in (0, 1):
        user.set("From", "A path", side)
        user.set("Path", str(river[side]), side)
    user.set("Pair the rows", "On a key, such as the date")
    user.set("One mean for each", "year")
    assert "3 observations with no partner" in user.text
    user.click("Use the loaded data")
    assert user.panel.result.statistic == pytest.approx(river[2])
    assert "vv.read_sample(" in user.panel.code()
    assert run_code(user.panel) == user.panel.result
    user.panel.add_observations(model=[90], reference=[100])
    assert run_code(user.panel) == user.panel.result
    user.click("Undo")
    user.click("Undo")
    assert (user.panel.paired, user.panel.result.df) == (False, 43)


def test_one_pasted_table_gives_both_sides(opened):
    user = picking(opened(vv.IntervalPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "who\t<b>x\nm\t1\nm\t3\nr\t2\nr\tNA\nr\t8")
    user.set("From", "The model’s file", 1)
    for side, who in enumerate("mr"):
        user.set("Only rows where", "who", side)
        user.set("is", who, side)
    assert "line 5" in user.text
    assert user.find("Use the loaded data").disabled
    user.set("Leave out missing values", True)
    assert "<b>x" not in user.html
    user.click("Use the loaded data")
    assert user.panel.result.difference == run_code(user.panel).difference == -3


def test_an_ambiguous_file_is_settled_under_reading_options(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "A path")
    user.set("Path", str(ROOT / "tests/data/files/ambiguous_comma.csv"))
    assert "reading option “Decimal" in user.text
    user.set("Reading options", True)
    user.set("Decimal mark", "Point: 1,234.5")
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == 1250


def test_a_sheet_can_be_chosen(opened, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as writer:
        for name, first in (("A", 1), ("B", 11)):
            pd.DataFrame({name: [first, first + 2]}).to_excel(writer, sheet_name=name, index=False)
    user = picking(opened(vv.ComparisonPanel()))
    user.set("From", "A path")
    user.set("Path", str(tmp_path / "book.xlsx"))
    for sheet in "BAB":
        user.set("Sheet", sheet)
    user.click("Use the loaded data")
    assert run_code(user.panel).to_frame()["mean"].tolist() == [12]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in vv.__all__ if name.endswith("Panel")])
def test_every_panel_that_takes_data_loads_the_example_files(opened, name):
    panel = opened(getattr(vv, name)())
    if not panel._sides_to_load():
        assert "Load data…" not in [getattr(w, "description", "") for w in User(panel).visible()]
        return
    user = picking(panel)
    for side in range(len(panel._sides_to_load())):
        user.set("From", "An example", side)
    user.click("Use the loaded data")
    assert user.error == ""
    assert "airport_model(0)" in panel.code() or name == "MethodPanel"
    pd.testing.assert_frame_equal(run_code(panel).to_frame(), panel.result.to_frame())


def one_file(panel, header):
    user = picking(panel)
    user.set("From", "Pasted text")
    user.set("Text", f"day,{header}\n1,1.5,11.5\n2,3.5,14.5\n3,2.5,12.5\n4,2.5,13.5")
    user.set("From", "The model’s file", 1)
    return user


@pytest.mark.parametrize(
    ("header", "difference"),
    [
        ("pred,obs", -10.5),
        ("obs,pred", 10.5),
        ("Qobs,Qsim", 10.5),
        ("Measured wait,wait_model", 10.5),
        ("actual,mine", 10.5),
        ("x,y", -10.5),
    ],
)
def test_one_file_gives_each_side_its_own_column(opened, header, difference):
    user = one_file(opened(vv.IntervalPanel()), header)
    assert "The columns are a guess" in user.text
    user.click("Use the loaded data")
    assert user.panel.result.difference == run_code(user.panel).difference == difference


WITHOUT_TWO_SIDES = ("Coverage", "Input", "Output", "Repeat", "Sensitivity", "Theory")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [n for n in vv.__all__ if n.endswith("Panel") and not n.startswith(WITHOUT_TWO_SIDES)]
)
def test_no_panel_loads_one_column_as_both_sides(opened, name):
    panel = opened(getattr(vv, name)())
    user = one_file(panel, "obs,pred")
    assert "“pred” as the model and “obs” as the reference" in user.text
    for column in ["pred"] + ["(all columns)"] * panel._takes_tables:
        user.set("Column", column, 1)
        assert "compared with themselves" in user.text
        assert user.find("Use the loaded data").disabled


def test_a_path_typed_twice_is_one_file_and_a_copy_draws_a_warning(opened, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("wait\n1.5\n2.5\n4.5\n", encoding="utf-8")
    user = picking(opened(vv.IntervalPanel()))
    for side in (0, 1):
        user.set("From", "A path", side)
        user.set("Path", str(tmp_path / "a.csv"), side)
    assert "compared with themselves" in user.text
    user.set("Path", str(tmp_path / "b.csv"), 1)
    assert "exactly the same values" in user.text


def test_the_header_is_pointed_at_in_a_file_that_cannot_be_read(opened):
    user = picking(opened(vv.OutputPanel()))
    user.set("From", "Pasted text")
    user.set("Text", "a;b\n1;2\n5;6;7;8\n3;3\n\nrun;wait\n1;4.5\n2;6.5")
    assert "more cells" in user.text
    lines = user.find("First lines: click the one with the names of the columns")
    assert lines.options[6].split() == ["6", "run;wait"]
    lines.index = 6
    user.click("Use the loaded data")
    assert run_code(user.panel).mean == 5.5
    assert "header=6" in user.panel.code()
