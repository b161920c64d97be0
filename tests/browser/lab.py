"""A real JupyterLab on loopback, driven through Chromium. The benchmarks use it too."""

import itertools
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect, sync_playwright

QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
expect.set_options(timeout=60_000)  # A busy machine takes over 20 s to upload and read 50 MB.


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        yield browser
        browser.close()


def isolated_environment(home):
    """Keep a server away from the developer's own Jupyter settings."""
    for plugin, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
        "VVWIDGETS_DRAFTS": "drafts",
    }
    return os.environ | {name: str(home / folder) for name, folder in folders.items()}


@contextmanager
def running(command, home):
    """Start a server, and yield what it has printed once it is up."""
    log_path = home / "server.log"
    with log_path.open("w", encoding="utf-8") as log:
        server = subprocess.Popen(
            command,
            env=isolated_environment(home),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + 240
        while not re.search(
            r"is running at:.*http", log_path.read_text(encoding="utf-8"), re.DOTALL
        ):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(
                    f"Jupyter did not start:\n{log_path.read_text(encoding='utf-8')}"
                )
            time.sleep(0.1)
        yield log_path.read_text(encoding="utf-8")
    finally:
        server.terminate()
        server.wait(30)


@contextmanager
def serving(command, home):
    """Start a Jupyter server, and yield the record that it writes of its address and token."""
    with running(command, home):
        deadline = time.monotonic() + 30
        while not (record := _server_record(home)):
            assert time.monotonic() < deadline, "Jupyter wrote no record of its address"
            time.sleep(0.05)
        yield record


def _server_record(home):
    """Jupyter says that it is running before it has written this."""
    try:
        return json.loads(
            next((home / "runtime").glob("jpserver-*.json")).read_text(encoding="utf-8")
        )
    except (StopIteration, ValueError):
        return None


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def jupyter_lab(home, browser, python=sys.executable):
    root = home / "root"
    root.mkdir(parents=True)
    command = [
        python,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
    ]
    command += ["--ip=127.0.0.1", f"--port={free_port()}"]
    command += [f"--ServerApp.root_dir={root}", "--LabApp.extension_manager=readonly"]
    with serving(command, home) as server:
        yield Lab(browser, server, root)


class Lab:
    def __init__(self, browser, server, root):
        self.browser, self.server, self.root = browser, server, root
        self._numbers = itertools.count()

    @contextmanager
    def notebook(self, *cells, width=1100, height=1300, dark=False, prepare=None):
        """Open a new notebook of these cells, and run them."""
        name = f"notebook-{next(self._numbers)}"
        cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        path = self.root / f"{name}.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
        page = self.browser.new_page(viewport={"width": width, "height": height})
        if prepare:
            prepare(page)
        url, token = self.server["url"], self.server["token"]
        page.goto(f"{url}lab/workspaces/{name}/tree/{path.name}?token={token}", timeout=120_000)
        notebook = Notebook(page, path)
        try:
            notebook.start(dark=dark)
            yield notebook
        finally:
            notebook.stop_kernel()
            page.close()


class Notebook:
    def __init__(self, page, path):
        self.page, self.path = page, path
        self.panel = page.locator(".vv-panel").first

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
                const context = window.jupyterapp?.shell.currentWidget?.sessionContext;
                const kernel = context?.session?.kernel;
                return kernel?.connectionStatus === 'connected' && kernel.status === 'idle';
            }""",
            timeout=90_000,
        )

    def start(self, *, dark):
        self.wait_for_kernel()
        self.page.evaluate("() => jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
        theme = "JupyterLab Dark" if dark else "JupyterLab Light"
        if self.page.get_attribute("body", "data-jp-theme-name") != theme:
            self.command("apputils:change-theme", theme=theme)
            expect(self.page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)
        self.run_all()

    def stop_kernel(self):
        """Stop only this one, since the notebook that the tests share is on the same server."""
        self.page.evaluate(
            "name => window.jupyterapp?.serviceManager.sessions.stopIfNeeded(name)", self.path.name
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        errors = self.page.locator(".jp-OutputArea-output:has-text('Traceback')")
        assert not errors.count(), errors.all_inner_texts()

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
            [name, arguments],
        )

    def python(self, code="", value="None"):
        """Run code in the notebook's kernel, and return the repr of an expression."""
        reply = self.page.evaluate(
            """async ([code, value]) => {
                const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
                const reply = await kernel.requestExecute({code, user_expressions: {value}}).done;
                return reply.content;
            }""",
            [code, value],
        )
        assert reply["status"] == "ok", reply
        answer = reply["user_expressions"]["value"]
        assert answer["status"] == "ok", answer
        return answer["data"]["text/plain"]

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).and_(
            self.page.locator(".vv-panel button")
        )

    def click(self, name):
        self.button(name).click()

    def field(self, label):
        return (
            self.page.locator(".vv-panel").get_by_label(label, exact=True).locator("visible=true")
        )

    def type(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Tab")

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def load(self, *paths):
        self.click("Load data…")
        for side, path in enumerate(paths):
            with self.page.expect_file_chooser() as chooser:
                self.panel.locator(".widget-upload:visible").nth(side).click()
            chooser.value.set_files(path)
            self.expect(f"{path.name}: ")

    def handle(self, label):
        has_label = self.page.get_by_text(label, exact=True)
        return self.page.locator(".widget-slider:visible", has=has_label).locator(
            ".noUi-handle, .ui-slider-handle"
        )

    def drag(self, label, pixels):
        self.handle(label).hover()
        box = self.handle(label).bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + box["width"] / 2 + pixels, box["y"], steps=12)
        self.page.mouse.up()

    def drag_grip(self, name, right=0, down=0):
        grip = self.page.locator(f'.vv-grip[data-grip="{name}"]:visible').first
        grip.scroll_into_view_if_needed()
        box = grip.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + min(box["height"] / 2, 38)
        self._stroke((x, y), (x + right, y + down))

    def wait_for_fit(self):
        """Wait until the chart is drawn for the page's width, and no longer for its own 8 inches.

        The fit moves the grips, so a press at a place that was measured before it can miss.
        """
        fitted = '.vv-stage[style*="width"]:not([style*="width: 51.4286em"])'
        expect(self.panel.locator(fitted)).to_be_visible()

    def on_chart(self, across, down):
        """Return the place in the page that is at these shares of the chart's size."""
        stage = self.page.locator(".vv-stage:visible").first
        stage.scroll_into_view_if_needed()
        box = stage.bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def brush(self, start, end):
        self._stroke(self.on_chart(start, 0.55), self.on_chart(end, 0.55))

    def _stroke(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=10)
        self.page.mouse.up()

    def expect(self, content):
        expect(
            self.panel.get_by_text(re.compile(re.escape(content))).locator("visible=true").first
        ).to_be_visible()

    def show(self, code):
        """Replace the first cell and run it, which is much quicker than a new notebook."""
        self.page.evaluate(
            """code => jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel
                .setSource(code)""",
            f"import numpy as np, pandas as pd, vvwidgets as vv\n{code}",
        )
        self.run_all()
        return self

    @contextmanager
    def redrawing(self):
        """Wait, after the block, until the figure has changed."""
        state = """() => [...document.querySelectorAll('.vv-figure')].map(figure =>
            figure.querySelector('img')?.src + figure.querySelector('svg')?.innerHTML).join()"""
        before = self.page.evaluate(state)
        yield
        self.page.wait_for_function(f"before => ({state})() !== before", arg=before)
