"""Every panel fits a projector."""

import pytest
from playwright.sync_api import expect

import vvwidgets as vv

MAIN_STEPS = {"AccuracyPanel": 1, "MethodPanel": 1}
OVERHANG = """panel => {
    panel.scrollIntoView();
    const view = panel.closest('.jp-WindowedPanel-outer').getBoundingClientRect();
    const box = panel.getBoundingClientRect();
    // A scorecard's findings stand under its verdict and its table, and may need scrolling.
    const findings = panel.querySelector('.vv-findings');
    return {
        height: (findings?.getBoundingClientRect().top ?? box.bottom) - box.top - view.height,
        width: box.left + panel.scrollWidth - view.right,
    };
}"""
IS_FITTED = """() => {
    const stage = [...document.querySelectorAll('.vv-stage')].find(stage => stage.clientWidth);
    if (!stage) return false;
    const drawn = parseFloat(stage.style.width) * parseFloat(getComputedStyle(stage).fontSize);
    const room = stage.parentElement.clientWidth;
    const narrowestChart = 560;
    return room - drawn < 21 && drawn <= Math.max(room + 1, narrowestChart);
}"""


@pytest.fixture(scope="module")
def projector(show):
    page = show("").page
    before = page.viewport_size
    page.set_viewport_size({"width": 1280, "height": 720})
    yield show
    page.set_viewport_size(before)


@pytest.mark.parametrize("name", [name for name in vv.__all__ if name.endswith("Panel")])
def test_the_main_step_fits_1280_by_720(projector, name):
    step = f"p.step = {MAIN_STEPS[name]}" if name in MAIN_STEPS else ""
    notebook = projector(f"p = vv.{name}()\n{step}\np")
    if name == "ScorecardPanel":  # Its table is its chart.
        expect(notebook.panel.locator("svg.vv-strip").first).to_be_visible()
    else:
        expect(notebook.panel.locator(".vv-stage:visible").first).to_be_visible()
        notebook.page.wait_for_function(IS_FITTED)
    overhang = notebook.panel.evaluate(OVERHANG)
    assert max(overhang.values()) <= 0, overhang


def test_the_interval_procedure_fits_at_its_steps_too(projector):
    notebook = projector("vv.IntervalPanel(step=0)")
    for step in ("2 Samples", "3 Risks", "4 Sizes", "5 Test"):
        notebook.click(step)
        notebook.expect(f"Step {step[0]}. ")
        notebook.page.wait_for_function(IS_FITTED)
        overhang = notebook.panel.evaluate(OVERHANG)
        assert max(overhang.values()) <= 0, (step, overhang)
