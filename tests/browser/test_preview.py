import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import vvwidgets as vv
from tests.browser.distance import DELAY_SOCKETS, drag_upper_limit
from tests.helpers import reference_values
from vvwidgets.panels.host import modules
from vvwidgets.panels.interval.preview import describe
from vvwidgets.plots.interval.risks import Planned, RiskChart, default_window
from vvwidgets.plots.layers import Layers

PIXELS_PER_POINT = 1.25
TRACKS = {name: {} for name in ("lower", "upper", "beta_lower", "beta_upper")}


def curves_in(svg):
    """Return the corners of each unbroken stretch of the curves and of the interval."""
    paths = re.findall(r'<path d="([^"]*)"[^>]*(?:stroke-width: ?(?:2\.4|5)\b|dasharray)', svg)
    runs = [run.replace("L", " ").split() for path in paths for run in path.split("M")]
    return [np.array(run, float).reshape(-1, 2) for run in runs if len(run) > 2]


def pixels_apart(first, second):
    """Return the furthest that a corner of either drawing lies from the other's curve."""

    def furthest(corners, line):
        along, offsets = np.diff(line, axis=0), corners[:, None] - line[:-1]
        shares = (offsets * along).sum(-1) / np.maximum((along**2).sum(-1), 1e-12)
        return np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * along, axis=-1).min(1).max()

    pairs = zip(curves_in(first), curves_in(second), strict=True)
    return PIXELS_PER_POINT * max(max(furthest(a, b), furthest(b, a)) for a, b in pairs)


def reference_results():
    for case in reference_values("interval_cases"):
        sides = [case[name] for name in ("model", "reference")]
        options = {name: case[name] for name in ("lower", "upper", "beta", "equal_var", "method")}
        yield vv.interval_test(
            *(vv.Summary(**s) if isinstance(s, dict) else s for s in sides), **options
        )


def hard_results():
    """Few degrees of freedom, huge samples, large noncentralities and open ranges."""
    for method in ("sargent", "tost"):
        for sizes, lower, upper, beta in (
            ((2, None), -30, 20, 0.01),
            ((2, 2), -9, 9, (0.99, 0.05)),
            ((2, 40), -15, 12, 0.05),
            ((3, 4), -2000, 3000, 0.001),
            ((10**7, 10**6), -0.01, 0.02, 0.05),
            ((4, 9), -math.inf, 3, 0.1),
        ):
            model = vv.Summary(n=sizes[0], mean=0, variance=4)
            reference = vv.Summary(n=sizes[1], mean=0, variance=1) if sizes[1] else 0
            options = {"beta": beta, "method": method, "equal_var": False}
            yield vv.interval_test(model, reference, lower=lower, upper=upper, **options)


@pytest.fixture
def page(browser):
    with browser.new_context(offline=True) as context:
        yield context.new_page()


@pytest.mark.parametrize("results", [reference_results, hard_results])
def test_every_case_is_previewed_within_half_a_pixel(page, results):
    page.add_script_tag(
        content=f"{modules.joined('curves.js')}\nwindow.sketch = sketch", type="module"
    )
    page.wait_for_function("'sketch' in window")
    layers, gaps = Layers(), []
    # The frame is slow to draw and plays no part, so one frame lends its axes to every case.
    layers.render(RiskChart((-1, 1)), next(results()))
    size = (layers.figure.get_size_inches() * layers.figure.dpi).tolist()
    for result in results():
        chart = RiskChart(default_window([result]))
        layers.figure.axes[0].set_xlim(chart.window)
        curves = describe(chart, layers.figure, result, TRACKS, 1.0)
        sketched = page.evaluate("([c, size]) => sketch(c, c.values, size)", [curves, size])
        gaps.append(pixels_apart(sketched, layers._marks(chart, result)))
    print(f"{len(gaps)} cases, at most {max(gaps):.3f} pixels apart")
    assert max(gaps) < 0.5, gaps


@pytest.fixture(scope="module")
def notebook(lab):
    def prepare(page):
        page.add_init_script(DELAY_SOCKETS)

    with lab.notebook("", width=1280, height=720, prepare=prepare) as opened:
        yield opened


def open_panel(notebook, arguments="", settings="p.step = 5", round_trip=0):
    notebook.page.evaluate("roundTrip = 0")
    notebook.show(f"p = vv.IntervalPanel({arguments})\n{settings}\np")
    notebook.wait_for_fit()
    notebook.page.evaluate(f"roundTrip = {round_trip}")


def test_a_long_drag_at_a_distance_leaves_no_backlog_and_never_jumps(notebook):
    open_panel(notebook, round_trip=100)
    frame = notebook.panel.locator(".vv-frame").get_attribute("src")
    drag = drag_upper_limit(notebook.page)
    assert drag.was_pending
    assert drag.jump_pixels < 0.5
    assert drag.miss_pixels < 4
    # Generous, for a busy machine. A queue of every step would take several seconds.
    assert drag.backlog_ms < 1500
    assert notebook.panel.locator(".vv-frame").get_attribute("src") == frame
    expect(notebook.field("U, exact value")).to_have_value(notebook.python(value="p.upper"))


STEP_AND_CATCH = """async handle => {
    const panel = handle.closest('.vv-panel'), marks = panel.querySelector('.vv-marks');
    handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'PageUp', bubbles: true}));
    const opacity = getComputedStyle(panel.querySelector('.vv-outcome:has(.vv-risks)')).opacity;
    return [marks.innerHTML, Number(opacity)];
}"""


def step_at_one_width(notebook, label):
    """Step again if the chart was fitted to a new width meanwhile, as when a scroll bar goes."""
    marks = notebook.panel.locator(".vv-marks")
    for _ in range(3):
        before = marks.inner_html()
        sketched, opacity = notebook.handle(label).evaluate(STEP_AND_CATCH)
        expect(notebook.panel).to_have_attribute("aria-busy", "false")
        drawn = marks.inner_html()
        if (
            len({re.search(r'viewBox="0 0 (\d+)', svg)[1] for svg in (before, sketched, drawn)})
            == 1
        ):
            return before, sketched, opacity, drawn
    pytest.fail("The chart keeps changing its width.")


def test_each_slider_is_previewed_as_python_then_draws_it(notebook):
    sides = "vv.Summary(n=9, mean=51, variance=9), vv.Summary(n=14, mean=50, variance=4)"
    options = "lower=-6, upper=8, percent=True, equal_var=False, beta=(0.1, 0.2)"
    open_panel(notebook, f"{sides}, {options}", "p.step = 3; p.view = 'D-L'")
    for step, labels in (
        (3, ["β at L", "β at U", "L, %", "U, %"]),
        (4, ["Model n", "Reference n"]),
    ):
        notebook.python(f"p.step = {step}")
        notebook.expect(f"Step {step}.")
        for label in labels:
            before, sketched, opacity, drawn = step_at_one_width(notebook, label)
            assert "vv-preview" in sketched
            assert opacity < 0.5
            assert "vv-preview" not in drawn
            assert pixels_apart(sketched, drawn) < 0.5 < pixels_apart(before, drawn)

    # The achieved risk is Python's alone, so the chart waits.
    notebook.python("p.achieved = True")
    notebook.click("More options")
    expect(notebook.field("Achieved risk")).to_be_checked()
    waiting, opacity = notebook.handle("Model n").evaluate(STEP_AND_CATCH)
    assert "vv-preview" not in waiting
    assert opacity < 0.5


def test_grips_move_the_settings_and_the_limits_cannot_cross(notebook):
    open_panel(notebook, settings="p.step = 3")
    notebook.page.mouse.move(*notebook.on_chart(0.53, 0.5))
    expect(notebook.panel.get_by_role("tooltip")).to_contain_text("is close enough")
    notebook.drag_grip("beta_upper", down=40)
    notebook.drag_grip("lower", right=380)
    expect(notebook.field("L, exact value")).to_have_value("0.74")
    notebook.drag("U", -60)
    expect(notebook.field("U, exact value")).to_have_value("0.75")
    expect(notebook.panel).to_have_attribute("aria-busy", "false")
    assert notebook.python(value="p.lower, p.upper, 0.1 < p.beta < 0.3") == "(0.74, 0.75, True)"
    assert notebook.handle("L").bounding_box()["x"] < notebook.handle("U").bounding_box()["x"]


def test_the_steps_with_curves_fit_a_projector(notebook):
    open_panel(notebook)
    for step in (3, 4, 5):
        notebook.python(f"p.step = {step}")
        notebook.expect(f"Step {step}.")
        notebook.panel.evaluate("panel => panel.scrollIntoView()")
        parts = [".vv-steps", ".vv-side", ".vv-stage", ".vv-risks"]
        for part in parts + [".vv-headline"] * (step == 5):
            expect(notebook.panel.locator(part).first).to_be_in_viewport(ratio=0.99)


def test_the_saved_page_works_from_a_file_with_no_network(page, tmp_path):
    label = "</title></script><b id=loose>wait</b>"
    panel = vv.IntervalPanel(measure=label, unit=label)
    panel.save_html(path := tmp_path / "risks.html")
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", errors.append)
    page.goto(path.as_uri())
    expect(page.locator("h1")).to_contain_text(label)
    expect(page.locator("#loose")).to_have_count(0)
    verdict = page.locator("#verdict")
    expect(verdict).to_be_visible()

    for name, position in (("β", 10), ("L", -60), ("U", 50), ("Model n", 70), ("Reference n", 90)):
        page.get_by_role("slider", name=name, exact=True).fill(str(position))
    expect(verdict).to_be_hidden()
    expect(page.locator("#moved")).to_be_visible()
    chart = RiskChart(panel._risk_sliders.window, unit=label)
    panel.beta, panel.lower, panel.upper = 0.1, -1.2, 1
    plan = panel.result.with_sample_sizes(model=70, reference=90)
    _, drawn = Layers().render(chart, Planned(panel.result, plan))
    assert pixels_apart(page.locator("#marks").inner_html(), drawn) < 0.5

    page.get_by_role("button", name="Back to the saved settings").click()
    expect(verdict).to_be_visible()
    expect(page.locator("output")).to_have_text(["0.4", "−0.75", "0.75", "25", "20"])
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert not errors
    panel.close()
