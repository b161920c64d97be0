import nbformat
from playwright.sync_api import expect

PUBLISHED = "import vvwidgets as vv\np = vv.IntervalPanel()\np"


def test_the_published_case_from_start_to_verdict(lab):
    with lab.notebook(PUBLISHED) as notebook:
        notebook.click("Step by step")
        for step in range(6):
            notebook.expect(f"Step {step}.")
            expect(notebook.panel.locator(".vv-current")).to_contain_text(str(step))
            if step < 5:
                notebook.click("Next")
        notebook.expect("Inconclusive")
        still = notebook.page.locator("[class^=vv-still]")
        expect(still).to_be_hidden()
        for _ in range(12):
            notebook.handle("L").press("ArrowLeft")
        expect(notebook.field("L, exact value")).to_have_value("-1")
        notebook.expect("Passed: close enough")
        notebook.expect("T = −1.369, and the region for T is (−1.766, 1.262)")
        notebook.click("Details")
        notebook.expect("Changed after the verdict")
        assert notebook.python(value="p.lower, p.result.verdict.value") == "(-1.0, 'valid')"

        # Saved, and opened again without its kernel, the notebook shows the latest verdict.
        expect(still).to_contain_text("Passed: close enough")
        notebook.command("docmanager:save")
        assert "Passed: close enough" in str(nbformat.read(notebook.path, 4).cells[0].outputs)
        notebook.stop_kernel()
        notebook.page.reload()
        expect(still.locator("img")).to_be_visible()
        expect(still).to_contain_text("Passed: close enough")


def test_a_drag_moves_only_the_curves_at_700_px_in_the_dark(lab):
    with lab.notebook(PUBLISHED, "p.step = 3", width=700, dark=True) as notebook:
        notebook.expect("Step 3.")
        notebook.wait_for_fit()
        frame = notebook.panel.locator(".vv-figure img")
        before = frame.get_attribute("src"), frame.bounding_box()
        with notebook.redrawing():
            notebook.drag("β", -60)
        position = float(notebook.handle("β").get_attribute("aria-valuenow"))
        expect(notebook.field("β, exact value")).to_have_value(f"{position / 100:g}")
        assert float(notebook.python(value="p.beta")) == position / 100 < 0.4
        assert (frame.get_attribute("src"), frame.bounding_box()) == before
        assert notebook.panel.evaluate("panel => panel.scrollWidth <= panel.clientWidth + 1")

        # The browser must not snap or clamp what was typed or set.
        notebook.type("β, exact value", "0.4321")
        notebook.type("U, exact value", "123.456")
        notebook.python("for lower in (-0.111, -77.7, -0.3333): p.lower = lower")
        expect(notebook.field("L, exact value")).to_have_value("-0.3333")
        assert notebook.python(value="p.beta, p.lower, p.upper") == "(0.4321, -0.3333, 123.456)"

        notebook.type("L, exact value", "200")
        notebook.expect("must be below U")
        expect(frame).to_be_hidden()


def test_a_newcomer_pastes_numbers_and_downloads_the_figure(show):
    notebook = show(PUBLISHED)
    notebook.click("Step by step")
    notebook.type("Measure", "$a$ <b>wait</b> $b$")
    notebook.type("L, lowest acceptable D", "-3")
    notebook.type("U, highest acceptable D", "3")
    notebook.click("2 Samples")
    notebook.type("Model observations", "11\n12.5\n10\n12\n11.5")
    notebook.type("Reference observations", "12, 11, 12.5, 10.5")
    notebook.click("Use these data")
    notebook.click("5 Test")
    notebook.expect("too low")
    notebook.click("Explore")
    notebook.expect("$a$ <b>wait</b> $b$")
    notebook.click("Export…")
    with notebook.page.expect_download() as download:
        notebook.page.get_by_role("link", name="figure.pdf").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
