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
    notebook.expect("Mean wait, walk-in")
    with notebook.redrawing():
        notebook.type("Acceptable range, row 2", "2")
    notebook.expect("Both rows failed")
    size = notebook.page.viewport_size
    notebook.page.set_viewport_size({"width": 1280, "height": 720})
    notebook.page.wait_for_timeout(300)
    top, editor = (part.bounding_box() for part in (notebook.panel, notebook.field("Name")))
    notebook.page.set_viewport_size(size)
    assert editor["y"] + editor["height"] - top["y"] < 600  # What JupyterLab leaves of 720.


@pytest.mark.parametrize("width", [1280, 700])
def test_the_intervals_are_the_widest_column_and_nothing_is_cut_off(show, width):
    notebook = show("vv.ScorecardPanel()")
    size = notebook.page.viewport_size
    notebook.page.set_viewport_size({"width": width, "height": 720})
    try:
        notebook.expect("Patients a day")
        expect(notebook.panel.locator(".vv-stage")).to_be_hidden()
        notebook.click("Long waits")
        expect(notebook.panel.locator(".vv-stage")).to_be_visible()
        strip = notebook.panel.locator("svg.vv-strip").first.bounding_box()
        assert strip["width"] > notebook.panel.bounding_box()["width"] / 3
        cells = notebook.panel.locator(".vv-line :is(button, input, span, b)")
        assert cells.evaluate_all("cells => cells.every(c => c.scrollWidth <= c.clientWidth + 1)")
    finally:
        notebook.page.set_viewport_size(size)


def test_a_finding_appears_unasked_and_becomes_a_check_once_the_clock_is_given(show):
    notebook = show(
        "files = vv.examples.clinic_files()\n"
        "vv.ScorecardPanel(vv.read_table(files['model_v1']), vv.read_table(files['log']))"
    )
    expect(notebook.panel.locator(".vv-lead-picture img").first).to_be_visible()
    notebook.button("Add as a check").first.click()
    expect(notebook.field("since")).to_have_value("08:00")
    notebook.click("Use this clock")
    expect(notebook.panel.locator(".vv-line", has_text="9:00")).to_be_visible()
