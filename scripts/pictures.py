"""Takes the pictures in docs/images from real JupyterLab: python -m scripts.pictures [NAME ...]"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

import vvwidgets as vv
from tests.browser.lab import chromium, jupyter_lab

IMAGES = Path(__file__).parent.parent / "docs" / "images"
AT_STEP = {"Interval": 5, "Accuracy": 1, "Output": 0, "Method": 1}
WIDTHS = {"Scorecard": 1280}
NAMES = [name.removesuffix("Panel") for name in vv.__all__ if name.endswith(("Panel", "bench"))]


def capture(notebook):
    return Image.open(io.BytesIO(notebook.panel.screenshot())).convert("RGB")


def record_drag(notebook):
    notebook.show("p = vv.IntervalPanel()\np.step = 3\np")
    notebook.click("Pin curve")
    frames, mouse = [], notebook.page.mouse
    for label, offsets in (("β", (-40, -80, -120, -80, -40, 0)), ("U", (40, 80, 120, 160, 80, 0))):
        notebook.handle(label).hover()
        box = notebook.handle(label).bounding_box()
        mouse.down()
        for offset in offsets:
            with notebook.redrawing():
                mouse.move(box["x"] + box["width"] / 2 + offset, box["y"])
            notebook.page.wait_for_timeout(300)
            frames.append(capture(notebook))
        mouse.up()
    palette = frames[0].quantize(64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(IMAGES / "drag.gif", save_all=True, append_images=rest, duration=350, loop=0)


def main(names):
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        jupyter_lab(Path(home), browser) as lab,
        lab.notebook("", height=1600) as notebook,
    ):
        record_drag(notebook)
        for name in names or NAMES:
            step = f"p.step = {AT_STEP[name]}" if name in AT_STEP else ""
            notebook.page.set_viewport_size({"width": WIDTHS.get(name, 1100), "height": 1600})
            notebook.show(f"p = vv.{name}{'Panel' * (name != 'Workbench')}()\n{step}\np")
            notebook.page.wait_for_timeout(1500)
            capture(notebook).quantize(96, Image.Quantize.FASTOCTREE).save(
                IMAGES / f"{name.lower()}.png", optimize=True
            )


if __name__ == "__main__":
    main(sys.argv[1:])
