"""Takes the pictures in docs/images from real JupyterLab: python -m scripts.pictures [NAME ...]"""

import contextlib
import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

import vvwidgets as vv
from scripts.figures import BLOCK
from tests.browser.lab import chromium, jupyter_lab

IMAGES = Path(__file__).parent.parent / "docs" / "images"
SET_UP = {"Accuracy": "p.step = 1", "Method": "p.step = 1", "Repeat": "p.repeats = 999"}
DRAGS = {
    "lower": [(right, 0) for right in (25, 50, 75, 100, 75, 50, 25, 0)],
    "beta_lower": [(0, down) for down in (-12, -24, -36, -24, -12, 0)],
}
EXPLORER = """
model = [11.2, 12.9, 10.4, 12.1, 13.0, 11.7, 10.9, 12.4, 11.5, 12.8, 11.1, 12.2]
real = [12.3, 11.4, 13.1, 11.9, 12.8, 10.9, 12.6, 12.0]
vv.IntervalPanel(model, real, lower=-1.5, upper=1.5, measure="Mean wait", unit="minutes")
"""
FONT = """:root {
  --jp-ui-font-family: Inter !important;
  --jp-content-font-family: Inter !important;
}"""
NAMES = [name.removesuffix("Panel") for name in vv.__all__ if name.endswith(("Panel", "bench"))]


def capture(notebook):
    return Image.open(io.BytesIO(notebook.panel.screenshot())).convert("RGB")


def settle(notebook):
    """Wait until any chart is drawn for the page's width, with the pointer out of the way."""
    expect(notebook.panel).to_be_visible()
    notebook.page.mouse.move(0, 0)
    notebook.page.wait_for_timeout(1000)
    notebook.python()  # The kernel answers this after the page's request for a new width.
    notebook.page.wait_for_timeout(1000)


def record_drag(notebook):
    notebook.show(EXPLORER)
    settle(notebook)
    frames, mouse = [], notebook.page.mouse
    for name, moves in DRAGS.items():
        box = notebook.panel.locator(f'.vv-grip[data-grip="{name}"]').bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + min(box["height"] / 2, 38)
        mouse.move(x, y)
        mouse.down()
        for right, down in moves:
            with notebook.redrawing():
                mouse.move(x + right, y + down)
            notebook.page.wait_for_timeout(300)
            expect(notebook.panel).to_have_attribute("aria-busy", "false")
            frames.append(capture(notebook))
        mouse.up()
    palette = frames[0].quantize(256)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(IMAGES / "drag.gif", save_all=True, append_images=rest, duration=450, loop=0)


def first_page(browser, folder):
    """Take the report that the code in its guide writes."""
    guide = (IMAGES.parent / "report.md").read_text(encoding="utf-8")
    with contextlib.chdir(folder):
        exec(BLOCK.search(guide)[1], {})
    page = browser.new_page(viewport={"width": 900, "height": 1300})
    page.goto((folder / "clinic.html").as_uri())
    page.add_style_tag(content="body { font-family: Inter }")
    page.locator(".first").screenshot(path=IMAGES / "report.png")


def main(names):
    if not subprocess.check_output(["fc-list", "Inter"]):
        sys.exit("The pictures need the font Inter. On Debian: apt-get install fonts-inter")
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        jupyter_lab(Path(home), browser) as lab,
        lab.notebook("", width=1280, height=1600) as notebook,
    ):
        notebook.page.add_style_tag(content=FONT)
        first_page(browser, Path(home))
        record_drag(notebook)
        for name in names or NAMES:
            step = SET_UP.get(name, "")
            notebook.show(f"p = vv.{name}{'Panel' * (name != 'Workbench')}()\n{step}\np")
            if name == "Workbench":
                notebook.click("Try the example")
                notebook.expect("Where the model differs")
            settle(notebook)
            capture(notebook).save(IMAGES / f"{name.lower()}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
