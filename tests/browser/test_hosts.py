import re
import sys
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import nbformat
from playwright.sync_api import expect

import vvwidgets as vv
from tests.browser.lab import Notebook, free_port, running, serving

MARKUP = "--></svg><script>ran=1</script><img src=x onerror=ran=1>"


def watched_page(browser):
    """Return a page, and a list of what it asks of other hosts. No such request is sent."""
    page, foreign = browser.new_page(), []

    def is_foreign(url):
        return urlsplit(url).hostname not in (None, "localhost", "127.0.0.1")

    page.route(is_foreign, lambda route: foreign.append(route.request.url) or route.abort())
    return page, foreign


def hover_drag_and_zoom(notebook):
    """Work the warm-up chart of an OutputPanel with the pointer."""
    page = notebook.page
    expect(page.locator('.vv-grip[data-grip="warm_up"]')).to_be_visible()
    # The chart is drawn again once it knows its width, which would hide the readout.
    page.wait_for_function(
        """() => [...document.querySelectorAll('.vv-stage')].some(stage => stage.clientWidth
            && Math.abs(parseFloat(stage.style.width) * parseFloat(getComputedStyle(stage).fontSize)
                - stage.parentElement.clientWidth) < 25)"""
    )
    for attempt in range(20):  # A drawing that arrives late hides the readout until the next move.
        page.mouse.move(*notebook.on_chart(0.6 + attempt / 200, 0.5), steps=3)
        page.wait_for_timeout(1000)
        if page.get_by_role("tooltip").count():
            break
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(r"Observation \d"))

    box = notebook.field("Delete first, exact value")
    before = box.input_value()
    notebook.drag_grip("warm_up", right=60)
    expect(box).not_to_have_value(before)
    assert float(box.input_value()) > float(before)

    frame = page.locator(".vv-frame:visible")
    before = frame.get_attribute("src")
    notebook.brush(0.6, 0.8)
    expect(frame).not_to_have_attribute("src", before)
    page.get_by_role("button", name="Show all").click()
    expect(page.get_by_role("button", name="Show all")).to_be_hidden()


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
        page, foreign = watched_page(browser)
        page.goto(address, timeout=120_000)
        app = Notebook(page, None)
        app.click("Try the example")
        app.type("Acceptable range, row 1", "2")
        app.expect("Draft kept")
        stranger = Notebook(browser.new_page(), None)
        stranger.page.goto(address, timeout=120_000)
        page.reload()
        app.click("Go on with it")
        expect(app.field("Acceptable range, row 1")).to_have_value("±2")
        stranger.expect("Start from your data")
        stranger.type("Or its path", "absent.json")
        stranger.expect("absent.json does not exist")
        expect(stranger.button("Go on with it")).to_have_count(0)
        stranger.page.close()
        app.click("Questions")
        expect(page.locator("[class^=vv-still]")).to_be_hidden()
        app.choose("Question", "How do I batch a long run?")
        hover_drag_and_zoom(app)
        # The play buttons need these icons, which Voilà also has a copy of.
        assert page.evaluate(
            "async () => (await document.fonts.load('900 1em \"Font Awesome 5 Free\"')).length"
        )
        assert foreign == []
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
        page, foreign = watched_page(browser)
        page.goto(f"{server['url']}notebooks/a.ipynb?token={server['token']}", timeout=120_000)
        notebook = Notebook(page, None)
        notebook.wait_for_kernel()
        notebook.run_all()
        notebook.type("L, exact value", "-1")
        notebook.expect("Passed: close enough")
        hover_drag_and_zoom(notebook.show("vv.OutputPanel()"))
        assert foreign == []
        page.close()


def test_a_label_stays_text_in_every_layer_of_a_chart(show):
    notebook = show(f"""
from vvwidgets.plots import chart, style, touch
class Labelled(chart.Chart):
    def frame(self, ax):
        style.label_axes(ax, {MARKUP!r})
    def marks(self, ax, label):
        ax.text(0.1, 0.5, label)
        touch.readout(ax, lambda x, y: touch.Reading(label))
p = vv.OutputPanel(vv.examples.queue(0)["wait"].rename({MARKUP!r}))
p._live.show(Labelled(), {MARKUP!r})
p""")
    page, frame = notebook.page, notebook.page.locator(".vv-frame")
    expect(frame).to_have_attribute("alt", re.compile(re.escape(MARKUP)))
    page.wait_for_function("() => document.querySelector('.vv-frame').naturalWidth > 0")
    assert page.locator(".vv-marks svg use").count() == len(MARKUP)
    page.mouse.move(*notebook.on_chart(0.5, 0.5), steps=3)
    expect(notebook.panel.get_by_role("tooltip")).to_have_text(MARKUP)
    expect(page.locator(".jp-OutputArea :is(script, img[src=x])")).to_have_count(0)
    assert page.evaluate("window.ran") is None


def test_plain_figures_follow_the_controls_and_have_a_text_alternative(show):
    notebook = show("""
import os, unittest.mock
with unittest.mock.patch.dict(os.environ, VVWIDGETS_PLAIN_FIGURES="1"):
    p = vv.OutputPanel(vv.examples.queue(0)["wait"].rename("</svg><script>ran=1</script>"))
    display(p)""")
    chart = notebook.panel.get_by_role("img", name="</svg><script>ran=1</script>")
    expect(chart).to_be_visible()
    with notebook.redrawing():
        notebook.type("Delete first, exact value", "100")
    expect(notebook.page.locator(".vv-host, .jp-OutputArea script")).to_have_count(0)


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
    notebook.type("True error, exact value", "1")
    notebook.expect("is outside the range")
    notebook.type("Your guess", "500")
    notebook.panel.locator(".widget-play button").first.click()
    notebook.expect("You guessed that 500 would pass")
    counts = vv.examples.repeat_validation(1).outcomes.tolist()
    notebook.expect(f"{counts.count('inconclusive')} inconclusive")
