"""A panel through re-run cells, a reloaded page and a lost kernel."""

import nbformat
from playwright.sync_api import expect

COUNTS = "len(_instances), len(get_ipython().events.callbacks['post_run_cell'])"
PANEL = """\
from ipywidgets.widgets.widget import _instances
import vvwidgets as vv, weakref
p = vv.IntervalPanel()
p.step = 5
p"""


def run_cell(notebook, index):
    notebook.page.evaluate(
        "index => { jupyterapp.shell.currentWidget.content.activeCellIndex = index }", index
    )
    notebook.command("notebook:run-cell")


def test_a_panel_from_its_first_run_to_the_end_of_its_kernel(lab):
    with lab.notebook(PANEL, "") as notebook:
        page, session = notebook.page, "jupyterapp.shell.currentWidget.sessionContext"
        still = page.locator("[class^=vv-still]").first
        gone = """() => getComputedStyle(document.querySelector('.vv-panel'), '::before')
            .content.includes('Run this cell again')"""

        # Running the cell again lets the old panel go.
        once = notebook.python("first = weakref.ref(p)", COUNTS)
        run_cell(notebook, 0)
        assert notebook.python(value=COUNTS) == once
        assert notebook.python(value="first()") == "None"

        # One that the user holds can be shown again, and one that is shown needs no name.
        notebook.python("held = [p]")
        run_cell(notebook, 0)
        page.evaluate(
            """() => jupyterapp.shell.currentWidget.content.widgets[1].model.sharedModel
                .setSource('display(held.pop())')"""
        )
        run_cell(notebook, 1)
        run_cell(notebook, 0)
        other = page.locator(".vv-panel").nth(1)
        other.get_by_role("button", name="Back", exact=True).click()
        expect(other).to_contain_text("Step 4.")
        page.evaluate(
            "() => jupyterapp.shell.currentWidget.content.model.sharedModel.deleteCell(1)"
        )

        # After a reload, the file still gets the current verdict.
        notebook.command("docmanager:save")
        page.reload()
        notebook.wait_for_kernel()
        notebook.type("L, exact value", "-1")
        expect(still).to_contain_text("Passed: close enough")
        expect(still).to_be_hidden()
        notebook.command("docmanager:save")
        saved = nbformat.read(notebook.path, 4).cells[0].outputs[1].data["text/plain"]
        assert saved.startswith("✓ Passed")
        assert "lower = -1.0" in saved

        assert not page.evaluate(gone)
        page.evaluate(f"() => {session}.restartKernel()")
        page.wait_for_function(gone)
        expect(still.locator("img")).to_be_visible()
        expect(notebook.field("L, exact value")).to_have_count(0)

        page.reload()
        notebook.wait_for_kernel()
        expect(still.get_by_text("Run the cell to use the panel")).to_be_visible()
        expect(page.get_by_text("model not found")).to_be_attached()
        expect(page.get_by_text("model not found")).to_be_hidden()

        notebook.run_all()
        notebook.expect("Inconclusive")
        page.evaluate(f"() => {session}.shutdown()")
        page.wait_for_function(gone)
        expect(still.locator("img")).to_be_visible()
