import re
import sys
from urllib.request import ProxyHandler, build_opener

import nbformat
from playwright.sync_api import expect

from tests.browser.lab import Notebook, free_port, running, serving


def test_the_app_serves_the_workbench_on_loopback_behind_a_token(browser, tmp_path):
    command = [
        sys.executable,
        "-m",
        "vvwidgets",
        "app",
        "--",
        "--no-browser",
        f"--port={free_port()}",
    ]
    with running(command, tmp_path) as log:
        address = re.search(r"http://localhost:\d+/\?token=\w+", log)[0]
        with build_opener(ProxyHandler({})).open(address.partition("?")[0]) as without_token:
            assert "/login" in without_token.url
        page = browser.new_page()
        page.goto(address)
        app = Notebook(page, None)
        app.click("Validate")
        app.choose("Question", "Is the mean close enough?")
        app.click("5 Test")
        app.expect("Invalid: not shown")
        expect(page.locator("[class^=vv-still]")).to_be_hidden()
        page.close()


def test_notebook_7(browser, tmp_path):
    cell = nbformat.v4.new_code_cell("import vvwidgets as vv\nvv.IntervalPanel()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "a.ipynb")
    command = [
        sys.executable,
        "-m",
        "notebook",
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
    ]
    command += [f"--port={free_port()}", f"--ServerApp.root_dir={tmp_path}"]
    with serving(command, tmp_path) as server:
        page = browser.new_page()
        page.goto(f"{server['url']}notebooks/a.ipynb?token={server['token']}")
        notebook = Notebook(page, None)
        notebook.wait_for_kernel()
        notebook.run_all()
        notebook.click("5 Test")
        notebook.type("L, exact value", "-1")
        notebook.expect("Valid: close enough")
        page.close()


def test_a_drag_while_another_cell_plots(show):
    notebook = show("p = vv.IntervalPanel()\np.step = 3\np")
    plotting = """
import io, time, matplotlib.pyplot as plt
plotted, start = 0, time.monotonic()
while time.monotonic() < start + 4:
    figure, ax = plt.subplots()
    ax.set_title("$x^2$")
    figure.savefig(io.BytesIO(), format="svg")
    plt.close(figure)
    plotted += 1
"""
    notebook.expect("Step 3.")
    notebook.page.evaluate(
        "code => "
        "{ jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code}) }",
        plotting,
    )
    for pixels in (-80, 120, -60):
        notebook.drag("β", pixels)
    position = float(notebook.handle("β").get_attribute("aria-valuenow"))
    expect(notebook.field("β, exact value")).to_have_value(f"{position / 100:g}")
    assert (
        notebook.python(value="plotted > 0, p._error.value, p.beta")
        == f"(True, '', {position / 100})"
    )


def test_the_class_watches_the_passes_pile_up(show):
    notebook = show("vv.RepeatPanel()")
    notebook.type("True D, exact value", "1")
    notebook.expect("truly invalid")
    play, stop = (notebook.panel.locator(".widget-play button").nth(at) for at in (0, 1))
    stop.click()
    notebook.expect("of 1 times")
    play.click()
    notebook.expect("of 1,000 times")
