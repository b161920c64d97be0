"""Colab's package versions, with Notebook 6 in the place of Colab's own page."""

import re
import sys
from importlib.metadata import version

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.lab import Notebook, chromium, find_chromium, free_port, running
from tests.browser.test_hosts import hover_drag_and_zoom, watched_page
from tests.helpers import ROOT

MARKUP = "<img src=x onerror=ran=1>"
CELL = f"""
import vvwidgets as vv
from vvwidgets.panels import controls
display(vv.IntervalPanel(), controls.checkbox({MARKUP!r}))
"""
WATCH_FOR_PREVIEW = """marks => new MutationObserver(() => {
    window.wasPreviewed ||= marks.querySelector('.vv-preview') !== null;
}).observe(marks, {childList: true})"""


class ClassicNotebook(Notebook):
    def show(self, code):
        self.page.wait_for_function("() => window.Jupyter?.notebook?.kernel?.info_reply.status")
        self.page.wait_for_function("() => Jupyter.notebook.kernel.widget_manager")
        self.page.evaluate(
            (
                "code => "
                "{ const cell = Jupyter.notebook.get_cell(0); cell.set_text(code); cell.execute() }"
            ),
            code,
        )
        self.panel.wait_for(timeout=90_000)
        return self


@pytest.fixture
def notebook(tmp_path):
    if not find_chromium():
        pytest.skip("No chromium on PATH. On Debian: apt-get install chromium")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    empty = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()], metadata=kernel)
    nbformat.write(empty, tmp_path / "a.ipynb")
    command = [sys.executable, "-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={free_port()}", f"--notebook-dir={tmp_path}"]
    with running(command, tmp_path) as log, chromium() as browser:
        address, token = re.search(r"(http://127\S+/)(\?token=\w+)", log).groups()
        page, foreign = watched_page(browser)
        page.set_viewport_size({"width": 1280, "height": 1100})
        page.goto(f"{address}notebooks/a.ipynb{token}")
        yield ClassicNotebook(page, None)
        assert foreign == []


def test_no_pin_has_moved():
    pins = (ROOT / ".ci/colab-pins.txt").read_text(encoding="utf-8").split()
    assert [f"{name}=={version(name)}" for name, _ in (pin.split("==") for pin in pins)] == pins


def test_a_drag_with_its_preview_a_verdict_and_an_upload(notebook, tmp_path):
    page = notebook.show(CELL).page
    expect(page.locator(".widget-checkbox", has_text=MARKUP)).to_be_visible()
    expect(page.locator("[class^=vv-still]")).to_be_hidden()
    notebook.expect("Inconclusive")
    notebook.wait_for_fit()
    notebook.panel.locator(".vv-marks").evaluate(WATCH_FOR_PREVIEW)
    notebook.drag_grip("lower", right=-60)
    notebook.expect("Passed: close enough")
    assert page.evaluate("window.wasPreviewed")

    page.evaluate("window.wasPreviewed = false")
    notebook.drag("U", 20)
    expect(notebook.field("U, exact value")).not_to_have_value("0.75")
    expect(notebook.panel).to_have_attribute("aria-busy", "false")
    assert page.evaluate("window.wasPreviewed")

    hover_drag_and_zoom(notebook.show("vv.OutputPanel()"))
    (waits := tmp_path / "waits.csv").write_text("wait\n1\n2\n4\n", encoding="utf-8")
    notebook.load(waits)
    notebook.expect("waits.csv: 3 rows")
