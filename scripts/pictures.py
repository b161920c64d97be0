"""Takes the pictures in docs/images from real JupyterLab: python -m scripts.pictures [NAME ...]"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.lab import chromium, jupyter_lab

IMAGES = Path(__file__).parent.parent / "docs" / "images"
PANELS = {"interval": "p = vv.IntervalPanel()\np.step = 3\np"}


def capture(notebook):
    return Image.open(io.BytesIO(notebook.panel.screenshot())).convert("RGB")


def main(names):
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        jupyter_lab(Path(home), browser) as lab,
        lab.notebook("", height=1600) as notebook,
    ):
        for name in names or PANELS:
            notebook.show(PANELS[name])
            notebook.page.wait_for_timeout(2000)
            capture(notebook).quantize(128).save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
