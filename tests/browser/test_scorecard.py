import pytest
from playwright.sync_api import expect

import vvwidgets as vv


@pytest.mark.everyday
def test_two_raw_files_and_a_typed_range_give_a_verdict_on_one_screen(show):
    files, notebook = vv.examples.clinic_files(), show("vv.ScorecardPanel()")
    notebook.load(files["model_v1"], files["log"])
    notebook.type("Call it", "wait")
    notebook.click("Use the loaded data")
    notebook.expect("Nothing is judged yet")
    expect(notebook.panel.locator(".vv-line:visible")).to_have_count(1)  # No example row stays.
    notebook.choose("By", "patient_type")
    notebook.expect("walk-in · Mean wait")
    with notebook.redrawing():
        notebook.type("Acceptable range, row 2", "2")
    notebook.expect("Of 2 rows: 2 too far off")
    size = notebook.page.viewport_size
    notebook.page.set_viewport_size({"width": 1280, "height": 720})
    notebook.page.wait_for_timeout(300)
    top, editor = (part.bounding_box() for part in (notebook.panel, notebook.field("Name")))
    notebook.page.set_viewport_size(size)
    assert editor["y"] + editor["height"] - top["y"] < 600  # What JupyterLab leaves of 720.
