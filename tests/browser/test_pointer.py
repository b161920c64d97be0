"""A real mouse, and a finger, on the charts."""

import time

import pytest
from playwright.sync_api import expect


def until(is_so):
    deadline = time.monotonic() + 20
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def swipe(page, grip, right):
    box = page.locator(f'.vv-grip[data-grip="{grip}"]').bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    device = page.context.new_cdp_session(page)
    for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)):
        finger = {"x": x + share * right, "y": y}
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    device.detach()


@pytest.mark.everyday
def test_drag_hover_zoom_touch_and_click(show):
    notebook = show("p = vv.OutputPanel()\np")
    page = notebook.page
    notebook.wait_for_fit()
    notebook.drag_grip("warm_up", right=120)
    expect(notebook.field("Delete first, exact value")).not_to_have_value("1000")
    assert 1100 < int(notebook.python(value="p.warm_up")) < 3000
    page.mouse.move(*notebook.on_chart(0.7, 0.5))
    expect(page.locator(".vv-tip")).to_contain_text("Moving average: ")
    hovered = page.locator(".vv-tip").inner_text()
    for _ in range(9):
        page.locator(".vv-stage").press("Shift+ArrowLeft")
    expect(page.locator(".vv-tip")).not_to_have_text(hovered, use_inner_text=True)
    expect(page.locator(".vv-tip")).to_contain_text("Moving average: ")
    with notebook.redrawing():
        notebook.click("Show all")
    with notebook.redrawing():
        notebook.brush(0.5, 0.7)
    shown = "[round(x) for x in p._live.layers.figure.axes[0].get_xlim()]"
    first, last = map(int, notebook.python(value=shown).strip("[]").split(","))
    assert 10_000 < first < last < 30_000

    show("p = vv.CoveragePanel()\np")
    notebook.expect("below the threshold of 80%")
    notebook.wait_for_fit()
    notebook.on_chart(0.5, 0.5)
    swipe(page, "threshold", -120)
    expect(notebook.field("Threshold, exact value")).not_to_have_value("0.8")
    assert 0.4 < float(notebook.python(value="p.threshold")) < 0.77

    show("p = vv.DomainPanel(condition='month')\np")
    notebook.expect("No month is settled")
    notebook.wait_for_fit()
    tall = page.viewport_size
    page.set_viewport_size({"width": tall["width"], "height": 600})
    page.mouse.click(*notebook.on_chart(0.6, 0.6))
    expect(notebook.panel.locator(".vv-panel .vv-headline")).to_be_in_viewport()
    page.set_viewport_size(tall)
    assert notebook.python(value="p._opened.children[0].measure") == "'late_percent'"


def test_drags_are_all_kept_and_the_verdict_fades_while_the_kernel_is_busy(show, tmp_path):
    notebook = show("import os, time\np = vv.AccuracyPanel()\np.step = 1\np")
    notebook.wait_for_fit()
    words, release = notebook.panel.locator(".vv-lead"), tmp_path / "go"
    notebook.page.evaluate(
        """code => { jupyterapp.shell.currentWidget.sessionContext.session.kernel
            .requestExecute({code}) }""",
        f"with p._lock:\n    while not os.path.exists({str(release)!r}): time.sleep(0.05)",
    )
    try:
        for row in range(3):
            notebook.drag_grip(f"upper {row}", right=-30)
        expect(words).to_have_css("opacity", "0.35")
        notebook.expect("Waiting for Python")
    finally:
        release.touch()
    expect(words).to_have_css("opacity", "1")
    moved = "all(0.5 < now / before < 0.8 for now, before in zip(p.result.upper, (4, 5, 40)))"
    until(lambda: notebook.python(value=moved) == "True")


def test_a_limit_that_was_dragged_up_to_the_other_can_be_dragged_back(show):
    notebook = show("p = vv.IntervalPanel()\np.step = 3\np")
    notebook.wait_for_fit()
    notebook.drag_grip("lower", right=300)
    until(lambda: float(notebook.python(value="p.lower")) > 0.7)
    expect(notebook.panel).to_have_attribute("aria-busy", "false")
    notebook.drag_grip("lower", right=-100)
    until(lambda: float(notebook.python(value="p.lower")) < 0.3)
    assert notebook.python(value="p.upper") == "0.75"
