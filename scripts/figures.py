"""Draws the charts in docs/images/plots from the code above each: python -m scripts.figures"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parent.parent / "docs"
BLOCK = re.compile(r"```python\n(.*?)```(?:\n\n!\[[^]]*\]\(([\w./]*plots/[\w.-]+)\))?", re.DOTALL)


def draw(page):
    names = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for code, picture in BLOCK.findall(page.read_text(encoding="utf-8")):
            if picture:
                code, _, last_line = code.rstrip().rpartition("\n")
            exec(code, names)
            if picture:
                eval(last_line, names).figure.savefig(page.parent / picture, dpi=110)
            plt.close("all")


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        is_chosen = page.stem in sys.argv[1:] or not sys.argv[1:]
        if is_chosen and "images/plots/" in page.read_text(encoding="utf-8"):
            draw(page)
